//! Modules, conditionals, flags, and the directives that change the database.

use super::{coinductive, errors, listing};
use crate::program::{Callee, Order, Program};
use crate::syntax::query_warnings;
use crate::term::{Functor, Printer, Symbol};
use crate::testing::{load, load_in, query};

fn lookup(program: &Program, name: &str, arity: usize) -> Callee {
    program.lookup(Functor::new(Symbol::new(name), arity))
}

fn is_dynamic(program: &Program, name: &str, arity: usize) -> bool {
    matches!(lookup(program, name, arity), Callee::Defined(pred) if program.predicate(pred).dynamic)
}

/// Each start-up goal, after the number of clauses before it.
fn startup(text: &str) -> Vec<String> {
    let program = load(text).program;
    let mut printer = Printer::new(&program.heap, &program.operators).source_names();
    let goals = program.startup.iter();
    goals.map(|it| format!("{} {}", it.clauses_before, printer.goal(it.goal).unwrap())).collect()
}

#[test]
fn module_prefixes_go() {
    let loaded = load(
        ":- op(700, xfx, user:(===>)), user:dynamic(d/0).
         user:p(a). user:(p(b) :- user:(d, m:d)). m:q(X) :- \\+ user:X. m:g --> m:g. a ===> b.
         go() :- go( ).",
    );
    let clauses =
        ["p(a)", "p(b) :- d, d", "q(X) :- \\+call(X)", "g(S0,S) :- g(S0,S)", "a===>b", "go :- go"];
    assert_eq!(listing(&loaded), clauses);
    assert!(loaded.warnings.is_empty(), "{}", loaded.warnings);
    assert!(errors("s(X):nat :- X.").summaries()[0].contains("a module is an atom"));
    assert!(load("a:p. b:p.").warnings.summaries()[0].contains("p/0 is in two modules"));
}

#[test]
fn a_librarys_prefix_reaches_past_the_programs_definition() {
    let loaded = load("last(L, X) :- lists:last(L, X), user:last(L, X).");
    assert_eq!(listing(&loaded), ["last(L,X) :- 'library:last'(L,X), last(L,X)"]);
    let own = load(":- module(lists, []).\nlast(L, X) :- lists:last(L, X).");
    assert_eq!(listing(&own), ["last(L,X) :- last(L,X)"]);
}

#[test]
fn conditions_are_decided_by_what_is_loaded() {
    for (condition, holds) in [
        ("true", true),
        ("\\+ true ; fail", false),
        ("current_prolog_flag(dialect, swi)", true),
        ("current_prolog_flag(dialect, gprolog)", false),
        ("current_prolog_flag(version, V), V >= 70000", true),
        ("current_prolog_flag(windows, true)", false),
        ("exists_source(library(dcg/basics))", true),
        ("exists_source(library(nonesuch))", false),
        ("current_predicate(level/1), current_predicate(write/1)", true),
        ("current_predicate(later/0)", false),
        ("current_predicate(subtract/3)", false),
        ("predicate_property(subtract(_,_,_), defined)", true),
        ("predicate_property(subtract(_,_,_), built_in)", false),
        ("catch(level(N), _, fail), N > 1", true),
        ("level(3)", false),
        ("current_op(P, yfx, -), P == 500", true),
    ] {
        let text = format!(
            "level(1). level(2).\n:- if(({condition})).\nyes.\n:- else.\nno.\n:- endif.\nlater."
        );
        assert_eq!(listing(&load(&text))[2], if holds { "yes" } else { "no" }, "{condition}");
    }
}

#[test]
fn only_one_branch_is_read() {
    let text = ":- if(fail).\n:- if(undecidable).\na.\n:- else.\nb.\n:- endif.\nnot prolog.
        :- elif(true).\nc.\n:- elif(true).\nd.\n:- else.\ne.\n:- endif.\nf.";
    assert_eq!(listing(&load(text)), ["c", "f"]);
}

#[test]
fn bad_directives_name_their_place_and_cause() {
    for (text, start, cause) in [
        ("p :- p.\n:- if(p).\n:- endif.", "a.pl:2:1", "without running the program: it calls p/0"),
        (":- if(current_prolog_flag(pid, 1)).\n:- endif.", "a.pl:1:1", "the flag `pid`"),
        ("p.\n:- if(true).\n", "a.pl:2:1", "has no `:- endif`"),
        (":- endif.", "a.pl:1:1", "no `:- if`"),
        (":- if(true).\n:- else.\n:- else.\n:- endif.", "a.pl:3:1", "only `:- endif`"),
        (":- set_prolog_flag(double_quotes, code).", "a.pl:1:1", "codes, chars, atom or string"),
        (":- dynamic p/4000000000.", "a.pl:1:1", "name/arity"),
    ] {
        let found = errors(text).summaries();
        assert!(
            found.len() == 1 && found[0].starts_with(start) && found[0].contains(cause),
            "{found:?}"
        );
    }
}

#[test]
fn flags_hold_from_their_directive_on_and_for_the_query() {
    let loaded = load(
        "p(\"a\").\n:- set_prolog_flag(double_quotes, codes).\np(\"a\").
         :- set_prolog_flag(double_quotes, atom).\np(\"a\").
         :- set_prolog_flag(double_quotes, chars), set_prolog_flag(occurs_check, true).",
    );
    assert_eq!(listing(&loaded), ["p(\"a\")", "p([97])", "p(a)"]);
    assert!(loaded.program.flags.occurs_check);
    let asked = query(&loaded, "p(\"hi\")");
    assert_eq!(
        Printer::new(&asked.heap, &loaded.program.operators).goal(asked.goals[0]).unwrap(),
        "p([h,i])"
    );
}

#[test]
fn initialization_gives_the_default_query() {
    for (text, expected) in [
        (":- initialization(main).\nmain.", "main"),
        (":- initialization(go(_, X), main).\n:- initialization(other).", "go(_,X)"),
        (":- initialization(first).\n:- initialization(last).", "last"),
        (":- initialization(main, main).\nmain(_).", "main([])"),
        (":- initialization(main).\n?- asked.", "asked"),
    ] {
        assert_eq!(load(text).query.as_deref(), Some(expected), "{text}");
    }
}

#[test]
fn a_directive_that_only_asserts_adds_its_clauses() {
    let loaded = load(":- assertz(f(X)), assert((g(X) :- f(X))).\n:- dynamic f/1.\nf(2).");
    assert_eq!(listing(&loaded), ["f(X)", "g(X) :- f(X)", "f(2)"]);
    assert!(loaded.warnings.is_empty() && loaded.program.startup.is_empty());
    assert!(is_dynamic(&loaded.program, "g", 1));

    let undeclared = load(":- assertz(f(1)).\nf(2).");
    let Callee::Defined(f) = lookup(&undeclared.program, "f", 1) else { panic!() };
    assert_eq!(undeclared.program.predicate(f).clauses.len(), 1);
    assert!(undeclared.warnings.summaries()[0].contains("replaces those of f/1"));
}

#[test]
fn directives_that_can_reach_a_change_are_kept() {
    for (text, kept) in [
        (":- asserta(f(1)).\n:- assertz(f(2)).", &["0 asserta(f(1))", "0 assertz(f(2))"][..]),
        ("f(1).\n:- assertz(f(2)).", &["1 assertz(f(2))"]),
        ("a :- b. b :- nb_setval(k, 1).\n:- a.\nc.", &["2 a"]),
        ("a(X) :- flag(X, _, 0).\n:- maplist([X]>>a(X), [k]).", &["1 maplist([X]>>a(X),[k])"]),
        ("todo(retract(f)).\n:- todo(G), G.", &["1 todo(G),G"]),
        ("todo(nl).\n:- todo(G), G.", &[]),
        (":- initialization(a).\n:- initialization(b, main).\na :- assertz(f). b :- a.", &["2 a"]),
        ("unused :- assertz(f).\na :- write(hi).\n:- a.", &[]),
    ] {
        assert_eq!(startup(text), kept, "{text}");
    }
}

#[test]
fn the_default_query_is_not_also_run_at_start_up() {
    let loaded = load(":- initialization(fill).\nfill :- assertz(f(1)).");
    let count = |text| loaded.program.startup_before(&query(&loaded, text)).len();
    assert_eq!((count("fill"), count("f(X)")), (0, 1));
}

#[test]
fn a_name_that_is_asserted_is_dynamic_in_both_orders() {
    let text = "a :- forall(last(X, _), assertz(last(X, 1))), retractall(seen(_)), seen(_).
        b :- assertz(fixed), assertz(atom(x)). fixed.";
    let [tree, prolog] = [Order::Structural, Order::Prolog].map(|order| load_in(text, order));
    for loaded in [&tree, &prolog] {
        let dynamic = [("last", 2), ("seen", 1), ("fixed", 0), ("atom", 1)];
        assert_eq!(
            dynamic.map(|(name, arity)| is_dynamic(&loaded.program, name, arity)),
            [true, true, false, false]
        );
        assert!(loaded.warnings.is_empty(), "{}", loaded.warnings);
    }
    assert_eq!(lookup(&tree.program, "seen", 1), lookup(&prolog.program, "seen", 1));
    assert!(query_warnings(&tree.program, &query(&tree, "assertz(new), new")).is_empty());
}

#[test]
fn a_librarys_names_come_with_its_directive() {
    let knows = |text| lookup(&load(text).program, "blanks", 2).is_ordered();
    assert!(knows(":- use_module(library(dcg/basics)).") && !knows(""));
    assert!(lookup(&load("").program, "sub_term", 2).is_ordered());
}

#[test]
fn logtalks_modes_are_dropped_with_a_warning() {
    let loaded = load(":- coinductive(top(+,-)).\ntop(a, b).");
    assert_eq!(coinductive(&loaded), ["top/2"]);
    assert!(loaded.warnings.summaries()[0].contains("modes are not supported"));
}
