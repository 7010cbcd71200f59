//! `strew diagnose`, and what `strew run` adds to a "no" or a limit.

use serde_json::{Value, json};

use crate::{Outcome, read, strew_in, strew_on};

fn case(name: &str) -> String {
    read(&format!("tests/cases/debugging/{name}.pl"))
}

fn against(bad: &str, good: &str, more: &[&str]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("bad.pl"), bad).unwrap();
    std::fs::write(folder.path().join("good.pl"), good).unwrap();
    let args = ["diagnose", "bad.pl", "--oracle", "good.pl"];
    strew_in(folder.path(), &[&args, more].concat(), "")
}

/// The finding for a program, with one piece of its text put right for the oracle.
#[track_caller]
fn mended(bad: &str, wrong: &str, right: &str, limit: &str) -> Value {
    assert!(bad.contains(wrong));
    let outcome = against(bad, &bad.replacen(wrong, right, 1), &["--json", "--limit", limit]);
    assert_eq!(outcome.code, 0, "{}{}", outcome.out, outcome.err);
    outcome.json().remove(0)
}

fn place(finding: &Value) -> (&str, &str, u64) {
    let line = finding.get("line").unwrap_or(&finding["lines"][0]);
    (
        finding["fault"].as_str().unwrap(),
        finding["predicate"].as_str().unwrap(),
        line.as_u64().unwrap(),
    )
}

#[test]
fn an_oracle_leads_to_each_planted_fault() {
    let sort = mended(&case("sort"), "merge_(Xs, Ys, Zs)", "merge_(Xs, [Y|Ys], Zs)", "50000");
    let instance = "merge_([9],[9],[9]):-9=:=9,merge_([],[],[])";
    assert_eq!(
        sort.to_string(),
        json!({"fault": "wrong-clause", "predicate": "merge_/3", "file": "bad.pl", "line": 21,
               "instance": instance, "questions": sort["questions"]})
        .to_string()
    );
    let wrong = "snd(P), S) :- type(G, P, prod(S,_))";
    let types = mended(&case("types"), wrong, &wrong.replace("S,_", "_,S"), "50000");
    assert_eq!(place(&types), ("wrong-clause", "type/3", 11));
    let marks = mended(&case("marks"), "M >= 40", "M >= 40, M < 55", "50000");
    assert_eq!(place(&marks), ("wrong-clause", "grade/2", 7));
    let grammar = case("grammar").replace("pps([]) --> [].", "% gap");
    let grammar = mended(&grammar, "% gap", "pps([]) --> [].", "50000");
    assert_eq!(place(&grammar), ("missing-answer", "pps/3", 9));
    let factorial = mended(&case("factorial"), "N + 1", "N - 1", "5000");
    assert_eq!(place(&factorial), ("endless", "fact/2", 3));
}

#[test]
fn questions_grow_with_the_logarithm_of_the_run() {
    let finding = mended(&case("interpreter"), "Y-X", "X-Y", "10000000");
    assert_eq!(place(&finding), ("wrong-clause", "aeval/3", 14));
    assert!(finding["questions"].as_u64().unwrap() <= 25, "{finding}");
}

#[test]
fn the_fault_is_followed_through_tests_order_state_and_output() {
    let cases = [
        (
            ":- dynamic i/1.\npop(_) :- !.\nall([X|T]) :- pop(X), !, all(T).\nall([]).\n?- assertz(i(a)), assertz(i(b)), all(L).",
            "pop(_) :- !",
            "pop(X) :- retract(i(X)), !",
            ("wrong-clause", "pop/1", 2),
        ),
        (
            "ok(X) :- \\+ bad(X).\nbad(a).\n?- ok(b).",
            "bad(a).",
            "bad(a). bad(b).",
            ("missing-answer", "bad/1", 2),
        ),
        (
            "ok(X) :- \\+ bad(X).\nbad(b).\n?- ok(b).",
            "bad(b)",
            "bad(a)",
            ("wrong-clause", "bad/1", 2),
        ),
        (
            "all(L) :- findall(X, p(X), L).\np(1).\n?- all(L).",
            "p(1).",
            "p(1). p(2).",
            ("missing-answer", "p/1", 2),
        ),
        (
            "first(X) :- p(X), !.\np(2).\np(1).\n?- first(X).",
            "p(2).\np(1).",
            "p(1). p(2).",
            ("wrong-clause", "p/1", 2),
        ),
        (
            "d(Xs,Ys) :- maplist(twice,Xs,Ys).\ntwice(X,Y) :- Y is X*X.\n?- d([3],L).",
            "X*X",
            "X+X",
            ("wrong-clause", "twice/2", 2),
        ),
        (
            "top(Y) :- f(2,Y).\nf(X,Y) :- Y is X+Z.\n?- top(Y).",
            "X+Z",
            "X+1",
            ("wrong-clause", "f/2", 2),
        ),
        ("go :- hi, nl.\nhi :- write(helo).\n?- go.", "helo", "hello", ("wrong-clause", "hi/0", 2)),
        (
            "go(X) :- set, get(X).\nset :- assertz(v(1)).\nget(X) :- v(X).\n?- go(X).",
            "v(1)",
            "v(2)",
            ("wrong-clause", "set/0", 2),
        ),
        (
            "go(X) :- n(X), X = z, !.\nn(s(X)) :- n(X).\ntop :- go(_).\n?- top.",
            "n(s(X))",
            "n(z). n(s(X))",
            ("endless", "n/1", 2),
        ),
        (
            "top :- len(_,3), fail.\ntop.\nlen([],0).\nlen([_|T],N) :- len(T,M), N is M+1.\n?- top.",
            "len(_,3)",
            "len([a],3)",
            ("endless", "top/0", 1),
        ),
        (
            ":- coinductive p/1.\np(X) :- q(X), p(X).\nq(a).\n?- p(a).",
            ":- coinductive p/1.\np(X) :- q(X), p(X).",
            "p(b).",
            ("marking", "p/1", 2),
        ),
        (
            ":- coinductive p/1.\np(X) :- q(X), p(X).\nq(a).\n?- p(a).",
            "q(a)",
            "q(b)",
            ("wrong-clause", "q/1", 3),
        ),
    ];
    for (bad, wrong, right, expected) in cases {
        assert_eq!(place(&mended(bad, wrong, right, "5000")), expected, "{bad}");
    }
}

#[test]
fn an_oracle_that_cannot_judge_accuses_nobody() {
    let bad = "p(X) :- helper(X).\nhelper(1).\n?- p(X).";
    let unloadable = against(bad, "p(X) :- .", &[]);
    assert_eq!(unloadable.code, 2);
    assert!(
        unloadable.err.contains("the oracle does not load") && unloadable.err.contains("good.pl:1")
    );
    for (good, reason) in [
        ("p(2).", "the oracle has no helper/1"),
        ("q(2).", "the oracle has no p/1"),
        ("p(X) :- p(X).", "does not end"),
        ("p(2).\nhelper(X) :- helper(X).", "does not end"),
        ("p(2).\nhelper(X) :- X > _.", "the oracle throws"),
    ] {
        let outcome = against(bad, good, &["--limit", "5000"]);
        assert!(outcome.code == 3 && outcome.out.contains(reason), "{good}: {}", outcome.out);
    }
    assert_eq!(
        against(bad, "p(2).", &["--json"]).json()[0]["suspects"],
        json!(["p/1", "helper/1"])
    );
}

#[test]
fn the_same_answers_in_another_order_are_no_fault() {
    assert_eq!(against("p(1). p(2). p(1).\n?- p(X).", "p(2). p(1).", &[]).code, 1);
    let bad = "q(X,Y) :- p(X), Y is X+1.\np(1). p(2).\n?- q(X,Y).";
    let finding = against(bad, "q(X,Y) :- p(X), Y is X+2.\np(2). p(1).", &["--json"]);
    assert_eq!(place(&finding.json()[0]), ("wrong-clause", "q/2", 1));
}

#[test]
fn an_endless_run_is_reported_without_a_question() {
    let endless =
        |text: &str| strew_on(text, &["diagnose", "test.pl", "--json", "--limit", "9000"], "");
    let factorial = endless(&case("factorial"));
    assert_eq!(
        (factorial.code, factorial.out.trim_end()),
        (
            0,
            r#"{"fault":"endless","predicate":"fact/2","file":"test.pl","lines":[3],"goals":["fact(5,_)","fact(6,_)","fact(7,_)"],"certain":false}"#
        )
    );
    let counter = ":- dynamic c/1.\nc(0).\nl :- retract(c(N)), N < 100000, M is N+1, assertz(c(M)), l.\n?- l.";
    let generator = "n(0).\nn(s(X)) :- n(X).\n?- n(X), X == a.";
    for (text, lines, certain) in [
        (&*case("lookup"), json!([15]), true),
        (&*case("expression"), json!([1]), true),
        ("a(X) :- b(X).\nb(X) :- a(X).\n?- a(1).", json!([1, 2]), true),
        ("r :- repeat, fail.\n?- r.", json!([1]), true),
        (counter, json!([3]), false),
        (generator, json!([2]), false),
    ] {
        let finding = endless(text).json().remove(0);
        assert_eq!((&finding["lines"], &finding["certain"]), (&lines, &json!(certain)), "{text}");
    }
}

#[test]
fn the_user_answers_on_the_terminal() {
    let ask = |replies: &str| strew_on(&case("marks"), &["diagnose", "test.pl", "--json"], replies);
    let found = ask("n\nwhat\nn\nu\ny\ny\nn\n");
    assert_eq!((found.code, place(&found.json()[0])), (0, ("wrong-clause", "grade/2", 7)));
    assert_eq!(found.json()[0]["questions"], 4);
    assert_eq!((ask("y\ny\n").code, ask("n\n").code, ask("n\ny\ny\ns\n").code), (1, 3, 3));
}

#[test]
fn run_lists_near_misses_after_a_no() {
    let run =
        |text: &str, more: &[&str]| strew_on(text, &[&["run", "test.pl"], more].concat(), "").out;
    let grammar = case("grammar").replace("noun(pl,mouse)", "noun(sg,mouse)");
    let first_miss: Vec<_> = run(&grammar, &["--prolog"])
        .lines()
        .skip(2)
        .take(3)
        .map(|it| it.trim().to_owned())
        .collect();
    assert!(first_miss[0].starts_with("iverb(sg,_,[sleep,"), "{first_miss:?}");
    assert_eq!(
        first_miss[1..],
        ["32  iverb(pl,sleep) --> [sleep].", "has pl where the goal has sg (argument 1)"]
    );
    assert!(run(&grammar, &[]).contains("\nother near misses:\n  iverb(sg,"));
    let negation = run("wife(al,b).\nmarried(X) :- wife(X,_).\n?- \\+ married(al).", &[]);
    assert!(
        negation.contains("has a proof:\n           married(al)\n             wife(al,b)"),
        "{negation}"
    );
    let helper =
        run(":- coinductive z/1.\nz([0|T]) :- h(T).\nh(T) :- z(T).\n?- X = [0|X], z(X).", &[]);
    assert!(helper.contains("through h/1, which is not marked"), "{helper}");
}

#[test]
fn run_shows_what_repeats_and_suggests_a_marking_only_for_a_stream() {
    for order in ["--prolog", "--structural"] {
        let said = strew_on(&case("factorial"), &["run", "test.pl", "--limit", "3000", order], "");
        assert_eq!(said.code, 3);
        assert!(said.out.contains("fact(6,_)") && said.out.contains("Argument 1 rises by 1"));
        assert!(!said.out.contains("coinductive") && !said.out.contains("observe"));
    }
    let run = |text: &str| strew_on(text, &["run", "test.pl", "--limit", "3000"], "").out;
    assert!(run("up(N,[N|T]) :- up(s(N),T).\n?- up(0,X).").contains("try --coinductive"));
    assert!(!run(&case("expression")).contains("coinductive"));
}

#[test]
fn a_loop_through_forall_is_not_told_to_mark_it_or_to_run_for_longer() {
    let text = "t(a,b). t(b,a). safe(S) :- forall(t(S,T), safe(T)).";
    for flag in ["--coinductive", "--recurrent"] {
        let args = ["run", "test.pl", "safe(a)", "--limit", "3000", flag, "safe/1"];
        let said = strew_on(text, &args, "").out;
        assert!(said.contains("No loop can close through forall/2, whatever is marked"), "{said}");
        assert_ne!(said.contains("so it never ends"), said.contains("--limit"), "{said}");
    }
}
