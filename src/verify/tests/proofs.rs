//! Clauses, loops, stops and claims.

use proptest::prelude::*;

use super::*;
use crate::testing::config;

const NATS: &str =
    ":- coinductive nats/1. nat(0). nat(s(X)) :- nat(X). nats([X|Y]) :- nat(X), nats(Y).";
const FROM: &str = ":- coinductive from/2. from(X,[X|T]) :- from(s(X),T).";

/// `nats(X)` with `X = [s(0)|X]`. Its nodes are nats, nat(s(0)), the loop, and nat(0).
fn stream() -> Case {
    Case::new(NATS, "nats(X)", "2 1 0 ^0")
}

#[test]
fn honest_proofs_are_accepted() {
    assert_eq!(checked(NATS, "nat(X), nat(s(X))", "1 0 1 1 0"), Ok(Inductive));
    assert_eq!(stream().check(), Ok(Productive));
    assert_eq!(checked(NATS, "nats(X)", "2 0 ^0"), Ok(Productive));
    assert_eq!(observed(FROM, "from(0,X)", "0 0 0 stop", 3), Ok(Observed(3)));
}

#[test]
fn each_kind_of_tampering_is_named() {
    type Tamper = fn(&mut Proof);
    let cases: [(Tamper, Flaw); 14] = [
        (|proof| proof.skeleton.moves[0].children = u32::MAX, Flaw::Miscounted),
        (|proof| _ = proof.goals.pop(), Flaw::Miscounted),
        (|proof| proof.skeleton.moves.swap(0, 1), Flaw::EarlyMove(NodeId(1))),
        (|proof| proof.skeleton.moves[3].node = NodeId(0), Flaw::SecondMove(NodeId(0))),
        (|proof| _ = proof.skeleton.moves.pop(), Flaw::NoMove(NodeId(2))),
        (|proof| proof.goals[0] = proof.goals[1], Flaw::OtherQuery),
        (|proof| proof.goals[3] = proof.goals[1], Flaw::NotAnInstance(NodeId(1))),
        (|p| p.skeleton.moves[1].step = p.skeleton.moves[2].step, Flaw::NotAnInstance(NodeId(1))),
        (|p| p.skeleton.moves[1].step = p.skeleton.moves[0].step, Flaw::WrongRule(NodeId(1))),
        (
            |p| p.skeleton.moves[3].step = Step::Apply(Rule::Builtin(Way::First)),
            Flaw::WrongRule(NodeId(2)),
        ),
        (|p| p.skeleton.moves[3].step = Step::Refer(NodeId(2)), Flaw::EmptyCycle(NodeId(2))),
        (|p| p.skeleton.moves[3].step = Step::Refer(NodeId(99)), Flaw::NoTarget(NodeId(2))),
        (|p| p.skeleton.moves[3].step = Step::Stop, Flaw::Unproved(NodeId(2))),
        (|proof| proof.observation = Some(1), Flaw::ObservedLoop(NodeId(2))),
    ];
    for (tamper, flaw) in cases {
        let mut case = stream();
        tamper(&mut case.proof);
        assert_eq!(case.check(), Err(flaw));
        assert!(!flaw.is_undecided());
    }
}

#[test]
fn a_loop_needs_an_equal_ancestor_and_coinductive_goals_all_the_way() {
    let at = NodeId;
    assert_eq!(checked(FROM, "from(0,X)", "0 ^0"), Err(Flaw::UnequalGoals(at(1))));
    assert_eq!(checked("p :- p.", "p", "0 ^0"), Err(Flaw::InductiveCycle(at(0))));
    let mixed = ":- coinductive top/0. top :- mid. mid :- top.";
    assert_eq!(checked(mixed, "top", "0 1 ^0"), Err(Flaw::InductiveCycle(at(1))));
    let below = ":- coinductive p/0. main :- p. p :- p.";
    assert_eq!(checked(below, "main", "0 1 ^1"), Ok(Circular));
    assert_eq!(checked(below, "p, p", "1 ^0 ^0"), Ok(Circular));
    assert_eq!(checked(NATS, "nat(0)", "0"), Ok(Inductive));
}

#[test]
fn a_goal_may_cite_an_equal_goal_anywhere_under_the_cycle_rule() {
    let at = NodeId;
    assert_eq!(checked(NATS, "nat(s(0)), nat(s(0))", "^1 1 0"), Ok(Inductive));
    assert_eq!(checked(NATS, "nats(X), nats(X)", "2 0 ^0 ^0"), Ok(Productive));
    assert_eq!(checked(NATS, "nat(0), nat(0)", "^1 ^0"), Err(Flaw::InductiveCycle(at(0))));
    assert_eq!(checked(NATS, "nats(X), nats(X)", "^1 ^0"), Err(Flaw::EmptyCycle(at(0))));
    // Each goal leans on the other, and neither is the other's ancestor.
    let pair = "p :- q. q :- p.";
    assert_eq!(checked(pair, "p, q", "0 ^1 1 ^0"), Err(Flaw::InductiveCycle(at(0))));
    assert_eq!(
        checked(&format!(":- coinductive p/0, q/0. {pair}"), "p, q", "0 ^1 1 ^0"),
        Ok(Circular)
    );
    assert_eq!(checked(NATS, "nats(X), nats(Y)", "2 0 ^1 2 1 0 ^0"), Ok(Circular));
    assert_eq!(checked("", "G = call(G), G", "first first first ^2"), Err(Flaw::EmptyCycle(at(2))));
}

#[test]
fn a_cycle_may_pass_inductive_goals_only_with_a_recurrent_one() {
    let program = |marks| format!("{marks} p :- q. q :- p. q :- q.");
    let (recurrent, coinductive) = (program(":- recurrent p/0."), program(":- coinductive p/0."));
    assert_eq!(checked(&recurrent, "p", "0 1 ^0"), Ok(Circular));
    assert_eq!(checked(&recurrent, "q", "1 0 ^0"), Ok(Circular));
    assert_eq!(checked(&recurrent, "p, q", "0 ^1 1 ^0"), Ok(Circular));
    assert_eq!(checked(&coinductive, "p, q", "0 ^1 1 ^0"), Err(Flaw::InductiveCycle(NodeId(1))));
    // A recurrent goal above a cycle is not on it.
    assert_eq!(checked(&recurrent, "p", "0 2 ^1"), Err(Flaw::InductiveCycle(NodeId(1))));
    assert_eq!(checked(&recurrent, "p, p", "^1 ^0"), Err(Flaw::EmptyCycle(NodeId(0))));
}

#[test]
fn a_citation_that_is_led_elsewhere_is_rejected() {
    for (target, flaw) in [
        (1, Flaw::InductiveCycle(NodeId(1))),
        (2, Flaw::UnequalGoals(NodeId(1))),
        (3, Flaw::NoTarget(NodeId(1))),
    ] {
        let mut case = Case::new(NATS, "nat(s(0)), nat(s(0))", "1 0 ^0");
        case.proof.skeleton.moves[2].step = Step::Refer(NodeId(target));
        assert_eq!(case.check(), Err(flaw));
    }
}

#[test]
fn only_guarded_loops_are_productive() {
    for (clauses, goal, moves, guarded) in [
        ("p(f(X)) :- p(X).", "p(X)", "0 ^0", true),
        ("p(f(X)) :- p(f(X)).", "p(X)", "0 ^0", false),
        ("p(s(X)) :- p(Y).", "p(X)", "0 ^0", false),
        ("q(X,f(X)) :- q(X,X).", "q(X,Y)", "0 ^0", false),
        ("q(s(X),Y) :- q(Y,X).", "q(X,Y)", "0 0 ^0", true),
        ("p(n(L,R)) :- p(L), p(R).", "p(X)", "0 ^0 ^0", true),
        ("p(n(L,R)) :- p(L), p(n(L,R)).", "p(X)", "0 ^0 ^0", false),
        // What the query and the loop bound is no part of the general form.
        ("p(X) :- p(X).", "X = f(X), p(X)", "first 0 ^1", false),
        ("p(f(X)) :- p(X).", "X = f(X), p(X)", "first 0 ^1", true),
        // The guard may come from a side proof, from `=`, or through a control construct.
        ("p(X) :- r(X,Y), p(Y). r(f(Y),Y).", "p(X)", "0 1 ^0", true),
        ("p(X) :- X = f(Y), p(Y).", "p(X)", "0 first ^0", true),
        ("p(X) :- X = a ; X = f(Y), \\+ r(_), p(Y).", "p(X)", "0 second first first ^0", true),
        ("p(f(X)) :- call(p, X).", "p(X)", "0 first ^0", true),
        ("q(G,f(X)) :- call(G, G, X).", "q(q,X)", "0 first ^0", true),
        ("p(f(X)) :- (true -> p(X) ; fail).", "p(X)", "0 first ^0", true),
        ("p(X) :- (X = f(Y) -> p(X) ; fail).", "X = f(Y), p(X)", "first 0 then ^1", false),
        ("q(S,T) :- phrase(([a], q), S, T).", "q(X,Y)", "0 first first ^0", true),
    ] {
        let program = format!(":- coinductive p/1, q/2. {clauses}");
        let word = if guarded { Productive } else { Circular };
        assert_eq!(checked(&program, goal, moves), Ok(word), "{clauses}");
    }
}

#[test]
fn an_observation_stops_only_at_deep_open_coinductive_goals() {
    let at = NodeId;
    assert_eq!(observed(FROM, "from(0,X)", "0 0 stop", 3), Err(Flaw::EarlyStop(at(2), 3)));
    assert_eq!(observed(NATS, "nats(X)", "2 stop stop", 1), Err(Flaw::InductiveStop(at(1))));
    assert_eq!(observed(FROM, "from(0,[0])", "0 stop", 1), Err(Flaw::DeadStop(at(1))));
    let bad = ":- coinductive bad/1. bad(f(X)) :- bad(f(X)).";
    assert_eq!(observed(bad, "bad(X)", "0 stop", 1), Err(Flaw::DeadStop(at(1))));
    let looped = observed(NATS, "nats(X)", "2 0 ^0", 1);
    assert_eq!(looped, Err(Flaw::ObservedLoop(at(2))));
}

#[test]
fn a_stopped_check_is_undecided() {
    let control = Control::default();
    control.stop();
    assert!(stream().check_with(&mut NoEngine, &control).is_err_and(|flaw| flaw.is_undecided()));
}

#[test]
fn deep_proofs_and_long_loops_are_checked() {
    let moves = "0 ".repeat(1_000_000) + "stop";
    assert_eq!(observed(FROM, "from(0,X)", &moves, 1_000_000), Ok(Observed(1_000_000)));
    let moves = "2 0 ".repeat(100_000) + "^0";
    assert_eq!(checked(NATS, "nats(X)", &moves), Ok(Productive));
}

#[test]
fn a_loop_at_every_level_is_checked() {
    let tree = ":- coinductive tree/1. tree(n(L,R)) :- tree(L), tree(R).";
    let to_the_root = "0 ^0 ".repeat(100_000) + "^0";
    let to_each_parent: String = (0..100_000).map(|level| format!("0 ^{} ", 2 * level)).collect();
    for moves in [to_the_root, to_each_parent + "^199998"] {
        assert_eq!(checked(tree, "tree(T)", &moves), Ok(Productive));
    }
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn no_other_skeleton_proves_the_same_goals(at in 0..4usize, field in 0..4, value in 0..6u32) {
        let mut case = stream();
        let honest = case.proof.skeleton.clone();
        let step = &mut case.proof.skeleton.moves[at];
        match field {
            0 => step.node = NodeId(value),
            1 => step.children = value,
            2 => step.step = Step::Refer(NodeId(value)),
            _ => step.step = honest.moves[value as usize % 4].step,
        }
        prop_assert_eq!(case.check().is_ok(), case.proof.skeleton == honest);
    }
}
