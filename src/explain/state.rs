//! Which calls of a run use state that their arguments do not show, and when.

use rustc_hash::FxHashMap;

use crate::engine::prolog::CallId;
use crate::program::{Callee, Origin, Program};
use crate::term::{Functor, Time};
use crate::trace::Index;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    ReadsDatabase,
    ChangesDatabase,
    /// Global variables, streams, operators, the clock and random numbers.
    Other,
}

const CHANGES_DATABASE: &str = "assert asserta assertz retract retractall abolish erase dynamic";
const READS_DATABASE: &str = "clause listing current_predicate predicate_property";
const OTHER: &str = "
    b_setval b_getval nb_setval nb_getval nb_current flag get_flag set_flag recorda recordz recorded
    gensym reset_gensym setarg nb_setarg op set_prolog_flag get_time statistics time
    read get get0 skip see seen seeing open close set_input at_end_of_stream
    set_random maybe
";
const OTHER_PREFIXES: [&str; 5] = ["read_", "get_c", "get_b", "peek_", "random"];

fn use_of(program: &Program, functor: Functor) -> Option<Use> {
    let name = functor.name().as_str();
    let is_in = |list: &str| list.split_ascii_whitespace().any(|listed| listed == name);
    match program.lookup(functor) {
        Callee::Undefined => Some(Use::ReadsDatabase),
        Callee::Defined(pred) if program.predicate(pred).origin == Origin::Own => {
            program.predicate(pred).dynamic.then_some(Use::ReadsDatabase)
        }
        _ if is_in(CHANGES_DATABASE) => Some(Use::ChangesDatabase),
        _ if is_in(READS_DATABASE) => Some(Use::ReadsDatabase),
        _ if is_in(OTHER) || OTHER_PREFIXES.iter().any(|it| name.starts_with(it)) => {
            Some(Use::Other)
        }
        _ => None,
    }
}

/// Some steps, in order.
#[derive(Default)]
pub struct Steps(Vec<Time>);

impl Steps {
    /// Both ends count.
    pub fn any_between(&self, from: Time, to: Time) -> bool {
        self.0.get(self.0.partition_point(|&time| time < from)).is_some_and(|&time| time <= to)
    }

    pub fn before(&self, time: Time) -> &[Time] {
        &self.0[..self.0.partition_point(|&it| it < time)]
    }
}

/// The steps at which a run's calls use each kind of state.
#[derive(Default)]
pub struct StateUses {
    /// Reading it or changing it.
    pub database: Steps,
    pub database_changes: Steps,
    pub other: Steps,
    calls_seen: usize,
}

impl StateUses {
    pub fn of(program: &Program, index: &Index) -> Self {
        let mut uses = Self::default();
        uses.catch_up(program, index);
        uses
    }

    /// Takes in the calls that the index has gained.
    pub fn catch_up(&mut self, program: &Program, index: &Index) {
        let (mut known, count) = (FxHashMap::default(), index.call_count(index.end()));
        for call in (self.calls_seen..count).map(|id| CallId(id as u32)) {
            let functor = index.functor(call);
            // A conjunction is undefined too, but it is no predicate.
            let usage = *known.entry(functor).or_insert_with(|| {
                use_of(program, functor).filter(|_| functor.name().as_str() != ",")
            });
            let time = index.called(call);
            match usage {
                None => {}
                Some(Use::Other) => self.other.0.push(time),
                Some(Use::ReadsDatabase) => self.database.0.push(time),
                Some(Use::ChangesDatabase) => {
                    self.database.0.push(time);
                    self.database_changes.0.push(time);
                }
            }
        }
        self.calls_seen = count;
    }

    /// Whether a goal must do the same at two steps.
    pub fn is_unchanged(&self, from: Time, to: Time) -> bool {
        !self.database_changes.any_between(from, to) && !self.other.any_between(from, to)
    }
}

/// Whether the user's program has a predicate's clauses, or should have.
pub fn is_own(program: &Program, functor: Functor) -> bool {
    match program.lookup(functor) {
        Callee::Defined(pred) => program.predicate(pred).origin == Origin::Own,
        Callee::Undefined => !matches!(functor.name().as_str(), "," | "|"),
        Callee::Builtin(_) | Callee::Ordered(_) => false,
    }
}
