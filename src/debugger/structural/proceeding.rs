//! The command `proceed`: taking the moves that [`PrologOrder`] names, and saying what happened.

use super::Structural;
use super::proceed::{Halt, Next, Purpose, Retreat};
use super::run::MOST_NODES;
use crate::debugger::{Error, Reply, StepId};
use crate::explain::counted;
use crate::tree::{Choice, GoalId, GoalState, Node};

const GOAL_WIDTH: usize = 48;

/// What `proceed` would do next, and the goal that is selected for it.
#[derive(Clone, Copy, Debug)]
pub struct Upcoming {
    pub goal: GoalId,
    pub next: Next,
}

/// What one move came to.
enum Progress {
    Forward,
    /// It went back to this step, and took another move from there.
    Redone(StepId, String),
    Halted(String),
}

impl Structural {
    pub(super) fn proceed(&mut self, count: u64) -> Result<Reply, Error> {
        let (mut taken, mut retreats, mut said) = (0, 0u64, None);
        let mut hit = None;
        while taken < count && hit.is_none() {
            match self.proceed_once(taken)? {
                Progress::Forward => {}
                Progress::Redone(step, what) if count == 1 => {
                    said = Some(format!("went back to step {step}, {what}"))
                }
                Progress::Redone(..) => retreats += 1,
                Progress::Halted(why) => {
                    said = Some(why);
                    break;
                }
            }
            taken += 1;
            hit = self.breakpoint_hit();
        }
        match hit.map(|hit| self.halt_at(hit)) {
            Some(Reply::Message(text)) => {
                said = Some(said.map_or(text.clone(), |first| format!("{first}\n{text}")))
            }
            _ => self.arrive(),
        }
        self.select_upcoming();
        if count > 1 && taken > 0 && (said.is_some() || retreats > 0) {
            let mut summary = format!("took {}", counted(taken, "step"));
            summary.extend((retreats > 0).then(|| format!(", going back {}", times(retreats))));
            summary.extend(said.map(|why| format!(": {why}")));
            said = Some(summary);
        }
        Ok(said.map_or(Reply::Arrived, Reply::Message))
    }

    fn proceed_once(&mut self, taken: u64) -> Result<Progress, Error> {
        if !self.carry_on(taken) {
            return Ok(Progress::Halted(self.halt_text(Halt::Stopped)));
        } else if self.tree.size() >= MOST_NODES {
            return Ok(Progress::Halted(super::run::TOO_LARGE.into()));
        }
        match self.order.next(&mut self.tree, &self.history, Purpose::Step) {
            Next::Take(choice) => self.choose(choice)?,
            Next::Retrace(_, step) => self.go(step)?,
            Next::Back(dead_end) => return self.retreat(dead_end),
            Next::Halt(halt) => return Ok(Progress::Halted(self.halt_text(halt))),
        }
        Ok(Progress::Forward)
    }

    /// Goes back to the last choice with an untried move, and takes that. If there is none, the
    /// step in view stays.
    fn retreat(&mut self, dead_end: Option<GoalId>) -> Result<Progress, Error> {
        let (from, end) = (self.step_in_view(), self.history.at(self.history.end()));
        let waiting = dead_end.filter(|&goal| self.tree.state(goal) == GoalState::Waiting);
        let waiting = waiting.map(|goal| self.goal_text(goal, GOAL_WIDTH));
        let mut retreat = Retreat::new(from);
        let why = loop {
            let Some((step, round)) = retreat.next(&self.history, &self.order) else {
                let since =
                    retreat.marking().map(|step| format!(" since the marking of step {step}"));
                let mut why =
                    format!("every alternative{} has been tried", since.unwrap_or_default());
                why.extend(waiting.map(|goal| format!(", and {goal} is left waiting")));
                break why;
            };
            self.go(step)?;
            if self.step_in_view() != step {
                break self.halt_text(Halt::Stopped);
            }
            match self.order.untried(&mut self.tree, &self.history, round) {
                Next::Take(choice) | Next::Retrace(choice, _) => {
                    let what =
                        format!("the last choice left, and took {}", self.choice_text(choice));
                    self.choose(choice)?;
                    return Ok(Progress::Redone(step, what));
                }
                Next::Halt(Halt::Proved) => {
                    return Ok(Progress::Redone(step, "which holds a proof".into()));
                }
                Next::Back(_) | Next::Halt(Halt::Endless) => {}
                Next::Halt(Halt::Stopped) => break self.halt_text(Halt::Stopped),
                Next::Halt(halt) => {
                    break format!("going back to step {step}, {}", self.halt_text(halt));
                }
            }
        };
        let shared = self.history.lead_through(end);
        if shared < self.tree.tip() {
            self.tree.rewind(shared);
        }
        self.go(from)?;
        Ok(Progress::Halted(why))
    }

    fn choice_text(&self, choice: Choice) -> String {
        let what = match choice {
            Choice::Transition(or) => self.or_name(or),
            Choice::Loop { .. } => "a loop".into(),
        };
        format!("{what} for {}", self.goal_text(self.tree.goal_of_choice(choice), GOAL_WIDTH))
    }

    fn halt_text(&mut self, halt: Halt) -> String {
        match halt {
            Halt::Proved => "the tree holds a proof".into(),
            Halt::Fault(goal) => format!("Prolog's order stops here: {}", self.why_waiting(goal)),
            Halt::Endless => {
                "rewriting goes on and on, and no goal that a proof needs has an open or-node"
                    .into()
            }
            Halt::Stopped => "stopped".into(),
        }
    }

    /// What `proceed` would do, if its goal is the one selected.
    pub fn upcoming(&self) -> Option<Next> {
        let upcoming = self.upcoming.filter(|upcoming| Node::Goal(upcoming.goal) == self.selected);
        upcoming.map(|upcoming| upcoming.next)
    }

    pub(super) fn select_upcoming(&mut self) {
        let revision = self.tree.revision();
        let next = self.order.next(&mut self.tree, &self.history, Purpose::Preview);
        if self.tree.revision() != revision {
            self.assess();
        }
        let goal = match next {
            Next::Take(choice) | Next::Retrace(choice, _) => self.tree.goal_of_choice(choice),
            Next::Back(Some(goal)) | Next::Halt(Halt::Fault(goal)) => goal,
            Next::Back(None) | Next::Halt(_) => self.selected_goal(),
        };
        (self.selected, self.upcoming) = (Node::Goal(goal), Some(Upcoming { goal, next }));
    }
}

fn times(count: u64) -> String {
    if count == 1 { "once".into() } else { counted(count, "time") }
}
