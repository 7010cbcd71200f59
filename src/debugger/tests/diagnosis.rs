use crate::debugger::journal::Access;
use crate::debugger::{Debugger, Stage};
use crate::testing::{debugger, script, try_command};

const SORT: &str = include_str!("../../../examples/bug_sort.pl");
const ORDERS: [&str; 2] = ["status", "order prolog"];

fn in_order(order: &str, text: &str, query: &str) -> Debugger {
    let mut debugger = debugger(text, query);
    script(&mut debugger, order);
    debugger
}

/// Answers every question, with "wrong" for those that start with one of some texts. Returns the
/// finding, and the questions.
fn answer_all(debugger: &mut Debugger, wrong: &[&str]) -> (String, Vec<String>) {
    let (mut said, mut asked) = (script(debugger, "diagnose"), Vec::new());
    while let Stage::Asking(..) = debugger.stage() {
        let about = said.lines().rev().skip(1).collect::<String>();
        assert!(!asked.contains(&about), "asked twice: {about}");
        let is_wrong = wrong.iter().any(|start| said.starts_with(start));
        said = script(debugger, if is_wrong { "wrong" } else { "right" });
        asked.push(about);
    }
    (said, asked)
}

const LOSSES: [&str; 3] = ["sort_([3,1,9,9],", "merge([3,9],[1,9],", "merge([3,9],[9],"];

#[test]
fn questions_lead_to_the_clause_in_both_stores() {
    for order in ORDERS {
        let debugger = &mut in_order(order, SORT, "sort_([3,1,9,9],S)");
        let (finding, asked) = answer_all(debugger, &[&LOSSES[..], &["merge([9],[9],"]].concat());
        assert!(finding.starts_with("test.pl:16: this clause of merge/3 is wrong"), "{finding}");
        assert!(finding.contains("wrong  merge([9],[9],[9])") && asked.len() <= 8, "{asked:?}");
    }
}

#[test]
fn a_negation_or_a_condition_turns_a_wrong_answer_into_a_missing_one() {
    for body in ["\\+ bad(X)", "( bad(X) -> fail ; true )"] {
        for order in ORDERS {
            let text = format!("ok(X) :- {body}.\nbad(X) :- evil(X).\nevil(a).\n");
            let (finding, _) =
                answer_all(&mut in_order(order, &text, "ok(b)"), &["ok(", "bad(", "evil("]);
            assert!(
                finding.starts_with("test.pl:3: evil/1 misses an answer"),
                "{order}: {finding}"
            );
            assert!(finding.contains("has a where the goal has b"));
        }
    }
}

#[test]
fn a_missing_answer_turns_into_a_wrong_one() {
    let debugger = &mut debugger(
        include_str!("../../../examples/bug_grammar.pl"),
        "sentence([the,mice,see,the,cat],[])",
    );
    let (finding, _) = answer_all(
        debugger,
        &[
            "sentence(",
            "noun_phrase(_,[the,mice",
            "noun(_,[mice",
            "noun_phrase(sg) --> [the,mice]",
            "noun(sg) --> [mice]",
        ],
    );
    assert!(finding.starts_with("test.pl:9: this clause of noun/3 is wrong"), "{finding}");
}

#[test]
fn wrong_goals_round_a_loop_blame_the_marking_unless_a_clause_is_to_blame() {
    let text = ":- coinductive p/1.\np(X) :- next(X,Y), p(Y).\nnext(a,b).\nnext(b,a).\n";
    for order in ORDERS {
        let finding = |wrong: &[&str]| answer_all(&mut in_order(order, text, "p(a)"), wrong).0;
        assert!(
            finding(&["p("]).starts_with("test.pl:2: the fault is that p/1 is marked"),
            "{order}"
        );
        assert!(finding(&["p(", "next(a"]).starts_with("test.pl:3: this clause of next/2"));
        assert!(finding(&["p(", "next(b"]).starts_with("test.pl:4: this clause of next/2"));
        assert!(finding(&["p(a"]).starts_with("test.pl:2: this clause of p/1"));
    }
}

#[test]
fn a_wrong_citation_leads_to_the_goal_that_it_cites() {
    // The target lies in the proof of `a`, which is right, or under a clause that has failed.
    for (first, citing) in [("a :- b(1).", "0.0.1.2.0"), ("a :- b(1), fail. a.", "0.0.1.3.0")] {
        let text = format!("top :- a, c.\n{first}\nc :- b(1).\nb(X) :- d(X,_).\nd(1,2).\n");
        for (wrong, blamed) in [
            (&["top", "c", "b(", "d("][..], "test.pl:5: this clause of d/2"),
            (&["top", "c", "b("], "test.pl:4: this clause of b/1"),
            (&["top", "c"], "test.pl:3: this clause of c/0"),
        ] {
            let debugger = &mut debugger(&text, "top");
            script(debugger, &format!("cite {citing} 0.0.0.1.0; proceed 9"));
            assert_eq!(debugger.tree().citations().count(), 1);
            let (finding, _) = answer_all(debugger, wrong);
            assert!(finding.starts_with(blamed), "{first} {wrong:?}: {finding}");
        }
    }
}

#[test]
fn wrong_goals_that_cite_each_other_get_no_right_clause_blamed() {
    let text = ":- coinductive p/1.\np(X) :- next(X,Y), p(Y).\nnext(a,b).\nnext(b,a).\n";
    let finding = |wrong: &[&str]| {
        let debugger = &mut debugger(text, "p(a), p(b)");
        script(debugger, "step 0.0.0.1; step 1.0.0.2; cite 0.0.1 1; cite 1.0.1 0");
        assert_eq!(debugger.view().status().word(), "circular");
        answer_all(debugger, wrong).0
    };
    assert!(finding(&["p(", "next(a"]).starts_with("test.pl:3: this clause of next/2"));
    assert!(finding(&["p(", "next(b"]).starts_with("test.pl:4: this clause of next/2"));
    let circle = finding(&["p("]);
    assert!(circle.starts_with("undecided") && circle.contains("cite each other"), "{circle}");
}

#[test]
fn a_skip_leaves_it_undecided_and_trust_spares_questions() {
    let text = "a(X) :- b(X).\nb(X) :- c(X).\nc(1).\n";
    for order in ORDERS {
        let skipped = script(&mut in_order(order, text, "a(X)"), "diagnose; wrong; skip; skip");
        assert!(
            skipped.starts_with("undecided") && skipped.contains("b/1") && skipped.contains("c/1")
        );
        let debugger = &mut in_order(order, text, "a(X)");
        script(debugger, "trust b/1");
        let (finding, asked) = answer_all(debugger, &["a(", "c("]);
        assert!(finding.starts_with("test.pl:3:") && asked == ["a(1)", "c(1)"], "{asked:?}");
    }
}

#[test]
fn any_goal_can_be_judged_and_a_contradiction_taken_back() {
    let text = "a :- b(_), b(1), c.\nb(_).\nc :- d.\nd.\n";
    for (order, general, specific) in [("status", "0.0.0", "0.0.1"), ("order prolog", "@2", "@4")] {
        let debugger = &mut in_order(order, text, "a");
        script(debugger, &format!("solve; wrong 0; right {general}; solve"));
        let said = script(debugger, &format!("wrong {specific}"));
        assert!(said.contains("2  right: b(_)\n  3  wrong: b(1)\nThese contradict"), "{said}");
        assert!(try_command(debugger, "right").is_err());
        assert!(script(debugger, "undo 2").starts_with("test.pl:2: this clause of b/1"));
    }
}

#[test]
fn answers_are_journalled_and_outlast_a_change_of_order() {
    let folder = tempfile::tempdir().unwrap();
    let (path, debugger) = (folder.path().join("j"), &mut debugger(SORT, "sort_([3,1,9,9],S)"));
    debugger.start_journal(&path).unwrap();
    let question = script(debugger, "diagnose; wrong; trust split/3; skip; undo; right");
    let (mut resumed, _) = Debugger::resume(&path, Access::Read, Default::default()).unwrap();
    assert_eq!(script(&mut resumed, "answers"), script(debugger, "answers"));
    assert_eq!(script(&mut resumed, "diagnose"), question);
    assert_eq!(
        script(&mut resumed, "order prolog; diagnose").lines().next(),
        question.lines().next()
    );
}

#[test]
fn a_version_1_journal_never_gains_an_answer() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/journals/version-1.strew");
    let (mut debugger, _) =
        Debugger::resume(path.as_ref(), Access::Read, Default::default()).unwrap();
    assert!(try_command(&mut debugger, "wrong 0").unwrap_err().contains("version 1"));
    assert!(script(&mut debugger, "diagnose").contains("this is a copy"));
    let copy = tempfile::tempdir().unwrap();
    script(&mut debugger, &format!("trust all; save {}/j", copy.path().display()));
    assert!(std::fs::read_to_string(copy.path().join("j")).unwrap().starts_with("strew journal 2"));
}

#[test]
fn why_lists_the_leaves_and_the_repeating_calls_and_leads_to_them() {
    for order in ORDERS {
        let debugger = &mut in_order(order, "p :- q(a,b).\np :- r.\nq(a,c).\nr :- q(x,y).\n", "p");
        let page = script(debugger, "solve; why");
        assert!(
            page.find("\nq(a,b)  (from line 1)").unwrap()
                < page.find("\nq(x,y)  (from line 4)").unwrap()
        );
        script(debugger, "visit 2");
        assert!(debugger.derivation_mut().step_text().contains("call q(x,y)"));

        let debugger = &mut in_order(order, "f(N) :- M is N+1, f(M).\n", "f(5)");
        let said = script(debugger, "set limit 3000; solve");
        assert!(said.contains("f(5), f(6), f(7)") && !said.contains("coinductive"), "{said}");
        assert!(script(debugger, "why").contains("Argument 1 rises by 1"));
        script(debugger, "visit 3");
        assert!(debugger.derivation_mut().step_text().contains("call f(7)"));
    }
}

#[test]
fn the_overview_counts_predicates_and_clauses() {
    let text = "n(0).\nn(N) :- N > 0, M is N-1, n(M).\nidle.\n";
    for order in ORDERS {
        let page = script(&mut in_order(order, text, "n(3)"), "overview");
        let counts = |start: &str| {
            let line = page.lines().find(|line| line.trim_start().starts_with(start)).unwrap();
            line.split_whitespace()
                .rev()
                .take(3)
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .collect::<Vec<_>>()
        };
        assert_eq!(counts("n/1"), ["4", "4", "0"], "{page}");
        assert_eq!((counts("1  n(0)"), counts("2  n(N)")[1]), (vec!["1", "1", "0"], "3"));
        assert!(page.ends_with("Clauses never used:\n    3  idle."));
    }
}

#[test]
fn a_part_of_a_goal_leads_to_the_call_that_built_it() {
    let text = "top :- make(T), pass(T, k).\nmake(f(N)) :- N is 2+3.\npass(f(N), K) :- use(N, K).\nuse(_, _).\n";
    let debugger = &mut in_order("order prolog", text, "top");
    let mut built = |at: &str, path: &str| {
        let said = script(debugger, &format!("solve; select {at}; bound goal.{path}"));
        format!("{said}: {}", debugger.derivation_mut().step_text())
    };
    assert!(built("@2", "1").starts_with("the clause at line 2 bound it"));
    assert!(built("@2", "1.1").ends_with("(exit 5 is 2+3)"));
    assert!(built("@7", "1").ends_with("(exit 5 is 2+3)"));
    assert!(built("@7", "2").starts_with("it is written in line 1"));
}

#[test]
fn the_sample_journal_with_answers_opens_whole() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/journals/answers.strew");
    let access = crate::debugger::journal::Access::Read;
    let (mut debugger, notices) =
        Debugger::resume(path.as_ref(), access, Default::default()).unwrap();
    assert!(notices.is_empty());
    let answers = script(&mut debugger, "answers");
    assert_eq!(
        answers.lines().map(str::trim).collect::<Vec<_>>(),
        [
            "1  wrong: sort_([3,1,9,9],[1,3,9])",
            "2  trust sort_/2",
            "3  right: split([3,1,9,9],[3,9],[1,9])"
        ]
    );
}

#[test]
fn of_two_near_misses_the_one_with_the_same_first_argument_comes_first() {
    let text = "out(p0,yes).\nout(q0,yes).\nout(q1,no).\n";
    let said = script(&mut debugger(text, "out(q1,yes)"), "solve; why");
    assert!(
        said.lines().find(|line| line.contains(").")).unwrap().contains("out(q1,no)"),
        "{said}"
    );
}
