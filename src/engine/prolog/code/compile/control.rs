//! Compiling disjunctions, conditions and negations.

use super::{Ahead, BodyGoal, Compiler, Flow, goals_of};
use crate::engine::prolog::code::registers::RegisterSet;
use crate::engine::prolog::code::{Address, Instruction, PointId, Register, Remainder, Role};
use crate::engine::prolog::signal::atom;
use crate::program::{Builtin, Callee, without_locals};
use crate::term::{Term, sym};

/// Constructs that are nested deeper are left to the interpreter. This bounds the recursion here.
const MOST_NESTED: usize = 64;

/// `( Test -> First ; Second )`, or with no test `( First ; Second )`.
pub(super) struct Branches {
    test: Option<Vec<BodyGoal>>,
    first: Vec<BodyGoal>,
    second: Vec<BodyGoal>,
    variables: RegisterSet,
    /// The variables that the test may bind without having been settled early.
    locals: RegisterSet,
}

/// How a run gets to the second branch.
enum Fork {
    Jumps(Vec<Address>),
    Alternative(PointId),
}

impl Compiler<'_> {
    /// The failure that a construct stands for. It is not in the text, so it has no ports.
    pub(super) fn no_else(&self) -> BodyGoal {
        (atom("$fail"), Callee::Builtin(Builtin::Fail))
    }

    /// `None` for any other goal, and for the constructs that only the interpreter runs.
    pub(super) fn as_branches(&self, (whole, callee): BodyGoal) -> Option<Branches> {
        let (heap, (term, locals)) = (self.heap, without_locals(self.heap, whole));
        let Callee::Builtin(builtin) = callee else { return None };
        let goals = |body| goals_of(self.setup, heap, body);
        let side = |index| goals(heap.arg(term, index));
        let fail = || vec![self.no_else()];
        let (test, first, second) = match builtin {
            _ if self.nesting == MOST_NESTED => return None,
            Builtin::Not => (Some(side(0)?), fail(), Vec::new()),
            Builtin::Differ if heap.header(term).name() == sym::NOT_UNIFIABLE => {
                (Some(vec![(term, Callee::Builtin(Builtin::Unify))]), fail(), Vec::new())
            }
            Builtin::IfThen => (Some(side(0)?), side(1)?, fail()),
            Builtin::Or => match heap.arg(term, 0) {
                left if heap.unpack::<2>(left, sym::SOFT_ARROW).is_some() => return None,
                left if let Some([test, then]) = heap.unpack(left, sym::ARROW) => {
                    (Some(goals(test)?), goals(then)?, side(1)?)
                }
                _ => (None, side(0)?, side(1)?),
            },
            _ => return None,
        };
        let locals = locals.map(|all| self.terms.variables(all)).unwrap_or_default();
        // Local variables are told by their being younger than the test's choice point.
        let is_plain = (locals & self.terms.known).is_empty()
            && !test.iter().flatten().any(|goal| self.may_cut(goal.0));
        let variables = self.terms.variables(term);
        is_plain.then_some(Branches { test, first, second, variables, locals })
    }

    /// Whether a goal has a cut that reaches out of it. It errs towards yes.
    fn may_cut(&self, goal: Term) -> bool {
        let mut pending = vec![goal];
        while let Some(goal) = pending.pop() {
            let goal = without_locals(self.heap, goal).0;
            match self.heap.functor(goal).map(|it| (it.name(), it.arity())) {
                Some((sym::CUT, 0)) => return true,
                Some((sym::COMMA | sym::SEMICOLON | sym::ARROW | sym::SOFT_ARROW, 2))
                | Some((sym::COLON | sym::BAR, 2)) => pending.extend(self.heap.args(goal)),
                _ => {}
            }
        }
        false
    }

    pub(super) fn branches(
        &mut self,
        branches: Branches,
        from: Ahead,
        after: Ahead,
    ) -> Option<Flow> {
        let Branches { test, first, second, variables, locals } = branches;
        self.nesting += 1;
        let may_be_pure = self.may_be_pure;
        // With ports, even a test that binds nothing makes calls that its failure undoes.
        let checks: Option<Vec<_>> = test
            .as_ref()
            .filter(|_| !self.code.has_ports)
            .and_then(|test| test.iter().map(|&goal| self.as_check(goal)).collect());
        for goal in test.iter().flatten() {
            let shared = self.terms.variables(goal.0) - locals;
            self.terms.put_variables(&mut self.code.instructions, shared);
        }
        let (known, mut flow) = (self.terms.known, Flow::Continues);
        let fork = if let Some(checks) = checks {
            let point = self.point(from);
            Fork::Jumps(checks.into_iter().map(|it| self.check(it, point)).collect::<Option<_>>()?)
        } else {
            let otherwise = self.before_goals(&second, after);
            let point = self.point(otherwise);
            match test {
                Some(test) => flow = self.test(&test, point, &first, after)?,
                None => {
                    self.code.points[point.0 as usize].role = Role::Disjunct;
                    self.emit(Instruction::Try(point, Register::SCRATCH));
                }
            }
            Fork::Alternative(point)
        };

        // Both branches must leave a value in each register that is needed after them.
        let results = variables & after.needs;
        if flow == Flow::Continues {
            flow = self.branch(&first, results, after)?;
        }
        let exit = (flow == Flow::Continues).then(|| self.emit(Instruction::Jump(Address::FAIL)));
        match fork {
            Fork::Jumps(jumps) => jumps.into_iter().for_each(|jump| self.land(jump)),
            Fork::Alternative(point) => self.code.points[point.0 as usize].address = self.here(),
        }
        (self.terms.known, self.may_be_pure) = (known, may_be_pure);
        // With no first branch to agree with, as after a negation, new variables can stay unmade.
        let results = if exit.is_some() { results } else { RegisterSet::default() };
        let flow = self.branch(&second, results, after)?;
        self.nesting -= 1;
        let Some(exit) = exit else { return Some(flow) };
        self.land(exit);
        (self.terms.known, self.may_be_pure) = (known | results, may_be_pure);
        Some(Flow::Continues)
    }

    /// A test that needs a choice point, which leads to `otherwise`.
    fn test(
        &mut self,
        test: &[BodyGoal],
        otherwise: PointId,
        then: &[BodyGoal],
        after: Ahead,
    ) -> Option<Flow> {
        self.terms.free_temporaries();
        let barrier = self.terms.lasting_register()?;
        self.emit(Instruction::Try(otherwise, barrier));
        self.terms.known = self.terms.known.with(barrier);
        let ahead = self.before_goals(then, after);
        let ahead = self.before(Remainder::Commit(barrier), ahead);
        let flow = self.conjunction(test, ahead)?;
        self.emit(Instruction::Commit(barrier));
        Some(flow)
    }

    fn branch(&mut self, goals: &[BodyGoal], results: RegisterSet, after: Ahead) -> Option<Flow> {
        let flow = self.conjunction(goals, after)?;
        if flow == Flow::Continues {
            self.terms.put_variables(&mut self.code.instructions, results);
        }
        Some(flow)
    }
}
