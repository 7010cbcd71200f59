//! Unifying with the parts of a stored term where they lie, so that only what is needed is copied.

use smallvec::{SmallVec, smallvec};

use super::{Functor, Heap, Occurs, Stored, Term};

/// A word of a stored term, which means nothing in a heap.
#[derive(Clone, Copy)]
pub struct Part(Term);

/// One renaming of a small stored term. Its size bounds the recursion here.
pub struct Instance<'a> {
    stored: &'a Stored,
    /// By its place among the cells, what each variable stands for so far.
    values: SmallVec<[Option<Term>; 8]>,
}

impl<'a> Instance<'a> {
    /// `None` if the term is large, or may be cyclic.
    #[inline]
    pub fn new(stored: &'a Stored) -> Option<Self> {
        Some(Self { stored, values: smallvec![None; usize::from(stored.variables?)] })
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
            Some(at) if word.is_var() => {
                let value = *self.values[at].get_or_insert(term);
                value == term || heap.unify(value, term, Occurs::Allow)
            }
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
        let mut args = args.iter().enumerate();
        term.is_compound()
            && heap.header(term) == functor
            && args.all(|(index, &arg)| self.unify(heap, Part(arg), heap.arg(term, index)))
    }

    #[inline(always)]
    pub fn build(&mut self, heap: &mut Heap, Part(word): Part) -> Term {
        match self.place(word) {
            None => word,
            Some(at) if word.is_var() => {
                let value = *self.values[at].get_or_insert_with(|| heap.var(word.var_name()));
                heap.deref(value)
            }
            Some(at) => self.build_compound(heap, at),
        }
    }

    fn build_compound(&mut self, heap: &mut Heap, at: usize) -> Term {
        let ((functor, parts), mut args) = (self.parts(at), SmallVec::<[Term; 8]>::new());
        for &part in parts {
            args.push(self.build(heap, Part(part)));
        }
        heap.build(functor, &args)
    }
}
