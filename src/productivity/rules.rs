//! A program as rules, each a head and one goal that rewriting it brings, grouped into cycles.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{
    Builtin, Callee, Clause, ClauseId, PredId, Program, grammar_body, without_locals,
};
use crate::term::{Functor, Heap, Term, sym};

pub(super) struct Rule {
    pub(super) clause: ClauseId,
    pub(super) head: Term,
    pub(super) goal: Term,
    /// The variables of the goal that nothing binds, and that so act as new constants.
    pub(super) constants: Vec<Term>,
    /// Whether the goal is in the tree whenever the head matches. If not, its variables that are
    /// neither constants nor the head's may stand for any term.
    pub(super) certain: bool,
    /// The places in [`Cycle::predicates`] of the head's predicate and of the goal's.
    pub(super) from: usize,
    pub(super) to: usize,
}

/// Predicates that all rewrite to each other, with the rules between them.
#[derive(Default)]
pub(super) struct Cycle {
    pub(super) predicates: Vec<Functor>,
    pub(super) rules: Vec<Rule>,
    /// The rules for each predicate.
    pub(super) leaving: Vec<Vec<usize>>,
    /// The nodes in the rules' terms.
    pub(super) size: u64,
}

pub(super) struct Rules {
    pub(super) cycles: Vec<Cycle>,
    /// The first clause that calls a goal which is not written out.
    pub(super) hidden: Option<ClauseId>,
}

impl Rules {
    /// Takes the program's own clauses, and those of the library that they can rewrite to.
    pub(super) fn of(program: &Program, heap: &mut Heap) -> Self {
        let mut reached: Vec<_> =
            program.predicates().map(|(_, pred)| !pred.from_library).collect();
        let own = program.predicates().map(|(id, _)| id).filter(|id| reached[id.index()]);
        let mut pending: VecDeque<_> = own.collect();
        let (mut rules, mut hidden) = (Vec::new(), None);
        while let Some(pred) = pending.pop_front() {
            let predicate = program.predicate(pred);
            for &id in &predicate.clauses {
                let body = Body::of(program, heap, program.clause(id));
                // What the library calls in this way is accounted for where it is passed in.
                if body.hides_a_goal && !predicate.from_library {
                    hidden.get_or_insert(id);
                }
                let mut recursive = Vec::new();
                for call in &body.calls {
                    if !std::mem::replace(&mut reached[call.pred.index()], true) {
                        pending.push_back(call.pred);
                    }
                    if program.predicate(call.pred).component == predicate.component {
                        recursive.push(*call);
                    }
                }
                if !recursive.is_empty() {
                    rules.extend(body.rules(program, heap, id, recursive));
                }
            }
        }
        Self { cycles: group(program, heap, rules), hidden }
    }
}

/// How surely a goal of a body is in the tree once the head has matched.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Presence {
    Certain,
    /// Through `call` or `phrase`, which pass nothing on until all of it is a goal.
    Passed,
    Conditional,
}

#[derive(Clone, Copy)]
struct Call {
    goal: Term,
    pred: PredId,
    presence: Presence,
}

/// The goals that a clause can put in a rewriting tree. Negated goals and conditions never are.
#[derive(Default)]
struct Body {
    calls: Vec<Call>,
    /// Terms whose variables may have values in a goal that is not certain.
    binders: Vec<Term>,
    hides_a_goal: bool,
    has_a_non_goal: bool,
}

impl Body {
    fn of(program: &Program, heap: &mut Heap, clause: &Clause) -> Self {
        use Presence::{Certain, Conditional, Passed};
        let mut body = Self::default();
        let mut pending: Vec<_> =
            program.body(clause).iter().rev().map(|goal| (goal.term, Certain)).collect();
        while let Some((goal, presence)) = pending.pop() {
            let (goal, _) = without_locals(heap, goal);
            let args: Vec<_> = heap.args(goal).collect();
            match program.callee(heap, goal) {
                _ if let Some([first, rest]) = heap.unpack(goal, sym::COMMA) => {
                    pending.extend([(rest, presence), (first, presence)]);
                }
                Some(Callee::Defined(pred)) => {
                    body.calls.push(Call { goal, pred, presence });
                    if let Some(count) = closure_arguments(program, pred)
                        && !program.predicate(clause.pred).from_library
                    {
                        let any: Vec<_> = (0..count).map(|_| heap.var(sym::ANONYMOUS)).collect();
                        body.binders.extend(&any);
                        pending.push((applied(heap, args[0], &any), Conditional));
                    }
                }
                Some(Callee::Builtin(Builtin::Or)) => {
                    let is_else = heap.unpack::<2>(args[0], sym::ARROW).is_some();
                    let right = if is_else { Conditional } else { presence };
                    pending.extend([(args[1], right), (args[0], presence)]);
                }
                Some(Callee::Builtin(Builtin::IfThen)) => {
                    body.binders.push(args[0]);
                    pending.push((args[1], Conditional));
                }
                Some(Callee::Builtin(Builtin::Call)) => {
                    pending.push((applied(heap, args[0], &args[1..]), presence.max(Passed)));
                }
                Some(Callee::Builtin(Builtin::Phrase)) => {
                    let rest = args.get(2).copied().unwrap_or(Term::atom(sym::NIL));
                    match grammar_body(heap, args[0], args[1], rest) {
                        Ok(goal) => pending.push((goal, presence.max(Passed))),
                        Err(_) => body.hides_a_goal = true,
                    }
                }
                Some(_) => {}
                None if goal.is_var() => body.hides_a_goal = true,
                None => body.has_a_non_goal = true,
            }
        }
        body
    }

    /// The rules for some of the calls, with `from` and `to` still numbering all predicates.
    fn rules(
        &self,
        program: &Program,
        heap: &mut Heap,
        id: ClauseId,
        calls: Vec<Call>,
    ) -> Vec<Rule> {
        let &Clause { head, pred, .. } = program.clause(id);
        let matched: FxHashSet<_> = heap.variables(head).iter().copied().collect();
        let binders = heap.compound(sym::CURLY, &self.binders);
        let bindable: FxHashSet<_> = heap.variables(binders).iter().copied().collect();
        let rule = |Call { goal, pred: callee, presence }| {
            let certain = presence == Presence::Certain
                || presence == Presence::Passed && !self.hides_a_goal && !self.has_a_non_goal;
            let mut constants = heap.variables(goal).to_vec();
            constants.retain(|var| !matched.contains(var) && (certain || !bindable.contains(var)));
            Rule {
                clause: id,
                head,
                goal,
                constants,
                certain,
                from: pred.index(),
                to: callee.index(),
            }
        };
        calls.into_iter().map(rule).collect()
    }
}

/// A closure with more arguments. One that is not callable is left as it is.
fn applied(heap: &mut Heap, closure: Term, more: &[Term]) -> Term {
    let Some(functor) = heap.functor(closure) else { return closure };
    let args: Vec<_> = heap.args(closure).chain(more.iter().copied()).collect();
    heap.compound(functor.name(), &args)
}

/// For a library predicate such as `maplist`, how many arguments it adds to its first to call it.
///
/// These pass the closure on unchanged, and call it on a smaller goal than their own. So they
/// start no endless rewriting of their own, whatever the closure is.
fn closure_arguments(program: &Program, pred: PredId) -> Option<usize> {
    let predicate = Some(program.predicate(pred)).filter(|predicate| predicate.from_library)?;
    let mut goals = predicate.clauses.iter().flat_map(|&id| program.body(program.clause(id)));
    let call = goals.find(|goal| goal.callee == Callee::Builtin(Builtin::Call))?;
    Some(program.heap.args(call.term).len() - 1)
}

/// Sorts rules into the strongly connected components of their calls, in the order of the file.
fn group(program: &Program, heap: &Heap, rules: Vec<Rule>) -> Vec<Cycle> {
    let edges = rules.iter().map(|rule| (NodeIndex::new(rule.from), NodeIndex::new(rule.to)));
    let graph = DiGraph::<(), ()>::from_edges(edges);
    let mut component = vec![0; graph.node_count()];
    for (number, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        members.into_iter().for_each(|member| component[member.index()] = number);
    }
    let functors: Vec<_> = program.predicates().map(|(_, pred)| pred.functor).collect();
    let (mut cycles, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut places = FxHashMap::default();
    for rule in rules.into_iter().filter(|rule| component[rule.from] == component[rule.to]) {
        let number = *numbers.entry(component[rule.from]).or_insert_with(|| {
            cycles.push(Cycle::default());
            cycles.len() - 1
        });
        let cycle = &mut cycles[number];
        let [from, to] = [rule.from, rule.to].map(|pred| {
            *places.entry(pred).or_insert_with(|| {
                cycle.predicates.push(functors[pred]);
                cycle.leaving.push(Vec::new());
                cycle.predicates.len() - 1
            })
        });
        cycle.size += nodes(heap, rule.goal);
        // A wide body must not earn the size of its head once for each of its goals.
        if cycle.rules.last().is_none_or(|last| last.clause != rule.clause) {
            cycle.size += nodes(heap, rule.head);
        }
        cycle.leaving[from].push(cycle.rules.len());
        cycle.rules.push(Rule { from, to, ..rule });
    }
    cycles
}

/// The size of a term of a clause, which is no more than that of its text.
fn nodes(heap: &Heap, term: Term) -> u64 {
    let (mut count, mut pending) = (0, vec![term]);
    while let Some(term) = pending.pop() {
        count += 1;
        pending.extend(heap.args(term));
    }
    count
}
