//! Questions about two terms that leave them as they are.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::unify::Merged;
use super::{Heap, Occurs, Term};

/// Matching takes this many compounds apart before it notes which, to end on shared and cyclic ones.
const SMALL_PATTERN: u32 = 32;

/// Why two terms do not unify.
#[derive(Clone, Debug)]
pub struct Mismatch {
    /// The argument positions that lead to the place, counted from 0.
    pub path: Vec<usize>,
    pub left: Term,
    pub right: Term,
}

impl Mismatch {
    /// Whether the occurs check is the cause, rather than two different symbols.
    pub fn is_occurs(&self) -> bool {
        self.left.is_var() || self.right.is_var()
    }
}

impl Heap {
    /// Whether two terms are the same rational term, variable for variable.
    pub fn identical(&self, a: Term, b: Term) -> bool {
        let mut budget = u64::MAX;
        self.identical_within(a, b, &mut budget)
    }

    /// Like [`Heap::identical`], but says no once it has visited `budget` pairs.
    pub fn identical_within(&self, a: Term, b: Term, budget: &mut u64) -> bool {
        let mut merged = Merged::new(self);
        let mut pending = Vec::new();
        let mut next = Some((self.deref(a), self.deref(b)));
        while let Some((a, b)) = next.take().or_else(|| pending.pop()) {
            if a == b {
                continue;
            }
            if *budget == 0 || !(a.is_compound() && b.is_compound() && self.outer_agree(a, b)) {
                return false;
            }
            *budget -= 1;
            if merged.merge(a, b) {
                for (x, y) in self.args(a).zip(self.args(b)).filter(|(x, y)| x != y) {
                    if !(x.is_compound() && y.is_compound()) {
                        return false;
                    }
                    pending.extend(next.replace((x, y)));
                }
            }
        }
        true
    }

    /// Whether some substitution for the variables of `general` gives `specific`.
    /// The variables of `specific` count as constants, even those that the two share.
    pub fn is_instance(&self, general: Term, specific: Term) -> bool {
        self.matches(general, specific, &mut FxHashMap::default())
    }

    /// Like [`Heap::is_instance`], but extends a substitution that several pairs must agree on.
    pub fn matches(&self, general: Term, specific: Term, by: &mut FxHashMap<Term, Term>) -> bool {
        let (mut seen, mut unnoted) = (FxHashSet::default(), SMALL_PATTERN);
        let mut pending = SmallVec::<[_; 8]>::new();
        let mut next = Some((self.deref(general), self.deref(specific)));
        while let Some((general, specific)) = next.take().or_else(|| pending.pop()) {
            if !general.is_compound() || general.is_known_ground() {
                if !self.matches_leaf(general, specific, by) {
                    return false;
                }
                continue;
            } else if !(specific.is_compound() && self.outer_agree(general, specific)) {
                return false;
            }
            unnoted = unnoted.saturating_sub(1);
            if unnoted == 0 && !seen.insert((general, specific)) {
                continue;
            }
            for (general, specific) in self.args(general).zip(self.args(specific)) {
                if general.is_compound() {
                    pending.push((general, specific));
                } else if !self.matches_leaf(general, specific, by) {
                    return false;
                }
            }
        }
        true
    }

    /// The same for a resolved `general` that is a variable or is ground.
    #[inline]
    fn matches_leaf(&self, general: Term, specific: Term, by: &mut FxHashMap<Term, Term>) -> bool {
        let value = if general.is_var() { *by.entry(general).or_insert(specific) } else { general };
        value == specific || self.identical(value, specific)
    }

    /// Unifies from left to right and returns the first place that fails, if one does within
    /// `budget` pairs. The bindings stay, so that the caller can print the place; use a trial.
    pub fn mismatch(
        &mut self,
        a: Term,
        b: Term,
        occurs: Occurs,
        budget: usize,
    ) -> Option<Mismatch> {
        let mut merged = Merged::new(self);
        let mut path = Vec::new();
        let mut pending = vec![(a, b, 0, None)];
        for _ in 0..budget {
            let (left, right, depth, index) = pending.pop()?;
            let (left, right) = (self.deref(left), self.deref(right));
            path.truncate(depth);
            path.extend(index);
            let functor = self.functor(left).filter(|_| left.is_compound() && left != right);
            // Two high iterates say more side by side than at the level where one ends.
            let is_high = |term| self.iterate(term).is_some_and(|(height, _)| height > 8);
            if functor.is_some()
                && functor == self.functor(right)
                && !(is_high(left) && is_high(right))
            {
                if merged.merge(left, right) {
                    let pairs = self.args(left).zip(self.args(right)).enumerate().rev();
                    pending.extend(pairs.map(|(index, (x, y))| (x, y, path.len(), Some(index))));
                }
            } else if !self.unify(left, right, occurs) {
                return Some(Mismatch { path, left, right });
            }
        }
        None
    }
}
