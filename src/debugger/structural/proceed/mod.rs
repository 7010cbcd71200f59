//! Which move `proceed` takes: Prolog's search, carried out in the tree.
//!
//! At each step of history there is a sequence of moves, in the order in which Prolog would try
//! them. A move has been tried if the step has a child that takes it. So the history is the whole
//! state of the search, and everything that is kept here is a cache.

mod goals;
mod line;
mod walk;

use rustc_hash::{FxHashMap, FxHashSet};

use super::History;
use crate::debugger::StepId;
use crate::tree::{Action, Choice, GoalId, Node, Tree};
use line::Line;
use walk::{Found, Walk};
pub use walk::{Purpose, Round};

/// How many of the next goals are checked for a failure that the last step has caused.
const GOALS_AHEAD: usize = 16;

/// What comes next at the step in view.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Next {
    Take(Choice),
    /// The line goes on with this move as this step, and a new branch would repeat its failures.
    Retrace(Choice, StepId),
    /// Every move from here has been tried. The attempt ended at this goal, if at one.
    Back(Option<GoalId>),
    Halt(Halt),
}

/// Why there is no going on, forward or back.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Halt {
    Proved,
    /// Prolog would come to this goal, which is in error or has no meaning in the tree.
    Fault(GoalId),
    /// Rewriting goes on and on, and no goal has an open or-node to take instead.
    Endless,
    Stopped,
}

impl Next {
    pub fn choice(self) -> Option<Choice> {
        match self {
            Self::Take(choice) | Self::Retrace(choice, _) => Some(choice),
            Self::Back(_) | Self::Halt(_) => None,
        }
    }
}

#[derive(Default)]
pub struct PrologOrder {
    line: Line,
    /// Steps that have no untried move, up to and with a round. A step's children only grow.
    spent: FxHashMap<StepId, Round>,
}

impl PrologOrder {
    /// What `proceed` does at the step in view. After a rewind that is the line's own move again.
    pub fn next(&mut self, tree: &mut Tree, history: &History, purpose: Purpose) -> Next {
        let later = tree.now().next();
        let onward = (later <= history.end()).then(|| history.at(later));
        let next = self.first_move(tree, history, purpose, Round::First, onward);
        // A step that failed at once is not worth taking again.
        if matches!(next, Next::Retrace(..))
            && later == history.end()
            && later <= tree.tip()
            && matches!(tree.at(later, |tree| self.next(tree, history, purpose)), Next::Back(_))
            && let other @ Next::Take(_) =
                self.first_move(tree, history, purpose, Round::First, None)
        {
            return other;
        }
        match next {
            Next::Retrace(choice, step) if is_straight_from(history, step) => Next::Take(choice),
            _ => next,
        }
    }

    /// The first move at the step in view that has not been tried.
    pub fn untried(&mut self, tree: &mut Tree, history: &History, round: Round) -> Next {
        self.first_move(tree, history, Purpose::Step, round, None)
    }

    /// The first move that is untried, or that leads to the step `onward`.
    fn first_move(
        &mut self,
        tree: &mut Tree,
        history: &History,
        purpose: Purpose,
        round: Round,
        onward: Option<StepId>,
    ) -> Next {
        let step = history.at(tree.now());
        if tree.is_proved() {
            return Next::Halt(Halt::Proved);
        } else if tree.failed_root().is_some() {
            self.spent.insert(step, Round::Postponing);
            return Next::Back(None);
        }
        let tried: FxHashSet<_> =
            history.children(step).filter_map(|child| history.action(child)).collect();
        let onward = onward.and_then(|step| Some((step, history.action(step)?)));
        let offer = |tree: &Tree, choice| {
            let action = (!tried.is_empty()).then(|| tree.action(choice));
            match (action, &onward) {
                (Some(action), Some((step, own))) if action == *own => {
                    Some(Next::Retrace(choice, *step))
                }
                (Some(action), _) if tried.contains(&action) => None,
                _ => Some(Next::Take(choice)),
            }
        };
        loop {
            let Some(goals) = self.line.goals(tree, history) else {
                return Next::Halt(Halt::Stopped);
            };
            let has_failed = |&goal: &_| tree.holds(Node::Goal(goal)) && tree.fails_for_good(goal);
            if let Some(goal) = goals.in_order().take(GOALS_AHEAD).find(has_failed) {
                self.spent.insert(step, Round::Postponing);
                return Next::Back(Some(goal));
            }
            let mut walk = Walk::new(goals, purpose, round);
            loop {
                let found = walk.next(tree, history);
                let next = match found {
                    // Exploring may have come upon a proof.
                    _ if tree.is_proved() => Some(Next::Halt(Halt::Proved)),
                    _ if tree.is_stopped() => Some(Next::Halt(Halt::Stopped)),
                    Found::Move(choice) => offer(tree, choice),
                    Found::End => None,
                    Found::Fault(goal) => Some(Next::Halt(Halt::Fault(goal))),
                    // Prolog would never come back. The tree has its other or-nodes all the same.
                    Found::Endless => Some(match tree.default_move() {
                        Some(or) => offer(tree, Choice::Transition(or)).unwrap_or(Next::Back(None)),
                        None => Next::Halt(Halt::Endless),
                    }),
                    Found::Exhausted => {
                        let round = if walk.hindered { Round::First } else { Round::Postponing };
                        self.spent.insert(step, round);
                        Some(Next::Back(walk.dead_end))
                    }
                    Found::Stale => break,
                };
                if let Some(next) = next {
                    return next;
                }
            }
            self.line.clear();
        }
    }

    fn is_spent(&self, step: StepId, round: Round) -> bool {
        self.spent.get(&step).is_some_and(|&spent| spent >= round)
    }
}

/// The steps to look at for an untried move after a failure: those on the way up, latest first,
/// and then the branches that were left unfinished. It never takes back a marking.
pub struct Retreat {
    above: Option<StepId>,
    /// The highest step reached.
    top: StepId,
    round: Option<Round>,
    branches: Vec<StepId>,
}

/// Whether the line from a step to its end was taken in one go, with no going back.
fn is_straight_from(history: &History, step: StepId) -> bool {
    history.at(history.end()).0 - step.0 == history.end().0 - history.time(step).0
}

fn is_marking(history: &History, step: StepId) -> bool {
    matches!(history.action(step), Some(Action::Mark { .. }))
}

impl Retreat {
    pub fn new(from: StepId) -> Self {
        Self { above: Some(from), top: from, round: None, branches: Vec::new() }
    }

    /// The step of the marking that the retreat has ended at, if it did not reach the start.
    pub fn marking(&self) -> Option<StepId> {
        Some(self.top).filter(|&top| top != StepId::START)
    }

    pub fn next(&mut self, history: &History, order: &PrologOrder) -> Option<(StepId, Round)> {
        std::iter::from_fn(|| self.advance(history))
            .find(|&(step, round)| !order.is_spent(step, round))
    }

    fn advance(&mut self, history: &History) -> Option<(StepId, Round)> {
        if let Some(step) = self.above {
            let is_top = step == StepId::START || is_marking(history, step);
            (self.top, self.above) = (step, (!is_top).then(|| history.parent(step)));
            return Some((step, Round::First));
        }
        if self.branches.is_empty() {
            self.round = Some(match self.round {
                None => Round::First,
                Some(Round::First) => Round::Postponing,
                Some(Round::Postponing) => return None,
            });
            self.branches.push(self.top);
        }
        let step = self.branches.pop()?;
        // A move that was taken twice is finished if its later branch is.
        let latest: FxHashMap<_, _> =
            history.children(step).map(|child| (history.action(child), child)).collect();
        self.branches.extend(history.children(step).filter(|&child| {
            latest[&history.action(child)] == child && !is_marking(history, child)
        }));
        Some((step, self.round?))
    }
}
