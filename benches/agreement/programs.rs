//! Running a program's queries in `strew run` and in SWI-Prolog.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::swi::{self, Query, quoted};

const MOST_ANSWERS: usize = 20;

#[derive(Default)]
pub struct Tally {
    pub agree: usize,
    /// strew stopped with a message where SWI-Prolog went on.
    pub clear_error: usize,
    pub other_answer: usize,
}

/// Each `%? Query` line, with the `%< Input` lines after it.
fn queries(text: &str) -> Vec<Query> {
    let mut queries: Vec<Query> = Vec::new();
    for line in text.lines() {
        if let Some(text) = line.strip_prefix("%? ") {
            queries.push(Query {
                text: text.into(),
                input: String::new(),
                most_answers: MOST_ANSWERS,
            });
        } else if let (Some(input), Some(query)) = (line.strip_prefix("%< "), queries.last_mut()) {
            query.input += &format!("{input}\n");
        }
    }
    queries
}

struct Run {
    /// A goal that writes what strew wrote and has its answers, so that SWI-Prolog spells both.
    replay: String,
    /// What it said if it did not reach the end.
    error: Option<String>,
}

fn run(program: &Path, query: &Query) -> Run {
    let mut child = Command::new(env!("CARGO_BIN_EXE_strew"))
        .arg("run")
        .arg(program)
        .args(["--json", "--strategy", "prolog", "--answers", &MOST_ANSWERS.to_string()])
        .args(["--", &query.text])
        .current_dir(program.parent().unwrap())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    _ = child.stdin.take().unwrap().write_all(query.input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let (mut replay, mut is_whole) = (String::new(), false);
    for line in String::from_utf8_lossy(&output.stdout).lines() {
        let event: Value = serde_json::from_str(line).unwrap();
        if let Some(text) = event["output"].as_str() {
            replay += &format!("system:write({}), fail ; ", quoted(text, '\''));
        } else if let Some(bindings) = event["bindings"].as_object() {
            // The values are read apart, since their own variables may have any names.
            let names = bindings.keys().cloned().collect::<Vec<_>>().join(",");
            let values = bindings.values().map(|value| format!("({})", value.as_str().unwrap()));
            let sides = format!("[{names}]-[{}]", values.collect::<Vec<_>>().join(","));
            replay += &format!("term_string(_V-_V, {}), _V = [{names}] ; ", quoted(&sides, '"'));
        } else {
            is_whole = event["end"] != "limit";
        }
    }
    let error = (!is_whole).then(|| String::from_utf8_lossy(&output.stderr).into_owned());
    Run { replay: replay + "fail", error }
}

/// The two systems number variables differently.
fn without_variable_numbers(text: &str) -> String {
    let mut parts = text.split('_');
    let first = parts.next().unwrap_or("").to_owned();
    parts.fold(first, |done, part| {
        let is_variable = !done.ends_with(char::is_alphanumeric);
        done + "_" + part.trim_start_matches(|c: char| is_variable && c.is_ascii_digit())
    })
}

pub fn compare(program: &Path, tally: &mut Tally) {
    let mut queries = queries(&std::fs::read_to_string(program).unwrap());
    let runs: Vec<_> = queries.iter().map(|query| run(program, query)).collect();
    queries.extend(runs.iter().map(|run| Query {
        text: run.replay.clone(),
        input: String::new(),
        most_answers: MOST_ANSWERS + 1,
    }));
    let texts = swi::transcripts(program.parent().unwrap(), Some(program), &queries);
    let texts: Vec<_> = texts.iter().map(|text| without_variable_numbers(text)).collect();
    for (at, run) in runs.iter().enumerate() {
        let (theirs, ours) = (&texts[at], &texts[runs.len() + at]);
        let (count, verdict) = match (theirs.strip_prefix(ours), &run.error) {
            (Some(""), None) => (&mut tally.agree, None),
            (Some(rest), Some(error)) if throws_alike(rest, error) => (&mut tally.agree, None),
            (Some(_), Some(error)) => (&mut tally.clear_error, Some(error.as_str())),
            _ => (&mut tally.other_answer, Some("another answer")),
        };
        *count += 1;
        if let Some(verdict) = verdict {
            println!("{}: {}\n  {}", program.display(), queries[at].text, verdict.trim());
            println!("  SWI-Prolog: {theirs:?}\n  strew:      {ours:?}");
        }
    }
}

/// Whether both end in an exception with the same name. strew's message abridges the term.
fn throws_alike(rest: &str, error: &str) -> bool {
    let name = rest.strip_prefix("<throws ").and_then(|ball| ball.split(['(', '>']).next());
    let thrown = error.split_once("uncaught exception ").map(|parts| parts.1);
    name.zip(thrown).is_some_and(|(name, ball)| ball.trim_start_matches("error(").starts_with(name))
}
