use std::fmt::Write;
use std::path::Path;

use proptest::prelude::*;

use super::*;
use crate::program::{Builtin, Callee, without_locals};
use crate::syntax::Loaded;
use crate::term::sym;
use crate::term::{Copier, Occurs, Term};
use crate::testing::{config, load, query};

fn verdict(text: &str) -> Verdict {
    check(&load(text).program, &Control::default())
}

/// The goals that one clause rewrites a goal to, by the definition.
fn rewrite(program: &Program, heap: &mut Heap, goal: Term, id: ClauseId) -> Vec<Term> {
    let (clause, mut copier) = (program.clause(id), Copier::default());
    let head = copier.rename(heap, clause.head);
    if !heap.is_instance(head, goal) {
        return Vec::new();
    }
    assert!(heap.unify(head, goal, Occurs::Check));
    let body: Vec<_> = program.body(clause).iter().map(|g| copier.rename(heap, g.term)).collect();
    body.into_iter().flat_map(|goal| program.plain_goals(heap, goal)).map(|call| call.0).collect()
}

/// Whether a goal of a pure program starts a chain of `length` rewritings, by the clauses of
/// `round` in turn if that is given.
fn rewrites_on(loaded: &Loaded, goal: &str, round: Option<&[ClauseId]>, length: usize) -> bool {
    let (program, mut query) = (&loaded.program, query(loaded, goal));
    let mut pending = vec![(query.goals[0], 0)];
    // A finite tree can be exponentially wide, so only so much of it is seen.
    for _ in 0..20_000 {
        let Some((goal, depth)) = pending.pop() else { break };
        if depth == length {
            return true;
        }
        let Some(Callee::Defined(pred)) = program.callee(&query.heap, goal) else { continue };
        for &id in &program.predicate(pred).clauses {
            if round.is_none_or(|round| round[depth % round.len()] == id) {
                let goals = rewrite(program, &mut query.heap, goal, id);
                pending.extend(goals.into_iter().map(|goal| (goal, depth + 1)));
            }
        }
    }
    false
}

/// The verdict's word, once any witness has been seen to rewrite on.
fn confirmed(text: &str) -> &'static str {
    let loaded = load(text);
    let verdict = check(&loaded.program, &Control::default());
    if let Verdict::NotProductive { witness, clauses } = &verdict {
        assert!(rewrites_on(&loaded, witness, Some(clauses), 100), "{witness} in\n{text}");
    }
    verdict.word()
}

#[test]
fn the_shared_cases_get_their_verdicts() {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let read = |name: &str| std::fs::read_to_string(cases.join(name)).unwrap();
    for line in read("verdicts.jsonl").lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let text = match case["program"].as_str() {
            Some(name) => read(&format!("programs/{name}")),
            None => case["text"].as_str().unwrap().to_owned(),
        };
        assert_eq!(confirmed(&text), case["verdict"], "{line}");
    }
}

#[test]
fn nearly_all_textbook_programs_are_decided_and_none_wrongly() {
    let programs: Vec<_> =
        include_str!("../../tests/data/textbook.pl").split("\n%% ").skip(1).collect();
    let mut unknown = Vec::new();
    for program in &programs {
        let (title, text) = program.split_once('\n').unwrap();
        let (name, label) = title.split_once(": ").unwrap();
        match confirmed(text) {
            "unknown" => unknown.push(name),
            word => assert_eq!(word, label, "{name}"),
        }
    }
    println!("{} programs, of which unknown: {unknown:?}", programs.len());
    assert!(programs.len() >= 60 && unknown.len() * 100 <= programs.len() * 6, "{unknown:?}");
}

#[test]
fn built_in_goals_count_as_they_do_in_the_tree() {
    for (text, word) in [
        ("count(N) :- N > 0, M is N - 1, count(M).", "not-productive"),
        ("p(X) :- X = s(Y), p(Y).", "not-productive"),
        ("p(X) :- fail ; p(X).", "not-productive"),
        ("p(s(X)) :- p(X) ; p(_).", "productive"),
        ("p(X) :- \\+ p(X).", "productive"),
        ("p(X) :- (p(X) -> true ; true).", "productive"),
        ("p(N) :- between(1, inf, N).", "productive"),
        ("p([H|T]) :- (H > 0 -> p(T) ; p(T)).", "productive"),
        ("p(X) :- (X > 0 -> true ; p(X)).", "unknown"),
        // The condition binds `Y`, which is therefore no new constant.
        ("p(s(X)) :- (Y = s(X) -> p(Y) ; true).", "unknown"),
        ("p(s(X)) :- call(p, X).", "productive"),
        ("p(X) :- call(p, s(X)).", "not-productive"),
        ("p(G) :- call(G, G).", "unknown"),
        ("p :- call((p, G)).", "unknown"),
        ("p(G, S) :- phrase(G, S).", "unknown"),
        ("p(S, T) :- phrase(p, S, T).", "not-productive"),
        ("p(G) :- call(G). q :- q.", "not-productive"),
        ("p(Xs, Ys) :- maplist(q, Xs, Ys). q(X, f(X)).", "productive"),
        ("p(X) :- maplist(p, [X]).", "unknown"),
        ("p(G, Xs) :- maplist(G, Xs).", "unknown"),
    ] {
        assert_eq!(verdict(text).word(), word, "{text}");
    }
}

#[test]
fn verdicts_explain_themselves() {
    let reasons = vec!["add/3: argument 1 shrinks on every cycle".to_owned()];
    assert_eq!(verdict("add(s(X),Y,Z) :- add(X,s(Y),Z)."), Verdict::Productive { reasons });

    let loaded = load("ok. p(X) :- q(w(X)). q(w(X)) :- p(X).");
    let Verdict::NotProductive { witness, clauses } = check(&loaded.program, &Control::default())
    else {
        panic!("the program is not productive")
    };
    let numbers: Vec<_> = clauses.iter().map(|&id| loaded.program.clause(id).number).collect();
    assert_eq!((witness.as_str(), &numbers[..]), ("p(X)", &[1, 2][..]));

    let Verdict::Unknown { cycle, why } = verdict("ok.\napply(G) :- call(G).") else {
        panic!("the call hides a cycle")
    };
    assert_eq!(format!("{cycle:?}"), "[apply/1]");
    assert!(why.contains("test.pl:2:1"), "{why}");
}

/// Closures passed to the library may name any of its predicates, so this must stay true.
#[test]
fn the_library_is_productive_and_only_passes_closures_on() {
    let loaded = load("");
    let program = &loaded.program;
    for (_, clause) in program.clauses() {
        let first = |goal| program.heap.args(goal).next();
        let passes_on = |goal: &crate::program::BodyGoal| first(goal.term) == first(clause.head);
        let body = program.body(clause);
        let (heap, calls) = (&program.heap, |callee| {
            matches!(callee, Callee::Builtin(Builtin::Call | Builtin::Phrase))
        });
        if body.iter().any(|goal| calls(goal.callee)) {
            assert!(body.iter().all(passes_on), "{}", program.locate(clause.place));
        }
        // A condition is no part of the tree, so it alone may call a closure under a construct.
        for goal in body
            .iter()
            .filter(|goal| matches!(goal.callee, Callee::Builtin(Builtin::Or | Builtin::IfThen)))
        {
            let [left, otherwise] =
                heap.unpack(without_locals(heap, goal.term).0, sym::SEMICOLON).unwrap();
            let [_, then] = heap.unpack(left, sym::ARROW).unwrap();
            let mut in_tree =
                [then, otherwise].into_iter().flat_map(|side| program.plain_goals(heap, side));
            assert!(!in_tree.any(|(_, callee)| calls(callee)), "{}", program.locate(clause.place));
        }
    }
    assert_eq!(
        verdict(&include_str!("../program/library/pure.pl").replace("call(", "apply(")).word(),
        "productive"
    );
}

#[test]
fn large_programs_are_decided() {
    let lines = |count, line: &dyn Fn(usize) -> String| (0..count).map(line).collect::<String>();
    let chain = lines(20_000, &|n| format!("p{n}(X) :- p{}(X). f({n}).\n", n + 1));
    assert_eq!(verdict(&chain).word(), "productive");
    let many = lines(3000, &|n| format!("p{n}(s(X)) :- p{n}(X).\n"));
    assert_eq!(verdict(&many).word(), "productive");
    let ring = lines(300, &|n| format!("p{n}(X) :- p{}(X).\n", n + 1));
    assert_eq!(verdict(&format!("{ring} p300(s(X)) :- p0(X).")).word(), "productive");
    assert_eq!(verdict(&format!("{ring} p300(X) :- p0(X).")).word(), "not-productive");
    let states = lines(100, &|n| format!("p({n},X) :- p({},X).\n", n + 1));
    assert_eq!(verdict(&format!("{states} p(100,s(X)) :- p(0,X).")).word(), "productive");
    let deep = format!("p({}X{}) :- p(X).", "s(".repeat(100_000), ")".repeat(100_000));
    assert_eq!(verdict(&deep).word(), "productive");
}

#[test]
fn a_stopped_check_says_so() {
    let control = Control::default();
    control.stop();
    let verdict = check(&load("p :- p.").program, &control);
    assert!(matches!(verdict, Verdict::Unknown { why, .. } if why.contains("stopped")));
}

fn term() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["X", "X", "Y", "Y", "Z", "a", "b"]).prop_map(String::from);
    leaf.prop_recursive(2, 5, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(|a| format!("s({a})")),
            (inner.clone(), inner).prop_map(|(a, b)| format!("t({a},{b})")),
        ]
    })
}

fn goal() -> impl Strategy<Value = String> {
    let name = prop::sample::select(vec!["p", "p", "q"]);
    (name, term(), term()).prop_map(|(name, a, b)| format!("{name}({a},{b})"))
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn verdicts_agree_with_a_naive_rewriter(
        clauses in prop::collection::vec((goal(), prop::collection::vec(goal(), 1..3)), 1..4),
        goals in prop::collection::vec(goal(), 4),
        values in prop::collection::vec((term(), term()), 3),
    ) {
        let mut text = String::new();
        for (head, body) in &clauses {
            writeln!(text, "{head} :- {}.", body.join(", ")).unwrap();
        }
        if confirmed(&text) == "productive" {
            let loaded = load(&text);
            for goal in goals.iter().chain(clauses.iter().map(|clause| &clause.0)) {
                for (x, y) in &values {
                    let goal = goal.replace('X', x).replace('Y', y);
                    prop_assert!(!rewrites_on(&loaded, &goal, None, 300), "{goal} in\n{text}");
                }
            }
        }
    }
}
