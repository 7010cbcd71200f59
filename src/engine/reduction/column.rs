//! What one reduction did, as rows of text and an ending.

use std::fmt;

#[derive(Clone, Debug)]
pub struct Column {
    pub title: &'static str,
    pub rows: Vec<Row>,
    pub ending: Ending,
}

/// A step, with the goals that it leaves.
#[derive(Clone, Debug)]
pub struct Row {
    pub kind: RowKind,
    /// The number of the clause that it used, unless it used none or a built-in.
    pub clause: Option<u32>,
    /// As a list: `[nat(X1), nats(Y)]`.
    pub goals: String,
    /// The bindings that it made, as `X = s(X1)`, or nothing.
    pub resolvent: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum RowKind {
    Start,
    /// A goal is unified with a head and replaced by the body.
    Resolve,
    /// A goal that a head matches is replaced by the body.
    Rewrite,
    /// A goal is unified with a head, and stays.
    Substitute,
    /// Back to the latest goals that have another way on.
    Backtrack,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Ending {
    /// No goal is left. The answer is empty if no variable of the query was bound.
    Success {
        answer: String,
    },
    /// Rewriting alone always leaves goals to which only a substitution could do anything.
    Stuck,
    NoSuccess,
    StillGoing {
        steps: usize,
    },
    /// Every goal that is left waits for a binding.
    Waiting {
        goal: String,
    },
    /// The next goal is one that these reductions cannot take.
    Unsettled {
        goal: String,
        why: String,
    },
    Stopped,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Success { answer } if answer.is_empty() => write!(f, "success"),
            Self::Success { answer } => write!(f, "success: {answer}"),
            Self::Stuck => write!(f, "stuck in normal form: no head matches a goal that is left"),
            Self::NoSuccess => write!(f, "no reduction succeeds, taking goals from the left"),
            Self::StillGoing { steps: 1 } => write!(f, "still going after 1 step"),
            Self::StillGoing { steps } => write!(f, "still going after {steps} steps"),
            Self::Waiting { goal } => write!(f, "undecided: {goal} waits for a binding"),
            Self::Unsettled { goal, why } => write!(f, "undecided: {goal} {why}"),
            Self::Stopped => write!(f, "stopped"),
        }
    }
}
