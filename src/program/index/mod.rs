//! Finding the clauses that may fit a goal, by whichever of its arguments are bound.

mod table;

use std::sync::OnceLock;

use self::table::{END, POSITION_BITS, Table};
use super::{ClauseId, PredId, Predicate, Program, Registers};
use crate::term::{Heap, Term};

/// A predicate with at most this many clauses keeps sets of them as bits.
const FEW: usize = 32;
/// Only this many leading arguments are indexed.
const INDEXED_ARGS: usize = 16;
/// With this few candidates left, another argument's table is not worth building.
const NARROW_ENOUGH: u32 = 2;

pub(super) enum Index {
    Few {
        all: u32,
        switches: Vec<Switch>,
    },
    /// One table for each argument, built when a goal first has that argument bound.
    Many(Vec<OnceLock<Table>>),
}

impl Default for Index {
    fn default() -> Self {
        Self::Few { all: 0, switches: Vec::new() }
    }
}

/// The clauses that each outermost symbol at one argument leaves.
pub(super) struct Switch {
    arg: usize,
    cases: Vec<(u64, u32)>,
    /// The clauses with a variable there.
    otherwise: u32,
}

/// The clauses still to try for a goal, in order. No clause that unifies is left out.
///
/// It is a [`Rest`] packed in a word, so that it stays in a register and choice points are small.
#[derive(Clone, Copy, Debug)]
pub struct Candidates(u64);

/// Positions among a predicate's clauses.
#[derive(Clone, Copy)]
enum Rest {
    Bits(u32),
    Range { next: u32, end: u32 },
    Chains { arg: u8, keyed: u32, variables: u32 },
}

impl Candidates {
    // Each tag has two bits, so only a set of bits can have just one.
    const RANGE: u64 = 0b011 << 61;
    const CHAINS: u64 = 0b11 << 62;

    #[inline(always)]
    fn new(rest: Rest) -> Self {
        let pair = |low: u32, high: u32| u64::from(low) | u64::from(high) << POSITION_BITS;
        Self(match rest {
            Rest::Bits(bits) => bits.into(),
            Rest::Range { next, end } => Self::RANGE | pair(next, end),
            Rest::Chains { arg, keyed, variables } => {
                Self::CHAINS | u64::from(arg) << (2 * POSITION_BITS) | pair(keyed, variables)
            }
        })
    }

    #[inline(always)]
    fn rest(self) -> Rest {
        let (low, high) = (self.0 as u32 & END, (self.0 >> POSITION_BITS) as u32 & END);
        match self.0 {
            ..Self::RANGE => Rest::Bits(self.0 as u32),
            Self::RANGE..Self::CHAINS => Rest::Range { next: low, end: high },
            Self::CHAINS.. => {
                let arg = (self.0 >> (2 * POSITION_BITS)) as u8 % INDEXED_ARGS as u8;
                Rest::Chains { arg, keyed: low, variables: high }
            }
        }
    }

    /// One given clause of a predicate.
    pub fn just(pred: &Predicate, clause: ClauseId) -> Self {
        let next = pred.clauses.partition_point(|&id| id < clause) as u32;
        Self::new(Rest::Range { next, end: next + 1 })
    }

    /// All of a predicate's clauses from a position on.
    pub fn from_position(pred: &Predicate, position: usize) -> Self {
        let end = pred.clauses.len() as u32;
        Self::new(Rest::Range { next: end.min(position as u32), end })
    }

    /// The clause, if it is plain that there is exactly one.
    #[inline(always)]
    pub fn only(self, pred: &Predicate) -> Option<ClauseId> {
        if self.0 & self.0.wrapping_sub(1) != 0 {
            return None;
        }
        // An empty set is of at most `FEW` clauses, so its position lies beyond them.
        pred.clauses.get(self.0.trailing_zeros() as usize).copied()
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        match self.rest() {
            Rest::Bits(bits) => bits == 0,
            Rest::Range { next, end } => next == end,
            Rest::Chains { keyed, variables, .. } => keyed.min(variables) == END,
        }
    }

    /// Takes the first. `pred` is the predicate that the candidates came from.
    #[inline(always)]
    pub fn next(&mut self, pred: &Predicate) -> Option<ClauseId> {
        if self.is_empty() {
            return None;
        }
        let (position, rest) = match self.rest() {
            Rest::Bits(bits) => (bits.trailing_zeros(), Rest::Bits(bits & (bits - 1))),
            Rest::Range { next, end } => (next, Rest::Range { next: next + 1, end }),
            Rest::Chains { arg, keyed, variables } => {
                let Index::Many(tables) = &pred.index else { return None };
                let after = &tables[usize::from(arg)].get()?.next;
                if keyed < variables {
                    (keyed, Rest::Chains { arg, keyed: after[keyed as usize], variables })
                } else {
                    (variables, Rest::Chains { arg, keyed, variables: after[variables as usize] })
                }
            }
        };
        *self = Self::new(rest);
        Some(pred.clauses[position as usize])
    }
}

fn head_args(
    program: &Program,
    pred: &Predicate,
    arg: usize,
) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator {
    pred.clauses.iter().map(move |&id| program.heap.arg(program.clause(id).head, arg))
}

impl Index {
    pub(super) fn new(program: &Program, pred: &Predicate) -> Self {
        let args = 0..pred.functor.arity().min(INDEXED_ARGS);
        let count = pred.clauses.len();
        if count > FEW {
            return Self::Many(args.map(|_| OnceLock::new()).collect());
        }
        let all = ((1u64 << count) - 1) as u32;
        let switches = args.map(|arg| Switch::new(program, pred, arg));
        let tells_apart = |switch: &Switch| switch.cases.iter().any(|&(_, bits)| bits != all);
        let ends_a_walk = |switch: &Switch| switch.otherwise != 0 && switch.otherwise != all;
        Self::Few { all, switches: switches.filter(|s| tells_apart(s) || ends_a_walk(s)).collect() }
    }
}

/// What the argument that is looked at first says of a goal's candidates. `None` stands where they
/// depend on more than that. With no cases, no argument is looked at.
#[derive(Default)]
pub struct FirstSwitch {
    pub arg: usize,
    /// By [`Heap::outer_key`].
    pub cases: Vec<(u64, Option<Candidates>)>,
    pub otherwise: Option<Candidates>,
    pub unbound: Option<Candidates>,
}

impl Predicate {
    pub fn first_switch(&self) -> FirstSwitch {
        let Index::Few { all, switches } = &self.index else { return FirstSwitch::default() };
        let settled = |bits: u32| {
            (switches.len() <= 1 || bits.count_ones() <= 1)
                .then_some(Candidates::new(Rest::Bits(bits)))
        };
        let Some(Switch { arg, cases, otherwise }) = switches.first() else {
            return FirstSwitch { otherwise: settled(*all), ..FirstSwitch::default() };
        };
        FirstSwitch {
            arg: *arg,
            cases: cases.iter().map(|&(key, bits)| (key, settled(bits))).collect(),
            otherwise: settled(*otherwise),
            unbound: settled(*all),
        }
    }
}

impl Switch {
    fn new(program: &Program, pred: &Predicate, arg: usize) -> Self {
        let mut switch = Self { arg, cases: Vec::new(), otherwise: 0 };
        for (position, term) in head_args(program, pred, arg).enumerate() {
            let key = program.heap.outer_key(term);
            if term.is_var() {
                switch.otherwise |= 1 << position;
            } else if let Some(case) = switch.cases.iter_mut().find(|case| case.0 == key) {
                case.1 |= 1 << position;
            } else {
                switch.cases.push((key, 1 << position));
            }
        }
        switch.cases.iter_mut().for_each(|case| case.1 |= switch.otherwise);
        switch
    }
}

impl Program {
    /// The clauses that may unify with a goal of `pred`, given the goal's arguments.
    #[inline(always)]
    pub fn candidates(&self, pred: &Predicate, heap: &Heap, args: &[Term]) -> Candidates {
        match &pred.index {
            Index::Few { all, switches } => {
                let mut bits = *all;
                for switch in switches {
                    let term = heap.deref(args[switch.arg]);
                    if !term.is_var() {
                        let key = heap.outer_key(term);
                        let case = switch.cases.iter().find(|case| case.0 == key);
                        bits &= case.map_or(switch.otherwise, |case| case.1);
                        if bits & bits.wrapping_sub(1) == 0 {
                            break;
                        }
                    }
                }
                Candidates::new(Rest::Bits(bits))
            }
            Index::Many(tables) => self.look_up(pred, tables, heap, args),
        }
    }

    /// The clauses that may unify with a goal that is built. It leaves the goal in the registers.
    #[inline]
    pub fn clauses_for<'a>(
        &'a self,
        pred: PredId,
        heap: &Heap,
        goal: Term,
        registers: &mut Registers,
    ) -> impl Iterator<Item = ClauseId> + use<'a> {
        let predicate = self.predicate(pred);
        registers.load(heap, goal);
        let mut candidates =
            self.candidates(predicate, heap, registers.args(predicate.functor.arity()));
        std::iter::from_fn(move || candidates.next(predicate))
    }

    #[inline(never)]
    fn look_up(
        &self,
        pred: &Predicate,
        tables: &[OnceLock<Table>],
        heap: &Heap,
        args: &[Term],
    ) -> Candidates {
        let mut fewest = pred.clauses.len() as u32;
        let mut best = Rest::Range { next: 0, end: fewest };
        for (arg, table) in tables.iter().enumerate() {
            let term = heap.deref(args[arg]);
            if term.is_var() || fewest <= NARROW_ENOUGH {
                continue;
            }
            let table = table.get_or_init(|| Table::new(&self.heap, || head_args(self, pred, arg)));
            let Some(keyed) = table.keyed(heap, term) else { continue };
            let variables = table.variables;
            if keyed.len + variables.len < fewest {
                fewest = keyed.len + variables.len;
                best =
                    Rest::Chains { arg: arg as u8, keyed: keyed.first, variables: variables.first };
            }
        }
        Candidates::new(best)
    }
}
