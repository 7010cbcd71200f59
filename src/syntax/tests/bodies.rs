//! What becomes of a rule's body: local variables, translations, and the calls inside it.

use proptest::prelude::*;

use super::{listing, load_all};
use crate::program::{ClauseId, Order, Program, without_locals};
use crate::term::{Heap, Printer, Term, sym};
use crate::testing::{config, load, load_in, query};

fn first_clause(program: &Program) -> ClauseId {
    program.clauses().next().unwrap().0
}

/// The constructs above a goal, each with the argument that leads to it.
type Path = Vec<(Term, usize)>;

/// The parts of the first clause's body, outermost first, each with its locals.
fn parts(program: &Program, heap: &mut Heap) -> Vec<(Path, Term, Vec<Term>)> {
    let goals: Vec<_> =
        program.body(program.clause(first_clause(program))).iter().map(|it| it.term).collect();
    let (mut found, mut pending) =
        (Vec::new(), vec![(Path::new(), crate::program::conjunction(heap, &goals))]);
    while let Some((path, goal)) = pending.pop() {
        let (goal, locals) = without_locals(heap, goal);
        if is_control(heap, goal) {
            let below = |(at, part)| ([&path[..], &[(goal, at)]].concat(), part);
            pending.extend(heap.args(goal).enumerate().rev().map(below));
        }
        found.push((path, goal, locals.map_or(Vec::new(), |locals| heap.args(locals).collect())));
    }
    found
}

fn is_control(heap: &Heap, goal: Term) -> bool {
    matches!(heap.header(goal).name().as_str(), "," | ";" | "->" | "\\+" | "not")
}

#[test]
fn a_variable_is_local_to_each_negation_and_each_arm() {
    for (clause, expected) in [
        ("p :- \\+ a(X), \\+ b(X)", "X X"),
        ("p :- \\+ a(X), b(X)", ""),
        ("p(X) :- \\+ a(X), \\+ b(X)", ""),
        ("p :- \\+ (a(X), \\+ b(X)), not(c(X))", "X X"),
        ("p :- not((a(X), \\+ b(X, Y)))", "XY Y"),
        ("p :- ( a(X) -> b(X) ; c(X) -> d(X) ; \\+ e(X) )", "X X X"),
        ("p :- ( a(X) -> b(X) ; c(X) -> d(X) ; e(1) ), f(X)", ""),
        ("p :- ( a(X) -> b(1) ), ( c(X) -> d(1) )", ""),
        ("p :- f(X) \\= g(Y), a(Y), f(X) \\= h(Y)", "X X"),
        ("p :- not(a(X)). not(_)", ""),
    ] {
        let program = load(&format!("{clause}.")).program;
        let names = |locals: Vec<Term>| {
            locals.iter().map(|var| var.var_name().as_str()).collect::<String>()
        };
        let found = parts(&program, &mut program.heap.clone())
            .into_iter()
            .map(|(_, _, locals)| names(locals));
        assert_eq!(
            found.filter(|names| !names.is_empty()).collect::<Vec<_>>().join(" "),
            expected,
            "{clause}"
        );
    }
}

fn any_body() -> impl Strategy<Value = String> {
    "a\\([XYZ1]\\)".prop_recursive(4, 16, 3, |inner| {
        (inner.clone(), inner.clone(), inner, 0..6).prop_map(|(a, b, c, form)| match form {
            0 => format!("({a}, {b})"),
            1 => format!("({a} ; {b})"),
            2 => format!("({a} -> {b})"),
            3 => format!("({a} -> {b} ; {c})"),
            _ => format!("(\\+ {a})"),
        })
    })
}

proptest! {
    #![proptest_config(config(500))]

    /// Any other use is in another branch, or else both are hidden in negations.
    #[test]
    fn no_binding_can_pass_between_a_local_and_another_use(body in any_body()) {
        let program = load(&format!("p(Z) :- {body}.")).program;
        let heap = &mut program.heap.clone();
        let parts = parts(&program, heap);
        for (path, scope, locals) in &parts {
            prop_assert!(locals.iter().all(|var| var.var_name().as_str() != "Z"));
            let uses = parts.iter().filter(|it| !is_control(heap, it.1) && locals.contains(&heap.arg(it.1, 0)));
            for (other, _, _) in uses.filter(|it| !it.0.starts_with(path)) {
                let fork = path.iter().zip(other).take_while(|(a, b)| a == b).count();
                let is = |goal, name| heap.header(goal).name() == name;
                let is_negated = |path: &Path| path[fork..].iter().any(|&(goal, _)| is(goal, sym::NOT));
                let are_hidden = is_negated(other) && (is_negated(path) || is(*scope, sym::NOT));
                prop_assert!(is(path[fork].0, sym::SEMICOLON) || are_hidden);
            }
        }
    }
}

#[test]
fn single_sided_rules_match_commit_and_throw() {
    let loaded = load("p(f(X), Y), X > 0 => q(Y).\np(X, X) => true.\nq(L), L = [_] => true.");
    let no_match = |goal: &str, name: &str| {
        format!("{goal} :- throw(error(existence_error(matching_rule,{goal}),context({name},_)))")
    };
    let clauses = [
        "p(A0,Y) :- subsumes_term(f(X),A0), f(X)=A0, X>0, !, q(Y)",
        "p(A0,A1) :- subsumes_term([X,X],[A0,A1]), [X,X]=[A0,A1], !, true",
        "q(L) :- subsumes_term([_],L), [_]=L, !, true",
        &no_match("q(A0)", "q/1"),
        &no_match("p(A0,A1)", "p/2"),
    ];
    assert_eq!(listing(&loaded), clauses);
    assert_eq!(listing(&load(":- op(700, xfx, =>).\na => b.")), ["a=>b"]);
}

#[test]
fn the_end_of_a_grammar_rule_is_bound_after_its_cut() {
    for (rule, clause) in [
        ("a --> [x], !", "a([x|S0],S) :- !, S0=S"),
        ("a --> !, [x]", "a(S0,S) :- !, S0=[x|S]"),
        ("a --> b, {nl}", "a(S0,S) :- b(S0,S1), nl, S1=S"),
        ("a, [x] --> b, !, c", "a(S0,S2) :- b(S0,S1), !, c(S1,S), S2=[x|S]"),
        ("a --> b *-> c ; []", "a(S0,S) :- (b(S0,S1)*->c(S1,S);S0=S)"),
    ] {
        for order in [Order::Structural, Order::Prolog] {
            assert_eq!(listing(&load_in(&format!("{rule}."), order)), [clause]);
        }
    }
    assert_eq!(listing(&load_in("a --> b, {p}.", Order::Prolog)), ["a(S0,S) :- b(S0,S1), p, S1=S"]);
}

#[test]
fn a_clause_has_a_source_form_with_no_wrappers() {
    let program = load("p(G) :- \\+ a(X), (b(X) -> G | \\+ c(_)).").program;
    let heap = &mut program.heap.clone();
    let clause = program.source_form(heap, first_clause(&program));
    let [_, body] = heap.unpack(clause, sym::NECK).unwrap();
    let [_, choice] = heap.unpack(body, sym::COMMA).unwrap();
    assert!(heap.unpack::<1>(heap.arg(choice, 1), sym::NOT).is_some());
    let text = Printer::new(heap, &program.operators).source_names().goal(clause).unwrap();
    assert_eq!(text, "p(G):- \\+a(X),(b(X)->call(G);\\+c(_))");
}

#[test]
fn calls_are_seen_through_meta_arguments() {
    let loaded = load("include(_, _, _).");
    for (goal, expected) in [
        ("findall(X, (a(X), \\+ b), _)", "findall/3 a/1 \\+/1 b/0"),
        ("setof(X, Y^(lists:a(X, Y)), _)", "setof/3 ^/2 a/2"),
        ("catch(a, _, G)", "catch/3 a/0 ?"),
        ("foldl([X, A]>>a(X, A), L, 0, _)", "foldl/4 >>/5 a/3"),
        ("maplist(maplist(a(1)), _)", "maplist/2 maplist/2 a/2"),
        ("phrase((a, [x], {b}, !, call(c, 1)), _)", "phrase/2 a/2 b/0 !/0 call/4 c/3"),
        ("assertz((a :- b))", "assertz/1 b/0"),
        ("include(a, _, _)", "include/3"),
    ] {
        let asked = query(&loaded, goal);
        let calls = loaded.program.calls_within(&asked.heap, asked.goals[0]);
        let names: Vec<_> = calls
            .iter()
            .map(|call| call.functor.map_or("?".into(), |it| format!("{it:?}")))
            .collect();
        assert_eq!(names.join(" "), expected);
    }
}

#[test]
fn coalp_spaces_operators_from_their_arguments_and_not_clauses_from_each_other() {
    let text = "p(+ (a, b)).p(* (f(a), b)).p(- (a) * b).\nq :- \\+ (q, q).";
    let loaded = load_all(&[("a.logic", text)]).unwrap();
    assert_eq!(listing(&loaded), ["p(a+b)", "p(f(a)*b)", "p(-a*b)", "q :- \\+ (q,q)"]);
    let asked = query(&loaded, "p(+ (a, b))");
    assert_eq!(asked.heap.header(asked.heap.arg(asked.goals[0], 0)).arity(), 2);
}
