//! What a fixed prefix leaves for tables to prove.

use super::prefix::{Plan, Prefix, PrefixGoal};
use crate::engine::tables::Partial;
use crate::evidence::{Move, NodeId, Rule, Step};
use crate::program::{Builtin, Callee, Program, Registers};
use crate::term::{Heap, Occurs};

pub(super) struct Frontier {
    pub start: Partial,
    /// Whether every proof that respects the prefix begins so.
    pub is_only_way: bool,
}

/// Whether to go down the or-nodes that have steps below them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Steps {
    Follow,
    /// Only their bindings count. Such a frontier can refute, but its proofs may not fit the tree.
    Ignore,
}

pub(super) fn frontier(
    program: &Program,
    heap: &mut Heap,
    prefix: &Prefix,
    steps: Steps,
) -> Option<Frontier> {
    let mut start = Partial::new(&prefix.roots().collect::<Vec<_>>());
    let mut pending: Vec<_> =
        start.leaves.drain(..).rev().map(|node| (node, node.index())).collect();
    let (mut nodes, mut loops) = (vec![None; prefix.goals.len()], Vec::new());
    let mut is_only_way = true;
    while let Some((node, id)) = pending.pop() {
        let goal = &prefix.goals[id];
        nodes[id] = Some(node);
        let (rule, body) = match (goal.plan, goal.bodies.last()) {
            (Plan::Skip, _) => continue,
            (Plan::Looped(target), _) => {
                loops.push((node, target));
                continue;
            }
            (Plan::Through(rule), _) => goal.bodies.iter().find(|body| body.0 == rule)?,
            (Plan::Free, Some(body)) if steps == Steps::Follow => {
                is_only_way &= !has_other_rule(program, heap, goal, body.0);
                body
            }
            (Plan::Free, _) => {
                start.leaves.push(node);
                continue;
            }
        };
        let (first, children) = (start.goals.len() as u32, body.len() as u32);
        start.skeleton.moves.push(Move { node, step: Step::Apply(*rule), children });
        start.goals.extend(body.clone().map(|child| prefix.goals[child as usize].term));
        pending
            .extend((0..children).rev().map(|at| (NodeId(first + at), (body.start + at) as usize)));
    }
    for (node, target) in loops {
        let step = Step::Refer(nodes[target.0 as usize]?);
        start.skeleton.moves.push(Move { node, step, children: 0 });
    }
    Some(Frontier { start, is_only_way })
}

fn has_other_rule(program: &Program, heap: &mut Heap, goal: &PrefixGoal, rule: Rule) -> bool {
    let Callee::Defined(pred) = goal.callee else {
        return matches!(goal.callee, Callee::Builtin(Builtin::Or | Builtin::Between));
    };
    let mut registers = Registers::new(program);
    let mut others = program.clauses_for(pred, heap, heap.deref(goal.term), &mut registers);
    others.any(|id| {
        Rule::Clause(id) != rule
            && heap.trial(|heap| program.clause(id).unify_head(heap, &mut registers, Occurs::Allow))
    })
}
