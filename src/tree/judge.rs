//! Passing proofs and failures up the tree, and uselessness down it.
//!
//! A goal is proved once on a line, so all of this costs only what it changes.

use smallvec::SmallVec;

use super::agenda::Agenda;
use super::failure::{failure_time, is_plainly_alive};
use super::parts::ids::{GoalId, OrId, Phase};
use super::parts::line::Change;
use super::parts::loops::Closing;
use super::parts::verdicts::Proved;
use super::provisional;
use super::store::{GoalState, Store};
use crate::evidence::{Hypothesis, Rule};
use crate::term::Time;

/// Keeps the verdicts and the agenda true of the phases. The tip is in view.
pub(super) struct Judge<'a> {
    pub store: &'a mut Store,
    pub agenda: &'a mut Agenda,
}

impl Judge<'_> {
    /// Passes on what an or-node's new phase means for its goal, short of the goal's failure.
    pub fn spread(&mut self, or: OrId) {
        self.update_dead(or);
        if self.store.phases.latest(or) == Phase::Clause {
            self.raise_proof(Some(or));
        }
    }

    /// The same for an or-node whose goals, if it has any, have only just been made.
    #[inline]
    pub fn spread_young(&mut self, or: OrId) {
        let Store { nodes, phases, verdicts, resolver, .. } = &*self.store;
        let phase = phases.latest(or);
        if phase.is_closed() || verdicts.is_dead(or) || resolver.hypotheses.is_used() {
            self.spread(or);
        } else if phase == Phase::Clause && nodes.body(or).len() == 0 {
            self.raise_proof(Some(or));
        }
    }

    /// Records that a goal has been closed against an ancestor.
    pub fn prove_by_loop(&mut self, goal: GoalId, ancestor: GoalId) {
        let proved = Proved { at_all: self.store.now(), inductively: Time::NEVER };
        if self.prove(goal, proved, Some(self.store.depth(ancestor))) {
            self.raise_proof(self.store.parent_or(goal));
        }
    }

    /// Records that a goal cites another, which a proof needs from now on wherever it lies.
    pub fn note_citation(&mut self, goal: GoalId, target: GoalId) {
        let Store { verdicts, line, .. } = self.store;
        if verdicts.is_needless(target) && !verdicts.is_proved(target) {
            line.note(target, Change::Needless);
            verdicts.flip_needless(target);
            self.update_need(target);
        }
        self.update_need(goal);
        self.review(goal);
        provisional::update_citing(self.store, goal);
        let is_due = self.store.state(target) == GoalState::Proved;
        let news = &mut self.store.citations.news;
        news.due.extend(is_due.then_some(goal));
        news.may_hold_together = true;
    }

    /// Records that a goal's citation holds.
    pub fn prove_by_citation(&mut self, goal: GoalId) {
        let proved = Proved { at_all: self.store.now(), inductively: Time::NEVER };
        if self.prove(goal, proved, None) {
            self.raise_proof(self.store.parent_or(goal));
        }
    }

    fn raise_proof(&mut self, mut next: Option<OrId>) {
        while let Some(or) = next {
            let goal = self.store.goal_of(or);
            let is_news = match self.is_plain(goal) {
                true => self.prove_plainly(goal, or),
                false => self
                    .proof_through(or)
                    .is_some_and(|(proved, assumes)| self.prove(goal, proved, assumes)),
            };
            if !is_news {
                return provisional::update(self.store, or);
            }
            next = self.store.parent_or(goal);
        }
    }

    /// Whether a proof of a goal would be its first, and could not be anything but inductive.
    #[inline]
    fn is_plain(&self, goal: GoalId) -> bool {
        let Store { verdicts, loops, resolver, .. } = &*self.store;
        verdicts.is_unsettled(goal) && loops.is_empty() && !resolver.hypotheses.is_used()
    }

    /// Proves such a goal, if all goals of one of its clauses are proved.
    #[inline]
    fn prove_plainly(&mut self, goal: GoalId, or: OrId) -> bool {
        let Store { nodes, phases, verdicts, line, .. } = self.store;
        let mut since = phases.settled(or);
        for child in nodes.body(or) {
            if !verdicts.is_proved(child) {
                return false;
            }
            since = since.max(verdicts.proved(child).at_all);
        }
        verdicts.prove_first(goal, since, line);
        self.update_need_beside(goal, Some(or));
        true
    }

    /// If all goals of a clause are proved: since when, and the least depth that they loop to.
    fn proof_through(&self, or: OrId) -> Option<(Proved, Option<u32>)> {
        let Store { nodes, phases, verdicts, loops, .. } = &*self.store;
        let (mut at_all, mut inductively) = (phases.settled(or), phases.settled(or));
        let mut assumes = None;
        for child in nodes.body(or) {
            let proved = verdicts.is_proved(child).then(|| verdicts.proved(child))?;
            (at_all, inductively) =
                (at_all.max(proved.at_all), inductively.max(proved.inductively));
            if proved.inductively == Time::NEVER {
                assumes = assumes.into_iter().chain(verdicts.assumption(child)).min();
            }
        }
        // A closed goal is a leaf, and what happens under it afterwards does not count.
        let mut closed = loops.get(nodes.goal_of(or)).map_or(Time::NEVER, |closed| closed.time);
        match self.store.use_at_the_tip(nodes.goal_of(or)) {
            Some(used) if used == or => {
                let is_a_lemma = matches!(nodes.rule(or), Rule::Hypothesis(Hypothesis::Lemma(_)));
                (inductively, assumes) = (Time::NEVER, is_a_lemma.then_some(0));
            }
            Some(used) => closed = phases.settled(used),
            None => {}
        }
        let in_time = |time| if time < closed { time } else { Time::NEVER };
        Some((Proved { at_all: in_time(at_all), inductively: in_time(inductively) }, assumes))
    }

    /// Says whether the proof is news.
    fn prove(&mut self, goal: GoalId, proved: Proved, assumes: Option<u32>) -> bool {
        let Store { nodes, verdicts, line, .. } = self.store;
        let (was_proved, above) =
            (verdicts.is_proved(goal), assumes.filter(|&depth| depth < nodes.depth(goal)));
        let is_news = verdicts.prove(goal, proved, above, line);
        if is_news && !was_proved {
            self.update_need(goal);
        }
        if is_news && self.store.loops.is_target(goal) {
            let stands_alone = above.is_none();
            let Store { loops, citations, .. } = self.store;
            citations.news.may_hold_together = true;
            citations
                .news
                .due
                .extend(loops.referrers(goal, Closing::Citation).iter().filter(|_| stands_alone));
        }
        is_news
    }

    /// Brings an or-node's deadness up to date, and says whether it changed.
    fn update_dead(&mut self, or: OrId) -> bool {
        let is_replaced =
            self.store.use_at_the_tip(self.store.goal_of(or)).is_some_and(|it| it != or);
        let Store { nodes, phases, verdicts, line, .. } = self.store;
        let dead = is_replaced
            || phases.latest(or).is_closed()
            || nodes.body(or).any(|goal| verdicts.failure(goal).is_some());
        if dead == verdicts.is_dead(or) {
            return false;
        }
        let goal = nodes.goal_of(or);
        line.note_or(goal, or, Change::Dead);
        verdicts.flip_dead(goal, or);
        self.update_needless(or);
        true
    }

    /// Decides afresh whether a goal has failed. If that changes anything, so it does for its
    /// parent and for the goals that cite it.
    #[inline(always)]
    pub fn review(&mut self, goal: GoalId) {
        if !is_plainly_alive(self.store, goal) {
            return self.review_upwards(goal);
        }
        self.agenda.file(self.store, goal);
    }

    fn review_upwards(&mut self, goal: GoalId) {
        let (mut next, mut citing) = (Some(goal), Vec::new());
        while let Some(goal) = next.take().or_else(|| citing.pop()) {
            let (failure, now) = (failure_time(self.store, goal), self.store.now());
            let Store { verdicts, line, loops, citations, .. } = self.store;
            match (verdicts.failure(goal), failure) {
                (None, Some(since)) => verdicts.fail(goal, since, line),
                (Some(_), None) => {
                    verdicts.revive(goal, now, line);
                    citations.news.has_lifted_a_failure = true;
                }
                _ => {
                    self.agenda.file(self.store, goal);
                    continue;
                }
            }
            citing.extend(loops.referrers(goal, Closing::Citation));
            next = self.pass_on_failure(goal);
        }
    }

    /// Follows up a goal's failure or revival. Returns its parent, if that must be reviewed.
    fn pass_on_failure(&mut self, goal: GoalId) -> Option<GoalId> {
        self.update_need(goal);
        provisional::update_citing(self.store, goal);
        let or = self.store.parent_or(goal)?;
        self.update_dead(or).then(|| self.store.goal_of(or))
    }

    /// Goals that cite each other could keep each other failed after the cause has gone. So all of
    /// them are revived at once, and then fail again if they must.
    pub fn review_failed_citations(&mut self) {
        let now = self.store.now();
        let Store { loops, verdicts, line, .. } = self.store;
        let mut failed = loops.citing().to_vec();
        failed.retain(|&goal| verdicts.failure(goal).is_some());
        failed.iter().for_each(|&goal| verdicts.revive(goal, now, line));
        let parents: Vec<_> =
            failed.iter().filter_map(|&goal| self.pass_on_failure(goal)).collect();
        parents.into_iter().chain(failed).for_each(|goal| self.review(goal));
    }

    fn update_need(&mut self, goal: GoalId) {
        self.update_need_beside(goal, None);
    }

    /// Files a goal, and tells the goals under it, but for those of an or-node that is proved.
    #[inline]
    fn update_need_beside(&mut self, goal: GoalId, proved: Option<OrId>) {
        self.agenda.file(self.store, goal);
        let mut next = self.store.nodes.first_or(goal);
        while let Some(or) = next {
            next = self.store.nodes.next_or(or);
            if proved.is_none_or(|proved| proved.slot != or.slot) {
                self.update_needless(or);
            }
        }
    }

    /// Tells the goals under an or-node whether a proof could still use them.
    #[inline]
    fn update_needless(&mut self, or: OrId) {
        // A proved goal stays proved, and everything under it is needless already.
        if !self.store.nodes.body(or).all(|goal| self.store.verdicts.is_proved(goal)) {
            self.pass_on_need(or);
        }
    }

    fn pass_on_need(&mut self, or: OrId) {
        let mut pending = SmallVec::<[OrId; 8]>::new();
        let mut next = Some(or);
        while let Some(or) = next {
            let useless = self.store.makes_needless(or);
            for slot in self.store.nodes.body_slots(or) {
                let Store { nodes, verdicts, loops, line, .. } = self.store;
                let goal = nodes.goal_in(slot);
                if !verdicts.is_proved(goal)
                    && verdicts.is_needless(goal)
                        != (useless && loops.referrers(goal, Closing::Citation).is_empty())
                {
                    line.note(goal, Change::Needless);
                    verdicts.flip_needless(goal);
                    nodes.ors(goal).for_each(|or| pending.push(or));
                    self.agenda.file(self.store, goal);
                }
            }
            next = pending.pop();
        }
    }
}
