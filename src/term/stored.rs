//! Terms that are kept outside the heap, so that they outlast backtracking.

use super::cell::{GROUND, INTEGER};
use super::{Copier, Heap, Mark, Term};

/// Terms of up to this many cells are copied without a table of their parts.
const SMALL_TERM: usize = 200;

/// A copy of a term, as the cells that it would take at one address.
#[derive(Clone, Debug)]
pub struct Stored {
    root: Term,
    /// Lower addresses are those of ground terms that the heap never loses.
    start: u32,
    cells: Box<[Term]>,
    has_iterates: bool,
}

impl Stored {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.cells[..])
    }
}

impl Heap {
    /// Copies a term out. Ground parts that `lasting` covers are not copied, so the result is for
    /// this heap and its clones only, and they must never be undone past that mark.
    pub fn store(&mut self, term: Term, lasting: Mark) -> Stored {
        let start = self.top();
        let small = self.copy_small(term, lasting, &mut Vec::new(), &mut SMALL_TERM.clone());
        let root = small.unwrap_or_else(|| {
            self.cells.truncate(start as usize);
            Copier::sharing_only(lasting).rename(self, term)
        });
        let has_iterates = self.iterate_cells(start).next().is_some();
        let cells: Box<[_]> = self.cells.drain(start as usize..).collect();
        self.work += cells.len() as u64;
        Stored { root, start, cells, has_iterates }
    }

    /// Copies a stored term in, with new variables.
    pub fn restore(&mut self, stored: &Stored) -> Term {
        let start = self.top();
        let shifted = |word: Term| match word.address().checked_sub(stored.start) {
            Some(offset) => Term::pack(word.tag(), word.field(), start + offset),
            None => word,
        };
        let moved =
            |word: Term| if word.is_var() || word.is_compound() { shifted(word) } else { word };
        self.cells.extend(stored.cells.iter().copied().map(moved));
        if stored.has_iterates {
            for at in self.iterate_cells(start).collect::<Vec<_>>() {
                debug_assert_eq!(self.cells[at].tag(), INTEGER);
                self.cells[at] = shifted(self.cells[at]);
            }
        }
        moved(stored.root)
    }

    /// Where iterates from an address on keep the address of their lowest level.
    fn iterate_cells(&self, start: u32) -> impl Iterator<Item = usize> {
        let headers = (start as usize..self.cells.len()).filter(|&at| self.cells[at].is_header());
        let is_iterate = |&at: &usize| {
            let (header, inner) = (self.cells[at], self.cells[at + 1]);
            header.address() == 1
                && inner.tag() == GROUND
                && self.cells[inner.address() as usize] == header
        };
        headers.filter(is_iterate).map(|at| at + 2)
    }

    /// The budget bounds the recursion.
    fn copy_small(
        &mut self,
        term: Term,
        lasting: Mark,
        vars: &mut Vec<(Term, Term)>,
        budget: &mut usize,
    ) -> Option<Term> {
        let term = self.deref(term);
        if term.is_var() {
            let known = vars.iter().find(|pair| pair.0 == term).map(|pair| pair.1);
            return Some(known.unwrap_or_else(|| {
                vars.push((term, self.var(term.var_name())));
                vars[vars.len() - 1].1
            }));
        } else if !term.is_compound() || term.is_known_ground() && lasting.covers(term) {
            return Some(term);
        }
        let functor = self.header(term);
        *budget = budget.checked_sub(1 + functor.arity())?;
        let mut args = smallvec::SmallVec::<[Term; 8]>::new();
        for index in 0..functor.arity() {
            args.push(self.copy_small(self.arg(term, index), lasting, vars, budget)?);
        }
        Some(self.build(functor, &args))
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::parse_term;
    use crate::term::{Heap, Occurs, Operators, Printer, canonical};

    #[test]
    fn a_stored_term_comes_back_the_same_at_any_address() {
        let long = format!("[{}X]", "f(X,Y,1.5),".repeat(100));
        for text in ["a", "X", "f(X,Y,X,\"s\",1.5)", "s(s(s(s(s(s(s(0)))))))", &long, "C = g(C)"] {
            let (mut heap, operators) = (Heap::default(), Operators::default());
            let lasting = heap.mark();
            let term = parse_term(&operators, &mut heap, text).unwrap();
            if text.contains('=') {
                assert!(heap.unify(heap.arg(term, 0), heap.arg(term, 1), Occurs::Note));
            }
            let seen = |heap: &Heap, term| {
                (canonical(heap, &[term]), Printer::new(heap, &operators).brief(term, 30))
            };
            let (before, stored) = (seen(&heap, term), heap.store(term, lasting));
            heap.undo(lasting);
            parse_term(&operators, &mut heap, "[other,terms]").unwrap();
            let back = heap.restore(&stored);
            assert_eq!(seen(&heap, back), before, "{text}");
        }
    }
}
