//! Each built-in goal, through both searches, the tree and the checker.

use crate::testing::{answer, debugger, script, try_command};

const PROGRAM: &str = "
    parent(ann, bob). parent(ann, cy).
    childless(X) :- \\+ parent(X, _).
    first_child(X, Y) :- ( parent(X, C) -> Y = C ; Y = none ).
    sign(X, S) :- ( X < 0 -> S = minus ; X =:= 0 -> S = zero ; S = plus ).
    twice(X, Y) :- Y is 2 * X.
    even(0).
    even(s(X)) :- \\+ even(X).
    not_list(X) :- X \\= [_|_].
    same(X, X).
    greeting --> [hello], name.
    name --> [world] | [you].
    :- coinductive bits/1, ones/1.
    bits(S) :- S = [0|T], bits(T) ; S = [1|T], bits(T).
    ones([1|T]) :- call(ones, T).
    spin :- spin.
    loud(X) :- write(X).
    max(X, Y, X) :- X >= Y, !.
    max(_, Y, Y).
    knot :- same(X, f(X)), X = f(X).
";

/// Every answer with its status, and then how the search ended.
fn outcomes(program: &str, query: &str, strategy: &str) -> (Vec<String>, String) {
    let mut debugger = debugger(program, query);
    let (mut answers, mut said) = (Vec::new(), {
        script(&mut debugger, &format!("set limit 300000; set strategy {strategy}"));
        try_command(&mut debugger, "solve").unwrap_or_else(|why| format!("refused: {why}"))
    });
    while said.starts_with("answer") && answers.len() < 7 {
        assert_eq!(debugger.view().status().word(), "inductive", "{query}: {said}");
        answers.push(answer(&debugger));
        said = script(&mut debugger, "next");
    }
    (answers, said)
}

#[test]
fn built_in_goals_have_these_answers_and_no_others() {
    let cases: &[(&str, &[&str])] = &[
        ("true", &[""]),
        ("fail", &[]),
        ("X = f(Y), Y = a", &["X = f(a), Y = a"]),
        ("a \\= b", &[""]),
        ("X \\= a, member(X, [a,b])", &["X = b"]),
        ("dif(X, Y), X = a, member(Y, [a,b])", &["X = a, Y = b"]),
        ("dif(X, Y), X = Y", &[]),
        ("X == Y, X = a, Y = a", &["X = a, Y = a"]),
        ("X is Y + 1, Y = 2", &["X = 3, Y = 2"]),
        ("X is 2 ** 100", &["X = 1267650600228229401496703205376"]),
        ("X is 1152921504606846975 + 1, X > 1152921504606846975", &["X = 1152921504606846976"]),
        ("1 < 2, 2 =< 2, 3 > 2, 3 >= 3, 1 =:= 1.0, 1 =\\= 2", &[""]),
        ("3 is 1 + 1", &[]),
        ("integer(X), member(X, [a,1,2.0])", &["X = 1"]),
        ("X = a ; X = b", &["X = a", "X = b"]),
        ("\\+ member(X, [a]), X = b", &["X = b"]),
        ("\\+ member(X, [a]), X = a", &[]),
        ("childless(bob)", &[""]),
        ("childless(ann)", &[]),
        ("not_list(a), \\+ not_list([a])", &[""]),
        ("even(s(s(s(s(0))))), \\+ even(s(0))", &[""]),
        ("\\+ same(Y, f(Y)), Y = f(Y)", &[]),
        ("first_child(ann, Y)", &["Y = bob"]),
        ("first_child(bob, Y)", &["Y = none"]),
        (
            "sign(X, S), member(X, [-1,0,1])",
            &["X = -1, S = minus", "X = 0, S = zero", "X = 1, S = plus"],
        ),
        ("( 1 > 2 -> true )", &[]),
        ("G = parent(ann), call(G, X)", &["G = parent(ann), X = bob", "G = parent(ann), X = cy"]),
        ("G, G = (true, 1 < 2)", &["G = (true,1<2)"]),
        ("between(1, 3, X)", &["X = 1", "X = 2", "X = 3"]),
        ("between(1, inf, 40)", &[""]),
        ("between(1, 3, 5)", &[]),
        ("append(X, Y, [a])", &["X = [], Y = [a]", "X = [a], Y = []"]),
        ("length([a,b], N)", &["N = 2"]),
        ("length(L, 1), L = [a]", &["L = [a]"]),
        ("select(b, [a,b], R)", &["R = [a]"]),
        ("reverse(X, [a,b])", &["X = [b,a]"]),
        ("nth0(I, [a,b], b), nth1(2, [a,b], E)", &["I = 1, E = b"]),
        ("last([a,b], X)", &["X = b"]),
        ("permutation([a,b], P)", &["P = [a,b]", "P = [b,a]"]),
        ("maplist(twice, [1,2], L)", &["L = [2,4]"]),
        ("phrase(greeting, [hello, X])", &["X = world", "X = you"]),
        ("same(Y, f(Y)), Y = f(Y)", &["Y = f(Y)"]),
        ("same(Y, f(Y)), Z = a", &[]),
        ("memberchk(b, [a,b,b]), delete([a,b,a], a, L)", &["L = [b]"]),
        ("partition(<(1), [1,2,3], I, O), exclude(<(1), [2], E)", &["I = [2,3], O = [1], E = []"]),
        ("max(1, 2, M)", &["M = 2"]),
    ];
    for &(query, expected) in cases {
        for strategy in ["fair", "depth"] {
            let (answers, ending) = outcomes(PROGRAM, query, strategy);
            assert_eq!(answers, expected, "{query}, {strategy}: {ending}");
            assert!(ending.starts_with("no"), "{query}, {strategy}: {ending}");
        }
    }
}

#[test]
fn what_cannot_be_settled_is_neither_proved_nor_failed() {
    for (query, said) in [
        ("X > 1", "wait for more to be bound are left: X>1"),
        ("\\+ member(X, [a])", "undecided"),
        ("\\+ same(Y, f(Y))", "undecided"),
        ("\\+ (same(_Y, f(_Y)), _Y = f(_Y))", "undecided"),
        ("\\+ knot", "undecided"),
        ("maplist(write, [a])", "refused: the query: the goal `write(a)`"),
        ("sign(a, _)", "refused: test.pl:5:"),
        ("X is gcd(7 ** 90000, 3 ** 90000)", "size limit"),
        ("X is 1 / 0", "division by zero"),
        ("X is foo + 1", "foo"),
        ("loud(a)", "test.pl:17:16: the goal `write(a)` (write/1) has no meaning"),
        ("max(2, 1, M)", "test.pl:18:29: the goal `!` (the cut)"),
        ("\\+ loud(a)", "write/1"),
        ("findall(X, true, L), fail", "findall/3"),
    ] {
        let (answers, ending) = outcomes(PROGRAM, query, "fair");
        assert!(answers.is_empty() && ending.contains(said), "{query}: {ending}");
    }
    for query in ["X > 1", "X is 1 / 0", "loud(a)", "\\+ loud(a)"] {
        assert_eq!(debugger(PROGRAM, query).view().status().word(), "open", "{query}");
    }
    assert!(script(&mut debugger(PROGRAM, "X is Y + 1"), "moves").contains("waiting for Y"));
}

#[test]
fn loops_run_through_control_constructs() {
    for (query, expected) in [("bits(S)", "S = [0|S]"), ("ones(S)", "S = [1|S]")] {
        let mut stream = debugger(PROGRAM, query);
        script(&mut stream, "solve");
        assert_eq!(
            (stream.view().status().word(), answer(&stream).as_str()),
            ("productive", expected)
        );
    }
}

#[test]
fn a_marking_may_not_change_a_negation_that_is_settled() {
    let mut negated = debugger(PROGRAM, "\\+ spin");
    assert_eq!(negated.view().status().word(), "inductive");
    assert!(
        try_command(&mut negated, "mark spin/0 coinductive")
            .unwrap_err()
            .contains("would change the verdict on \\+spin")
    );
    assert_eq!(negated.derivation().status_text(), "step 0: inductive");
    script(&mut negated, "mark even/1 coinductive");
    assert_eq!(negated.derivation().status_text(), "step 1: inductive");
}

#[test]
fn a_programs_own_definitions_win_and_leave_the_library_alone() {
    let own = "select(mine, _, _). succ(a, b). between(x, y, z).";
    assert_eq!(
        outcomes(own, "select(X, [], []), succ(a, Y), between(_, _, Z)", "fair").0,
        ["X = mine, Y = b, Z = z"]
    );
    assert_eq!(outcomes(own, "permutation([1], P), length(P, N)", "fair").0, ["P = [1], N = 1"]);
}

#[test]
fn a_programs_own_negation_and_the_librarys_sum_are_those_of_swi_prolog() {
    assert_eq!(outcomes("not(p(_)). t :- not(p(_)).", "t, not(p(_))", "fair").0, [""]);
    assert_eq!(outcomes("", "sum_list([0.1,0.2,0.3], S)", "fair").0, ["S = 0.6000000000000001"]);
    let own = "succ(a, b). _ \\= _ :- fail. call(_, _) :- fail.";
    assert_eq!(
        outcomes(own, "delete([a,b], a, L), include(atom, [a], M)", "fair").0,
        ["L = [b], M = [a]"]
    );
}

#[test]
fn a_slow_negation_is_left_undecided_until_it_is_insisted_on() {
    let mut slow = debugger("down(N) :- N > 0, M is N - 1, down(M).", "\\+ down(40000)");
    assert!(script(&mut slow, "moves").contains("undecided"));
    script(&mut slow, "explore");
    assert_eq!(slow.view().status().word(), "inductive");
}

#[test]
fn a_proof_that_passes_over_a_cut_is_not_reported() {
    let program = "sign(X,S) :- X > 0, !, S = plus. sign(_,minus).";
    let passed_over = debugger(program, "sign(1,minus)");
    assert_eq!(passed_over.view().status().word(), "open");
    assert!(
        passed_over.derivation().meaning().contains("passes over a cut. test.pl:1:21"),
        "{}",
        passed_over.derivation().meaning()
    );
    assert_eq!(debugger(program, "sign(0,minus)").view().status().word(), "inductive");
}
