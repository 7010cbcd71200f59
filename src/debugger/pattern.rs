//! What `find` and `break` look for.

use super::text::excerpt;
use super::{Error, Source};
use crate::program::{Callee, Program, without_locals};
use crate::syntax;
use crate::term::{Copier, Functor, Heap, Symbol, Term, sym};

const MOST_BUILT_IN_ARGUMENTS: usize = 12;

#[derive(Clone)]
pub struct Pattern {
    text: String,
    name: Option<Symbol>,
    arity: Option<usize>,
    /// What the goal must be an instance of, in a heap of its own.
    term: Option<(Heap, Term)>,
}

impl Pattern {
    /// A goal, `p/1` for any goal of a predicate, or `p` for any of that name.
    pub fn parse(source: &Source, text: &str) -> Result<Self, Error> {
        let mut heap = Heap::default();
        let term = syntax::parse_term(&source.program.operators, &mut heap, text)?;
        let indicator = heap.unpack(term, sym::SLASH).and_then(|[name, arity]| {
            Some((name.as_atom()?, usize::try_from(arity.as_small()?).ok()?))
        });
        let (name, arity, term) = match (indicator, heap.functor(term)) {
            (Some((name, arity)), _) => (Some(name), Some(arity), None),
            (None, Some(functor)) if functor.arity() == 0 => (Some(functor.name()), None, None),
            (None, Some(functor)) => {
                (Some(functor.name()), Some(functor.arity()), Some((heap, term)))
            }
            (None, None) if term.is_var() => (None, None, None),
            (None, None) => {
                return Err(Error::refused(
                    "a pattern is a goal such as p(s(_)), or a predicate such as p/1",
                ));
            }
        };
        Ok(Self { text: excerpt(text), name, arity, term })
    }

    /// The pattern that was given, which is then kept in `last`, or else the last one again.
    pub fn given_or_last(
        source: &Source,
        text: Option<&str>,
        last: &mut Option<Self>,
    ) -> Result<Self, Error> {
        if let Some(text) = text {
            *last = Some(Self::parse(source, text)?);
        }
        last.clone().ok_or_else(|| Error::refused("give a pattern, such as `find p(s(_))`"))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The name of every goal that fits, if they have one.
    pub fn name(&self) -> Option<Symbol> {
        self.name
    }

    /// Whether a goal of a predicate could fit.
    #[inline]
    pub fn admits(&self, functor: Functor) -> bool {
        self.name.is_none_or(|name| name == functor.name())
            && self.arity.is_none_or(|arity| arity == functor.arity())
    }

    /// Whether it names no predicate that is defined or built in.
    pub fn is_unknown_in(&self, program: &Program) -> bool {
        let is_built_in = |name| {
            let mut functors = (0..=MOST_BUILT_IN_ARGUMENTS).map(|arity| Functor::new(name, arity));
            functors.any(|it| self.admits(it) && program.lookup(it) != Callee::Undefined)
        };
        !program.predicates().any(|(_, pred)| self.admits(pred.functor))
            && self.name.is_some_and(|name| !is_built_in(name))
    }

    /// It leaves terms in the heap, so it belongs in a trial.
    pub fn fits(&self, heap: &mut Heap, goal: Term) -> bool {
        let (goal, _) = without_locals(heap, goal);
        heap.functor(goal).is_some_and(|functor| self.admits(functor))
            && self.term.as_ref().is_none_or(|(own, pattern)| {
                let pattern = Copier::default().import(heap, own, *pattern);
                heap.is_instance(pattern, goal)
            })
    }
}
