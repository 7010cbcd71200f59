//! From a sentence of a program to a plain clause: module prefixes, `-->` and `=>`.

use super::body::{clause_parts, qualified};
use super::grammar::{GrammarError, Style, grammar_rule};
use super::{BodyError, Edition, Order, Program, single_sided};
use crate::term::{Priority, Symbol, Term, sym};

#[derive(Clone, Copy, PartialEq, Eq, Debug, thiserror::Error)]
pub enum ClauseError {
    #[error(transparent)]
    Body(#[from] BodyError),
    #[error(transparent)]
    Grammar(#[from] GrammarError),
    #[error("`:` puts a module before a clause's head, and a module is an atom")]
    Module,
}

pub(super) struct PlainClause {
    pub head: Term,
    pub body: Term,
    pub module: Option<Symbol>,
    /// Whether it was a `=>` rule.
    pub is_single_sided: bool,
}

pub(super) fn translate(program: &mut Program, sentence: Term) -> Result<PlainClause, ClauseError> {
    let mut module = None;
    let edition = program.edition;
    let mut bare = |program: &Program, mut term: Term| {
        while let Some((prefix, inner)) =
            qualified(&program.heap, term).filter(|_| edition != Edition::First)
        {
            (module, term) = (Some(prefix), inner);
        }
        term
    };
    let mut clause = bare(program, sentence);
    let mut is_single_sided = false;
    if let Some(neck) = program.heap.functor(clause).filter(|functor| functor.arity() == 2) {
        let (left, right) = (program.heap.arg(clause, 0), program.heap.arg(clause, 1));
        // With another priority, `=>` is an operator of the program's own.
        let is_neck = || {
            program
                .operators
                .roles(neck.name())
                .infix
                .is_some_and(|op| op.priority == Priority::CLAUSE)
        };
        match neck.name().as_str() {
            "-->" => {
                let head = bare(program, left);
                clause = grammar_clause(program, head, right)?;
            }
            "=>" if is_neck() => {
                is_single_sided = true;
                clause = single_sided::rule(&mut program.heap, left, right)
                    .ok_or(BodyError::HeadNotCallable)?;
            }
            _ => {}
        }
    }
    let (head, body) = clause_parts(&program.heap, clause);
    let head = bare(program, head);
    if program.heap.unpack::<2>(head, sym::COLON).is_some() && edition != Edition::First {
        return Err(ClauseError::Module);
    }
    Ok(PlainClause { head, body, module, is_single_sided })
}

/// The tree shows the compact form, unless an ordered goal could tell the two apart.
fn grammar_clause(program: &mut Program, head: Term, body: Term) -> Result<Term, GrammarError> {
    if program.order == Order::Structural {
        let compact = grammar_rule(&mut program.heap, head, body, Style::Compact)?;
        let calls = || program.calls_within(&program.heap, clause_parts(&program.heap, compact).1);
        let is_ordered = |functor| program.lookup(functor).is_ordered();
        if program.edition == Edition::First
            || !calls().iter().any(|call| call.functor.is_some_and(is_ordered))
        {
            return Ok(compact);
        }
    }
    grammar_rule(&mut program.heap, head, body, Style::Steadfast)
}
