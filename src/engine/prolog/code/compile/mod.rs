//! From a predicate's clauses to instructions.
//!
//! Each function here gives `None` if the clause needs more registers than there are.

mod control;
mod goals;
mod ports;
mod terms;

use std::sync::Arc;

use self::terms::Terms;
use super::registers::RegisterSet;
use super::{
    Address, Body, BodyId, Code, Entry, Instruction, Point, PointId, Procedure, Register,
    Remainder, RemainderId, Role,
};
use crate::engine::prolog::database::DynamicClause;
use crate::engine::prolog::setup::Setup;
use crate::engine::prolog::world::Purity;
use crate::program::{Callee, ClauseId, Origin, PredId, conjuncts};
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
    /// `None` for a rule of the database.
    clause: Option<ClauseId>,
    /// The same, if it is one of the program's own.
    site: Option<ClauseId>,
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
        let site = Some(id).filter(|_| predicate.origin == Origin::Own);
        let compiler = Compiler::new(code, setup, heap, clause.head, &body)?;
        let compiler = Compiler { clause: Some(id), site, may_be_pure, ..compiler };
        code.clauses[id.index()] = Some(compiler.clause(clause.head, &body, None)?);
    }
    if predicate.tabling.is_some() {
        return Some(Procedure::Tabled);
    }
    let entry = Entry::new(code, predicate);
    Some(if predicate.dynamic { Procedure::Dynamic(entry) } else { Procedure::Static(entry) })
}

pub(super) fn rule(
    code: &mut Code,
    setup: &Setup,
    heap: &mut Heap,
    rule: &Arc<DynamicClause>,
) -> Option<Address> {
    let copy = heap.restore(&rule.term);
    let (head, body) = (heap.arg(copy, 0), goals_of(setup, heap, heap.arg(copy, 1))?);
    Compiler::new(code, setup, heap, head, &body)?.clause(head, &body, Some((rule.clone(), copy)))
}

fn goals_of(setup: &Setup, heap: &Heap, body: Term) -> Option<Vec<BodyGoal>> {
    let with_callee = |goal| Some((goal, setup.program().callee(heap, goal)?));
    conjuncts(heap, body)?.into_iter().map(with_callee).collect()
}

impl<'a> Compiler<'a> {
    fn new(
        code: &'a mut Code,
        setup: &'a Setup,
        heap: &'a Heap,
        head: Term,
        body: &[BodyGoal],
    ) -> Option<Self> {
        let terms = Terms::new(heap, head, body.iter().map(|goal| goal.0))?;
        Some(Self {
            code,
            setup,
            heap,
            terms,
            clause: None,
            site: None,
            may_be_pure: false,
            nesting: 0,
        })
    }

    /// Returns where the clause starts.
    fn clause(
        mut self,
        head: Term,
        body: &[BodyGoal],
        rule: Option<(Arc<DynamicClause>, Term)>,
    ) -> Option<Address> {
        let start = self.here();
        self.terms.get_head(&mut self.code.instructions, head)?;
        if let Some(id) = self.clause.filter(|_| self.code.has_ports) {
            self.emit(Instruction::Take(id));
        }
        self.conjunction(body, Ahead::default())?;
        if !body.is_empty() {
            self.code.bodies.push(Body { variables: self.terms.into_variables(), rule });
        }
        Some(start)
    }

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
            clause: self.clause,
            site: self.site,
            role: Role::Plain,
            remainder: ahead.remainder,
            body: BodyId(self.code.bodies.len() as u32),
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
