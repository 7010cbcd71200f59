//! Test threads have small stacks, so any recursion on the size of these would overflow.

use super::errors;
use crate::term::Printer;
use crate::testing::load;

const MILLION: usize = 1_000_000;

fn nested(before: &str, core: &str, after: &str) -> String {
    format!("{}{core}{}", before.repeat(MILLION), after.repeat(MILLION))
}

/// Loads `p(text)` and prints its argument.
fn reprinted(text: &str) -> String {
    let program = load(&format!("p({text}).")).program;
    let head = program.clauses().next().unwrap().1.head;
    let mut printer = Printer::new(&program.heap, &program.operators);
    assert!(printer.brief(head, 40).chars().count() <= 40);
    printer.goal(program.heap.arg(head, 0)).unwrap()
}

#[test]
fn terms_a_million_deep() {
    for text in [nested("f(", "X", ")"), nested("[", "a", "]"), nested("{", "a", "}")] {
        assert!(reprinted(&text) == text);
    }
    assert_eq!(reprinted(&nested("(", "a", ")")), "a");
}

#[test]
fn a_million_operators_in_a_row() {
    for text in [nested("a^", "a", ""), nested("", "a", "-a"), nested("- ", "-a", "")] {
        assert!(reprinted(&text) == text);
    }
}

#[test]
fn a_million_items_or_arguments() {
    let items = nested("1,", "1", "");
    for text in [format!("[{items}]"), format!("f({items})")] {
        assert!(reprinted(&text) == text);
    }
}

#[test]
fn a_grammar_body_a_million_deep() {
    let program = load(&format!("a --> {}.", nested("(", "a", ",a)"))).program;
    assert_eq!(program.body(program.clauses().next().unwrap().1).len(), MILLION + 1);
}

#[test]
fn a_million_clauses() {
    let text: String = (0..MILLION).map(|n| format!("p({n}).\n")).collect();
    assert_eq!(load(&text).program.predicates().next().unwrap().1.clauses.len(), MILLION);
}

#[test]
fn a_million_open_brackets_are_one_error() {
    assert_eq!(errors(&nested("f([", "a.", "")).len(), 1);
}

#[test]
fn numbers_have_a_limit() {
    let found = errors(&format!("p({}).", "7".repeat(2 * MILLION))).summaries();
    assert_eq!(found, ["a.pl:1:3: this number is too long: the limit is 1300000 digits"]);
}
