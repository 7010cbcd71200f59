//! Making variables and compounds. A compound of ground arguments gets its hash as it is made.

use super::cell::{COMPOUND, GROUND, INTEGER, VARIABLE, mix, spread};
use super::{Functor, Heap, Symbol, Term, sym};

impl Heap {
    #[inline]
    pub fn var(&mut self, name: Symbol) -> Term {
        let var = self.var_to_come(name, 0);
        self.cells.push(var);
        var
    }

    /// A variable that will live in the next compound to be built, at an offset from its start.
    #[inline(always)]
    pub fn var_to_come(&self, name: Symbol, offset: usize) -> Term {
        Term::pack(VARIABLE, name.0, self.top() + offset as u32)
    }

    /// Like [`Heap::deref`], for a term that may be a variable still to come.
    #[inline(always)]
    pub fn resolve_built(&self, term: Term) -> Term {
        if term.is_var() && term.address() < self.top() { self.deref(term) } else { term }
    }

    /// Builds `name(args…)`, or the atom when there are no arguments.
    pub fn compound(&mut self, name: Symbol, args: &[Term]) -> Term {
        if args.is_empty() {
            return Term::atom(name);
        }
        self.build_from(Functor::new(name, args.len()), args.iter().copied())
    }

    /// Builds a compound from as many arguments as its functor has.
    #[inline]
    pub fn build_from(&mut self, functor: Functor, args: impl Iterator<Item = Term>) -> Term {
        let (start, mut ground) = (self.top(), true);
        self.cells.push(functor.0);
        for arg in args {
            let arg = self.deref(arg);
            ground &= arg.is_known_ground();
            self.cells.push(arg);
        }
        self.close(start, ground)
    }

    /// Builds a compound from arguments that are resolved, or are variables to come.
    #[inline(always)]
    pub fn build(&mut self, functor: Functor, args: &[Term]) -> Term {
        let start = self.top();
        match *args {
            [only] => self.cells.extend_from_slice(&[functor.0, only]),
            [first, second] => self.cells.extend_from_slice(&[functor.0, first, second]),
            _ => self.cells.extend([functor.0].iter().chain(args)),
        }
        self.close(start, args.iter().all(|arg| arg.is_known_ground()))
    }

    /// Builds a compound whose arguments, resolved or new variables, are made one after another.
    #[inline(always)]
    pub fn build_with<T>(
        &mut self,
        functor: Functor,
        parts: &[T],
        mut argument: impl FnMut(&Self, &T) -> Term,
    ) -> Term {
        let (start, mut ground) = (self.top(), true);
        self.cells.push(functor.0);
        for part in parts {
            let arg = argument(self, part);
            ground &= arg.is_known_ground();
            self.cells.push(arg);
        }
        self.close(start, ground)
    }

    /// The same for a goal that is kept for its ports. It gets no hash, and its arguments need not
    /// be resolved.
    #[inline(always)]
    pub fn build_open<T>(
        &mut self,
        functor: Functor,
        parts: &[T],
        mut argument: impl FnMut(&Self, &T) -> Term,
    ) -> Term {
        let start = self.top();
        self.cells.push(functor.0);
        for part in parts {
            let arg = argument(self, part);
            self.cells.push(arg);
        }
        Term::pack(COMPOUND, 0, start)
    }

    /// Like [`Heap::build`], for two arguments of which one is a variable to come.
    #[inline(always)]
    pub fn build_open_pair(&mut self, functor: Functor, [first, second]: [Term; 2]) -> Term {
        let start = self.top();
        self.cells.extend_from_slice(&[functor.0, first, second]);
        Term::pack(COMPOUND, 0, start)
    }

    pub fn list(&mut self, items: &[Term], tail: Term) -> Term {
        items.iter().rfold(tail, |rest, &item| self.compound(sym::CONS, &[item, rest]))
    }

    pub fn string(&mut self, text: Symbol) -> Term {
        self.compound(sym::STRING, &[Term::atom(text)])
    }

    #[inline(always)]
    fn close(&mut self, start: u32, ground: bool) -> Term {
        if ground { self.close_ground(start) } else { Term::pack(COMPOUND, 0, start) }
    }

    pub(super) fn close_ground(&mut self, start: u32) -> Term {
        let (header, args) = (self.cells[start as usize], &self.cells[start as usize + 1..]);
        let hash = args.iter().fold(spread(header.0), |hash, arg| mix(hash, arg.ground_hash()));
        if let [inner] = *args
            && inner.tag() == GROUND
            && self.cells[inner.address() as usize] == header
        {
            // An iterate such as s(s(0)) records its height and its lowest level, to print at once.
            let (height, lowest) = self.iterate_cell(inner);
            self.cells.push(Term::pack(INTEGER, height + 1, lowest));
        }
        Term::pack(GROUND, hash, start)
    }

    fn iterate_cell(&self, term: Term) -> (u32, u32) {
        let at = term.address() as usize;
        let inner = self.cells[at + 1];
        if inner.tag() == GROUND && self.cells[inner.address() as usize] == self.cells[at] {
            (self.cells[at + 2].field(), self.cells[at + 2].address())
        } else {
            (1, term.address())
        }
    }

    /// For a known-ground `f(f(…f(base)))`, the number of `f`s and the base, in constant time.
    pub fn iterate(&self, term: Term) -> Option<(usize, Term)> {
        (term.tag() == GROUND && self.header(term).arity() == 1).then(|| {
            let (height, lowest) = self.iterate_cell(term);
            (height as usize, self.cells[lowest as usize + 1])
        })
    }
}
