//! The ways in which a goal can end other than by success or failure, and ISO's error terms.

use super::inputs::Request;
use crate::term::{Functor, Heap, Symbol, Term, sym};

#[derive(Clone, Debug)]
pub enum Signal {
    /// Throws `error(Formal, Context)`, with the goal's predicate for the context.
    Error(Term),
    Throw(Term),
    /// `halt/0,1`, with the exit status.
    Halt(i64),
    /// SWI-Prolog could do this and strew cannot. It completes "the goal `G` …". No `catch` takes
    /// it, since going on would give answers that SWI-Prolog does not.
    Unsupported(String),
    OutOfMemory,
    /// The goal is tried again once this is known, so it must not have changed anything yet.
    Needs(Request),
}

impl From<Request> for Signal {
    fn from(request: Request) -> Self {
        Self::Needs(request)
    }
}

pub fn atom(name: &str) -> Term {
    Term::atom(Symbol::new(name))
}

/// A count or a position, which always fits in a word.
pub fn count(value: usize) -> Term {
    Term::small(value as i64).expect("nothing in memory is counted in more than 60 bits")
}

/// `Name/Arity`.
pub fn indicator(heap: &mut Heap, functor: Functor) -> Term {
    heap.compound(sym::SLASH, &[Term::atom(functor.name()), count(functor.arity())])
}

pub fn error_term(heap: &mut Heap, formal: Term, context: Term) -> Term {
    heap.compound(Symbol::new("error"), &[formal, context])
}

/// `context(system:Name/Arity, _)`.
pub fn context_of(heap: &mut Heap, functor: Functor) -> Term {
    let (name, message) = (indicator(heap, functor), heap.var(sym::ANONYMOUS));
    let qualified = heap.compound(Symbol::new(":"), &[atom("system"), name]);
    heap.compound(Symbol::new("context"), &[qualified, message])
}

impl Signal {
    /// An error whose formal term has some words for its first arguments and then some terms.
    pub fn formal(heap: &mut Heap, name: &str, words: &[&str], terms: &[Term]) -> Self {
        let args: Vec<_> = words.iter().map(|word| atom(word)).chain(terms.to_vec()).collect();
        Self::Error(heap.compound(Symbol::new(name), &args))
    }

    pub fn instantiation() -> Self {
        Self::Error(atom("instantiation_error"))
    }

    /// A type error, or an instantiation error if the resolved culprit is a variable.
    pub fn wrong_type(heap: &mut Heap, expected: &str, culprit: Term) -> Self {
        if culprit.is_var() {
            return Self::instantiation();
        }
        Self::formal(heap, "type_error", &[expected], &[culprit])
    }

    pub fn domain(heap: &mut Heap, domain: &str, culprit: Term) -> Self {
        Self::formal(heap, "domain_error", &[domain], &[culprit])
    }

    pub fn permission(heap: &mut Heap, action: &str, kind: &str, culprit: Term) -> Self {
        Self::formal(heap, "permission_error", &[action, kind], &[culprit])
    }

    pub fn existence(heap: &mut Heap, kind: &str, culprit: Term) -> Self {
        Self::formal(heap, "existence_error", &[kind], &[culprit])
    }

    /// `what` completes "the goal `G` …".
    pub fn unsupported(what: &str) -> Self {
        Self::Unsupported(format!("{what}, which strew cannot do"))
    }

    /// SWI-Prolog would copy the goal that waits together with its variable.
    pub fn copies_waiting_goal() -> Self {
        Self::unsupported("copies a variable that a goal waits for")
    }
}

/// The whole error term for a call of a predicate that is not defined.
pub fn unknown_procedure(heap: &mut Heap, functor: Functor) -> Term {
    let name = indicator(heap, functor);
    let formal = heap.compound(Symbol::new("existence_error"), &[atom("procedure"), name]);
    error_term(heap, formal, name)
}
