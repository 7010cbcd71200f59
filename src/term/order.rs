//! The standard order of terms, and whether a term is cyclic.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::unify::Merged;
use super::{Heap, Number, Symbol, Term, View, compare_numbers, sym};

/// A term with up to this many parts is seen to be finite without a table of them.
const SMALL_TREE: usize = 64;

fn rank(view: &View) -> u8 {
    match view {
        View::Var(_) => 0,
        View::Number(_) => 1,
        View::String(_) => 2,
        View::Atom(_) => 3,
        View::Compound(..) => 4,
    }
}

/// `[]` is not an atom, and comes before them all.
fn order_of_names(a: Symbol, b: Symbol) -> Ordering {
    let key = |name: Symbol| (name != sym::NIL, name.as_str());
    if a == b { Ordering::Equal } else { key(a).cmp(&key(b)) }
}

/// By value. Not-a-number comes first, and a float comes before the integer that it equals.
fn order_of_numbers(a: &Number, b: &Number) -> Ordering {
    let is_nan = |number: &Number| matches!(number, Number::Float(value) if value.is_nan());
    match (a, b) {
        _ if is_nan(a) || is_nan(b) => is_nan(b).cmp(&is_nan(a)),
        (Number::Float(a), Number::Float(b)) => a.total_cmp(b),
        (Number::Float(_), _) => compare_numbers(a, b).then(Ordering::Less),
        (_, Number::Float(_)) => compare_numbers(a, b).then(Ordering::Greater),
        _ => compare_numbers(a, b),
    }
}

impl Heap {
    /// Compares as `compare/3` does. Cyclic terms are equal as far as they repeat.
    #[inline]
    pub fn standard_order(&self, a: Term, b: Term) -> Ordering {
        match (a.as_small(), b.as_small()) {
            (Some(a), Some(b)) => a.cmp(&b),
            _ => self.order_by_walking(a, b),
        }
    }

    fn order_by_walking(&self, a: Term, b: Term) -> Ordering {
        let (mut merged, mut pending) = (Merged::new(self), smallvec::SmallVec::<[_; 8]>::new());
        let (mut a, mut b) = (self.deref(a), self.deref(b));
        loop {
            if a != b {
                let functor = self.functor(a).filter(|it| it.arity() > 0);
                let order = match (a.as_small(), b.as_small()) {
                    (Some(a), Some(b)) => a.cmp(&b),
                    _ if functor.is_some() && functor == self.functor(b) => Ordering::Equal,
                    _ => self.outer_order(a, b),
                };
                if order.is_ne() {
                    return order;
                } else if functor.is_some() && merged.merge(a, b) {
                    pending.push((a, b, 0));
                }
            }
            let Some((left, right, index)) = pending.pop() else { return Ordering::Equal };
            if index + 1 < self.header(left).arity() {
                pending.push((left, right, index + 1));
            }
            (a, b) = (self.arg(left, index), self.arg(right, index));
        }
    }

    fn outer_order(&self, a: Term, b: Term) -> Ordering {
        match (self.view(a), self.view(b)) {
            (View::Var(a), View::Var(b)) => a.address().cmp(&b.address()),
            (View::Number(a), View::Number(b)) => order_of_numbers(&a, &b),
            (View::String(a), View::String(b)) => a.as_str().cmp(b.as_str()),
            (View::Atom(a), View::Atom(b)) => order_of_names(a, b),
            (View::Compound(a, _), View::Compound(b, _)) => {
                a.arity().cmp(&b.arity()).then_with(|| order_of_names(a.name(), b.name()))
            }
            (a, b) => rank(&a).cmp(&rank(&b)),
        }
    }

    /// The parts of a term that a walk from the left comes back to while it is inside them.
    pub fn cycle_entries(&self, term: Term) -> Vec<Term> {
        let (mut is_open, mut entries) = (FxHashMap::default(), Vec::new());
        let mut pending = vec![(self.deref(term), false)];
        while let Some((term, is_done)) = pending.pop() {
            if is_done {
                is_open.insert(term, false);
            } else if term.is_compound() && !term.is_known_ground() {
                match is_open.get_mut(&term) {
                    Some(open) => entries.extend(std::mem::take(open).then_some(term)),
                    None => {
                        is_open.insert(term, true);
                        pending.push((term, true));
                        pending.extend(self.args(term).rev().map(|arg| (arg, false)));
                    }
                }
            }
        }
        entries
    }

    pub fn is_cyclic(&self, term: Term) -> bool {
        !self.is_small_tree(self.deref(term), &mut SMALL_TREE.clone())
            && !self.cycle_entries(term).is_empty()
    }

    /// The budget bounds the recursion.
    fn is_small_tree(&self, term: Term, budget: &mut usize) -> bool {
        term.is_known_ground()
            || self.args(term).all(|arg| {
                budget.checked_sub(1).map(|rest| *budget = rest).is_some()
                    && self.is_small_tree(arg, budget)
            })
    }

    /// How many elements a list has, and its resolved end. That of a cyclic list is a list cell.
    pub fn skip_list(&self, list: Term) -> (usize, Term) {
        let (mut length, mut rest) = (0_usize, self.deref(list));
        let mut landmark = rest;
        while let Some([_, tail]) = self.unpack(rest, sym::CONS) {
            (length, rest) = (length + 1, tail);
            if rest == landmark {
                break;
            } else if length.is_power_of_two() {
                landmark = rest;
            }
        }
        (length, rest)
    }

    /// The resolved elements of a list. There is no end to those of a cyclic one.
    pub fn elements(&self, mut list: Term) -> impl Iterator<Item = Term> {
        std::iter::from_fn(move || {
            let [first, rest] = self.unpack(list, sym::CONS)?;
            list = rest;
            Some(first)
        })
    }
}
