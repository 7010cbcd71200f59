//! The command that a key stands for, given the derivation in view.

use super::keymap::Action;
use crate::debugger::view::{Node, View};
use crate::debugger::{Command, Debugger, Destination, Direction, Inquire, LemmaCommand, Location};
use crate::explain::diagnosis::Reply;
use crate::program::Order;
use crate::term::indicator;

/// The selection, or the goal that it belongs to.
pub fn selected_goal(view: &dyn View) -> Node {
    view.ancestor(view.selected(), view.depth(view.selected()))
}

/// `None` for an action that needs the state of the screen, or that changes only that.
pub fn command(action: Action, debugger: &Debugger) -> Option<Command> {
    let view = debugger.view();
    let here = Location::from(view.selected());
    Some(match action {
        Action::Back => Command::Move(Direction::Backward, 1),
        Action::Forward => Command::Move(Direction::Forward, 1),
        Action::ToggleMarking => {
            let (program, functor) = (&debugger.source().program, view.predicate(view.selected()));
            Command::Mark {
                predicates: functor.map(indicator).unwrap_or_default(),
                marked: functor
                    .map(|it| view.marking().of_callee(program.lookup(it)))
                    .unwrap_or_default()
                    .next(),
            }
        }
        Action::Solve => Command::Solve(None),
        Action::SolveGoal => Command::Solve(Some(selected_goal(view).into())),
        Action::Over => Command::Over,
        Action::Out => Command::Out,
        Action::Retry => Command::Retry,
        Action::SwitchOrder => Command::Order(match debugger.source().program.order {
            Order::Structural => Order::Prolog,
            Order::Prolog => Order::Structural,
        }),
        Action::Generalise => Command::Lemma(LemmaCommand::Generalise(Location::SELECTION)),
        Action::Infer => Command::Lemma(LemmaCommand::Infer),
        Action::Lemmas => Command::Lemma(LemmaCommand::List),
        Action::NextAnswer => Command::Next,
        Action::Observe => Command::Observe(None),
        Action::Why => Command::Why,
        Action::Diagnose => Command::Inquire(Inquire::Diagnose(None)),
        Action::Overview => Command::Inquire(Inquire::Overview),
        Action::Made => Command::Made(here),
        Action::Settled => Command::Settled(here),
        Action::Continue => Command::Run(Direction::Forward),
        Action::Reverse => Command::Run(Direction::Backward),
        Action::Default => Command::Goto(Destination::Position(view.position())),
        Action::Witness => Command::Witness,
        Action::Reload => Command::Reload,
        Action::Quit => Command::Quit,
        _ => return None,
    })
}

/// For one of the actions that answer a question.
pub fn reply(action: Action, view: &dyn View) -> Inquire {
    let selection = Some(selected_goal(view).into());
    match action {
        Action::Yes => Inquire::Judge(Reply::Right, None),
        Action::No => Inquire::Judge(Reply::Wrong, None),
        Action::Skip => Inquire::Judge(Reply::Skip, None),
        Action::SelectionIsRight => Inquire::Judge(Reply::Right, selection),
        Action::SelectionIsWrong => Inquire::Judge(Reply::Wrong, selection),
        Action::Trust => Inquire::Trust(None),
        _ => Inquire::TakeBack(None),
    }
}
