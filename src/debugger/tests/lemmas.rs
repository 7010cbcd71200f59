//! Lemmas by hand.

use std::path::Path;

use proptest::prelude::*;

use crate::debugger::examples::Example;
use crate::debugger::journal::Access;
use crate::debugger::view::Offer;
use crate::debugger::{Command, Debugger, Reply, Source, Status};
use crate::program::Order;
use crate::testing::random::{self, Kind, joined};
use crate::testing::{self, answer, debugger, script, try_command};

const NEST: &str = "lemma eq(A) -> eq(nest(A)); assume 0.2.0 1; use 0.2.1 1; \
    assume 0.2.1.L1.0.1.0 1; assume 0.2.1.L1.0.1.1 1";

fn text(example: &str) -> &'static str {
    Example::named(example).unwrap().text
}

fn example(name: &str) -> Debugger {
    Example::named(name).unwrap().start(Default::default()).unwrap()
}

/// The status after some commands.
#[track_caller]
fn after(debugger: &mut Debugger, commands: &str) -> &'static str {
    script(debugger, commands);
    debugger.view().status().word()
}

#[track_caller]
fn assert_refused(debugger: &mut Debugger, command: &str, reason: &str) {
    let said = try_command(debugger, command).unwrap_err();
    assert!(said.contains(reason), "{command}: {said}");
}

fn reopened(path: &Path) -> Debugger {
    Debugger::resume(path, Access::Read, Default::default()).unwrap().0
}

#[test]
fn a_query_is_proved_only_while_its_lemma_is() {
    let nest = &mut example("nest");
    assert_eq!(after(nest, "lemma eq(A) -> eq(nest(A)); lemmas query; use 0 1"), "open");
    assert!(nest.derivation().meaning().contains("if lemma 1 is"));
    assert_eq!(after(nest, NEST), "circular");
    assert_eq!(after(nest, "lemmas query"), "circular");
    assert_eq!(script(nest, "export lemmas -"), ":- lemma eq(A) -> eq(nest(A)).");
    assert_eq!(after(nest, "lemmas 1; back; lemmas query"), "open");
    assert_refused(nest, "export lemmas -", "no lemma is proved");
    assert_eq!(after(nest, "lemmas 1; forward; lemmas query"), "circular");
    assert_eq!(after(nest, "back"), "open");
    assert_eq!(after(nest, "use 0.2.1 1"), "circular");
    assert_eq!(after(nest, "query eq(nest(nest(int))); use 0 1; use 0.L1.0 1"), "circular");
}

#[test]
fn a_step_that_is_not_allowed_says_why() {
    let nest = &mut example("nest");
    script(nest, "lemma eq(A) -> eq(nest(A))");
    assert_refused(nest, "use 0 1", "only below a clause");
    assert_refused(nest, "step 0.2.0.0", "would bind A");
    assert_refused(nest, "loop 0.2.0 0", "would bind A");
    assert_refused(nest, "use 0.2.1 2", "no lemma 2");
    assert_refused(nest, "assume 0.2.0 2", "no premise 2");
    assert_refused(nest, "lemma eq(A), eq(B)", "single atom");
    assert!(script(nest, "moves 0").contains("only below a clause"));
    let mixed = &mut debugger(":- coinductive p/1. p(X) :- q(X). q(X) :- p(f(X)).", "p(a)");
    script(mixed, "lemma p(X)");
    assert_refused(mixed, "use 0.0.0.1.0 1", "q/1, which is inductive");
    assert_eq!(after(mixed, "mark p/1 recurrent; use 0.0.0.1.0 1"), "circular");
    // The query's derivation has a marking of its own, under which the lemma does not hold.
    assert_eq!(after(mixed, "lemmas query; use 0 1"), "open");
}

#[test]
fn lemmas_that_prove_each_other_without_a_clause_are_refused() {
    let vain = &mut debugger(":- coinductive p/2. p(b,b).", "p(a,a)");
    let circle = "lemma p(X,Y); lemma p(X,Y) -> p(X,Y); assume 0 1; lemmas 1; use 0 2";
    script(vain, circle);
    assert_refused(vain, "use 0.L2.0 1", "only below a clause");
    assert_eq!(after(vain, "lemma p(Y,X) -> p(X,Y); use 0 1; lemmas 1; back; use 0 3"), "open");
    assert_eq!(after(vain, "lemma p(X,X); use 0 1; lemmas query; use 0 4"), "open");
}

#[test]
fn a_stuck_goal_becomes_a_premise_and_the_steps_are_kept() {
    let nest = &mut example("nest");
    script(nest, "lemma eq(nest(A)); use 0.2.1 1");
    assert!(script(nest, "moves 0.2.0").contains("make eq(A) a premise"));
    assert!(script(nest, "premise 0.2.0").contains("lemma 2: eq(A) -> eq(nest(A))"));
    assert!(script(nest, "history").contains("lemma 2"));
    assert_eq!(after(nest, "proceed 2"), "circular");
    assert!(script(nest, "lemmas").contains("eq(nest(A))  (replaced by lemma 2)"));
    assert_eq!(after(nest, "lemmas query; proceed"), "circular");
}

#[test]
fn a_premise_keeps_a_goal_without_clauses_from_failing() {
    let rule = &mut debugger("p(X) :- q(f(X)), X \\= a. q(a).", "p(b)");
    assert_eq!(after(rule, "lemma q(f(X)), X \\= a -> p(X)"), "open");
    assert_eq!(after(rule, "proceed 2"), "inductive");
    assert_eq!(after(rule, "lemma p(X)"), "failed");
    assert!(rule.derivation().meaning().contains("may yet be true"));
}

#[test]
fn nothing_fails_or_holds_by_the_look_of_an_opaque_term() {
    let program = format!("{} zero(scons(0,_)).", text("from"));
    for test in ["zero(S)", "\\+ zero(S)", "S = scons(_,_)", "S \\= scons(0,_)", "compound(S)"] {
        let from = &mut debugger(&program, &format!("from(0,S), {test}"));
        assert_eq!(after(from, "lemma S^from(N,S); proceed 2"), "productive");
        assert_eq!(after(from, "lemmas query; use 0 1"), "open", "{test}");
        assert_eq!(answer(from), "S = from_S(0)");
        _ = try_command(from, "advance 3");
        assert_eq!(from.view().status(), Status::Open, "{test}");
    }
}

#[test]
fn an_opaque_term_unfolds_by_its_lemmas_derivation() {
    let from = &mut example("from");
    assert_eq!(after(from, "infer"), "productive");
    assert_eq!(from.view().definitions(), ["from_S(N) = scons(N,from_S(s(N)))"]);
    let stream = from.view_mut().exhibit().1[0].1;
    let value = from.view_mut().unfold(stream).unwrap();
    from.view().print(false, &mut |_, printer| {
        assert_eq!(printer.term(value).unwrap(), "scons(0,from_S(s(0)))");
    });
}

#[test]
fn solve_uses_the_stated_lemmas_and_leaves_their_steps() {
    let mutual = ":- coinductive p/1, q/1. p(X) :- p(f(X)), q(X). q(X) :- q(g(X)), p(X).
        :- lemma p(X). :- lemma q(X).";
    for commands in ["solve", "use 0 1", "lemmas 2; solve; lemmas query; proceed"] {
        let both = &mut debugger(mutual, "p(a)");
        assert_eq!(after(both, commands), "circular", "{commands}");
        assert_eq!(script(both, "export lemmas -").lines().count(), 2);
    }
    let unmarked = &mut debugger("p(X) :- p(f(X)).", "p(a)");
    assert_eq!(after(unmarked, "mark p/1 coinductive; infer"), "circular");
}

#[test]
fn next_goes_on_with_a_search_that_used_lemmas() {
    for (stated, first) in [(":- lemma S^from(N,S).", "solve"), ("", "infer")] {
        let program = format!("{}{stated}", text("from"));
        let from = &mut debugger(&program, "member(N,[a,b,a]), from(N,S)");
        assert_eq!(after(from, &format!("set limit 20000; {first}")), "productive");
        assert_eq!(answer(from), "N = a, S = from_S(a)");
        assert!(from.view().offers(Offer::NextAnswer));
        let steps = from.derivation().step_count();
        assert!(script(from, "back; next").starts_with("answer 2: proved"), "{first}");
        let second = (from.view().position(), "N = b, S = from_S(b)".to_owned());
        // The lemma's own steps are not taken again.
        assert_eq!(from.derivation().step_count(), steps + u64::from(from.view().now().0));
        assert!(script(from, "next").starts_with("undecided"), "{first}");
        assert_eq!((from.view().position(), answer(from)), second);
        assert_eq!(from.view().status().word(), "productive");
        script(from, "lemmas 1");
        assert_refused(from, "next", "no search");
    }
}

#[test]
fn a_lemma_written_as_a_clause_is_told_its_form() {
    assert_refused(&mut example("nest"), "lemma eq(nest(A)) :- eq(A)", "premises come first");
}

#[test]
fn generalise_proposes_a_lemma_with_its_premises() {
    for (name, goal, lemma) in [
        ("nest", "0", "eq(A) -> eq(nest(A))"),
        ("nest", "0.2.1.2.1", "eq(A) -> eq(nest(A))"),
        ("streams", "0", "bisim(inc(up(N)),up(s(N)))"),
        ("streams", "0.0.0", "bisim(inc(up(N)),up(s(N)))"),
        ("from", "0", "S^from(N,S)"),
    ] {
        let command = Command::parse(&format!("generalise {goal}")).unwrap().unwrap();
        let Ok(Reply::Proposal(proposal)) = example(name).execute(command) else {
            panic!("{name}")
        };
        assert_eq!(proposal, format!("lemma {lemma}"));
    }
    assert_refused(&mut example("nat"), "generalise", "no coinductive goal");
}

#[test]
fn the_sample_journal_with_lemmas_opens_whole() {
    let nest =
        &mut reopened(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/journals/lemmas.strew"));
    assert_eq!(nest.derivation().status_text(), "step 1: circular");
    assert_eq!(script(nest, "bookmarks"), "step 2 of lemma 1: used");
    script(nest, "goto used");
    assert_eq!(nest.derivation().status_text(), "lemma 1, step 2: open");
    let old = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/journals/version-1.strew");
    assert_refused(&mut reopened(&old), "lemma nat(X)", "`reload`");
}

#[test]
fn a_reload_keeps_the_lemmas_and_finds_them_in_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("nest.pl");
    std::fs::write(&path, text("nest")).unwrap();
    let (source, _) = Source::open(&path, Order::Structural).unwrap();
    let nest = &mut Debugger::new(source, "eq(nest(int))", Default::default()).unwrap();
    assert_eq!(after(nest, &format!("{NEST}; lemmas query; use 0 1")), "circular");
    let lines = ":- lemma eq(int). :- lemma eq(B) -> eq(nest(B)). eq(unit).";
    std::fs::write(&path, format!("{lines}\n{}", text("nest"))).unwrap();
    assert_eq!(after(nest, "reload"), "circular");
    assert_eq!(script(nest, "lemmas").lines().count(), 3);
    std::fs::write(&path, format!("{lines}\n{}", text("nest").replace("eq(A), eq(B)", "fail")))
        .unwrap();
    assert_ne!(after(nest, "reload"), "circular");
}

/// How the query's derivation and those of the lemmas stand, and the steps of the one in view.
fn essence(debugger: &mut Debugger) -> (String, Status, usize) {
    (script(debugger, "lemmas"), debugger.view().status(), debugger.view().now().index())
}

const WHIMS: &[&str] = &[
    "proceed",
    "proceed",
    "proceed 3",
    "advance",
    "back",
    "forward",
    "goto start",
    "solve",
    "premise",
    "lemmas 1",
    "lemmas 2",
    "lemmas query",
    "use . 1",
    "use . 2",
    "use 0 1",
    "use 0 2",
    "assume . 1",
    "select .^1",
    "loop . 0",
    "moves",
];

proptest! {
    #![proptest_config(testing::config(24))]

    /// On these programs a search without lemmas decides every ground query.
    #[test]
    fn any_steps_with_lemmas_prove_only_what_holds_and_can_be_taken_again(
        program in random::program(Kind { functions: false, ..Kind::ANY }),
        query in random::atom(Kind { functions: false, variables: false, ..Kind::ANY }),
        lemmas in prop::collection::vec(
            prop::collection::vec(random::atom(Kind { functions: false, ..Kind::ANY }), 1..=2),
            2,
        ),
        whims in prop::collection::vec(prop::sample::select(WHIMS), 0..24),
    ) {
        let (folder, fresh) = (tempfile::tempdir().unwrap(), || debugger(&format!("{program:?}"), &format!("{query:?}")));
        let (live, path) = (&mut fresh(), folder.path().join("live"));
        live.start_journal(&path).unwrap();
        for atoms in &lemmas {
            let arrow = if atoms.len() > 1 { "->" } else { "" };
            script(live, &format!("lemma {} {arrow} {:?}", joined(&atoms[1..]), atoms[0]));
        }
        let is_refuted = script(&mut fresh(), "set limit 20000; solve").starts_with("no");
        for whim in ["set limit 2000"].iter().chain(&whims) {
            _ = try_command(live, whim);
            let proves_query = live.view().lemma().is_none() && matches!(live.view().status(), Status::Proved(_));
            prop_assert!(!(proves_query && is_refuted));
        }
        let saved = folder.path().join("saved");
        script(live, &format!("save {}", saved.display()));
        let replayed = &mut fresh();
        for line in script(live, "export script -").lines().filter(|line| !line.starts_with('%')) {
            script(replayed, line);
        }
        for other in [&mut reopened(&path), &mut reopened(&saved), replayed] {
            prop_assert_eq!(essence(other), essence(live));
        }
    }
}
