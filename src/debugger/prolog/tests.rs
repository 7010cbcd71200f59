use std::path::Path;

use crate::debugger::journal::Access;
use crate::debugger::{Audience, Debugger, Source};
use crate::program::Order;
use crate::term::Time;
use crate::testing::{script, traced, try_command};

const MARKS: &str = "\
mark(ann, 72). mark(ann, 55). mark(bob, 38).
grade(M, first) :- M >= 70, !.
grade(M, pass) :- M >= 40, !.
grade(_, fail).
sum([], 0).
sum([X|Xs], S) :-
    sum(Xs, S0),
    S is S0 + X.
report(Who, G) :- findall(M, mark(Who, M), Ms), sum(Ms, T), A is T // 2, grade(A, G), write(G), nl.
";

fn marks() -> Debugger {
    traced(MARKS, "report(ann, G)")
}

/// Runs commands, and returns the port that they end at.
#[track_caller]
fn port(debugger: &mut Debugger, commands: &str) -> String {
    script(debugger, commands);
    let history = script(debugger, "history");
    history.lines().last().unwrap().trim().split_once(' ').unwrap().1.into()
}

fn status(debugger: &mut Debugger) -> serde_json::Value {
    debugger.derivation_mut().status_json().unwrap()
}

fn reopened(debugger: &mut Debugger) -> Debugger {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trace");
    script(debugger, &format!("save {}", path.display()));
    Debugger::resume(&path, Access::Read, Default::default()).unwrap().0
}

#[test]
fn over_out_and_retry_move_by_calls() {
    let mut run = marks();
    assert_eq!(port(&mut run, "proceed 2"), "call findall(M,mark(ann,M),Ms)");
    assert_eq!(port(&mut run, "over"), "exit findall(M,mark(ann,M),[72,55])");
    assert_eq!(port(&mut run, "proceed 2"), "call sum([55],S0)");
    assert_eq!(port(&mut run, "out"), "exit sum([72,55],127)");
    assert_eq!(port(&mut run, "retry"), "call sum([72,55],T)");
    assert_eq!(port(&mut run, "over; over"), "exit 63 is 127//2");
}

#[test]
fn output_and_the_database_rewind() {
    let text = ":- dynamic seen/1.\ngo :- write(a), assertz(seen(1)), write(b), retract(seen(1)).";
    let mut run = traced(text, "go, \\+ seen(_)");
    script(&mut run, "solve");
    assert_eq!(script(&mut run, "output"), "ab");
    assert_eq!(port(&mut run, "rfind assertz(_)"), "call assertz(seen(1))");
    assert_eq!(script(&mut run, "output"), "a");
    assert!(script(&mut run, "solve").starts_with("answer 1"));
    assert_eq!(script(&mut run, "output"), "ab");
}

#[test]
fn each_kind_of_breakpoint_stops_in_both_directions() {
    for (breakpoint, first, last) in [
        ("sum/2", "call sum([72,55],T)", "call sum([],S0)"),
        ("exit sum(_,_)", "exit sum([],0)", "exit sum([72,55],127)"),
        ("test.pl:8", "call S0 is 0+55", "call T is 55+72"),
        ("test.pl:6", "call sum([72,55],T)", "call sum([55],S0)"),
        ("failure", "fail 63>=70", "fail 63>=70"),
    ] {
        let unnumbered = |port: String| port.replace("S01", "S0").replace("S1", "S0");
        let mut run = marks();
        let found = port(&mut run, &format!("break {breakpoint}; continue"));
        assert_eq!(unnumbered(found), first, "{breakpoint}");
        let found = port(&mut run, &format!("unbreak; solve; break {breakpoint}; reverse"));
        assert_eq!(unnumbered(found), last, "{breakpoint}");
    }
    let mut run = traced("p :- catch(q, _, true). q :- throw(oops).", "p");
    assert!(port(&mut run, "break exception; continue").starts_with("exception throw(oops)"));
}

#[test]
fn an_uncaught_error_names_its_line_and_its_callers() {
    let said = script(&mut traced("p(X) :- q(X).\nq(X) :-\n  X is foo + 1.", "p(X)"), "solve");
    assert!(
        said.contains("test.pl:3") && said.contains("foo/0") && said.contains("p(X)"),
        "{said}"
    );
}

#[test]
fn another_clause_starts_a_branch_that_claims_less() {
    let mut run = marks();
    let said = script(&mut run, "find grade/2; step .5; solve");
    assert!(said.contains("not Prolog's run"), "{said}");
    assert_eq!(script(&mut run, "output"), "fail");
    script(&mut run, "bookmark mine; branch 0; solve");
    assert_eq!(script(&mut run, "output"), "pass");
    script(&mut run, "goto mine");
    assert_eq!(script(&mut run, "output"), "fail");
    let refusal = try_command(&mut run, "rfind sum([],_)").and(try_command(&mut run, "step .7"));
    assert!(refusal.unwrap_err().contains("does not match"));
}

#[test]
fn a_branch_that_fails_is_no_verdict_on_the_query() {
    let mut run = traced("p(a). p(b). q(a).", "p(X), q(X)");
    let said = script(&mut run, "find p/1; step .1; solve");
    assert!(!said.starts_with("no"), "{said}");
    assert_eq!(run.view().status().word(), "open");
}

#[test]
fn a_journal_keeps_inputs_branches_and_the_place() {
    let text = "go(N, R) :- read(N), R is random(1000000), pick(N). pick(_). pick(_) :- write(b).";
    let mut run = traced(text, "go(N, R)");
    script(&mut run, "input 42.; find pick/1; bookmark fork; step .2; solve; break write/1");
    let mut again = reopened(&mut run);
    assert_eq!(status(&mut again), status(&mut run));
    assert_eq!(script(&mut again, "output"), "b");
    for commands in ["goto fork", "branch 0; solve", "break"] {
        assert_eq!(script(&mut again, commands), script(&mut run, commands));
        assert_eq!(status(&mut again), status(&mut run));
    }
}

#[test]
fn a_breakpoint_is_met_at_the_same_steps_at_full_speed() {
    let text = "d(1). d(2).
        p(X) :- d(X),
            X > 1.
        p(3) :- catch(throw(e), e, true).
        go :- between(1, 3, _), p(X), X =:= 0.";
    let stops = |breakpoints: &str| {
        let mut run = traced(text, "go");
        script(&mut run, breakpoints);
        let mut step = |command| {
            script(&mut run, command);
            status(&mut run)["step"].as_u64().unwrap()
        };
        ["continue"; 4].into_iter().chain(["reverse"; 4]).map(&mut step).collect::<Vec<_>>()
    };
    for breakpoint in ["d/1", "_ > 1", "_ =:= _", "3", "4", "exception"] {
        let quick = stops(&format!("break {breakpoint}"));
        // This one is never met, but has every port looked at.
        assert_eq!(quick, stops(&format!("break {breakpoint}; break exit d(9)")), "{breakpoint}");
        assert!(quick[0] < quick[1] && quick[1] < quick[2], "{breakpoint}");
    }
}

#[test]
fn a_screen_that_reopens_a_rewound_run_names_the_steps_ahead() {
    let mut run = marks();
    script(&mut run, "solve; goto 2");
    let mut again = reopened(&mut run);
    again.set_audience(Audience::Screen { ascii: true });
    let next = again.view().step_at(Time(3));
    assert!(again.view_mut().describe_step(next, 60).what.starts_with("call mark"));
}

#[test]
fn the_journal_of_format_version_2_opens_whole() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/journals/version-2.strew");
    let (mut run, notices) = Debugger::resume(&path, Access::Read, Default::default()).unwrap();
    assert!(notices.is_empty());
    assert_eq!(port(&mut run, "status"), "exit play(ann,fail)");
    assert_eq!(script(&mut run, "output"), "ann threw 5: fail");
    assert_eq!(port(&mut run, "goto fork"), "call grade(63,G)");
    assert_eq!(port(&mut run, "branch 0; solve"), "exit play(ann,pass)");
    assert_eq!(script(&mut run, "break"), "1: exception");
}

#[test]
fn reloading_replays_the_steps_that_still_apply() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("marks.pl");
    std::fs::write(&path, MARKS).unwrap();
    let (source, _) = Source::open(&path, Order::Prolog).unwrap();
    let mut run = Debugger::new(source, "report(ann, G)", Default::default()).unwrap();
    script(&mut run, "solve");
    std::fs::write(&path, format!("% moved\n{}", MARKS.replace(">= 70", ">= 60"))).unwrap();
    assert_eq!(port(&mut run, "reload"), "call 63>=60");
    assert_eq!(port(&mut run, "solve"), "exit report(ann,first)");
}

#[test]
fn an_exported_script_leads_to_the_same_step() {
    let mut run = marks();
    script(&mut run, "find grade/2; step .5; proceed 3");
    let format = (crate::debugger::export::Scope::Tree, "script".parse().unwrap());
    let exported = run.derivation_mut().export(format.0, format.1).unwrap();
    let mut again = marks();
    exported
        .lines()
        .filter(|line| !line.starts_with('%'))
        .for_each(|it| _ = script(&mut again, it));
    assert_eq!(status(&mut again), status(&mut run));
}

#[test]
fn the_order_changes_and_keeps_the_query() {
    let mut run = traced("p(a).", "p(X)");
    assert!(script(&mut run, "order structural; solve").contains("inductive"));
    assert!(try_command(&mut run, "over").unwrap_err().contains("order prolog"));
    assert_eq!(port(&mut run, "order prolog; solve"), "exit p(a)");
}

#[test]
fn an_answer_that_the_occurs_check_would_refuse_is_only_executed() {
    let text = "q(f(X), X). hidden :- q(Y, g(Y)).";
    for (query, word) in
        [("q(Y, g(Y))", "executed"), ("hidden", "executed"), ("q(Y, a)", "inductive")]
    {
        let mut run = traced(text, query);
        script(&mut run, "solve");
        assert_eq!(run.view().status().word(), word, "{query}");
    }
}

#[test]
fn comparing_with_ancestors_counts_towards_the_limit() {
    let text = ":- coinductive p/1. p(X) :- p(f(X)), fail.";
    let mut run = traced(text, "p(g(_))");
    assert!(script(&mut run, "set limit 20000; solve").starts_with("undecided"));
    assert!(run.view().now().0 < 2_000, "{:?}", run.view().now());
}
