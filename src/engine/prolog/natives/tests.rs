//! The built-in predicates and the library, against results that SWI-Prolog gave.

use std::path::Path;

use rustc_hash::FxHashSet;

use crate::debugger::outside;
use crate::engine::prolog::tests::{outcome, prepare};
use crate::engine::prolog::{Ending, Halt, Input, Inputs, Machine, Setup};
use crate::program::{Callee, Origin, PredefinedId};
use crate::syntax::parse_query;
use crate::term::{Functor, Symbol};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/builtins");
const DRIVER: &str = include_str!("../../../../tests/cases/builtins/driver.pl");
const GRAMMARS: &str =
    ":- use_module(library(dcg/basics)). :- use_module(library(dcg/high_order)).";

/// What the driver writes for a query, or `None` if strew refuses it.
fn transcript(setup: &Setup, text: &str) -> Option<String> {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"");
    let query = parse_query(setup.program(), &format!("transcribe(\"{text}\", 12)")).unwrap();
    let (mut machine, mut inputs) = (Machine::new(setup, &query), Inputs::default());
    loop {
        match machine.run(setup, &inputs, 1 << 16, 1 << 28) {
            Halt::Needs(request) => {
                inputs
                    .learn(outside::look(&request, Path::new(FOLDER)).unwrap_or(Input::EndOfText));
            }
            Halt::Answer => return Some(machine.take_output()),
            Halt::Ended(ending) if matches!(*ending, Ending::Unsupported { .. }) => return None,
            Halt::Ended(ending) => return Some(format!("{ending:?}")),
            _ if machine.steps() > 1_000_000 => return Some("no end".into()),
            _ => {}
        }
    }
}

/// `?- Query` has SWI-Prolog's result on the next line. `!- Query` is one that strew refuses.
#[test]
fn built_in_goals_give_the_recorded_results() {
    let (setup, _) = prepare(&format!("{GRAMMARS}\n{DRIVER}"), "true");
    let (mut checked, mut wrong) = (0, String::new());
    for file in Path::new(FOLDER).read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let is_cases = file.extension().is_some_and(|extension| extension == "txt");
        let text = std::fs::read_to_string(file).unwrap();
        let mut lines = text.lines().filter(|_| is_cases);
        while let Some(line) = lines.next() {
            let expected = match line.get(..3) {
                Some("?- ") => lines.next().map(str::to_owned),
                Some("!- ") => None,
                _ => continue,
            };
            let found = transcript(&setup, &line[3..]);
            let found = found.map(|text| format!("   {}.", text.replace('\n', "⏎")));
            checked += 1;
            if found != expected {
                let [expected, found] =
                    [expected, found].map(|it| it.unwrap_or("   refused".into()));
                wrong += &format!("{line}\n{expected}\n{found}\n");
            }
        }
    }
    assert!(wrong.is_empty(), "each query, with what is expected and what strew gives:\n{wrong}");
    assert!(checked > 1000);
}

fn native_names() -> impl Iterator<Item = Functor> {
    super::all().map(|(name, arity, _)| Functor::new(Symbol::new(name), arity))
}

#[test]
fn every_native_has_a_predefined_name_that_nothing_else_takes() {
    let (setup, _) = prepare("", "true");
    let mut seen = FxHashSet::default();
    for functor in native_names() {
        assert!(setup.program().lookup(functor).is_ordered(), "{functor:?}");
        assert!(seen.insert(functor), "{functor:?}");
    }
}

#[test]
fn the_library_calls_only_what_runs() {
    let (setup, _) = prepare(GRAMMARS, "true");
    let program = setup.program();
    for (_, clause) in program.clauses() {
        for goal in program.body(clause) {
            for functor in
                program.calls_within(&program.heap, goal.term).iter().filter_map(|it| it.functor)
            {
                let runs = match program.lookup(functor) {
                    Callee::Ordered(id) => setup.runs(id),
                    other => other != Callee::Undefined,
                };
                assert!(runs, "{} calls {functor:?}", program.locate(clause.place));
            }
        }
    }
}

/// Any other name would hide a mistake in a program that is an error in SWI-Prolog.
#[test]
fn the_built_in_predicates_in_prolog_have_names_of_swi_prologs() {
    let (setup, _) = prepare("", "true");
    let known: FxHashSet<_> = PredefinedId::all().map(|(_, functor)| functor).collect();
    for (_, predicate) in setup.program().predicates().filter(|it| it.1.origin == Origin::System) {
        let functor = predicate.functor;
        assert!(
            known.contains(&functor) || functor.name().as_str().starts_with('$'),
            "{functor:?}"
        );
    }
}

#[test]
fn a_size_that_the_program_chose_is_refused_before_it_is_allocated() {
    let text = "double(0, T, T) :- !. double(N, T, U) :- M is N-1, double(M, f(T,T), U).";
    for query in [
        "length(_, 10000000000)",
        "functor(_, f, 10000000000)",
        "nth0(10000000000, _, x)",
        "tab(10000000000)",
        "format('~*c', [10000000000, 0'x])",
        "format('~t~10000000000|')",
        "format('~10000000000f', [1.5])",
    ] {
        assert_eq!(outcome(text, query), "out of memory", "{query}");
    }
}

#[test]
fn deep_and_cyclic_terms_do_not_overflow_or_loop() {
    let text = "nest(0, T, T) :- !. nest(N, T, U) :- M is N-1, nest(M, f(T,1), U).";
    for (query, expected) in [
        ("nest(20000, _, _T), term_to_atom(_T, _A), sub_atom(_A, 0, 4, _, S)", "S = 'f(f('"),
        ("nest(20000, a, _A), nest(20000, b, _B), compare(O, _A, _B)", "O = (<)"),
        ("nest(20000, _, _T), portray_clause((g :- _T))", "unsupported"),
        ("_X = f(_X,a), _Y = f(_Y,b), msort([_Y,_X,_Y], _L), length(_L, N)", "N = 3"),
        ("_L = [a,b,c|_L], nth0(10000000001, _L, X)", "X = c"),
        (
            "_G = (true,_G), catch(call(_G), error(E,_), true)",
            "E = representation_error(acyclic_term)",
        ),
    ] {
        assert_eq!(outcome(text, query), expected, "{query}");
    }
}
