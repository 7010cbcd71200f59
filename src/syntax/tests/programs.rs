use super::{coinductive, listing, load_all};
use crate::program::{Callee, GrammarError, grammar_body};
use crate::syntax::query_warnings;
use crate::term::{Functor, Occurs, Printer, Symbol, Term, sym};
use crate::testing::{load, query};

#[test]
fn markings_in_every_form_and_position() {
    let loaded = load(
        ":- coinductive p/1, q/2.\n:- coinductive(r/0).\np(a). q(a,b). r. s. t. g --> [].
         :- coinductive([s/0, t/0, g//0]).\n:- inductive t/0.",
    );
    assert_eq!(coinductive(&loaded), ["p/1", "q/2", "r/0", "s/0", "g/2"]);
    assert!(loaded.warnings.is_empty());
}

#[test]
fn the_first_query_is_kept_as_written() {
    let loaded = load("?- op(700, xfx, is_a).\nx is_a y.\n?- X is_a y .\n?- other.");
    assert_eq!(loaded.query.as_deref(), Some("X is_a y"));
}

#[test]
fn declarations_are_accepted_and_other_directives_skipped() {
    let loaded = load(
        ":- module(m, [p/1, op(700, xfx, <~)]).
:- use_module(library(lists)), use_module(library(clpfd), [(#=)/2]).
:- dynamic seen/1, m:told/2.
:- discontiguous p/1.
:- greet(p/1).
p(X) :- seen(X), X #= 1.
a <~ b.
end_of_file.
not Prolog at all",
    );
    assert_eq!(listing(&loaded), ["p(X) :- seen(X), X#=1", "a<~b"]);
    let told = loaded.program.lookup(Functor::new(Symbol::new("told"), 2));
    assert!(matches!(told, Callee::Defined(_)));
    let skipped = "test.pl:5:1: the directive greet/1 is skipped, not run";
    assert_eq!(loaded.warnings.summaries(), [skipped]);
}

#[test]
fn a_program_cannot_change_how_the_library_is_read() {
    let loaded = load(":- op(0, xfx, is).\np.");
    assert_eq!(loaded.program.files.last().unwrap().name, "library");
    assert_eq!(listing(&loaded), ["p"]);
}

#[test]
fn the_papers_arrow_is_a_neck() {
    let loaded = load("nat(0) ← .\nnat(s(X))←nat(X).");
    assert_eq!(listing(&loaded), ["nat(0)", "nat(s(X)) :- nat(X)"]);
}

#[test]
fn coalp_files() {
    let text = "coinductive : stream\ninductive : bit % finite\n
bit(0).\nstream (cons (X, Y')) :- bit (X), stream (Y').\ntable (a, b').";
    let loaded = load_all(&[("s.logic", text)]).unwrap();
    let clauses = ["bit(0)", "stream(cons(X,Y')) :- bit(X), stream(Y')", "table(a,'b\\'')"];
    assert_eq!(listing(&loaded), clauses);
    assert_eq!(coinductive(&loaded), ["stream/1"]);
    assert_eq!(query(&loaded, "stream (Z')").vars[0].0.as_str(), "Z'");
    assert!(!loaded.unmarked_coalp);
    assert!(load_all(&[("s.logic", "p (a).")]).unwrap().unmarked_coalp);
    assert!(!load("p(a).").unmarked_coalp);
}

#[test]
fn warnings_name_their_place_and_suggest() {
    let loaded = load(
        ":- coinductive strem/1, stream/2.
stream([X|Xs]) :- \\+ lenght(Xs, _N), stream(Ys).
stream(_) :- lenght(_, _).",
    );
    assert_eq!(
        loaded.warnings.summaries(),
        [
            "test.pl:1:16: the marking of strem/1 names no predicate; did you mean stream/1?",
            "test.pl:1:25: the marking of stream/2 names no predicate; did you mean stream/1?",
            "test.pl:2:22: lenght/2 is undefined, so calls to it fail; did you mean length/2?",
            "test.pl:2:9: singleton variables X, Ys; write _X if it is meant to occur only once",
        ]
    );
    let warnings = query_warnings(&loaded.program, &query(&loaded, "stream(X), (stream ; zzz)"));
    assert_eq!(
        warnings.summaries(),
        [
            "stream/0 is undefined, so calls to it fail; did you mean stream/1?",
            "zzz/0 is undefined, so calls to it fail",
        ]
    );
}

#[test]
fn grammar_rules_become_clauses() {
    for (rule, clause) in [
        ("a --> []", "a(S,S)"),
        ("a --> [x], \"y\", b", "a([x,121|S0],S) :- b(S0,S)"),
        ("a --> b, [x], c", "a(S0,S) :- b(S0,S1), S1=[x|S2], c(S2,S)"),
        ("a(N) --> {p(N)}, b, {q}", "a(N,S0,S) :- p(N), b(S0,S), q"),
        ("a --> {p}", "a(S0,S) :- p, S0=S"),
        ("a --> b | []", "a(S0,S) :- (b(S0,S);S0=S)"),
        ("a --> b -> c ; d", "a(S0,S) :- (b(S0,S1)->c(S1,S);d(S0,S))"),
        ("a --> \\+ b, c", "a(S0,S) :- \\+b(S0,_), c(S0,S)"),
        ("a(G) --> call(G, x), G", "a(G,S0,S) :- call(G,x,S0,S1), phrase(G,S1,S)"),
        ("a, [x] --> [y], b", "a([y|S0],[x|S]) :- b(S0,S)"),
        ("a :- b | c", "a :- (b;c)"),
    ] {
        assert_eq!(listing(&load(&format!("{rule}."))), [clause]);
    }
}

#[test]
fn a_grammar_body_at_run_time_may_be_unbound_or_cyclic() {
    let mut query = query(&load(""), "t(B, [a|T], (x, C), C, [a|L], L, (x, B), T)");
    let (heap, nil) = (&mut query.heap, Term::atom(sym::NIL));
    let args: Vec<_> = heap.args(query.goals[0]).collect();
    assert!(
        heap.unify(args[2], args[3], Occurs::Allow) && heap.unify(args[4], args[5], Occurs::Allow)
    );
    let mut translate = |at: usize| grammar_body(heap, args[at], nil, nil);
    assert_eq!(translate(0), Err(GrammarError::Unbound(args[0])));
    assert_eq!(translate(1), Err(GrammarError::Unbound(args[7])));
    assert_eq!(translate(2), Err(GrammarError::Endless));
    assert_eq!(translate(4), Err(GrammarError::Endless));
    let goal = translate(6).unwrap();
    let text = Printer::new(heap, &Default::default()).goal(goal);
    assert_eq!(text.unwrap(), "x([],S0),phrase(B,S0,[])");
}
