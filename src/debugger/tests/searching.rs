//! Search in the debugger: what it finds must replay in the tree and pass the checker.

use serde_json::Value;

use crate::debugger::Debugger;
use crate::term::canonical;
use crate::testing::{self, answer, case, debugger, script};
use crate::tree::Node;

/// The answer that a case gives as equations, in a form that equal answers share.
fn expected(debugger: &Debugger, equations: &Value) -> Vec<u64> {
    let names: Vec<_> = debugger.query().vars.iter().map(|(name, _)| name.as_str()).collect();
    let goals = names.iter().map(|name| format!("{name} = {}", equations[name].as_str().unwrap()));
    let mut solved = testing::debugger(
        "all(_).",
        &[format!("all(v({}))", [&names[..], &["end"]].concat().join(","))]
            .into_iter()
            .chain(goals)
            .collect::<Vec<_>>()
            .join(", "),
    );
    script(&mut solved, "solve");
    found(&solved)
}

fn found(debugger: &Debugger) -> Vec<u64> {
    canonical(
        debugger.tree().heap(),
        &debugger.query().vars.iter().map(|&(_, var)| var).collect::<Vec<_>>(),
    )
}

#[test]
fn every_reference_case_replays_into_the_tree_and_is_checked() {
    for line in include_str!("../../../tests/cases/answers.jsonl").lines() {
        let expect: Value = serde_json::from_str(line).unwrap();
        let mut debugger =
            debugger(&case(expect["program"].as_str().unwrap()), expect["query"].as_str().unwrap());
        let first =
            expect.get("observe").map_or("solve".into(), |depth| format!("observe {depth}"));
        let mut said = script(&mut debugger, &format!("set limit 50000; {first}"));
        match expect["result"].as_str().unwrap() {
            "no" => assert!(said.starts_with("no"), "{line}: {said}"),
            "never" => {
                assert!(said.starts_with("no") || said.starts_with("undecided"), "{line}: {said}")
            }
            _ => {
                let mut wanted: Vec<_> = expect["answers"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|equations| expected(&debugger, equations))
                    .collect();
                while !wanted.is_empty() {
                    match expect["observe"].as_u64() {
                        Some(depth) => assert!(
                            said.starts_with("observed")
                                && debugger.observed() == Some(depth as u32),
                            "{line}: {said}"
                        ),
                        None => assert_eq!(
                            debugger.view().status().word(),
                            expect["evidence"],
                            "{line}: {said}"
                        ),
                    }
                    let at = wanted.iter().position(|answer| *answer == found(&debugger));
                    wanted
                        .swap_remove(at.unwrap_or_else(|| panic!("{line}: {}", answer(&debugger))));
                    said = script(&mut debugger, "next");
                }
            }
        }
    }
}

#[test]
fn search_respects_the_steps_that_were_taken() {
    let mut paths = debugger(
        "path(X,Z) :- edge(X,Y), edge(Y,Z). edge(a,b). edge(a,c). edge(b,d). edge(c,e).",
        "path(a,Z)",
    );
    script(&mut paths, "step 0.0.0.2; solve");
    assert_eq!(answer(&paths), "Z = e");
    assert_eq!(script(&mut paths, "next"), "no more answers from step 1");
}

#[test]
fn further_answers_are_sibling_branches() {
    let mut nat = debugger(&case("nat.pl"), "nat(X)");
    script(&mut nat, "solve; next; next");
    assert_eq!(answer(&nat), "X = s(s(0))");
    assert_eq!(nat.history().children(crate::debugger::StepId::START).count(), 3);
}

#[test]
fn a_search_that_starts_again_after_a_large_answer_gives_each_answer_once() {
    let program = "down(0). down(N) :- N > 0, M is N - 1, down(M). p(a) :- down(22000). p(b).";
    let mut large = debugger(program, "p(X)");
    script(&mut large, "set strategy depth; solve");
    assert_eq!(answer(&large), "X = a");
    assert!(script(&mut large, "next").starts_with("answer 2"));
    assert_eq!(answer(&large), "X = b");
    assert_eq!(script(&mut large, "next"), "no more answers");
}

#[test]
fn the_branch_just_left_comes_back_without_a_replay() {
    let mut nat = debugger(&case("nat.pl"), "nat(X)");
    let last_goal = |nat: &Debugger| Node::Goal(nat.tree().all_goals().last().unwrap());
    script(&mut nat, "solve; next; next; next");
    let (left, goal) = (nat.history().last(), last_goal(&nat));
    script(&mut nat, "next");
    let (newer, other) = (nat.history().last(), last_goal(&nat));
    assert!(!nat.tree().holds(goal));
    // A replay would make its goals anew, with other ids.
    script(&mut nat, &format!("goto {left}"));
    assert_eq!((answer(&nat).as_str(), last_goal(&nat)), ("X = s(s(s(0)))", goal));
    assert!(!nat.tree().holds(other));
    script(&mut nat, &format!("goto {newer}"));
    assert_eq!((answer(&nat).as_str(), last_goal(&nat)), ("X = s(s(s(s(0))))", other));
}

#[test]
fn one_goal_is_solved_among_its_ancestors_and_the_others_are_left() {
    let mut nats = debugger(&case("nats.pl"), "nats(X)");
    script(&mut nats, "step 0.2; solve 0.2.1");
    assert_eq!(
        (nats.derivation().status_text().as_str(), answer(&nats).as_str()),
        ("step 2: open", "X = scons(X1,X)")
    );
    script(&mut nats, "solve");
    assert_eq!(
        (nats.view().status().word(), answer(&nats).as_str()),
        ("productive", "X = scons(0,X)")
    );
}

#[test]
fn a_no_changes_nothing_until_asked_why() {
    let mut count = debugger(&case("runs_out.pl"), "count(0,L)");
    assert!(script(&mut count, "solve").contains("small(s(s(s(s(0)))))\nclause 0"));
    assert_eq!(count.view().position().step.0, 0);
    assert!(script(&mut count, "why").lines().next().unwrap().ends_with("small(s(s(s(s(0)))))"));
    assert_eq!(count.derivation().status_text(), "step 5: failed");
}

#[test]
fn an_observation_of_a_program_that_is_not_productive_says_so() {
    let mut mixed = debugger(&format!("{} spin :- spin.", case("from.pl")), "from(0,X)");
    assert!(script(&mut mixed, "observe 2").contains("not productive"));
    assert!(script(&mut mixed, "observe").contains("to depth 3"));
}

#[test]
fn a_loop_may_tie_the_cycle_that_an_earlier_goal_needs() {
    let mut zeros =
        debugger(&format!("{} same(X,X).", case("zeros.pl")), "same(X,scons(0,X)), zeros(X)");
    script(&mut zeros, "solve");
    assert_eq!(zeros.view().status().word(), "productive");
}

#[test]
fn a_long_path_through_a_table_makes_a_tree_in_proportion_and_keeps_its_past() {
    let table: String = (0..2000).map(|n| format!("edge({n},{}). ", n + 1)).collect();
    let mut path =
        debugger(&format!("path(X,X). path(X,Z) :- edge(X,Y), path(Y,Z). {table}"), "path(0,2000)");
    script(&mut path, "solve");
    assert_eq!(path.view().status().word(), "inductive");
    assert!(path.tree().size() < 100_000, "{}", path.tree().size());
    // The lookup of step 100 was open to every row before the step that bound its first argument.
    let lookup = format!("0{}.1.0", ".1.1".repeat(99));
    for (step, open) in [(99, 1), (98, 2000), (100, 0)] {
        script(&mut path, &format!("goto {step}; explore {lookup}; select {lookup}"));
        assert_eq!(path.tree().open_ors(path.selected_goal()).count(), open, "{step}");
    }
}

#[test]
fn why_goes_to_a_slip_of_the_pen() {
    let mut misspelt = debugger(
        "up(a,b). up(b,c). anc(X,Y) :- up(X,Y). anc(X,Y) :- up(X,Z), ancc(Z,Y).",
        "anc(a,c)",
    );
    assert!(script(&mut misspelt, "solve; why").ends_with("ancc(Z,c)"));
    let mut waiting = debugger("len([],0). len([_|T],N) :- len(T,M), N is Mm+1.", "len([a],N)");
    assert!(script(&mut waiting, "solve; why").ends_with("N is Mm+1"));
}
