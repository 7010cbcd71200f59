//! Observational productivity: whether every chain of rewriting from every finite goal ends.
//!
//! The question is undecidable, so the check works under a budget and may answer "unknown".
//! docs/productivity.md gives the method.

mod chain;
mod rules;
mod shrink;
mod size;
#[cfg(test)]
mod tests;

use self::chain::{Budget, Spent};
use self::rules::{Cycle, Rules};
use self::shrink::{Decrease, Grain};
use self::size::Measure;
use crate::program::{ClauseId, Program};
use crate::support::control::Control;
use crate::term::{Functor, Heap, Printer, indicator};

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Verdict {
    /// With one reason for each set of predicates that call each other.
    Productive {
        reasons: Vec<String>,
    },
    NotProductive {
        /// A goal, in Prolog syntax, that rewrites for ever.
        witness: String,
        /// The clauses of one round, in order.
        clauses: Vec<ClauseId>,
    },
    Unknown {
        cycle: Vec<Functor>,
        why: String,
    },
}

impl Verdict {
    pub fn word(&self) -> &'static str {
        match self {
            Self::Productive { .. } => "productive",
            Self::NotProductive { .. } => "not-productive",
            Self::Unknown { .. } => "unknown",
        }
    }
}

#[derive(Clone, Copy)]
enum Attempt {
    /// Look for a witness among the chains of at most so many rules, for each number in turn.
    /// Short chains come first, so that the witness is a simple one.
    Witness(&'static [usize]),
    /// Look for a witness that goes once or twice through all of a cycle's rules.
    LongWitness,
    Shrink(Grain),
}

/// From cheap to dear. Every cycle gets each attempt before any cycle gets the next.
const ATTEMPTS: [Attempt; 11] = [
    Attempt::Witness(&[1]),
    Attempt::Shrink(Grain::Arguments),
    Attempt::Shrink(Grain::Parts),
    Attempt::Witness(&[2]),
    Attempt::Shrink(Grain::Chains(1)),
    Attempt::Witness(&[3, 4]),
    Attempt::Shrink(Grain::Chains(2)),
    Attempt::Shrink(Grain::Chains(3)),
    Attempt::Shrink(Grain::Chains(4)),
    Attempt::Witness(&[5, 6, 8, 10, 12]),
    Attempt::LongWitness,
];
/// The work that the open cycles share at each attempt, counted in nodes of terms or the like.
const SHARED_WORK: u64 = 4_000_000;
/// What a cycle gets on top for each node of its rules, so that mere size does not defeat it.
const WORK_PER_NODE: u64 = 64;
/// A reason names at most this many predicates.
const NAMED: usize = 6;

/// Decides whether a program is productive. The verdict is never wrong, and depends on the
/// program alone unless `control` stops the work.
pub fn check(program: &Program, control: &Control) -> Verdict {
    let heap = &mut program.heap.clone();
    let Rules { cycles, hidden } = Rules::of(program, heap);
    let mut reasons = vec![None; cycles.len()];
    for attempt in ATTEMPTS {
        let open = reasons.iter().filter(|reason| reason.is_none()).count() as u64;
        for (cycle, reason) in cycles.iter().zip(&mut reasons).filter(|(_, known)| known.is_none())
        {
            let work = SHARED_WORK / open + WORK_PER_NODE * cycle.size;
            let budget = &mut Budget::new(work, control);
            let found = match attempt {
                Attempt::Witness(lengths) => witness(program, heap, cycle, lengths, budget),
                Attempt::LongWitness => {
                    witness(program, heap, cycle, &[1, 2].map(|n| n * cycle.rules.len()), budget)
                }
                Attempt::Shrink(grain) => {
                    let decrease = shrink::prove(heap, cycle, grain, budget).unwrap_or(None);
                    *reason = decrease.map(|decrease| explain(cycle, decrease));
                    continue;
                }
            };
            if let Ok(Some(verdict)) = found {
                return verdict;
            }
        }
    }
    if let Some(open) = reasons.iter().position(Option::is_none).map(|at| &cycles[at]) {
        let why = if control.is_stopped() {
            "the check was stopped"
        } else if open.rules.iter().all(|rule| rule.certain) {
            "nothing was shown to shrink, and no goal was found that rewrites for ever"
        } else {
            "nothing was shown to shrink, and whether it goes on depends on an if-then-else or \
             on the arguments of a closure"
        };
        return Verdict::Unknown { cycle: open.predicates.clone(), why: why.to_owned() };
    }
    if let Some(clause) = hidden.map(|id| program.clause(id)) {
        let place = program.locate(clause.place);
        let why = format!("the clause at {place} calls a goal that is not written out");
        return Verdict::Unknown { cycle: vec![program.predicate(clause.pred).functor], why };
    }
    let mut reasons: Vec<_> = reasons.into_iter().flatten().collect();
    if reasons.is_empty() {
        reasons.push("no goal rewrites to another goal of its own predicate".to_owned());
    }
    Verdict::Productive { reasons }
}

fn witness(
    program: &Program,
    heap: &mut Heap,
    cycle: &Cycle,
    lengths: &[usize],
    budget: &mut Budget,
) -> Result<Option<Verdict>, Spent> {
    for &length in lengths {
        let found = chain::explore(heap, cycle, length, true, budget, |heap, chain, budget| {
            heap.trial(|heap| {
                if !chain.repeats(heap) {
                    return Ok(None);
                }
                // Sharing can make a term too large to write out, and measuring it finds that.
                size::Size::of(heap, chain.start, &[], budget)?;
                let mut printer = Printer::new(heap, &program.operators);
                let witness = printer.goal(chain.start).map_err(|_| Spent)?;
                let clauses = chain.rules.iter().map(|&rule| cycle.rules[rule].clause).collect();
                Ok(Some(Verdict::NotProductive { witness, clauses }))
            })
        })?;
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}

fn explain(cycle: &Cycle, decrease: Decrease) -> String {
    let named = cycle.predicates.iter().take(NAMED).map(|&functor| indicator(functor));
    let mut names = named.collect::<Vec<_>>().join(", ");
    if cycle.predicates.len() > NAMED {
        names += &format!(" and {} more", cycle.predicates.len() - NAMED);
    }
    let what = match decrease {
        Decrease::NoRound => "rewriting cannot keep going round these clauses".to_owned(),
        Decrease::Varies => "some argument, or a part of one, shrinks on every cycle".to_owned(),
        Decrease::Always(Measure::Goal) => "the whole goal shrinks on every cycle".to_owned(),
        Decrease::Always(Measure::Argument(at)) => {
            format!("argument {} shrinks on every cycle", at + 1)
        }
        Decrease::Always(Measure::Part(at, part)) => {
            format!("part {} of argument {} shrinks on every cycle", part + 1, at + 1)
        }
    };
    format!("{names}: {what}")
}
