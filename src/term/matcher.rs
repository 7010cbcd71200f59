//! Whether one term is an instance of another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Heap, Term, sym};

/// Matching takes this many compounds apart by recursion. After that it keeps a stack and notes
/// each pair, to end on deep, shared and cyclic ones.
const SMALL_PATTERN: u32 = 32;
/// A clause's variables lie close together, so few of them have the same address modulo this.
const SLOTS: usize = u64::BITS as usize;

/// The values that matching has given to variables.
pub trait Substitution {
    /// Whether a variable has a value, which it gets if it had none. That need not be resolved.
    fn agrees(&mut self, heap: &Heap, var: Term, value: Term) -> bool;
}

/// Its values are resolved.
impl Substitution for FxHashMap<Term, Term> {
    fn agrees(&mut self, heap: &Heap, var: Term, value: Term) -> bool {
        let value = heap.deref(value);
        let known = *self.entry(var).or_insert(value);
        known == value || heap.identical(known, value)
    }
}

/// A substitution for the variables of one clause after another.
pub struct Matcher {
    /// A variable and its value, in the slot for its address if that was free.
    slots: [(Term, Term); SLOTS],
    /// A bit for each slot that is in use.
    used: u64,
    others: FxHashMap<Term, Term>,
}

impl Default for Matcher {
    fn default() -> Self {
        let nothing = Term::atom(sym::NIL);
        Self { slots: [(nothing, nothing); SLOTS], used: 0, others: FxHashMap::default() }
    }
}

impl Matcher {
    #[inline]
    pub fn clear(&mut self) {
        self.used = 0;
        if !self.others.is_empty() {
            self.others = FxHashMap::default();
        }
    }

    #[inline(never)]
    fn agrees_once_resolved(&mut self, heap: &Heap, var: Term, value: Term) -> bool {
        match self.slots[var.address() as usize % SLOTS] {
            (owner, known) if owner == var => {
                heap.deref(known) == heap.deref(value) || heap.identical(known, value)
            }
            _ => self.others.agrees(heap, var, value),
        }
    }
}

/// A clause's body is built from the very cells of its goal, so few bindings need be followed.
impl Substitution for Matcher {
    #[inline(always)]
    fn agrees(&mut self, heap: &Heap, var: Term, value: Term) -> bool {
        let slot = var.address() as usize % SLOTS;
        if self.used >> slot & 1 == 0 {
            self.used |= 1 << slot;
            self.slots[slot] = (var, value);
            return true;
        }
        self.slots[slot] == (var, value) || self.agrees_once_resolved(heap, var, value)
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
    #[inline(always)]
    fn pair(&mut self, general: Term, specific: Term) -> bool {
        let general = self.heap.deref(general);
        if general.is_var() {
            return self.by.agrees(self.heap, general, specific);
        }
        let specific = self.heap.deref(specific);
        if general.is_known_ground() {
            return general == specific || self.heap.identical(general, specific);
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
            if !self.pair(general, specific) {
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
        self.matches(general, specific, &mut FxHashMap::default())
    }

    /// Like [`Heap::is_instance`], but extends a substitution that several pairs must agree on.
    #[inline(always)]
    pub fn matches(&self, general: Term, specific: Term, by: &mut impl Substitution) -> bool {
        let mut matching = Matching { heap: self, by, budget: SMALL_PATTERN, rest: None };
        let mut holds = matching.pair(general, specific);
        while holds
            && let Some((general, specific)) =
                matching.rest.as_mut().and_then(|rest| rest.pending.pop())
        {
            holds = matching.arguments(general, specific);
        }
        holds
    }
}

#[cfg(test)]
mod tests {
    use super::{Heap, Matcher, Term, sym};

    #[test]
    fn every_variable_of_a_long_pattern_keeps_its_value() {
        let mut heap = Heap::default();
        let vars: Vec<_> = (0..200).map(|_| heap.var(sym::ANONYMOUS)).collect();
        let values: Vec<_> = (0..200).filter_map(Term::small).collect();
        let mut list = |halves: [&[Term]; 2]| heap.list(&halves.concat(), Term::atom(sym::NIL));
        let (general, right) = (list([&vars, &vars]), list([&values, &values]));
        let wrong = [0, 63, 64, 199].map(|at| {
            let mut changed = values.clone();
            changed[at] = Term::atom(sym::NIL);
            list([&values, &changed])
        });
        let mut matcher = Matcher::default();
        for (specific, matches) in wrong.map(|it| (it, false)).into_iter().chain([(right, true)]) {
            matcher.clear();
            assert_eq!(heap.matches(general, specific, &mut matcher), matches);
        }
    }
}
