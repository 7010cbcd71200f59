//! The arena that holds terms and their bindings, with a trail to undo them.

use super::cell::{ATOM, COMPOUND, GROUND, STAMPED};
use super::snapshot::HeapPages;
use super::time::Timeline;
use super::walker::Walker;
use super::{Functor, Mark, Number, Symbol, Term, sym};

/// Terms and bindings. An unbound variable is a cell that points at itself.
#[derive(Clone)]
pub struct Heap {
    pub(super) cells: Vec<Term>,
    /// What bound cells held before. Each word carries its own address.
    pub(super) trail: Vec<Term>,
    /// Only variables below this address are trailed; the rest go when the heap is cut back.
    pub(super) trail_below: u32,
    pub(super) pages: HeapPages,
    pub(super) timeline: Timeline,
    pub(super) walker: Walker,
    pub(super) pairs: Vec<(Term, Term)>,
    pub(super) cyclic: bool,
    pub(super) work: u64,
    pub(super) refusals: u64,
    /// Unification gives up when the work passes this.
    pub(super) work_limit: u64,
}

/// What a term is, under the current bindings.
#[derive(Clone, Debug, PartialEq)]
pub enum View {
    Var(Term),
    Atom(Symbol),
    Number(Number),
    String(Symbol),
    /// The functor, and the resolved term to read the arguments from.
    Compound(Functor, Term),
}

impl Default for Heap {
    fn default() -> Self {
        Self {
            cells: Vec::new(),
            trail: Vec::new(),
            trail_below: u32::MAX,
            pages: HeapPages::default(),
            timeline: Timeline::default(),
            walker: Walker::default(),
            pairs: Vec::new(),
            cyclic: false,
            work: 0,
            refusals: 0,
            work_limit: u64::MAX,
        }
    }
}

impl Heap {
    /// The address of the next cell.
    #[inline]
    pub fn top(&self) -> u32 {
        self.cells.len() as u32
    }

    pub fn bytes(&self) -> usize {
        (self.cells.len() + self.trail.len()) * size_of::<Term>() + self.walker.bytes()
    }

    /// How many nodes the walks over terms have visited, for callers that keep a budget.
    #[inline]
    pub fn work(&self) -> u64 {
        self.work
    }

    #[inline]
    pub fn add_work(&mut self, nodes: u64) {
        self.work += nodes;
    }

    /// How often the occurs check has refused a binding.
    pub fn refusals(&self) -> u64 {
        self.refusals
    }

    /// Whether [`Occurs::Note`](super::Occurs::Note) has ever tied a cycle here.
    #[inline]
    pub fn has_cycles(&self) -> bool {
        self.cyclic
    }

    /// Follows bindings to an unbound variable or a value.
    #[inline(always)]
    pub fn deref(&self, mut term: Term) -> Term {
        while term.tag() <= STAMPED {
            let next = self.cells[term.address() as usize];
            if next.tag() == STAMPED {
                return self.deref_stamped(next);
            } else if next == term {
                break;
            }
            term = next;
        }
        term
    }

    /// Kept apart, since a search from the start never meets a stamp.
    #[inline(never)]
    fn deref_stamped(&self, mut cell: Term) -> Term {
        loop {
            let term = if cell.tag() == STAMPED { self.timeline.read(cell) } else { cell };
            if !term.is_var() {
                return term;
            }
            let next = self.cells[term.address() as usize];
            if next == cell || next == term {
                return term;
            }
            cell = next;
        }
    }

    /// The functor of a resolved compound.
    #[inline]
    pub fn header(&self, compound: Term) -> Functor {
        Functor(self.cells[compound.address() as usize])
    }

    /// An argument of a resolved compound, itself resolved.
    #[inline(always)]
    pub fn arg(&self, compound: Term, index: usize) -> Term {
        self.deref(self.cells[compound.address() as usize + 1 + index])
    }

    /// The two arguments, not resolved, of a resolved term that has this functor. The heap must
    /// have no stamps.
    #[inline(always)]
    pub fn raw_pair(&self, term: Term, functor: Functor) -> Option<[Term; 2]> {
        let at = term.is_compound().then_some(term.address() as usize)?;
        match *self.cells.get(at..at + 3)? {
            [header, first, second] if header == functor.0 => Some([first, second]),
            _ => None,
        }
    }

    /// The arguments, not resolved, of a resolved term. The heap must have no stamps.
    #[inline(always)]
    pub fn raw_args(&self, term: Term) -> &[Term] {
        match term.is_compound() {
            true => &self.cells[term.address() as usize + 1..][..self.header(term).arity()],
            false => &[],
        }
    }

    /// The resolved arguments of a resolved term; none unless it is a compound.
    pub fn args(&self, term: Term) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator {
        let arity = if term.is_compound() { self.header(term).arity() } else { 0 };
        (0..arity).map(move |index| self.arg(term, index))
    }

    /// The functor of an atom or a compound: of whatever could be a goal.
    #[inline]
    pub fn functor(&self, term: Term) -> Option<Functor> {
        let term = self.deref(term);
        match term.tag() {
            ATOM => Some(Functor::new(Symbol(term.field()), 0)),
            COMPOUND | GROUND => Some(self.header(term)).filter(|f| !f.name().is_box()),
            _ => None,
        }
    }

    /// The arguments of a term that has this name and `N` arguments.
    #[inline(always)]
    pub fn unpack<const N: usize>(&self, term: Term, name: Symbol) -> Option<[Term; N]> {
        let term = self.deref(term);
        (term.is_compound() && self.header(term) == Functor::new(name, N))
            .then(|| self.first_args(term))
    }

    /// The first `N` arguments of a resolved compound, themselves resolved.
    #[inline(always)]
    pub fn first_args<const N: usize>(&self, compound: Term) -> [Term; N] {
        let mut args = [compound; N];
        for (index, arg) in args.iter_mut().enumerate() {
            *arg = self.arg(compound, index);
        }
        args
    }

    /// A word that two resolved non-variables share exactly when their outermost symbols agree.
    #[inline]
    pub fn outer_key(&self, term: Term) -> u64 {
        if term.is_compound() { self.header(term).0.0 } else { term.0 }
    }

    pub fn view(&self, term: Term) -> View {
        let term = self.deref(term);
        if term.is_var() {
            View::Var(term)
        } else if let Some(name) = term.as_atom() {
            View::Atom(name)
        } else if let Some(number) = self.as_number(term) {
            View::Number(number)
        } else if let Some([text]) = self.unpack(term, sym::STRING) {
            View::String(Symbol(text.field()))
        } else {
            View::Compound(self.header(term), term)
        }
    }

    /// Binds an unbound variable, with no occurs check.
    #[inline]
    pub fn bind(&mut self, var: Term, value: Term) {
        let old = std::mem::replace(&mut self.cells[var.address() as usize], value);
        if var.address() < self.trail_below {
            self.trail.push(old);
        }
    }

    /// Binds a variable for good: one that was made as a placeholder for a term built later.
    pub fn fill(&mut self, hole: Term, value: Term) {
        self.cells[hole.address() as usize] = value;
    }

    /// Promises that no undo will go to a mark younger than `mark`, which saves trailing.
    /// `None` trails everything, as a new heap does.
    #[inline]
    pub fn trail_up_to(&mut self, mark: Option<Mark>) {
        self.trail_below = mark.map_or(u32::MAX, |mark| mark.top);
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark { top: self.top(), trail: self.trail.len() as u32, summaries: self.walker.len() }
    }

    /// Drops every term and binding made since the mark.
    #[inline(always)]
    pub fn undo(&mut self, mark: Mark) {
        self.change_from(mark);
        while self.trail.len() > mark.trail as usize {
            if let Some(old) = self.trail.pop() {
                self.cells[old.address() as usize] = old;
            }
        }
        self.cells.truncate(mark.top as usize);
        self.walker.undo(mark);
    }

    /// Drops the terms from an address on. Nothing may refer to them, and no mark be younger.
    pub fn discard(&mut self, top: u32) {
        while self.trail.pop_if(|old| old.address() >= top).is_some() {}
        self.cells.truncate(top as usize);
        self.pages.cells.change_from(self.cells.len());
        self.pages.trail.change_from(self.trail.len());
        self.walker.forget_from(top + 1);
    }

    /// Keeps what was built since the mark, when no older variable has been bound.
    #[inline]
    pub fn keep(&mut self, mark: Mark) {
        self.trail.truncate(mark.trail as usize);
    }

    /// Runs `action` and then undoes whatever it built or bound.
    #[inline]
    pub fn trial<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, below) = (self.mark(), std::mem::replace(&mut self.trail_below, u32::MAX));
        let result = action(self);
        self.undo(mark);
        self.trail_below = below;
        result
    }

    /// The variables older than the mark that were bound since, in the order of binding.
    #[inline]
    pub fn bound_since(&self, mark: Mark) -> impl Iterator<Item = Term> {
        let bound = self.trail[mark.trail as usize..].iter();
        bound.filter(move |&&old| mark.covers(old)).map(|&old| self.timeline.variable(old))
    }

    /// Frees the variables older than the mark and returns each with the value it had.
    /// Younger terms stay as they are, so those values remain usable.
    pub fn release(&mut self, mark: Mark) -> Vec<(Term, Term)> {
        let bindings = self.bound_since(mark).map(|var| (var, self.deref(var))).collect();
        for old in self.trail.drain(mark.trail as usize..).filter(|&old| mark.covers(old)) {
            self.cells[old.address() as usize] = old;
        }
        self.walker.undo(mark);
        bindings
    }

    /// The unbound variables made at or above an address.
    #[inline]
    pub fn vars_from(&self, start: u32) -> impl Iterator<Item = Term> {
        let cells = (start..).zip(&self.cells[start as usize..]);
        cells.filter(|(at, cell)| cell.is_var() && cell.address() == *at).map(|(_, &var)| var)
    }
}
