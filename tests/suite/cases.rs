//! The reference cases, through `strew run` and `strew check`.

use serde_json::Value;

use crate::{read, strew_on};

pub fn lines(file: &str) -> Vec<Value> {
    read(&format!("tests/cases/{file}"))
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn program(case: &Value) -> String {
    case["program"].as_str().map_or_else(
        || case["text"].as_str().unwrap().into(),
        |name| read(&format!("tests/cases/programs/{name}")),
    )
}

/// Pastes equations back as a query, and numbers the free variables of what comes out.
fn normal_form(names: &[&String], bindings: &Value) -> String {
    let equations = bindings
        .as_object()
        .unwrap()
        .iter()
        .map(|(name, value)| format!(", {name} = {}", value.as_str().unwrap()));
    let query = format!(
        "true{}{}",
        names.iter().map(|name| format!(", {name} = {name}")).collect::<String>(),
        equations.collect::<String>()
    );
    let answer = &strew_on("", &["run", "test.pl", &query, "--json"], "").json()[0]["bindings"];
    let text: String = names
        .iter()
        .map(|&name| format!("{name} = {}; ", answer[name].as_str().unwrap()))
        .collect();
    let mut seen = Vec::new();
    let pieces = text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_').map(|piece| {
        let (word, rest) = piece.split_at(piece.len() - 1);
        if !word.starts_with(|c: char| c.is_uppercase() || c == '_') {
            return piece.to_owned();
        } else if !seen.contains(&word) {
            seen.push(word);
        }
        format!("V{}{rest}", seen.iter().position(|&known| known == word).unwrap())
    });
    pieces.collect()
}

#[test]
fn run_finds_the_reference_answers() {
    for case in lines("answers.jsonl") {
        let wanted = case["answers"].as_array().cloned().unwrap_or_default();
        let (count, depth) = (wanted.len().max(1).to_string(), case["observe"].to_string());
        let mut args = vec![
            "run",
            "test.pl",
            case["query"].as_str().unwrap(),
            "--json",
            "--limit",
            "200000",
            "--answers",
            &count,
        ];
        args.extend(case.get("observe").map(|_| ["--observe", &depth]).into_iter().flatten());
        let outcome = strew_on(&program(&case), &args, "");
        let mut found = outcome.json();
        let end = found.pop().unwrap();
        match (case["result"].as_str().unwrap(), outcome.code, end["end"].as_str().unwrap()) {
            ("yes", 0, "stopped") | ("no" | "never", 1, "exhausted") | ("never", 3, "limit") => {}
            other => panic!("{case}: {other:?}"),
        }
        assert!(
            found.iter().all(|answer| answer["evidence"] == case["evidence"]),
            "{case}: {found:?}"
        );
        let names: Vec<_> =
            wanted.iter().take(1).flat_map(|answer| answer.as_object().unwrap().keys()).collect();
        let sorted = |answers: Vec<&Value>| {
            answers
                .into_iter()
                .map(|answer| normal_form(&names, answer))
                .collect::<std::collections::BTreeSet<_>>()
        };
        assert_eq!(
            sorted(found.iter().map(|answer| &answer["bindings"]).collect()),
            sorted(wanted.iter().collect()),
            "{case}"
        );
    }
}

#[test]
fn check_gives_the_reference_verdicts() {
    for case in lines("verdicts.jsonl") {
        let outcome = strew_on(&program(&case), &["check", "test.pl", "--json"], "");
        let (found, productive) = (&outcome.json()[0], case["verdict"] == "productive");
        assert_eq!(
            (&found["verdict"], outcome.code),
            (&case["verdict"], i32::from(!productive)),
            "{case}"
        );
        assert_eq!(found["witness"].is_string(), !productive, "{case}");
    }
}

#[test]
fn run_agrees_with_prolog_on_ordered_goals() {
    for case in lines("prolog.jsonl") {
        let args = ["run", "test.pl", case["query"].as_str().unwrap(), "--json", "--answers", "9"];
        let outcome = strew_on(&program(&case), &args, "");
        let events = outcome.json();
        let answers: Vec<_> = events.iter().filter_map(|event| event.get("bindings")).collect();
        let wanted: Vec<_> = case["answers"].as_array().into_iter().flatten().collect();
        let output: String = events.iter().filter_map(|event| event["output"].as_str()).collect();
        assert_eq!(case["exit"], outcome.code, "{case}: {}", outcome.err);
        assert_eq!((answers, &*output), (wanted, case["output"].as_str().unwrap_or("")), "{case}");
    }
}
