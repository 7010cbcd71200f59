//! Whether one term is an instance of another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Heap, Term};

/// Matching takes this many compounds apart by recursion. After that it keeps a stack and notes
/// each pair, to end on deep, shared and cyclic ones.
const SMALL_PATTERN: u32 = 32;
/// Up to this many variables, looking through them is quicker than hashing.
const FEW: usize = 16;

/// The values that matching has given to variables.
pub trait Substitution {
    /// A variable's value, which is the one offered if it had none.
    fn value_or(&mut self, var: Term, offered: Term) -> Term;
}

impl Substitution for FxHashMap<Term, Term> {
    fn value_or(&mut self, var: Term, offered: Term) -> Term {
        *self.entry(var).or_insert(offered)
    }
}

/// A substitution for the variables of one clause after another.
#[derive(Default)]
pub struct Matcher {
    few: Vec<(Term, Term)>,
    more: FxHashMap<Term, Term>,
}

impl Matcher {
    #[inline]
    pub fn clear(&mut self) {
        self.few.clear();
        if !self.more.is_empty() {
            self.more = FxHashMap::default();
        }
    }
}

impl Substitution for Matcher {
    #[inline]
    fn value_or(&mut self, var: Term, offered: Term) -> Term {
        match self.few.iter().find(|&&(known, _)| known == var) {
            Some(&(_, value)) => value,
            None if self.few.len() == FEW => self.more.value_or(var, offered),
            None => {
                self.few.push((var, offered));
                offered
            }
        }
    }
}

struct Matching<'a, S> {
    heap: &'a Heap,
    by: &'a mut S,
    budget: u32,
    /// The pairs of compounds that were met once the budget had run out, and those still to do.
    rest: Option<Box<Rest>>,
}

#[derive(Default)]
struct Rest {
    seen: FxHashSet<(Term, Term)>,
    pending: Vec<(Term, Term)>,
}

impl<S: Substitution> Matching<'_, S> {
    /// Both are resolved.
    #[inline(always)]
    fn pair(&mut self, general: Term, specific: Term) -> bool {
        if general.is_var() || general.is_known_ground() {
            let value =
                if general.is_var() { self.by.value_or(general, specific) } else { general };
            return value == specific || self.heap.identical(value, specific);
        } else if !(specific.is_compound() && self.heap.outer_agree(general, specific)) {
            return false;
        } else if self.budget == 0 {
            self.put_off(general, specific);
            return true;
        }
        self.budget -= 1;
        self.arguments(general, specific)
    }

    fn arguments(&mut self, general: Term, specific: Term) -> bool {
        let heap = self.heap;
        let arity = heap.header(general).arity();
        let cells = |term: Term| &heap.cells[term.address() as usize + 1..][..arity];
        for (&general, &specific) in cells(general).iter().zip(cells(specific)) {
            if !self.pair(heap.deref(general), heap.deref(specific)) {
                return false;
            }
        }
        true
    }

    #[cold]
    fn put_off(&mut self, general: Term, specific: Term) {
        let rest = self.rest.get_or_insert_default();
        if rest.seen.insert((general, specific)) {
            rest.pending.push((general, specific));
        }
    }
}

impl Heap {
    /// Whether some substitution for the variables of `general` gives `specific`.
    /// The variables of `specific` count as constants, even those that the two share.
    pub fn is_instance(&self, general: Term, specific: Term) -> bool {
        self.matches(general, specific, &mut Matcher::default())
    }

    /// Like [`Heap::is_instance`], but extends a substitution that several pairs must agree on.
    #[inline]
    pub fn matches(&self, general: Term, specific: Term, by: &mut impl Substitution) -> bool {
        let mut matching = Matching { heap: self, by, budget: SMALL_PATTERN, rest: None };
        let mut holds = matching.pair(self.deref(general), self.deref(specific));
        while holds
            && let Some((general, specific)) =
                matching.rest.as_mut().and_then(|rest| rest.pending.pop())
        {
            holds = matching.arguments(general, specific);
        }
        holds
    }
}
