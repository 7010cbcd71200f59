//! Making goals and or-nodes, and moving or-nodes from phase to phase.

use super::belated::WIDE;
use super::classify::{Attempt, Zeal};
use super::node::{Goal, OrNode, Spell};
use super::undo::Change;
use super::{GoalId, Name, OrId, Phase, Tree};
use crate::logic::ancestors::LoopKey;
use crate::program::Callee;
use crate::support::chains::combine;
use crate::term::{Occurs, Term, Time};
use slotmap::Key;

impl Tree {
    /// Adds the goals of a body, or of the query, born at the time in view.
    pub(super) fn add_goals(&mut self, parent: Option<OrId>, terms: &[Term]) -> Vec<GoalId> {
        let above = parent.map(|or| self.goal_of(or));
        let calls = terms
            .iter()
            .any(|&term| matches!(self.program.callee(&self.heap, term), Some(Callee::Defined(_))));
        let caller = above
            .filter(|_| calls)
            .and_then(|goal| self.lineage(goal).find_map(|goal| self.component(goal)));
        let mut ids: Vec<GoalId> = Vec::with_capacity(terms.len());
        for (position, &term) in (0..).zip(terms) {
            let term = self.heap.deref(term);
            let mut goal = Goal {
                term,
                parent,
                first_or: None,
                next: None,
                jump: GoalId::null(),
                depth: 0,
                rank: 0,
                run: 0,
                position,
                serial: self.goals.len() as u32,
                name: Name::NONE,
                proved: Time::NEVER,
                inductive: Time::NEVER,
                failed: Time::NEVER,
                live_ors: 0,
                open_ors: 0,
                explored: false,
                moot: parent.is_some_and(|or| self.makes_moot(or)),
            };
            let component = match self.program.callee(&self.heap, term) {
                Some(Callee::Defined(pred)) => Some(self.program.predicate(pred).component),
                _ => None,
            };
            if let Some(above) = above {
                let up = &self.goals[above];
                goal.depth = up.depth + 1;
                goal.rank = up.rank + u32::from(self.component(above).is_some());
                let starts_run = component.zip(caller).is_some_and(|(own, caller)| own != caller);
                goal.run = if starts_run { goal.depth } else { up.run };
                goal.jump = self.jump_below(above);
            }

            let id = self
                .goals
                .insert_with_key(|id| Goal { jump: above.map_or(id, |_| goal.jump), ..goal });

            if let Some(&previous) = ids.last() {
                self.goals[previous].next = Some(id);
            }
            ids.push(id);
            self.growth.fresh.push_back(id);
        }
        ids
    }

    /// Myers' skew-binary jump pointer for a child of `parent`.
    fn jump_below(&self, parent: GoalId) -> GoalId {
        let first = self.goals[parent].jump;
        let second = self.goals[first].jump;
        let even = self.depth(parent) - self.depth(first) == self.depth(first) - self.depth(second);
        if even { second } else { parent }
    }

    /// Gives a goal its or-nodes, with the history that they would have had. The tip is in view.
    pub(super) fn expand(&mut self, goal: GoalId) {
        if self.goals[goal].explored {
            return;
        }
        self.note(goal, Change::Explored(goal));
        self.goals[goal].explored = true;
        let (term, born) = (self.term(goal), self.born(goal));
        // A negation can only be settled under the present marking.
        let from = if self.asks(goal) { born.max(self.latest_epoch().since) } else { born };
        let belated = born < self.now() && self.at(born, |tree| tree.width(goal, WIDE + 1)) > WIDE;
        if belated {
            self.belated.insert(goal, self.now());
        }
        let rules = self.at(if belated { self.now() } else { born }, |tree| tree.rules(term));
        self.growth.charge(1 + rules.len() as u64);

        let mut made: Vec<(OrId, Phase, Vec<Term>)> = Vec::new();
        for rule in rules {
            let (phase, vars) = self.at(from, |tree| tree.classify(term, rule, Zeal::Casual));
            if phase == Phase::Closed && from == born {
                continue;
            }
            let (opened, settled) = (Time::NEVER, Time::NEVER);
            let or = self.ors.insert(OrNode {
                goal,
                next: None,
                first_child: None,
                rule,
                opened,
                settled,
                phase: Phase::Waiting,
                dead: false,
            });
            match made.last() {
                Some(&(previous, ..)) => self.ors[previous].next = Some(or),
                None => self.goals[goal].first_or = Some(or),
            }
            made.push((or, phase, vars));
        }
        self.goals[goal].live_ors = made.len() as u32;
        let ors: Vec<_> = made.iter().map(|&(or, ..)| or).collect();
        for (or, phase, vars) in made {
            self.catch_up(or, from, phase, vars);
        }
        // Only now can the goal be judged, since a verdict reads all of its or-nodes.
        ors.into_iter().for_each(|or| self.spread(or));
        self.review(goal);
    }

    pub(super) fn asks(&self, goal: GoalId) -> bool {
        use crate::program::Builtin::{IfThen, Not, Or};
        matches!(self.callee(goal), Callee::Builtin(Not | IfThen | Or))
    }

    /// Takes an or-node from its phase at a past time through each change up to the tip.
    fn catch_up(&mut self, or: OrId, mut time: Time, mut phase: Phase, mut vars: Vec<Term>) {
        let tip = self.tip();
        loop {
            self.at(time, |tree| tree.enter(or, phase, Zeal::Casual));
            if phase.is_final() || time == tip {
                return self.watch(or, &vars);
            }
            let (mut changed, mut later) = (tip, self.classify_or(or, Zeal::Casual));
            // The past keeps its own watchers, for previews of moves from there.
            if later.1 != vars {
                self.watch(or, &vars);
            }
            if later.0 == phase {
                return self.watch(or, &later.1);
            }
            while time.next() < changed {
                let middle = Time(time.0.midpoint(changed.0));
                match self.at(middle, |tree| tree.classify_or(or, Zeal::Casual)) {
                    (same, _) if same == phase => time = middle,
                    other => (changed, later) = (middle, other),
                }
            }
            (time, (phase, vars)) = (changed, later);
        }
    }

    pub(super) fn watch(&mut self, or: OrId, vars: &[Term]) {
        vars.iter().for_each(|var| self.watchers.push(combine(0, var.address()), or));
    }

    pub(super) fn watching(&self, var: Term) -> impl Iterator<Item = OrId> {
        self.watchers.get(combine(0, var.address()))
    }

    /// Moves an or-node into a phase at the time in view, building its body if it is a clause.
    pub(super) fn enter(&mut self, or: OrId, phase: Phase, zeal: Zeal) {
        let start = self.heap.mark();
        let top = self.heap.top();
        if phase != Phase::Clause {
            return self.set_phase(or, phase);
        }
        // A head that matches fits without the occurs check too, and perhaps only without it.
        match self.attempt(self.term(self.goal_of(or)), self.rule(or), Occurs::Allow, zeal) {
            Attempt::Unified { body, .. } => {
                self.heap.keep(start);
                let goals = self.build(body);
                let key = self.loop_key(self.goal_of(or));
                self.become_clause(or, &goals, top, key);
            }
            // A stop came between settling a negation and settling it again.
            _ => self.heap.undo(start),
        }
    }

    /// `top` is where the heap ended before the clause was renamed.
    pub(super) fn become_clause(
        &mut self,
        or: OrId,
        body: &[Term],
        top: u32,
        key: Option<LoopKey>,
    ) {
        if let Some(key) = key.filter(|_| !body.is_empty()) {
            self.loop_index.push(key, or);
        }
        self.set_phase(or, Phase::Clause);
        self.names.assign(&self.heap, top);
        self.ors[or].first_child = self.add_goals(Some(or), body).first().copied();
    }

    fn set_phase(&mut self, or: OrId, phase: Phase) {
        let (now, old, goal) = (self.now(), self.ors[or].phase, self.goal_of(or));
        if phase == old {
            return;
        }
        self.note(goal, Change::Phase(or, old));
        let node = &mut self.ors[or];
        node.phase = phase;
        node.opened = node.opened.min(now);
        if phase.is_final() {
            node.settled = now;
        }
        if phase == Phase::Blocked {
            self.blocked.entry(or).or_default().push(Spell { from: now, until: Time::NEVER });
        } else if old == Phase::Blocked
            && let Some(spell) = self.blocked.get_mut(&or).and_then(|spells| spells.last_mut())
        {
            spell.until = now;
        }
        let open = &mut self.goals[goal].open_ors;
        *open = *open + u32::from(phase == Phase::Open) - u32::from(old == Phase::Open);
    }

    /// Looks at an or-node again, at the tip.
    pub(super) fn reconsider(&mut self, or: OrId, zeal: Zeal) {
        let old = self.ors[or].phase;
        if !old.is_final() {
            let (phase, vars) = self.classify_or(or, zeal);
            // Less zeal may fail to settle again what was settled before.
            if phase != Phase::Waiting {
                self.enter(or, phase, zeal);
            }
            self.watch(or, &vars);
            self.spread(or);
        }
        self.review(self.goal_of(or));
    }
}
