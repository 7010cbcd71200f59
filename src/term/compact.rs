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
    /// No cell below this address moves.
    first_gap: u32,
}

/// Calls a function on each root, in the same order each time.
type Roots<'a> = &'a mut dyn FnMut(&mut dyn FnMut(&mut Term));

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
        self.first_gap =
            self.base + 64 * self.words.iter().take_while(|&&it| it == !0).count() as u32;
    }

    fn addresses(&self) -> impl Iterator<Item = u32> {
        (self.base..).step_by(64).zip(&self.words).flat_map(|(start, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| start + rest.trailing_zeros())
        })
    }

    #[inline]
    fn new_address(&self, address: u32) -> u32 {
        if address < self.first_gap {
            return address;
        }
        let at = (address - self.base) as usize;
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
    pub fn compact(&mut self, mark: Mark, roots: Roots) {
        self.change_from(mark);
        let older: Vec<_> =
            self.trail.drain(mark.trail as usize..).filter(|&old| mark.covers(old)).collect();
        // No undo can come between here and the mark, so bound variables give way to their values.
        let mut values: Vec<_> =
            older.iter().map(|old| self.cells[old.address() as usize]).collect();
        let (live, iterates) = self.reachable(mark, &mut |visit| {
            roots(visit);
            values.iter_mut().for_each(visit);
        });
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
        roots(&mut |root| *root = live.moved(*root));
        for (old, value) in older.into_iter().zip(values) {
            self.cells[old.address() as usize] = live.moved(value);
            self.trail.push(old);
        }
    }

    /// The cells since a mark that some roots lead to, and where among them iterates keep the
    /// address of their lowest level. It resolves the roots, and the arguments that it passes.
    fn reachable(&mut self, mark: Mark, roots: Roots) -> (Live, Vec<usize>) {
        let words = vec![0; self.size_since(mark).div_ceil(64)];
        let (mut live, mut iterates) =
            (Live { base: mark.top, words, before: Vec::new(), first_gap: 0 }, Vec::new());
        let is_young = |term: &Term| (term.is_var() || term.is_compound()) && !mark.covers(*term);
        let mut pending = Vec::new();
        roots(&mut |root| {
            *root = self.deref(*root);
            pending.extend(Some(*root).filter(is_young));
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
        });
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

        heap.compact(mark, &mut |visit| visit(&mut root));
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
        heap.compact(mark, &mut |visit| visit(&mut root));
        assert_eq!(heap.args(root).map(Term::address).collect::<Vec<_>>(), [2, 0, 1]);
    }
}
