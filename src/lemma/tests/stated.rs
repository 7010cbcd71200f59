//! What stated lemmas prove, and what they must not.

use std::path::Path;

use super::Case;
use crate::program::{Edition, Order};
use crate::syntax::{self, Stored};

const FROM: &str = ":- coinductive from/2. from(N,[N|S]) :- from(s(N),S). :- lemma S^from(N,S). ";

const NONE: [u32; 0] = [];

/// The positions of the lemmas that are proved.
fn proved(text: &str) -> Vec<u32> {
    Case::within(text, "true", 40_000).proved.iter().map(|id| id.0).collect()
}

fn answer(text: &str, query: &str) -> Option<String> {
    Case::new(text, query).answer()
}

fn loading(text: &str, edition: Edition) -> Result<usize, String> {
    let mut files = Stored(vec![("test.pl".into(), text.into())]);
    let loaded = syntax::load(Path::new("test.pl"), &mut files, Order::Structural, edition);
    loaded.map(|it| it.program.lemmas.len()).map_err(|errors| errors.summaries().join("\n"))
}

#[test]
fn a_malformed_lemma_is_an_error_with_its_place() {
    for (statement, cause) in [
        ("X", "conclusion must be an atom"),
        ("3 -> p(X)", "premise must be an atom"),
        ("p(X), p(Y)", "cannot be made with"),
        ("(p(X) ; p(Y)) -> p(X)", "cannot be made with"),
        ("\\+ p(X) -> p(X)", "cannot be made with"),
        ("p(X) -> p(X) -> p(X)", "cannot be made with"),
        ("X = X", "built in"),
        ("write(X) -> p(X)", "Prolog's order"),
        ("a^p(X)", "only variables"),
        ("S^p(X)", "does not occur"),
        ("p(S) -> S^p(S)", "occurs in a premise"),
    ] {
        let error =
            loading(&format!("p(a).\n:- lemma {statement}."), Edition::Current).unwrap_err();
        assert!(
            error.starts_with("test.pl:2:1: ") && error.contains(cause),
            "{statement}: {error}"
        );
    }
}

#[test]
fn lemma_is_an_ordinary_name_elsewhere() {
    let own = "lemma(a). p(X) :- X = lemma, lemma(_). q([lemma, lemma-1]). :- lemma(b).";
    assert_eq!(loading(own, Edition::Current), Ok(0));
    assert_eq!(loading(":- lemma(3). lemma(_).", Edition::Current), Ok(0));
    assert_eq!(loading("p(a). :- lemma(p(X)).", Edition::Current), Ok(1));
    assert_eq!(loading("p(a). :- lemma(3).", Edition::First), Ok(0));
}

#[test]
fn a_statement_reads_back_as_it_is_printed() {
    for (written, printed) in [
        ("S^(q(N) -> p(N,S))", "q(N) -> S^p(N,S)"),
        ("S^q(N), N \\= a -> p(N,S)", "q(N), N\\=a -> S^p(N,S)"),
        ("[S,T]^p(S,T)", "S^T^p(S,T)"),
        ("q(_) -> p(_,'A b')", "q(_1) -> p(_2,'A b')"),
    ] {
        let text = |statement| {
            let loaded = crate::testing::load(&format!("p(a,a). q(a). :- lemma {statement}."));
            loaded.program.lemmas[0].0.text(&loaded.program.operators, false)
        };
        assert_eq!([text(written), text(printed)], [printed; 2]);
    }
}

#[test]
fn tests_wait_on_a_rigid_variable() {
    for test in ["X \\= a", "\\+ q(X)", "atom(X)", "X > 0", "_ is X + 1", "(q(X) -> fail ; true)"] {
        assert_eq!(proved(&format!("p(X) :- {test}. q(a). :- lemma p(X).")), NONE, "{test}");
    }
    assert_eq!(proved("p(X) :- f(X) \\= a, \\+ q(f(X)). q(a). :- lemma p(X)."), [0]);
    assert_eq!(proved("p(X,X). :- lemma p(X,Y). :- lemma Y^p(X,Y)."), [1]);
}

#[test]
fn no_test_in_a_lemma_rests_on_the_occurs_check() {
    // The lemma would hold for finite terms only, and the query would use it at X = f(X).
    assert_eq!(proved("p(X) :- \\+ same(X,f(X)). same(Y,Y). :- lemma p(X)."), NONE);
    let flag = ":- set_prolog_flag(occurs_check, true).";
    assert_eq!(proved(&format!("{flag} p(X) :- X \\= f(X). :- lemma p(X).")), NONE);
}

#[test]
fn a_lemma_skips_no_cut() {
    assert_eq!(proved("p(a) :- !, fail. p(_). :- lemma p(X)."), NONE);
    let guarded = format!("{FROM} q(_) :- throw(ball). q(S) :- from(0,S).");
    assert_eq!(answer(&guarded, "q(S)"), None);
}

#[test]
fn only_a_recurrent_goal_may_come_back_through_an_inductive_one() {
    let rest = "p/1. p(X) :- q(X). q(X) :- p(f(X)). :- lemma p(X).";
    assert_eq!(proved(&format!(":- coinductive {rest}")), NONE);
    assert_eq!(proved(&format!(":- recurrent {rest}")), [0]);
    assert_eq!(proved("p(X) :- p(f(X)). :- lemma p(X)."), NONE);
}

#[test]
fn an_inductive_goal_cannot_hide_behind_two_lemmas() {
    let text =
        ":- coinductive p/1, r/1, t/1. p(X) :- t(f(X)). t(X) :- r(X). r(X) :- q(X). q(X) :- p(X).
        :- lemma p(X). :- lemma r(X) -> t(X). :- lemma p(X) -> t(X). :- lemma p(X) -> r(X).";
    assert_eq!(proved(text), [1, 2, 3]);
}

#[test]
fn an_opaque_term_is_unknown_to_every_test() {
    let text = format!("{FROM} zero([0|_]). :- lemma Y^same(X,Y). same(X,X).");
    for query in [
        "from(0,[_|S]), S \\= [s(0)|_]",
        "from(0,S), \\+ zero(S)",
        "from(0,S), (zero(S) -> fail ; true)",
        "same(a,Y), Y \\= a",
        "same(a,Y), compound(Y)",
    ] {
        assert_eq!(answer(&text, query), None, "{query}");
    }
    let stream = "from_S(N) = [N|from_S(s(N))]";
    let unfolded = format!("productive; S = [0|from_S(s(0))]; {stream}");
    assert_eq!(answer(&text, "from(0,S), zero(S), S \\= []"), Some(unfolded));
    let twice = format!("productive; S = from_S(0); M = 0; {stream}");
    assert_eq!(answer(&text, "from(0,S), from(M,S)"), Some(twice));
}

#[test]
fn an_opaque_function_is_not_taken_to_be_one_to_one() {
    let text = "k(_,a). :- lemma Y^k(X,Y).";
    assert_eq!(answer(text, "k(1,A), k(2,B), A \\= B"), None);
}

#[test]
fn an_output_may_depend_on_a_variable_of_a_premise() {
    let text =
        ":- coinductive p/2. p(X,[Y|S]) :- q(X,Y), p(f(X),S). q(a,b). q(f(X),g(Y)) :- q(X,Y).
        :- lemma q(X,Y) -> S^p(X,S).";
    let expected = "productive; S = p_S(a,b); p_S(X,Y) = [Y|p_S(f(X),g(Y))]";
    assert_eq!(answer(text, "p(a,S)").unwrap(), expected);
}

#[test]
fn a_functions_name_is_not_one_of_the_programs() {
    let found = answer(&format!("{FROM} q(from_S(0))."), "from(0,S), q(T)").unwrap();
    assert!(found.contains("S = from_S2(0); T = from_S(0)"), "{found}");
}

#[test]
fn the_word_is_productive_only_if_a_definition_builds() {
    let word = |clause| {
        let text = format!(":- coinductive p/2. {clause} :- lemma S^p(N,S).");
        answer(&text, "p(0,S)").unwrap().split(';').next().unwrap().to_owned()
    };
    assert_eq!(word("p(N,c(S)) :- p(s(N),S)."), "productive");
    assert_eq!(word("p(N,S) :- p(s(N),S)."), "circular");
    assert_eq!(word("p(N,a) :- p(s(N),_)."), "circular");
    assert_eq!(word("p(N,N)."), "inductive");
}
