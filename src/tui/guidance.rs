//! What the screen says unasked: how the step stands, and which keys are of use now.

use super::keymap::Action;
use crate::debugger::view::{Filter, Offer};
use crate::debugger::{Debugger, Stage, Status, examples};
use crate::explain::counted;
use crate::productivity::Verdict;
use crate::program::{Callee, Order};
use crate::term::Time;

/// An example's advice is shown for this many steps.
const ADVISED_STEPS: u32 = 3;
/// A run of more steps is worth an overview.
const LONG_RUN: Time = Time(200);

/// What a built-in example says to try, until the user is under way.
pub fn suggestion(debugger: &Debugger) -> Option<&str> {
    let (source, view) = (debugger.source(), debugger.view());
    let is_fresh = source.query.as_deref() == Some(&debugger.query().text)
        && !view.offers(Offer::Lemmas)
        && view.step_at(view.end()).step.0 < ADVISED_STEPS;
    examples::suggestion(&source.files()[0].text).filter(|_| is_fresh)
}

/// The first message: what is amiss in the program, and why it opens in Prolog's order.
pub fn greeting(debugger: &Debugger, warnings: &[String]) -> String {
    let more = (warnings.len() > 1)
        .then(|| format!("M shows {} more", counted(warnings.len() - 1, "warning")));
    let lines = [warnings.first().cloned(), more, debugger.reason_for_order()];
    lines.into_iter().flatten().collect::<Vec<_>>().join("\n")
}

pub fn notice(debugger: &Debugger) -> Option<String> {
    if let Stage::Concluded(finding) = debugger.stage() {
        return Some(finding.clone());
    }
    debugger.view().notice().or_else(|| suggestion(debugger).map(str::to_owned))
}

/// The keys that work now, the most useful first.
pub fn hints(debugger: &Debugger, filter: Filter) -> impl Iterator<Item = (Action, &'static str)> {
    let (view, source) = (debugger.view(), debugger.source());
    let (is_open, is_tree) =
        (view.status() == Status::Open, source.program.order == Order::Structural);
    let callee = view.predicate(view.selected()).map(|functor| source.program.lookup(functor));
    let can_mark = debugger.concerns_productivity()
        && !matches!(view.status(), Status::Proved(_))
        && matches!(callee, Some(Callee::Defined(_)));
    let marked = callee.map(|callee| view.marking().of_callee(callee)).unwrap_or_default();
    let has_lemmas = view.offers(Offer::Lemmas);
    let has_witness = matches!(source.known_productivity(), Some(Verdict::NotProductive { .. }));
    let needs_order = callee.is_some_and(Callee::is_ordered) || view.is_withheld() && !has_lemmas;
    let hints = [
        (is_tree && needs_order, Action::SwitchOrder, "Prolog's order"),
        (view.offers(Offer::Why), Action::Why, "why"),
        ((!is_open || view.offers(Offer::Why)) && !has_lemmas, Action::Diagnose, "diagnose"),
        (view.now() > Time::START, Action::Back, if is_tree { "rewind" } else { "back" }),
        (is_tree && view.now() < view.end(), Action::Forward, "forward"),
        (view.offers(Offer::NextAnswer), Action::NextAnswer, "next answer"),
        (debugger.has_breakpoints(), Action::Continue, "run"),
        (debugger.has_breakpoints(), Action::Reverse, "run back"),
        (view.offers(Offer::Over), Action::Over, "over"),
        (view.offers(Offer::Out), Action::Out, "out"),
        (is_open, Action::Solve, "solve"),
        (has_lemmas, Action::Lemmas, "lemmas"),
        (view.offers(Offer::Retry), Action::Retry, "retry"),
        (
            view.offers(Offer::ProofOnly),
            Action::ProofOnly,
            if filter.proof_only { "whole tree" } else { "proof only" },
        ),
        (is_open && debugger.concerns_productivity() && !has_lemmas, Action::Observe, "observe"),
        (can_mark, Action::ToggleMarking, marked.next().word()),
        (view.offers(Offer::Generalise), Action::Infer, "infer"),
        (view.offers(Offer::Generalise), Action::Generalise, "generalise"),
        (has_witness, Action::Witness, "witness"),
        (view.end() > LONG_RUN, Action::Overview, "overview"),
        (true, Action::Find, "find"),
        (true, Action::NextPane, "pane"),
        (true, Action::Inspect, "inspect"),
        (true, Action::Source, "source"),
        (true, Action::NewQuery, "query"),
    ];
    hints.into_iter().filter(|hint| hint.0).map(|(_, action, label)| (action, label))
}
