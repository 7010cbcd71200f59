//! Any step, however it is reached, is the step that going forward first came to.

use proptest::prelude::*;

use super::{Departure, Sealed, Stop, Trace, Watch};
use crate::engine::prolog::tests::prepare;
use crate::engine::prolog::{CallId, Port, PortKind};
use crate::engine::search::Limits;
use crate::program::Query;
use crate::support::control::Control;
use crate::term::{Printer, Time};
use crate::testing::config;

/// Long enough for checkpoints and a garbage collection, with every kind of state in it.
const BUSY: &str = "
    :- dynamic seen/1.
    pick(X, [X|_]).
    pick(X, [_|Xs]) :- pick(X, Xs).
    odd(N) :- N mod 2 =:= 1, throw(odd(N)).
    odd(_).
    round(N, Acc, [N-Ys|Rest]) :-
        findall(Y, (pick(Y, [1,2,3,4]), \\+ seen(Y)), Ys),
        ( retract(seen(_)), N mod 3 =:= 0 -> true ; M is N mod 5, assertz(seen(M)) ),
        catch(odd(N), odd(K), (write(K), nl)),
        pick(Z, [a,b,c]), Z \\== a, !,
        ( Acc = [Rest0|_] -> Rest = [Rest0] ; Rest = [] ).
    loop(0, Acc, Acc).
    loop(N, Acc, Out) :- N > 0, round(N, Acc, [R|_]), M is N - 1, loop(M, [R], Out).
";

fn start(text: &str, query: &str) -> (Trace, Query) {
    let (setup, query) = prepare(text, query);
    (Trace::new(setup, &query, Control::default()), query)
}

/// All that can be seen of the step in view.
fn seen(trace: &mut Trace, query: &Query) -> String {
    let (now, port) = (trace.now(), trace.port());
    let index = trace.index();
    let shape = index.port(now).map(|(_, call)| {
        let children: Vec<_> =
            index.children(call, now).map(|it| (it, index.undone(it, now))).collect();
        (index.depth(call), index.outcome(call, now), index.clause(call, now), children)
    });
    let output = trace.output().text(now).len();
    let terms = trace.machine_mut().trial(|heap, world| {
        let predicates = world.database.predicates();
        let clauses = predicates.flat_map(|functor| world.database.clauses(functor));
        let clauses: Vec<_> = clauses.map(|clause| heap.restore(&clause.term)).collect();
        let mut printer = Printer::new(heap, &world.operators);
        let terms = clauses.into_iter().chain(port.map(|port| port.call.goal));
        let terms: Vec<_> = terms.map(|term| printer.goal(term).unwrap()).collect();
        (terms, printer.bindings(&query.vars).unwrap())
    });
    format!("{:?} {shape:?} {output} {terms:?}", port.map(|port| (port.kind, port.call.id)))
}

fn forward(trace: &mut Trace, query: &Query) -> Vec<String> {
    let mut steps = vec![seen(trace, query)];
    while trace.run_until(Watch::default(), Limits::default(), &mut Sealed, |_| Some(())).is_ok() {
        steps.push(seen(trace, query));
    }
    steps
}

#[test]
fn a_jump_arrives_at_the_step_that_going_forward_came_to() {
    let (mut trace, query) = start(BUSY, "loop(1200, [], Out)");
    let steps = forward(&mut trace, &query);
    assert!(trace.checkpoints.time_before(trace.index().end()) > Time::START, "{}", steps.len());
    let trace = std::cell::RefCell::new(trace);
    proptest!(config(12), |(target in 0..steps.len() as u32, offsets in [0..3_u32, 0..600])| {
        let trace = &mut *trace.borrow_mut();
        for time in [0].into_iter().chain(offsets).map(|back| Time(target.saturating_sub(back))) {
            trace.view(time);
            prop_assert_eq!(&seen(trace, &query), &steps[time.index()]);
        }
    });
}

#[test]
fn a_large_dynamic_predicate_is_found_by_key_as_it_was_at_each_step() {
    let text = "
        :- dynamic odd/2.
        fact(K, odd(Half, of(K))) :- Half is K // 2.
        flip(K) :- fact(K, Fact), ( retract(Fact) -> true ; assertz(Fact) ).
        go(Count) :-
            forall(between(1, 3000, K), flip(K)),
            forall(between(1, 20000, N), (K is N * N mod 3001 mod (1 + N // 20), flip(K))),
            aggregate_all(count, (between(0, 3000, K), fact(K, Fact), Fact), Count).
    ";
    let mut is_odd: Vec<_> = (0..=3000).map(|key| key > 0).collect();
    (1..=20_000).for_each(|n| is_odd[n * n % 3001 % (1 + n / 20)] ^= true);
    let count = is_odd.iter().filter(|&&it| it).count();
    let (mut trace, _) = start(text, &format!("go({count})"));
    let place = |port: Option<Port>| port.map(|port| (port.kind, port.call.id));
    let mut ports = vec![None];
    let answered = trace.run_until(Watch::default(), Limits::default(), &mut Sealed, |visit| {
        ports.push(place(Some(visit.port)));
        (visit.port.kind == PortKind::Exit && visit.port.call.id == CallId::QUERY).then_some(())
    });
    assert!(answered.is_ok());
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..40 {
        let time = random.usize(..ports.len());
        trace.view(Time(time as u32));
        assert_eq!(place(trace.port()), ports[time], "at step {time}");
    }
}

#[test]
fn a_branch_and_the_way_back_from_it_are_the_runs_that_start_so() {
    let (mut trace, query) = start(BUSY, "loop(4, [], Out)");
    let plain = forward(&mut trace, &query);
    let is_pick = |&time: &Time| {
        trace.index().port(time).is_some_and(|(kind, call)| {
            matches!(kind, PortKind::Call | PortKind::Redo)
                && trace.index().functor(call).name().as_str() == "pick"
        })
    };
    let forks: Vec<_> = (1..plain.len() as u32).map(Time).filter(is_pick).step_by(5).collect();
    let mut differed = 0;
    for at in forks {
        let departures = vec![Departure { at, position: 1 }];
        let (mut fresh, _) = start(BUSY, "loop(4, [], Out)");
        fresh.branch(departures.clone());
        let branched = forward(&mut fresh, &query);
        differed += usize::from(branched != plain);
        for (departures, expected) in [(departures, &branched), (Vec::new(), &plain)] {
            trace.branch(departures);
            trace.view(Time::START);
            assert_eq!(&forward(&mut trace, &query), expected);
        }
    }
    assert!(differed > 3);
}

#[test]
fn failed_attempts_stay_under_their_goal() {
    let (mut trace, query) = start("a(1). a(2). b(2). p :- a(X), b(X).", "p");
    forward(&mut trace, &query);
    let (index, end) = (trace.index(), trace.index().end());
    let describe = |call| {
        let (name, port) = (index.functor(call).name(), index.outcome(call, end).unwrap().port);
        (name.as_str(), port, index.undone(call, end).is_some())
    };
    let children: Vec<_> = index.children(CallId::QUERY, end).map(describe).collect();
    let (exit, fail) = (PortKind::Exit, PortKind::Fail);
    assert_eq!(children, [("b", exit, false), ("b", fail, true), ("a", exit, false)]);
}

#[test]
fn a_search_backwards_finds_the_latest_step_and_a_limit_keeps_the_run() {
    let (mut trace, _) = start("up(N) :- M is N + 1, up(M).", "up(0)");
    let stop =
        trace.run_until(Watch::default(), Limits::steps(10_000), &mut Sealed, |_| None::<()>);
    assert!(matches!(stop, Err(Stop::Limit(_))) && trace.now() == trace.index().end());
    let found = trace.search_back(trace.now(), Watch::default(), |visit| {
        let value = visit.machine.heap().arg(visit.port.call.goal, 0).as_small()?;
        (value <= 7 && visit.port.kind == PortKind::Call).then_some(visit.time)
    });
    assert_eq!(found, Some(Time(1 + 7 * 3)));
}
