//! Control, exceptions and the database, for answers and for ports.

mod compiled;
mod ports;

use super::{Ending, Halt, Inputs, Machine, Setup};
use crate::debugger::Source;
use crate::program::{Edition, Order, Query};
use crate::syntax;
use crate::term::Printer;

pub fn prepare(text: &str, query: &str) -> (Setup, Query) {
    let files = vec![("test.pl".into(), text.into())];
    let (source, _) = Source::stored_in(files, None, Order::Prolog, Edition::Current)
        .unwrap_or_else(|errors| panic!("{errors}"));
    let query = syntax::parse_query(&source.program, query).unwrap_or_else(|why| panic!("{why}"));
    (Setup::new(source.program, source.marking), query)
}

/// A machine that has taken its first step, and compiles nothing.
pub fn interpreter(setup: &Setup, query: &Query) -> Machine {
    let mut machine = Machine::for_ports(setup, query);
    while matches!(machine.run(setup, &Inputs::default(), 1 << 16, 1 << 30), Halt::Paused) {}
    machine.report_ports();
    machine
}

/// What a run writes, its answers as `X = a, Y = b` or `yes`, and an ending other than
/// exhaustion, all joined by `; `.
pub fn transcript(setup: &Setup, query: &Query, machine: &mut Machine) -> String {
    let (mut parts, operators) = (Vec::new(), &setup.program().operators);
    while parts.len() < 50 {
        assert!(machine.steps() < 20_000_000, "{} does not end", query.text);
        let halt = machine.run(setup, &Inputs::default(), 1 << 16, 1 << 30);
        if matches!(halt, Halt::Port(_) | Halt::Paused) {
            continue;
        }
        parts.extend(Some(machine.take_output()).filter(|text| !text.is_empty()));
        let Halt::Ended(ending) = halt else {
            assert!(matches!(halt, Halt::Answer), "{halt:?}");
            let bindings = Printer::new(machine.heap(), operators).bindings(&query.vars).unwrap();
            let shown =
                bindings.iter().filter(|(name, value)| name != value && !name.starts_with('_'));
            let shown: Vec<_> = shown.map(|(name, value)| format!("{name} = {value}")).collect();
            parts.push(if shown.is_empty() { "yes".into() } else { shown.join(", ") });
            continue;
        };
        parts.extend(match *ending {
            Ending::Exhausted => None,
            Ending::Uncaught(thrown) => machine.trial(|heap, _| {
                let ball = heap.restore(&thrown.ball);
                let formal = heap.unpack::<2>(ball, crate::term::Symbol::new("error"));
                let text = Printer::new(heap, operators).term(formal.map_or(ball, |it| it[0]));
                Some(format!("throws {}", text.unwrap()))
            }),
            Ending::Halted(status) => Some(format!("halts {status}")),
            Ending::Unsupported { .. } => Some("unsupported".into()),
            Ending::OutOfMemory => Some("out of memory".into()),
        });
        break;
    }
    if parts.is_empty() { "no".into() } else { parts.join("; ") }
}

/// The transcript of a query, which must be the same when it is run for ports.
#[track_caller]
pub fn outcome(text: &str, query: &str) -> String {
    let (setup, query) = prepare(text, query);
    let plain = transcript(&setup, &query, &mut Machine::new(&setup, &query));
    for start in [Machine::for_ports, interpreter] {
        assert_eq!(plain, transcript(&setup, &query, &mut start(&setup, &query)), "with ports");
    }
    plain
}

fn ports(text: &str, query: &str) -> String {
    let (setup, query) = prepare(text, query);
    let (mut machine, mut seen) = (Machine::for_ports(&setup, &query), Vec::new());
    loop {
        match machine.run(&setup, &Inputs::default(), 1 << 16, 1 << 30) {
            Halt::Port(port) => {
                let name = machine.heap().functor(port.call.goal).unwrap().name();
                seen.push(format!("{} {}", port.kind.word(), name.as_str()));
            }
            Halt::Ended(_) => return seen.join(", "),
            _ => {}
        }
    }
}

const DIGITS: &str = "d(1). d(2). d(3).\n";

#[test]
fn a_cut_reaches_as_far_as_its_clause() {
    for (body, expected) in [
        ("d(X), !", "X = 1"),
        ("d(X), X > 1, !", "X = 2"),
        ("d(X), (X > 1 -> ! ; true)", "X = 1; X = 2"),
        ("(d(X), ! ; X = 5)", "X = 1"),
        ("call((d(X), !))", "X = 1; X = 9"),
        ("d(X), call(!)", "X = 1; X = 2; X = 3; X = 9"),
        ("G = !, d(X), G", "X = 1; X = 2; X = 3; X = 9"),
        ("((d(X), !, X > 1) -> true ; X = 7)", "X = 7; X = 9"),
        ("\\+ (d(Y), !, Y > 1), X = 0", "X = 0; X = 9"),
        ("findall(Y, (d(Y), !), X)", "X = [1]; X = 9"),
        ("catch((d(X), !), _, true)", "X = 1; X = 9"),
        ("(d(X) *-> X > 1 ; X = 7)", "X = 2; X = 3; X = 9"),
        ("(d(4) *-> true ; X = 7)", "X = 7; X = 9"),
        ("(d(X) *-> ! ; true)", "X = 1"),
    ] {
        assert_eq!(outcome(&format!("{DIGITS} p(X) :- {body}. p(9)."), "p(X)"), expected, "{body}");
    }
}

#[test]
fn a_catch_is_active_only_while_its_goal_runs() {
    for (query, expected) in [
        ("catch((X = 1, throw(b(X))), b(Y), true)", "Y = 1"),
        ("catch(catch(throw(a), b, X = inner), a, X = outer)", "X = outer"),
        ("catch(d(X), _, true), X > 1, throw(late)", "throws late"),
        ("catch((d(X), (X > 1 -> throw(e) ; true)), e, Y = c)", "X = 1; Y = c"),
        ("findall(X, catch(findall(Y, (d(Y), throw(e)), _), e, d(X)), L)", "L = [1,2,3]"),
        ("X is Y + 1", "throws instantiation_error"),
        ("nothing(1)", "throws existence_error(procedure,nothing/1)"),
        ("catch(shell(ls), _, true)", "unsupported"),
        ("d(X), (X > 1 -> halt ; true)", "X = 1; halts 0"),
    ] {
        assert_eq!(outcome(DIGITS, query), expected, "{query}");
    }
}

#[test]
fn a_call_sees_the_database_as_it_was_when_it_began() {
    let text = ":- dynamic f/1. f(1). f(2).";
    for (query, expected) in [
        ("f(X), assertz(f(3))", "X = 1; X = 2"),
        ("(f(X), assertz(f(X)), fail ; findall(Y, f(Y), L))", "L = [1,2,1,2]"),
        ("asserta(f(0)), f(X), retractall(f(_))", "X = 0; X = 1; X = 2"),
        ("retract(f(X)), \\+ f(X)", "X = 1; X = 2"),
        ("assertz((g(X) :- f(X), !)), g(Y), clause(g(a), B)", "Y = 1, B = (f(a),!)"),
        (
            "(between(1, 30, N), M is N mod 10, assertz(h(N, M)), fail ; h(X, 4))",
            "X = 4; X = 14; X = 24",
        ),
    ] {
        assert_eq!(outcome(text, query), expected, "{query}");
    }
    let refusal = "throws permission_error(modify,static_procedure,d/1)";
    assert_eq!(outcome(DIGITS, "G =  d(4), assertz(G)"), refusal);
}

#[test]
fn directives_run_among_the_clauses() {
    let text = ":- dynamic f/1. f(0). :- between(1,2,X), assertz(f(X)), fail ; true. f(3).";
    assert_eq!(outcome(text, "f(X)"), "X = 0; X = 1; X = 2; X = 3");
}

#[test]
fn goals_that_wait_wake_before_the_cut() {
    let text = format!("{DIGITS} first(X) :- d(X), !.");
    assert_eq!(outcome(&text, "dif(X, 1), first(X)"), "X = 2");
    assert_eq!(outcome(&text, "freeze(X, X > 2), first(X)"), "X = 3");
    assert_eq!(outcome(&text, "dif(X, 1), X \\= 1, X = 2"), "X = 2");
}

#[test]
fn marked_predicates_close_loops() {
    let text = ":- coinductive z/1. z([0|T]) :- z(T). once_(G) :- G, !.";
    assert_eq!(outcome(text, "once_(z(X))"), "X = [0|X]");
}

#[test]
fn a_deterministic_loop_runs_in_constant_memory() {
    let text = "count(0, A, A) :- !. count(N, [X|_], B) :- M is N-1, count(M, [X,f(N)], B).";
    let (setup, query) = prepare(text, "count(1000000, [a], L)");
    let mut machine = Machine::new(&setup, &query);
    while matches!(machine.run(&setup, &Inputs::default(), 1 << 16, 1 << 30), Halt::Paused) {
        assert!(machine.bytes() < 4 << 20);
    }
    let answer = Printer::new(machine.heap(), &setup.program().operators).bindings(&query.vars);
    assert_eq!(answer.unwrap()[0].1, "[a,f(1)]");
}

#[test]
fn ports_come_in_the_order_of_the_box_model() {
    assert_eq!(
        ports("a(1). a(2). b(2). q(X) :- a(X). p :- q(X), b(X).", "p"),
        "call p, call q, call a, exit a, exit q, call b, fail b, redo a, exit a, exit q, \
         call b, exit b, exit p"
    );
    assert_eq!(
        ports("a. p :- \\+ a. p :- catch(throw(e), e, a).", "p"),
        "call p, call \\+, call a, exit a, fail \\+, redo p, call catch, call throw, \
         exception throw, call a, exit a, exit catch, exit p"
    );
}

#[test]
fn a_built_in_predicate_shows_only_the_goals_that_it_was_given() {
    assert_eq!(ports("a(1, x).", "bagof(X, a(X, _), _)"), "call bagof, call a, exit a, exit bagof");
    assert_eq!(ports("", "nth1(1, [a], _)").matches('$').count(), 0);
}
