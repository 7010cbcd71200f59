//! The picker on the screen: its entries, the one that it prefers, and what Enter does.

use super::hypotheses::is_stuck;
use super::picker::{Entry, all_entries, describe};
use super::proceed::{Halt, Next};
use super::rows::proving_or;
use super::standing::Doubt;
use super::words::why_closed;
use super::workspace::Workspace;
use crate::debugger::text::{Values, clause_as_written};
use crate::debugger::view::{self, Description, EntryKind, Listing, Sign, Take, Tone};
use crate::debugger::{Basis, BranchId, Command, LemmaCommand, Location, Status};
use crate::evidence::{Hypothesis, Rule};
use crate::program::ClauseId;
use crate::tree::{Choice, GoalState, Node, OrId, Tree};
use crate::verify::{Flaw, Objection};

/// How many of a clause's goals are read for the values of its variables.
const GOALS_READ: usize = 12;

#[derive(Default)]
pub struct Picker {
    entries: Vec<Entry>,
    preferred: usize,
}

impl Picker {
    pub fn list_entries(&mut self, work: &mut Workspace, whole_tree: bool) -> Listing {
        let goal = work.selected_goal();
        let mut entries =
            if whole_tree { all_entries(&mut work.timeline.tree) } else { Vec::new() };
        let heads_goal = |entry: &Entry| matches!(*entry, Entry::Heading(own) if own == goal);
        let first = entries.iter().position(heads_goal).map(|at| at + 1).unwrap_or_else(|| {
            let mut own = super::picker::entries(&mut work.timeline.tree, goal);
            // With no move to put first, the clauses stand in the order of the file.
            if !own.iter().any(|entry| {
                matches!(entry, Entry::Move(_) | Entry::Premise(_) | Entry::Hindered(..))
            }) {
                own[1..].sort_by_key(|&entry| {
                    entry_rule(&work.timeline.tree, entry)
                        .map_or(u32::MAX, |it| it.number(work.timeline.tree.program()))
                });
            }
            entries.splice(0..0, own.into_iter().skip(usize::from(!whole_tree)));
            usize::from(whole_tree)
        });
        let upcoming = work.upcoming().and_then(Next::choice).map(|choice| {
            let is_it = |entry: &Entry| matches!(*entry, Entry::Move(own) if own == choice);
            // `proceed` looks further for a loop than the list does.
            entries.iter().position(is_it).unwrap_or_else(|| {
                entries.insert(first, Entry::Move(choice));
                first
            })
        });
        let own = if let Node::Or(or) = work.selected {
            Some(or)
        } else {
            proving_or(&work.timeline.tree, work.standings.current(), goal)
        };
        let is_own = |entry: &Entry| matches!(*entry, Entry::Move(Choice::Transition(or)) | Entry::Matched(or) if Some(or) == own);
        let is_live = |entry: &Entry| matches!(entry, Entry::Move(_) | Entry::Matched(_));
        let live = entries.iter().skip(first).position(is_live).map(|at| first + at);
        let is_offer = |entry: &Entry| matches!(*entry, Entry::Premise(own) if own == goal);
        let premise =
            entries.iter().position(is_offer).filter(|_| is_stuck(&mut work.timeline.tree, goal));
        let preferred = upcoming
            .or(premise)
            .or_else(|| entries.iter().position(is_own))
            .or(live)
            .unwrap_or(first);
        let kind = |entry: &Entry| match entry {
            Entry::Heading(_) => EntryKind::Heading,
            Entry::Move(_) | Entry::Premise(_) => EntryKind::Move,
            _ => EntryKind::Remark,
        };
        let preferred = preferred.min(entries.len().saturating_sub(1));
        let listing = Listing { kinds: entries.iter().map(kind).collect(), preferred };
        (self.entries, self.preferred) = (entries, preferred);
        listing
    }

    pub fn describe_entry(
        &self,
        tree: &mut Tree,
        basis: &Basis,
        entry: usize,
        width: usize,
    ) -> Description {
        let entry = self.entries[entry];
        let mut lines = describe(tree, basis, entry, width);
        let sign = match entry {
            Entry::Move(Choice::Loop { .. }) | Entry::NoLoop(..) => Some(Sign::Looped),
            Entry::Move(Choice::Cite { .. }) | Entry::NoCitation(..) => Some(Sign::Citing),
            Entry::Move(Choice::Use { .. }) | Entry::Premise(_) => Some(Sign::Assumed),
            Entry::Hindered(Choice::Loop { .. }, _) => Some(Sign::Looped),
            Entry::Hindered(..) => Some(Sign::Waiting),
            Entry::Move(_) => Some(Sign::Open),
            Entry::Matched(or) if tree.or_is_proved(or) => Some(Sign::Proved),
            Entry::Matched(or) => tree.or_is_dead(or).then_some(Sign::Failed),
            Entry::Closed(..) => Some(Sign::Failed),
            _ => None,
        };
        if let Some(id) = entry_rule(tree, entry).and_then(Rule::clause) {
            let written = clause_as_written(tree.program(), id);
            match entry {
                Entry::Closed(goal, rule) => {
                    lines = vec![
                        (Tone::Muted, written),
                        (Tone::Muted, why_closed(tree, basis, goal, rule)),
                    ];
                }
                Entry::Matched(or) if !tree.or_is_dead(or) => {
                    lines = vec![(Tone::Title, written)];
                    lines.extend(
                        values(tree, basis, or, id, width).map(|values| (Tone::Detail, values)),
                    );
                }
                _ => lines[0].1 = written,
            }
        }
        Description { sign, tag: "", lines }
    }

    pub fn entry_clause(&self, tree: &Tree, entry: usize) -> Option<ClauseId> {
        entry_rule(tree, *self.entries.get(entry)?)?.clause()
    }

    pub fn on_enter(&self, work: &Workspace, chosen: Option<usize>) -> Option<Take> {
        let (entry, goal) =
            (self.entries.get(chosen.unwrap_or(self.preferred)).copied(), work.selected_goal());
        let choice = if let Some(Entry::Move(choice)) = entry { Some(choice) } else { None };
        let label = match choice {
            Some(Choice::Loop { .. }) => "close loop",
            Some(Choice::Cite { .. }) => "cite",
            Some(Choice::Use { hypothesis: Hypothesis::Lemma(_), .. }) => "use",
            Some(Choice::Use { .. }) => "assume",
            _ => "take",
        };
        let upcoming = work
            .upcoming()
            .filter(|next| chosen.is_none() || choice.is_some() && next.choice() == choice);
        let lemma = |label, command| Some((label, Command::Lemma(command)));
        match (upcoming, choice, entry) {
            (.., Some(Entry::Premise(goal))) => {
                lemma("make it a premise", LemmaCommand::Premise(view::Node::Goal(goal).into()))
            }
            (Some(Next::Halt(Halt::Proved)), ..)
                if let Some((label, branch)) = next_derivation(work) =>
            {
                lemma(label, LemmaCommand::Open(branch))
            }
            (Some(_), ..) if work.seems_to_need_a_lemma() => {
                lemma("generalise", LemmaCommand::Generalise(Location::SELECTION))
            }
            (None | Some(Next::Halt(Halt::Proved)), None, _)
                if let Some(target) = work.timeline.tree.cited(goal) =>
            {
                Some(("go to target", Command::Select(view::Node::Goal(target).into())))
            }
            (Some(Next::Halt(Halt::Proved)), ..) => None,
            (Some(Next::Back(_)), ..) => Some(("go back", Command::Proceed(1))),
            (Some(_), ..) => Some((label, Command::Proceed(1))),
            (None, Some(choice), _) => Some((label, Command::Choose(choice))),
            (.., Some(Entry::Matched(or)))
                if let Some(child) = work.timeline.tree.children(or).next() =>
            {
                Some(("go in", Command::Select(view::Node::Goal(child).into())))
            }
            _ => {
                let is_unsettled = matches!(
                    work.timeline.tree.state(goal),
                    GoalState::Unexplored | GoalState::Waiting
                );
                (is_unsettled && !work.timeline.tree.callee(goal).is_ordered())
                    .then(|| ("explore", Command::Explore(view::Node::Goal(goal).into())))
            }
        }
    }
}

/// Where the work goes on once a tree with hypotheses is complete.
fn next_derivation(work: &Workspace) -> Option<(&'static str, BranchId)> {
    match (work.status(), work.standing().doubt) {
        (_, Some(Doubt::Lemmas(Objection { lemma: Some(id), flaw: Flaw::NoCertificate }))) => {
            Some(("open the lemma", BranchId::of_lemma(id)))
        }
        (Status::Proved(_), _) if work.branch() != BranchId::MAIN => {
            Some(("to the query", BranchId::MAIN))
        }
        _ => None,
    }
}

fn entry_rule(tree: &Tree, entry: Entry) -> Option<Rule> {
    match entry {
        Entry::Move(Choice::Transition(or))
        | Entry::Hindered(Choice::Transition(or), _)
        | Entry::Matched(or) => Some(tree.rule(or)),
        Entry::Closed(_, rule) => Some(rule),
        _ => None,
    }
}

/// The values of the variables of an or-node's clause.
fn values(tree: &Tree, basis: &Basis, or: OrId, id: ClauseId, width: usize) -> Option<String> {
    let (program, mut values) = (tree.program(), Values::default());
    let body = program.body(program.clause(id)).iter().map(|goal| goal.term).zip(tree.children(or));
    tree.print(basis.settings.ascii(), |printer| {
        for (written, goal) in
            [(program.clause(id).head, tree.goal_of(or))].into_iter().chain(body).take(GOALS_READ)
        {
            values.add(program, written, (tree.heap(), printer), tree.term(goal), width);
        }
    });
    values.text()
}
