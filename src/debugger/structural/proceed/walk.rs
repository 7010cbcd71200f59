//! Prolog's search between one step and the next.
//!
//! Nothing is bound here. The walk goes depth first through or-nodes that match, and backtracks
//! among them; each open or-node, loop and citation that it comes to is a move to offer.

use rustc_hash::FxHashSet;

use super::goals::{Cursor, Goals, Suspended, Task, Turn};
use crate::debugger::structural::History;
use crate::tree::{Action, Choice, Effort, GoalId, GoalState, Node, OrId, Phase, Stall, Tree};

/// What may be done with a goal that has an or-node which only the occurs check closes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Round {
    First,
    /// It may wait for a later goal to tie the cycle that it needs, as in `same(X,f(X)), X = f(X)`.
    Postponing,
}

/// What a walk is for, which decides how hard it tries.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Purpose {
    /// To get past one goal by rewriting alone. It offers no moves.
    Passing,
    Preview,
    Step,
}

impl Purpose {
    fn most_goals(self) -> u32 {
        match self {
            Self::Passing => 512,
            Self::Preview => 20_000,
            Self::Step => 4_000_000,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Found {
    Move(Choice),
    /// No goal is left but those that wait.
    End,
    /// There is no alternative left.
    Exhausted,
    /// This goal is in error, or has no meaning in the tree.
    Fault(GoalId),
    /// Rewriting went further than the walk may follow it.
    Endless,
    /// A rewind has dropped a goal that was to be done.
    Stale,
}

#[derive(Clone, Copy)]
enum Alternative {
    /// The premise or lemma that has this many before it on offer.
    Hypothesis(usize),
    /// The loop against the ancestor that has this many nearer ones on offer.
    Loop(usize),
    /// The or-nodes, after a citation.
    Clauses,
    /// The or-nodes from this one on.
    From(Option<OrId>),
    Postpone,
}

struct ChoicePoint {
    task: Task,
    alternative: Alternative,
    cursor: Cursor,
    revisited: u32,
}

pub(super) struct Walk<'a> {
    pub goals: Goals<'a>,
    purpose: Purpose,
    round: Round,
    choices: Vec<ChoicePoint>,
    /// The same goal with the same deferred ones leads to the same moves, so once is enough.
    seen: FxHashSet<(Task, Option<GoalId>)>,
    /// How many of the goals that earlier steps left waiting have been looked at again.
    revisited: u32,
    /// The open goals that citations lead to, once no other goal is left.
    awaited: Option<Vec<GoalId>>,
    backtracking: bool,
    visits: u32,
    /// The depth of the last goal that was not reached by rewriting the one before.
    top: Option<u32>,
    /// Whether the second round would offer more.
    pub hindered: bool,
    /// The last goal at which an attempt ended.
    pub dead_end: Option<GoalId>,
}

impl<'a> Walk<'a> {
    pub fn new(goals: Goals<'a>, purpose: Purpose, round: Round) -> Self {
        Self {
            goals,
            purpose,
            round,
            choices: Vec::new(),
            seen: FxHashSet::default(),
            revisited: 0,
            awaited: None,
            backtracking: false,
            visits: 0,
            top: None,
            hindered: false,
            dead_end: None,
        }
    }

    pub fn has_alternatives(&self) -> bool {
        !self.choices.is_empty()
    }

    /// Goes on to the next move in Prolog's order, as if the one before had failed.
    pub fn next(&mut self, tree: &mut Tree, history: &History) -> Found {
        loop {
            let found = if std::mem::take(&mut self.backtracking) {
                let Some(choice) = self.choices.pop() else { return Found::Exhausted };
                self.goals.restore(choice.cursor);
                self.revisited = choice.revisited;
                self.attempt(tree, choice.task, choice.alternative)
            } else {
                match self.next_task(tree) {
                    Some(task) => self.call(tree, history, task),
                    None => Some(Found::End),
                }
            };
            if let Some(Found::Move(choice)) = found
                && tree.hindrance(choice).is_some()
            {
                (self.dead_end, self.backtracking) = (Some(tree.goal_of_choice(choice)), true);
            } else if let Some(found) = found {
                self.backtracking = true;
                return found;
            }
        }
    }

    fn next_task(&mut self, tree: &Tree) -> Option<Task> {
        if self.purpose == Purpose::Passing {
            return self.goals.pop_in_order();
        }
        // A marking, or a harder try, can settle a goal that no binding has woken.
        self.goals
            .pop()
            .or_else(|| {
                let goal = self.goals.suspended_before(self.revisited).next()?.resume;
                self.revisited += 1;
                Some(Task { goal, turn: Turn::Woken })
            })
            .or_else(|| {
                let goal = self.awaited.get_or_insert_with(|| tree.awaited()).pop()?;
                Some(Task { goal, turn: Turn::InOrder })
            })
    }

    fn fail(&mut self) -> Option<Found> {
        self.backtracking = true;
        None
    }

    fn call(&mut self, tree: &mut Tree, history: &History, task: Task) -> Option<Found> {
        let goal = task.goal;
        if !tree.holds(Node::Goal(goal)) {
            return Some(Found::Stale);
        }
        self.visits += 1;
        let depth = tree.depth(goal);
        let top = self.top.filter(|&top| top <= depth && task.turn == Turn::InOrder);
        let descent = depth - *self.top.insert(top.unwrap_or(depth));
        if self.visits > self.purpose.most_goals() || !tree.may_rewrite_down(descent) {
            return Some(Found::Endless);
        }
        let key = (task, self.goals.newly_deferred().last().copied());
        if task.turn == Turn::InOrder && self.seen.contains(&key) {
            return self.fail();
        } else if self.has_alternatives() {
            self.seen.insert(key);
        }
        if self.is_done(tree, history, task) {
            return None;
        }
        if let Some(or) = chosen_or(tree, history, goal) {
            self.goals.push(tree.children(or), Turn::InOrder);
            self.top = None;
            return None;
        }
        tree.explore(goal);
        if self.purpose == Purpose::Step && tree.is_lazy() && tree.now() == tree.tip() {
            tree.insist(goal);
        }
        self.attempt(tree, task, Alternative::Hypothesis(0))
    }

    fn by_own_rules(&mut self, tree: &mut Tree, task: Task) -> Option<Found> {
        let goal = task.goal;
        if tree.fails_for_good(goal) {
            self.dead_end = Some(goal);
            return self.fail();
        } else if tree.state(goal) != GoalState::Waiting {
            return self.attempt(tree, task, Alternative::Loop(0));
        } else if self.purpose != Purpose::Passing && matches!(tree.stall(goal), Stall::Fault(_)) {
            return Some(Found::Fault(goal));
        }
        self.dead_end = Some(goal);
        self.goals.suspend(Suspended { goal, resume: goal });
        None
    }

    /// A goal that rewriting alone has proved is still Prolog's to try, if an earlier clause could
    /// bind something: after `p(a). p(_).` the first answer to `p(X)` is `X = a`.
    fn is_done(&self, tree: &mut Tree, history: &History, Task { goal, turn }: Task) -> bool {
        let is_provisional = tree.cited(goal).is_some() && tree.failed_at(goal).is_none();
        is_provisional
            || tree.proved_at(goal).is_some()
                && (turn != Turn::InOrder
                    || self.purpose == Purpose::Passing
                    || tree.closed(goal).is_some()
                    || chosen_or(tree, history, goal).is_some()
                    || tree.is_ground(goal))
    }

    fn leave_choice(&mut self, task: Task, alternative: Alternative) {
        let (cursor, revisited) = (self.goals.cursor(), self.revisited);
        self.choices.push(ChoicePoint { task, alternative, cursor, revisited });
    }

    fn attempt(&mut self, tree: &mut Tree, task: Task, alternative: Alternative) -> Option<Found> {
        let goal = task.goal;
        match alternative {
            Alternative::Hypothesis(before) => {
                let uses =
                    if self.purpose == Purpose::Passing { Vec::new() } else { tree.uses(goal) };
                let mut allowed =
                    uses.into_iter().filter(|&choice| tree.hindrance(choice).is_none());
                let Some(choice) = allowed.nth(before) else {
                    return self.by_own_rules(tree, task);
                };
                self.leave_choice(task, Alternative::Hypothesis(before + 1));
                Some(Found::Move(choice))
            }
            Alternative::Loop(nearer) => {
                if self.purpose != Purpose::Passing
                    && let Ok(ancestors) = tree.loop_targets(goal, nearer + 1, Effort::Step)
                    && let Some(&ancestor) = ancestors.get(nearer)
                {
                    self.leave_choice(task, Alternative::Loop(nearer + 1));
                    return Some(Found::Move(Choice::Loop { goal, ancestor }));
                } else if self.purpose != Purpose::Passing
                    && nearer == 0
                    && let Some((choice, target)) = citation(tree, goal)
                {
                    // A ground goal has one answer, so a proof of it leaves nothing else to try.
                    if tree.state(target) != GoalState::Proved {
                        self.leave_choice(task, Alternative::Clauses);
                    }
                    return Some(Found::Move(choice));
                }
                self.attempt(tree, task, Alternative::Clauses)
            }
            Alternative::Clauses => {
                if is_deferred(tree, task) {
                    self.goals.defer(goal);
                    return None;
                } else if tree.has_blocked_or(goal) && tree.query_may_tie_a_cycle() {
                    match self.round {
                        Round::First => self.hindered = true,
                        Round::Postponing => self.leave_choice(task, Alternative::Postpone),
                    }
                }
                self.enter(tree, task, tree.or_nodes(goal).next())
            }
            Alternative::From(or) => self.enter(tree, task, or),
            Alternative::Postpone => {
                self.goals.suspend(Suspended { goal, resume: goal });
                None
            }
        }
    }

    /// Takes the first live or-node from one on.
    fn enter(&mut self, tree: &Tree, task: Task, from: Option<OrId>) -> Option<Found> {
        let is_live = |&or: &OrId| match tree.phase(or) {
            Phase::Open => true,
            Phase::Clause => !tree.children(or).any(|goal| tree.fails_for_good(goal)),
            Phase::Waiting | Phase::Blocked | Phase::Closed => false,
        };
        let mut live = std::iter::successors(from, |&or| tree.next_or(or)).filter(is_live);
        let passing = self.purpose == Purpose::Passing;
        let Some(or) = live.find(|&or| !passing || tree.phase(or) == Phase::Clause) else {
            self.dead_end = Some(task.goal);
            return self.fail();
        };
        if let Some(next) = live.next() {
            self.leave_choice(task, Alternative::From(Some(next)));
        }
        if tree.phase(or) == Phase::Open {
            return Some(Found::Move(Choice::Transition(or)));
        }
        self.goals.push(tree.children(or), task.turn.below());
        None
    }
}

/// The move that closes a ground goal against an equal one, with that one. Prolog would find more
/// answers to any other goal, and would come to the cuts and effects that a citation passes over.
fn citation(tree: &mut Tree, goal: GoalId) -> Option<(Choice, GoalId)> {
    if tree.depends_on_order() {
        return None;
    }
    let equals = tree.equal_goals(goal, Effort::Step);
    if equals.is_empty() || !tree.is_ground(goal) {
        return None;
    }
    equals.into_iter().find_map(|target| Some((tree.check_reference(goal, target).ok()?, target)))
}

/// Whether a goal gives way to the inductive ones, because it would unfold a stream.
pub(super) fn is_deferred(tree: &Tree, Task { goal, turn }: Task) -> bool {
    turn != Turn::Due && tree.is_coinductive(goal) && tree.open_ors(goal).next().is_some()
}

/// The or-node of a goal that steps have gone to or through, the latest if there are several.
pub(super) fn chosen_or(tree: &Tree, history: &History, goal: GoalId) -> Option<OrId> {
    if !tree.is_named(goal) {
        return None;
    }
    let was_taken = |or, time| {
        tree.goal_of_step(time) == Some(goal)
            && matches!(
                history.action(history.at(time)),
                Some(Action::Transition { or: number, .. }) if number == tree.number(or)
            )
    };
    let chosen_at = |or| {
        let below = tree.children(or).filter_map(|child| tree.first_step_through(child)).max();
        below.or(tree.settled_at(or).filter(|&time| was_taken(or, time)))
    };
    let clauses = tree.or_nodes(goal).filter(|&or| tree.phase(or) == Phase::Clause);
    clauses.filter_map(|or| Some((chosen_at(or)?, or))).max().map(|(_, or)| or)
}
