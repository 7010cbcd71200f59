//! Tables: remembering goals and their answers, so that a finite problem ends in polynomial time.
//!
//! One [`machine`] evaluates everything that the goals reach. Since that may be infinite, a second
//! one gets a little of the time, and looks only to a depth that grows from round to round.
//!
//! | part | holds |
//! | --- | --- |
//! | [`store`] | the goals and answers, as interned words |
//! | [`consumers`], [`completion`] | who waits for whom, and when that is over |
//! | [`derivations`], [`proof`] | the choices behind each answer, and the proof that they make |
//! | [`notes`], [`failure`] | where goals failed, and the shortest way there |
//! | [`export`] | the tables as evidence |

mod basis;
mod branch;
mod calls;
mod completion;
mod consumers;
mod derivations;
mod export;
mod failure;
mod ids;
mod machine;
mod notes;
mod proof;
mod store;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use basis::Basis;
use basis::Scope;
pub use failure::{Failure, Waypoint};
pub use ids::AnswerId;
use machine::Machine;
pub use proof::Partial;
use proof::{Builder, Citing};
use store::Status;

use crate::evidence::{Purpose, Tabulation};
use crate::logic::builtin::Fault;
use crate::logic::guard::unguarded_loops;
use crate::program::ClauseId;
use crate::support::control::Control;
use crate::term::{Heap, Mark, Term, Word};

/// The bounded machine gets one step for this many of the other's, while that looks promising.
const BOUNDED_SHARE: u64 = 32;
const SLICE: u64 = 1 << 14;
/// A step with tables takes about as long as this many of a search.
const WORTHWHILE_GAIN: f32 = 8.0;
/// The most nodes of a proof that is unfolded so that its loops may be shown to be guarded.
const MOST_UNFOLDED: usize = 1 << 20;
/// What a node of a proof takes, with its goal and the checker's records.
const BYTES_IN_A_NODE: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum State {
    Working,
    /// Every answer is known.
    Complete,
    /// The answers so far are right, but tables cannot tell whether there are others.
    Inconclusive,
}

/// How likely tables are to beat a search.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Outlook {
    Poor,
    /// No goal has repeated yet, but coinductive ones do sooner or later.
    Fair,
    /// Goals repeat.
    Good,
}

pub struct Tables {
    purpose: Purpose,
    start: Partial,
    /// The heap as it was given, for further machines to start from.
    origin: Heap,
    /// The machine whose answers count.
    main: Machine,
    bounded: Option<Machine>,
    /// The depth of the next bounded round, unless one has seen all that there is.
    next_depth: Option<u32>,
    /// The steps of bounded machines, finished or not.
    bounded_ticks: u64,
    state: State,
    /// The main heap before an answer was bound in it.
    shown_at: Option<Mark>,
}

impl Tables {
    /// Tables for the leaves of a proof, unless those are cyclic terms with variables.
    pub fn new(basis: Arc<Basis>, heap: Heap, purpose: Purpose, start: Partial) -> Option<Self> {
        let goals = start.leaf_goals();
        Some(Self {
            main: Machine::new(basis, Scope::Whole, heap.clone(), (purpose, &goals)).ok()?,
            purpose,
            start,
            origin: heap,
            bounded: None,
            next_depth: Some(2),
            bounded_ticks: 0,
            state: State::Working,
            shown_at: None,
        })
    }

    pub fn state(&self) -> State {
        self.state
    }

    /// The goals that they are for.
    pub fn goals(&self) -> Vec<Term> {
        self.start.leaf_goals()
    }

    pub fn ticks(&self) -> u64 {
        self.main.ticks() + self.bounded_ticks
    }

    pub fn bytes(&self) -> usize {
        self.origin.bytes() + self.main.bytes() + self.bounded.as_ref().map_or(0, Machine::bytes)
    }

    /// Where answers, proofs and failures are bound.
    pub fn heap(&mut self) -> &mut Heap {
        &mut self.main.heap
    }

    pub fn outlook(&self) -> Outlook {
        match &self.main.notes {
            notes if notes.has_doubts => Outlook::Poor,
            notes if notes.has_cycles || notes.gain(self.main.ticks()) > WORTHWHILE_GAIN => {
                Outlook::Good
            }
            notes if notes.has_coinduction => Outlook::Fair,
            _ => Outlook::Poor,
        }
    }

    /// Works for about a number of steps.
    pub fn run(&mut self, steps: u64) {
        self.take_back();
        if self.state != State::Working {
            return;
        }
        self.main.run(steps);
        let is_stuck = self.main.is_finished();
        if is_stuck && !self.main.store.has_unknown(Machine::root()) {
            (self.state, self.bounded) = (State::Complete, None);
        } else if is_stuck {
            // A bound would only have added to what is unknown.
            self.state = State::Inconclusive;
        } else {
            let share =
                if self.outlook() > Outlook::Poor { BOUNDED_SHARE } else { BOUNDED_SHARE / 8 };
            self.run_bounded((self.main.ticks() / share).saturating_sub(self.bounded_ticks));
        }
    }

    fn machine(&self, scope: Scope) -> Option<Machine> {
        let goals = (self.purpose, &self.start.leaf_goals()[..]);
        Machine::new(self.main.basis.clone(), scope, self.origin.clone(), goals).ok()
    }

    fn run_bounded(&mut self, steps: u64) {
        let until = self.bounded_ticks + steps.min(SLICE);
        while let Some(depth) = self.next_depth.filter(|_| self.bounded_ticks < until) {
            let machine = self.bounded.take().or_else(|| {
                self.bounded_ticks += (self.origin.bytes() >> 10) as u64;
                self.machine(Scope::Bounded(depth))
            });
            let Some(mut machine) = machine else { return };
            let before = machine.ticks();
            machine.run(until.saturating_sub(self.bounded_ticks));
            self.bounded_ticks += machine.ticks() - before;
            if !machine.is_finished() {
                self.bounded = Some(machine);
            } else if machine.store.has_unknown(Machine::root()) {
                self.next_depth = machine.notes.has_cut_off.then(|| depth + depth.div_ceil(2));
            } else {
                self.bounded_ticks += self.main.ticks();
                (self.main, self.state) = (machine, State::Complete);
                return;
            }
        }
    }

    /// Runs until the state is final. Says whether that was within the limits.
    pub fn finish(&mut self, steps: u64, bytes: usize, control: &Control) -> bool {
        while self.state == State::Working {
            if self.ticks() >= steps || self.bytes() > bytes || control.is_stopped() {
                return false;
            }
            self.run(SLICE.min(steps - self.ticks()));
        }
        true
    }

    /// The next true answer. Their order starts afresh when the state becomes [`State::Complete`].
    pub fn answer_after(&self, before: Option<AnswerId>) -> Option<AnswerId> {
        let store = &self.main.store;
        let next = before.map_or(store[Machine::root()].first, |id| store[id].next);
        std::iter::successors(next, |&id| store[id].next)
            .find(|&id| store[id].status == Status::True)
    }

    /// For a test whose state is final: its solution, none, or `None` if that is unknown.
    pub fn solution(&self) -> Option<Option<AnswerId>> {
        self.main.solution(Machine::root()).ok()
    }

    /// Whether an answer's proof, or that of a test, may have a cycle.
    pub fn may_loop(&self, answer: Option<AnswerId>) -> bool {
        self.main.notes.has_looped_in_test || answer.is_some_and(|id| self.main.store[id].may_loop)
    }

    /// Undoes the bindings of the answer or failure that was shown last.
    fn take_back(&mut self) {
        if let Some(mark) = self.shown_at.take() {
            self.main.variants.interner.undo(&mut self.main.heap, mark);
        }
    }

    fn begin_showing(&mut self) {
        self.take_back();
        self.main.heap.trail_up_to(None);
        self.shown_at = Some(self.main.heap.mark());
    }

    /// Binds the variables of the goals to an answer, and returns them.
    pub fn bind(&mut self, answer: AnswerId) -> Vec<Term> {
        self.begin_showing();
        let Machine { heap, variants, store, .. } = &mut self.main;
        _ = variants.write_goals(heap, &self.start.leaf_goals());
        let vars = variants.vars().to_vec();
        variants.bind(heap, &vars, store.values(answer));
        vars
    }

    /// Binds an answer by making its proof, unless that takes more than some bytes.
    pub fn prove(&mut self, answer: AnswerId, bytes: usize) -> Option<Partial> {
        let most_nodes = bytes / BYTES_IN_A_NODE;
        // Only a loop on a cyclic term can be guarded, and no cycle through a citation is.
        if self.main.heap.has_cycles()
            && self.main.store[answer].may_loop
            && let Some(proof) = self.build(answer, Citing::Finite, most_nodes.min(MOST_UNFOLDED))
            && self.has_only_guarded_loops(&proof)
        {
            return Some(proof);
        }
        self.build(answer, Citing::All, most_nodes)
    }

    fn build(&mut self, answer: AnswerId, citing: Citing, most_nodes: usize) -> Option<Partial> {
        self.begin_showing();
        let derivation = self.main.store[answer].proof;
        let mut builder = Builder::new(&mut self.main, self.start.clone(), citing, most_nodes);
        builder.follow(derivation).map(|()| builder.finish())
    }

    fn has_only_guarded_loops(&mut self, proof: &Partial) -> bool {
        let Machine { basis, heap, .. } = &mut self.main;
        let unguarded = unguarded_loops(&basis.program, heap, &proof.skeleton, &proof.goals);
        !unguarded.iter().any(|node| proof.loops.contains(node))
    }

    /// After completing with no answer: the shortest way to a goal that fails.
    pub fn failure(&mut self, bytes: usize, control: &Control) -> Option<Failure> {
        self.take_back();
        if failure::hides_failures(&self.main)
            && let Some(mut thorough) = self.machine(Scope::PastFailures)
        {
            // What lies past a failure may be infinite.
            let steps = self.main.ticks().saturating_mul(8).max(1 << 21);
            while !thorough.is_finished()
                && thorough.ticks() < steps
                && thorough.bytes() + self.bytes() < bytes
                && !control.is_stopped()
            {
                thorough.run(SLICE);
            }
            if thorough.is_finished() && thorough.store.has_failed(Machine::root()) {
                thorough.notes.refusal.take_if(|_| self.main.notes.refusal.is_none());
                self.main = thorough;
            }
        }
        self.begin_showing();
        failure::explain(&mut self.main, self.start.clone(), bytes / BYTES_IN_A_NODE)
    }

    fn goal_from(&mut self, words: &[Word]) -> Term {
        self.begin_showing();
        self.main.variants.build_reversed(&mut self.main.heap, words)[0]
    }

    /// The first goal that had no meaning, with the clause that it was in.
    pub fn fault(&mut self) -> Option<(Term, Option<ClauseId>, Fault)> {
        let (words, site, fault) = self.main.notes.fault.clone()?;
        Some((self.goal_from(&words), site, fault))
    }

    /// The first goal and clause that only the occurs check kept apart.
    pub fn refusal(&mut self) -> Option<(Term, ClauseId)> {
        let (words, clause) = self.main.notes.refusal.clone()?;
        Some((self.goal_from(&words), clause))
    }

    /// The tables as evidence. The state must be final.
    pub fn tabulation(&mut self) -> Tabulation {
        self.begin_showing();
        export::tabulation(&mut self.main)
    }
}
