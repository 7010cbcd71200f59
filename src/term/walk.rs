//! Finding the variables of a term, which is also the occurs check.

use super::cell::{COMPOUND, mix, spread};
use super::walker::{Made, SUMMARY_VARS, Summary};
use super::{Heap, Term};

/// A walk at least this long leaves a summary, if the term has few variables.
const WORTH_A_SUMMARY: usize = 24;
const SMALL_TERM: usize = 24;
/// How many nodes of a term go into its fingerprint.
const FINGERPRINT_NODES: usize = 32;

impl Heap {
    /// The distinct unbound variables of a term, from left to right.
    pub fn variables(&mut self, term: Term) -> &[Term] {
        let root = self.deref(term);
        self.walker.found.clear();
        self.walker.stack.push(root);
        while let Some(term) = self.walker.stack.pop() {
            let term = self.deref(term);
            if term.is_known_ground() || self.walker.seen.has(term.address()) {
                continue;
            }
            let (at, walker) = (term.address(), &mut self.walker);
            walker.seen.flip(at);
            walker.touched.push(at);
            if term.is_var() {
                walker.found.push(term);
            } else if walker.summarised.has(at)
                && let Some(summary) = walker.summaries.get(&at)
                && summary.time <= self.timeline.now
            {
                walker.stack.extend(summary.vars.iter().rev().flatten());
            } else {
                let arity = self.cells[at as usize].address() as usize;
                walker.stack.extend(self.cells[at as usize + 1..][..arity].iter().rev());
            }
        }
        self.finish_walk();
        &self.walker.found
    }

    fn finish_walk(&mut self) {
        let (top, time, walker) = (self.top(), self.timeline.now, &mut self.walker);
        let visited = walker.touched.len();
        self.work += visited as u64;
        let worth_it = visited >= WORTH_A_SUMMARY && walker.found.len() <= SUMMARY_VARS;
        // Every part of a ground term is ground, so the tails of a long list get summaries too.
        let spacing = if walker.found.is_empty() { WORTH_A_SUMMARY } else { usize::MAX };
        for (order, address) in walker.touched.drain(..).enumerate() {
            walker.seen.flip(address);
            if worth_it && order % spacing == 0 && !walker.summarised.has(address) {
                let vars = std::array::from_fn(|index| walker.found.get(index).copied());
                walker.summarised.flip(address);
                walker.summaries.insert(address, Summary { vars, time });
                walker.order.push(Made { address, top, lasting: self.trail.is_empty() });
            }
        }
    }

    /// Whether an unbound variable occurs in a resolved term.
    #[inline]
    pub fn occurs(&mut self, var: Term, term: Term) -> bool {
        let mut budget = SMALL_TERM;
        self.occurs_within(var, term, &mut budget)
            .unwrap_or_else(|| self.variables(term).contains(&var))
    }

    /// The answer for a small term, with no marks to set and clear. The budget bounds the recursion.
    fn occurs_within(&self, var: Term, term: Term, budget: &mut usize) -> Option<bool> {
        if term.tag() != COMPOUND {
            return Some(term == var);
        }
        let arity = self.header(term).arity();
        *budget = budget.checked_sub(arity)?;
        for index in 0..arity {
            if self.occurs_within(var, self.arg(term, index), budget)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Calls `found` with each unbound variable of a resolved term, perhaps with some twice.
    #[inline]
    pub fn for_each_variable(&mut self, term: Term, found: &mut impl FnMut(Term)) {
        let mut budget = SMALL_TERM;
        if self.variables_within(term, &mut budget, found).is_none() {
            self.variables(term).iter().copied().for_each(found);
        }
        self.work += (SMALL_TERM - budget) as u64;
    }

    /// The same for a small term, with no marks to set and clear. The budget bounds the recursion.
    fn variables_within(
        &self,
        term: Term,
        budget: &mut usize,
        found: &mut impl FnMut(Term),
    ) -> Option<()> {
        if term.is_var() {
            found(term);
        } else if term.tag() == COMPOUND {
            *budget = budget.checked_sub(self.header(term).arity())?;
            for arg in self.args(term).filter(|arg| !arg.is_known_ground()) {
                self.variables_within(arg, budget, found)?;
            }
        }
        Some(())
    }

    /// A hash in bounded time. Identical terms nearly always share it: they may differ only
    /// when they are large and just one of them is known to be ground.
    pub fn fingerprint(&self, term: Term) -> u32 {
        self.hash_within(self.deref(term), &mut FINGERPRINT_NODES.clone()).0
    }

    /// The `ground_hash` of a resolved term, also when it takes a few bindings to make it ground.
    #[inline]
    pub fn hash_if_ground(&self, term: Term) -> Option<u32> {
        let (hash, exact) = self.hash_within(term, &mut FINGERPRINT_NODES.clone());
        exact.then_some(hash)
    }

    /// A hash, and whether it covers the whole of a ground term. The budget bounds the recursion.
    fn hash_within(&self, term: Term, budget: &mut usize) -> (u32, bool) {
        if term.tag() != COMPOUND {
            return (term.ground_hash(), !term.is_var());
        }
        let (mut hash, mut exact) = (spread(self.header(term).0.0), true);
        for arg in self.args(term) {
            let Some(rest) = budget.checked_sub(1) else { return (hash, false) };
            *budget = rest;
            let (part, part_exact) = self.hash_within(arg, budget);
            (hash, exact) = (mix(hash, part), exact && part_exact);
        }
        (hash, exact)
    }
}
