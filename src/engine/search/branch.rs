//! The proof that the branch in hand has built so far.

use super::goal::Goal;
use crate::engine::ancestors::{self, Ancestors};
use crate::evidence::{Move, NodeId, Skeleton, Step};

/// What an ancestor's frame carries.
#[derive(Clone, Copy)]
pub(super) struct Unfolded {
    pub node: NodeId,
    /// How many of it and its ancestors are coinductive.
    pub coinductive: u32,
    /// How many of those are recurrent.
    pub recurrent: u32,
}

/// The branch as it was at a choice point.
#[derive(Clone, Copy, Default)]
pub(super) struct Saved {
    moves: u32,
    nodes: u32,
    frames: ancestors::Saved,
    stops: u32,
}

#[derive(Clone, Default)]
pub(super) struct Branch {
    pub ancestors: Ancestors<Unfolded>,
    /// The goals where an observation has stopped.
    pub stops: Vec<Goal>,
    /// Its moves are there only if they are kept.
    skeleton: Skeleton,
    keeps_moves: bool,
    moves: u32,
    nodes: u32,
}

impl Branch {
    pub fn restart(&mut self, roots: u32, keeps_moves: bool) {
        (self.skeleton.roots, self.keeps_moves) = (roots, keeps_moves);
        self.restore(Saved { nodes: roots, ..Saved::default() });
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.skeleton.moves[..])
            + size_of_val(&self.stops[..])
            + self.ancestors.bytes()
    }

    pub fn skeleton(&self) -> &Skeleton {
        &self.skeleton
    }

    /// A copy, unless it has `many` moves. Then the branch is left without them.
    pub fn hand_out_skeleton(&mut self, many: usize) -> Skeleton {
        match self.skeleton.moves.len() < many {
            true => self.skeleton.clone(),
            false => std::mem::take(&mut self.skeleton),
        }
    }

    #[inline]
    pub fn keeps_moves(&self) -> bool {
        self.keeps_moves
    }

    #[inline]
    pub fn moves(&self) -> u32 {
        self.moves
    }

    #[inline]
    pub fn nodes(&self) -> u32 {
        self.nodes
    }

    /// Notes how a goal was dealt with, and returns the node of its first child.
    #[inline]
    pub fn record(&mut self, node: NodeId, step: Step, children: usize) -> NodeId {
        let (first, children) = (NodeId(self.nodes), children as u32);
        self.moves = self.moves.saturating_add(1);
        self.nodes = self.nodes.saturating_add(children);
        if self.keeps_moves {
            self.skeleton.moves.push(Move { node, step, children });
        }
        first
    }

    #[inline]
    pub fn save(&self) -> Saved {
        let (frames, stops) = (self.ancestors.save(), self.stops.len() as u32);
        Saved { moves: self.moves, nodes: self.nodes, frames, stops }
    }

    #[inline]
    pub fn restore(&mut self, saved: Saved) {
        (self.moves, self.nodes) = (saved.moves, saved.nodes);
        self.skeleton.moves.truncate(saved.moves as usize);
        self.stops.truncate(saved.stops as usize);
        self.ancestors.restore(saved.frames);
    }

    /// Whether it holds terms that it did not hold then. A collection could not move those.
    pub fn has_terms_since(&self, saved: Saved) -> bool {
        (saved.frames, saved.stops) != (self.ancestors.save(), self.stops.len() as u32)
    }
}
