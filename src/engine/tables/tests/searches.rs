//! Tables as users meet them: under `solve`, under negations, and in Prolog's order.

use std::sync::Arc;

use crate::debugger::Status;
use crate::engine::prolog::tests::outcome;
use crate::engine::search::{End, Limits, Options, Prefix, Search};
use crate::evidence::Evidence;
use crate::support::control::Control;
use crate::testing::{answer, debugger, load, query, script};

const CONN: &str = "conn(X,Y) :- conn(X,Z), conn(Z,Y). conn(a,b). conn(b,c).";

/// Two automata over `a` and `b` that count alike, but for the state `odd` of the second.
fn automata(states: usize, odd: Option<usize>) -> String {
    let mut text = ":- coinductive same/2.
        same(P,Q) :- out(P,O), out(Q,O), next(P,a,P1), next(Q,a,Q1), same(P1,Q1),
            next(P,b,P2), next(Q,b,Q2), same(P2,Q2).\n"
        .to_owned();
    for (name, state) in ["p", "q"].into_iter().flat_map(|it| (0..states).map(move |n| (it, n))) {
        let out = u8::from(name == "q" && Some(state) == odd);
        let (a, b) = ((state + 1) % states, (state * 2 + 1) % states);
        text += &format!("out({name}{state},{out}). next({name}{state},a,{name}{a}). ");
        text += &format!("next({name}{state},b,{name}{b}).\n");
    }
    text
}

#[test]
fn a_false_query_on_a_left_recursive_program_is_refuted() {
    let mut debugger = debugger(CONN, "conn(c,a)");
    assert!(script(&mut debugger, "solve").starts_with("no: there is no proof"));
    assert!(script(&mut debugger, "why").contains("conn(c,"));
}

#[test]
fn the_answers_of_a_left_recursive_program_come_to_an_end() {
    let mut debugger = debugger(CONN, "conn(a,Y)");
    script(&mut debugger, "solve");
    let first = answer(&debugger);
    script(&mut debugger, "next");
    let mut both = [first, answer(&debugger)];
    both.sort();
    assert_eq!(both, ["Y = b", "Y = c"]);
    assert_eq!(script(&mut debugger, "next"), "no more answers");
}

#[test]
fn a_negation_that_only_tables_settle_is_checked() {
    let mut debugger = debugger(CONN, "\\+ conn(c,a), ( conn(b,a) -> X = 1 ; X = 2 )");
    script(&mut debugger, "solve");
    assert_eq!(debugger.view().status(), Status::Proved(Evidence::Inductive));
    assert_eq!(answer(&debugger), "X = 2");
}

#[test]
fn a_bisimulation_is_replayed_with_each_pair_once() {
    let mut debugger = debugger(&automata(101, None), "same(p0,q0)");
    script(&mut debugger, "solve");
    assert_eq!(debugger.view().status(), Status::Proved(Evidence::Circular));
    assert!(debugger.view().position().step.0 <= 8 * 101);
}

#[test]
fn a_failure_is_explained_by_the_shortest_word() {
    let text = format!(":- table same/2.\n{}", automata(101, Some(16)));
    let mut debugger = debugger(&text, "same(p0,q0)");
    let said = script(&mut debugger, "solve; why");
    let letters =
        said.lines().filter_map(|line| line.split_once("after next(")?.1.split(',').nth(1));
    // 0, 1, 3, 7, 15, 16, and either letter leads from 0 to 1.
    assert_eq!(letters.collect::<String>(), "abbba", "{said}");
    assert!(
        said.starts_with("the search got as far as") && said.contains("\nout(q16,0)\n"),
        "{said}"
    );
}

#[test]
fn tables_go_on_from_the_steps_that_were_taken() {
    let main = "main(X) :- start(X), same(X,q0). start(p0). start(X) :- start(X).";
    let mut alike = debugger(&(automata(61, None) + main), "main(X)");
    script(&mut alike, "advance 5; solve");
    assert_eq!(alike.view().status(), Status::Proved(Evidence::Circular));
    assert_eq!(answer(&alike), "X = p0");
    let mut unlike =
        debugger(&format!(":- table same/2. {}{main}", automata(61, Some(40))), "main(X)");
    assert!(
        script(&mut unlike, "advance 5; solve").starts_with("no: there is no proof from step 5")
    );
    assert!(script(&mut unlike, "why").contains("out(q40,0)"));
}

#[test]
fn tables_that_outgrow_the_memory_limit_say_nothing() {
    let loaded = load("count(N) :- count(M), M < 100000, N is M + 1. count(0).");
    let (query, program) = (query(&loaded, "count(N), N < 0"), Arc::new(loaded.program));
    let prefix = Prefix::new(&program, &query.heap, &query.goals);
    let limits = Limits { bytes: 1 << 20, ..Limits::steps(200_000) };
    let options = Options { limits, ..Options::default() };
    let mut search = Search::new(program, &loaded.marking, query.heap, prefix, Vec::new(), options);
    assert!(matches!(search.next(&Control::default()), Err(End::Limit(_))));
}

#[test]
fn declared_tables_work_in_prologs_order() {
    let text = "
        :- table fib/2, [even/1, odd/1], sum//1.
        fib(N,1) :- N < 2, !.
        fib(N,F) :- A is N-1, B is N-2, fib(A,G), fib(B,H), F is G+H.
        even(0). even(N) :- odd(M), M < 5, N is M+1.
        odd(N) :- even(M), N is M+1.
        sum(S) --> sum(A), [+], sum(B), { S is A+B }.
        sum(N) --> [N], { integer(N) }.
        :- table noisy/1, risky/1, outer/1, win/1.
        noisy(X) :- write(run), member(X,[1,2,1]).
        risky(X) :- member(X,[1,2]), ( X == 2, nb_getval(armed,true) -> throw(bang) ; true ).
        outer(X) :- outer(Y), Y == caught, X = again.
        outer(X) :- catch(risky(X), bang, X = caught).
        win(X) :- member(X-Y,[a-b,b-c,d-d]), tnot(win(Y)).";
    for (query, expected) in [
        ("fib(90,F)", "F = 4660046610375530309"),
        ("even(N)", "N = 0; N = 2; N = 4"),
        ("phrase(sum(S),[1,+,2,+,3,+,4])", "S = 10"),
        ("noisy(_), noisy(X)", "run; X = 1; X = 2; X = 1; X = 2"),
        ("once(noisy(_)), abolish_all_tables, once(noisy(_))", "runrun; yes"),
        (
            "nb_setval(armed,true), catch(risky(_),bang,true), nb_setval(armed,false), risky(X)",
            "X = 1; X = 2",
        ),
        ("nb_setval(armed,true), outer(X)", "X = caught; X = again"),
        ("nb_setval(armed,true), risky(_)", "throws bang"),
        ("win(b), \\+ win(a)", "yes"),
        ("win(d)", "unsupported"),
    ] {
        assert_eq!(outcome(text, query), expected, "{query}");
    }
}

#[test]
fn modes_keep_one_answer_for_each_index() {
    let text = "
        :- table cost(_,_,min), route(_,_,lattice(shorter/3)), ends(_,first,last,max).
        road(a,b,5). road(a,c,1). road(c,b,1). road(b,a,1).
        cost(X,Y,C) :- cost(X,Z,A), road(Z,Y,B), C is A+B.
        cost(X,Y,C) :- road(X,Y,C).
        route(X,Y,[X,Y]) :- road(X,Y,_).
        route(X,Y,[X|R]) :- road(X,Z,_), route(Z,Y,R).
        shorter(A,B,S) :- length(A,M), length(B,N), ( M =< N -> S = A ; S = B ).
        ends(k,X,X,X) :- member(X,[2,3,1]).";
    for (query, expected) in [
        ("findall(_Y-_C, cost(a,_Y,_C), _L), sort(_L,L)", "L = [a-3,b-2,c-1]"),
        ("route(c,a,R)", "R = [c,b,a]"),
        ("ends(K,F,L,M)", "K = k, F = 2, L = 1, M = 3"),
        ("cost(a,b,2)", "throws uninstantiation_error(2)"),
    ] {
        assert_eq!(outcome(text, query), expected, "{query}");
    }
    let said = crate::testing::try_command(&mut debugger(text, "cost(a,b,C)"), "solve");
    assert!(said.unwrap_err().contains("order prolog"));
}
