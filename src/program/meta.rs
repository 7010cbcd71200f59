//! Goals inside goals: the arguments that control constructs and meta-predicates call.

use rustc_hash::FxHashSet;

use super::body::Stack;
use super::body::without_locals;
use crate::term::{Functor, Heap, Symbol, Term, sym};

/// How a term is used.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub(super) enum Role {
    /// It is called with this many more arguments. A goal has none.
    Closure(usize),
    /// It is the body of a grammar rule.
    Grammar,
    /// It is asserted, so its body may be called later.
    Clause,
}

pub(super) const GOAL: Role = Role::Closure(0);

/// What a term comes to in its role.
pub(super) enum Use {
    /// A variable, which may come to be any goal.
    Unknown,
    /// It only passes on some arguments, as `,` and `call/N` do.
    Control(Parts),
    /// It calls a predicate, which may call some of its arguments.
    Call(Functor, Parts),
}

/// Arguments by position. A closure lacks its last ones, so a position may be past its end.
pub(super) type Parts = Vec<(usize, Role)>;

/// `is_own` tells the names that the program defines, whose arguments are only data.
pub(super) fn usage(heap: &Heap, term: Term, role: Role, is_own: &impl Fn(Functor) -> bool) -> Use {
    let Some(written) = heap.functor(term) else {
        let is_unknown = term.is_var() && role != Role::Clause;
        return if is_unknown { Use::Unknown } else { Use::Control(Vec::new()) };
    };
    let name = written.name();
    let added = match (role, name.as_str(), written.arity()) {
        (_, ":", 2) => return Use::Control(vec![(1, role)]),
        (Role::Clause, ":-", 2) => return Use::Control(vec![(1, GOAL)]),
        (Role::Clause, ..) | (Role::Grammar, "[]" | "{}", 0) | (Role::Grammar, "[|]", 2) => {
            return Use::Control(Vec::new());
        }
        (Role::Grammar, "," | ";" | "|" | "->", 2) | (Role::Grammar, "\\+", 1) => {
            return Use::Control((0..written.arity()).map(|at| (at, role)).collect());
        }
        (Role::Grammar, "*->", 2) => return Use::Call(written, vec![(0, role), (1, role)]),
        (Role::Grammar, "{}", 1) => return Use::Control(vec![(0, GOAL)]),
        (Role::Grammar, "!", 0) => 0,
        (Role::Grammar, ..) => 2,
        (Role::Closure(added), ..) => added,
    };
    let functor = Functor::new(name, written.arity() + added);
    if is_own(functor) {
        return Use::Call(functor, Vec::new());
    }
    match (name.as_str(), functor.arity()) {
        ("," | ";" | "->", 2) => Use::Control(vec![(0, GOAL), (1, GOAL)]),
        (">>", arity @ 2..) => {
            let parameters = heap.args(term).next().map_or(0, |list| parameters(heap, list));
            Use::Call(functor, vec![(1, Role::Closure((arity - 2).saturating_sub(parameters)))])
        }
        (name, arity) => Use::Call(functor, called_arguments(name, arity)),
    }
}

/// How many parameters `[X,Y]` or `Free/[X,Y]` names.
fn parameters(heap: &Heap, term: Term) -> usize {
    const MOST: usize = 64;
    let list = heap.unpack(term, sym::SLASH).map_or(term, |[_, list]| list);
    let tail = |&list: &Term| heap.unpack(list, sym::CONS).map(|[_, tail]| tail);
    std::iter::successors(tail(&list), tail).take(MOST).count()
}

/// The arguments that a meta-predicate calls, each with how many more arguments it is given.
pub fn closure_arguments(functor: Functor) -> Vec<(usize, usize)> {
    let added = |(at, role)| match role {
        Role::Closure(added) => Some((at, added)),
        Role::Grammar => Some((at, 2)),
        Role::Clause => None,
    };
    let parts = called_arguments(functor.name().as_str(), functor.arity());
    parts.into_iter().filter_map(added).collect()
}

fn called_arguments(name: &str, arity: usize) -> Parts {
    let goals = |positions: &[usize]| positions.iter().map(|&at| (at, GOAL)).collect();
    let closure = |added| vec![(0, Role::Closure(added))];
    match (name, arity) {
        ("call", 1..) | ("maplist" | "convlist" | "foldl" | "scanl", 2..) => closure(arity - 1),
        ("\\+" | "not" | "once" | "ignore" | "time" | "assertion" | "distinct" | "$", 1)
        | ("initialization", 1 | 2)
        | ("call_nth", 2)
        | ("call_with_depth_limit" | "call_with_inference_limit", 3) => goals(&[0]),
        ("*->" | "|" | "forall" | "foreach" | "call_cleanup", 2) => goals(&[0, 1]),
        ("findall" | "aggregate_all" | "aggregate" | "bagof" | "setof", 3)
        | ("findall", 4)
        | ("^" | "freeze" | "when" | "with_output_to" | "call_with_time_limit", 2)
        | ("limit" | "offset" | "order_by" | "distinct", 2) => goals(&[1]),
        ("aggregate_all" | "aggregate", 4) | ("findnsols", 4 | 5) => goals(&[2]),
        ("catch" | "catch_with_backtrace", 3) => goals(&[0, 2]),
        ("setup_call_cleanup", 3) => goals(&[0, 1, 2]),
        ("include" | "exclude" | "sublist", 3) | ("partition", 4) => closure(1),
        ("checklist" | "map_assoc", 2) => closure(1),
        ("partition", 6) => closure(2),
        ("map_list_to_pairs" | "map_assoc" | "max_member" | "min_member", 3) => closure(2),
        ("mapargs" | "mapsubterms", 3) => closure(2),
        ("predsort", 3) => closure(3),
        // A helper of dcg_basics.pl, whose closures must keep their meaning too.
        ("longest_run", 4) => closure(3),
        ("/", 2..) => vec![(1, Role::Closure(arity - 2))],
        ("phrase" | "phrase_from_file", 2 | 3) | ("call_dcg", 3) | ("phrase_from_stream", 2) => {
            vec![(0, Role::Grammar)]
        }
        ("assert" | "asserta" | "assertz", 1 | 2) => vec![(0, Role::Clause)],
        _ => Vec::new(),
    }
}

/// A call that a goal may make.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Call {
    /// The goal or closure as it is written. A closure has fewer arguments than `functor`.
    pub term: Term,
    /// `None` where the goal is not written out, so that it may be anything.
    pub functor: Option<Functor>,
}

/// The calls in a goal, from left to right. A meta-predicate comes before the goals that it gets.
pub(super) fn calls_in(heap: &Heap, goal: Term, is_own: &impl Fn(Functor) -> bool) -> Vec<Call> {
    let (mut calls, mut pending) = (Vec::new(), vec![(goal, GOAL)]);
    // A goal that was built at run time may be cyclic.
    let mut seen = FxHashSet::default();
    while let Some((term, role)) = pending.pop() {
        let (term, _) = without_locals(heap, term);
        let parts = match usage(heap, term, role, is_own) {
            Use::Unknown => {
                calls.push(Call { term, functor: None });
                continue;
            }
            Use::Control(parts) => parts,
            Use::Call(functor, parts) => {
                calls.push(Call { term, functor: Some(functor) });
                parts
            }
        };
        if parts.is_empty() || !seen.insert(term) {
            continue;
        }
        for (at, role) in parts.into_iter().rev() {
            match heap.args(term).nth(at) {
                Some(part) => pending.push((part, role)),
                None => calls.push(Call { term, functor: None }),
            }
        }
    }
    calls
}

/// A finite goal with some of its calls renamed, inside meta-arguments too.
pub(super) fn rename_calls(
    heap: &mut Heap,
    goal: Term,
    new_name: &impl Fn(Functor) -> Option<Symbol>,
) -> Term {
    enum Task {
        Visit(Term, Role),
        /// The arguments at these positions are done.
        Build(Term, Symbol, Vec<usize>),
    }
    let (mut tasks, mut done) = (Stack::from_iter([Task::Visit(goal, GOAL)]), Stack::new());
    while let Some(task) = tasks.pop() {
        match task {
            Task::Visit(term, role) => {
                let term = heap.deref(term);
                let Some(written) = heap.functor(term) else {
                    done.push(term);
                    continue;
                };
                let (name, mut parts) = match usage(heap, term, role, &|_| false) {
                    _ if written.name() == sym::LOCAL => (None, vec![(1, GOAL)]),
                    Use::Call(functor, parts) => (new_name(functor), parts),
                    Use::Control(parts) => (None, parts),
                    Use::Unknown => (None, Vec::new()),
                };
                parts.retain(|&(at, _)| at < written.arity());
                if name.is_none() && parts.is_empty() {
                    done.push(term);
                    continue;
                }
                let positions = parts.iter().map(|&(at, _)| at).collect();
                tasks.push(Task::Build(term, name.unwrap_or(written.name()), positions));
                let visit = |(at, role)| Task::Visit(heap.arg(term, at), role);
                tasks.extend(parts.into_iter().rev().map(visit));
            }
            Task::Build(term, name, positions) => {
                let mut args: Stack<_> = heap.args(term).collect();
                let parts = done.drain(done.len() - positions.len()..);
                positions.into_iter().zip(parts).for_each(|(at, part)| args[at] = part);
                let is_same = heap.functor(term).is_some_and(|functor| functor.name() == name)
                    && heap.args(term).eq(args.iter().copied());
                done.push(if is_same { term } else { heap.compound(name, &args) });
            }
        }
    }
    done[0]
}
