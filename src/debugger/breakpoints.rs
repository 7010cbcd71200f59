//! Steps at which running stops. A step is judged by the tree alone, the same in both directions.

use super::find::Pattern;
use super::journal::Record;
use super::words::excerpt;
use super::{Debugger, Error, Reply};
use crate::term::Time;
use crate::tree::{Effort, GoalId, Node, Tree};

enum Trigger {
    /// A goal that fits appears, comes to fit, or becomes the default.
    Goal(Box<Pattern>),
    /// Any goal fails.
    Failure,
    /// A loop becomes possible.
    Loop,
}

pub(super) struct Breakpoint {
    pub text: String,
    trigger: Trigger,
}

/// A breakpoint by its position, and the goal that met it.
pub(super) struct Hit(usize, GoalId);

impl Trigger {
    fn holds(&self, tree: &mut Tree, goal: GoalId) -> bool {
        match self {
            Self::Goal(pattern) => pattern.fits(tree, goal),
            Self::Failure => tree.failed_at(goal).is_some(),
            Self::Loop => tree.loop_targets(goal, 1, Effort::Step).is_ok(),
        }
    }

    fn starts_to_hold(&self, tree: &mut Tree, goal: GoalId) -> bool {
        let now = tree.now();
        self.holds(tree, goal)
            && (tree.born(goal) == now || !tree.at(now.previous(), |tree| self.holds(tree, goal)))
    }
}

fn default_goal(tree: &Tree) -> Option<GoalId> {
    tree.default_move().map(|or| tree.goal_of(or))
}

impl Debugger {
    pub(super) fn parse_breakpoint(&self, text: &str) -> Result<Breakpoint, Error> {
        let trigger = match text {
            "failure" => Trigger::Failure,
            "loop" => Trigger::Loop,
            _ => Trigger::Goal(Box::new(Pattern::parse(&self.source, text)?)),
        };
        Ok(Breakpoint { text: text.into(), trigger })
    }

    pub(super) fn add_breakpoint(&mut self, text: &str) -> Result<Reply, Error> {
        self.breakpoints.push(self.parse_breakpoint(text)?);
        self.record(&self.breakpoints_record());
        Ok(Reply::Message(format!("breakpoint {}: {}", self.breakpoints.len(), excerpt(text))))
    }

    pub(super) fn remove_breakpoints(&mut self, number: Option<usize>) -> Result<Reply, Error> {
        match number {
            None => self.breakpoints.clear(),
            Some(number) if (1..=self.breakpoints.len()).contains(&number) => {
                _ = self.breakpoints.remove(number - 1)
            }
            Some(number) => {
                return Err(Error::refused(format!(
                    "there is no breakpoint {number}; `break` lists them"
                )));
            }
        }
        self.record(&self.breakpoints_record());
        Ok(Reply::Message(format!(
            "{} left",
            crate::explain::counted(self.breakpoints.len(), "breakpoint")
        )))
    }

    pub(super) fn breakpoints_record(&self) -> Record {
        Record::Breakpoints(
            self.breakpoints.iter().map(|breakpoint| breakpoint.text.clone()).collect(),
        )
    }

    pub(super) fn breakpoints_page(&self) -> Vec<String> {
        let lines: Vec<_> = (1..)
            .zip(&self.breakpoints)
            .map(|(number, point)| format!("{number}: {}", excerpt(&point.text)))
            .collect();
        if lines.is_empty() { vec!["no breakpoints".into()] } else { lines }
    }

    /// The first breakpoint that the step in view meets.
    pub(super) fn breakpoint_hit(&mut self) -> Option<Hit> {
        if self.breakpoints.is_empty() {
            return None;
        }
        let tree = &mut self.tree;
        let before = Some(tree.now())
            .filter(|&now| now > Time::START)
            .and_then(|now| tree.at(now.previous(), |tree| default_goal(tree)));
        let (touched, newly_default) =
            (tree.touched(), default_goal(tree).filter(|&goal| Some(goal) != before));
        self.breakpoints.iter().enumerate().find_map(|(at, Breakpoint { trigger, .. })| {
            let default = newly_default
                .filter(|&goal| matches!(trigger, Trigger::Goal(_)) && trigger.holds(tree, goal));
            let mut met =
                touched.iter().copied().filter(|&goal| trigger.starts_to_hold(tree, goal));
            // A failure spreads upwards, and the deepest goal is its cause.
            let goal = match trigger {
                Trigger::Failure => {
                    met.collect::<Vec<_>>().into_iter().max_by_key(|&goal| tree.depth(goal))
                }
                _ => default.or_else(|| met.next()),
            };
            goal.map(|goal| Hit(at, goal))
        })
    }

    pub(super) fn halt_at(&mut self, Hit(at, goal): Hit) -> Reply {
        self.arrive();
        self.selected = Node::Goal(goal);
        Reply::Message(format!(
            "breakpoint {} ({}) at {}",
            at + 1,
            excerpt(&self.breakpoints[at].text),
            self.describe_selection()
        ))
    }
}
