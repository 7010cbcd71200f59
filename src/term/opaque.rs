//! Opaque terms: calls of the functions that stand for a lemma's outputs.
//!
//! Such a term has a value that only the lemma's proof tells. So whatever must hold for good, such
//! as a clash or a negation, is judged with a variable in its place.

use rustc_hash::FxHashSet;

use super::{Copier, Functor, Heap, Symbol, Term, sym};

/// Terms with a new variable in place of each opaque part. Identical parts share one.
pub struct Blurred {
    pub terms: Vec<Term>,
    /// Each new variable, with the part that it stands for.
    pub unknowns: Vec<(Term, Term)>,
}

impl Heap {
    pub fn is_opaque(&self, term: Term) -> bool {
        self.functor(term).is_some_and(|functor| functor.name().is_opaque())
    }

    /// The opaque parts of some terms that lie inside no other, from left to right.
    pub fn opaque_parts(&self, terms: &[Term]) -> Vec<Term> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        let mut pending: Vec<_> = terms.iter().rev().map(|&term| self.deref(term)).collect();
        while let Some(term) = pending.pop() {
            if !seen.insert(term) {
                continue;
            } else if self.is_opaque(term) {
                found.push(term);
            } else {
                pending.extend(self.args(term).rev());
            }
        }
        found
    }

    /// The functions that some terms call, at any depth, from left to right.
    pub fn opaque_functions(&self, terms: &[Term]) -> Vec<Functor> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        let mut pending: Vec<_> = terms.iter().rev().map(|&term| self.deref(term)).collect();
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                let function = self.functor(term).filter(|functor| functor.name().is_opaque());
                found.extend(function.filter(|function| !found.contains(function)));
                pending.extend(self.args(term).rev());
            }
        }
        found
    }

    pub fn blur(&mut self, terms: &[Term]) -> Blurred {
        let (mut unknowns, mut replacements) = (Vec::<(Term, Term)>::new(), Vec::new());
        for part in self.opaque_parts(terms) {
            let known = unknowns.iter().find(|&&(_, other)| self.identical(part, other));
            let var = known.map(|&(var, _)| var).unwrap_or_else(|| {
                unknowns.push((self.var(sym::ANONYMOUS), part));
                unknowns[unknowns.len() - 1].0
            });
            replacements.push((part, var));
        }
        if unknowns.is_empty() {
            return Blurred { terms: terms.to_vec(), unknowns };
        }
        let mut copier = Copier::replacing(replacements);
        Blurred { terms: terms.iter().map(|&term| copier.rename(self, term)).collect(), unknowns }
    }

    /// Whether any term here has this name.
    pub fn mentions(&self, name: Symbol) -> bool {
        let is_it = |cell: &Term| cell.as_atom().is_some() || cell.is_header();
        self.cells.iter().any(|cell| is_it(cell) && cell.field() == name.0)
    }
}
