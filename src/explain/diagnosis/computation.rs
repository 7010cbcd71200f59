//! A computation as diagnosis sees it: a tree of claims, each of which follows from those under it.

use std::hash::Hash;
use std::sync::Arc;

use super::claim::{Aspect, Claim};
use crate::engine::prolog::ClauseRef;
use crate::explain::{Excerpt, Interrupted};
use crate::program::{ClauseId, Program};
use crate::term::Functor;

/// The goals of a clause as a computation left them.
pub struct Instance {
    pub head: Excerpt,
    /// Those that ran, in order.
    pub body: Vec<Excerpt>,
}

/// A clause that a call tried.
pub struct Attempt {
    pub clause: ClauseId,
    /// The goal of its body that got furthest, if no answer came of it.
    pub stopped_at: Option<Excerpt>,
    pub has_cut: bool,
}

pub trait Computation {
    /// Stands for a claim, without its terms.
    type Node: Copy + Eq + Hash;

    fn program(&self) -> &Arc<Program>;

    /// The predicate, unless it is built in or the library's. Those are trusted.
    fn predicate(&self, node: Self::Node) -> Option<Functor>;

    fn is_coinductive(&self, node: Self::Node) -> bool;

    /// What the last answer, or the exception, came from.
    fn clause(&self, node: Self::Node) -> Option<ClauseRef>;

    /// The nearest of the program's own clauses above it.
    fn site(&self, node: Self::Node) -> Option<ClauseId>;

    /// If these are right, and the clauses of the node's predicate are, then so is the node.
    fn premises(&self, node: Self::Node) -> Vec<Self::Node>;

    /// The claim of the first node, and of as many others as are cheap to take along. The effects
    /// are only needed for some aspects.
    fn claims(
        &mut self,
        nodes: &[Self::Node],
        aspect: Aspect,
    ) -> Result<Vec<(Self::Node, Claim)>, Interrupted>;

    fn claim(&mut self, node: Self::Node) -> Result<Claim, Interrupted> {
        self.claims(&[node], Aspect::Answers)?.pop().map(|it| it.1).ok_or(Interrupted)
    }

    /// Whether taking its claim means repeating a run.
    fn is_costly(&self, _node: Self::Node) -> bool {
        true
    }

    /// The claim of one of a node's answers alone.
    fn answer(&self, node: Self::Node, number: usize) -> Self::Node;

    /// The claim of all that the node's call had done by one of its answers, or else by its end.
    /// A proof has none.
    fn history(&self, node: Self::Node, answer: Option<usize>) -> Option<Self::Node>;

    /// Whether the order of its premises' answers, or what they do to the database, can matter.
    fn is_order_sensitive(&self, node: Self::Node) -> bool;

    /// Whether it rests on claims that could not be found out.
    fn is_opaque(&self, _node: Self::Node) -> bool {
        false
    }

    fn instance(&mut self, node: Self::Node) -> Result<Instance, Interrupted>;

    fn attempts(&mut self, node: Self::Node) -> Result<Vec<Attempt>, Interrupted>;

    /// The clause of the node's own predicate that was at work when its last stretch of output
    /// had reached a length.
    fn writer(&self, node: Self::Node, _length: usize) -> Option<ClauseRef> {
        self.clause(node)
    }

    /// The clause that added an answer to the database.
    fn asserter(&mut self, _node: Self::Node) -> Result<Option<ClauseId>, Interrupted> {
        Ok(None)
    }
}
