//! What the picker lists for a goal. Listing is cheap, and only visible entries are described.

use super::hypotheses::{hypothesis_text, may_become_a_premise, why_hindered};
use super::words::{
    goal_text, or_name, predicate_name, resolvent, rule_name, short_address, why_closed,
    why_no_citation, why_no_loop, why_waiting,
};
use super::workspace::Workspace;
use crate::debugger::Basis;
use crate::debugger::view::Tone;
use crate::evidence::{Hypothesis, Rule};
use crate::explain;
use crate::explain::grouped;
use crate::program::Callee;
use crate::tree::{
    Choice, Effort, GoalId, GoalState, Hindrance, NoCitation, NoLoop, Node, OrId, Phase, Refusal,
    Remainder, Risk, Tree,
};

const MOST_LOOPS: usize = 8;
const MOST_CITATIONS: usize = 3;
const MOST_CLOSED: usize = 40;
/// How many goals the list for the whole tree takes in.
const MOST_GOALS: usize = 100;
const PAGE_WIDTH: usize = 100;
const PAGE_ENTRIES: usize = 1_000;

#[derive(Clone, Copy, Debug)]
pub enum Entry {
    /// The goal that the entries after it belong to.
    Heading(GoalId),
    Move(Choice),
    /// An or-node that is a clause already.
    Matched(OrId),
    /// A move that rigid variables, opaque terms or the cycle rule do not allow.
    Hindered(Choice, Hindrance),
    /// The offer to make a goal a further premise.
    Premise(GoalId),
    NoLoop(GoalId, NoLoop),
    /// An equal goal that cannot be cited.
    NoCitation(GoalId, GoalId, NoCitation),
    Closed(GoalId, Rule),
    MoreClosed(usize),
    /// The goals that the list for the whole tree leaves out.
    MoreGoals(Remainder),
    /// A goal that waits, is unexplored, is closed by a loop or a citation, or has no clauses.
    Note(GoalId),
}

/// Hypotheses, loops and citations come first, then open or-nodes, then what cannot be taken and why.
pub fn entries(tree: &mut Tree, goal: GoalId) -> Vec<Entry> {
    let loops = tree.loop_targets(goal, MOST_LOOPS, Effort::Glance);
    let citations = citation_entries(tree, goal, loops.is_ok());
    let mut entries = vec![Entry::Heading(goal)];
    if let Some(or) = tree.used(goal) {
        return vec![Entry::Heading(goal), Entry::Matched(or)];
    }
    entries.extend(tree.uses(goal).into_iter().map(Entry::Move));
    entries.extend(
        loops.iter().flatten().map(|&ancestor| Entry::Move(Choice::Loop { goal, ancestor })),
    );
    entries.extend(citations.iter().filter(|entry| matches!(entry, Entry::Move(_))));
    entries.extend(tree.open_ors(goal).map(|or| Entry::Move(Choice::Transition(or))));
    entries.extend(
        tree.or_nodes(goal).filter(|&or| tree.phase(or) == Phase::Clause).map(Entry::Matched),
    );
    entries.extend(may_become_a_premise(tree, goal).then_some(Entry::Premise(goal)));
    let mut hindered = Vec::new();
    entries.retain(|&entry| {
        let Entry::Move(choice) = entry else { return true };
        let why = tree.hindrance(choice);
        hindered.extend(why.map(|why| Entry::Hindered(choice, why)));
        why.is_none()
    });
    // The nearest loop tells why none closes.
    hindered.dedup_by(|a, b| {
        [a, b].iter().all(|it| matches!(it, Entry::Hindered(Choice::Loop { .. }, _)))
    });
    entries.extend(hindered);
    let rules = all_rules(tree, goal);
    let noted = rules.len() == 0
        || !tree.is_explored(goal)
        || tree.cited(goal).is_some()
        || matches!(tree.state(goal), GoalState::Waiting | GoalState::Looped(_));
    entries.extend(noted.then_some(Entry::Note(goal)));
    match loops {
        Ok(_) | Err(NoLoop::AlreadyClosed) => {}
        Err(NoLoop::Unsure)
            if entries.iter().any(|it| matches!(it, Entry::Move(Choice::Loop { .. }))) => {}
        Err(_) if tree.cited(goal).is_some() => {}
        // That a goal is inductive is news only where marking it could help.
        Err(NoLoop::Inductive)
            if tree.run_start(goal) == tree.depth(goal)
                || !matches!(tree.callee(goal), Callee::Defined(_)) => {}
        Err(why) => entries.push(Entry::NoLoop(goal, why)),
    }
    entries.extend(citations.iter().find(|entry| !matches!(entry, Entry::Move(_))));
    if !noted {
        let live: Vec<_> = tree
            .or_nodes(goal)
            .filter(|&or| !tree.phase(or).is_closed())
            .map(|or| tree.rule(or))
            .collect();
        let (closed, mut live) = (rules.len() - live.len(), live.into_iter().peekable());
        entries.extend(
            rules
                .filter(|rule| live.next_if_eq(rule).is_none())
                .take(MOST_CLOSED)
                .map(|rule| Entry::Closed(goal, rule)),
        );
        entries.extend((closed > MOST_CLOSED).then(|| Entry::MoreClosed(closed - MOST_CLOSED)));
    }
    entries
}

/// The equal goals. One that is an ancestor gives a loop, which is news if no other was found.
fn citation_entries(tree: &mut Tree, goal: GoalId, has_loops: bool) -> Vec<Entry> {
    let equals = tree.equal_goals(goal, Effort::Glance).into_iter();
    let entries = equals.filter_map(|target| match tree.check_reference(goal, target) {
        Ok(Choice::Loop { .. }) if has_loops => None,
        Ok(choice) => Some(Entry::Move(choice)),
        Err(Refusal::NoCitation { why: NoCitation::Hidden, .. }) => None,
        Err(Refusal::NoCitation { why, .. }) => Some(Entry::NoCitation(goal, target, why)),
        Err(_) => None,
    });
    entries.take(MOST_CITATIONS).collect()
}

/// The moves of the goals that a proof still needs, in the order of the default.
pub fn all_entries(tree: &mut Tree) -> Vec<Entry> {
    let mut entries = Vec::new();
    let (goals, remainder) = tree.needed_goals(MOST_GOALS, 20 * MOST_GOALS);
    for goal in goals {
        let mut own = self::entries(tree, goal);
        own.retain(|entry| {
            matches!(entry, Entry::Heading(_) | Entry::Move(_) | Entry::Premise(_) | Entry::Note(_))
        });
        entries.extend(own.iter().filter(|_| own.len() > 1));
    }
    entries.extend((remainder != Remainder::Exactly(0)).then_some(Entry::MoreGoals(remainder)));
    entries
}

/// An entry's lines. Terms are cut to the width, but sentences are left to be wrapped.
pub fn describe(tree: &mut Tree, basis: &Basis, entry: Entry, width: usize) -> Vec<(Tone, String)> {
    match entry {
        Entry::Heading(goal) => vec![(Tone::Title, goal_text(tree, basis, goal, width))],
        Entry::Move(choice) => describe_move(tree, basis, choice, width),
        Entry::Hindered(choice @ Choice::Loop { .. }, why) => {
            vec![(Tone::Muted, format!("no loop: {}", why_hindered(tree, basis, choice, why)))]
        }
        Entry::Hindered(choice, why) => {
            let title = move_title(tree, basis, choice, width);
            vec![
                (Tone::Muted, title),
                (Tone::Muted, format!("not allowed: {}", why_hindered(tree, basis, choice, why))),
            ]
        }
        Entry::Premise(goal) => {
            let text = goal_text(tree, basis, goal, width.saturating_sub(16));
            let how = "states the lemma again, and keeps its steps";
            vec![(Tone::Title, format!("make {text} a premise")), (Tone::Detail, how.into())]
        }
        Entry::Matched(or) if let Rule::Hypothesis(used) = tree.rule(or) => {
            vec![(Tone::Title, format!("by {}", hypothesis_text(tree, basis, used)))]
        }
        Entry::Matched(or) => {
            let note = if tree.or_is_dead(or) {
                "matches, but a goal of its body has failed"
            } else {
                "matches, so it needs no step"
            };
            vec![(Tone::Muted, rule_line(tree, basis, or, width)), (Tone::Muted, note.into())]
        }
        Entry::NoLoop(goal, why) => {
            vec![(Tone::Muted, format!("no loop: {}", why_no_loop(tree, basis, goal, why)))]
        }
        Entry::Closed(goal, rule) => {
            vec![(
                Tone::Muted,
                format!(
                    "{} closed: {}",
                    rule_name(tree, goal, rule),
                    why_closed(tree, basis, goal, rule)
                ),
            )]
        }
        Entry::NoCitation(goal, target, why) => {
            let at = short_address(tree, basis, Node::Goal(target));
            vec![(
                Tone::Muted,
                format!(
                    "no citation of {at}: {}",
                    why_no_citation(tree, basis, (goal, target), why)
                ),
            )]
        }
        Entry::MoreClosed(count) => {
            vec![(Tone::Muted, format!("and {} more closed", grouped(count as u64)))]
        }
        Entry::MoreGoals(remainder) => {
            let text = match remainder {
                Remainder::Exactly(count) => format!("and {} more", grouped(count as u64)),
                Remainder::AtLeast(count) => {
                    format!("and at least {} more", grouped(count as u64))
                }
            };
            vec![(Tone::Muted, text)]
        }
        Entry::Note(goal) => vec![(Tone::Detail, note(tree, basis, goal))],
    }
}

fn note(tree: &mut Tree, basis: &Basis, goal: GoalId) -> String {
    match tree.state(goal) {
        _ if let Some(target) = tree.cited(goal) => {
            format!("cites {}", target_text(tree, basis, target))
        }
        GoalState::Waiting => why_waiting(tree, basis, goal),
        GoalState::Looped(ancestor) => {
            format!("closed by a loop, {} up", grouped(tree.depth(goal) - tree.depth(ancestor)))
        }
        _ if !tree.is_explored(goal) => "not explored yet".into(),
        _ if tree.callee(goal) == Callee::Undefined => {
            format!("{} is not defined, so it fails", predicate_name(tree, goal))
        }
        _ => format!("{} has no clauses", predicate_name(tree, goal)),
    }
}

fn target_text(tree: &Tree, basis: &Basis, target: GoalId) -> String {
    let state = match tree.state(target) {
        GoalState::Proved => "is proved",
        GoalState::Failed => "has failed",
        GoalState::Assuming(_) | GoalState::Looped(_) | GoalState::Provisional => {
            "is proved provisionally"
        }
        GoalState::Open | GoalState::Waiting | GoalState::Unexplored => "is being proved",
    };
    format!("{}, which {state}", short_address(tree, basis, Node::Goal(target)))
}

fn rule_line(tree: &Tree, basis: &Basis, or: OrId, width: usize) -> String {
    let Rule::Clause(id) = tree.rule(or) else { return or_name(tree, or) };
    let number = tree.number(or).to_string();
    let text = explain::clause_text(
        &basis.source.program,
        id,
        width.saturating_sub(number.len() + 1),
        basis.settings.ascii(),
    );
    format!("{number} {text}")
}

fn move_title(tree: &mut Tree, basis: &Basis, choice: Choice, width: usize) -> String {
    match choice {
        // A clause may take a second line.
        Choice::Transition(or) => rule_line(tree, basis, or, width + width / 2),
        Choice::Use { hypothesis, .. } => {
            let verb = if matches!(hypothesis, Hypothesis::Lemma(_)) { "use" } else { "assume" };
            format!("{verb} {}", hypothesis_text(tree, basis, hypothesis))
        }
        Choice::Cite { target, .. } => format!("cite {}", target_text(tree, basis, target)),
        Choice::Loop { goal, ancestor } => {
            let guard = match tree.loop_is_guarded(goal, ancestor) {
                Some(true) => "guarded",
                Some(false) => "not guarded",
                None => "guard checked once taken",
            };
            format!("loop {} up, {guard}", grouped(tree.depth(goal) - tree.depth(ancestor)))
        }
    }
}

fn describe_move(
    tree: &mut Tree,
    basis: &Basis,
    choice: Choice,
    width: usize,
) -> Vec<(Tone, String)> {
    let title = move_title(tree, basis, choice, width);
    let (ascii, width, mut lines) =
        (basis.settings.ascii(), width.saturating_sub(2), vec![(Tone::Title, title)]);
    tree.preview(choice, |tree, bindings, risk| {
        tree.print(ascii, |printer| {
            if matches!(choice, Choice::Loop { .. }) && !tree.query_vars().is_empty() {
                let vars = &tree.query_vars()[..tree.query_vars().len().min(3)];
                let answer = printer.brief_bindings(vars, width.saturating_sub(12)).into_iter();
                lines.extend(
                    answer
                        .filter(|(name, value)| name != value)
                        .map(|(name, value)| (Tone::Detail, format!("gives {name} = {value}"))),
                );
            } else {
                let rows = bindings.chunks(bindings.len().div_ceil(3).max(1));
                lines.extend(rows.map(|row| (Tone::Detail, resolvent(printer, row, width, ascii))));
            }
            match risk {
                Risk::NoneSeen => {}
                Risk::Derivation => {
                    lines.push((Tone::Warning, "would make the derivation fail".into()))
                }
                Risk::Goal(goal) => lines.push((
                    Tone::Warning,
                    format!(
                        "would fail {}",
                        printer.brief(tree.term(goal), width.saturating_sub(13))
                    ),
                )),
            }
        });
    });
    lines
}

pub fn moves_page(work: &mut Workspace, basis: &mut Basis, goal: GoalId) -> Vec<String> {
    work.timeline.tree.explore(goal);
    work.assess(basis);
    let entries = entries(&mut work.timeline.tree, goal);
    let described = entries.iter().take(PAGE_ENTRIES).flat_map(|&entry| {
        let indent = if matches!(entry, Entry::Heading(_)) { 0 } else { 2 };
        let lines =
            describe(&mut work.timeline.tree, basis, entry, PAGE_WIDTH).into_iter().enumerate();
        lines.map(move |(at, (_, line))| format!("{}{line}", " ".repeat(indent + 2 * at.min(1))))
    });
    let mut lines: Vec<_> = described.collect();
    lines.extend(
        (entries.len() > PAGE_ENTRIES)
            .then(|| format!("  and {} more", entries.len() - PAGE_ENTRIES)),
    );
    lines
}

pub fn loops_page(work: &mut Workspace, basis: &Basis, goal: GoalId) -> Vec<String> {
    work.selected = Node::Goal(goal);
    match work.timeline.tree.loop_targets(goal, MOST_LOOPS, Effort::Thorough) {
        Ok(ancestors) => {
            let line = |ancestor| {
                format!(
                    "loop . ^{}    {}",
                    work.timeline.tree.depth(goal) - work.timeline.tree.depth(ancestor),
                    goal_text(&work.timeline.tree, basis, ancestor, PAGE_WIDTH)
                )
            };
            ancestors.into_iter().map(line).collect()
        }
        Err(NoLoop::Unsure) => vec!["stopped".into()],
        Err(why) => {
            vec![format!("no loop: {}", why_no_loop(&mut work.timeline.tree, basis, goal, why))]
        }
    }
}

/// Every or-node that a goal has in the paper's tree, closed or not.
fn all_rules(tree: &Tree, goal: GoalId) -> Box<dyn ExactSizeIterator<Item = Rule> + '_> {
    match tree.callee(goal) {
        Callee::Defined(pred) => {
            Box::new(tree.program().predicate(pred).clauses.iter().copied().map(Rule::Clause))
        }
        other => Box::new(Rule::ways_of(other)),
    }
}
