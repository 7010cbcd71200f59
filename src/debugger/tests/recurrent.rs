use crate::debugger::examples::Example;
use crate::testing::{answer, debugger, script, try_command};

fn buchi() -> &'static str {
    Example::named("buchi").unwrap().text
}

#[test]
fn the_automaton_accepts_what_is_served_infinitely_often() {
    for strategy in ["fair", "depth"] {
        let mut tree = debugger(buchi(), "often(idle,W)");
        script(&mut tree, &format!("set strategy {strategy}; solve"));
        assert_eq!((tree.status().word(), &*answer(&tree)), ("productive", "W = [r,g,a|W]"));
    }
    let mut tree = debugger(buchi(), "often(idle,W)");
    script(&mut tree, "proceed 20");
    assert_eq!((tree.status().word(), &*answer(&tree)), ("productive", "W = [r,g,a|W]"));
    for word in ["W = [a|W]", "V = [a|V], W = [r,g|V]"] {
        let said = script(&mut tree, &format!("query {word}, often(idle,W); solve"));
        assert!(said.starts_with("no"), "{said}");
    }
    // The search meets its first goal again before any recurrent goal repeats.
    let said = script(&mut tree, "query W = [r,g,a|W], soon(idle,W); solve");
    assert!(said.starts_with("answer 1"), "{said}");
}

#[test]
fn a_loop_through_a_helper_says_what_to_mark() {
    let mut tree = debugger(":- coinductive p/0. p :- q. q :- p.", "p");
    let said = script(&mut tree, "moves 0.0.0.1.0");
    assert!(said.contains("through q/0, which is inductive; mark p/0 recurrent"), "{said}");
    script(&mut tree, "mark p/0 recurrent; loop 0.0.0.1.0 0");
    assert_eq!(tree.status().word(), "circular");
    let why = try_command(&mut tree, "mark p/0 coinductive").unwrap_err();
    assert_eq!(why, "the loop of step 2 runs through that predicate");
    script(&mut tree, "mark q/0 coinductive; mark p/0 coinductive");
    assert_eq!(tree.status().word(), "circular");
}

#[test]
fn recurrent_is_an_operator_only_at_the_start_of_a_directive() {
    let text = "recurrent(a). kind(recurrent - 1). same(X) :- X = recurrent. ?- recurrent(a).";
    let mut tree = debugger(text, "kind(K), same(X)");
    assert_eq!(tree.source().query.as_deref(), Some("recurrent(a)"));
    assert!(tree.source().marking.is_empty());
    script(&mut tree, "solve");
    assert_eq!(answer(&tree), "K = recurrent-1, X = recurrent");
}
