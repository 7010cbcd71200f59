//! Termination by the size-change principle of Lee, Jones and Ben-Amram.
//!
//! Rewriting ends if every round of calls whose change equals its own square makes some measure
//! less than itself.

use rustc_hash::FxHashSet;

use super::chain::{self, Budget, Spent};
use super::rules::Cycle;
use super::size::{Change, Measure};
use crate::term::Heap;

/// How closely an attempt looks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grain {
    /// Single rules, as steps between predicates, measured by their arguments.
    Arguments,
    /// The same, also measured one level below.
    Parts,
    /// Chains of this many rules, as steps from their first rule to a rule that can follow them.
    Chains(usize),
}

/// Why rewriting ends.
#[derive(Clone, Copy)]
pub(super) enum Decrease {
    NoRound,
    Always(Measure),
    Varies,
}

/// The steps that leave each predicate or rule: where to, and with what change.
type Steps = Vec<Vec<(usize, Change)>>;

pub(super) fn prove(
    heap: &mut Heap,
    cycle: &Cycle,
    grain: Grain,
    budget: &mut Budget,
) -> Result<Option<Decrease>, Spent> {
    let steps = steps(heap, cycle, grain, budget)?;
    if steps.iter().all(Vec::is_empty) {
        return Ok(Some(Decrease::NoRound));
    }
    if let [only] = cycle.predicates[..] {
        let changes = steps.iter().flatten().map(|(_, change)| change.shrinking());
        let always = changes.fold(u64::MAX, |all, bits| all & bits).trailing_zeros();
        if let Some(measure) = Measure::all(only.arity(), true).nth(always as usize) {
            return Ok(Some(Decrease::Always(measure)));
        }
    }
    // An endless path has a lowest node that it keeps coming back to, from no lower one.
    let mut returns = vec![false; steps.len()];
    for (from, leaving) in steps.iter().enumerate() {
        leaving.iter().filter(|(to, _)| *to <= from).for_each(|(to, _)| returns[*to] = true);
    }
    let mut decrease = Decrease::NoRound;
    for home in (0..steps.len()).filter(|&node| returns[node]) {
        let onward = |node: usize| steps[node].iter().filter(|(to, _)| *to >= home);
        let mut pending: Vec<_> = onward(home).cloned().collect();
        let mut seen: FxHashSet<_> = pending.iter().cloned().collect();
        while let Some((node, change)) = pending.pop() {
            if node == home {
                if change.shrinking() == 0 && change.then(&change, budget)? == change {
                    return Ok(None);
                }
                decrease = Decrease::Varies;
            }
            budget.spend(1 + steps[node].len() as u64 / 8)?;
            for (to, next) in onward(node) {
                let path = (*to, change.then(next, budget)?);
                if !seen.contains(&path) {
                    budget.spend(WORK_PER_KEPT_CHANGE)?;
                    seen.insert(path.clone());
                    pending.push(path);
                }
            }
        }
    }
    Ok(Some(decrease))
}

/// Charged so that the budget bounds memory as well as time.
const WORK_PER_KEPT_CHANGE: u64 = 32;

fn steps(
    heap: &mut Heap,
    cycle: &Cycle,
    grain: Grain,
    budget: &mut Budget,
) -> Result<Steps, Spent> {
    let (length, nodes) = match grain {
        Grain::Chains(length) => (length + 1, cycle.rules.len()),
        Grain::Arguments | Grain::Parts => (1, cycle.predicates.len()),
    };
    let (mut steps, mut seen) = (vec![Vec::new(); nodes], FxHashSet::default());
    chain::explore(heap, cycle, length, false, budget, |heap, chain, budget| {
        let (from, to, later) = match *chain.rules {
            _ if chain.rules.len() < length => return Ok(None::<()>),
            [first, .., last] => (first, last, chain.last),
            _ => (cycle.rules[chain.rules[0]].from, cycle.rules[chain.rules[0]].to, chain.end),
        };
        let with_parts = grain != Grain::Arguments;
        let change =
            Change::between(heap, [chain.start, later], chain.constants, with_parts, budget)?;
        if seen.insert((from, to, change.clone())) {
            steps[from].push((to, change));
        }
        Ok(None)
    })?;
    Ok(steps)
}
