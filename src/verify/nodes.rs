//! Each step of a proof, judged on its final instance. A variable that is still unbound stands
//! for all values, so no check may bind one.

use rustc_hash::FxHashMap;

use super::clauses::{Clauses, may_have_locals};
use super::flaw::{Flaw, require};
use super::given::Given;
use super::layout::Layout;
use super::replay::{Defect, Finding};
use super::searches::Searches;
use crate::evidence::{Evidence, NodeId, Obligation, Rule, Step, Way};
use crate::logic::builtin::{Outcome, Question, Reply, decide, examine, side};
use crate::logic::observation::{has_open_or_node, is_deep_enough};
use crate::program::{Builtin, Callee, Registers, without_locals};
use crate::term::{Copier, Heap, Occurs, Term};

/// What a node inherits from those above it.
#[derive(Clone, Copy)]
struct Origin {
    /// The goal as its clause or the query has it, if that is needed and was not built at run time.
    text: Option<Term>,
    coinductive_ancestors: u32,
}

struct Nodes<'a, 'b> {
    given: Given<'a>,
    layout: &'a Layout<'a>,
    searches: &'a mut Searches<'b>,
    registers: Registers,
    /// The weakest word of any solution of a test so far.
    word: Evidence,
}

/// Returns the word that the solutions of the proof's tests earn.
pub(super) fn check(
    given: Given,
    heap: &mut Heap,
    layout: &Layout,
    observation: Option<u32>,
    searches: &mut Searches,
) -> Result<Evidence, Flaw> {
    let (registers, mut clauses) = (Registers::new(given.program), Clauses::default());
    let mut nodes = Nodes { given, layout, searches, registers, word: Evidence::Inductive };
    let roots = (0..).zip(given.statement.fresh(heap));
    let mut texts: FxHashMap<_, _> =
        roots.filter(|&(_, text)| may_have_locals(heap, text)).collect();
    let mut coinductive = vec![0; if observation.is_some() { layout.len() } else { 0 }];
    for node in layout.nodes() {
        require(!given.control.is_stopped(), Flaw::Stopped)?;
        let (goal, children) = (layout.goal(node), layout.children(node));
        let coinductive_ancestors = coinductive.get(node.index()).copied().unwrap_or(0);
        if let Step::Apply(Rule::Clause(id)) = layout.step(node) {
            let terms = (goal, &layout.goals[children.clone()]);
            for &(position, text) in clauses.check(given, heap, (node, id), terms)? {
                texts.insert(children.start + position, text);
            }
        } else {
            let origin = Origin { text: texts.remove(&node.index()), coinductive_ancestors };
            nodes.step(heap, node, origin, observation)?;
            if let (Step::Apply(Rule::Builtin(way)), Some(text)) = (layout.step(node), origin.text)
            {
                let goals = children.clone().zip(side(heap, text, way).unwrap_or_default());
                texts.extend(goals.filter(|&(_, text)| may_have_locals(heap, text)));
            }
        }
        if observation.is_some() {
            let is_coinductive = given.marking.covers(given.callee(heap, goal));
            coinductive[children].fill(coinductive_ancestors + u32::from(is_coinductive));
        }
    }
    Ok(nodes.word)
}

impl Nodes<'_, '_> {
    /// Any step but a clause.
    #[inline(never)]
    fn step(
        &mut self,
        heap: &mut Heap,
        node: NodeId,
        origin: Origin,
        observation: Option<u32>,
    ) -> Result<(), Flaw> {
        let (program, goal) = (self.given.program, self.layout.goal(node));
        let callee = self.given.callee(heap, goal);
        let is_leaf = || self.layout.children(node).is_empty();
        match (self.layout.step(node), callee) {
            (Step::Apply(Rule::Builtin(way)), Callee::Builtin(builtin)) => {
                heap.trial(|heap| self.builtin(heap, node, builtin, way, origin.text))
            }
            // A proof has these only where `lemmas` has checked them.
            (Step::Apply(Rule::Hypothesis(_)), _) => Ok(()),
            (Step::Refer(target), _) if is_leaf() => {
                require(observation.is_none(), Flaw::ObservedLoop(node))?;
                require(target.index() < self.layout.len(), Flaw::NoTarget(node))?;
                require(heap.identical(goal, self.layout.goal(target)), Flaw::UnequalGoals(node))
            }
            (Step::Stop, _) if is_leaf() => {
                let depth = observation.ok_or(Flaw::Unproved(node))?;
                require(self.given.marking.covers(callee), Flaw::InductiveStop(node))?;
                require(
                    is_deep_enough(origin.coinductive_ancestors, depth),
                    Flaw::EarlyStop(node, depth),
                )?;
                let is_open = heap.trial(|heap| {
                    has_open_or_node(program, heap, &mut self.registers, (goal, callee))
                });
                require(is_open, Flaw::DeadStop(node))
            }
            _ => Err(Flaw::WrongRule(node)),
        }
    }

    /// Works the goal out again with its local variables free, and compares the result.
    fn builtin(
        &mut self,
        heap: &mut Heap,
        node: NodeId,
        builtin: Builtin,
        way: Way,
        text: Option<Term>,
    ) -> Result<(), Flaw> {
        let (claimed, start) = (self.layout.goal(node), heap.mark());
        let goal = with_free_locals(heap, claimed, text).ok_or(Flaw::WrongRule(node))?;
        let settle = if way == Way::First { decide } else { examine };
        let outcome = match settle(builtin, heap, goal, self.given.program.flags) {
            Outcome::Ask(question) => {
                let reply = question.reply_for(way).ok_or(Flaw::WrongRule(node))?;
                self.test(heap, node, &question, &reply)?;
                question.answered(heap, reply)
            }
            outcome @ Outcome::Ways(..) => outcome,
            _ if builtin.is_control() || way == Way::Second => return Err(Flaw::WrongRule(node)),
            _ => return Err(Flaw::Untrue(node)),
        };
        let branch = outcome.branch(way).ok_or(Flaw::WrongRule(node))?;
        let already_equal = |heap: &mut Heap, a, b| {
            let mark = heap.mark();
            heap.unify(a, b, Occurs::Allow) && !heap.bound_since(mark).any(|var| start.covers(var))
        };
        require(
            branch.equation.is_none_or(|(a, b)| already_equal(heap, a, b)),
            Flaw::Untrue(node),
        )?;
        // A test may have made a shared variable and a local one the same.
        let same_values =
            already_equal(heap, goal, claimed) && heap.bound_since(start).next().is_none();
        require(same_values, Flaw::OtherValues(node))?;
        let children = self.layout.subgoals(node);
        let same_goals = branch.body.len() == children.len()
            && branch.body.iter().zip(children).all(|(&a, &b)| already_equal(heap, a, b));
        require(same_goals, Flaw::OtherChildren(node))
    }

    /// Whether a question holds, if it is one built-in test that is settled and so needs no search.
    fn lone_test(&self, heap: &mut Heap, question: &Question) -> Option<bool> {
        use Builtin::{Compare, Differ, Same, Type};
        let [test] = question.goals[..] else { return None };
        let Callee::Builtin(builtin @ (Compare(_) | Differ | Same | Type(_))) =
            self.given.callee(heap, test)
        else {
            return None;
        };
        match examine(builtin, heap, test, self.given.program.flags) {
            Outcome::Ways(..) => Some(true),
            Outcome::Fail => Some(false),
            _ => None,
        }
    }

    /// Confirms the reply that a negation or an if-then-else has acted on.
    fn test(
        &mut self,
        heap: &mut Heap,
        node: NodeId,
        question: &Question,
        reply: &Reply,
    ) -> Result<(), Flaw> {
        let denies = matches!(reply, Reply::No);
        if self.lone_test(heap, question) == Some(!denies) {
            return Ok(());
        }
        let question = match denies {
            true => &Question::any_solution(heap, question.goals.clone()),
            false => question,
        };
        match self.searches.settle(heap, Obligation::Test(node), question) {
            Ok(Finding::Solved(_)) if denies => Err(Flaw::HasSolution(node)),
            Ok(Finding::Refuted(_) | Finding::Open) if !denies => {
                Err(Flaw::UnprovedCondition(node))
            }
            Ok(Finding::Solved(word) | Finding::Refuted(word)) => {
                self.word = self.word.max(word);
                Ok(())
            }
            Ok(Finding::Open) | Err(Defect::Incomplete) => {
                let reached =
                    |&goal| self.given.reach().of_goal(self.given.program, heap, goal, None);
                let ordered = question
                    .goals
                    .iter()
                    .find_map(reached)
                    .filter(|_| self.given.reach().is_disruptive());
                Err(ordered.map_or(Flaw::Unsettled(node), Flaw::Ordered))
            }
            Err(Defect::OccursCheck) => Err(Flaw::OccursCheck(node)),
            Err(Defect::NotFirst) => Err(Flaw::NotFirst(node)),
            Err(Defect::Wrong) => Err(Flaw::WrongSearch(node)),
            Err(Defect::Stopped) => Err(Flaw::Stopped),
        }
    }
}

/// A goal with new variables in place of whatever its local variables have been bound to.
/// Only its text tells where those stood.
fn with_free_locals(heap: &mut Heap, goal: Term, text: Option<Term>) -> Option<Term> {
    if without_locals(heap, goal).1.is_none() {
        return Some(heap.deref(goal));
    }
    let (text, mut values) = (text?, FxHashMap::default());
    heap.matches(text, goal, &mut values).then_some(())?;
    for local in heap.args(without_locals(heap, text).1?) {
        values.remove(&local);
    }
    let mut copier = Copier::default();
    let copy = copier.rename(heap, text);
    for (var, value) in values {
        let var = copier.rename(heap, var);
        heap.bind(var, value);
    }
    Some(copy)
}
