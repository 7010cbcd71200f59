//! Tables against naive models. Every proof and every refutation goes through the checker.

mod models;
mod searches;

use std::sync::Arc;

use super::{Basis, Partial, State, Tables};
use crate::engine::search::{Limits, ScriptWriter};
use crate::evidence::{Evidence, Proof, Purpose, Tabulation};
use crate::logic::order::Reach;
use crate::logic::selection::Ranges;
use crate::program::{Marking, Program, Query};
use crate::support::control::Control;
use crate::syntax::parse_query;
use crate::term::Printer;
use crate::testing::load;
use crate::verify::{self, Flaw, Given, Statement};

const STEPS: u64 = 2_000_000;

struct Case {
    program: Arc<Program>,
    marking: Marking,
}

/// Tables that have come to an end, with what the checker needs.
struct Run<'a> {
    case: &'a Case,
    query: Query,
    statement: Statement,
    tables: Tables,
}

impl Case {
    fn new(text: &str) -> Self {
        let loaded = load(text);
        Self { program: Arc::new(loaded.program), marking: loaded.marking }
    }

    #[track_caller]
    fn run(&self, text: &str) -> Run<'_> {
        let query = parse_query(&self.program, text).unwrap_or_else(|why| panic!("{why}"));
        let reach = Arc::new(Reach::new(&self.program, &query.heap, &query.goals));
        let doubts = reach.doubts_occurs_check(&self.program, &self.marking);
        let basis =
            Arc::new(Basis::new(self.program.clone(), &self.marking, Ranges::Test, doubts, STEPS));
        let start = Partial::new(&query.goals);
        let mut tables = Tables::new(basis, query.heap.clone(), Purpose::All, start).unwrap();
        assert!(tables.finish(STEPS, 1 << 30, &Control::default()), "{text} does not end");
        let statement = Statement::new(reach, &query.heap, &query.goals);
        Run { case: self, query, statement, tables }
    }

    /// The checked answers, as `X = a, Y = b` or `yes`, each with its word unless it is inductive.
    #[track_caller]
    fn answers(&self, text: &str) -> Vec<String> {
        let (mut run, mut answers, mut last) = (self.run(text), Vec::new(), None);
        while let Some(answer) = run.tables.answer_after(last) {
            last = Some(answer);
            run.tables.bind(answer);
            let bound = run.bindings();
            let proof = run.tables.prove(answer, 1 << 30).unwrap();
            let word = run.check(proof).unwrap_or_else(|flaw| panic!("{text}: {flaw}"));
            assert!(word == Evidence::Inductive || run.tables.may_loop(last), "{text}");
            answers.push(match word {
                Evidence::Inductive => bound,
                word => format!("{bound} ({})", word.word()),
            });
        }
        if run.tables.state() == State::Inconclusive {
            answers.push("unknown".into());
        } else {
            let tabulation = run.tables.tabulation();
            assert_eq!(run.refutes(&tabulation), answers.is_empty(), "{text}");
        }
        answers
    }
}

impl Run<'_> {
    fn bindings(&mut self) -> String {
        let mut printer = Printer::new(self.tables.heap(), &self.case.program.operators);
        let bindings = printer.bindings(&self.query.vars).unwrap();
        let bound = bindings.iter().filter(|(name, value)| name != value && !name.starts_with('_'));
        let bound: Vec<_> = bound.map(|(name, value)| format!("{name} = {value}")).collect();
        if bound.is_empty() { "yes".into() } else { bound.join(", ") }
    }

    fn check(&mut self, proof: Partial) -> Result<Evidence, Flaw> {
        let (Case { program, marking }, control) = (self.case, &Control::default());
        let (reach, limits) = (self.statement.reach.clone(), Limits::default());
        let mut writer =
            ScriptWriter::new(program.clone(), reach, marking, limits, control.clone());
        let given = Given { program, marking, statement: &self.statement, control };
        let mut proof = Proof::new(proof.skeleton, proof.goals, None);
        verify::check(given, self.tables.heap(), &mut proof, &mut writer)
    }

    fn refutes(&self, tabulation: &Tabulation) -> bool {
        let (Case { program, marking }, control) = (self.case, &Control::default());
        let given = Given { program, marking, statement: &self.statement, control };
        let mut heap = self.query.heap.clone();
        verify::check_refutation(given, &mut heap, &self.query.goals, tabulation).is_ok()
    }
}

#[track_caller]
fn expect(text: &str, cases: &[(&str, &str)]) {
    let case = Case::new(text);
    for (query, answers) in cases {
        assert_eq!(case.answers(query).join("; "), *answers, "{query}");
    }
}

const PATHS: &str = "
    path(X,Y) :- path(X,Z), edge(Z,Y).
    path(X,Y) :- edge(X,Y).
    edge(a,b). edge(b,c). edge(c,b). edge(d,a).";

#[test]
fn left_recursion_ends_in_every_mode() {
    expect(
        PATHS,
        &[
            ("path(a,Y)", "Y = b; Y = c"),
            ("path(X,X)", "X = b; X = c"),
            ("path(X,d)", ""),
            ("edge(X,_), \\+ path(X,a)", "X = a; X = b; X = c"),
            ("\\+ path(Y,a), edge(Y,c)", "Y = b"),
            ("\\+ path(X,d)", "yes"),
            ("( path(d,a) -> R = yes ; R = no )", "R = yes"),
        ],
    );
}

#[test]
fn a_condition_keeps_only_a_solution_that_is_known_to_be_the_first() {
    let text = format!(
        "{PATHS}
        pick(R) :- ( member(X,[3,1,2]), X < 3 -> R = X ; R = none ).
        endless(R) :- ( between(1,inf,X), X * X > 50 -> R = X ; R = none ).
        only(R) :- ( path(X,a) -> R = X ; R = none ).
        some(R) :- ( path(a,Y) -> R = Y ; R = none ).
        wrong :- pick(R), endless(S), only(T), R + S > 9, T = d."
    );
    let cases = [("pick(R)", "R = 1"), ("endless(R)", "R = 8"), ("only(R)", "R = d")];
    expect(&text, &cases);
    expect(&text, &[("some(R)", "unknown"), ("wrong", "")]);
}

#[test]
fn a_provisional_result_is_taken_back() {
    let text = ":- coinductive a/0, b/0, c/0.
        a :- b, nothing(1). b :- c. c :- a, b. nothing(0).
        either :- a. either :- b.";
    expect(text, &[("either", ""), ("b", ""), ("\\+ a, \\+ c", "yes")]);
}

#[test]
fn a_goal_under_its_own_negation_is_unknown() {
    let text = "p :- \\+ q. q :- \\+ p. r :- p. r. s :- p, t. t :- t.";
    expect(text, &[("p", "unknown"), ("r", "yes"), ("s", "")]);
}

#[test]
fn a_finite_refutation_is_found_past_goals_that_go_on_for_ever() {
    let text = "
        up(X) :- up(s(X)).
        wide(X) :- wide(f(X)). wide(X) :- wide(g(X)).
        nat(0). nat(s(N)) :- nat(N).
        down(N) :- N > 0, M is N - 1, down(M).
        late(X) :- late(s(X)), down(5).
        a :- up(0), down(9).
        b :- wide(0), down(3).
        c :- nat(_), down(9).
        d :- between(1,inf,X), X < 0, down(2).";
    expect(text, &[("a", ""), ("b", ""), ("c", ""), ("d", ""), ("late(0)", ""), ("\\+ a", "yes")]);
}

#[test]
fn rational_terms_are_compared_by_equality() {
    let text = ":- coinductive same/2, ones/1.
        same([X|A],[X|B]) :- same(A,B).
        ones([1|T]) :- ones(T).
        last(L) :- L = [_|T], last(T).";
    expect(
        text,
        &[
            ("_A = [1,2|_A], _B = [1,2,1,2,1,2|_B], same(_A,[1,2|_B])", "yes (productive)"),
            ("_A = [1,2|_A], _B = [1,2,1|_B], same(_A,_B)", ""),
            ("_A = [1,1,1|_A], ones([1|_A])", "yes (productive)"),
            ("_A = [a,b|_A], last(_A)", ""),
            ("ones(X)", "unknown"),
            ("X = f(X,Y), last([X])", "unknown"),
        ],
    );
}

#[test]
fn answers_may_have_variables() {
    let text = "twin(X,X). twin(f(A),g(A,_)) :- true. twin(X,Y) :- twin(Y,X), X = Y.";
    let answers = Case::new(text).answers("twin(P,Q), twin(Q,Q), P = f(1)");
    assert_eq!(answers[0], "P = f(1), Q = f(1)");
    assert!(answers[1].starts_with("P = f(1), Q = g(1,_"), "{answers:?}");
}

#[test]
fn nothing_rests_on_the_occurs_check_where_a_cycle_can_be_tied() {
    let text = "same(X,X) :- true. p :- same(X,f(X)). q :- same(X,f(X)), X = f(X).";
    expect(text, &[("p", ""), ("q", "unknown")]);
}

#[test]
fn deep_data_and_shared_goals_take_linear_room() {
    let text = "
        list(0,[]). list(N,[N|T]) :- N > 0, M is N - 1, list(M,T).
        twice([]). twice([_|T]) :- twice(T), twice(T).
        main :- list(20000,L), twice(L).";
    let case = Case::new(text);
    let mut run = case.run("main");
    let answer = run.tables.answer_after(None).unwrap();
    let proof = run.tables.prove(answer, 1 << 30).unwrap();
    assert!(proof.goals.len() < 6 * 20_000);
}

#[test]
fn the_checker_takes_no_tables_that_leave_something_out() {
    let case = Case::new(&format!("{PATHS} :- coinductive spin/0. spin :- spin."));
    for query in ["path(a,Y), Y = c", "spin", "\\+ path(c,a)", "\\+ \\+ path(d,c)"] {
        let mut run = case.run(query);
        let honest = run.tables.tabulation();
        let mut emptied = honest.clone();
        emptied.components.iter_mut().flatten().for_each(|entry| entry.answers.clear());
        assert!(!run.refutes(&emptied), "{query}");
        for (component, entries) in honest.components.iter().enumerate() {
            for at in 0..entries.len() {
                let mut forged = honest.clone();
                forged.components.last_mut().unwrap()[0].answers.clear();
                forged.components[component][at].answers.pop();
                assert!(!run.refutes(&forged), "{query}");
                forged.components[component].remove(at);
                assert!(!run.refutes(&forged), "{query}");
            }
        }
    }
    let mut other = case.run("path(c,a)");
    assert!(!case.run("path(a,c)").refutes(&other.tables.tabulation()));
}
