//! A small copy of a goal, which outlasts the step that it was seen at.

use rustc_hash::FxHashMap;

use crate::program::without_locals;
use crate::term::{Copier, Heap, Operators, Printer, Symbol, Term};

/// Enough to fill a few lines of a screen. It also bounds the recursion here.
const NODES: usize = 400;

/// What does not fit is a variable named `...`. The others have the names that they print with.
pub struct Sketch {
    pub heap: Heap,
    pub term: Term,
}

/// That variable is the first thing in the heap.
fn is_elided(term: Term) -> bool {
    term.is_var() && term.address() == 0
}

struct Sketcher<'a> {
    from: &'a Heap,
    printer: Printer<'a>,
    heap: Heap,
    vars: FxHashMap<Term, Term>,
    elided: Term,
    used: usize,
}

impl Sketch {
    /// `vars` are the query's, which keep their names.
    pub fn new(from: &Heap, operators: &Operators, vars: &[(Symbol, Term)], goal: Term) -> Self {
        let (mut heap, mut printer) = (Heap::default(), Printer::new(from, operators));
        printer.reserve(vars);
        let (elided, vars) = (heap.var(Symbol::new("...")), FxHashMap::default());
        let mut sketcher = Sketcher { from, printer, heap, vars, elided, used: 0 };
        let term = sketcher.copy(goal, NODES);
        Self { heap: sketcher.heap, term }
    }

    /// Copies it into a heap, with a new variable for each part that is left out.
    pub fn loosely_into(&self, heap: &mut Heap) -> Term {
        self.loosen(self.term, heap, &mut Copier::default())
    }

    fn loosen(&self, term: Term, heap: &mut Heap, copier: &mut Copier) -> Term {
        match self.heap.functor(term) {
            None if is_elided(term) => heap.var(term.var_name()),
            None => copier.import(heap, &self.heap, term),
            Some(functor) => {
                let args: Vec<_> =
                    self.heap.args(term).map(|arg| self.loosen(arg, heap, copier)).collect();
                heap.compound(functor.name(), &args)
            }
        }
    }

    /// The unbound variables of a goal as it was called, each with its value in this sketch of
    /// the same goal, if it has one.
    pub fn bindings_since(&self, called: &Self) -> Vec<(Symbol, Term)> {
        let (mut bindings, mut pending) = (Vec::new(), vec![(called.term, self.term)]);
        while let Some((before, after)) = pending.pop() {
            if !before.is_var() {
                pending.extend(called.heap.args(before).zip(self.heap.args(after)).rev());
            } else if !after.is_var()
                && !is_elided(before)
                && bindings.iter().all(|&(name, _)| name != before.var_name())
            {
                bindings.push((before.var_name(), after));
            }
        }
        bindings
    }
}

impl Sketcher<'_> {
    /// Copies a term, until `used` has reached `limit`.
    fn copy(&mut self, term: Term, limit: usize) -> Term {
        let (term, from) = (without_locals(self.from, term).0, self.from);
        self.used += 1;
        if term.is_var() {
            let fresh = || self.heap.var(Symbol::new(&self.printer.name_of(term)));
            return *self.vars.entry(term).or_insert_with(fresh);
        } else if !term.is_compound() {
            return term;
        }
        let arity = from.header(term).arity();
        if from.functor(term).is_none() && arity <= NODES {
            return Copier::default().import(&mut self.heap, from, term);
        } else if self.used + arity > limit {
            return self.elided;
        }
        // Each argument has an equal share of what is left, so a long one cannot crowd out the rest.
        let args: Vec<_> = (from.args(term).enumerate())
            .map(|(done, arg)| {
                self.copy(arg, self.used + limit.saturating_sub(self.used) / (arity - done))
            })
            .collect();
        self.heap.compound(from.header(term).name(), &args)
    }
}
