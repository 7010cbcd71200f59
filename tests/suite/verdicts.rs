//! Words that must not claim too much, and the notes that go with them.

use super::{Outcome, strew_on};

fn run(program: &str, args: &[&str]) -> Outcome {
    strew_on(program, &[&["run", "test.pl"], args].concat(), "")
}

#[test]
fn a_loop_under_a_test_makes_the_proof_circular() {
    let program = ":- coinductive p/0. p :- p. r :- \\+ \\+ p. q :- (p -> true ; fail).";
    for query in ["r", "q"] {
        assert!(run(program, &[query]).out.contains("circular"), "{query}");
        let status = strew_on(program, &["script", "test.pl", query], "status\n").out;
        assert!(status.contains("circular"), "{query}: {status}");
    }
}

#[test]
fn a_witness_is_not_denied_and_then_shown() {
    let program = "same(A,A). ex :- same(X,f(X)).";
    assert_eq!(run(program, &["\\+ ex, X = f(X), same(X,f(X))"]).code, 3);
    assert_eq!(run(program, &["\\+ ex"]).code, 0);
}

#[test]
fn a_no_that_rests_on_the_occurs_check_says_so() {
    let program = "r(N,N,[N|L],L). r(I,N,[I|L],T) :- I<N, J is I+1, r(J,N,L,T).";
    let Outcome { code, out, err } = run(program, &["r(1,3,L,L)"]);
    assert!(code == 1 && out.contains("only the occurs check keeps clause 0"), "{out}");
    assert!(err.contains("occurs check") && err.contains("--strategy prolog"), "{err}");
    assert_eq!(run(program, &["r(4,3,L,T)"]).err, "");
}

#[test]
fn a_test_that_waits_is_noted_once_if_prolog_would_differ() {
    let program =
        "d(X,Y) :- X \\== Y, X = Y.\nn(X) :- X \\= a.\nc(X,R) :- (X == a -> R = 1 ; R = 2).";
    for (query, note) in [
        ("d(X,Y)", "test.pl:1:13: `\\==` waited"),
        ("n(X), member(X,[b,c])", "test.pl:2:11: `\\=` waited"),
        ("c(X,R), X = a", "`==` waited"),
        ("integer(X), X = 1", "the query: `integer` waited"),
    ] {
        let err = run(program, &[query, "--answers", "3"]).err;
        assert!(
            err.contains(note) && err.matches("--strategy prolog").count() == 1,
            "{query}: {err}"
        );
    }
    for query in
        ["X = b, n(X)", "n(X), X = a", "dif(X,a), X = b", "X \\== a, X = b", "c(X,R), X = b"]
    {
        assert_eq!(run(program, &[query]).err, "", "{query}");
    }
}

#[test]
fn the_length_of_a_cyclic_list_is_an_error_that_names_length() {
    for query in ["length(R,R)", "R = [u|R], length(R,N)"] {
        let Outcome { code, err, .. } = run("ok.", &[query]);
        assert!(code == 2 && err.contains("length"), "{query}: {err}");
    }
}

#[test]
fn an_ordered_goal_in_the_way_is_named_with_its_place() {
    let program =
        "count(0).\ncount(N) :- N > 0, M is N-1, count(M).\np(N) :- count(N), !, fail.\np(_).";
    let Outcome { code, err, .. } = run(program, &["p(10000)", "--strategy", "fair"]);
    assert!(
        code == 2 && err.contains("test.pl:3:19") && err.contains("--strategy prolog"),
        "{err}"
    );
}
