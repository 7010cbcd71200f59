//! Putting nodes, steps and refusals into words.

use super::history::History;
use super::hypotheses::why_hindered;
use crate::debugger::{Audience, Basis, Error, StepId, text};
use crate::evidence::{Hypothesis, Rule, Way};
use crate::explain;
use crate::explain::grouped;
use crate::program::{Builtin, Callee, without_locals};
use crate::term::{Binding, Printer, indicator, sym};
use crate::tree::{
    Action, GoalId, GoalState, NoCitation, NoLoop, Node, OrId, Phase, Refusal, Stall, Tree,
    Unreachable,
};

/// How wide a goal may be inside a sentence.
pub const INLINE_WIDTH: usize = 48;
/// In less room than this, a step is named briefly so that its resolvent shows.
const NARROW: usize = 40;

/// `X ↦ f(Y), Z ↦ a`, in about `width` columns.
pub(super) fn resolvent(
    printer: &mut Printer,
    bindings: &[Binding],
    width: usize,
    ascii: bool,
) -> String {
    let pairs: Vec<_> = bindings.iter().take(width).map(|it| (it.var, it.value)).collect();
    text::resolvent(printer, &pairs, |printer, &var| printer.name_of(var), width, ascii)
}

pub(super) fn state_word(state: GoalState) -> &'static str {
    match state {
        GoalState::Unexplored => "unexplored",
        GoalState::Open => "open",
        GoalState::Waiting => "waiting",
        GoalState::Proved => "proved",
        GoalState::Assuming(_) => "assumed",
        GoalState::Provisional => "provisional",
        GoalState::Looped(_) => "looped",
        GoalState::Failed => "failed",
    }
}

/// What a built-in goal's or-node stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Then,
    Else,
    Left,
    Right,
    Lowest,
    Higher,
    Only,
}

pub(super) fn side(tree: &Tree, goal: GoalId, way: Way) -> Side {
    let (term, _) = without_locals(tree.heap(), tree.term(goal));
    let is_conditional = || tree.heap().unpack::<2>(tree.heap().arg(term, 0), sym::ARROW).is_some();
    let sides = match tree.callee(goal) {
        Callee::Builtin(Builtin::IfThen) => [Side::Then; 2],
        Callee::Builtin(Builtin::Or) if is_conditional() => [Side::Then, Side::Else],
        Callee::Builtin(Builtin::Or) => [Side::Left, Side::Right],
        Callee::Builtin(Builtin::Between) => [Side::Lowest, Side::Higher],
        _ => [Side::Only; 2],
    };
    sides[usize::from(way == Way::Second)]
}

/// `clause 2`, or the side of a built-in goal.
pub(super) fn rule_name(tree: &Tree, goal: GoalId, rule: Rule) -> String {
    match rule {
        Rule::Clause(id) => explain::clause_name(tree.program(), id),
        Rule::Hypothesis(hypothesis) => hypothesis.to_string(),
        Rule::Builtin(way) => match side(tree, goal, way) {
            Side::Then => "then",
            Side::Else => "else",
            Side::Left => "left",
            Side::Right => "right",
            Side::Lowest => "lowest",
            Side::Higher => "higher",
            Side::Only => "built in",
        }
        .into(),
    }
}

pub fn unreachable(
    tree: &mut Tree,
    history: &History,
    basis: &Basis,
    goal: GoalId,
    why: Unreachable,
) -> Error {
    let at = short_address(tree, basis, Node::Goal(goal));
    Error::refused(format!(
        "under {at}, {}",
        why_refused(tree, history, basis, Refusal::Unreachable(why))
    ))
}

/// An address for a message. Only the end of a long one is given.
pub fn short_address(tree: &Tree, basis: &Basis, node: Node) -> String {
    tree.address(node, 13, if basis.settings.ascii() { "..." } else { "…" })
}

pub fn goal_text(tree: &Tree, basis: &Basis, goal: GoalId, width: usize) -> String {
    tree.print(basis.settings.ascii(), |printer| printer.brief(tree.term(goal), width))
}

pub fn or_name(tree: &Tree, or: OrId) -> String {
    rule_name(tree, tree.goal_of(or), tree.rule(or))
}

/// `p/1`, for any goal.
pub fn predicate_name(tree: &Tree, goal: GoalId) -> String {
    let heap = tree.heap();
    heap.functor(without_locals(heap, tree.term(goal)).0).map(indicator).unwrap_or_default()
}

/// What a step did, and its resolvent. Less is known of a step that the tree does not hold.
pub fn step_words(
    tree: &mut Tree,
    history: &History,
    basis: &Basis,
    step: StepId,
    width: usize,
) -> (String, String) {
    let time = history.time(step);
    let held = history.is_on_line(step) && time <= tree.tip();
    let action = history.action(step);
    let goal = match &action {
        _ if held => tree.goal_of_step(time),
        Some(
            Action::Transition { goal, .. } | Action::Loop { goal, .. } | Action::Cite { goal, .. },
        ) if history.is_on_line(history.parent(step)) && time.previous() <= tree.tip() => {
            tree.at(time.previous(), |tree| tree.peek(goal))
        }
        _ => None,
    };
    let name = goal.map(|goal| predicate_name(tree, goal));
    let subject = name
        .as_deref()
        .and_then(|name| name.rsplit_once('/'))
        .map_or(String::new(), |(name, _)| format!("{name}, "));
    let what = match action {
        None => "start".into(),
        Some(Action::Mark { pred, marked }) => {
            format!("mark {} {marked}", indicator(basis.source.program.predicate(pred).functor),)
        }
        Some(Action::Cite { .. }) if width < NARROW => {
            format!("{}cite", subject.replace(", ", " "))
        }
        Some(Action::Cite { .. }) => format!("{subject}citation"),
        Some(Action::Loop { .. }) if width < NARROW => {
            format!("{}loop", subject.replace(", ", " "))
        }
        Some(Action::Loop { up, .. }) => format!("{subject}loop {} up", grouped(up)),
        Some(Action::Transition { or, .. }) if let Some(used) = Hypothesis::numbered(or) => {
            format!("{subject}{used}")
        }
        Some(Action::Transition { or, .. }) => match goal.map(|goal| tree.callee(goal)) {
            Some(Callee::Builtin(_)) => subject.trim_end_matches(", ").to_owned(),
            // The screen knows a clause by its line, and a script by the number in its address.
            Some(Callee::Defined(pred))
                if basis.settings.audience != Audience::Script
                    && let program = &basis.source.program
                    && let Some(clause) = program.numbered(pred, or) =>
            {
                let line = text::line_of(program, clause);
                match width < NARROW {
                    true => format!("{}:{line}", subject.trim_end_matches(", ")),
                    false => format!("{subject}line {line}"),
                }
            }
            _ => format!("{subject}clause {or}"),
        },
    };
    if !held {
        return (what, String::new());
    }
    let (ascii, room) = (basis.settings.ascii(), width.saturating_sub(what.chars().count() + 2));
    let bound = tree.at(time, |tree| {
        tree.print(ascii, |printer| resolvent(printer, tree.heap().resolvent(time), room, ascii))
    });
    (what, bound)
}

/// Why an or-node is closed.
pub fn why_closed(tree: &mut Tree, basis: &Basis, goal: GoalId, rule: Rule) -> String {
    let ascii = basis.settings.ascii();
    let clash = tree.show_clash(goal, rule, |tree, place| {
        tree.print(ascii, |printer| explain::mismatch(printer, place))
    });
    let otherwise = match rule {
        Rule::Clause(_) | Rule::Hypothesis(_) => "they clash deep inside",
        Rule::Builtin(way) => match side(tree, goal, way) {
            Side::Then => "the condition has no solution",
            Side::Else => "the condition holds",
            Side::Lowest | Side::Higher => "out of range",
            Side::Left | Side::Right | Side::Only => "it is false",
        },
    };
    clash.unwrap_or(otherwise.into())
}

pub fn why_no_loop(tree: &mut Tree, basis: &Basis, goal: GoalId, why: NoLoop) -> String {
    let (ascii, name) = (basis.settings.ascii(), predicate_name(tree, goal));
    match why {
        NoLoop::Inductive => format!("{name} is inductive"),
        NoLoop::AlreadyClosed if tree.cited(goal).is_some() => {
            "it cites another goal already".into()
        }
        NoLoop::Citations(why) => why_no_citation(tree, basis, (goal, goal), why),
        NoLoop::AlreadyClosed => "a loop has closed it already".into(),
        NoLoop::NoAncestor => format!("no {name} above it"),
        NoLoop::Through(obstacle) => format!(
            "the way up runs through {}, which is inductive; mark {name} recurrent to allow that",
            predicate_name(tree, obstacle)
        ),
        NoLoop::Unsure => "none nearby; `loops` looks at every ancestor".into(),
        NoLoop::Clash(ancestor) => tree
            .show_loop_clash(goal, ancestor, |tree, place| {
                tree.print(ascii, |printer| explain::mismatch(printer, place))
            })
            .unwrap_or_else(|| "it does not unify with its ancestor".into()),
    }
}

/// A goal's address and text.
pub fn goal_label(tree: &Tree, basis: &Basis, goal: GoalId) -> String {
    format!(
        "{} {}",
        short_address(tree, basis, Node::Goal(goal)),
        goal_text(tree, basis, goal, INLINE_WIDTH)
    )
}

pub fn why_no_citation(
    tree: &mut Tree,
    basis: &Basis,
    (goal, target): (GoalId, GoalId),
    why: NoCitation,
) -> String {
    match why {
        NoCitation::BuiltIn => {
            format!("{} is not a predicate of the program", predicate_name(tree, goal))
        }
        NoCitation::AlreadyClosed => "the goal is closed already".into(),
        NoCitation::AlreadyProved => "the goal is proved already".into(),
        NoCitation::NoClause => {
            "the goal would hold by itself alone; a cycle must pass through a clause".into()
        }
        NoCitation::Hides(it) => format!(
            "that would make the goal a leaf, and the target {} lies under it",
            goal_label(tree, basis, it)
        ),
        NoCitation::Hidden => "the target lies under a closed goal".into(),
        NoCitation::Failed => "the target has failed".into(),
        NoCitation::Clash => tree
            .show_loop_clash(goal, target, |tree, place| {
                tree.print(basis.settings.ascii(), |printer| explain::mismatch(printer, place))
            })
            .unwrap_or_else(|| "it does not unify with the target".into()),
        NoCitation::Cycle(it) => format!(
            "it would close a cycle through {}, which is inductive, with no recurrent goal on it",
            predicate_name(tree, it)
        ),
    }
}

pub fn why_waiting(tree: &mut Tree, basis: &Basis, goal: GoalId) -> String {
    match tree.stall(goal) {
        Stall::Variables(mut vars) => {
            vars.retain(|var| var.address() < tree.heap().top());
            vars.dedup();
            if vars.is_empty() {
                return "waiting, since it would look inside an opaque term".into();
            }
            let names: Vec<_> = tree.print(basis.settings.ascii(), |printer| {
                vars.iter().take(6).map(|&var| printer.name_of(var)).collect()
            });
            format!("waiting for {}", names.join(" or "))
        }
        Stall::Undecided => {
            "undecided: its search did not settle it; `explore` tries harder".into()
        }
        Stall::Fault(fault) => {
            let program = &basis.source.program;
            let clause = |or| match tree.rule(or) {
                Rule::Clause(id) if !program.predicate(program.clause(id).pred).from_library => {
                    Some(id)
                }
                _ => None,
            };
            let upwards = tree.lineage(goal).take(256);
            let site = upwards.filter_map(|goal| tree.parent_or(goal)).find_map(clause);
            explain::fault(&basis.source.program, tree.heap(), tree.term(goal), site, &fault)
        }
    }
}

pub fn why_refused(tree: &mut Tree, history: &History, basis: &Basis, refusal: Refusal) -> String {
    match refusal {
        Refusal::Unreachable(Unreachable::Closed { goal, number, rule }) => {
            format!(
                "or-node {number} of {} is closed: {}",
                goal_text(tree, basis, goal, INLINE_WIDTH),
                why_closed(tree, basis, goal, rule)
            )
        }
        Refusal::Unreachable(Unreachable::Waiting(goal)) if tree.holds(Node::Goal(goal)) => {
            format!(
                "{} is not settled: {}",
                goal_text(tree, basis, goal, INLINE_WIDTH),
                why_waiting(tree, basis, goal)
            )
        }
        Refusal::Unreachable(why) => why.to_string(),
        Refusal::Matches => "that or-node is not open: its head matches the goal already".into(),
        Refusal::NotAncestor => "a loop closes a goal against one of its own ancestors".into(),
        Refusal::NoLoop(goal, why) => format!("no loop: {}", why_no_loop(tree, basis, goal, why)),
        Refusal::NoCitation { goal, target, why } => {
            format!("no citation: {}", why_no_citation(tree, basis, (goal, target), why))
        }
        Refusal::Hindered(choice, why) => {
            format!("not allowed: {}", why_hindered(tree, basis, choice, why))
        }
        Refusal::SameMarking => "the predicate is marked so already".into(),
        Refusal::LoopThrough(time) => {
            let step = history.at(time);
            let what = if let Some(Action::Cite { .. }) = history.action(step) {
                "citation"
            } else {
                "loop"
            };
            format!("the {what} of step {step} runs through that predicate")
        }
        Refusal::Unsettles(goal) => {
            let text = if tree.holds(Node::Goal(goal)) {
                goal_text(tree, basis, goal, INLINE_WIDTH)
            } else {
                "a negation".into()
            };
            format!(
                "that would change the verdict on {text}; mark it earlier, in the file or with --coinductive"
            )
        }
    }
}

/// The word for an or-node's phase, as `show` gives it.
pub fn phase_word(tree: &Tree, or: OrId) -> &'static str {
    match tree.phase(or) {
        Phase::Clause => "clause",
        Phase::Open => "open",
        Phase::Waiting => "waiting",
        Phase::Blocked | Phase::Closed => "closed",
    }
}
