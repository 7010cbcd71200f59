//! Dropping the terms since a mark that nothing refers to any more.
//!
//! Live cells slide down and keep their order, so variables compare afterwards as they did before.

use super::cell::INTEGER;
use super::{Heap, Mark, Term};

/// The cells above a base that are in use, a bit for each.
struct Live {
    base: u32,
    words: Vec<u64>,
    /// How many bits are set before each word, once marking is over.
    before: Vec<u32>,
}

impl Live {
    /// Marks a cell, and says whether that is news.
    #[inline]
    fn insert(&mut self, address: u32) -> bool {
        let at = (address - self.base) as usize;
        let word = &mut self.words[at / 64];
        std::mem::replace(word, *word | 1 << (at % 64)) != *word
    }

    fn count(&mut self) {
        let mut total = self.base;
        let counts = self.words.iter().map(|word| word.count_ones());
        self.before = counts.map(|count| (total, total += count).0).collect();
    }

    fn addresses(&self) -> impl Iterator<Item = u32> {
        (self.base..).step_by(64).zip(&self.words).flat_map(|(start, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| start + rest.trailing_zeros())
        })
    }

    #[inline]
    fn new_address(&self, address: u32) -> u32 {
        let Some(at) = address.checked_sub(self.base).map(|at| at as usize) else { return address };
        self.before[at / 64] + (self.words[at / 64] & ((1 << (at % 64)) - 1)).count_ones()
    }

    #[inline]
    fn moved(&self, term: Term) -> Term {
        if term.is_var() || term.is_compound() {
            Term::pack(term.tag(), term.field(), self.new_address(term.address()))
        } else {
            term
        }
    }
}

impl Heap {
    /// Keeps only what the roots and the older variables need of the terms since a mark, and
    /// updates the roots. No younger mark may be in use, and no other younger term.
    pub fn compact(&mut self, mark: Mark, roots: &mut [&mut Term]) {
        self.change_from(mark);
        let older: Vec<_> =
            self.trail.drain(mark.trail as usize..).filter(|&old| mark.covers(old)).collect();
        // No undo can come between here and the mark, so bound variables give way to their values.
        roots.iter_mut().for_each(|root| **root = self.deref(**root));
        let values: Vec<_> =
            older.iter().map(|old| self.deref(self.cells[old.address() as usize])).collect();
        let (live, iterates) =
            self.reachable(mark, roots.iter().map(|root| **root).chain(values.iter().copied()));
        for at in iterates {
            let iterate = self.cells[at];
            self.cells[at] =
                Term::pack(INTEGER, iterate.field(), live.new_address(iterate.address()));
        }
        let mut top = mark.top as usize;
        for address in live.addresses() {
            self.cells[top] = live.moved(self.cells[address as usize]);
            top += 1;
        }
        self.cells.truncate(top);
        self.walker.undo(mark);
        roots.iter_mut().for_each(|root| **root = live.moved(**root));
        for (old, value) in older.into_iter().zip(values) {
            self.cells[old.address() as usize] = live.moved(value);
            self.trail.push(old);
        }
    }

    /// The cells since a mark that resolved terms lead to, and where among them iterates keep the
    /// address of their lowest level. It resolves the arguments that it passes.
    fn reachable(&mut self, mark: Mark, roots: impl Iterator<Item = Term>) -> (Live, Vec<usize>) {
        let words = vec![0; self.size_since(mark).div_ceil(64)];
        let (mut live, mut iterates) =
            (Live { base: mark.top, words, before: Vec::new() }, Vec::new());
        let is_young = |term: &Term| (term.is_var() || term.is_compound()) && !mark.covers(*term);
        let mut pending = Vec::new();
        for root in roots.filter(is_young) {
            pending.push(root);
            while let Some(term) = pending.pop() {
                if !live.insert(term.address()) || term.is_var() {
                    continue;
                }
                for index in (0..self.header(term).arity()).rev() {
                    let (arg, address) = (self.arg(term, index), term.address() + 1 + index as u32);
                    self.cells[address as usize] = arg;
                    live.insert(address);
                    pending.extend(Some(arg).filter(is_young));
                }
                if self.iterate(term).is_some_and(|(height, _)| height > 1) {
                    live.insert(term.address() + 2);
                    iterates.push(term.address() as usize + 2);
                }
            }
        }
        live.count();
        (live, iterates)
    }

    pub fn size_since(&self, mark: Mark) -> usize {
        (self.top() - mark.top) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::parse_term;
    use crate::term::{Occurs, Operators, Printer, canonical, sym};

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

        heap.compact(mark, &mut [&mut root]);
        assert!(heap.top() < size - 24);
        assert_eq!(canonical(&heap, &[old, root]), before);
        assert_eq!(Printer::new(&heap, &operators).brief(heap.arg(root, 0), 20), "s^7(0)");
        heap.undo(mark);
        assert_eq!(Printer::new(&heap, &operators).brief(old, 20), "old(A,B)");
    }

    #[test]
    fn variables_keep_their_order_of_age() {
        let mut heap = Heap::default();
        let mark = heap.mark();
        let vars: Vec<_> = (0..6).map(|_| heap.var(sym::ANONYMOUS)).collect();
        let mut root = heap.compound(sym::CURLY, &[vars[5], vars[1], vars[3]]);
        heap.compact(mark, &mut [&mut root]);
        assert_eq!(heap.args(root).map(Term::address).collect::<Vec<_>>(), [2, 0, 1]);
    }
}
