//! Rules composed by unification into most general chains of rewriting.

use rustc_hash::FxHashSet;

use super::rules::Cycle;
use crate::support::control::Control;
use crate::term::{Copier, Heap, Occurs, Term};

/// The work of adding a rule to a chain, beyond that on the nodes of its terms.
const WORK_PER_LINK: u64 = 8;

/// The budget ran out, or the check was stopped.
pub(super) struct Spent;

pub(super) struct Budget<'a> {
    left: u64,
    control: &'a Control,
}

impl<'a> Budget<'a> {
    pub(super) fn new(left: u64, control: &'a Control) -> Self {
        Self { left, control }
    }

    pub(super) fn spend(&mut self, work: u64) -> Result<(), Spent> {
        self.left = self.left.checked_sub(work).ok_or(Spent)?;
        if self.control.is_stopped() { Err(Spent) } else { Ok(()) }
    }
}

/// A goal can be rewritten by these rules in turn exactly when it is an instance of `start`.
pub(super) struct Chain<'a> {
    pub(super) rules: &'a [usize],
    pub(super) start: Term,
    /// The goal that the last rule rewrites, and the one that it gives.
    pub(super) last: Term,
    pub(super) end: Term,
    /// The body-only variables met on the way.
    pub(super) constants: &'a [Term],
}

impl Chain<'_> {
    /// Whether the chain can follow itself for ever, if need be once `start` is instantiated.
    pub(super) fn repeats(&self, heap: &mut Heap) -> bool {
        heap.is_instance(self.start, self.end)
            || heap.unify(self.start, self.end, Occurs::Check)
                && are_new(heap, self.constants, self.start)
    }
}

/// Whether variables still act as new constants: unbound, distinct and not in the first goal.
fn are_new(heap: &mut Heap, constants: &[Term], start: Term) -> bool {
    let mut seen = FxHashSet::default();
    constants.iter().map(|&var| heap.deref(var)).all(|var| var.is_var() && seen.insert(var))
        && (seen.is_empty() || !heap.variables(start).iter().any(|var| seen.contains(var)))
}

/// Visits each possible chain of at most `longest` rules, until the visitor finds something.
pub(super) fn explore<T>(
    heap: &mut Heap,
    cycle: &Cycle,
    longest: usize,
    only_certain: bool,
    budget: &mut Budget,
    mut visit: impl FnMut(&mut Heap, &Chain, &mut Budget) -> Result<Option<T>, Spent>,
) -> Result<Option<T>, Spent> {
    let all: Vec<_> = (0..cycle.rules.len()).collect();
    let (mut rules, mut constants) = (Vec::new(), Vec::new());
    heap.trial(|heap| {
        // Each level has the rules left to try, and the state of the chain that they extend.
        let mut levels = vec![(all.iter(), heap.mark(), 0, None)];
        let mut work = heap.work();
        while let Some((options, mark, known, ends)) = levels.last_mut() {
            let Some(&number) = options.next() else {
                levels.pop();
                continue;
            };
            let (rule, mut copier) = (&cycle.rules[number], Copier::default());
            heap.undo(*mark);
            constants.truncate(*known);
            let top = heap.top();
            let head = copier.rename(heap, rule.head);
            let (start, last) = ends.unwrap_or((head, head));
            let fits = (rule.certain || !only_certain)
                && heap.unify(last, head, Occurs::Check)
                && are_new(heap, &constants, start);
            let end = fits.then(|| copier.rename(heap, rule.goal));
            let walked = heap.work() - std::mem::replace(&mut work, heap.work());
            let built = u64::from(heap.top() - top) + constants.len() as u64;
            budget.spend(WORK_PER_LINK + 2 * built + walked)?;
            let Some(end) = end else { continue };

            constants.extend(rule.constants.iter().map(|&var| copier.rename(heap, var)));
            rules.truncate(levels.len() - 1);
            rules.push(number);
            let chain = Chain { rules: &rules, start, last, end, constants: &constants };
            if let Some(found) = visit(heap, &chain, budget)? {
                return Ok(Some(found));
            }
            if rules.len() < longest {
                let next = cycle.leaving[rule.to].iter();
                levels.push((next, heap.mark(), constants.len(), Some((start, end))));
            }
        }
        Ok(None)
    })
}
