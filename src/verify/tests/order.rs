//! Proofs that pass over ordered goals, or only seem to.

use super::*;
use crate::evidence::Action::{Dead, Repeat, Resolve, Suspend};

/// The name of the ordered goal that is in a proof's way.
fn obstacle(program: &str, goals: &str, moves: &str) -> Option<&'static str> {
    match checked(program, goals, moves) {
        Ok(_) => None,
        Err(Flaw::Ordered(ordered)) => Some(ordered.functor.name().as_str()),
        Err(other) => panic!("{program} {goals}: {other}"),
    }
}

#[test]
fn a_proof_stands_only_if_prolog_would_come_to_no_disruptive_goal_first() {
    let sign = "sign(X,S) :- X > 0, !, S = plus. sign(_,minus).";
    for (program, goals, moves, expected) in [
        (sign, "sign(-1,S)", "1", None),
        (sign, "sign(1,S)", "1", Some("!")),
        // The goal counts as it is called, not as the proof leaves it.
        ("bad(a). ok(X) :- bad(X), !, fail. ok(_).", "ok(X), X = b", "2 first", Some("!")),
        ("bad(a). ok(X) :- bad(X), !, fail. ok(_).", "X = b, ok(X)", "first 2", None),
        ("p :- (true -> ! ; true), fail. p.", "p", "1", Some("!")),
        ("p :- (fail -> ! ; true), fail. p.", "p", "1", None),
        ("p :- (!, fail ; true).", "p", "0 second first", Some("!")),
        // A cut inside another predicate only takes that one's solutions away.
        ("p :- q, fail. p. q :- !.", "p", "1", None),
        ("p :- write(a), fail. p. q :- !.", "p", "1", None),
        ("stop :- throw(oops). go :- stop, fail. go.", "go", "2", Some("throw")),
        ("go :- forall(true, halt), fail. go.", "go", "1", Some("halt")),
        ("go :- G = assertz(a), G, fail. go.", "go", "1", Some("assertz")),
        // An earlier solution runs through the goals that are pending.
        ("n(1). n(2). t(1) :- throw(one). t(2).", "n(X), t(X)", "1 3", Some("throw")),
        ("n(1). n(2). t(3) :- throw(one). t(2).", "n(X), t(X)", "1 3", None),
        (
            "n(1). n(2). p(X) :- n(X), (X = 1, !, fail ; true).",
            "p(X)",
            "2 1 second first",
            Some("!"),
        ),
        // Prolog would run a test that waits.
        ("q(a) :- throw(x). t(X) :- \\+ q(X).", "t(X), X = b", "1 first first", Some("throw")),
        ("p :- \\+ q. q :- !, fail. q.", "p", "0 first", Some("!")),
        // A head that only the occurs check refuses fits in Prolog.
        ("p(X,X) :- !, fail. p(_,_).", "p(Y,f(Y))", "1", Some("!")),
        // Prolog would not end here, but the cut is out of reach all the same.
        ("c(X,Y) :- c(X,Z), e(Z,Y). c(X,X). e(a,b). e(z,_) :- !.", "c(a,b)", "0 1 2", None),
    ] {
        assert_eq!(obstacle(program, goals, moves), expected, "{program} {goals}");
    }
}

#[test]
fn a_script_may_not_look_past_an_ordered_goal() {
    for (clause, script) in [
        ("p :- !.", &[Dead(NodeId(1))][..]),
        ("p :- !.", &[Suspend, Resolve]),
        ("p :- stop.", &[Dead(NodeId(1))]),
        ("p :- again.", &[Resolve, Repeat(NodeId(0))]),
    ] {
        let program = format!("{clause} p. stop :- halt. again :- again, halt.");
        let mut case = Case::new(&program, "p", "1");
        let (first, _) = case.program.clauses().next().unwrap();
        case.proof.searches.insert(
            Obligation::Earlier(ROOT, Rule::Clause(first)),
            Account::Script(Script(script.to_vec())),
        );
        assert!(matches!(case.check(), Err(Flaw::Ordered(_))), "{clause} {script:?}");
    }
}
