//! Compiled clauses against the interpreter.

use proptest::prelude::*;
use proptest::sample::select;

use super::{interpreter, outcome, prepare, transcript};
use crate::engine::prolog::code::RUNS_BEFORE_COMPILING;
use crate::engine::prolog::{Halt, Inputs, Machine, Purity, Setup};
use crate::program::Query;
use crate::syntax::parse_query;
use crate::testing::config;

/// Around the ends of a one-word integer and of a machine word, and what is no integer.
const NUMBERS: &str = "0 1 2 3 -1 -7 60 63 64 1152921504606846975 1152921504606846976 \
    -1152921504606846976 -1152921504606846977 9223372036854775807 -9223372036854775808 \
    9223372036854775808 4294967296 -18446744073709551617 170141183460469231731687303715884105727 \
    -170141183460469231731687303715884105728 0.0 -0.0 1.5 1.0e308 inf";
const BINARY: &str = "+ - * / // mod rem div min max gcd /\\ \\/ xor";
const UNARY: &str = "- abs \\ sqrt float sign truncate";
const COMPARISONS: &str = "< > =< >= =:= =\\=";

fn word(words: &'static str) -> impl Strategy<Value = String> + Clone {
    select(words.split_whitespace().map(String::from).collect::<Vec<_>>())
}

fn variable() -> impl Strategy<Value = String> + Clone {
    word("A A B B C D E _")
}

fn applied(
    names: &'static str,
    args: impl Strategy<Value = String> + 'static,
    arity: usize,
) -> BoxedStrategy<String> {
    let joined = |(name, args): (String, Vec<String>)| format!("{name}({})", args.join(", "));
    (word(names), prop::collection::vec(args, arity)).prop_map(joined).boxed()
}

fn expression(leaf: impl Strategy<Value = String> + 'static) -> BoxedStrategy<String> {
    let nested = |part: BoxedStrategy<String>| {
        let shift = (word("<< >>"), part.clone(), word("-1 0 1 3 60 62 63 64"));
        prop_oneof![
            6 => applied(BINARY, part.clone(), 2),
            2 => applied(UNARY, part, 1),
            // By a constant, so that the result stays small.
            1 => shift.prop_map(|(way, value, by)| format!("{way}({value}, {by})")),
        ]
    };
    leaf.prop_recursive(2, 6, 2, nested).boxed()
}

fn term() -> BoxedStrategy<String> {
    let leaf = prop_oneof![3 => variable(), 2 => word("a b [] 1 2 1.5 \"s\" f(a)")];
    let nested = |part: BoxedStrategy<String>| {
        prop_oneof![
            applied("f", part.clone(), 1),
            applied("g '[|]'", part.clone(), 2),
            applied("h", part, 3)
        ]
    };
    prop_oneof![2 => variable(), 2 => leaf.prop_recursive(2, 4, 2, nested)].boxed()
}

/// A body that may call some predicates of arity 2.
fn body(callees: &'static str) -> BoxedStrategy<String> {
    let number = || expression(prop_oneof![word("A B C"), word("0 1 2 3 1.5 1152921504606846975")]);
    let plain = prop_oneof![
        8 => applied(callees, term(), 2),
        1 => (word(callees), variable(), term()).prop_map(|(p, a, b)| format!("call({p}({a}), {b})")),
        4 => applied("= = = \\= == \\== dif", term(), 2),
        2 => applied("var nonvar atom atomic compound integer number float string", term(), 1),
        1 => applied("arg functor", prop_oneof![term(), word("0 1 2")], 3),
        1 => (variable(), number()).prop_map(|(result, value)| format!("{result} is {value}")),
        1 => applied(COMPARISONS, number(), 2),
        1 => variable().prop_map(|it| format!("between(1, 2, {it})")),
        1 => applied("@< @>= compare_", word("a 1 2 1.0 f(a) \"s\""), 2),
        3 => word("! ! ! true fail write(x) throw(t) assertz(kept(1,2)) retract(kept(_,_))"),
    ];
    let nested = |part: BoxedStrategy<String>| {
        (0..12, part.clone(), part.clone(), part).prop_map(|(kind, a, b, c)| match kind {
            0..=2 => format!("({a} -> {b} ; {c})"),
            3 => format!("({a} -> {b})"),
            4 | 5 => format!("({a} ; {b})"),
            6 => format!("\\+ ({a})"),
            7 => format!("catch(({a}), _, ({b}))"),
            8 => format!("({a} *-> {b} ; {c})"),
            _ => format!("{a}, {b}"),
        })
    };
    prop::collection::vec(plain.prop_recursive(3, 8, 3, nested), 1..4)
        .prop_map(|it| it.join(", "))
        .boxed()
}

fn predicate(name: &'static str, callees: &'static str) -> impl Strategy<Value = String> {
    let clause = (applied(name, term(), 2), body(callees));
    let clause = clause.prop_map(|(head, body)| format!("{head} :- {body}.\n"));
    prop::collection::vec(clause, 1..4).prop_map(|clauses| clauses.concat())
}

/// No predicate calls itself, so every run ends.
pub(super) fn program() -> impl Strategy<Value = String> {
    const FACTS: &str = ":- dynamic kept/2. kept(0, a). d(1, 2). d(2, _). d(X, X).\n\
        compare_(A, B) :- compare(O, A, B), O = (<).\n";
    (predicate("p", "q q r d"), predicate("q", "r r d kept"), predicate("r", "d"))
        .prop_map(|(p, q, r)| [FACTS, &p, &q, &r].concat())
}

/// Variables are numbered, since their names show which of two was bound to the other.
const SHOW: &str = "shown(G, T) :- G, copy_term_nat(G, T), numbervars(T, 0, _).\n";

const MODES: &str = "member(_A-_B, [_-_, 1-2, 2-_, f(_)-a, _C-_C])";
const SHOWN: &str = "shown(catch(p(_A, _B), t, true), T)";

fn compare_with_interpreter(text: &str, setup: &Setup, query: &Query) -> Result<(), TestCaseError> {
    let [compiled, interpreted] = [Machine::new, interpreter].map(|start| {
        let mut machine = start(setup, query);
        let seen = transcript(setup, query, &mut machine);
        let place = machine.thrown().map(|thrown| (thrown.by, thrown.site));
        (unnamed(&seen), place, machine.world().purity)
    });
    prop_assert_eq!(compiled, interpreted, "{}?- {}", text, query.text);
    Ok(())
}

/// The same program, with the rules of some predicates asserted or else declared dynamic. The
/// negations keep a directive from being read as a written clause.
fn in_database(text: &str, names: &str, is_asserted: bool) -> String {
    let moved = |line: &str| match line.strip_suffix('.') {
        Some(rule) if is_asserted && rule.starts_with(|it| names.contains(it)) => {
            format!(":- \\+ \\+ assertz(({rule})).\n")
        }
        _ => format!("{line}\n"),
    };
    let declared = names.chars().filter(|_| !is_asserted).map(|it| format!(":- dynamic {it}/2.\n"));
    declared
        .chain([":- \\+ \\+ assertz(kept(0, b)).\n".into()])
        .chain(text.lines().map(moved))
        .collect()
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn control_and_errors_agree(text in program()) {
        let (setup, each_mode) = prepare(&format!("{text}{SHOW}"), &format!("{MODES}, {SHOWN}"));
        // With no ordered goal around it, this one shows whether the program's own are noted.
        for query in [each_mode, parse_query(setup.program(), "p(_, _)").unwrap()] {
            compare_with_interpreter(&text, &setup, &query)?;
        }
    }

    #[test]
    fn rules_of_the_database_agree(text in program(), names in word("pqrd pqr pq prd q"), is_asserted: bool) {
        let text = in_database(&text, &names, is_asserted) + SHOW;
        let practise = format!(
            "forall((between(1, {RUNS_BEFORE_COMPILING}, _), member(_P, [p,q,r]), {MODES}), \
            (retractall(kept(1, _)), catch((limit(9, call(_P, _A, _B)), fail ; true), _, true)))"
        );
        let (setup, query) = prepare(&text, &format!("{practise}, {MODES}, {SHOWN}"));
        compare_with_interpreter(&text, &setup, &query)?;
    }
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn arithmetic_agrees(
        goals in prop::collection::vec(arithmetic(), 20),
        values in prop::collection::vec((word(NUMBERS), word(NUMBERS)), 8),
    ) {
        let text: String = goals.iter().enumerate().map(|(n, it)| format!("p({n}, A, B, C) :- {it}.\n")).collect();
        let pairs: Vec<_> = values.iter().map(|(a, b)| format!("({a})-({b})")).collect();
        let each = "between(0, 19, _N), catch(p(_N, _A, _B, _C), _C, true), \\+ \\+ (numbervars(_C), print(_N-_C))";
        outcome(&text, &format!("member(_A-_B, [{}]), {each}, fail", pairs.join(", ")));
    }
}

fn arithmetic() -> impl Strategy<Value = String> {
    let number = || expression(prop_oneof![2 => word("A B"), 1 => word(NUMBERS)]);
    prop_oneof![
        3 => number().prop_map(|value| format!("D is {value}, C = D")),
        1 => applied(COMPARISONS, number(), 2).prop_map(|it| format!("({it} -> C = yes ; C = no)")),
    ]
}

/// A transcript up to the culprit of its error, if that may have variables.
fn unnamed(transcript: &str) -> String {
    let (before, error) = transcript.split_once("throws").unwrap_or((transcript, ""));
    let is_name = |it: char| it.is_uppercase() || it == '_';
    let end = error.find(',').and_then(|at| Some(at + error[at..].find(is_name)?));
    format!("{before}{}", &error[..end.unwrap_or(error.len())])
}

#[test]
fn clauses_too_large_for_the_registers_still_run() {
    let vars: Vec<_> = (0..300).map(|n| format!("X{n}")).collect();
    let (list, nested) =
        (vars.join(","), format!("{}X = 1{}", "(fail ; ".repeat(90), ")".repeat(90)));
    let text = format!(
        "p([{list}], X299, X0). q(X) :- {nested}. r(N, X) :- p(L, _, X), length(L, N), q(X)."
    );
    assert_eq!(outcome(&text, "r(N, X)"), "N = 300, X = 1");
}

#[test]
fn loops_that_cut_or_catch_run_in_constant_memory() {
    let text = "d(1). d(2).
        cuts(0) :- !.  cuts(N) :- d(X), M is N-X, !, cuts(M).
        tests(N) :- ( d(X), N >= X -> M is N-1, tests(M) ; true ).
        calls(0) :- !.  calls(N) :- catch(d(_), _, true), !, M is N-1, call((true, calls(M))).";
    for query in ["cuts(300000)", "tests(300000)", "calls(100000)"] {
        let (setup, query) = prepare(text, query);
        let mut machine = Machine::new(&setup, &query);
        while matches!(machine.run(&setup, &Inputs::default(), 1 << 14, 1 << 30), Halt::Paused) {
            assert!(machine.bytes() < 6 << 20, "{}", query.text);
        }
    }
}

#[test]
fn frames_keep_their_terms_through_a_collection() {
    let text = "sum(0, 0) :- !.
        sum(N, S) :- T = f(N, [X]), length(_, 40), !, M is N-1, sum(M, X), T = f(K, [Y]), S is K+Y.";
    assert_eq!(outcome(text, "sum(5000, S)"), "S = 12502500");
}

#[test]
fn a_large_table_keeps_its_order_and_its_update_view() {
    let fill =
        "forall(between(1, 400, N), (M is N mod 3, assertz(t(N, M)), K is -N, asserta(t(K, M))))";
    for (query, expected) in [
        ("findall(N, t(N, 1), [A,B|_L]), last(_L, C)", "A = -400, B = -397, C = 400"),
        ("assertz(t(_, 7)), asserta(t(_, 8)), findall(M, t(5, M), L)", "L = [8,2,7]"),
        (
            "aggregate_all(count, (retract(t(N, _)), assertz(t(N, 9))), C), t(400, D)",
            "C = 800, D = 9",
        ),
        ("aggregate_all(count, (t(_, 0), retractall(t(_, _))), C), \\+ t(_, _)", "C = 266"),
    ] {
        assert_eq!(outcome(":- dynamic t/2.", &format!("{fill}, {query}")), expected, "{query}");
    }
}

#[test]
fn a_conjunction_is_not_an_ordered_goal() {
    let (setup, query) = prepare("d(1). p(X) :- (d(X), d(X) ; d(X)).", "p(X), p(X)");
    for mut machine in [Machine::new, Machine::for_ports].map(|start| start(&setup, &query)) {
        transcript(&setup, &query, &mut machine);
        assert_eq!(machine.world().purity, Purity::Pure);
    }
}

#[test]
fn a_goal_that_waits_again_after_backtracking_is_woken_again() {
    let text = ":- dynamic d/1.
        p(G, X) :- freeze(X, X > 2), call(G), odd(X).
        q(X) :- freeze(X, X > 2), r(X), odd(X).   r(X) :- between(1, 9, X), X \\= 3.
        odd(X) :- X mod 2 =:= 1.";
    let fill = "forall(member(_N, [4,1,5]), assertz(d(_N)))";
    assert_eq!(outcome(text, &format!("{fill}, p(d(X), X)")), "X = 5");
    assert_eq!(
        outcome(text, "once(p(member(_Y-X, [_-4,_-1,_-7]), X)), once(q(Z))"),
        "X = 7, Z = 5"
    );
}

#[test]
fn asserted_rules_cut_collect_and_see_changes_as_written_ones_do() {
    let rules = [
        "down(0, [])",
        "down(N, [N|T]) :- N > 0, !, M is N-1, step(M, T)",
        "step(N, T) :- down(N, T)",
        "pick(X) :- one(X), !",
        "one(X) :- member(X, [1,2])",
        "grow(X) :- assertz(late(X)), late(Y), X == Y",
        "wide(A,B,C,D,E,F,G,H,I,J,K,L,M) :- one(A), [B,C,D,E,F,G,H,I,J,K,L] = [_|_], M = A",
    ];
    let fill: Vec<_> = rules.iter().map(|rule| format!("\\+ \\+ assertz(({rule}))")).collect();
    for (query, expected) in [
        ("down(40000, _L), sum_list(_L, Sum)", "Sum = 800020000"),
        ("pick(Z)", "Z = 1"),
        ("grow(f(1))", "yes"),
        ("wide(_,_,_,_,_,_,_,_,_,_,_,_,Z)", "Z = 1; Z = 2"),
    ] {
        assert_eq!(outcome("", &format!("{}, {query}", fill.join(", "))), expected, "{query}");
    }
}

#[test]
fn a_busy_rule_gets_instructions_and_still_follows_the_database() {
    let text = "learn :-
            assertz((twice(X, Y) :- half(X, H), Y is 4*H, Y < 1000)),
            assertz((half(X, H) :- X mod 2 =:= 0, !, H is X//2)), assertz((half(X, H) :- H is X/2)),
            K = 7, assertz((scale(X, Y) :- member(F, [f(K)]), arg(1, F, N), Y is X*N)),
            forall(between(1, 50, N), (twice(N, _), scale(N, _))).";
    let (setup, query) = prepare(text, "learn");
    let mut machine = Machine::new(&setup, &query);
    assert_eq!(transcript(&setup, &query, &mut machine), "yes");
    let database = &machine.world().database;
    let rules = database.predicates().flat_map(|functor| database.clauses(functor));
    let has_instructions: Vec<_> = rules.map(|rule| rule.code.start().is_some()).collect();
    assert_eq!(has_instructions, [true, true, true, false], "`f(7)` would not outlast the run");
    for (query, expected) in [
        ("twice(4, Y), scale(Y, Z)", "Y = 8, Z = 56"),
        ("twice(a, Y)", "throws type_error(evaluable,a/0)"),
        ("retract((half(_, _) :- _, _)), twice(4, Y)", "Y = 8"),
        ("asserta(half(4, 0)), twice(4, Y)", "Y = 0; Y = 8"),
        ("asserta(half(4, 0)), twice(4, Y), retractall(half(_, _))", "Y = 0; Y = 8"),
        ("abolish(half/2), twice(4, Y)", "throws existence_error(procedure,half/2)"),
        ("dif(Y, 8), between(3, 5, X), twice(X, Y)", "Y = 6.0, X = 3; Y = 10.0, X = 5"),
    ] {
        assert_eq!(outcome(text, &format!("learn, {query}")), expected, "{query}");
    }
}

#[test]
fn no_loop_closes_through_an_asserted_inductive_rule() {
    let text = ":- dynamic p/1, q/1.  :- coinductive p/1.  p(0) :- fail.";
    let fill = "retractall(p(_)), assertz((p(_N) :- q(_N))), assertz((q(_N) :- flag(f, _K, _K+1), _K < 5, p(_N)))";
    assert_eq!(outcome(text, &format!("{fill}, p(1)")), "no");
}
