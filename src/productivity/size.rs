//! Sizes of the parts of a goal, and how they change along a chain.

use std::cmp::Ordering;

use super::chain::{Budget, Spent};
use crate::term::{Heap, Term};

/// The measures of a goal must fit in the bits of a word.
const MAX_MEASURES: usize = 64;
const MAX_PARTS: usize = 4;

/// The number of symbols in some part of a goal, or 0 if the goal has no such part.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Measure {
    Argument(usize),
    Goal,
    /// An argument of an argument.
    Part(usize, usize),
}

impl Measure {
    /// The measures of a goal of this arity, the plainest first.
    pub(super) fn all(arity: usize, with_parts: bool) -> impl Iterator<Item = Self> {
        let arguments = (0..arity.min(MAX_MEASURES - 1)).map(Self::Argument);
        let parts = (0..if with_parts { MAX_PARTS } else { 0 })
            .flat_map(move |part| (0..arity).map(move |at| Self::Part(at, part)));
        arguments.chain([Self::Goal]).chain(parts).take(MAX_MEASURES)
    }
}

/// The size of every instance of a term, as its own symbols and the variables among them.
pub(super) struct Size {
    symbols: u64,
    /// The address of the variable at each occurrence, sorted.
    vars: Vec<u32>,
}

impl Size {
    pub(super) fn of(
        heap: &Heap,
        term: Term,
        constants: &[Term],
        budget: &mut Budget,
    ) -> Result<Self, Spent> {
        let (mut size, mut pending) =
            (Self { symbols: 0, vars: Vec::new() }, vec![heap.deref(term)]);
        while let Some(term) = pending.pop() {
            budget.spend(1)?;
            size.symbols += 1;
            if term.is_var() && !is_constant(term, constants) {
                size.vars.push(term.address());
            } else if heap.functor(term).is_some() {
                pending.extend(heap.args(term));
            }
        }
        size.vars.sort_unstable();
        Ok(size)
    }

    fn includes(&self, vars: &[u32]) -> bool {
        let mut own = self.vars.iter();
        vars.iter().all(|var| own.any(|own| own == var))
    }
}

/// `constants` are resolved, and sorted by address.
fn is_constant(var: Term, constants: &[Term]) -> bool {
    constants.binary_search_by_key(&var.address(), |constant| constant.address()).is_ok()
}

/// What a goal with variables says about one of its measures.
enum Value {
    Known(Size),
    /// The size of this argument of whatever a variable stands for.
    Inside(Term, usize),
    Absent,
}

impl Value {
    /// `Greater` if it exceeds the other in every instance, `Equal` if it is never less.
    fn bounds(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Known(a), Self::Known(b)) if a.includes(&b.vars) => {
                Some(a.symbols.cmp(&b.symbols)).filter(|order| order.is_ge())
            }
            (Self::Known(a), Self::Inside(var, _)) if a.includes(&[var.address()]) => {
                Some(Ordering::Greater)
            }
            (Self::Inside(a, i), Self::Inside(b, j)) if (a, i) == (b, j) => Some(Ordering::Equal),
            _ => None,
        }
    }
}

fn values(
    heap: &Heap,
    goal: Term,
    constants: &[Term],
    with_parts: bool,
    budget: &mut Budget,
) -> Result<Vec<Value>, Spent> {
    let value = |measure| {
        let term = match measure {
            Measure::Goal => goal,
            Measure::Argument(at) => heap.arg(goal, at),
            Measure::Part(at, part) => {
                let arg = heap.arg(goal, at);
                if arg.is_var() && !is_constant(arg, constants) {
                    return Ok(Value::Inside(arg, part));
                }
                if heap.functor(arg).is_none_or(|functor| functor.arity() <= part) {
                    return Ok(Value::Absent);
                }
                heap.arg(arg, part)
            }
        };
        Size::of(heap, term, constants, budget).map(Value::Known)
    };
    Measure::all(heap.args(goal).len(), with_parts).map(value).collect()
}

/// The measures of a later goal that one measure of an earlier goal bounds, as bits.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Row {
    at_most: u64,
    less: u64,
}

/// A size-change graph, with a row for each measure of the earlier goal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Change(Vec<Row>);

impl Change {
    pub(super) fn between(
        heap: &Heap,
        [earlier, later]: [Term; 2],
        constants: &[Term],
        with_parts: bool,
        budget: &mut Budget,
    ) -> Result<Self, Spent> {
        let mut constants: Vec<_> = constants.iter().map(|&var| heap.deref(var)).collect();
        constants.sort_unstable_by_key(|var| var.address());
        let before = values(heap, earlier, &constants, with_parts, budget)?;
        let after = values(heap, later, &constants, with_parts, budget)?;
        budget.spend((before.len() * after.len() / 8) as u64)?;
        let row = |value: &Value| {
            let mut row = Row::default();
            for (bit, other) in after.iter().enumerate() {
                let order = value.bounds(other);
                row.at_most |= u64::from(order.is_some()) << bit;
                row.less |= u64::from(order == Some(Ordering::Greater)) << bit;
            }
            row
        };
        Ok(Self(before.iter().map(row).collect()))
    }

    /// This change followed by another.
    pub(super) fn then(&self, next: &Self, budget: &mut Budget) -> Result<Self, Spent> {
        let arcs: u32 = self.0.iter().map(|row| 1 + row.at_most.count_ones()).sum();
        budget.spend(4 + u64::from(arcs) / 4)?;
        let row = |first: &Row| {
            let (mut row, mut bits) = (Row::default(), first.at_most);
            while bits != 0 {
                let via = bits.trailing_zeros();
                let second = next.0[via as usize];
                row.at_most |= second.at_most;
                row.less |= if first.less >> via & 1 == 1 { second.at_most } else { second.less };
                bits &= bits - 1;
            }
            row
        };
        Ok(Self(self.0.iter().map(row).collect()))
    }

    /// For a change from a predicate to itself, the measures that shrink, as bits.
    pub(super) fn shrinking(&self) -> u64 {
        self.0.iter().enumerate().fold(0, |bits, (own, row)| bits | row.less & 1 << own)
    }
}
