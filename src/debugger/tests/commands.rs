use super::shown;
use crate::debugger::examples::{EXAMPLES, suggestion};
use crate::debugger::{COMMANDS, Command, Debugger};
use crate::testing::{answer, case, debugger, script, try_command};

fn on(name: &str, query: &str) -> Debugger {
    debugger(&case(name), query)
}

#[track_caller]
fn refused(debugger: &mut Debugger, line: &str) -> String {
    let before = (
        debugger.view().position().step,
        debugger.history().last(),
        debugger.history().end(),
        shown(debugger, 4),
    );
    let why = try_command(debugger, line).expect_err(line);
    assert_eq!(
        (
            debugger.view().position().step,
            debugger.history().last(),
            debugger.history().end(),
            shown(debugger, 4)
        ),
        before
    );
    why
}

#[test]
fn the_papers_figure_of_overlapping_clauses() {
    let mut overlap = on("overlap.pl", "p(X)");
    assert_eq!(shown(&mut overlap, 3), ["0 p(X)", "0.0 open", "0.1 clause", "0.1.0 q(X)"]);
    script(&mut overlap, "step 0.0");
    assert_eq!(shown(&mut overlap, 3), ["0 p(c)", "0.0 clause", "0.1 clause", "0.1.0 q(c)"]);
    assert_eq!(overlap.derivation().status_text(), "step 1: inductive");
}

#[test]
fn the_papers_figure_of_the_fibonacci_stream() {
    let mut fibs = on("fibs.pl", "fibs(0,s(0),X)");
    script(&mut fibs, "step 0.2");
    let first = [
        "0 fibs(0,s(0),cons(0,S))",
        "0.2 clause",
        "0.2.0 add(0,s(0),Z)",
        "0.2.0.0 open",
        "0.2.1 fibs(s(0),Z,S)",
        "0.2.1.2 open",
    ];
    assert_eq!(shown(&mut fibs, 9), first);
    script(&mut fibs, "step 0.2.0.0; step 0.2.1.2");
    assert_eq!(answer(&fibs), "X = cons(0,cons(s(0),S1))");
    assert_eq!(fibs.derivation().status_text(), "step 3: open, observed to depth 1");
    script(&mut fibs, "goto 1");
    assert_eq!(shown(&mut fibs, 9), first);
}

#[test]
fn the_papers_figure_of_a_proof_in_an_infinite_tree() {
    let mut conn = on("conn.pl", "conn(a,c)");
    script(&mut conn, "step 0.0.0.1");
    assert_eq!(conn.derivation().status_text(), "step 1: inductive");
    let expected = [
        "0 conn(a,c)",
        "0.0 clause",
        "0.0.0 conn(a,b)",
        "0.0.0.0 clause",
        "0.0.0.1 clause",
        "0.0.1 conn(b,c)",
        "0.0.1.0 clause",
        "0.0.1.2 clause",
    ];
    assert_eq!(shown(&mut conn, 2), expected);
}

#[test]
fn loops_earn_the_word_that_their_most_general_proof_does() {
    for (program, query, commands, status, expected) in [
        ("zeros.pl", "zeros(X)", "step 0.0; loop 0.0.0 0", "productive", "X = scons(0,X)"),
        ("bad.pl", "bad(f(X))", "loop 0.0.0 0", "circular", ""),
        ("bad.pl", "X = f(X), bad(X)", "step 0.0; loop 1.0.0 1", "circular", "X = f(X)"),
        ("good.pl", "X = f(X), good(X)", "step 0.0; loop 1.0.0 1", "productive", "X = f(X)"),
        ("needs_cycle.pl", "p(X,Y)", "step 0.0; loop 0.0.0 0", "circular", "X = f(X), Y = X"),
        ("loops.pl", "lamp(on,L)", "advance 4; loop .  ^2", "productive", "L = [on,off|L]"),
        ("loops.pl", "either", "loop 0.14.0.12.0.13.0 0.14.0", "failed", ""),
    ] {
        let mut debugger = on(program, query);
        script(&mut debugger, commands);
        assert_eq!(
            (debugger.view().status().word(), answer(&debugger).as_str()),
            (status, expected),
            "{query}"
        );
    }
}

#[test]
fn of_two_proofs_the_better_is_reported() {
    let mut both = debugger(":- coinductive p/1. p(X) :- p(X). p(f(X)) :- p(X).", "p(X)");
    script(&mut both, "loop 0.0.0 0");
    assert_eq!(both.view().status().word(), "circular");
    script(&mut both, "step 0.1; loop 0.1.0 0");
    assert_eq!(both.view().status().word(), "productive");
}

#[test]
fn a_refused_command_changes_nothing_and_says_why() {
    let mut nats = on("nats.pl", "nats(X)");
    script(&mut nats, "advance 3; back");
    for (line, why) in [
        ("step 0.2", "matches the goal already"),
        ("step 0.2.0.1", "0 clashes with s(X"),
        ("step 0.2.1", "is a goal, not an or-node; try 0.2.1.2"),
        ("step 0.0", "has no clause 0"),
        ("step 0.2.1.2.0.0", "still open"),
        ("step 1.0", "no goal 1"),
        ("step 0..1", "not an address"),
        ("loop 0.2.0 0", "nat/1 is inductive"),
        ("loop 0 0.2.1", "its own ancestors"),
        ("mark nat/2 coinductive", "did you mean nat/1"),
        ("mark nat/1 sometimes", "expected `mark"),
        ("goto 4", "the last is 3"),
        ("slove", "did you mean `solve`"),
        ("next", "no search"),
        ("query nats(", "query:1:"),
        ("export proof dot -", "no proof"),
    ] {
        let said = refused(&mut nats, line);
        assert!(said.contains(why), "{line}: {said}");
    }
    script(&mut nats, "loop 0.2.1 0");
    assert!(refused(&mut nats, "mark nats/1 inductive").contains("the loop of step 4"));
    assert!(refused(&mut on("loops.pl", "top"), "loop 0.10.0.11.0 0").contains("through mid/0"));
}

#[test]
fn history_is_a_tree_that_forgets_nothing() {
    let mut nat = on("nat.pl", "nat(X)");
    script(&mut nat, "step 0.1; step 0.1.0.0; back 2; step 0.0");
    assert_eq!((nat.view().position().step.0, answer(&nat).as_str()), (3, "X = 0"));
    script(&mut nat, "goto 1; forward");
    assert_eq!((nat.view().position().step.0, answer(&nat).as_str()), (2, "X = s(0)"));
    script(&mut nat, "bookmark two; goto 3; back; forward");
    assert_eq!(nat.view().position().step.0, 3);
    script(&mut nat, "goto two");
    assert_eq!(nat.view().position().step.0, 2);
}

#[test]
fn a_marking_can_lift_a_failure_and_the_past_keeps_it() {
    let mut cycle = debugger("p(X,f(X)) :- p(X,X).", "p(X,Y)");
    script(&mut cycle, "step 0.0; mark p/2 coinductive");
    assert_eq!(cycle.derivation().status_text(), "step 2: open");
    script(&mut cycle, "back");
    assert_eq!(cycle.derivation().status_text(), "step 1: failed");
}

#[test]
fn the_occurs_check_fails_a_derivation_only_if_no_cycle_can_undo_that() {
    assert_eq!(debugger("p(X,f(X)).", "p(Y,Y)").view().status().word(), "failed");
    let mut revived = debugger("p(X,f(X)).", "p(Y,Y), Y = f(Y)");
    assert_eq!(revived.view().status().word(), "open");
    script(&mut revived, "step 1.0");
    assert_eq!(revived.view().status().word(), "inductive");
}

#[test]
fn the_picker_warns_and_explains() {
    let moves = |program: &str, query, commands| script(&mut on(program, query), commands);
    assert!(
        moves("from_error.pl", "from(0,X)", "moves").contains("would make the derivation fail")
    );
    assert!(
        moves("runs_out.pl", "count(0,L)", "advance 4; moves")
            .contains("would make the derivation fail")
    );
    assert!(!moves("runs_out.pl", "count(0,L)", "advance 3; moves").contains("would"));
    assert!(
        moves("runs_out.pl", "count(0,L)", "advance 5; back; moves")
            .contains("would make the derivation fail")
    );
    assert!(
        moves("needs_cycle.pl", "p(X,X)", "moves")
            .contains("occurs check: X is inside f(X), argument 2")
    );
    assert!(
        moves("zeros.pl", "zeros(X)", "advance; moves")
            .contains("loop 1 up, guarded\n    gives X = scons(0,X)")
    );
    assert!(moves("bad.pl", "bad(f(X))", "moves").contains("loop 1 up, not guarded"));
    assert!(
        moves("from.pl", "from(0,X)", "advance 100; moves")
            .contains("no loop: s^100(0) clashes with s^99(0)")
    );
}

#[test]
fn a_loop_is_found_in_the_middle_of_a_long_branch() {
    let edges: String = (0..3000)
        .map(|n| format!("edge({n},{}). ", if n == 2999 { 1500 } else { n + 1 }))
        .collect();
    let mut lasso = debugger(
        &format!(":- coinductive run/2. run(S,[S|T]) :- edge(S,N), run(N,T). {edges}"),
        "run(0,L)",
    );
    assert!(script(&mut lasso, "advance 6000; moves").contains("loop 1,500 up"));
    script(&mut lasso, "loop . ^1500");
    assert_eq!(lasso.view().status().word(), "productive");
}

#[test]
fn deep_and_wide_trees_need_no_recursion_and_no_patience() {
    let deep = format!("nat({}0{})", "s(".repeat(200_000), ")".repeat(200_000));
    assert_eq!(on("nat.pl", &deep).view().status().word(), "inductive");
    let wide = format!("p({}0{})", "s(".repeat(60), ")".repeat(60));
    assert_eq!(debugger("p(0). p(s(X)) :- p(X), p(X).", &wide).view().status().word(), "open");
    let mut long = on("from.pl", "from(A,X)");
    script(&mut long, "advance 50000; goto 7; advance");
    assert_eq!(long.derivation().status_text(), "step 50001: open, observed to depth 8");
}

#[test]
fn breakpoints_stop_runs_in_both_directions() {
    let mut from = on("from.pl", "from(0,X)");
    assert!(script(&mut from, "break from(s(s(s(0))),_); advance 100").starts_with("breakpoint 1"));
    assert_eq!(from.view().position().step.0, 3);
    script(&mut from, "advance 10; reverse");
    assert_eq!(from.view().position().step.0, 3);
    script(&mut from, "goto 0; continue");
    assert_eq!((from.view().position().step.0, from.history().last().0), (3, 13));

    let mut count = on("runs_out.pl", "count(0,L)");
    assert!(script(&mut count, "break failure; continue").ends_with("small(s(s(s(s(0)))))"));
    let mut lamp = on("loops.pl", "lamp(on,L)");
    script(&mut lamp, "advance 2; break loop; continue");
    assert_eq!(lamp.view().position().step.0, 3);
}

#[test]
fn places_are_found_by_pattern_and_by_what_made_them() {
    let mut fibs = on("fibs.pl", "fibs(0,s(0),X)");
    script(&mut fibs, "advance 8; select 0");
    assert_eq!(script(&mut fibs, "find add(s(_),_,_)"), "0.2.1.2.0 add(s(0),s(0),s(s(0)))");
    assert!(script(&mut fibs, "find nothing/0").starts_with("no goal"));
    let step_after = |fibs: &mut Debugger, commands: &str| {
        script(fibs, &format!("goto 8; {commands}"));
        fibs.view().position().step.0
    };
    assert_eq!(step_after(&mut fibs, "made 0.2.1.2.0"), 3);
    assert_eq!(step_after(&mut fibs, "settled 0.2.1.2.0"), 5);
    assert_eq!(step_after(&mut fibs, "bound X"), 1);
    assert_eq!(step_after(&mut fibs, "bound X.2.2"), 6);
    assert_eq!(step_after(&mut fibs, "rfindstep fibs"), 6);
    assert_eq!(step_after(&mut fibs, "findstep add(0,_,_)"), 2);
}

#[test]
fn reloading_replays_what_still_applies() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("nats.pl");
    std::fs::write(&path, case("nats.pl")).unwrap();
    let (source, _) =
        crate::debugger::Source::open(&path, crate::program::Order::Structural).unwrap();
    let mut nats = Debugger::new(source, "nats(X)", Default::default()).unwrap();
    script(&mut nats, "step 0.2; step 0.2.0.1; step 0.2.0.1.0.0; loop 0.2.1 0");

    assert!(refused(&mut nats, &format!("save! {}", path.display())).contains("source"));
    std::fs::write(&path, "nat(").unwrap();
    assert!(refused(&mut nats, "reload").contains("nats.pl:1:"));
    std::fs::write(&path, format!("extra. {}", case("nats.pl"))).unwrap();
    assert_eq!(script(&mut nats, "reload"), "reloaded, and replayed 4 of 4 steps");
    assert_eq!(
        (nats.view().status().word(), answer(&nats).as_str()),
        ("productive", "X = scons(s(0),X)")
    );
    std::fs::write(&path, case("nats.pl").replace("nat(0).", "")).unwrap();
    assert!(
        script(&mut nats, "reload")
            .contains("2 of 4 steps; step 3 no longer applies: clause 1 is gone")
    );
}

#[test]
fn the_witness_opens_as_a_derivation_that_never_ends() {
    let mut conn = on("conn.pl", "conn(a,b)");
    script(&mut conn, "witness");
    assert!(conn.tree().has_unexplored());
    assert!(refused(&mut on("nat.pl", "nat(X)"), "witness").contains("says productive"));
}

#[test]
fn every_listed_command_is_known() {
    for (usage, _) in COMMANDS {
        let name = usage.split(' ').next().unwrap();
        let error = Command::parse(name).err().map(|error| error.to_string()).unwrap_or_default();
        assert!(!error.contains("no command"), "{name}");
    }
}

#[test]
fn every_example_is_built_in_and_opens() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    assert_eq!(files.count(), EXAMPLES.len());
    for example in EXAMPLES {
        assert_eq!(
            example.start(Default::default()).unwrap().view().status().word(),
            "open",
            "{}",
            example.name
        );
        assert!(suggestion(example.text).is_some_and(|line| line.len() <= 78), "{}", example.name);
    }
}
