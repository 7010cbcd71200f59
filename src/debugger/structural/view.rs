//! A structural derivation as the screen sees it.

use unicode_width::UnicodeWidthStr;

use super::Structural;
use super::picker::Entry;
use super::proceed::{Halt, Next};
use super::rows::{Nesting, stored};
use crate::debugger::text::{Values, clause_as_written};
use crate::debugger::view::{
    Description, EntryKind, Filter, Listing, Node, Offer, Row, Sign, StepText, Take, Tone, View,
};
use crate::debugger::{Command, Derivation, Position, Status};
use crate::evidence::Rule;
use crate::productivity::Verdict;
use crate::program::{ClauseId, Marking, without_locals};
use crate::term::{Functor, Heap, Printer, Symbol, Term, Time};
use crate::tree::{self, Choice, GoalId, GoalState, OrId};

/// How far up a clause is looked for, and how far back another branch.
const NEAR_GOALS: usize = 64;
const NEAR_STEPS: usize = 10_000;
/// How many of a clause's goals are read for the values of its variables.
const GOALS_READ: usize = 12;

impl Structural {
    fn nesting(&self, filter: Filter) -> Nesting<'_> {
        Nesting { derivation: self, filter }
    }

    fn goal_at(&self, node: Node) -> GoalId {
        self.tree.goal_at(stored(&self.tree, node))
    }

    fn bound_vars(&self) -> impl Iterator<Item = (Symbol, Term)> {
        self.tree
            .query_vars()
            .iter()
            .copied()
            .filter(|&(_, var)| self.tree.heap().deref(var) != var)
    }

    fn entry_rule(&self, entry: Entry) -> Option<Rule> {
        match entry {
            Entry::Move(Choice::Transition(or)) | Entry::Matched(or) => Some(self.tree.rule(or)),
            Entry::Closed(_, rule) => Some(rule),
            _ => None,
        }
    }

    /// The values of the variables of an or-node's clause.
    fn values(&self, or: OrId, id: ClauseId, width: usize) -> Option<String> {
        let (tree, program, mut values) = (&self.tree, self.tree.program(), Values::default());
        let body =
            program.body(program.clause(id)).iter().map(|goal| goal.term).zip(tree.children(or));
        tree.print(self.basis.settings.ascii(), |printer| {
            for (written, goal) in [(program.clause(id).head, tree.goal_of(or))]
                .into_iter()
                .chain(body)
                .take(GOALS_READ)
            {
                values.add(program, written, (tree.heap(), printer), tree.term(goal), width);
            }
        });
        values.text()
    }
}

impl View for Structural {
    fn position(&self) -> Position {
        self.step_in_view().into()
    }

    fn now(&self) -> Time {
        self.tree.now()
    }

    fn end(&self) -> Time {
        self.history.end()
    }

    fn revision(&self) -> u64 {
        self.tree.revision()
    }

    fn status(&self) -> Status {
        self.standing().status
    }

    fn remarks(&self) -> Vec<String> {
        self.observed().map(|depth| format!("observed to depth {depth}")).into_iter().collect()
    }

    fn notice(&self) -> Option<String> {
        let source = &self.basis.source;
        let is_doubtful = matches!(
            source.known_productivity(),
            Some(Verdict::NotProductive { .. } | Verdict::Unknown { .. })
        );
        if self.status() != Status::Open || self.standing().doubt.is_some() {
            Some(format!("{}: {}", self.status().word(), self.meaning()))
        } else {
            self.observed()
                .filter(|_| is_doubtful)
                .and_then(|_| source.observation_caveat())
                .map(Into::into)
        }
    }

    fn offers(&self, offer: Offer) -> bool {
        match offer {
            Offer::Why => self.has_failure_to_show(),
            Offer::NextAnswer => self.solving.as_ref().is_some_and(|solving| solving.can_go_on()),
            Offer::ProofOnly => matches!(self.status(), Status::Proved(_)),
            Offer::Over | Offer::Out | Offer::Retry => false,
        }
    }

    fn marking(&self) -> &Marking {
        self.tree.marking()
    }

    fn selected(&self) -> Node {
        self.selected.into()
    }

    fn select(&mut self, node: Node) {
        self.selected = stored(&self.tree, node);
    }

    fn holds(&self, node: Node) -> bool {
        self.tree.holds(stored(&self.tree, node))
    }

    fn first_root(&self) -> Node {
        Node::Goal(self.tree.roots()[0])
    }

    fn shown_as(&self, node: Node, filter: Filter) -> Node {
        self.nesting(filter).shown_as(node)
    }

    fn parent(&self, node: Node, filter: Filter) -> Option<Node> {
        self.nesting(filter).parent(node)
    }

    fn first_child(&self, node: Node, filter: Filter) -> Option<Node> {
        self.nesting(filter).first_child(node)
    }

    fn next_sibling(&self, node: Node, filter: Filter) -> Option<Node> {
        self.nesting(filter).next_sibling(node)
    }

    fn depth(&self, node: Node) -> u32 {
        self.tree.depth(self.goal_at(node))
    }

    fn ancestor(&self, node: Node, depth: u32) -> Node {
        Node::Goal(self.tree.ancestor_at(self.goal_at(node), depth))
    }

    fn recursion_start(&self, node: Node) -> u32 {
        self.tree.run_start(self.goal_at(node))
    }

    fn opens_by_itself(&self, node: Node) -> bool {
        self.is_worth_opening(node)
    }

    fn exploration(&self, node: Node) -> Option<Command> {
        (node.is_goal() && !self.tree.is_explored(self.goal_at(node)))
            .then(|| Command::Explore(node.into()))
    }

    fn row(&mut self, node: Node, filter: Filter, width: usize) -> Row {
        self.node_row(node, filter, width)
    }

    fn predicate(&self, node: Node) -> Option<Functor> {
        let heap = self.tree.heap();
        heap.functor(without_locals(heap, self.tree.term(self.goal_at(node))).0)
    }

    fn address(&self, node: Node) -> Option<String> {
        Some(self.short_address(stored(&self.tree, node)))
    }

    fn step_addresses(&self) -> Vec<String> {
        let goal = self.selected_goal();
        let address = |or| match self.tree.depth(goal) {
            ..6 => self.short_address(tree::Node::Or(or)),
            _ => format!(".{}", self.tree.number(or)),
        };
        self.tree.open_ors(goal).take(50).map(address).collect()
    }

    fn clause(&self, node: Node) -> Option<ClauseId> {
        let (tree, goal) = (&self.tree, self.goal_at(node));
        let above = tree.lineage(goal).take(NEAR_GOALS).filter_map(|goal| tree.parent_or(goal));
        self.proving_or(goal).into_iter().chain(above).find_map(|or| tree.rule(or).clause())
    }

    fn list_entries(&mut self, whole_tree: bool) -> Listing {
        let goal = self.selected_goal();
        let mut entries = if whole_tree { self.all_entries() } else { Vec::new() };
        let heads_goal = |entry: &Entry| matches!(*entry, Entry::Heading(own) if own == goal);
        let first = entries.iter().position(heads_goal).map(|at| at + 1).unwrap_or_else(|| {
            let mut own = self.entries(goal);
            // With no move to put first, the clauses stand in the order of the file.
            if !own.iter().any(|entry| matches!(entry, Entry::Move(_))) {
                own[1..].sort_by_key(|&entry| {
                    self.entry_rule(entry).map_or(u32::MAX, |it| it.number(self.tree.program()))
                });
            }
            entries.splice(0..0, own.into_iter().skip(usize::from(!whole_tree)));
            usize::from(whole_tree)
        });
        let upcoming = self.upcoming().and_then(Next::choice).map(|choice| {
            let is_it = |entry: &Entry| matches!(*entry, Entry::Move(own) if own == choice);
            // `proceed` looks further for a loop than the list does.
            entries.iter().position(is_it).unwrap_or_else(|| {
                entries.insert(first, Entry::Move(choice));
                first
            })
        });
        let own =
            if let tree::Node::Or(or) = self.selected { Some(or) } else { self.proving_or(goal) };
        let is_own = |entry: &Entry| matches!(*entry, Entry::Move(Choice::Transition(or)) | Entry::Matched(or) if Some(or) == own);
        let is_live = |entry: &Entry| matches!(entry, Entry::Move(_) | Entry::Matched(_));
        let live = entries.iter().skip(first).position(is_live).map(|at| first + at);
        let preferred =
            upcoming.or_else(|| entries.iter().position(is_own)).or(live).unwrap_or(first);
        let kind = |entry: &Entry| match entry {
            Entry::Heading(_) => EntryKind::Heading,
            Entry::Move(_) => EntryKind::Move,
            _ => EntryKind::Remark,
        };
        let preferred = preferred.min(entries.len().saturating_sub(1));
        let listing = Listing { kinds: entries.iter().map(kind).collect(), preferred };
        self.listed = (entries, preferred);
        listing
    }

    fn describe_entry(&mut self, entry: usize, width: usize) -> Description {
        let entry = self.listed.0[entry];
        let mut lines = self.describe(entry, width);
        let sign = match entry {
            Entry::Move(Choice::Loop { .. }) | Entry::NoLoop(..) => Some(Sign::Looped),
            Entry::Move(_) => Some(Sign::Open),
            Entry::Matched(or) if self.tree.or_is_proved(or) => Some(Sign::Proved),
            Entry::Matched(or) => self.tree.or_is_dead(or).then_some(Sign::Failed),
            Entry::Closed(..) => Some(Sign::Failed),
            _ => None,
        };
        if let Some(id) = self.entry_rule(entry).and_then(Rule::clause) {
            let written = clause_as_written(self.tree.program(), id);
            match entry {
                Entry::Closed(goal, rule) => {
                    lines =
                        vec![(Tone::Muted, written), (Tone::Muted, self.why_closed(goal, rule))];
                }
                Entry::Matched(or) if !self.tree.or_is_dead(or) => {
                    lines = vec![(Tone::Title, written)];
                    lines.extend(self.values(or, id, width).map(|values| (Tone::Detail, values)));
                }
                _ => lines[0].1 = written,
            }
        }
        Description { sign, tag: "", lines }
    }

    fn entry_clause(&self, entry: usize) -> Option<ClauseId> {
        self.entry_rule(*self.listed.0.get(entry)?)?.clause()
    }

    fn take(&self, chosen: Option<usize>) -> Option<Take> {
        let (entry, goal) =
            (self.listed.0.get(chosen.unwrap_or(self.listed.1)).copied(), self.selected_goal());
        let choice = if let Some(Entry::Move(choice)) = entry { Some(choice) } else { None };
        let label = if let Some(Choice::Loop { .. }) = choice { "close loop" } else { "take" };
        let upcoming = self
            .upcoming()
            .filter(|next| chosen.is_none() || choice.is_some() && next.choice() == choice);
        match (upcoming, choice, entry) {
            (Some(Next::Halt(Halt::Proved)), ..) => None,
            (Some(Next::Back(_)), ..) => Some(("go back", Command::Proceed(1))),
            (Some(_), ..) => Some((label, Command::Proceed(1))),
            (None, Some(choice), _) => Some((label, Command::Choose(choice))),
            (.., Some(Entry::Matched(or))) if let Some(child) = self.tree.children(or).next() => {
                Some(("go in", Command::Select(Node::Goal(child).into())))
            }
            _ => {
                let is_unsettled =
                    matches!(self.tree.state(goal), GoalState::Unexplored | GoalState::Waiting);
                (is_unsettled && !self.tree.callee(goal).is_ordered())
                    .then(|| ("explore", Command::Explore(Node::Goal(goal).into())))
            }
        }
    }

    fn step_at(&self, time: Time) -> Position {
        self.history.at(time).into()
    }

    fn branches_after(&self, time: Time) -> Vec<Position> {
        let children = self.history.children(self.history.at(time));
        children.filter(|&child| !self.history.is_on_line(child)).map(Into::into).collect()
    }

    fn other_branch(&self, older: bool) -> Option<Position> {
        let (history, now) = (&self.history, self.now());
        let times = (1..=now.0).rev().take(NEAR_STEPS).chain((now.0 + 1..=history.end().0).take(1));
        times.map(|time| history.at(Time(time))).find_map(|step| {
            let mut siblings: Vec<_> = history.children(history.parent(step)).collect();
            if older {
                siblings.reverse();
            }
            let at = siblings.iter().position(|&sibling| sibling == step)?;
            Some(siblings[(at + 1) % siblings.len()])
                .filter(|&sibling| sibling != step)
                .map(Into::into)
        })
    }

    fn describe_step(&mut self, Position { step, .. }: Position, width: usize) -> StepText {
        let (what, resolvent) = self.step_words(step, width);
        let is_on_line = self.history.is_on_line(step);
        StepText { what, aside: if is_on_line { resolvent } else { self.describe_branch(step) } }
    }

    fn answer(&self, most: usize, width: usize) -> Vec<(String, String)> {
        match &self.standing().cyclic_answer {
            Some(answer) if answer.iter().all(|(_, value)| value.width() <= width) => {
                answer.iter().filter(|(name, value)| name != value).cloned().collect()
            }
            _ => {
                let shown: Vec<_> = self.bound_vars().take(most).collect();
                self.tree.print(self.basis.settings.ascii(), |printer| {
                    printer.brief_bindings(&shown, width)
                })
            }
        }
    }

    fn bound_count(&self) -> usize {
        self.bound_vars().count()
    }

    fn exhibit(&mut self) -> (Term, Vec<(Symbol, Term)>) {
        (self.tree.term(self.selected_goal()), self.tree.query_vars().to_vec())
    }

    fn print(&self, ascii: bool, action: &mut dyn FnMut(&Heap, &mut Printer)) {
        self.tree.print(ascii, |printer| action(self.tree.heap(), printer));
    }
}
