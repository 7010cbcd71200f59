//! Finite terms that many others are matched against, taken apart once for all of them.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Functor, Heap, Term, sym};

type Register = u32;

/// What a term must be to match one place of a pattern.
#[derive(Clone, Copy)]
enum Demand {
    /// Anything, as yet: the place has a new variable, or a compound that a later shape reads.
    Keep(Register),
    Same(Register),
    Ground(Term),
}

/// A compound that a register must hold.
struct Shape {
    register: Register,
    functor: Functor,
    /// The first of those on its arguments.
    demands: u32,
}

/// Some terms that may share variables.
#[derive(Clone)]
pub struct Pattern {
    /// One for each term.
    demands: Range<u32>,
    shapes: Range<u32>,
}

#[derive(Default)]
pub struct Patterns {
    demands: Vec<Demand>,
    shapes: Vec<Shape>,
    /// They hold cells as they are. Most are compared with the very same cell, and so their
    /// bindings need never be followed.
    registers: Vec<Term>,
}

impl Demand {
    #[inline(always)]
    fn is_met_by(self, heap: &Heap, term: Term, registers: &mut [Term]) -> bool {
        let expected = match self {
            Self::Keep(register) => {
                registers[register as usize] = term;
                return true;
            }
            Self::Same(register) => registers[register as usize],
            Self::Ground(ground) => ground,
        };
        expected == term
            || heap.deref(expected) == heap.deref(term)
            || heap.identical(expected, term)
    }
}

#[inline(always)]
fn are_all_met(demands: &[Demand], heap: &Heap, terms: &[Term], registers: &mut [Term]) -> bool {
    for (demand, &term) in demands.iter().zip(terms) {
        if !demand.is_met_by(heap, term, registers) {
            return false;
        }
    }
    true
}

impl Patterns {
    /// The terms must be finite, and their variables must stay unbound.
    pub fn add(&mut self, heap: &Heap, terms: impl Iterator<Item = Term>) -> Pattern {
        let (mut met, mut compounds, mut used) = (FxHashMap::default(), VecDeque::new(), 0);
        let mut demand = |term: Term, compounds: &mut VecDeque<_>| {
            if term.is_known_ground() {
                return Demand::Ground(term);
            } else if let Some(&register) = met.get(&term) {
                return Demand::Same(register);
            } else if !term.is_var() {
                compounds.push_back((used, term));
            }
            met.insert(term, used);
            used += 1;
            Demand::Keep(used - 1)
        };
        let (first, first_shape) = (self.demands.len() as u32, self.shapes.len() as u32);
        self.demands.extend(terms.map(|term| demand(heap.deref(term), &mut compounds)));
        let demands = first..self.demands.len() as u32;
        while let Some((register, term)) = compounds.pop_front() {
            let (functor, demands) = (heap.header(term), self.demands.len() as u32);
            self.shapes.push(Shape { register, functor, demands });
            self.demands.extend(heap.args(term).map(|arg| demand(arg, &mut compounds)));
        }
        self.registers.resize(self.registers.len().max(used as usize), Term::atom(sym::NIL));
        Pattern { demands, shapes: first_shape..self.shapes.len() as u32 }
    }

    /// Whether one substitution for a pattern's variables turns its terms into these.
    #[inline(never)]
    pub fn matches(&mut self, heap: &Heap, pattern: &Pattern, first: Term, rest: &[Term]) -> bool {
        let Self { demands, shapes, registers } = self;
        let own = &demands[pattern.demands.start as usize..pattern.demands.end as usize];
        let [of_first, of_rest @ ..] = own else { return false };
        if of_rest.len() != rest.len()
            || !of_first.is_met_by(heap, first, registers)
            || !are_all_met(of_rest, heap, rest, registers)
        {
            return false;
        }
        for shape in &shapes[pattern.shapes.start as usize..pattern.shapes.end as usize] {
            let (term, arity) =
                (heap.deref(registers[shape.register as usize]), shape.functor.arity());
            if !term.is_compound() || heap.header(term) != shape.functor {
                return false;
            }
            let args = &heap.cells[term.address() as usize + 1..][..arity];
            if !are_all_met(&demands[shape.demands as usize..][..arity], heap, args, registers) {
                return false;
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::{FxHashMap, Heap, Patterns, Term};
    use crate::term::Symbol;

    fn random_term(heap: &mut Heap, rng: &mut fastrand::Rng, leaves: &[Term], depth: u32) -> Term {
        if depth == 0 || rng.u8(..3) == 0 {
            return leaves[rng.usize(..leaves.len())];
        }
        let args: Vec<_> =
            (0..rng.u8(1..3)).map(|_| random_term(heap, rng, leaves, depth - 1)).collect();
        heap.compound(Symbol::new("f"), &args)
    }

    #[test]
    fn a_pattern_matches_what_its_terms_match() {
        let (mut heap, mut patterns) = (Heap::default(), Patterns::default());
        let (rng, mut matched) = (&mut fastrand::Rng::with_seed(1), 0);
        let [x, y, u, v] = ["X", "Y", "U", "V"].map(|name| heap.var(Symbol::new(name)));
        let a = Term::atom(Symbol::new("a"));
        for _ in 0..5_000 {
            let general = [(); 2].map(|()| random_term(&mut heap, rng, &[x, y, a], 2));
            let specific = [(); 2].map(|()| random_term(&mut heap, rng, &[u, v, a], 3));
            let (pattern, value) =
                (patterns.add(&heap, general.into_iter()), random_term(&mut heap, rng, &[u, a], 1));
            heap.trial(|heap| {
                heap.bind(v, value);
                let by = &mut FxHashMap::default();
                let expected = (0..2).all(|at| heap.matches(general[at], specific[at], by));
                assert_eq!(patterns.matches(heap, &pattern, specific[0], &specific[1..]), expected);
                assert!(!patterns.matches(heap, &pattern, specific[0], &[]));
                matched += u32::from(expected);
            });
        }
        assert!((100..4_900).contains(&matched), "{matched}");
    }
}
