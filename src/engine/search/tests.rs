use std::collections::BTreeSet;
use std::sync::Arc;

use proptest::prelude::*;

use super::{End, Limits, Options, Prefix, Search, Strategy as Order};
use crate::support::control::Control;
use crate::term::Printer;
use crate::testing::random::{self, Kind, Plain, PlainProgram};
use crate::testing::{self, case};

/// Up to `most` answers, each the query's first goal as it was solved, and the end if it came.
fn solve(text: &str, query: &str, options: Options, most: usize) -> (Vec<String>, Option<End>) {
    let loaded = testing::load(text);
    let query = testing::query(&loaded, query);
    let (program, goal) = (Arc::new(loaded.program), query.goals[0]);
    let (prefix, shown) = (Prefix::new(&program, &query.heap, &query.goals), query.goals.clone());
    let mut search =
        Search::new(program.clone(), &loaded.marking, query.heap, prefix, shown, options);
    let mut answers = Vec::new();
    while answers.len() < most {
        match search.next(&Control::default()) {
            Ok(_) => {
                answers.push(Printer::new(search.heap(), &program.operators).goal(goal).unwrap())
            }
            Err(end) => return (answers, Some(end)),
        }
    }
    (answers, None)
}

fn within(steps: u64) -> Options {
    Options { limits: Limits::steps(steps), ..Options::default() }
}

/// Every instance of a function-free clause, over the constants `a` and `b`.
fn ground(program: &PlainProgram) -> Vec<(Plain, Vec<Plain>)> {
    let instance = |term: &Plain, bits: usize| {
        term.map(&|name| Plain::App(["a", "b"][bits >> "XYZ".find(name).unwrap() & 1], Vec::new()))
    };
    let clauses = (0..8).flat_map(|bits| program.clauses.iter().map(move |clause| (bits, clause)));
    clauses
        .map(|(bits, clause)| {
            (
                instance(&clause.head, bits),
                clause.body.iter().map(|goal| instance(goal, bits)).collect(),
            )
        })
        .collect()
}

/// Applies a step until nothing changes.
fn model(program: &PlainProgram) -> BTreeSet<Plain> {
    program.model(&ground(program))
}

const DATALOG: Kind = Kind {
    variables: true,
    functions: false,
    equations: false,
    markings: false,
    control: random::Constructs::None,
};
const GROUND: Kind = Kind { variables: false, markings: true, ..DATALOG };

proptest! {
    #![proptest_config(testing::config(400))]

    #[test]
    fn function_free_programs_have_their_least_model(program in random::program(DATALOG), goal in random::atom(GROUND)) {
        let (text, model) = (format!("{program:?}"), model(&program));
        let holds = model.contains(&goal);
        let (answers, end) = solve(&text, &format!("{goal:?}"), within(if holds { 2_000_000 } else { 3_000 }), 1);
        prop_assert_eq!(answers.len(), usize::from(holds), "{:?}", end);
        let (answers, end) = solve(&text, &format!("{goal:?}"), Options { strategy: Order::Depth, ..within(3_000) }, 1);
        prop_assert!(answers.len() == usize::from(holds) || matches!(end, Some(End::Limit(_))));
    }

    #[test]
    fn open_queries_list_the_least_model_and_nothing_twice(program in random::program(DATALOG)) {
        let query = "q(X,Y), member(X,[a,b]), member(Y,[a,b])";
        let expected: Vec<_> = model(&program).iter().filter(|atom| atom.name() == "q").map(|atom| format!("{atom:?}")).collect();
        let (mut answers, _) = solve(&format!("{program:?}"), query, within(2_000_000), expected.len());
        answers.sort();
        prop_assert_eq!(&answers, &expected);
        let (more, _) = solve(&format!("{program:?}"), query, within(3_000), 5);
        prop_assert!(more.len() <= expected.len());
    }

    #[test]
    fn ground_programs_with_mixed_markings_have_the_nested_fixed_point(program in random::program(GROUND), goal in random::atom(GROUND)) {
        let (answers, end) = solve(&format!("{program:?}"), &format!("{goal:?}"), within(1_000_000), 2);
        prop_assert_eq!(answers.len(), usize::from(model(&program).contains(&goal)));
        prop_assert!(matches!(end, Some(End::Exhausted)));
    }
}

#[test]
fn a_small_finite_space_is_searched_in_prologs_order() {
    let family = "up(X,Z) :- parent(X,Y), up(Y,Z). up(X,X). parent(a,b). parent(b,c).";
    assert_eq!(solve(family, "up(a,Z)", within(100_000), 9).0, ["up(a,c)", "up(a,b)", "up(a,a)"]);
}

#[test]
fn no_infinite_choice_starves_another() {
    let pairs = format!("{} pair(X,Y) :- nat(X), nat(Y).", case("nat.pl"));
    assert!(
        solve(&pairs, "pair(X,Y)", within(100_000), 30).0.contains(&"pair(s(s(0)),s(0))".into())
    );
    let stalling = "p :- \\+ up(0). p. up(X) :- up(s(X)).";
    assert_eq!(solve(stalling, "p", within(500_000), 1).0, ["p"]);
}

#[test]
fn a_deep_proof_among_many_choices_is_found_early() {
    let options = Options { observe: Some(2_000), ..within(200_000) };
    assert_eq!(solve(&case("nats.pl"), "nats(X)", options, 1).0.len(), 1);
}

#[test]
fn a_branch_ends_once_any_of_its_goals_is_dead() {
    let (answers, end) =
        solve(&format!("{} only(a).", case("nat.pl")), "nat(X), only(X)", within(10_000), 1);
    assert!(answers.is_empty() && matches!(end, Some(End::Exhausted)));
}

#[test]
fn negation_sees_through_left_recursion_and_nests_as_deep_as_the_data() {
    assert!(
        matches!(solve(&case("conn.pl"), "\\+ conn(a,c)", within(1_000_000), 1), (none, Some(End::Exhausted)) if none.is_empty())
    );
    let even = "even(0). even(N) :- N > 0, M is N - 1, \\+ even(M).";
    assert_eq!(solve(even, "even(30000)", within(5_000_000), 1).0.len(), 1);
    assert!(
        matches!(solve("liar :- \\+ liar.", "liar", within(100_000), 1), (none, Some(End::Limit(_))) if none.is_empty())
    );
}

#[test]
fn depth_keeps_prologs_duplicates_and_the_occurs_check() {
    let depth = Options { strategy: Order::Depth, ..within(1_000) };
    assert_eq!(solve("p(a). p(a).", "p(X)", depth, 9).0, ["p(a)", "p(a)"]);
    assert!(solve("p(X,f(X)).", "p(Y,Y)", depth, 1).0.is_empty());
    assert!(matches!(solve("p :- p.", "p", depth, 1).1, Some(End::Limit(_))));
}

#[test]
fn a_large_table_is_found_by_any_bound_argument() {
    let table: String = (0..5_000).map(|n| format!("link(n({n}),k{},_). ", n + 1)).collect();
    let table = format!("{table} link(X,any,X).");
    assert_eq!(solve(&table, "link(X,k77,z)", within(5), 9).0, ["link(n(76),k77,z)"]);
    assert_eq!(
        solve(&table, "link(n(9),Y,n(9))", within(5), 9).0,
        ["link(n(9),k10,n(9))", "link(n(9),any,n(9))"]
    );
}

#[test]
fn a_long_run_without_choices_needs_only_the_memory_of_what_it_keeps() {
    let text = "spin(0,L,L). spin(N,[A|B],R) :- N > 0, M is N - 1, turn(B,A,L), spin(M,L,R).
        turn([],A,[A]). turn([H|T],A,[H|R]) :- turn(T,A,R). pick(a). pick(b).";
    let limits = Limits { bytes: 4 << 20, ..Limits::steps(u64::MAX) };
    let options = Options { strategy: Order::Depth, limits, ..Options::default() };
    let (answers, _) = solve(text, "R = R, pick(P), spin(100001,[P,Q,s(s(0)),Q],R)", options, 2);
    assert_eq!(answers, ["[Q,s(s(0)),Q,a]=[Q,s(s(0)),Q,a]", "[Q,s(s(0)),Q,b]=[Q,s(s(0)),Q,b]"]);
}

#[test]
fn an_exponential_conjunction_is_refused_at_once() {
    let text = "twice(0,true). twice(N,(T,T)) :- N > 0, M is N - 1, twice(M,T).";
    assert!(matches!(solve(text, "twice(100,G), G", within(10_000), 1).1, Some(End::Fault(_))));
}

/// Only a search that keeps no skeleton runs on from a conditional to the goals after it.
#[test]
fn shortcuts_through_conditionals_and_arithmetic_change_no_answer() {
    let text = "
        walk(N, Out) :- ( N mod 2 =:= 0 -> M is N // 2, K = even(M) ; N > 5 -> K = big ; M is 3 * N + 1, K = odd(M) ),
            ( N == 4 -> J = four ; J = other(_) ), pair(K, J, M, Out).
        walk(N, sum(S)) :- S is N * 1152921504606846975, S > 0, N - 1 < 3.
        walk(N, same) :- ( N + 0 = N -> fail ; 2 is N ).
        pair(K, J, M, [K,J,M]) :- K \\= big, ( J = four -> true ; K \\== J ).
        pair(K, _, M, late) :- ( K == big -> M = 1 ; fail ).";
    let query = "R = R, between(-3, 9, N), walk(N, R)";
    let run = |replay| {
        solve(text, query, Options { strategy: Order::Depth, replay, ..within(100_000) }, 99).0
    };
    assert_eq!(run(false), run(true));
    assert_eq!(run(false).len(), 17);
}

/// A goal of the query goes by the definition, and the same goal in a clause goes inline, or by a closure.
#[test]
fn inline_built_in_goals_agree_with_their_definition() {
    let values = "[0,7,-7,2,1152921504606846975,-1152921504606846976,1.0,a,f(a),f(_),_]";
    let tests = ["<", "=<", ">", ">=", "=:=", "=\\=", "=", "==", "\\=", "\\==", "is"]
        .map(|op| format!("A {op} B"));
    let sums = ["+", "-", "*", "//", "mod"].map(|op| format!("C is A {op} B, R = C"));
    let conditions = tests.iter().map(|test| format!("( {test} -> R = yes ; R = no )"));
    let options = Options { strategy: Order::Depth, ..within(100_000) };
    for goal in tests.iter().chain(&sums).cloned().chain(conditions) {
        // An error would end the run, so arithmetic gets only values that it takes.
        let is_arithmetic = !goal.contains("\\=") && !goal.contains(" = B") && !goal.contains("==")
            || goal.contains("=\\=");
        let values = match (is_arithmetic, goal.contains("//") || goal.contains("mod")) {
            (true, true) => "[7,-7,2,-1,1152921504606846975,-1152921504606846976]",
            (true, false) => "[0,7,-7,2,1152921504606846975,-1152921504606846976,1.0]",
            (false, _) => values,
        };
        let text = format!(
            "inline(A,B,R) :- {goal}. deferred(A,B,R) :- shown(A,B,R), {goal}. pair(A,B) :- member(A,{values}), member(B,{values}). shown(_,_,_)."
        );
        let run = |last: &str| {
            let (answers, end) =
                solve(&text, &format!("shown(A,B,R), pair(A,B), {last}"), options, 999);
            assert!(
                !answers.is_empty() && matches!(end, Some(End::Exhausted | End::Waiting)),
                "{goal}: {end:?}"
            );
            answers
        };
        let defined = run(&goal);
        assert_eq!(run("inline(A,B,R)"), defined, "{goal}");
        assert_eq!(run("deferred(A,B,R)"), defined, "{goal}");
    }
}

#[test]
fn a_closure_makes_its_variables_when_the_goal_would_have() {
    let text = "p(R) :- same(A,A), ( 1 < 2 -> q(Old), R = f(Old) ; R = g(A) ). q(X) :- same(X,Young), same(Young,_).
        same(X,X).";
    assert_eq!(solve(text, "p(R)", within(1_000), 1).0, ["p(f(Old))"]);
}

#[test]
fn looking_ahead_sees_the_goal_of_a_closure() {
    let text = format!("{} p(N) :- nat(X), nat(X), N + 1 < 2.", case("nat.pl"));
    let (answers, end) = solve(&text, "p(5)", within(10_000), 1);
    assert!(answers.is_empty() && matches!(end, Some(End::Exhausted)));
}

#[test]
fn no_verdict_skips_an_ordered_goal() {
    let count = "count(0). count(N) :- N > 0, M is N-1, count(M).";
    let keep = ":- dynamic got/1. keep :- assertz(got(1)). fill :- keep, fail. fill.";
    for (text, query) in [
        (&*format!("{count} p(N) :- count(N), !, fail. p(_)."), "p(10000)"),
        (&format!("{count} p(N) :- count(N), !, fail. p(_)."), "\\+ p(10000)"),
        (keep, "keep, got(X)"),
        (keep, "fill, \\+ got(_)"),
        ("stop :- throw(oops). go :- stop, fail. go.", "go"),
        ("bad(a). ok(X) :- bad(X), !, fail. ok(_).", "ok(X)"),
        ("p(a). p(X) :- p(X), !, fail. p(b).", "p(X), X = b"),
        ("q(a). p(X) :- (q(X) -> throw(x) ; true).", "p(X), X = b"),
        (":- dynamic f/1. :- forall(member(X,[1]), assertz(f(X))).", "f(X)"),
        (":- forall(member(X,[1]), assertz(f(X))). none :- \\+ f(_).", "none"),
    ] {
        for strategy in [Order::Fair, Order::Depth] {
            let (answers, end) = solve(text, query, Options { strategy, ..within(1_000_000) }, 1);
            let is_withheld = matches!(end, Some(End::InTheWay(_) | End::Fault(_)));
            assert!(
                answers.is_empty() && is_withheld,
                "{text} {query} {strategy:?}: {answers:?} {end:?}"
            );
        }
        let status = testing::debugger(text, query).view().status();
        assert_eq!(status.word(), "open", "{text} {query}");
    }
}

#[test]
fn the_occurs_check_flag_holds_for_equations_too() {
    let text = ":- set_prolog_flag(occurs_check,true). knot(X) :- X = f(X).";
    for (query, count) in [("knot(X)", 0), ("X = f(X)", 0), ("X \\= f(X)", 1), ("\\+ knot(_)", 1)] {
        assert_eq!(solve(text, query, within(1_000), 1).0.len(), count, "{query}");
    }
}

#[test]
fn comparisons_that_grow_with_the_depth_count_towards_the_limit() {
    let text = ":- coinductive pos/1. pos(S) :- next(S,s(_),T), pos(T). next(up(N),N,up(s(N))).";
    let loaded = testing::load(text);
    let (query, program) = (testing::query(&loaded, "pos(up(s(0)))"), Arc::new(loaded.program));
    let prefix = Prefix::new(&program, &query.heap, &query.goals);
    let mut search =
        Search::new(program, &loaded.marking, query.heap, prefix, Vec::new(), within(10_000));
    assert!(matches!(search.next(&Control::default()), Err(End::Limit(_))));
    // Comparing each of 5,000 goals with each of its ancestors would visit billions of nodes.
    assert!(search.heap().work() < 1 << 25, "{}", search.heap().work());
}
