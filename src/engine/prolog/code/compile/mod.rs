//! From a predicate's clauses to instructions.
//!
//! Each function here gives `None` if the clause needs more registers than there are.

mod control;
mod goals;
mod ports;
mod terms;

use self::terms::Terms;
use super::registers::RegisterSet;
use super::{
    Address, Code, Entry, Instruction, Point, PointId, Procedure, Register, Remainder, RemainderId,
    Role,
};
use crate::engine::prolog::setup::Setup;
use crate::engine::prolog::world::Purity;
use crate::program::{Callee, ClauseId, Origin, PredId};
use crate::term::{Heap, Term};

/// With more clauses than this, ground facts get no instructions.
const FEW_CLAUSES: usize = 32;

type BodyGoal = (Term, Callee);

/// What comes after some place in a clause.
#[derive(Clone, Copy, Default)]
struct Ahead {
    /// The registers that it reads, if they have a value by then.
    needs: RegisterSet,
    /// `None` at the end of the clause.
    remainder: Option<RemainderId>,
}

/// Whether the instructions so far run on into the next one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Flow {
    Continues,
    Ends,
}

struct Compiler<'a> {
    code: &'a mut Code,
    setup: &'a Setup,
    heap: &'a Heap,
    terms: Terms<'a>,
    clause: ClauseId,
    origin: Origin,
    /// Whether an ordered goal here would be news.
    may_be_pure: bool,
    /// How many control constructs lie around the goal in hand.
    nesting: usize,
}

pub(super) fn procedure(
    code: &mut Code,
    setup: &Setup,
    pred: PredId,
    purity: Purity,
) -> Option<Procedure> {
    let (program, predicate) = (setup.program(), setup.program().predicate(pred));
    Register::argument(predicate.functor.arity()).filter(|_| !setup.is_coinductive(pred))?;
    if code.has_ports && predicate.origin == Origin::System {
        return None;
    }
    // Code with ports is kept when its run goes back to a step at which it was still pure.
    let may_be_pure =
        predicate.origin == Origin::Own && (purity != Purity::Ordered || code.has_ports);
    for &id in &predicate.clauses {
        let (clause, heap) = (program.clause(id), &program.heap);
        let body: Vec<_> = program.body(clause).iter().map(|it| (it.term, it.callee)).collect();
        if predicate.clauses.len() > FEW_CLAUSES && clause.head.is_known_ground() && body.is_empty()
        {
            continue;
        }
        let mut compiler = Compiler {
            terms: Terms::new(heap, clause.head, body.iter().map(|goal| goal.0))?,
            code,
            setup,
            heap,
            clause: id,
            origin: predicate.origin,
            may_be_pure,
            nesting: 0,
        };
        let start = compiler.here();
        compiler.terms.get_head(&mut compiler.code.instructions, clause.head)?;
        if compiler.code.has_ports {
            compiler.emit(Instruction::Take(id));
        }
        compiler.conjunction(&body, Ahead::default())?;
        let variables = compiler.terms.into_variables();
        code.clauses[id.index()] = Some(start);
        code.variables.extend((!body.is_empty()).then_some((id, variables)));
    }
    if predicate.tabling.is_some() {
        return Some(Procedure::Tabled);
    }
    let entry = Entry::new(code, predicate);
    Some(if predicate.dynamic { Procedure::Dynamic(entry) } else { Procedure::Static(entry) })
}

impl Compiler<'_> {
    fn here(&self) -> Address {
        Address(self.code.instructions.len() as u32)
    }

    fn emit(&mut self, instruction: Instruction) -> Address {
        let address = self.here();
        self.code.instructions.push(instruction);
        address
    }

    /// Makes an earlier jump lead to the next instruction.
    fn land(&mut self, jump: Address) {
        let here = self.here();
        self.code.instructions[jump.index()].aim_at(here);
    }

    /// What is ahead once one more thing has to be done first.
    fn before(&mut self, first: Remainder, ahead: Ahead) -> Ahead {
        let needs = match first {
            Remainder::Goal(term, _) => ahead.needs | self.terms.variables(term),
            Remainder::Commit(barrier) => ahead.needs.with(barrier),
            Remainder::Exit => ahead.needs.with(Register::CALL).with(Register::GOAL),
        };
        self.code.remainders.push((first, ahead.remainder));
        Ahead { needs, remainder: Some(RemainderId(self.code.remainders.len() as u32 - 1)) }
    }

    fn before_goals(&mut self, goals: &[BodyGoal], ahead: Ahead) -> Ahead {
        let goals = goals.iter().map(|&(term, callee)| Remainder::Goal(term, callee));
        goals.rfold(ahead, |ahead, goal| self.before(goal, ahead))
    }

    /// A point with the registers as they are now. It resumes after the next instruction.
    fn point(&mut self, ahead: Ahead) -> PointId {
        self.code.points.push(Point {
            address: self.here().next(),
            registers: (ahead.needs & self.terms.known).iter().collect(),
            clause: Some(self.clause),
            site: Some(self.clause).filter(|_| self.origin == Origin::Own),
            role: Role::Plain,
            remainder: ahead.remainder,
        });
        PointId(self.code.points.len() as u32 - 1)
    }

    fn conjunction(&mut self, goals: &[BodyGoal], ahead: Ahead) -> Option<Flow> {
        let mut aheads = vec![ahead];
        for goal in goals.chunks(1).rev() {
            aheads.push(self.before_goals(goal, aheads[aheads.len() - 1]));
        }
        for (&goal, pair) in goals.iter().zip(aheads.windows(2).rev()) {
            self.terms.free_temporaries();
            let compile = if self.code.has_ports { Self::goal_with_ports } else { Self::goal };
            if compile(self, goal, pair[1], pair[0])? == Flow::Ends {
                return Some(Flow::Ends);
            }
        }
        if ahead.remainder.is_some() {
            return Some(Flow::Continues);
        }
        self.emit(Instruction::Proceed);
        Some(Flow::Ends)
    }
}
