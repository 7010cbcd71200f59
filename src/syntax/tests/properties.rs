use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{listing, load_all};
use crate::syntax::parse_term;
use crate::term::spelling::is_invisible;
use crate::term::{
    Heap, Number, Operator, Operators, Printer, Priority, Specifier, Symbol, Term, canonical, sym,
};
use crate::testing::config;

const NAMES: &[&str] = &[
    "a", "e", "mod", "table", "-", "+", "^", "=", "\\+", "\\", ":-", "?-", "#", ",", "|", ";", "!",
    "[]", "[|]", "{}", ".", "/*", "", "A", "a b", "it's", "é", "→", "←", "$", "%", "0", "\n",
];

const PROGRAM: &str = ":- op(700, xfx, ===>).\n:- coinductive s/1.\ncoinductive : s
s([X|Xs]) :- \\+ X ===> 'a\\n', (X > 0'a -> s(Xs) ; X is -1.5e3). % one
g(\"é\") --> [a], {s(_)}, g(0xff) | []. /* two */\n:- include(a).\n?- s(X).\n";

const SCRAPS: &[&str] = &[
    "", "(", ")", "[", "]", "{", "}", "|", ",", ".", ". ", "\n", "'", "\"", "`", "\\", "0'", "-",
    ":-", "-->", "/*", "%", "_", "X", "1", "世", "←", "’", "\u{202e}", "\u{1b}", "\t", "\\x",
];

/// One step of building a term on a stack.
#[derive(Clone, Debug)]
enum Step {
    Variable(usize),
    Number(Number),
    String(String),
    Apply(String, usize),
}

fn step() -> impl Strategy<Value = Step> {
    let name = prop_oneof![9 => select(NAMES).prop_map(String::from), 1 => any::<String>()];
    let float = any::<f64>().prop_filter("NaN has many forms", |value| !value.is_nan());
    let number = prop_oneof![
        4 => (-2..3_i64).prop_map(Number::Int),
        1 => any::<i64>().prop_map(Number::Int),
        1 => any::<i128>().prop_map(|value| BigInt::from(value).into()),
        1 => float.prop_map(Number::Float),
        1 => select(&[f64::INFINITY, f64::NEG_INFINITY, 1e22, -0.0][..]).prop_map(Number::Float),
    ];
    prop_oneof![
        1 => (0..3_usize).prop_map(Step::Variable),
        3 => number.prop_map(Step::Number),
        1 => vec(any::<char>(), 0..4).prop_map(|chars| Step::String(chars.into_iter().collect())),
        12 => (name, 0..4_usize).prop_map(|(name, arity)| Step::Apply(name, arity)),
    ]
}

fn build(heap: &mut Heap, steps: &[Step]) -> Vec<Term> {
    let vars = [sym::ANONYMOUS, Symbol::new("X"), Symbol::new("X")].map(|name| heap.var(name));
    let mut stack = Vec::new();
    for step in steps {
        let term = match step {
            Step::Variable(index) => vars[*index],
            Step::Number(number) => heap.number(number),
            Step::String(text) => heap.string(Symbol::new(text)),
            Step::Apply(name, arity) => heap
                .compound(Symbol::new(name), &stack.split_off(stack.len().saturating_sub(*arity))),
        };
        stack.push(term);
    }
    stack
}

fn operator() -> impl Strategy<Value = Operator> {
    let names =
        select(NAMES).prop_filter("op/3 refuses these", |n| !matches!(*n, "," | "|" | "[]" | "{}"));
    let priorities = select(&[0, 1, 200, 500, 700, 999, 1000, 1200][..]);
    let specifiers = select(&["fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"][..]);
    (names, priorities, specifiers).prop_map(|(name, priority, specifier)| Operator {
        name: Symbol::new(name),
        priority: Priority::new(priority).unwrap(),
        specifier: Specifier::named(specifier).unwrap(),
    })
}

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn what_is_printed_reads_back(steps in vec(step(), 1..16), own in vec(operator(), 0..12)) {
        let (mut heap, mut operators) = (Heap::default(), Operators::default());
        own.into_iter().for_each(|operator| operators.define(operator));
        for term in build(&mut heap, &steps) {
            let mut printer = Printer::new(&heap, &operators);
            for text in [printer.term(term).unwrap(), printer.goal(term).unwrap()] {
                prop_assert!(!text.contains(is_invisible), "{text:?}");
                let read = parse_term(&operators, &mut heap, &text);
                prop_assert!(read.is_ok(), "{}", read.unwrap_err());
                prop_assert_eq!(canonical(&heap, &[read?]), canonical(&heap, &[term]), "{}", text);
            }
        }
    }

    #[test]
    fn a_mutated_program_loads_or_is_refused_with_a_place(
        edits in vec((any::<Index>(), 0..4_usize, select(SCRAPS)), 1..5),
        name in select(&["a.pl", "a.logic"][..]),
    ) {
        let mut text: Vec<_> = PROGRAM.chars().collect();
        for (at, length, scrap) in edits {
            let start = at.index(text.len());
            text.splice(start..text.len().min(start + length), scrap.chars());
        }
        let text: String = text.into_iter().collect();
        let shown = match load_all(&[(name, &text), ("a.pl", "")]) {
            Ok(loaded) => format!("{}{}", loaded.warnings, listing(&loaded).concat()),
            Err(errors) => {
                prop_assert!(errors.summaries().iter().all(|line| line.starts_with(name)));
                errors.to_string()
            }
        };
        prop_assert!(!shown.contains(|c| c != '\n' && is_invisible(c)), "{shown:?}");
    }
}
