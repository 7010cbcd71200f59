//! The scripts behind negations and conditions, honest and forged.

use proptest::prelude::*;

use super::*;
use crate::evidence::Action::{
    self, Abandon, Accept, Dead, Loop, Repeat, Resolve, Resume, Suspend,
};
use crate::testing::config;

const PROGRAM: &str = "
    first(Y) :- ( colour(C) -> Y = C ; Y = none ).
    colour(red). colour(green).
    up(X) :- up(s(X)).
    turn(a,b). turn(b,a).
    far(X,Y) :- turn(X,Z), far(Z,Y).
    far(X,X).
    :- coinductive spin/0, ones/1, either/0.
    spin :- spin.
    ones([1|T]) :- ones(T).
    either :- either.
    either.
";

/// The verdict on a proof whose test at one node comes with this script.
fn with_script(mut case: Case, node: u32, script: &[Action]) -> Result<Evidence, Flaw> {
    case.proof
        .searches
        .insert(Obligation::Test(NodeId(node)), Account::Script(Script(script.to_vec())));
    case.check_with(&mut NoEngine, &Control::default())
}

fn negation(test: &str, script: &[Action]) -> Result<Evidence, Flaw> {
    with_script(Case::new(PROGRAM, &format!("\\+ ({test})"), "first"), 0, script)
}

#[test]
fn a_refutation_must_end_every_branch_for_a_reason() {
    let at = NodeId;
    let (wrong, unsettled) = (Err(Flaw::WrongSearch(ROOT)), Err(Flaw::Unsettled(ROOT)));
    for (test, script, verdict) in [
        ("colour(X), X = blue", &[Resolve, Resolve, Resolve][..], Ok(Inductive)),
        ("colour(X), X = blue", &[Resolve, Resolve], wrong),
        ("colour(X), X = blue", &[Resolve, Resolve, Resolve, Resolve], wrong),
        ("colour(X), X = blue", &[Resolve, Resolve, Abandon], unsettled),
        ("colour(X), X = green", &[Resolve, Resolve, Resolve], wrong),
        ("up(0), colour(blue)", &[Dead(at(1))], Ok(Inductive)),
        ("up(0), colour(red)", &[Dead(at(1))], wrong),
        ("up(0), colour(blue)", &[Dead(at(7))], wrong),
        ("up(0)", &[Resolve, Repeat(at(0))], wrong),
        ("far(a,a), far(a,a)", &[Repeat(at(1))], wrong),
        ("far(a,c)", &[Resolve, Resolve, Resolve, Resolve, Repeat(at(0))], Ok(Inductive)),
        ("far(a,c)", &[Resolve, Resolve, Resolve, Resolve, Loop(at(0))], wrong),
        ("spin", &[Resolve, Repeat(at(0))], unsettled),
        ("spin, fail", &[Resolve, Loop(at(0)), Resolve, Repeat(at(0))], Ok(Inductive)),
        ("X > 1, X = 0", &[Suspend, Resolve, Resume(at(0)), Resolve], Ok(Inductive)),
        ("X > 1, X = 2", &[Resolve], unsettled),
        ("X > 1, X = 2", &[Suspend, Resolve, Abandon], unsettled),
        ("X > 1, X = 0", &[Suspend, Resolve, Accept], wrong),
        ("X > 1, X = 0", &[Resume(at(1))], wrong),
        ("\\+ colour(blue)", &[Resolve, Accept], wrong),
        ("\\+ colour(red)", &[Resolve, Resolve, Accept], Ok(Inductive)),
        ("\\+ colour(red), fail", &[Resolve, Abandon, Resolve], unsettled),
    ] {
        assert_eq!(negation(test, script), verdict, "{test}: {script:?}");
    }
    let mut without = Case::new(PROGRAM, "\\+ colour(blue)", "first");
    assert_eq!(without.check_with(&mut NoEngine, &Control::default()), unsettled);
}

#[test]
fn a_conditions_variables_must_have_the_values_of_its_first_solution() {
    let forged = |colour| {
        let mut case = Case::new(PROGRAM, "first(Y)", "0 first first");
        case.bind(0, colour);
        case
    };
    assert_eq!(checked(PROGRAM, "first(Y)", "0 then first"), Ok(Inductive));
    assert_eq!(forged("red").check(), Ok(Inductive));
    for colour in ["green", "blue"] {
        assert_eq!(forged(colour).check(), Err(Flaw::OtherValues(NodeId(1))), "{colour}");
    }
    assert_eq!(checked(PROGRAM, "first(Y)", "0 first first"), Err(Flaw::OtherValues(NodeId(1))));
    let skipping = with_script(forged("green"), 1, &[Resolve, Abandon, Accept]);
    assert_eq!(skipping, Err(Flaw::NotFirst(NodeId(1))));
}

#[test]
fn a_script_may_not_reorder_the_solutions_of_a_condition() {
    let pairs = "p(Z) :- ( (X = 1 ; X = 2), (Y = 2 ; Y = 1), X = Y -> Z = X ).";
    let mut case = Case::new(pairs, "p(Z)", "0 first first");
    case.query.heap.unify(case.query.vars[0].1, Term::small(2).unwrap(), Occurs::Allow);
    assert_eq!(with_script(case, 1, &[Suspend, Resolve]), Err(Flaw::NotFirst(NodeId(1))));
    let stream = ":- coinductive s/1. p :- ( s(X) -> X = [a,a] ). s([a|T]) :- s(T). s([]).";
    let past_a_loop = with_script(Case::new(stream, "p", "0 first first"), 1, &[Resolve, Resolve]);
    assert_eq!(past_a_loop, Err(Flaw::NotFirst(NodeId(1))));
}

#[test]
fn a_loop_in_the_solution_of_a_test_counts_towards_the_word() {
    for (goal, moves, word) in [
        ("\\+ \\+ spin", "first", Circular),
        ("(spin -> true ; fail)", "first first", Circular),
        ("\\+ \\+ ones(_)", "first", Productive),
        ("(ones(_) -> true ; fail)", "then first", Productive),
        ("\\+ (spin, fail)", "first", Inductive),
        ("\\+ \\+ either", "first", Inductive),
    ] {
        assert_eq!(checked(PROGRAM, goal, moves), Ok(word), "{goal}");
    }
}

#[test]
fn no_test_rests_on_the_occurs_check_if_the_run_can_tie_a_cycle() {
    let program = "same(A,A). ex :- same(X,f(X)). clash :- same(g(X,a),g(f(X),b)).
        pick(Y) :- ( one(X,X,Z) -> Y = Z ). one(A,f(A),tied). one(_,_,free).";
    assert_eq!(checked(program, "\\+ ex, X = a", "first first"), Ok(Inductive));
    assert_eq!(checked(program, "\\+ clash, X = f(X)", "first first"), Ok(Inductive));
    assert_eq!(
        checked(program, "\\+ ex, X = f(X), same(X,f(X))", "first first 0"),
        Err(Flaw::OccursCheck(ROOT))
    );
    assert_eq!(checked(program, "pick(free)", "3 first first"), Err(Flaw::OccursCheck(NodeId(1))));
}

fn action() -> impl Strategy<Value = Action> {
    let on_node = (0..4, 0..8u32)
        .prop_map(|(kind, node)| [Loop, Repeat, Dead, Resume][kind as usize](NodeId(node)));
    prop_oneof![5 => Just(Resolve), 2 => on_node, 1 => prop::sample::select(&[Suspend, Abandon, Accept][..])]
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn no_script_refutes_what_is_true(
        test in prop::sample::select(&["far(a,b)", "spin", "ones(_)", "X > 1, X = 2", "\\+ far(a,c)", "(colour(C) -> C = red)"][..]),
        script in prop::collection::vec(action(), 0..9),
    ) {
        let mut case = Case::new(PROGRAM, &format!("\\+ ({test})"), "first");
        for length in 0..=script.len() {
            case.proof.searches.insert(Obligation::Test(ROOT), Account::Script(Script(script[..length].to_vec())));
            prop_assert!(case.check_with(&mut NoEngine, &Control::default()).is_err());
        }
    }
}
