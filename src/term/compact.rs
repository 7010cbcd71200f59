//! Dropping the terms since a mark that nothing refers to any more.

use super::cell::{GROUND, INTEGER};
use super::{Heap, Mark, Term};

/// A copying collection of the part of a heap above a mark.
struct Collection<'a> {
    heap: &'a Heap,
    base: u32,
    kept: Vec<Term>,
    /// For each old cell, one more than where in `kept` its node went, or 0.
    moved: Vec<u32>,
    /// Compounds whose arguments are still to be moved: the old term and the new place.
    pending: Vec<(Term, usize)>,
}

impl Collection<'_> {
    fn forward(&mut self, term: Term) -> Term {
        let term = self.heap.deref(term);
        if !(term.is_var() || term.is_compound()) || term.address() < self.base {
            return term;
        }
        let slot = &mut self.moved[(term.address() - self.base) as usize];
        let is_new = *slot == 0;
        if is_new {
            *slot = self.kept.len() as u32 + 1;
        }
        let new = Term::pack(term.tag(), term.field(), self.base + *slot - 1);
        if is_new && term.is_var() {
            self.kept.push(new);
        } else if is_new {
            let is_tower = self.heap.tower(term).is_some_and(|(height, _)| height > 1);
            let size = 1 + self.heap.header(term).arity() + usize::from(is_tower);
            self.pending.push((term, self.kept.len()));
            self.kept.extend(&self.heap.cells[term.address() as usize..][..size]);
        }
        new
    }

    fn finish(&mut self) {
        while let Some((term, at)) = self.pending.pop() {
            for index in 0..self.heap.header(term).arity() {
                self.kept[at + 1 + index] = self.forward(self.heap.arg(term, index));
            }
            if self.heap.tower(term).is_some_and(|(height, _)| height > 1) {
                let tower = self.kept[at + 2];
                let lowest = self.forward(Term::pack(GROUND, 0, tower.address()));
                self.kept[at + 2] = Term::pack(INTEGER, tower.field(), lowest.address());
            }
        }
    }
}

impl Heap {
    /// Keeps only what the roots and the older variables need of the terms since a mark, and
    /// updates the roots. No younger mark may be in use, and no other younger term.
    pub fn compact<'a>(&mut self, mark: Mark, roots: impl Iterator<Item = &'a mut Term>) {
        let older: Vec<_> =
            self.trail.drain(mark.trail as usize..).filter(|&old| mark.covers(old)).collect();
        let moved = vec![0; self.size_since(mark)];
        let mut collection =
            Collection { heap: self, base: mark.top, kept: Vec::new(), moved, pending: Vec::new() };
        roots.for_each(|root| *root = collection.forward(*root));
        let values: Vec<_> = older
            .iter()
            .map(|old| collection.forward(self.cells[old.address() as usize]))
            .collect();
        collection.finish();
        let kept = collection.kept;
        self.undo(mark);
        self.cells.extend(kept);
        for (old, value) in older.into_iter().zip(values) {
            self.cells[old.address() as usize] = value;
            self.trail.push(old);
        }
    }

    pub fn size_since(&self, mark: Mark) -> usize {
        (self.top() - mark.top) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::parse_term;
    use crate::term::{Occurs, Operators, Printer, canonical};

    #[test]
    fn what_is_reachable_stays_the_same_and_can_still_be_undone() {
        let (mut heap, operators) = (Heap::default(), Operators::default());
        let old = parse_term(&operators, &mut heap, "old(A, B)").unwrap();
        let mark = heap.mark();
        let mut parse = |text| parse_term(&operators, &mut heap, text).unwrap();
        let (_, value) =
            (parse("[a,lot,of,garbage,that,nothing,refers,to]"), parse("old(f(X,X,Y), Y)"));
        let mut root = parse("root(s(s(s(s(s(s(s(0))))))), 1.5, C, g(C))");
        assert!(
            heap.unify(old, value, Occurs::Check)
                && heap.unify(heap.arg(root, 2), heap.arg(root, 3), Occurs::Note)
        );
        let (before, size) = (canonical(&heap, &[old, root]), heap.top());

        heap.compact(mark, [&mut root].into_iter());
        assert!(heap.top() < size - 24);
        assert_eq!(canonical(&heap, &[old, root]), before);
        assert_eq!(Printer::new(&heap, &operators).brief(heap.arg(root, 0), 20), "s^7(0)");
        heap.undo(mark);
        assert_eq!(Printer::new(&heap, &operators).brief(old, 20), "old(A,B)");
    }
}
