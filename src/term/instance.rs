//! Unifying with the parts of a stored term where they lie, so that only what is needed is copied.

use smallvec::SmallVec;

use super::{Functor, Heap, Occurs, Stored, Term, sym};

/// A header, which no variable can stand for.
const UNSEEN: Term = Functor::new(sym::NIL, 0).0;
const MOST_VARIABLES: usize = 12;

/// A word of a stored term, which means nothing in a heap.
#[derive(Clone, Copy)]
pub struct Part(Term);

/// One renaming of a small stored term. Its size bounds the recursion here.
pub struct Instance<'a> {
    stored: &'a Stored,
    /// By its place among the cells, what each variable stands for so far, or [`UNSEEN`].
    values: &'a mut [Term],
}

impl<'a> Instance<'a> {
    /// Lends a new renaming, unless the term is large or may be cyclic.
    #[inline(always)]
    pub fn with<T>(stored: &Stored, action: impl FnOnce(&mut Instance) -> T) -> Option<T> {
        let mut values = [UNSEEN; MOST_VARIABLES];
        let values = values.get_mut(..usize::from(stored.variables?))?;
        Some(action(&mut Instance { stored, values }))
    }

    #[inline]
    pub fn root(&self) -> Part {
        Part(self.stored.root)
    }

    /// An argument of a compound that is not shared with the heap.
    #[inline]
    pub fn arg(&self, Part(compound): Part, index: usize) -> Part {
        Part(self.stored.cells[(compound.address() - self.stored.start) as usize + 1 + index])
    }

    /// The place of a variable or a compound, unless it is a constant or the heap has it.
    #[inline(always)]
    fn place(&self, word: Term) -> Option<usize> {
        let has_address = word.is_var() || word.is_compound();
        word.address().checked_sub(self.stored.start).filter(|_| has_address).map(|at| at as usize)
    }

    #[inline(always)]
    fn parts(&self, at: usize) -> (Functor, &'a [Term]) {
        let functor = Functor(self.stored.cells[at]);
        (functor, &self.stored.cells[at + 1..][..functor.arity()])
    }

    /// Unifies with no occurs check.
    #[inline(always)]
    pub fn unify(&mut self, heap: &mut Heap, Part(word): Part, term: Term) -> bool {
        match self.place(word) {
            None => heap.unify(word, term, Occurs::Allow),
            Some(at) if word.is_var() && self.values[at] == UNSEEN => {
                self.values[at] = term;
                true
            }
            Some(at) if word.is_var() => heap.unify(self.values[at], term, Occurs::Allow),
            Some(at) => self.unify_compound(heap, at, heap.deref(term)),
        }
    }

    fn unify_compound(&mut self, heap: &mut Heap, at: usize, term: Term) -> bool {
        if term.is_var() {
            let built = self.build_compound(heap, at);
            heap.bind(term, built);
            return true;
        }
        let (functor, args) = self.parts(at);
        if !term.is_compound() || heap.header(term) != functor {
            return false;
        }
        for (index, &arg) in args.iter().enumerate() {
            if !self.unify(heap, Part(arg), heap.raw_arg(term, index)) {
                return false;
            }
        }
        true
    }

    #[inline(always)]
    pub fn build(&mut self, heap: &mut Heap, Part(word): Part) -> Term {
        match self.place(word) {
            None => word,
            Some(at) if word.is_var() => {
                if self.values[at] == UNSEEN {
                    self.values[at] = heap.var(word.var_name());
                }
                heap.deref(self.values[at])
            }
            Some(at) => self.build_compound(heap, at),
        }
    }

    fn build_compound(&mut self, heap: &mut Heap, at: usize) -> Term {
        let (functor, parts) = self.parts(at);
        match *parts {
            [a, b] => {
                let args = [self.build(heap, Part(a)), self.build(heap, Part(b))];
                heap.build(functor, &args)
            }
            [a, b, c] => {
                let (a, b) = (self.build(heap, Part(a)), self.build(heap, Part(b)));
                let args = [a, b, self.build(heap, Part(c))];
                heap.build(functor, &args)
            }
            _ => {
                let args: SmallVec<[Term; 8]> =
                    parts.iter().map(|&part| self.build(heap, Part(part))).collect();
                heap.build(functor, &args)
            }
        }
    }
}
