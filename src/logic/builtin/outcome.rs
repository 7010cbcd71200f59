//! What examining a built-in goal can come to.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::evidence::Way;
use crate::term::{ArithError, Functor, Heap, Mark, Occurs, Term, indicator};

/// In one conjunction under a control construct. One built at run time may be cyclic or exponential.
pub(super) const MOST_GOALS: usize = 1 << 16;

/// Goals or variables. A built-in goal seldom has more than two of either.
pub type Terms = SmallVec<[Term; 2]>;

pub enum Outcome {
    /// Nothing can be said until one of these variables is bound.
    Wait(Terms),
    Fail,
    Fault(Fault),
    /// It depends on a search. [`Question::answered`] goes on from the result.
    Ask(Question),
    Ways(Branch, Option<Branch>),
}

impl Outcome {
    /// One of the or-nodes, if the goal is settled and has it.
    pub fn branch(self, way: Way) -> Option<Branch> {
        let Self::Ways(first, second) = self else { return None };
        [Some(first), second].into_iter().flatten().find(|branch| branch.way == way)
    }
}

/// An or-node of a built-in goal: like a clause with an equation for its head.
#[derive(Clone, Debug)]
pub struct Branch {
    pub way: Way,
    /// To be unified as rational terms.
    pub equation: Option<(Term, Term)>,
    pub body: Terms,
}

impl Branch {
    /// Unifies the two sides of its equation.
    pub fn enter(&self, heap: &mut Heap) -> bool {
        self.equation.is_none_or(|(left, right)| heap.unify(left, right, Occurs::Note))
    }
}

/// Why a goal is neither true nor false.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Fault {
    #[error("has no meaning outside Prolog's order")]
    Unsupported,
    #[error("cannot be worked out: {0}")]
    Arithmetic(ArithError),
    #[error("needs an integer")]
    NotInteger,
    #[error("calls something that is not a goal")]
    NotCallable,
    #[error("calls a conjunction of more than {MOST_GOALS} goals")]
    TooManyGoals,
    #[error("has a bad grammar body: {0}")]
    Grammar(String),
    #[error("is given a cyclic list, which has no length")]
    CyclicList,
    /// The goal is in a clause of the library.
    #[error("{fault}, in a call to {}", indicator(*called))]
    InLibrary { called: Functor, fault: Box<Fault> },
    /// The test of a negation or a condition came to a goal with this fault.
    #[error("tests a call to {}, which {fault}", goal.map_or_else(String::new, indicator))]
    Within { goal: Option<Functor>, fault: Box<Fault> },
}

impl Fault {
    /// Whether the goal would have a meaning in Prolog's order.
    pub fn is_ordered(&self) -> bool {
        match self {
            Self::InLibrary { fault, .. } | Self::Within { fault, .. } => fault.is_ordered(),
            other => matches!(other, Self::Unsupported),
        }
    }

    pub fn within(self, goal: Option<Functor>) -> Self {
        Self::Within { goal, fault: Box::new(self) }
    }
}

/// Whether the test of a `\+` or an if-then-else has a solution.
#[derive(Clone, Debug)]
pub struct Question {
    pub goals: Terms,
    pub(super) locals: Vec<Term>,
    /// The goals to go on with if it has one, and if it has none. `None` fails.
    pub(super) then: Option<Terms>,
    pub(super) otherwise: Option<Terms>,
}

/// What a search made of a [`Question`].
pub enum Reply {
    /// A solution binds only local variables. The equation gives them their values.
    Yes(Option<(Term, Term)>),
    No,
    Unsettled,
}

impl Question {
    /// Whether some goals have any solution at all.
    pub fn any_solution(heap: &mut Heap, goals: impl Into<Terms>) -> Self {
        let mut question =
            Self { goals: goals.into(), locals: Vec::new(), then: None, otherwise: None };
        question.locals = question.unknowns(heap).into_vec();
        question
    }

    /// The reply that leads the goal to go on in one way, if any does.
    pub fn reply_for(&self, way: Way) -> Option<Reply> {
        match (way, &self.then, &self.otherwise) {
            (Way::First, Some(_), _) => Some(Reply::Yes(None)),
            (_, _, Some(_)) if way == self.way_of_no() => Some(Reply::No),
            _ => None,
        }
    }

    /// The only way of a negation, or the else branch of a condition.
    fn way_of_no(&self) -> Way {
        if self.then.is_some() { Way::Second } else { Way::First }
    }

    /// Whether it matters which solution comes first.
    pub fn commits(&self) -> bool {
        !self.locals.is_empty() && self.then.is_some()
    }

    /// Whether the bindings since the mark leave the other goals' variables as free as they were.
    pub fn binds_only_locals(&self, heap: &Heap, mark: Mark) -> bool {
        binds_only(heap, mark, &self.locals)
    }

    /// The unbound variables that other goals could bind.
    pub fn unknowns(&self, heap: &mut Heap) -> Terms {
        if let ([goal], []) = (&self.goals[..], &self.locals[..]) {
            return Terms::from_slice(heap.variables(*goal));
        }
        let mut known: FxHashSet<_> = self.locals.iter().copied().collect();
        let mut unknowns = Terms::new();
        for &goal in &self.goals {
            unknowns.extend(heap.variables(goal).iter().copied().filter(|&var| known.insert(var)));
        }
        unknowns
    }

    pub fn answered(self, heap: &mut Heap, reply: Reply) -> Outcome {
        let way = self.way_of_no();
        let branch = match reply {
            Reply::Unsettled => return Outcome::Wait(self.unknowns(heap)),
            Reply::Yes(equation) => {
                self.then.map(|body| Branch { way: Way::First, equation, body })
            }
            Reply::No => self.otherwise.map(|body| Branch { way, equation: None, body }),
        };
        branch.map_or(Outcome::Fail, |branch| Outcome::Ways(branch, None))
    }
}

/// Whether the bindings since a mark leave all variables but `locals` as free as they were.
pub fn binds_only(heap: &Heap, mark: Mark, locals: &[Term]) -> bool {
    // A shared variable may have been bound to a local one, which only renames it.
    let mut targets = FxHashSet::default();
    let shared = heap.bound_since(mark).filter(|var| !locals.contains(var));
    shared.map(|var| heap.deref(var)).all(|to| locals.contains(&to) && targets.insert(to))
}
