//! A derivation with its history, and the commands that the screen and scripts both drive it by.

mod breakpoints;
mod command;
pub mod examples;
mod execute;
mod export;
mod find;
mod history;
pub mod journal;
mod location;
mod output;
pub mod outside;
mod permissions;
mod picker;
mod proceed;
mod proceeding;
mod reload;
mod report;
mod run;
mod solve;
mod source;
mod standing;
#[cfg(test)]
mod tests;
mod warrant;
mod words;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use command::{COMMANDS, Command, Destination, Direction};
pub use execute::Reply;
pub use history::{History, StepId};
pub use location::Location;
pub use picker::{Entry, Tone};
pub use proceed::{Halt, Next};
pub use source::Source;
pub use standing::{Doubt, Standing, Status};
pub use warrant::Warrant;

use crate::engine::search::Options;
use crate::program::Query;
use crate::support::control::Control;
use crate::syntax::{self, Diagnostics};
use crate::term::{Time, TooLarge};
use crate::tree::{Action, Choice, Effort, GoalId, Node, Tree};
use breakpoints::Breakpoint;
use journal::{Journal, JournalError, Record};

/// Why a command did nothing.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Syntax(#[from] Diagnostics),
    #[error("{0}")]
    Refused(String),
    #[error(transparent)]
    Journal(#[from] JournalError),
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
}

impl Error {
    fn refused(why: impl Into<String>) -> Self {
        Self::Refused(why.into())
    }
}

/// The or-node numbers of a proof, breadth first, with `None` at a loop.
type Outline = Vec<Option<u32>>;

pub struct Debugger {
    source: Source,
    query: Query,
    /// It holds the first part of the history's line, and the present step is the time in view.
    tree: Tree,
    history: History,
    selected: Node,
    bookmarks: BTreeMap<String, StepId>,
    breakpoints: Vec<Breakpoint>,
    /// Proofs that lie further into the tree than a replay would explore by itself.
    outlines: BTreeMap<StepId, Outline>,
    options: Options,
    order: proceed::PrologOrder,
    upcoming: Option<proceeding::Upcoming>,
    /// Whether the selection goes to the move of `proceed`. Scripts count on that of `advance`.
    follows_proceed: bool,
    solving: Option<solve::Solving>,
    last_find: Option<find::Pattern>,
    /// The standing at the present step comes last.
    standings: Vec<Arc<Standing>>,
    /// How each step that has been in view ended, if in a proof or a failure.
    outcomes: BTreeMap<StepId, Status>,
    journal: Option<Journal>,
    control: Control,
    /// Whether text must do without other characters.
    pub ascii: bool,
}

/// Steps between two looks at the stop key, each with a write to the journal.
const BATCH: u64 = 1024;
const STEPS_AHEAD: u32 = 64;

impl Debugger {
    pub fn new(source: Source, query: &str, control: Control) -> Result<Self, Error> {
        let query = syntax::parse_query(&source.program, query)?;
        let tree =
            Tree::new(source.program.clone(), &query, source.marking.clone(), control.clone());
        let mut debugger = Self {
            selected: Node::Goal(tree.roots()[0]),
            source,
            query,
            tree,
            history: History::default(),
            bookmarks: BTreeMap::new(),
            breakpoints: Vec::new(),
            outlines: BTreeMap::new(),
            options: Options { replay: true, ..Options::default() },
            order: proceed::PrologOrder::default(),
            upcoming: None,
            follows_proceed: false,
            solving: None,
            last_find: None,
            standings: Vec::new(),
            outcomes: BTreeMap::new(),
            journal: None,
            control,
            ascii: false,
        };
        debugger.arrive();
        Ok(debugger)
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn query(&self) -> &Query {
        &self.query
    }

    pub fn tree(&self) -> &Tree {
        &self.tree
    }

    pub fn history(&self) -> &History {
        &self.history
    }

    pub fn position(&self) -> StepId {
        self.history.at(self.tree.now())
    }

    pub fn selected(&self) -> Node {
        self.selected
    }

    pub fn selected_goal(&self) -> GoalId {
        self.tree.goal_at(self.selected)
    }

    pub fn select(&mut self, node: Node) {
        self.selected = node;
    }

    pub fn bookmarks(&self) -> &BTreeMap<String, StepId> {
        &self.bookmarks
    }

    pub fn has_search(&self) -> bool {
        self.solving.as_ref().is_some_and(solve::Solving::can_go_on)
    }

    pub fn has_breakpoints(&self) -> bool {
        !self.breakpoints.is_empty()
    }

    fn record(&mut self, record: &Record) {
        if let Some(journal) = &mut self.journal {
            journal.append(record);
        }
    }

    /// Takes a step from the present one.
    fn take(&mut self, action: Action) -> Result<(), Error> {
        let parent = self.position();
        if let Err(refusal) = self.tree.apply(&action) {
            return Err(Error::refused(self.refusal(refusal)));
        }
        let step = self.history.add(parent, &action);
        self.history.lead_through(step);
        if self.journal.is_some() {
            self.record(&Record::step(&self.source.program, parent, action));
        }
        Ok(())
    }

    fn choose(&mut self, choice: Choice) -> Result<(), Error> {
        self.take(self.tree.action(choice))
    }

    /// Shows a step. If that takes a replay and is stopped, it shows the last step that it reached.
    fn go(&mut self, step: StepId) -> Result<(), Error> {
        let shared = self.history.lead_through(step);
        if shared < self.tree.tip() {
            self.tree.rewind(shared);
        }
        let target = self.history.time(step);
        // A little more than is asked for, so that the history can describe the steps ahead.
        let ahead = if self.tree.tip() < target {
            Time(target.0 + STEPS_AHEAD).min(self.history.end())
        } else {
            target
        };
        let replayed = self.replay_to(ahead);
        self.tree.view(target);
        replayed.or_else(|error| if self.tree.tip() < target { Err(error) } else { Ok(()) })
    }

    fn replay_to(&mut self, target: Time) -> Result<(), Error> {
        self.tree.view(self.tree.tip());
        while self.tree.tip() < target && self.carry_on(self.tree.tip().0.into()) {
            let step = self.history.at(self.tree.tip().next());
            let Some(action) = self.history.action(step) else { break };
            if let Err(refusal) = self.tree.apply(&action) {
                if self.control.is_stopped() {
                    break;
                }
                return Err(Error::refused(format!(
                    "step {step} cannot be taken again: {}",
                    self.refusal(refusal)
                )));
            }
            if let Some(outline) = self.outlines.get(&step) {
                self.tree.explore_along(outline);
            }
        }
        Ok(())
    }

    fn go_to_time(&mut self, time: Time) -> Result<(), Error> {
        self.go(self.history.at(time))
    }

    /// Reports progress, with every step so far in the journal first. False once told to stop.
    fn carry_on(&mut self, done: u64) -> bool {
        if done.is_multiple_of(BATCH) {
            self.flush_steps();
            self.control.report(done);
        }
        !self.control.is_stopped()
    }

    /// Ends a command that changed the step in view.
    fn arrive(&mut self) {
        if self.tree.now() == self.tree.tip() && !self.tree.is_proved() {
            self.tree.explore_more();
        }
        self.assess();
        (self.selected, self.upcoming) = (Node::Goal(self.suggestion()), None);
        if self.follows_proceed {
            self.select_upcoming();
        }
    }

    /// The goal that the user is most likely to want next.
    fn suggestion(&mut self) -> GoalId {
        const NEARBY: usize = 64;
        let tree = &mut self.tree;
        let stepped = tree.goal_of_step(tree.now());
        if let Some(root) = tree.failed_root() {
            let failed = |&goal: &GoalId| tree.failed_at(goal).is_some();
            let cause = |&goal: &GoalId| {
                tree.or_nodes(goal).take(NEARBY).flat_map(|or| tree.children(or)).find(failed)
            };
            return std::iter::successors(stepped.filter(failed).or(Some(root)), cause)
                .take(NEARBY)
                .last()
                .unwrap_or(root);
        }
        if tree.is_proved() {
            return stepped.unwrap_or(tree.roots()[0]);
        }
        if let Some(or) = tree.default_move().filter(|&or| tree.holds(Node::Or(or))) {
            return tree.goal_of(or);
        }
        let (needed, _) = tree.needed_goals(NEARBY, 16 * NEARBY);
        let start = stepped.unwrap_or(tree.roots()[0]);
        let below = std::iter::successors(Some(start), |&goal| tree.following(goal)).take(NEARBY);
        let unproved: Vec<_> = below
            .filter(|&goal| tree.proved_at(goal).is_none())
            .chain(needed.iter().copied())
            .collect();
        let closable =
            unproved.into_iter().find(|&goal| tree.loop_targets(goal, 1, Effort::Glance).is_ok());
        closable.or(needed.into_iter().find(|&goal| tree.is_explored(goal))).unwrap_or(start)
    }
}
