//! The goals that a derivation starts from.

use super::{BodyError, Program, body};
use crate::term::{Heap, Symbol, Term, sym};

#[derive(Clone)]
pub struct Query {
    /// As the user wrote it, without `?-` and the final stop.
    pub text: String,
    /// The program's heap, with the query's terms on top.
    pub heap: Heap,
    pub goals: Vec<Term>,
    /// The named variables, in order of appearance.
    pub vars: Vec<(Symbol, Term)>,
}

impl Query {
    pub fn variable(&self, name: &str) -> Option<Term> {
        self.vars.iter().find(|(own, _)| own.as_str() == name).map(|&(_, var)| var)
    }

    /// `heap` is a copy of the program's heap in which `body` was built.
    pub fn new(
        program: &Program,
        text: String,
        mut heap: Heap,
        body: Term,
    ) -> Result<Self, BodyError> {
        let named = heap.variables(body).iter().filter(|var| var.var_name() != sym::ANONYMOUS);
        let named: Vec<_> = named.copied().collect();
        let outside = heap.compound(sym::CURLY, &named);
        let written = body::as_written(&mut heap, body)?;
        let goals = program.own_goals(&mut heap, outside, written)?;
        let vars = named.into_iter().map(|var| (var.var_name(), var)).collect();
        Ok(Self { text, heap, goals, vars })
    }
}
