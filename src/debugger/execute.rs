//! Carrying out a command.

use super::journal::Record;
use super::words::excerpt;
use super::{COMMANDS, Command, Debugger, Destination, Direction, Error, Location, StepId};
use crate::engine::search::Limits;
use crate::explain::counted;
use crate::productivity::Verdict;
use crate::term::Time;
use crate::tree::{Action, Choice, Node, Refusal};

/// What a command has to say.
pub enum Reply {
    /// It took or undid steps, and the present one speaks for itself.
    Arrived,
    Message(String),
    /// A title and its lines.
    Page(&'static str, Vec<String>),
    /// The caller prints the tree this many goals deep, which have been explored.
    Show(u32),
    Status,
    /// The derivation was replaced by another.
    Restarted(String),
    Quit,
}

impl Debugger {
    /// When this returns, whatever the command did is in the journal.
    pub fn execute(&mut self, command: Command) -> Result<Reply, Error> {
        let before = (self.position(), self.tree.revision());
        let reply = self.dispatch(command);
        // A replay that breaks off has moved all the same.
        if reply.is_err() && before != (self.position(), self.tree.revision()) {
            self.arrive();
        }
        self.flush();
        reply
    }

    fn dispatch(&mut self, command: Command) -> Result<Reply, Error> {
        match command {
            Command::Step(location) => self.step(&location),
            Command::Loop(goal, ancestor) => self.close(&goal, &ancestor),
            Command::Choose(choice) => self.arriving(|debugger| debugger.choose(choice)),
            Command::Mark { predicates, coinductive } => self.mark(&predicates, coinductive),
            Command::Move(direction, count) => self.shift(direction, count),
            Command::Goto(destination) => self.goto(destination),
            Command::Proceed(count) => self.proceed(count),
            Command::Advance(count) => self.advance(count),
            Command::Run(direction) => self.run_to_breakpoint(direction),
            Command::Solve(only) => {
                let only = only.map(|location| self.locate_goal(&location)).transpose()?;
                self.solve(only, None)
            }
            Command::Observe(depth) => {
                self.solve(None, Some(depth.unwrap_or(self.tree.observed() + 1)))
            }
            Command::Next => self.next_answer(),
            Command::Why => self.go_to_failure(),
            Command::Show(depth) => self.explore_to(depth).map(|()| Reply::Show(depth)),
            Command::Status => Ok(Reply::Status),
            Command::Moves(location) => self
                .locate_goal(&location)
                .map(|goal| Reply::Page("Or-nodes", self.moves_page(goal))),
            Command::Loops(location) => {
                self.locate_goal(&location).map(|goal| Reply::Page("Loops", self.loops_page(goal)))
            }
            Command::History => Ok(Reply::Page("History", self.history_page())),
            Command::Select(location) => {
                self.selected = self.locate_node(&location)?;
                Ok(Reply::Message(self.describe_selection()))
            }
            Command::Explore(location) => {
                let goal = self.locate_goal(&location)?;
                self.tree.explore_under(goal);
                self.assess();
                Ok(Reply::Message(String::new()))
            }
            Command::Find(direction, pattern) => self.find_goal(direction, pattern.as_deref()),
            Command::FindStep(direction, pattern) => self.find_step(direction, pattern.as_deref()),
            Command::Break(Some(text)) => self.add_breakpoint(&text),
            Command::Break(None) => Ok(Reply::Page("Breakpoints", self.breakpoints_page())),
            Command::Unbreak(number) => self.remove_breakpoints(number),
            Command::Made(location) => self.go_to_making(&location),
            Command::Settled(location) => self.go_to_settling(&location),
            Command::Bound(variable, path) => self.go_to_binding(&variable, &path),
            Command::Bookmark(name) => self.bookmark(name),
            Command::Unbookmark(name) => self.unbookmark(name),
            Command::Bookmarks => Ok(Reply::Page("Bookmarks", self.bookmarks_page())),
            Command::Save { path, overwrite } => self.save(&path, overwrite),
            Command::Export { scope, format, path, overwrite } => {
                self.export(scope, format, &path, overwrite)
            }
            Command::Query(text) => self.restart(&text),
            Command::Reload => self.reload(),
            Command::Check => Ok(Reply::Page(
                "Productivity",
                crate::explain::productivity(&self.source.program, self.source.productivity()),
            )),
            Command::Witness => match self.source.productivity().clone() {
                Verdict::NotProductive { witness, .. } => {
                    self.restart(&witness)?;
                    Ok(Reply::Restarted(format!(
                        "{} rewrites for ever, so its tree has no end",
                        excerpt(&witness)
                    )))
                }
                verdict => Err(Error::refused(format!(
                    "there is no witness, since the check says {}",
                    verdict.word()
                ))),
            },
            Command::SetStrategy(strategy) => {
                self.options.strategy = strategy;
                Ok(Reply::Message("the next `solve` uses that strategy".into()))
            }
            Command::SetLimit(steps) => {
                self.options.limits = Limits::steps(steps);
                Ok(Reply::Message(format!(
                    "the next `solve` gives up after {}",
                    counted(steps, "step")
                )))
            }
            Command::Help => Ok(Reply::Page(
                "Commands",
                COMMANDS.iter().map(|(usage, effect)| format!("{usage:33} {effect}")).collect(),
            )),
            Command::Quit => Ok(Reply::Quit),
        }
    }

    pub(super) fn arriving(
        &mut self,
        change: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<Reply, Error> {
        change(self)?;
        self.arrive();
        let stopped =
            self.control.is_stopped().then(|| format!("stopped at step {}", self.position()));
        Ok(stopped.map_or(Reply::Arrived, Reply::Message))
    }

    fn step(&mut self, location: &Location) -> Result<Reply, Error> {
        let (goal, number) = self.locate(location)?;
        let Some(or) = number else {
            self.tree.explore(goal);
            let open: Vec<_> = self
                .tree
                .open_ors(goal)
                .take(4)
                .map(|or| self.short_address(Node::Or(or)))
                .collect();
            let hint = if open.is_empty() {
                "it has no open one".into()
            } else {
                format!("try {}", open.join(" or "))
            };
            return Err(Error::refused(format!(
                "{} is a goal, not an or-node; {hint}",
                self.short_address(Node::Goal(goal))
            )));
        };
        self.arriving(|debugger| {
            debugger.take(Action::Transition { goal: debugger.tree.refer(goal), or })
        })
    }

    fn close(&mut self, goal: &Location, ancestor: &Location) -> Result<Reply, Error> {
        let (goal, ancestor) = (self.locate_goal(goal)?, self.locate_goal(ancestor)?);
        if !self.tree.is_ancestor(ancestor, goal) {
            return Err(Error::refused(self.refusal(Refusal::NotAncestor)));
        }
        self.arriving(|debugger| debugger.choose(Choice::Loop { goal, ancestor }))
    }

    fn mark(&mut self, predicates: &str, coinductive: bool) -> Result<Reply, Error> {
        let [pred] = self.source.predicates(predicates)?[..] else {
            return Err(Error::refused(
                "mark one predicate at a time, by its name and arity, such as p/1",
            ));
        };
        if self.tree.marking().is_coinductive(pred) == coinductive {
            return Ok(Reply::Message(self.refusal(Refusal::SameMarking)));
        }
        // Ids do not outlive a rewind, but a reference does.
        let kept = self.tree.refer(self.selected_goal());
        self.take(Action::Mark { pred, coinductive })?;
        self.arrive();
        self.selected = self.tree.reach(&kept).map_or(self.selected, Node::Goal);
        Ok(Reply::Arrived)
    }

    fn shift(&mut self, direction: Direction, count: u32) -> Result<Reply, Error> {
        let now = self.tree.now();
        let (target, edge) = match direction {
            Direction::Backward => (Time(now.0.saturating_sub(count)), "this is the start"),
            Direction::Forward => (
                Time(now.0.saturating_add(count)).min(self.history.end()),
                "this is the last step of its branch",
            ),
        };
        if target == now && count > 0 {
            return Err(Error::refused(edge));
        }
        self.arriving(|debugger| debugger.go_to_time(target))
    }

    fn goto(&mut self, destination: Destination) -> Result<Reply, Error> {
        let step = match destination {
            Destination::Start => StepId::START,
            Destination::End => self.history.at(self.history.end()),
            Destination::Step(step) if step <= self.history.last() => step,
            Destination::Step(step) => {
                return Err(Error::refused(format!(
                    "there is no step {step}; the last is {}",
                    self.history.last()
                )));
            }
            Destination::Bookmark(name) => {
                *self.bookmarks.get(&name).ok_or_else(|| no_bookmark(&name))?
            }
        };
        self.arriving(|debugger| debugger.go(step))
    }

    fn bookmark(&mut self, name: Option<String>) -> Result<Reply, Error> {
        let step = self.position();
        let name = name.unwrap_or_else(|| format!("b{step}"));
        if name.starts_with(|c: char| c.is_ascii_digit())
            || ["start", "end"].contains(&name.as_str())
        {
            return Err(Error::refused(
                "a bookmark's name cannot begin with a digit, or be `start` or `end`",
            ));
        }
        let message = format!("step {step} is bookmarked as {}", excerpt(&name));
        self.record(&Record::Bookmark(name.clone(), Some(step)));
        self.bookmarks.insert(name, step);
        Ok(Reply::Message(message))
    }

    fn unbookmark(&mut self, name: String) -> Result<Reply, Error> {
        let step = self.bookmarks.remove(&name).ok_or_else(|| no_bookmark(&name))?;
        self.record(&Record::Bookmark(name, None));
        Ok(Reply::Message(format!("removed the bookmark of step {step}")))
    }

    fn bookmarks_page(&self) -> Vec<String> {
        let lines: Vec<_> = self
            .bookmarks
            .iter()
            .map(|(name, step)| format!("step {step}: {}", excerpt(name)))
            .collect();
        if lines.is_empty() { vec!["no bookmarks".into()] } else { lines }
    }
}

fn no_bookmark(name: &str) -> Error {
    Error::refused(format!("there is no bookmark `{}`", excerpt(name)))
}
