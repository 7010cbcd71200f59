//! Whether each loop is guarded, judged on the most general form of the proof under its ancestor.
//!
//! The forms are built from the leaves up. When a node is reached, everything under it has been
//! unified and nothing above it has, so one pass serves every loop.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builtins::{self, Goal};
use super::{Flaw, Layout, require};
use crate::evidence::{NodeId, Proof, Rule, Step, Way};
use crate::program::{Builtin, Callee, Program, without_locals};
use crate::support::control::Control;
use crate::term::{Copier, Heap, Occurs, Term, sym};

/// Every node of the proof must have passed its own check.
pub(super) fn check(
    program: &Program,
    heap: &mut Heap,
    proof: &Proof,
    layout: &Layout,
    control: &Control,
) -> Result<(), Flaw> {
    let mut loops: Vec<_> = layout.loops().collect();
    loops.sort_unstable();
    let mut needed = vec![false; proof.goals.len()];
    loops.iter().for_each(|(ancestor, _)| needed[ancestor.index()] = true);
    for node in layout.nodes() {
        if needed[node.index()] {
            needed[layout.children(node)].fill(true);
        }
    }
    let mut forms = Forms { program, proof, layout, general: proof.goals.clone() };
    heap.trial(|heap| {
        for node in layout.nodes().rev().filter(|node| needed[node.index()]) {
            let form = forms.build(heap, node).ok_or(Flaw::NotAnInstance(node))?;
            forms.general[node.index()] = form;
            let mut parts = Parts::default();
            while let Some((_, closed)) = loops.pop_if(|(ancestor, _)| *ancestor == node) {
                require(!control.is_stopped(), Flaw::Stopped)?;
                let goal = forms.general[closed.index()];
                let grows = heap.is_instance(goal, form)
                    && (parts.surround(heap, form, goal)
                        || !heap.unifiable(goal, form, Occurs::Check));
                require(grows, Flaw::Unguarded(closed))?;
            }
        }
        Ok(())
    })
}

/// For each argument of an ancestor, the parts seen so far and those still to look into.
#[derive(Default)]
struct Parts(FxHashMap<Term, (FxHashSet<Term>, VecDeque<Term>)>);

impl Parts {
    /// The usual reason why the two do not unify: an argument of the goal is a variable strictly
    /// inside the ancestor's. The search stops early and resumes, so many loops share its cost.
    fn surround(&mut self, heap: &Heap, ancestor: Term, goal: Term) -> bool {
        let pairs = heap.args(ancestor).zip(heap.args(goal));
        pairs.filter(|(whole, var)| var.is_var() && whole.is_compound()).any(|(whole, var)| {
            let (seen, pending) =
                self.0.entry(whole).or_insert_with(|| (FxHashSet::default(), [whole].into()));
            while !seen.contains(&var)
                && let Some(part) = pending.pop_front()
            {
                pending.extend(heap.args(part).filter(|&arg| seen.insert(arg)));
            }
            seen.contains(&var)
        })
    }
}

struct Forms<'a> {
    program: &'a Program,
    proof: &'a Proof,
    layout: &'a Layout,
    /// The general form of the goal at each node that has been built.
    general: Vec<Term>,
}

impl Forms<'_> {
    /// Renames a node's rule and unifies its body with the forms of the node's children.
    fn build(&self, heap: &mut Heap, node: NodeId) -> Option<Term> {
        let (goal, locals) = without_locals(heap, self.proof.goals[node.index()]);
        let (head, body) = match (self.layout.rule(node), self.program.callee(heap, goal)?) {
            (Step::Apply(Rule::Clause(id)), _) => {
                let (clause, mut copier) = (self.program.clause(id), Copier::default());
                let head = copier.rename(heap, clause.head);
                let body = self.program.body(clause).iter();
                (head, body.map(|goal| copier.rename(heap, goal.term)).collect())
            }
            (Step::Apply(Rule::Builtin(_)), Callee::Builtin(Builtin::Unify)) => {
                let side = heap.var(sym::ANONYMOUS);
                (heap.compound(heap.header(goal).name(), &[side, side]), Vec::new())
            }
            (Step::Apply(Rule::Builtin(way)), Callee::Builtin(builtin)) if builtin.is_control() => {
                self.control(heap, node, Goal::new(heap, builtin, goal), way)?
            }
            _ => (outline(heap, goal), Vec::new()),
        };
        for (goal, &form) in body.into_iter().zip(&self.general[self.layout.children(node)]) {
            heap.unify(goal, form, Occurs::Allow).then_some(())?;
        }
        Some(locals.map_or(head, |_| {
            let locals = heap.var(sym::ANONYMOUS);
            heap.compound(sym::LOCAL, &[locals, head])
        }))
    }

    /// A control construct as the clause that it acts as, such as `(A ; _) :- A`.
    fn control(
        &self,
        heap: &mut Heap,
        node: NodeId,
        goal: Goal,
        way: Way,
    ) -> Option<(Term, Vec<Term>)> {
        let (head, first) = (outline(heap, goal.term), heap.arg(goal.term, 0));
        let known = match goal.builtin {
            Builtin::Phrase if is_grammar_construct(heap, first) => {
                Some(Copier::default().rename(heap, first))
            }
            Builtin::Phrase | Builtin::Call => Some(outline(heap, first)),
            Builtin::Or if goal.test(heap).is_some() => Some(outline(heap, first)),
            _ => None,
        };
        if let Some(known) = known {
            heap.bind(heap.arg(head, 0), known);
        }
        let shape = goal.body(heap, way)?;
        let body = Goal::new(heap, goal.builtin, head).body(heap, way)?;
        let children = &self.proof.goals[self.layout.children(node)];
        Some((head, builtins::split(heap, shape, body, children)?))
    }
}

/// A resolved term's outermost symbol over new variables.
fn outline(heap: &mut Heap, term: Term) -> Term {
    let Some(functor) = heap.functor(term) else { return term };
    let args: Vec<_> = (0..functor.arity()).map(|_| heap.var(sym::ANONYMOUS)).collect();
    heap.compound(functor.name(), &args)
}

/// Whether a grammar body is more than one nonterminal. Such a body is taken as it stands: a
/// loop that is guarded in a less general form is guarded all the same.
fn is_grammar_construct(heap: &Heap, body: Term) -> bool {
    use sym::{ARROW, BAR, CALL, COMMA, CONS, CURLY, NOT, SEMICOLON};
    let name = heap.functor(body).map(|functor| functor.name());
    matches!(name, Some(ARROW | BAR | CALL | COMMA | CONS | CURLY | NOT | SEMICOLON))
}
