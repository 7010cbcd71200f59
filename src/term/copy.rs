//! Copying terms with fresh variables, within a heap or from another.

use rustc_hash::FxHashMap;

use super::{Heap, Mark, Term, sym};

/// One renaming. Terms copied by the same copier share the copies of their variables and parts.
#[derive(Default)]
pub struct Copier {
    copies: FxHashMap<Term, Copied>,
    /// If given, ground parts are copied too unless this covers them.
    shared: Option<Mark>,
    /// Whether it replaces some parts and keeps all other variables, rather than renaming them.
    replaces: bool,
}

#[derive(Clone, Copy)]
enum Copied {
    /// Its arguments are being copied. The variable stands for it where they lead back to it.
    Under(Option<Term>),
    Done(Term),
}

impl Copier {
    pub(super) fn sharing_only(shared: Mark) -> Self {
        Self { shared: Some(shared), ..Self::default() }
    }

    /// Puts the second of each pair in place of the first, which is resolved, within one heap.
    pub fn replacing(pairs: impl IntoIterator<Item = (Term, Term)>) -> Self {
        let copies = pairs.into_iter().map(|(old, new)| (old, Copied::Done(new))).collect();
        Self { copies, shared: None, replaces: true }
    }

    /// Like [`Copier::replacing`], but the variables that it is not given are renamed.
    pub fn substituting(values: impl Iterator<Item = (Term, Term)>) -> Self {
        Self { replaces: false, ..Self::replacing(values) }
    }

    fn shares(&self, term: Term) -> bool {
        !self.replaces && term.is_known_ground() && self.shared.is_none_or(|mark| mark.covers(term))
    }

    /// Renames a term apart within its heap. Ground parts are shared.
    pub fn rename(&mut self, heap: &mut Heap, term: Term) -> Term {
        self.copy(heap, None, term)
    }

    /// Copies a term from another heap.
    pub fn import(&mut self, heap: &mut Heap, from: &Heap, term: Term) -> Term {
        self.copy(heap, Some(from), term)
    }

    fn copy(&mut self, heap: &mut Heap, from: Option<&Heap>, term: Term) -> Term {
        let mut pending = vec![(from.unwrap_or(heap).deref(term), false)];
        let mut done = Vec::new();
        while let Some((term, args_done)) = pending.pop() {
            let known = self.copies.get(&term).copied();
            if args_done {
                let functor = from.unwrap_or(heap).header(term);
                let start = done.len() - functor.arity();
                let copy = heap.compound(functor.name(), &done[start..]);
                done.truncate(start);
                done.push(copy);
                if let Some(Copied::Under(Some(knot))) = known {
                    heap.fill(knot, copy);
                    heap.cyclic = true;
                }
                self.copies.insert(term, Copied::Done(copy));
            } else if let Some(Copied::Done(copy) | Copied::Under(Some(copy))) = known {
                done.push(copy);
            } else if known.is_some() {
                let knot = heap.var(sym::ANONYMOUS);
                self.copies.insert(term, Copied::Under(Some(knot)));
                done.push(knot);
            } else if term.is_var() && !self.replaces {
                let copy = heap.var(term.var_name());
                self.copies.insert(term, Copied::Done(copy));
                done.push(copy);
            } else if !term.is_compound() || from.is_none() && self.shares(term) {
                done.push(term);
            } else {
                self.copies.insert(term, Copied::Under(None));
                pending.push((term, true));
                pending.extend(from.unwrap_or(heap).args(term).rev().map(|arg| (arg, false)));
            }
        }
        done[0]
    }
}
