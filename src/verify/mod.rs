//! The proof checker. It shares only terms and the program with the code that finds proofs.
//!
//! Every node is judged on its final instance, where a variable that is still unbound stands for
//! all values. Negations and conditions leave no subproof in a skeleton, so the checker proves or
//! refutes them again with a solver of its own.

mod builtins;
mod flaw;
mod guard;
mod layout;
mod solver;
#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

use self::builtins::{Goal, Truth};
pub use self::flaw::Flaw;
use self::layout::Layout;
use self::solver::{Finding, Solver};
use crate::evidence::{Evidence, NodeId, Proof, Rule, Step, Way};
use crate::program::{Builtin, Callee, ClauseId, Marking, Program};
use crate::support::control::Control;
use crate::term::{Copier, Heap, Occurs, Term};

/// Confirms that a proof proves the query and earns its claim.
///
/// The heap holds all of the derivation's bindings, and is left as it was.
pub fn check(
    program: &Program,
    marking: &Marking,
    heap: &mut Heap,
    query: &[Term],
    proof: &Proof,
    control: &Control,
) -> Result<(), Flaw> {
    let layout = Layout::new(proof)?;
    let roots = &proof.goals[..proof.skeleton.roots as usize];
    if roots.len() != query.len() || !roots.iter().zip(query).all(|(&a, &b)| heap.identical(a, b)) {
        return Err(Flaw::OtherQuery);
    }
    let solver = Solver::new(program, marking, control);
    let mut checker = Checker { program, marking, proof, layout: &layout, solver };
    let mut lineages = vec![Lineage::default(); proof.goals.len()];
    for node in layout.nodes() {
        if control.is_stopped() {
            return Err(Flaw::Stopped);
        }
        let callee = program.callee(heap, proof.goals[node.index()]);
        let callee = callee.ok_or(Flaw::WrongRule(node))?;
        let lineage = lineages[node.index()];
        heap.trial(|heap| checker.node(heap, node, callee, lineage))?;
        lineages[layout.children(node)].fill(Lineage {
            coinductive: lineage.coinductive + u32::from(marking.covers(callee)),
            barrier: if marking.lets_loops_through(callee) { lineage.barrier } else { Some(node) },
        });
    }
    match proof.claim {
        Evidence::Productive | Evidence::Circular if layout.loops().next().is_none() => {
            Err(Flaw::NoLoop)
        }
        Evidence::Productive => guard::check(program, heap, proof, &layout, control),
        _ => Ok(()),
    }
}

/// What loops and stops need to know of a goal's ancestors.
#[derive(Clone, Copy, Default)]
struct Lineage {
    coinductive: u32,
    /// The nearest one that no loop may run through.
    barrier: Option<NodeId>,
}

struct Checker<'a> {
    program: &'a Program,
    marking: &'a Marking,
    proof: &'a Proof,
    layout: &'a Layout,
    solver: Solver<'a>,
}

fn require(holds: bool, flaw: Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(flaw) }
}

impl Checker<'_> {
    fn node(
        &mut self,
        heap: &mut Heap,
        node: NodeId,
        callee: Callee,
        lineage: Lineage,
    ) -> Result<(), Flaw> {
        let (term, claim) = (self.proof.goals[node.index()], self.proof.claim);
        let is_leaf = self.layout.children(node).is_empty();
        match (self.layout.rule(node), callee) {
            (Step::Apply(Rule::Clause(id)), Callee::Defined(pred))
                if self.program.predicate(pred).clauses.binary_search(&id).is_ok() =>
            {
                require(self.is_instance(heap, node, id), Flaw::NotAnInstance(node))
            }
            (Step::Apply(Rule::Builtin(way)), Callee::Builtin(builtin)) => {
                self.builtin(heap, node, Goal::new(heap, builtin, term), way)
            }
            (Step::Refer(ancestor), _) if is_leaf => {
                let may_loop = matches!(claim, Evidence::Productive | Evidence::Circular);
                require(may_loop, Flaw::UnclaimedLoop(node, claim))?;
                require(self.layout.is_above(ancestor, node), Flaw::NotAnAncestor(node))?;
                let equal = heap.identical(term, self.proof.goals[ancestor.index()]);
                require(equal, Flaw::UnequalLoop(node))?;
                // Along one branch, a node's number rises with its depth.
                let clear = self.marking.covers(callee) && lineage.barrier < Some(ancestor);
                require(clear, Flaw::InductiveLoop(node))
            }
            (Step::Stop, _) if is_leaf => {
                let Evidence::Observed(depth) = claim else {
                    return Err(Flaw::UnclaimedStop(node, claim));
                };
                require(self.marking.covers(callee), Flaw::InductiveStop(node))?;
                require(lineage.coinductive >= depth, Flaw::EarlyStop(node, depth))?;
                require(self.has_open_or_node(heap, term, callee), Flaw::DeadStop(node))
            }
            _ => Err(Flaw::WrongRule(node)),
        }
    }

    fn is_instance(&self, heap: &Heap, node: NodeId, id: ClauseId) -> bool {
        let clause = self.program.clause(id);
        let (body, children) =
            (self.program.body(clause), &self.proof.goals[self.layout.children(node)]);
        let mut by = FxHashMap::default();
        body.len() == children.len()
            && heap.matches(clause.head, self.proof.goals[node.index()], &mut by)
            && body
                .iter()
                .zip(children)
                .all(|(goal, &child)| heap.matches(goal.term, child, &mut by))
    }

    fn has_open_or_node(&self, heap: &mut Heap, goal: Term, callee: Callee) -> bool {
        let Callee::Defined(pred) = callee else { return false };
        let pred = self.program.predicate(pred);
        let args: Vec<_> = heap.args(heap.deref(goal)).collect();
        let mut candidates = self.program.candidates(pred, heap, &args);
        std::iter::from_fn(|| candidates.next(pred)).any(|id| {
            let head = Copier::default().rename(heap, self.program.clause(id).head);
            !heap.is_instance(head, goal) && heap.unifiable(head, goal, Occurs::Check)
        })
    }

    fn builtin(&mut self, heap: &mut Heap, node: NodeId, goal: Goal, way: Way) -> Result<(), Flaw> {
        let children = &self.proof.goals[self.layout.children(node)];
        let start = heap.mark();
        if let Some(body) = goal.body(heap, way) {
            let goals = builtins::split(heap, body, body, children);
            let same = goals.is_some_and(|goals| {
                goals.into_iter().zip(children).all(|(a, &b)| heap.unify(a, b, Occurs::Allow))
            });
            let same = same && heap.bound_since(start).next().is_none();
            require(same, Flaw::OtherChildren(node))?;
        } else {
            let is_test = way == Way::First && children.is_empty() && !goal.builtin.is_control();
            require(is_test, Flaw::WrongRule(node))?;
            // Nothing can bind the locals of a test, and binding one would weaken it.
            let mut seen = FxHashSet::default();
            let free = goal.locals(heap).all(|local| local.is_var() && seen.insert(local));
            require(free, Flaw::Untrue(node))?;
            if goal.builtin != Builtin::Not {
                let holds = goal.settle(heap) == Truth::True;
                let holds = holds && heap.bound_since(start).next().is_none();
                return require(holds, Flaw::Untrue(node));
            }
        }
        let Some(test) = goal.test(heap) else { return Ok(()) };
        let (finding, wanted) = if way == Way::First && goal.builtin != Builtin::Not {
            (self.solver.prove(heap, test, goal), Finding::Holds)
        } else {
            (self.solver.refute(heap, test), Finding::Never)
        };
        match finding {
            _ if finding == wanted => Ok(()),
            Finding::Unsure if self.solver.control.is_stopped() => Err(Flaw::Stopped),
            Finding::Unsure => Err(Flaw::Unsettled(node)),
            Finding::Holds => Err(Flaw::HasSolution(node)),
            Finding::Never | Finding::Depends => Err(Flaw::UnprovedCondition(node)),
        }
    }
}
