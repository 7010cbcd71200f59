//! What a program's text shows about changes to the database.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{clause_parts, unqualified};
use super::{Call, Callee, PredId, Program, is_iso};
use crate::term::{Functor, Heap, Symbol, Term, sym};

/// Whether a predicate of this name changes the database, a flag or a global variable.
fn is_change(name: Symbol) -> bool {
    matches!(
        name.as_str(),
        "assert"
            | "asserta"
            | "assertz"
            | "retract"
            | "retractall"
            | "abolish"
            | "erase"
            | "dynamic"
            | "recorda"
            | "recordz"
            | "flag"
            | "set_flag"
            | "gensym"
            | "reset_gensym"
            | "nb_setval"
            | "nb_linkval"
            | "b_setval"
            | "nb_delete"
    )
}

impl Program {
    /// The predicate that a call makes dynamic, if its name is written out.
    pub fn made_dynamic(&self, heap: &Heap, call: Call) -> Option<Functor> {
        let caller = call.functor.filter(|&functor| !self.owns(functor))?;
        let target = unqualified(heap, heap.args(call.term).next()?);
        let functor = match (caller.name().as_str(), caller.arity()) {
            ("assert" | "asserta" | "assertz", 1 | 2) | ("retractall", 1) => {
                heap.functor(unqualified(heap, clause_parts(heap, target).0))?
            }
            ("dynamic", 1) => {
                let [name, arity] = heap.unpack(target, sym::SLASH)?;
                Functor::new(name.as_atom()?, u16::try_from(arity.as_small()?).ok()?.into())
            }
            _ => return None,
        };
        (!is_iso(functor) && functor.name().as_str() != ":").then_some(functor)
    }
}

/// Tells which directives can reach a change, as a program's clauses come in.
#[derive(Default)]
pub struct Changes {
    /// How many clauses `calls` covers.
    summarised: usize,
    /// What the clauses of each predicate call. `None` is a goal that is not written out.
    calls: FxHashMap<PredId, FxHashSet<Option<Functor>>>,
    /// How many clauses `is_named` covers.
    searched: usize,
    /// Whether some clause names a change, if only as data.
    is_named: bool,
}

impl Changes {
    /// Whether a goal in the program's heap can reach a change through the clauses so far.
    pub fn reached_by(&mut self, program: &Program, goal: Term) -> bool {
        let calls =
            |goal| program.calls_within(&program.heap, goal).into_iter().map(|call| call.functor);
        for clause in &program.clauses[self.summarised..] {
            if clause.written != Term::atom(sym::TRUE) {
                self.calls.entry(clause.pred).or_default().extend(calls(clause.written));
            }
        }
        self.summarised = program.clauses.len();

        let (mut pending, mut seen): (Vec<_>, _) = (calls(goal).collect(), FxHashSet::default());
        while let Some(call) = pending.pop() {
            let Some(functor) = call.filter(|_| seen.insert(call)) else {
                seen.insert(call);
                continue;
            };
            match program.lookup(functor) {
                Callee::Defined(pred) => {
                    pending.extend(self.calls.get(&pred).into_iter().flatten())
                }
                Callee::Ordered(_) if is_change(functor.name()) => return true,
                _ => {}
            }
        }
        // A goal that is not written out can reach whatever the program names.
        seen.contains(&None) && (names_a_change(&program.heap, goal) || self.is_named_in(program))
    }

    fn is_named_in(&mut self, program: &Program) -> bool {
        let mut parts =
            program.clauses[self.searched..].iter().flat_map(|it| [it.head, it.written]);
        self.is_named = self.is_named || parts.any(|part| names_a_change(&program.heap, part));
        self.searched = program.clauses.len();
        self.is_named
    }
}

fn names_a_change(heap: &Heap, term: Term) -> bool {
    let mut pending = vec![term];
    while let Some(term) = pending.pop() {
        if let Some(functor) = heap.functor(term) {
            if is_change(functor.name()) {
                return true;
            }
            pending.extend(heap.args(term));
        }
    }
    false
}
