//! Unification, of finite or of rational terms.

use rustc_hash::FxHashMap;

use super::cell::{COMPOUND, GROUND};
use super::{Heap, Term};

/// What to do when a variable meets a term that contains it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Occurs {
    /// Fail: the occurs check.
    Check,
    /// Tie the cycle without looking.
    Allow,
    /// Tie the cycle and record it for [`Heap::has_cycles`].
    Note,
}

/// Pairs of compounds already taken to be equal. It makes a walk over two terms end on cycles
/// and stay linear on shared ones. Short walks are the rule, so it starts late.
pub(super) struct Merged {
    patience: u32,
    parent: FxHashMap<u32, u32>,
}

impl Merged {
    pub(super) fn new(heap: &Heap) -> Self {
        Self { patience: if heap.cyclic { 16 } else { 512 }, parent: FxHashMap::default() }
    }

    /// Merges two compounds, and says whether that is news.
    #[inline]
    pub(super) fn merge(&mut self, a: Term, b: Term) -> bool {
        if self.patience > 0 {
            self.patience -= 1;
            return true;
        }
        let (a, b) = (self.root(a.address()), self.root(b.address()));
        if a != b {
            self.parent.insert(a, b);
        }
        a != b
    }

    fn root(&mut self, mut node: u32) -> u32 {
        while let Some(&parent) = self.parent.get(&node) {
            let Some(&grandparent) = self.parent.get(&parent) else { return parent };
            self.parent.insert(node, grandparent);
            node = grandparent;
        }
        node
    }
}

impl Heap {
    /// Unifies two terms. On failure some bindings may remain: undo to a mark.
    ///
    /// Of two variables the younger is bound, so a query's variables keep their names.
    #[inline(always)]
    pub fn unify(&mut self, a: Term, b: Term, occurs: Occurs) -> bool {
        let (a, b) = (self.deref(a), self.deref(b));
        if a.is_compound() && b.is_compound() {
            a == b || self.outer_agree(a, b) && self.unify_compounds(a, b, occurs)
        } else {
            self.unify_leaf(a, b, occurs)
        }
    }

    /// Unifies some terms with the arguments of a ground one.
    #[inline]
    pub fn unify_args_with(&mut self, terms: &[Term], ground: Term) -> bool {
        let mut terms = terms.iter().enumerate();
        terms.all(|(at, &term)| self.unify(term, self.arg(ground, at), Occurs::Allow))
    }

    /// Whether a glance at two resolved terms shows that no binding could make them equal.
    #[inline(always)]
    pub fn plainly_differ(&self, a: Term, b: Term) -> bool {
        if a.is_compound() && b.is_compound() {
            !self.outer_agree(a, b)
        } else {
            a != b && !a.is_var() && !b.is_var()
        }
    }

    /// Whether two compounds have one functor and, if both are ground, one hash.
    #[inline]
    pub(super) fn outer_agree(&self, a: Term, b: Term) -> bool {
        (a.tag() != GROUND || b.tag() != GROUND || a.field() == b.field())
            && self.header(a) == self.header(b)
    }

    #[inline(always)]
    fn unify_leaf(&mut self, a: Term, b: Term, occurs: Occurs) -> bool {
        if a == b {
            return true;
        }
        let (var, value) = match (a.is_var(), b.is_var()) {
            (true, true) if a.address() < b.address() => (b, a),
            (true, _) => (a, b),
            (false, true) => (b, a),
            (false, false) => return false,
        };
        if !self.admits(var, value, occurs) {
            return false;
        }
        self.bind(var, value);
        true
    }

    /// Whether a variable may be bound to a term that has the resolved `part` in it.
    #[inline(always)]
    pub fn admits(&mut self, var: Term, part: Term, occurs: Occurs) -> bool {
        occurs == Occurs::Allow
            || part.tag() != COMPOUND && part != var
            || self.admits_compound(var, part, occurs)
    }

    #[inline(never)]
    fn admits_compound(&mut self, var: Term, part: Term, occurs: Occurs) -> bool {
        match occurs {
            Occurs::Check if self.occurs(var, part) => {
                self.refusals += 1;
                false
            }
            Occurs::Check | Occurs::Allow => true,
            Occurs::Note => {
                self.cyclic = self.cyclic || self.occurs(var, part);
                true
            }
        }
    }

    fn unify_compounds(&mut self, a: Term, b: Term, occurs: Occurs) -> bool {
        self.pairs.clear();
        self.unify_args(a, b, occurs) && (self.pairs.is_empty() || self.unify_pairs(occurs))
    }

    /// Unifies the arguments of two compounds with one functor, but for those that are compounds
    /// themselves, which go to `pairs`.
    #[inline(always)]
    fn unify_args(&mut self, a: Term, b: Term, occurs: Occurs) -> bool {
        self.work += 1;
        for index in 0..self.header(a).arity() {
            let (x, y) = (self.arg(a, index), self.arg(b, index));
            if x == y {
                continue;
            } else if !(x.is_compound() && y.is_compound()) {
                if !self.unify_leaf(x, y, occurs) {
                    return false;
                }
            } else if self.outer_agree(x, y) {
                self.pairs.push((x, y));
            } else {
                return false;
            }
        }
        true
    }

    #[inline(never)]
    fn unify_pairs(&mut self, occurs: Occurs) -> bool {
        let mut merged = Merged::new(self);
        while let Some((a, b)) = self.pairs.pop() {
            if self.work > self.work_limit || merged.merge(a, b) && !self.unify_args(a, b, occurs) {
                return false;
            }
        }
        true
    }

    /// Takes over the count of [`Heap::refusals`] from a heap that this one replaces.
    pub fn inherit_refusals(&mut self, replaced: &Self) {
        self.refusals = replaced.refusals;
    }

    /// Like [`Heap::unifiable`], but gives up once [`Heap::work`] passes a limit.
    pub fn unifiable_before(
        &mut self,
        a: Term,
        b: Term,
        occurs: Occurs,
        limit: u64,
    ) -> Option<bool> {
        self.work_limit = limit;
        let unifiable = self.unifiable(a, b, occurs);
        self.work_limit = u64::MAX;
        (self.work <= limit).then_some(unifiable)
    }

    /// Whether two terms unify. Nothing stays bound.
    pub fn unifiable(&mut self, a: Term, b: Term, occurs: Occurs) -> bool {
        self.trial(|heap| heap.unify(a, b, occurs))
    }
}
