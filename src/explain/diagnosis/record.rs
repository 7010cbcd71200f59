//! Copying claims out of a trace, many in one pass.

use super::claim::{Answer, Aspect, Claim, Effects, End, Entanglement, Tables, setting};
use crate::engine::prolog::{CallId, PortKind};
use crate::explain::calls::show;
use crate::explain::state::{StateUses, Steps};
use crate::explain::{Excerpt, Interrupted};
use crate::program::Program;
use crate::term::Time;
use crate::trace::{Index, Outcome, Trace};

/// A claim lists no more answers than this.
const MOST_ANSWERS: usize = 5_000;
const SPARE_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Scope {
    /// The one answer of an exit port.
    Answer,
    /// Every answer so far, and the end if there has been one.
    History,
}

/// What a call had done by a step.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Episode {
    pub call: CallId,
    pub until: Time,
    pub scope: Scope,
}

impl Episode {
    pub fn answer(call: CallId, exit: Time) -> Self {
        Self { call, until: exit, scope: Scope::Answer }
    }

    pub fn history(call: CallId, until: Time) -> Self {
        Self { call, until, scope: Scope::History }
    }

    /// The ports at which the call gave an answer or ended.
    fn results(self, index: &Index) -> impl Iterator<Item = Outcome> {
        let from = if self.scope == Scope::Answer { self.until } else { Time::START };
        let ports = index.ports_of(self.call, from, self.until);
        ports.filter(|port| !matches!(port.port, PortKind::Call | PortKind::Redo))
    }

    /// Whether the call was running when `halt` ended the run.
    fn halts(self, index: &Index, has_halted: bool) -> bool {
        let last = index.port(self.until).filter(|_| has_halted && self.until == index.end());
        last.is_some_and(|(_, call)| index.lineage(call).any(|up| up == self.call))
    }
}

/// The stretches of time in which a call was at work, one for each answer and one for its end.
pub fn stretches(index: &Index, episode: Episode, has_halted: bool) -> Vec<(Time, Time)> {
    let ends = episode.results(index).take(MOST_ANSWERS + 1).map(|port| port.time);
    let ends = ends.chain(episode.halts(index, has_halted).then_some(episode.until));
    let mut previous = None;
    let stretch = |end: Time| {
        // Backtracking comes back to a call at a port of one that it had made, or of itself.
        let is_inside = |exit: Time, time: Time| {
            index.port(time).is_some_and(|(_, it)| it >= episode.call && index.called(it) <= exit)
        };
        let start = previous.replace(end).map_or(index.called(episode.call), |exit: Time| {
            (exit.0 + 1..end.0).map(Time).find(|&time| is_inside(exit, time)).unwrap_or(end)
        });
        (start, end)
    };
    ends.map(stretch).collect()
}

pub struct Recorder<'a> {
    pub program: &'a Program,
    pub uses: &'a StateUses,
    pub has_halted: bool,
    pub aspect: Aspect,
}

/// A claim that is being filled in.
struct Draft {
    claim: Claim,
    tables: Tables,
}

impl Recorder<'_> {
    /// The first node's claim, and those of the others until they have taken [`SPARE_BYTES`].
    pub fn claims(
        &self,
        trace: &mut Trace,
        nodes: &[Episode],
    ) -> Result<Vec<(Episode, Claim)>, Interrupted> {
        let (index, mut visits) = (trace.index(), Vec::new());
        for (at, node) in nodes.iter().enumerate() {
            visits.push((index.called(node.call), at));
            visits.extend(node.results(index).take(MOST_ANSWERS + 1).map(|port| (port.time, at)));
        }
        visits.sort_unstable();
        let mut drafts: Vec<Option<Draft>> = nodes.iter().map(|_| None).collect();
        let mut bytes = 0;
        for (time, at) in visits {
            if at > 0 && bytes > SPARE_BYTES {
                drafts[at] = None;
                continue;
            }
            show(trace, time)?;
            match &mut drafts[at] {
                Some(draft) => self.add_result(trace, nodes[at], draft),
                empty => *empty = self.begin(trace, nodes[at]),
            }
            let Some(Draft { claim, .. }) = &drafts[at] else { continue };
            bytes += claim.answers.last().map_or_else(|| claim.bytes(), |last| last.goal.bytes());
        }
        let finish = |(draft, &node): (Option<Draft>, _)| {
            Some((node, self.finish(trace, node, draft?.claim)))
        };
        Ok(drafts.into_iter().zip(nodes).filter_map(finish).collect())
    }

    fn tables(&self, trace: &mut Trace, claim: &Claim) -> Tables {
        let is_wanted = self.aspect == Aspect::Database || self.aspect == Aspect::Output;
        if is_wanted && claim.uses_database {
            Tables::of(trace.machine_mut())
        } else {
            Tables::default()
        }
    }

    /// At the call port.
    fn begin(&self, trace: &mut Trace, node: Episode) -> Option<Draft> {
        let (goal, called, index) = (trace.port()?.call.goal, trace.now(), trace.index());
        let has_ended = !node.halts(index, self.has_halted);
        let last =
            node.results(index).last().filter(|_| has_ended).map_or(node.until, |it| it.time);
        let mut claim = Claim::new(Excerpt::new(trace.machine().heap(), goal), vec![], End::Open);
        claim.cost = if node.call == CallId::QUERY { u64::MAX } else { (last.0 - called.0).into() };
        claim.uses_database = self.uses.database.any_between(called, last);
        claim.uses_hidden_state = self.uses.other.any_between(called, last);
        // The oracle may use the database where this call does not.
        let with_database = !self.uses.database_changes.before(called).is_empty();
        claim.setting = setting(self.program, trace.machine_mut(), goal, with_database);
        Some(Draft { tables: self.tables(trace, &claim), claim })
    }

    /// At an exit, fail or exception port.
    fn add_result(&self, trace: &mut Trace, node: Episode, draft: &mut Draft) {
        let (Some(port), claim) = (trace.port(), &mut draft.claim) else { return };
        let changed = self.tables(trace, claim).since(&draft.tables);
        claim.effects.push(Effects { output: String::new(), changed });
        let machine = trace.machine_mut();
        claim.end = match (port.kind, machine.thrown().map(|thrown| thrown.ball.clone())) {
            (PortKind::Exit, _) => {
                claim.answers.push(Answer::take(machine, port.call.goal));
                let is_last = node.scope == Scope::History && !machine.has_alternatives(node.call);
                if is_last { End::Complete } else { End::Open }
            }
            (PortKind::Exception, Some(ball)) => End::Threw(machine.trial(|heap, _| {
                let ball = heap.restore(&ball);
                Excerpt::new(heap, ball)
            })),
            _ => End::Complete,
        };
    }

    /// Adds what the index and the output tell.
    fn finish(&self, trace: &Trace, node: Episode, mut claim: Claim) -> Claim {
        let (index, output, uses) = (trace.index(), trace.output(), self.uses);
        let called = index.called(node.call);
        if node.halts(index, self.has_halted) {
            claim.end = End::Halted;
            claim.effects.push(Effects::default());
        }
        if claim.uses_database || claim.uses_hidden_state || self.aspect == Aspect::Output {
            let stretches =
                stretches(index, Episode::history(node.call, node.until), self.has_halted);
            let meets =
                |steps: &Steps| stretches.iter().any(|&(from, to)| steps.any_between(from, to));
            claim.uses_database &= meets(&uses.database);
            claim.uses_hidden_state &= meets(&uses.other);
            let mut pauses = stretches.windows(2).map(|pair| (pair[0].1, pair[1].0));
            // A call that only lists a predicate's facts sees them as they were when it began.
            let only_lists = index.children(node.call, node.until).next().is_none();
            if claim.uses_database
                && !only_lists
                && pauses.any(|(from, to)| uses.database_changes.any_between(from, to))
            {
                claim.entanglement = Some(Entanglement::ChangedMeanwhile);
            } else if only_lists {
                claim.effects.iter_mut().for_each(|effects| effects.changed.clear());
            }
            for (effects, &(from, to)) in claim.effects.iter_mut().zip(&stretches) {
                effects.output = output.text(to)[output.text(from).len()..].to_owned();
            }
        }
        if claim.uses_hidden_state && !uses.other.before(called).is_empty() {
            claim.entanglement = Some(Entanglement::HiddenState(called));
        } else if claim.answers.len() > MOST_ANSWERS {
            (claim.end, claim.entanglement) = (End::Open, Some(Entanglement::TooManyAnswers));
        }
        claim
    }
}
