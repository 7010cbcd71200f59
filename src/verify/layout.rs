//! The tree of rules that a skeleton describes, without its references.
//! A node's number is higher than its parent's.

use std::cell::OnceCell;
use std::ops::Range;

use super::flaw::Flaw;
use crate::evidence::{NodeId, Skeleton, Step};
use crate::term::Term;

pub(super) struct Layout<'a> {
    pub skeleton: &'a Skeleton,
    pub goals: &'a [Term],
    /// The position of each node's move, unless the moves are in the order of their nodes.
    moves: Option<Vec<u32>>,
    /// The first goal that each move brings.
    firsts: Vec<u32>,
    /// The places that each node's subtree takes when the nodes are listed in preorder.
    /// Only references need them.
    spans: OnceCell<Vec<Range<u32>>>,
}

impl<'a> Layout<'a> {
    /// Confirms that each goal of the proof is brought once and then has exactly one move.
    pub(super) fn new(skeleton: &'a Skeleton, goals: &'a [Term]) -> Result<Self, Flaw> {
        let brought: u64 = skeleton.moves.iter().map(|step| u64::from(step.children)).sum();
        let total =
            u32::try_from(brought + u64::from(skeleton.roots)).map_err(|_| Flaw::Miscounted)?;
        if total as usize != goals.len() {
            return Err(Flaw::Miscounted);
        }
        let in_order = skeleton.moves.iter().map(|step| step.node.0).eq(0..total);
        let mut moves = (!in_order).then(|| vec![None; goals.len()]);
        let (mut firsts, mut count) = (Vec::with_capacity(goals.len()), skeleton.roots);
        for (position, step) in (0..).zip(&skeleton.moves) {
            if step.node.0 >= count {
                return Err(Flaw::EarlyMove(step.node));
            } else if moves
                .as_mut()
                .is_some_and(|moves| moves[step.node.index()].replace(position).is_some())
            {
                return Err(Flaw::SecondMove(step.node));
            }
            firsts.push(count);
            count += step.children;
        }
        let made = |(id, position): (u32, Option<u32>)| position.ok_or(Flaw::NoMove(NodeId(id)));
        let moves = moves.map(|moves| (0..).zip(moves).map(made).collect()).transpose()?;
        Ok(Self { skeleton, goals, moves, firsts, spans: OnceCell::new() })
    }

    fn number_in_preorder(&self) -> Vec<Range<u32>> {
        fn place(siblings: &mut [Range<u32>], mut next: u32) {
            for span in siblings {
                *span = next..next + span.end;
                next = span.end;
            }
        }
        // Each span starts out as `0..size`, and is then moved into place.
        let mut spans: Vec<_> = self.nodes().map(|_| 0..1).collect();
        for node in self.nodes().rev() {
            spans[node.index()].end +=
                spans[self.children(node)].iter().map(|span| span.end).sum::<u32>();
        }
        place(&mut spans[..self.skeleton.roots as usize], 0);
        for node in self.nodes() {
            let start = spans[node.index()].start;
            place(&mut spans[self.children(node)], start + 1);
        }
        spans
    }

    pub(super) fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<> {
        (0..self.len() as u32).map(NodeId)
    }

    #[inline]
    fn move_of(&self, node: NodeId) -> usize {
        self.moves.as_ref().map_or(node.0, |moves| moves[node.index()]) as usize
    }

    #[inline]
    pub(super) fn step(&self, node: NodeId) -> Step {
        self.skeleton.moves[self.move_of(node)].step
    }

    pub(super) fn len(&self) -> usize {
        self.goals.len()
    }

    #[inline]
    pub(super) fn goal(&self, node: NodeId) -> Term {
        self.goals[node.index()]
    }

    #[inline]
    pub(super) fn subgoals(&self, node: NodeId) -> &'a [Term] {
        &self.goals[self.children(node)]
    }

    #[inline]
    pub(super) fn children(&self, node: NodeId) -> Range<usize> {
        let position = self.move_of(node);
        let first = self.firsts[position] as usize;
        first..first + self.skeleton.moves[position].children as usize
    }

    /// The goals of its rule, or the goal that it refers to.
    pub(super) fn successors(&self, node: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        let targets = match self.step(node) {
            Step::Refer(target) => target.index()..target.index() + 1,
            _ => self.children(node),
        };
        targets.map(|target| NodeId(target as u32))
    }

    /// Whether `ancestor`, which may be any number, is a proper ancestor of `node`.
    pub(super) fn is_above(&self, ancestor: NodeId, node: NodeId) -> bool {
        let spans = self.spans.get_or_init(|| self.number_in_preorder());
        ancestor < node && spans[ancestor.index()].contains(&spans[node.index()].start)
    }
}
