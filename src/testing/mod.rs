//! What the unit tests share.

mod agreement;
pub mod prolog;
pub mod random;

use std::path::Path;

use proptest::test_runner::{Config, RngSeed};

use crate::debugger::{Command, Debugger, Reply, Source};
use crate::program::{Edition, Order, Query};
use crate::support::control::Control;
use crate::syntax::{self, Loaded, Stored};

/// Loads a text as `test.pl`.
#[track_caller]
pub fn load(text: &str) -> Loaded {
    load_in(text, Order::Structural)
}

#[track_caller]
pub fn load_in(text: &str, order: Order) -> Loaded {
    let mut files = Stored(vec![("test.pl".into(), text.into())]);
    syntax::load(Path::new("test.pl"), &mut files, order, Edition::Current)
        .unwrap_or_else(|errors| panic!("{errors}"))
}

#[track_caller]
pub fn query(loaded: &Loaded, text: &str) -> Query {
    syntax::parse_query(&loaded.program, text).unwrap_or_else(|errors| panic!("{errors}"))
}

/// Settings that make a property test run the same cases every time and write no files.
pub fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2015), failure_persistence: None, ..Config::default() }
}

/// A debugger on a text and a query.
#[track_caller]
pub fn debugger(text: &str, query: &str) -> Debugger {
    let (source, _) = Source::stored(vec![("test.pl".into(), text.into())], None)
        .unwrap_or_else(|errors| panic!("{errors}"));
    Debugger::new(source, query, Control::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// The same, in Prolog's order.
#[track_caller]
pub fn traced(text: &str, query: &str) -> Debugger {
    let files = vec![("test.pl".into(), text.into())];
    let (source, _) = Source::stored_in(files, None, Order::Prolog, Edition::Current)
        .unwrap_or_else(|errors| panic!("{errors}"));
    Debugger::new(source, query, Control::default()).unwrap_or_else(|error| panic!("{error}"))
}

/// Runs one command. Returns its message or page, if it has one, or why it was refused.
pub fn try_command(debugger: &mut Debugger, line: &str) -> Result<String, String> {
    let command = Command::parse(line).map_err(|error| error.to_string())?.expect("a command");
    Ok(match debugger.execute(command).map_err(|error| error.to_string())? {
        Reply::Message(text) | Reply::Restarted(text) => text,
        Reply::Page(_, lines) => lines.join("\n"),
        Reply::Report(report) => report.page.to_string(),
        Reply::Question(_) => debugger.question().unwrap_or_default().join("\n"),
        _ => String::new(),
    })
}

/// Runs commands that are separated by `;`, and returns what the last one said.
#[track_caller]
pub fn script(debugger: &mut Debugger, commands: &str) -> String {
    let mut said = String::new();
    for line in commands.split("; ") {
        said = try_command(debugger, line).unwrap_or_else(|why| panic!("{line}: {why}"));
    }
    said
}

/// The values of the query's variables, as `X = a, Y = b`.
pub fn answer(debugger: &Debugger) -> String {
    let tree = debugger.tree();
    let bindings = tree.print(false, |printer| printer.bindings(tree.query_vars())).unwrap();
    let equations = bindings.iter().filter(|(name, value)| name != value);
    equations.map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

/// A program of the reference cases.
pub fn case(name: &str) -> String {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/programs");
    std::fs::read_to_string(folder.join(name)).unwrap()
}
