//! The command `proceed`: taking the moves that [`PrologOrder`] names, and saying what happened.

use super::breakpoints::{breakpoint_hit, halt_at};
use super::proceed::{Halt, Next, Purpose, Retreat};
use super::run::MOST_NODES;
use super::standing::Doubt;
use super::words::{goal_text, or_name, why_waiting};
use super::workspace::Workspace;
use crate::debugger::{Basis, Error, Reply, StepId};
use crate::explain::counted;
use crate::tree::{Choice, GoalId, GoalState, Tree};

const GOAL_WIDTH: usize = 48;

/// What one move came to.
enum Progress {
    Forward,
    /// It went back to this step, and took another move from there.
    Redone(StepId, String),
    Halted(String),
}

pub fn proceed(work: &mut Workspace, basis: &mut Basis, count: u64) -> Result<Reply, Error> {
    let (mut taken, mut retreats, mut said) = (0, 0u64, None);
    let (mut hit, mut has_halted) = (None, false);
    while taken < count && hit.is_none() {
        match proceed_once(work, basis, taken)? {
            Progress::Forward => {}
            Progress::Redone(step, what) if count == 1 => {
                said = Some(format!("went back to step {step}, {what}"))
            }
            Progress::Redone(..) => retreats += 1,
            Progress::Halted(why) => {
                (said, has_halted) = (Some(why), true);
                break;
            }
        }
        taken += 1;
        hit = breakpoint_hit(&mut work.timeline.tree, basis);
    }
    match hit.map(|hit| halt_at(work, basis, hit)) {
        Some(Reply::Message(text)) => {
            said = Some(said.map_or(text.clone(), |first| format!("{first}\n{text}")))
        }
        _ => work.arrive(basis),
    }
    if has_halted && matches!(work.standing().doubt, Some(Doubt::Proof(_) | Doubt::Failure(_))) {
        said = Some(work.meaning(basis));
    }
    work.select_upcoming(basis);
    if count > 1 && taken > 0 && (said.is_some() || retreats > 0) {
        let mut summary = format!("took {}", counted(taken, "step"));
        summary.extend((retreats > 0).then(|| format!(", going back {}", times(retreats))));
        summary.extend(said.map(|why| format!(": {why}")));
        said = Some(summary);
    }
    Ok(said.map_or(Reply::Arrived, Reply::Message))
}

fn proceed_once(work: &mut Workspace, basis: &mut Basis, taken: u64) -> Result<Progress, Error> {
    if !basis.carry_on(taken) {
        return Ok(Progress::Halted(halt_text(&mut work.timeline.tree, basis, Halt::Stopped)));
    } else if work.timeline.tree.size() >= MOST_NODES {
        return Ok(Progress::Halted(super::run::TOO_LARGE.into()));
    }
    match work.order.next(&mut work.timeline.tree, &work.timeline.history, Purpose::Step) {
        Next::Take(choice) => work.timeline.choose(basis, choice)?,
        Next::Retrace(_, step) => work.timeline.go(basis, step)?,
        Next::Back(dead_end) => return retreat(work, basis, dead_end),
        Next::Halt(halt) => {
            return Ok(Progress::Halted(halt_text(&mut work.timeline.tree, basis, halt)));
        }
    }
    Ok(Progress::Forward)
}

/// Goes back to the last choice with an untried move, and takes that. If there is none, the
/// step in view stays.
fn retreat(
    work: &mut Workspace,
    basis: &mut Basis,
    dead_end: Option<GoalId>,
) -> Result<Progress, Error> {
    let (from, end) =
        (work.timeline.step_in_view(), work.timeline.history.at(work.timeline.history.end()));
    let waiting = dead_end.filter(|&goal| work.timeline.tree.state(goal) == GoalState::Waiting);
    let waiting = waiting.map(|goal| goal_text(&work.timeline.tree, basis, goal, GOAL_WIDTH));
    let mut retreat = Retreat::new(from);
    let why = loop {
        let Some((step, round)) = retreat.next(&work.timeline.history, &work.order) else {
            let since = retreat.marking().map(|step| format!(" since the marking of step {step}"));
            let mut why = format!("every alternative{} has been tried", since.unwrap_or_default());
            why.extend(waiting.map(|goal| format!(", and {goal} is left waiting")));
            break why;
        };
        work.timeline.go(basis, step)?;
        if work.timeline.step_in_view() != step {
            break halt_text(&mut work.timeline.tree, basis, Halt::Stopped);
        }
        match work.order.untried(&mut work.timeline.tree, &work.timeline.history, round) {
            Next::Take(choice) | Next::Retrace(choice, _) => {
                let what = format!(
                    "the last choice left, and took {}",
                    choice_text(&work.timeline.tree, basis, choice)
                );
                work.timeline.choose(basis, choice)?;
                return Ok(Progress::Redone(step, what));
            }
            Next::Halt(Halt::Proved) => {
                return Ok(Progress::Redone(step, "which holds a proof".into()));
            }
            Next::Back(_) | Next::Halt(Halt::Endless) => {}
            Next::Halt(Halt::Stopped) => {
                break halt_text(&mut work.timeline.tree, basis, Halt::Stopped);
            }
            Next::Halt(halt) => {
                break format!(
                    "going back to step {step}, {}",
                    halt_text(&mut work.timeline.tree, basis, halt)
                );
            }
        }
    };
    work.timeline.lead_through(end);
    work.timeline.go(basis, from)?;
    Ok(Progress::Halted(why))
}

fn choice_text(tree: &Tree, basis: &Basis, choice: Choice) -> String {
    let what = match choice {
        Choice::Transition(or) => or_name(tree, or),
        Choice::Use { hypothesis, .. } => hypothesis.to_string(),
        Choice::Loop { .. } => "a loop".into(),
        Choice::Cite { .. } => "a citation".into(),
    };
    format!("{what} for {}", goal_text(tree, basis, tree.goal_of_choice(choice), GOAL_WIDTH))
}

fn halt_text(tree: &mut Tree, basis: &Basis, halt: Halt) -> String {
    match halt {
        Halt::Proved => "the tree holds a proof".into(),
        Halt::Fault(goal) if tree.callee(goal).is_ordered() => {
            format!("the tree stops here: {}; try `order prolog`", why_waiting(tree, basis, goal))
        }
        Halt::Fault(goal) => {
            format!("Prolog's order stops here: {}", why_waiting(tree, basis, goal))
        }
        Halt::Endless if tree.is_coinductive(tree.roots()[0]) => {
            "rewriting goes on and on, and no loop closes it; `generalise` proposes a lemma, and `infer` looks for a proof with one".into()
        }
        Halt::Endless => {
            "rewriting goes on and on, and no goal that a proof needs has an open or-node".into()
        }
        Halt::Stopped => "stopped".into(),
    }
}

fn times(count: u64) -> String {
    if count == 1 { "once".into() } else { counted(count, "time") }
}
