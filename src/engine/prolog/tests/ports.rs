//! Ports: compiled against interpreted, watched against passed over, and again from a snapshot.

use proptest::prelude::*;

use super::compiled::program;
use super::prepare;
use crate::engine::prolog::{CallId, Halt, Index, Inputs, Machine, Port, PortKind, Setup, Watch};
use crate::program::Query;
use crate::term::{Time, canonical};
use crate::testing::config;

const MOST_STEPS: Time = Time(3_000);

struct Runner<'a> {
    setup: &'a Setup,
    machine: Machine,
    index: Box<Index>,
}

impl<'a> Runner<'a> {
    fn new(setup: &'a Setup, query: &Query) -> Self {
        Self { setup, machine: Machine::for_ports(setup, query), index: Box::default() }
    }

    /// Runs to a step, or to an earlier one that the machine comes back at.
    fn run(&mut self, step: Time) -> Option<Port> {
        self.machine.watch(Watch::step(step));
        let run = |it: &mut Machine| it.run(self.setup, &Inputs::default(), 1 << 12, 1 << 30);
        loop {
            let is_new = self.machine.time() == self.index.end();
            let halt = if is_new {
                self.machine.recording(&mut self.index, run)
            } else {
                run(&mut self.machine)
            };
            match halt {
                Halt::Port(port) => {
                    self.machine.take_output();
                    return Some(port);
                }
                Halt::Answer | Halt::Paused => {}
                Halt::Needs(_) | Halt::Ended(_) => return None,
            }
        }
    }

    /// What a user could see at a port.
    fn seen(&self, port: Port) -> String {
        let machine = &self.machine;
        let calls: Vec<_> = [port.call].into_iter().chain(machine.active().take(4)).collect();
        let goals: Vec<_> = calls.iter().map(|call| call.goal).collect();
        let calls = calls.iter().map(|it| (it.id, it.site, machine.has_clauses_left(it.id)));
        let is_open = port.kind == PortKind::Exit && machine.has_alternatives(port.call.id);
        let (calls, goals) = (calls.collect::<Vec<_>>(), canonical(machine.heap(), &goals));
        format!("{:?} {calls:?} {goals:?} {is_open} {}", port.kind, machine.is_choosing())
    }

    /// The same, with what the program could see. A failure leaves garbage, but not for long.
    fn state(&self, port: Port) -> String {
        let top =
            matches!(port.kind, PortKind::Call | PortKind::Exit).then(|| self.machine.heap().top());
        format!("{} {top:?} {}", self.seen(port), self.machine.steps())
    }

    fn each_step(&mut self, last: Time, look: fn(&Self, Port) -> String) -> Vec<String> {
        let steps = (self.machine.time().0..last.0)
            .map_while(|_| self.run(Time::START).map(|port| look(self, port)));
        steps.collect()
    }

    fn shape(&self, last: Time) -> Vec<String> {
        let index = &self.index;
        let ports = (1..last.0)
            .map(Time)
            .map(|it| format!("{:?}", (index.port(it), index.clause_taken(it))));
        let calls = (0..index.call_count(last) as u32).map(CallId).map(|it| {
            format!("{:?}", (index.functor(it), index.parent(it), index.undone(it, last)))
        });
        ports.chain(calls).collect()
    }
}

#[track_caller]
fn assert_same(found: &[String], expected: &[String], text: &str) {
    let differing =
        (0..found.len().max(expected.len())).find(|&at| found.get(at) != expected.get(at));
    if let Some(at) = differing {
        panic!("at {at}: {:?} in place of {:?}\n{text}", found.get(at), expected.get(at));
    }
}

fn check_against_the_interpreter(text: &str, query: &str) {
    let (setup, query) = prepare(text, query);
    let [mut compiled, mut interpreted] = [(); 2].map(|()| Runner::new(&setup, &query));
    compiled.run(Time::START);
    interpreted.run(Time::START);
    interpreted.machine.report_ports();
    let seen = compiled.each_step(MOST_STEPS, Runner::seen);
    assert_same(&seen, &interpreted.each_step(MOST_STEPS, Runner::seen), text);
    assert_same(&compiled.shape(MOST_STEPS), &interpreted.shape(MOST_STEPS), text);
}

/// Goes forward by strides of up to `stride` steps, and then by such strides from its snapshots.
fn check_strides(text: &str, query: &str, last: Time, stride: u32) {
    let (setup, query) = prepare(text, query);
    let [mut slow, mut quick] = [(); 2].map(|()| Runner::new(&setup, &query));
    let (states, mut random) = (slow.each_step(last, Runner::state), fastrand::Rng::with_seed(3));
    let (last, mut snapshots) = (Time(states.len() as u32), Vec::new());
    let mut go_on = |quick: &mut Runner| {
        let port = quick.run(last.min(Time(quick.machine.time().0 + random.u32(1..=stride))));
        let at = quick.machine.time().index() - 1;
        assert_eq!(
            port.map(|port| quick.state(port)).as_ref(),
            Some(&states[at]),
            "at {at}\n{text}"
        );
    };
    while quick.machine.time() < last {
        snapshots.push(quick.machine.snapshot());
        go_on(&mut quick);
        quick.machine.snapshot_bytes(&snapshots[0]);
    }
    assert_same(&quick.shape(last), &slow.shape(last), text);
    fastrand::Rng::with_seed(4).shuffle(&mut snapshots);
    for snapshot in snapshots.iter().take(100) {
        quick.machine.restore(snapshot);
        go_on(&mut quick);
    }
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn random_programs_have_the_same_ports_however_they_run(text in program()) {
        let query = "member(A-B, [_-_, 1-2, 2-_, f(_)-a, C-C]), catch(p(A, B), _, true)";
        check_against_the_interpreter(&text, query);
        check_strides(&text, query, MOST_STEPS, 40);
    }
}

const VARIED: &str = "
    :- dynamic count/1.
    count(0).
    :- table path/2.
    path(X, Y) :- path(X, Z), edge(Z, Y).
    path(X, Y) :- edge(X, Y).
    edge(1, 2). edge(2, 1).
    :- coinductive ones/1.
    ones([1|T]) :- ones(T).
    double(X, Y) :- Y is 2 * X + 0.5.
    safe([]).
    safe([Q|Qs]) :- \\+ (nth1(D, Qs, R), abs(Q - R) =:= D), safe(Qs).
    word([W|Ws]) --> [W], { atom(W) }, word(Ws).
    word([]) --> [].
    go(1) :- numlist(1, 4, L), permutation(L, Qs), safe(Qs), maplist(double, Qs, Ds), write(Ds).
    go(2) :- setof(Y, path(1, Y), Ys), foldl([X,A,B]>>(B is A + X), Ys, 0, 3).
    go(3) :- X = [1|X], once(ones(X)), freeze(F, double(F, _)), F = 1, phrase(word(_), [a,b]).
    go(4) :- forall(between(1, 3, _), (retract(count(N)), M is N + 1, assertz(count(M)))), count(3).
    go(5) :- list_to_assoc([a-1,b-2], T), get_assoc(b, T, V), succ(V, W), length(_, W), _ is V / 0.
";

#[test]
fn libraries_tables_loops_and_errors_have_the_same_ports_however_they_run() {
    check_against_the_interpreter(VARIED, "go(_)");
    check_strides(VARIED, "go(_)", MOST_STEPS, 7);
}

#[test]
fn collections_come_at_the_same_steps_however_the_run_is_watched() {
    let text = "d(1). d(2).
        down(0, []) :- !.
        down(N, [X|T]) :- N > 0, length(_, 400), !, M is N - 1, d(X), X > 1, down(M, T), X = 2.
        up(0).
        up(N) :- N > 0, down(30, L), !, length(L, K), M is N - K, up(M).
        go :- d(_), up(1500), fail.";
    check_strides(text, "go", Time(60_000), 1_500);
}
