//! What the picker lists for a goal. Listing is cheap, and only visible entries are described.

use super::Structural;
use super::words::{resolvent, rule_name};
use crate::debugger::view::Tone;
use crate::evidence::Rule;
use crate::explain::{self, grouped};
use crate::program::Callee;
use crate::tree::{Choice, Effort, GoalId, GoalState, NoLoop, OrId, Phase, Remainder, Risk, Tree};

const MOST_LOOPS: usize = 8;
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
    NoLoop(GoalId, NoLoop),
    Closed(GoalId, Rule),
    MoreClosed(usize),
    /// The goals that the list for the whole tree leaves out.
    MoreGoals(Remainder),
    /// A goal that waits, is unexplored, is closed by a loop or has no clauses.
    Note(GoalId),
}

impl Structural {
    /// Loops come first, then open or-nodes, then what cannot be taken and why.
    pub fn entries(&mut self, goal: GoalId) -> Vec<Entry> {
        let loops = self.tree.loop_targets(goal, MOST_LOOPS, Effort::Glance);
        let tree = &self.tree;
        let mut entries = vec![Entry::Heading(goal)];
        entries.extend(
            loops.iter().flatten().map(|&ancestor| Entry::Move(Choice::Loop { goal, ancestor })),
        );
        entries.extend(tree.open_ors(goal).map(|or| Entry::Move(Choice::Transition(or))));
        entries.extend(
            tree.or_nodes(goal).filter(|&or| tree.phase(or) == Phase::Clause).map(Entry::Matched),
        );
        let rules = all_rules(tree, goal);
        let noted = rules.len() == 0
            || !tree.is_explored(goal)
            || matches!(tree.state(goal), GoalState::Waiting | GoalState::Looped(_));
        entries.extend(noted.then_some(Entry::Note(goal)));
        match loops {
            Ok(_) | Err(NoLoop::AlreadyClosed) => {}
            // That a goal is inductive is news only where marking it could help.
            Err(NoLoop::Inductive)
                if tree.run_start(goal) == tree.depth(goal)
                    || !matches!(tree.callee(goal), Callee::Defined(_)) => {}
            Err(why) => entries.push(Entry::NoLoop(goal, why)),
        }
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

    /// The moves of the goals that a proof still needs, in the order of the default.
    pub fn all_entries(&mut self) -> Vec<Entry> {
        let mut entries = Vec::new();
        let (goals, remainder) = self.tree.needed_goals(MOST_GOALS, 20 * MOST_GOALS);
        for goal in goals {
            let mut own = self.entries(goal);
            own.retain(|entry| {
                matches!(entry, Entry::Heading(_) | Entry::Move(_) | Entry::Note(_))
            });
            entries.extend(own.iter().filter(|_| own.len() > 1));
        }
        entries.extend((remainder != Remainder::Exactly(0)).then_some(Entry::MoreGoals(remainder)));
        entries
    }

    /// An entry's lines. Terms are cut to the width, but sentences are left to be wrapped.
    pub fn describe(&mut self, entry: Entry, width: usize) -> Vec<(Tone, String)> {
        match entry {
            Entry::Heading(goal) => vec![(Tone::Title, self.goal_text(goal, width))],
            Entry::Move(choice) => self.describe_move(choice, width),
            Entry::Matched(or) => {
                let note = if self.tree.or_is_dead(or) {
                    "matches, but a goal of its body has failed"
                } else {
                    "matches, so it needs no step"
                };
                vec![(Tone::Muted, self.rule_line(or, width)), (Tone::Muted, note.into())]
            }
            Entry::NoLoop(goal, why) => {
                vec![(Tone::Muted, format!("no loop: {}", self.why_no_loop(goal, why)))]
            }
            Entry::Closed(goal, rule) => {
                vec![(
                    Tone::Muted,
                    format!(
                        "{} closed: {}",
                        rule_name(&self.tree, goal, rule),
                        self.why_closed(goal, rule)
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
            Entry::Note(goal) => vec![(Tone::Detail, self.note(goal))],
        }
    }

    fn note(&mut self, goal: GoalId) -> String {
        match self.tree.state(goal) {
            GoalState::Waiting => self.why_waiting(goal),
            GoalState::Looped(ancestor) => {
                format!(
                    "closed by a loop, {} up",
                    grouped(self.tree.depth(goal) - self.tree.depth(ancestor))
                )
            }
            _ if !self.tree.is_explored(goal) => "not explored yet".into(),
            _ if self.tree.callee(goal) == Callee::Undefined => {
                format!("{} is not defined, so it fails", self.predicate_name(goal))
            }
            _ => format!("{} has no clauses", self.predicate_name(goal)),
        }
    }

    fn rule_line(&self, or: OrId, width: usize) -> String {
        let Rule::Clause(id) = self.tree.rule(or) else { return self.or_name(or) };
        let number = self.tree.number(or).to_string();
        let text = explain::clause_text(
            &self.basis.source.program,
            id,
            width.saturating_sub(number.len() + 1),
            self.basis.settings.ascii(),
        );
        format!("{number} {text}")
    }

    fn describe_move(&mut self, choice: Choice, width: usize) -> Vec<(Tone, String)> {
        let title = match choice {
            // A clause may take a second line.
            Choice::Transition(or) => self.rule_line(or, width + width / 2),
            Choice::Loop { goal, ancestor } => {
                let guard = match self.tree.loop_is_guarded(goal, ancestor) {
                    Some(true) => "guarded",
                    Some(false) => "not guarded",
                    None => "guard checked once taken",
                };
                format!(
                    "loop {} up, {guard}",
                    grouped(self.tree.depth(goal) - self.tree.depth(ancestor))
                )
            }
        };
        let (ascii, width, mut lines) =
            (self.basis.settings.ascii(), width.saturating_sub(2), vec![(Tone::Title, title)]);
        self.tree.preview(choice, |tree, bindings, risk| {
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
                    lines.extend(
                        rows.map(|row| (Tone::Detail, resolvent(printer, row, width, ascii))),
                    );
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

    pub(super) fn moves_page(&mut self, goal: GoalId) -> Vec<String> {
        self.tree.explore(goal);
        self.assess();
        let entries = self.entries(goal);
        let described = entries.iter().take(PAGE_ENTRIES).flat_map(|&entry| {
            let indent = if matches!(entry, Entry::Heading(_)) { 0 } else { 2 };
            let lines = self.describe(entry, PAGE_WIDTH).into_iter().enumerate();
            lines
                .map(move |(at, (_, line))| format!("{}{line}", " ".repeat(indent + 2 * at.min(1))))
        });
        let mut lines: Vec<_> = described.collect();
        lines.extend(
            (entries.len() > PAGE_ENTRIES)
                .then(|| format!("  and {} more", entries.len() - PAGE_ENTRIES)),
        );
        lines
    }

    pub(super) fn loops_page(&mut self, goal: GoalId) -> Vec<String> {
        self.selected = crate::tree::Node::Goal(goal);
        match self.tree.loop_targets(goal, MOST_LOOPS, Effort::Thorough) {
            Ok(ancestors) => {
                let line = |ancestor| {
                    format!(
                        "loop . ^{}    {}",
                        self.tree.depth(goal) - self.tree.depth(ancestor),
                        self.goal_text(ancestor, PAGE_WIDTH)
                    )
                };
                ancestors.into_iter().map(line).collect()
            }
            Err(NoLoop::Unsure) => vec!["stopped".into()],
            Err(why) => vec![format!("no loop: {}", self.why_no_loop(goal, why))],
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
