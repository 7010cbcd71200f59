//! What a search is allowed, and what it notes about the branches that it gives up.

use crate::lemma::shapes::Shape;
use crate::term::Functor;

/// Which goals that are stuck on rigid variables may be passed over, to become premises.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Abduction {
    None,
    /// Those that have no other variables.
    Closed,
    Any,
}

#[derive(Clone, Copy)]
pub struct Effort {
    pub depth: u32,
    /// How often a coinductive goal may grow on one path, if that is watched.
    pub growth: Option<u32>,
    pub steps: u64,
    pub abduction: Abduction,
}

impl Effort {
    pub const fn new(depth: u32, growth: Option<u32>, steps: u64) -> Self {
        Self { depth, growth, steps, abduction: Abduction::None }
    }
}

/// Why no proof was found, with the goal at fault.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Obstacle {
    /// A step would have to bind a rigid variable, or to know an opaque term.
    Stuck(String),
    Grows(String),
    /// No clause applies, or it comes back in a way that the cycle rule forbids.
    Fails(String),
    Limit,
}

/// How many different paths of growing goals are kept.
const MOST_PATHS: usize = 6;

/// A goal's predicate, and the outermost functor of each argument.
type Outline = (Functor, Vec<Option<Functor>>);

#[derive(Default)]
pub struct Findings {
    /// How many steps were refused for the sake of a rigid variable.
    pub stuck: u64,
    /// How many branches were too deep, or grew too often.
    pub cut_off: u64,
    out_of_steps: bool,
    /// The coinductive goals on the way to some that grew too often, from the top.
    pub paths: Vec<Vec<Shape>>,
    /// For each path, the outlines on it, which tell one kind of growth from another.
    pub(super) kinds: Vec<Vec<Outline>>,
    /// The greatest growth short of the limit, and the path to it.
    pub(super) furthest: (u32, Vec<Shape>),
    pub(super) obstacle: Option<Obstacle>,
}

impl Findings {
    pub(super) fn wants_paths(&self) -> bool {
        self.paths.len() < MOST_PATHS
    }

    /// The goals beside a growing one may take up all the steps before it has grown too often.
    pub(super) fn run_out(&mut self) {
        self.out_of_steps = true;
        if self.paths.is_empty() && self.furthest.0 > 0 {
            self.paths.push(std::mem::take(&mut self.furthest.1));
        }
    }

    /// Whether more effort could find more.
    pub fn is_partial(&self) -> bool {
        self.out_of_steps || self.cut_off > 0
    }

    pub fn obstacle(&self) -> Obstacle {
        self.obstacle.clone().unwrap_or(Obstacle::Limit)
    }
}
