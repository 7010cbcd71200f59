//! Lemmas through `strew prove` and `strew run`.

use serde_json::{Value, json};

use crate::cases::lines;
use crate::{Outcome, read, strew_on};

fn stating<'a>(case: &Value, lemmas: impl IntoIterator<Item = &'a Value>) -> String {
    let directive = |lemma: &Value| format!(":- lemma {}.\n", lemma.as_str().unwrap());
    case["text"].as_str().unwrap().to_owned()
        + &lemmas.into_iter().map(directive).collect::<String>()
}

fn run(case: &Value, program: &str, flags: &[&str]) -> Outcome {
    // Where there is no proof, the search goes on to the limit.
    let limit = if case["holds"] == true { "2000000" } else { "2000" };
    let args = ["run", "test.pl", case["query"].as_str().unwrap(), "--json", "--limit", limit];
    strew_on(program, &[&args, flags].concat(), "")
}

#[test]
fn stated_lemmas_prove_just_the_queries_that_hold() {
    for case in ["lemmas.jsonl", "inference.jsonl"].into_iter().flat_map(lines) {
        let lemmas = case["lemmas"].as_array().unwrap();
        let (program, holds) = (stating(&case, lemmas), case["holds"] == true);
        let proof = strew_on(&program, &["prove", "test.pl", "--json"], "");
        assert_eq!(
            (proof.code, proof.json().len()),
            (if holds { 0 } else { 3 }, lemmas.len()),
            "{case}"
        );
        assert_eq!(proof.json().iter().all(|lemma| lemma["proved"] == true), holds, "{case}");
        let outcome = run(&case, &program, &[]);
        assert_eq!(
            (outcome.code == 0, outcome.err.contains("is not proved")),
            (holds, !holds),
            "{case}"
        );
        assert_ne!(outcome.code, 2, "{case}");
    }
}

#[test]
fn inference_proves_just_the_queries_that_hold_and_its_lemmas_can_be_stated() {
    for case in ["lemmas.jsonl", "inference.jsonl"].into_iter().flat_map(lines) {
        let outcome = run(&case, &stating(&case, []), &["--infer"]);
        if case["holds"] == false {
            assert!(matches!(outcome.code, 1 | 3), "{case}");
            let args = ["script", "test.pl", case["query"].as_str().unwrap()];
            let unlimited = strew_on(&stating(&case, []), &args, "infer\n");
            assert!(unlimited.out.starts_with("undecided"), "{case}");
            continue;
        }
        assert_eq!(outcome.code, 0, "{case}");
        let answer = &outcome.json()[0];
        let again = run(&case, &stating(&case, answer["lemmas"].as_array().unwrap()), &[]);
        assert_eq!(&again.json()[0], answer, "{case}");
    }
}

#[test]
fn an_answer_comes_with_its_lemmas_and_definitions() {
    let from = read("examples/from.pl");
    let answer = json!({
        "evidence": "productive",
        "bindings": { "X": "from_S(0)" },
        "lemmas": ["S^from(N,S)"],
        "where": ["from_S(N) = scons(N,from_S(s(N)))"],
    });
    assert_eq!(strew_on(&from, &["run", "test.pl", "--infer", "--json"], "").json()[0], answer);
    let query = "member(N,[a,b]), from(N,X)";
    let args =
        ["run", "test.pl", query, "--infer", "--json", "--answers", "all", "--limit", "2000"];
    let events = strew_on(&from, &args, "").json();
    let streams: Vec<_> =
        events.iter().filter_map(|event| event["bindings"]["X"].as_str()).collect();
    assert_eq!((streams, &events[2]), (vec!["from_S(a)", "from_S(b)"], &json!({ "end": "limit" })));
}

#[test]
fn only_a_growing_coinductive_goal_gets_the_hint() {
    let hint = |text| {
        strew_on(text, &["run", "test.pl", "p(0)", "--limit", "500"], "").out.contains("--infer")
    };
    assert!(hint(":- coinductive p/1. p(X) :- p(s(X))."));
    assert!(!hint("p(X) :- p(s(X))."));
    assert!(!hint(":- coinductive p/1. p(X) :- q(X). q(X) :- q(s(X))."));
}

#[test]
fn the_limit_bounds_the_work_on_lemmas() {
    let nest = read("examples/nest.pl");
    let stated = format!("{nest}:- lemma eq(A) -> eq(nest(A)).");
    for (program, flags) in [(&nest, &["--infer"][..]), (&stated, &[])] {
        let code = |limit| {
            strew_on(program, &[&["run", "test.pl", "--limit", limit], flags].concat(), "").code
        };
        assert_eq!((code("5"), code("5000")), (3, 0), "{flags:?}");
    }
}

#[test]
fn a_lemma_written_as_a_clause_is_told_its_form() {
    for lemma in ["p(f(X)) :- p(X)", "(p(f(X)) :- p(X))"] {
        let outcome = strew_on(&format!("p(a).\n:- lemma {lemma}."), &["prove", "test.pl"], "");
        assert!(
            outcome.code == 2 && outcome.err.contains("premises come first"),
            "{}",
            outcome.err
        );
    }
}
