//! The two libraries, and how they live beside a program's own names.

use rustc_hash::FxHashSet;

use crate::program::{Callee, Order, Origin, PredefinedId, Program};
use crate::term::{Functor, indicator};
use crate::testing::{load, load_in};

const EVERY_LIBRARY: &str = ":- use_module([library(dcg/basics), library(dcg/high_order)]).\n";

fn library_calls(program: &Program) -> impl Iterator<Item = Functor> {
    let clauses =
        program.clauses().filter(|(_, it)| program.predicate(it.pred).origin != Origin::Own);
    let goals = clauses.flat_map(|(_, clause)| program.body(clause));
    goals
        .flat_map(|goal| program.calls_within(&program.heap, goal.term))
        .filter_map(|call| call.functor)
}

#[test]
fn the_libraries_are_free_of_warnings_and_undefined_calls() {
    for order in [Order::Structural, Order::Prolog] {
        let loaded = load_in(EVERY_LIBRARY, order);
        assert!(loaded.warnings.is_empty(), "{}", loaded.warnings);
        for functor in library_calls(&loaded.program) {
            assert_ne!(loaded.program.lookup(functor), Callee::Undefined, "{functor:?}");
        }
    }
}

#[test]
fn the_tree_knows_every_name_that_prologs_library_offers() {
    let (tree, prolog) =
        (load(EVERY_LIBRARY).program, load_in(EVERY_LIBRARY, Order::Prolog).program);
    let helpers: FxHashSet<_> = library_calls(&prolog).collect();
    for (_, predicate) in prolog.predicates() {
        let (functor, in_tree) = (predicate.functor, tree.lookup(predicate.functor));
        let is_helper = helpers.contains(&functor) || functor.name().as_str().starts_with('$');
        assert!(in_tree != Callee::Undefined || is_helper, "list {functor:?} in primitives.txt");
        assert_eq!(predicate.is_pure, matches!(in_tree, Callee::Defined(_)), "{functor:?}");
    }
    assert!(tree.predicates().all(|(_, predicate)| predicate.is_pure));
}

#[test]
fn the_library_never_calls_a_programs_own_definitions() {
    for order in [Order::Structural, Order::Prolog] {
        let plain = load_in(EVERY_LIBRARY, order).program;
        let names: FxHashSet<_> = library_calls(&plain).collect();
        let taken: String =
            names.iter().map(|&name| format!(":- dynamic({}).\n", indicator(name))).collect();
        let program = load_in(&format!("{EVERY_LIBRARY}{taken}"), order).program;
        for functor in library_calls(&program) {
            assert!(
                !program.owns(functor) && program.lookup(functor) != Callee::Undefined,
                "{functor:?}"
            );
        }
        assert_eq!(program.clauses().len(), plain.clauses().len());
    }
}

#[test]
fn each_predefined_name_has_one_id() {
    load(EVERY_LIBRARY);
    let all: Vec<_> = PredefinedId::all().collect();
    let names: FxHashSet<_> = all.iter().map(|&(_, functor)| functor).collect();
    assert_eq!(names.len(), all.len());
    let written: FxHashSet<_> = names.into_iter().map(|functor| format!("{functor:?}")).collect();
    for name in ["!/0", "//2", ">>/9", "sub_term/2", "tab/2", "#=/2", "integer/3", "shell/1"] {
        assert!(written.contains(name), "{name}");
    }
}
