//! Predicates compiled for a register machine, which a run uses in place of interpreting them.
//!
//! A call passes its arguments in the first registers, and saves those that are needed afterwards
//! in a [frame](super::frames). The instructions cover only the usual cases. In any other, such as
//! an arithmetic error or a goal that waits, the rest of the clause is built as goals from a
//! [`Point`] and left to the interpreter, which alone defines what a goal means.

mod compile;
mod entry;
mod expression;
mod instruction;
mod registers;
mod rules;
mod shape;
mod shortcuts;

use std::sync::Arc;

pub use self::entry::{Entry, Selection};
pub use self::instruction::{Address, Inline, Instruction, Opening, Transfer};
pub use self::registers::{Register, Registers};
#[cfg(test)]
pub use self::rules::RUNS_BEFORE_COMPILING;
pub use self::rules::RuleCode;
pub use self::shape::{get_onto, get_pair};
use super::database::DynamicClause;
use super::frames::Continuation;
use super::port::{Active, CallId};
use super::setup::Setup;
use super::world::Purity;
use crate::program::{Callee, ClauseId, PredId};
use crate::term::{Copier, Heap, Term};

/// Instructions are never freed, so a run that keeps asserting new rules must stop compiling them.
const MOST_RULES: usize = 1 << 12;

/// A position in [`Code::points`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct PointId(u32);

impl PointId {
    /// It is in no clause: the interpreter's goals come next.
    pub const INTERPRETER: Self = Self(0);
}

/// A place between two goals of a clause, where a run can go on with or without the instructions.
pub struct Point {
    pub address: Address,
    /// Those that have a value which is still needed.
    pub registers: Box<[Register]>,
    /// `None` in a rule of the database.
    pub clause: Option<ClauseId>,
    /// The same, if it is one of the program's own.
    pub site: Option<ClauseId>,
    pub role: Role,
    remainder: Option<RemainderId>,
    body: BodyId,
}

/// A position in [`Code::bodies`].
#[derive(Clone, Copy)]
struct BodyId(u32);

/// What it takes to build the goals that are left in a clause.
#[derive(Default)]
struct Body {
    variables: Vec<(Term, Register)>,
    /// A rule of the database, and the copy of it that was compiled. No heap holds that any more.
    rule: Option<(Arc<DynamicClause>, Term)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// It starts the right side of a disjunction.
    Disjunct,
    /// It comes before the exit port of a call, so its frame stands for that call.
    InCall,
    /// The same, and nothing comes after that port.
    InLastCall,
}

/// The number in [`Register::CALL`].
#[inline(always)]
pub fn call_id(value: Term) -> CallId {
    CallId(value.as_small().unwrap_or_default() as u32)
}

impl Point {
    pub fn is_at_end(&self) -> bool {
        self.remainder.is_none()
    }
}

/// A position in [`Code::remainders`].
#[derive(Clone, Copy)]
struct RemainderId(u32);

/// Something that is left to do in a clause.
#[derive(Clone, Copy)]
pub enum Remainder {
    /// Until it is built, it is in terms of the clause's own variables.
    Goal(Term, Callee),
    /// The end of a test, whose barrier is in the register.
    Commit(Register),
    /// The exit port of the goal in [`Register::GOAL`].
    Exit,
}

pub enum Procedure {
    NotCalledYet,
    /// It is coinductive, it is built in and must hide its ports, or one of its clauses needs more
    /// registers than there are.
    Interpreted,
    /// It has instructions, but each call goes to the interpreter for its table first.
    Tabled,
    Static(Entry),
    /// Its instructions hold until the run changes its clauses.
    Dynamic(Entry),
}

/// Each predicate is compiled when it is first called.
pub struct Code {
    pub has_ports: bool,
    instructions: Vec<Instruction>,
    points: Vec<Point>,
    /// Linked lists, which share their tails.
    remainders: Vec<(Remainder, Option<RemainderId>)>,
    /// By [`PredId`].
    procedures: Vec<Procedure>,
    /// By [`ClauseId`]. The rows of a large table need no instructions.
    clauses: Vec<Option<Address>>,
    /// The first is the interpreter's. Facts need none.
    bodies: Vec<Body>,
    /// How many rules of the database it was asked to compile.
    rules: usize,
}

impl Code {
    pub fn new(setup: &Setup, has_ports: bool) -> Self {
        let interpreter = Point {
            address: Address::YIELD,
            registers: [].into(),
            clause: None,
            site: None,
            role: Role::Plain,
            remainder: None,
            body: BodyId(0),
        };
        Self {
            has_ports,
            instructions: Instruction::SHARED.into(),
            points: vec![interpreter],
            remainders: Vec::new(),
            procedures: setup.program().predicates().map(|_| Procedure::NotCalledYet).collect(),
            clauses: vec![None; setup.program().clauses().len()],
            bodies: vec![Body::default()],
            rules: 0,
        }
    }

    /// Compiles a predicate unless that has been tried, and says whether it has instructions.
    #[inline]
    pub fn prepare(&mut self, setup: &Setup, pred: PredId, purity: Purity) -> bool {
        if matches!(self.procedure(pred), Procedure::NotCalledYet) {
            self.procedures[pred.index()] =
                compile::procedure(self, setup, pred, purity).unwrap_or(Procedure::Interpreted);
        }
        !matches!(self.procedure(pred), Procedure::Interpreted)
    }

    /// Compiles a rule of the database if it can, for a run that is no longer pure.
    pub fn prepare_rule(&mut self, setup: &Setup, heap: &mut Heap, rule: Arc<DynamicClause>) {
        if self.rules < MOST_RULES && rule.term.is_skeletal() {
            self.rules += 1;
            let start = heap.trial(|heap| compile::rule(self, setup, heap, &rule));
            start.into_iter().for_each(|start| rule.code.set_start(start));
        }
    }

    #[inline(always)]
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    #[inline(always)]
    pub fn point(&self, id: PointId) -> &Point {
        &self.points[id.0 as usize]
    }

    #[inline(always)]
    pub fn procedure(&self, pred: PredId) -> &Procedure {
        &self.procedures[pred.index()]
    }

    /// Where a clause starts, unless it is a ground fact to be unified as it stands.
    #[inline(always)]
    pub fn clause(&self, id: ClauseId) -> Option<Address> {
        self.clauses[id.index()]
    }

    /// The running call that a frame stands for, if any.
    #[inline(always)]
    pub fn call_in(&self, (continuation, values): (Continuation, &[Term])) -> Option<Active> {
        let point = Some(self.point(continuation.point))
            .filter(|it| matches!(it.role, Role::InCall | Role::InLastCall))?;
        let &[id, goal] = values.last_chunk()?;
        Some(Active { id: call_id(id), goal, site: point.site.or(continuation.site) })
    }

    /// Builds what is left to do from a point on, in order.
    pub fn remainder(
        &self,
        point: &Point,
        heap: &mut Heap,
        registers: &Registers,
    ) -> impl Iterator<Item = Remainder> {
        let body = &self.bodies[point.body.0 as usize];
        let copies = body.rule.as_ref().map(|(rule, old)| (*old, heap.restore(&rule.term)));
        let in_heap =
            move |part: Term| copies.map_or(part, |(old, new)| part.counterpart(old, new));
        let known = body.variables.iter().filter(|(_, it)| point.registers.contains(it));
        let mut copier =
            Copier::substituting(known.map(|&(var, it)| (in_heap(var), registers[it])));
        let link = |id: Option<RemainderId>| id.map(|id| self.remainders[id.0 as usize]);
        let links = std::iter::successors(link(point.remainder), move |last| link(last.1));
        links.map(move |(next, _)| match next {
            Remainder::Goal(term, callee) => {
                Remainder::Goal(copier.rename(heap, in_heap(term)), callee)
            }
            other => other,
        })
    }
}
