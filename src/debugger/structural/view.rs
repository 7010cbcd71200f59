//! A structural derivation as the screen sees it.

use unicode_width::UnicodeWidthStr;

use super::Structural;
use super::hypotheses::{answer_definitions, givens, hypothesis_text};
use super::rows::{Nesting, is_worth_opening, node_row, proving_or, stored};
use super::words::{short_address, step_words};
use crate::debugger::view::{Description, Filter, Listing, Node, Offer, Row, StepText, Take, View};
use crate::debugger::{Command, Position, Status};
use crate::evidence::Hypothesis;
use crate::lemma::definitions::unfold;
use crate::productivity::Verdict;
use crate::program::{ClauseId, Marking, without_locals};
use crate::term::{Functor, Heap, Printer, Symbol, Term, Time};
use crate::tree;
use crate::tree::GoalId;

/// How far up a clause is looked for, and how far back another branch.
const NEAR_GOALS: usize = 64;
const NEAR_STEPS: usize = 10_000;

impl Structural {
    fn nesting(&self, filter: Filter) -> Nesting<'_> {
        Nesting { tree: &self.work.timeline.tree, standing: self.work.standing(), filter }
    }

    fn goal_at(&self, node: Node) -> GoalId {
        self.work.timeline.tree.goal_at(stored(&self.work.timeline.tree, node))
    }

    fn bound_vars(&self) -> impl Iterator<Item = (Symbol, Term)> {
        self.work
            .timeline
            .tree
            .query_vars()
            .iter()
            .copied()
            .filter(|&(_, var)| self.work.timeline.tree.heap().deref(var) != var)
    }
}

impl View for Structural {
    fn position(&self) -> Position {
        self.work.position(self.work.timeline.step_in_view())
    }

    fn now(&self) -> Time {
        self.work.timeline.tree.now()
    }

    fn end(&self) -> Time {
        self.work.timeline.history.end()
    }

    fn revision(&self) -> u64 {
        self.work.timeline.tree.revision()
    }

    fn status(&self) -> Status {
        self.work.status()
    }

    fn is_withheld(&self) -> bool {
        self.work.standing().doubt.is_some()
    }

    fn remarks(&self) -> Vec<String> {
        self.work.observed().map(|depth| format!("observed to depth {depth}")).into_iter().collect()
    }

    fn notice(&self) -> Option<String> {
        let source = &self.basis.source;
        let is_doubtful = matches!(
            source.known_productivity(),
            Some(Verdict::NotProductive { .. } | Verdict::Unknown { .. })
        );
        if self.work.status() != Status::Open || self.is_withheld() {
            Some(format!("{}: {}", self.work.status().word(), self.work.meaning(&self.basis)))
        } else if self.work.seems_to_need_a_lemma() {
            Some(
                "Rewriting goes on and on. Enter proposes a lemma, and ! infers a whole proof."
                    .into(),
            )
        } else {
            self.work
                .observed()
                .filter(|_| is_doubtful)
                .and_then(|_| source.observation_caveat())
                .map(Into::into)
        }
    }

    fn offers(&self, offer: Offer) -> bool {
        match offer {
            Offer::Why => self.can_say_why(),
            Offer::Generalise => self.work.status() == Status::Open && !self.marking().is_empty(),
            Offer::Lemmas => !self.basis.theory.lemmas().is_empty(),
            Offer::NextAnswer => self.solver.can_go_on() || self.lemma_answers.is_some(),
            Offer::ProofOnly => matches!(self.work.status(), Status::Proved(_)),
            Offer::Over | Offer::Out | Offer::Retry => false,
        }
    }

    fn marking(&self) -> &Marking {
        self.work.timeline.tree.marking()
    }

    fn selected(&self) -> Node {
        self.work.selected.into()
    }

    fn select(&mut self, node: Node) {
        self.work.selected = stored(&self.work.timeline.tree, node);
    }

    fn holds(&self, node: Node) -> bool {
        self.work.timeline.tree.holds(stored(&self.work.timeline.tree, node))
    }

    fn first_root(&self) -> Node {
        Node::Goal(self.work.timeline.tree.roots()[0])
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
        self.work.timeline.tree.depth(self.goal_at(node))
    }

    fn ancestor(&self, node: Node, depth: u32) -> Node {
        Node::Goal(self.work.timeline.tree.ancestor_at(self.goal_at(node), depth))
    }

    fn recursion_start(&self, node: Node) -> u32 {
        self.work.timeline.tree.run_start(self.goal_at(node))
    }

    fn opens_by_itself(&self, node: Node) -> bool {
        is_worth_opening(&self.work.timeline.tree, self.work.standings.current(), node)
    }

    fn exploration(&self, node: Node) -> Option<Command> {
        if let Some(target) = self.work.timeline.tree.cited(self.goal_at(node)) {
            return Some(Command::Select(Node::Goal(target).into()));
        }
        (node.is_goal() && !self.work.timeline.tree.is_explored(self.goal_at(node)))
            .then(|| Command::Explore(node.into()))
    }

    fn row(&mut self, node: Node, filter: Filter, width: usize) -> Row {
        node_row(
            &mut self.work.timeline.tree,
            self.work.standings.current(),
            &self.basis,
            node,
            filter,
            width,
        )
    }

    fn predicate(&self, node: Node) -> Option<Functor> {
        let heap = self.work.timeline.tree.heap();
        heap.functor(without_locals(heap, self.work.timeline.tree.term(self.goal_at(node))).0)
    }

    fn address(&self, node: Node) -> Option<String> {
        Some(short_address(
            &self.work.timeline.tree,
            &self.basis,
            stored(&self.work.timeline.tree, node),
        ))
    }

    fn step_addresses(&self) -> Vec<String> {
        let goal = self.work.selected_goal();
        let address = |or| match self.work.timeline.tree.depth(goal) {
            ..6 => short_address(&self.work.timeline.tree, &self.basis, tree::Node::Or(or)),
            _ => format!(".{}", self.work.timeline.tree.number(or)),
        };
        self.work.timeline.tree.open_ors(goal).take(50).map(address).collect()
    }

    fn clause(&self, node: Node) -> Option<ClauseId> {
        let (tree, goal) = (&self.work.timeline.tree, self.goal_at(node));
        let above = tree.lineage(goal).take(NEAR_GOALS).filter_map(|goal| tree.parent_or(goal));
        proving_or(&self.work.timeline.tree, self.work.standings.current(), goal)
            .into_iter()
            .chain(above)
            .find_map(|or| tree.rule(or).clause())
    }

    fn list_entries(&mut self, whole_tree: bool) -> Listing {
        self.picker.list_entries(&mut self.work, whole_tree)
    }

    fn describe_entry(&mut self, entry: usize, width: usize) -> Description {
        self.picker.describe_entry(&mut self.work.timeline.tree, &self.basis, entry, width)
    }

    fn entry_clause(&self, entry: usize) -> Option<ClauseId> {
        self.picker.entry_clause(&self.work.timeline.tree, entry)
    }

    fn take(&self, chosen: Option<usize>) -> Option<Take> {
        self.picker.on_enter(&self.work, chosen)
    }

    fn step_at(&self, time: Time) -> Position {
        self.work.position(self.work.timeline.history.at(time))
    }

    fn branches_after(&self, time: Time) -> Vec<Position> {
        let children = self.work.timeline.history.children(self.work.timeline.history.at(time));
        children
            .filter(|&child| !self.work.timeline.history.is_on_line(child))
            .map(|step| self.work.position(step))
            .collect()
    }

    fn other_branch(&self, older: bool) -> Option<Position> {
        let (history, now) = (&self.work.timeline.history, self.now());
        let times = (1..=now.0).rev().take(NEAR_STEPS).chain((now.0 + 1..=history.end().0).take(1));
        times.map(|time| history.at(Time(time))).find_map(|step| {
            let mut siblings: Vec<_> = history.children(history.parent(step)).collect();
            if older {
                siblings.reverse();
            }
            let at = siblings.iter().position(|&sibling| sibling == step)?;
            Some(siblings[(at + 1) % siblings.len()])
                .filter(|&sibling| sibling != step)
                .map(|step| self.work.position(step))
        })
    }

    fn describe_step(&mut self, Position { step, .. }: Position, width: usize) -> StepText {
        let (what, resolvent) = step_words(
            &mut self.work.timeline.tree,
            &self.work.timeline.history,
            &self.basis,
            step,
            width,
        );
        let is_on_line = self.work.timeline.history.is_on_line(step);
        StepText {
            what,
            aside: if is_on_line {
                resolvent
            } else {
                self.work.standings.describe_branch(&self.work.timeline.history, step)
            },
        }
    }

    fn answer(&self, most: usize, width: usize) -> Vec<(String, String)> {
        match &self.work.standing().cyclic_answer {
            Some(answer) if answer.iter().all(|(_, value)| value.width() <= width) => {
                answer.iter().filter(|(name, value)| name != value).cloned().collect()
            }
            _ => {
                let shown: Vec<_> = self.bound_vars().take(most).collect();
                self.work.timeline.tree.print(self.basis.settings.ascii(), |printer| {
                    printer.brief_bindings(&shown, width)
                })
            }
        }
    }

    fn bound_count(&self) -> usize {
        self.bound_vars().count()
    }

    fn lemma(&self) -> Option<String> {
        let id = self.work.branch().lemma()?;
        Some(hypothesis_text(&self.work.timeline.tree, &self.basis, Hypothesis::Lemma(id)))
    }

    fn givens(&self) -> Vec<String> {
        givens(&self.work.timeline.tree, &self.basis)
    }

    fn definitions(&self) -> Vec<String> {
        answer_definitions(&self.work.timeline.tree, &self.basis)
    }

    fn unfold(&mut self, term: Term) -> Option<Term> {
        self.work.timeline.tree.build(|heap| {
            let value = unfold(&self.basis.theory, heap, &[term])[0];
            (!heap.identical(value, term)).then_some(value)
        })
    }

    fn exhibit(&mut self) -> (Term, Vec<(Symbol, Term)>) {
        (
            self.work.timeline.tree.term(self.work.selected_goal()),
            self.work.timeline.tree.query_vars().to_vec(),
        )
    }

    fn print(&self, ascii: bool, action: &mut dyn FnMut(&Heap, &mut Printer)) {
        self.work
            .timeline
            .tree
            .print(ascii, |printer| action(self.work.timeline.tree.heap(), printer));
    }
}
