//! `proceed` against the search in Prolog's order.

use proptest::prelude::*;

use super::properties::{follow, whims};
use crate::debugger::journal::Access;
use crate::debugger::structural::testing::Next;
use crate::debugger::{Audience, Debugger, Status, StepId};
use crate::support::control::Control;
use crate::testing::random::{self, Kind, joined};
use crate::testing::{self, answer, script};

fn is_proved(debugger: &Debugger) -> bool {
    matches!(debugger.view().status(), Status::Proved(_))
}

fn case(name: &str) -> Debugger {
    let path = format!("{}/tests/cases/debugging/{name}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    testing::debugger(&text, text.rsplit_once("?-").unwrap().1)
}

#[track_caller]
fn first_answer(text: &str, query: &str) -> String {
    let mut debugger = testing::debugger(text, query);
    let said = script(&mut debugger, "proceed 200");
    assert!(is_proved(&debugger), "{said}");
    answer(&debugger)
}

fn actions(debugger: &Debugger) -> Vec<String> {
    let history = debugger.history();
    let describe = |step| format!("{} {:?}", history.parent(step), history.action(step));
    (1..=history.last().0).map(StepId).map(describe).collect()
}

#[test]
fn it_proves_whole_programs_with_the_answer_of_depth() {
    for name in ["grammar.pl", "sort.pl", "automata.pl", "subtypes.pl"] {
        let (mut stepped, mut searched) = (case(name), case(name));
        let said = script(&mut stepped, "proceed 5000");
        assert!(is_proved(&stepped) && said.ends_with("holds a proof"), "{name}: {said}");
        script(&mut searched, "set strategy depth; solve");
        assert_eq!(answer(&stepped), answer(&searched), "{name}");
    }
}

#[test]
fn it_goes_back_and_keeps_the_failed_attempt() {
    let mut debugger = testing::debugger("p(a). p(b). q(b).", "p(X), q(X)");
    script(&mut debugger, "proceed");
    assert_eq!(debugger.view().status(), Status::Failed);
    assert!(matches!(debugger.upcoming(), Some(Next::Back(_))));
    assert_eq!(
        script(&mut debugger, "proceed"),
        "went back to step 0, the last choice left, and took clause 1 for p(X)"
    );
    assert_eq!(answer(&debugger), "X = b");
    assert_eq!(debugger.history().children(StepId::START).count(), 2);
    assert_eq!(script(&mut debugger, "proceed"), "the tree holds a proof");
}

#[test]
fn or_nodes_that_match_are_choices_too() {
    let both = "p(X) :- a(X), no(X). p(X) :- b(X). a(1). b(2). no(3). any(_).";
    assert_eq!(first_answer(both, "p(X)"), "X = 2");
    // The tree stays open through the second clause, but the first attempt is over.
    let mut debugger =
        testing::debugger("p(X) :- a(X), no(X). p(_) :- a(Y), Y > 0. a(1). no(3).", "p(X)");
    script(&mut debugger, "proceed");
    assert_eq!(debugger.view().status(), Status::Open);
    assert!(script(&mut debugger, "proceed").starts_with("went back to step 0"));
    assert_eq!(answer(&debugger), "");
    assert_eq!(first_answer("p(a). p(_). q(f(X)) :- q(X). q(a).", "p(X), q(X)"), "X = a");
}

#[test]
fn waiting_goals_are_passed_over_and_taken_up_when_they_wake() {
    let numbers = "n(0). n(N) :- n(M), N is M+1. v(-1).";
    assert_eq!(first_answer(numbers, "Y is X*2, Y > 4, n(X)"), "Y = 6, X = 3");
    assert_eq!(first_answer(numbers, "(X > 0, Y = up ; X < 0, Y is X*3), v(X)"), "X = -1, Y = -3");
    let mut debugger = testing::debugger(numbers, "v(X), Y > X");
    assert_eq!(
        script(&mut debugger, "proceed 9"),
        "took 1 step: every alternative has been tried, and Y> -1 is left waiting"
    );
    assert_eq!(debugger.view().position().step, StepId(1));
}

#[test]
fn a_clause_that_needs_a_cycle_waits_for_it() {
    assert_eq!(first_answer("same(X,X).", "same(X,f(X)), X = f(X)"), "X = f(X)");
}

#[test]
fn endless_rewriting_does_not_stall_it() {
    let left = "path(X,Y) :- path(X,Z), edge(Z,Y). path(X,Y) :- edge(X,Y). edge(a,b).";
    assert_eq!(first_answer(left, "path(a,Y)"), "Y = b");
    let mut debugger = testing::debugger("p(X) :- p(f(X)).", "p(a)");
    assert!(script(&mut debugger, "proceed").starts_with("rewriting goes on and on"));
}

#[test]
fn a_breakpoint_on_no_predicate_gets_a_note() {
    let mut debugger = testing::debugger("p(a).", "p(X)");
    let mut is_noted = |text| script(&mut debugger, &format!("break {text}")).contains("no such");
    assert_eq!(["q(_)", "p/2", "q"].map(&mut is_noted), [true; 3]);
    assert_eq!(
        ["p(b)", "p", "is/2", "write", "append/3", "_", "failure"].map(is_noted),
        [false; 7]
    );
}

#[test]
fn it_stops_at_an_ordered_goal_and_at_a_breakpoint() {
    let mut debugger = testing::debugger("p(a). p(b).", "p(X), write(X), p(Y)");
    let said = script(&mut debugger, "proceed 5");
    assert!(said.starts_with("took 1 step: the tree stops here"), "{said}");
    assert!(said.ends_with("try `order prolog`"), "{said}");
    let mut debugger = case("sort.pl");
    assert!(script(&mut debugger, "break merge_/3; proceed 100").contains("breakpoint 1"));
}

#[test]
fn streams_take_turns_and_a_marking_is_never_taken_back() {
    let from = ":- coinductive from/2. from(N,[N|S]) :- from(s(N),S).";
    let mut debugger = testing::debugger(from, "from(a,S), from(b,T)");
    script(&mut debugger, "proceed 6");
    assert_eq!(debugger.tree().observed(), 3);
    let mut debugger = testing::debugger("p(a). p(b). q(b). r(c).", "p(X), q(X)");
    let said = script(&mut debugger, "proceed; mark r/1 coinductive; proceed");
    assert_eq!(said, "every alternative since the marking of step 2 has been tried");
}

#[test]
fn rewinding_and_resuming_change_nothing_about_what_is_tried() {
    let (mut straight, mut broken) = (case("grammar.pl"), case("grammar.pl"));
    script(&mut straight, "proceed 5000");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    while !is_proved(&broken) {
        script(&mut broken, &format!("proceed 4; back 2; save! {}", path.display()));
        broken = Debugger::resume(&path, Access::Read, Control::default()).unwrap().0;
        script(&mut broken, "forward 2");
    }
    assert_eq!(actions(&broken), actions(&straight));

    let (steps, length) = (straight.history().last().0, straight.history().end().0);
    assert!(steps > length);
    script(&mut straight, &format!("goto 0; proceed {length}"));
    assert!(is_proved(&straight), "it took a failed attempt again");
}

const INDUCTIVE: Kind = Kind { markings: false, ..Kind::ANY };

#[test]
fn a_verdict_that_the_checker_withholds_is_not_announced() {
    let text = "bad(a). ok(X) :- bad(X), !, fail. ok(_). thrown :- throw(a), fail.";
    for query in ["ok(X)", "thrown"] {
        let said = script(&mut testing::debugger(text, query), "proceed 9");
        assert!(said.contains("the tree seems to") && said.contains("order prolog"), "{said}");
    }
}

proptest! {
    #![proptest_config(testing::config(600))]

    #[test]
    fn it_reaches_an_answer_whenever_depth_does(
        program in random::program(INDUCTIVE),
        query in prop::collection::vec(random::goal(INDUCTIVE), 1..=3),
    ) {
        let start = || testing::debugger(&format!("{program:?}"), &joined(&query));
        let (mut searched, mut stepped) = (start(), start());
        let verdict = script(&mut searched, "set strategy depth; set limit 300; solve");
        if verdict.starts_with("answer") {
            let said = script(&mut stepped, "proceed 1000");
            prop_assert!(is_proved(&stepped), "{said}");
        } else if verdict.starts_with("no") {
            let said = script(&mut stepped, "proceed 1000");
            prop_assert!(said.contains("every alternative has been tried"), "{said}");
        }
    }
}

proptest! {
    #![proptest_config(testing::config(200))]

    #[test]
    fn after_any_steps_it_gives_up_only_if_there_is_no_proof(
        (program, query) in super::properties::derivation(),
        whims in whims(6),
    ) {
        let mut debugger = testing::debugger(&format!("{program:?}"), &joined(&query));
        let mut states = vec![super::naive::State::new(program, query)];
        whims.into_iter().for_each(|whim| follow(&mut debugger, &mut states, whim));
        debugger.set_audience(Audience::Screen { ascii: false });
        let said = script(&mut debugger, "proceed 12");
        if said.contains("every alternative has been tried") {
            let verdict = script(&mut debugger, "goto 0; set strategy depth; set limit 300; solve");
            prop_assert!(!verdict.starts_with("answer"), "{verdict}");
        }
    }
}
