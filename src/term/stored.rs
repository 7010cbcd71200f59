//! Terms that are kept outside the heap, so that they outlast backtracking.

use smallvec::SmallVec;

use super::cell::{GROUND, INTEGER};
use super::{Copier, Heap, Mark, Term};

/// Terms of up to this many cells are copied without a table of their parts.
const SMALL_TERM: usize = 200;

type Variables = SmallVec<[Term; 16]>;

fn is_copied(term: Term, shared: Mark) -> bool {
    term.is_compound() && !(term.is_known_ground() && shared.covers(term))
}

/// A copy of a term, as the cells that it would take at one address.
#[derive(Clone, Debug)]
pub struct Stored {
    pub(super) root: Term,
    /// Lower addresses are those of ground terms that the heap never loses.
    pub(super) start: u32,
    pub(super) cells: Box<[Term]>,
    has_iterates: bool,
    /// How many variables it has, if it is a small tree. They then take its first cells.
    pub(super) variables: Option<u8>,
}

impl Stored {
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&self.cells[..])
    }

    pub fn is_known_ground(&self) -> bool {
        self.root.is_known_ground()
    }

    /// Whether it is a small tree whose ground parts, but for the root, are shared with the heap.
    /// The other parts of two restored copies then correspond by [`Term::counterpart`].
    pub fn is_skeletal(&self) -> bool {
        let is_own = |word: &Term| word.tag() == GROUND && word.address() >= self.start;
        self.variables.is_some() && !self.cells.iter().any(is_own)
    }
}

impl Term {
    /// For a part of one copy of a [skeletal](Stored::is_skeletal) compound, that of another copy.
    pub fn counterpart(self, own_root: Term, other_root: Term) -> Term {
        if self.is_known_ground() {
            return self;
        }
        let offset = self.address().wrapping_sub(own_root.address());
        Term::pack(self.tag(), self.field(), other_root.address().wrapping_add(offset))
    }
}

impl Heap {
    /// Copies a term out. Ground parts that `lasting` covers are not copied, so the result is for
    /// this heap and its clones only, and they must never be undone past that mark.
    pub fn store(&mut self, term: Term, lasting: Mark) -> Stored {
        let start = self.top();
        let small = self.copy_if_small(term, lasting);
        let root =
            small.map_or_else(|| Copier::sharing_only(lasting).rename(self, term), |it| it.0);
        let has_iterates = self.iterate_cells(start).next().is_some();
        let cells: Box<[_]> = self.cells.drain(start as usize..).collect();
        self.work += cells.len() as u64;
        Stored { root, start, cells, has_iterates, variables: small.map(|it| it.1) }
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

    /// A copy with new variables, which shares the ground parts.
    pub fn renamed(&mut self, term: Term) -> Term {
        let small = self.copy_if_small(term, self.mark());
        small.map_or_else(|| Copier::default().rename(self, term), |it| it.0)
    }

    /// A copy, and how many variables were made before it.
    fn copy_if_small(&mut self, term: Term, shared: Mark) -> Option<(Term, u8)> {
        let (mut vars, start) = (Variables::new(), self.top());
        self.measure(self.deref(term), shared, &mut vars, &mut SMALL_TERM.clone())?;
        vars.iter().for_each(|var| _ = self.var(var.var_name()));
        Some((self.copy_small(self.deref(term), shared, (&vars, start)), vars.len() as u8))
    }

    /// Finds a term's variables, unless it is too large. The budget bounds the recursion.
    fn measure(
        &self,
        term: Term,
        shared: Mark,
        vars: &mut Variables,
        budget: &mut usize,
    ) -> Option<()> {
        if term.is_var() && !vars.contains(&term) {
            vars.push(term);
        } else if is_copied(term, shared) {
            *budget = budget.checked_sub(1 + self.header(term).arity())?;
            self.args(term).try_for_each(|arg| self.measure(arg, shared, vars, budget))?;
        }
        Some(())
    }

    /// Copies a term that has been measured. The new variables lie from an address on.
    fn copy_small(&mut self, term: Term, shared: Mark, (vars, start): (&[Term], u32)) -> Term {
        if term.is_var() {
            return self.cells[start as usize + vars.iter().take_while(|&&it| it != term).count()];
        } else if !is_copied(term, shared) {
            return term;
        }
        let (functor, mut args) = (self.header(term), SmallVec::<[Term; 8]>::new());
        for index in 0..functor.arity() {
            args.push(self.copy_small(self.arg(term, index), shared, (vars, start)));
        }
        self.build(functor, &args)
    }
}

#[cfg(test)]
mod tests {
    use crate::syntax::parse_term;
    use crate::term::{Heap, Instance, Occurs, Operators, Printer, canonical};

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
            let renamed = heap.renamed(back);
            assert_eq!(seen(&heap, renamed), before, "{text}");
            let was_small = Instance::with(&stored, |instance| {
                let built = instance.build(&mut heap, instance.root());
                assert_eq!(seen(&heap, built), before, "{text}");
                assert!(instance.unify(&mut heap, instance.root(), back));
                assert!(heap.identical(built, back), "{text}");
            });
            assert_eq!(was_small.is_none(), text.len() > 100 || text.contains('='));
        }
    }
}
