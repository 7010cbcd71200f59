//! Citations: by hand, by `proceed`, and as a search hands them over.

use std::path::Path;

use proptest::prelude::*;

use crate::debugger::export::{Format, Scope};
use crate::debugger::journal::Access;
use crate::debugger::structural::testing::{outline, replayed};
use crate::debugger::{Debugger, Source, Status};
use crate::program::{Marked, Order};
use crate::testing::random::{PREDICATES, Plain, PlainClause, PlainProgram};
use crate::testing::{self, answer, debugger, script, try_command};
use crate::tree::{GoalId, GoalState, Node};

const NAMES: [&str; 3] = ["p", "q", "r"];
const TWICE: &str = "p :- q(X), r(X). q(a). q(b). r(b).";

fn bisimulation(states: usize) -> String {
    let mut text = String::from(
        ":- coinductive same/2. same(P,Q) :- state(P,O,A,B), state(Q,O,C,D), same(A,C), same(B,D).",
    );
    for side in ["p", "q"] {
        for at in 0..states {
            let (next, far) = ((2 * at + 1) % states, (2 * at + 2) % states);
            text += &format!(" state({side}{at},{},{side}{next},{side}{far}).", at % 3);
        }
    }
    text
}

fn address(tree: &Debugger, goal: GoalId) -> String {
    tree.tree().address(Node::Goal(goal), usize::MAX, "")
}

fn state(tree: &mut Debugger, at: &str) -> GoalState {
    script(tree, &format!("select {at}"));
    tree.tree().state(tree.selected_goal())
}

fn exported(tree: &mut Debugger, scope: Scope, format: Format) -> String {
    tree.derivation_mut().export(scope, format).unwrap()
}

/// The journal and the exported script both lead to the same status.
fn assert_kept(tree: &mut Debugger, text: &str, query: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("journal");
    script(tree, &format!("save {}", path.display()));
    let (again, _) = Debugger::resume(&path, Access::Read, Default::default()).unwrap();
    assert_eq!(again.status(), tree.status());
    let (commands, mut fresh) =
        (exported(tree, Scope::Tree, Format::Script), debugger(text, query));
    commands
        .lines()
        .filter(|line| !line.starts_with('%'))
        .for_each(|line| _ = script(&mut fresh, line));
    let cited = |tree: &Debugger| -> Vec<_> {
        tree.tree().citations().map(|(a, b)| (address(tree, a), address(tree, b))).collect()
    };
    assert_eq!(cited(&fresh), cited(tree));
}

#[test]
fn a_citation_follows_its_target_through_failure_rewinding_and_proof() {
    let mut tree = debugger(TWICE, "p, p");
    script(&mut tree, "cite 1 0");
    assert_eq!(state(&mut tree, "1"), GoalState::Provisional);
    script(&mut tree, "step 0.0.0.1");
    assert_eq!((state(&mut tree, "1"), tree.status()), (GoalState::Failed, Status::Failed));
    script(&mut tree, "back");
    assert_eq!(state(&mut tree, "1"), GoalState::Provisional);
    script(&mut tree, "step 0.0.0.2");
    assert_eq!((state(&mut tree, "1"), tree.status().word()), (GoalState::Proved, "inductive"));
    assert_eq!(script(&mut tree, "select @1>"), "0 p");
    assert!(exported(&mut tree, Scope::Proof, Format::Text).contains("1 p  (cites 0, proved)"));
    assert!(exported(&mut tree, Scope::Proof, Format::Json).contains(r#""cites":"0""#));
    assert!(exported(&mut tree, Scope::Proof, Format::Dot).contains(r#"-> n0 [label=" cites""#));
    assert!(exported(&mut tree, Scope::Proof, Format::Latex).contains("cites (1)"));
    assert_kept(&mut tree, TWICE, "p, p");
}

#[test]
fn a_target_off_the_proof_is_still_to_be_proved() {
    let text = format!("{TWICE} t :- p, fail. t :- p.");
    for finish in ["solve", "proceed 9", "step 0.4.0.0.0.2"] {
        let mut tree = debugger(&text, "t");
        script(&mut tree, "cite 0.5.0 0.4.0");
        assert_eq!(tree.derivation().meaning(), "all that is left is the cited goal 0.4.0 p");
        script(&mut tree, finish);
        assert_eq!(tree.status().word(), "inductive", "{finish}");
        assert!(exported(&mut tree, Scope::Proof, Format::Text).contains("0.4.0.0.0 q(b)"));
    }
}

#[test]
fn a_reload_keeps_citations_while_they_apply() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("same.pl");
    let open = |text: &str, query| {
        std::fs::write(&path, text).unwrap();
        let (source, _) = Source::open(&path, Order::Structural).unwrap();
        Debugger::new(source, query, Default::default()).unwrap()
    };
    let reload = |tree: &mut Debugger, text: &str| {
        std::fs::write(&path, text).unwrap();
        (script(tree, "reload"), tree.status().word(), tree.tree().citations().count())
    };
    let text = bisimulation(7);
    let mut tree = open(&text, "same(p0,q0)");
    script(&mut tree, "proceed 200");
    let (steps, citations) = (tree.view().now().0, tree.tree().citations().count());
    assert!(citations > 0);
    // Every clause gets another number.
    let whole = format!("reloaded, and replayed {steps} of {steps} steps");
    assert_eq!(
        reload(&mut tree, &format!("state(r,0,r,r). {text}")),
        (whole, "circular", citations)
    );
    let (said, status, _) = reload(&mut tree, &text.replace("state(q6,0", "state(q6,1"));
    assert!(said.contains("no longer applies") && status != "circular", "{said}");

    let mut tree = open("p :- q(a), q(a). q(X) :- r(X,_). r(a,b).", "p");
    script(&mut tree, "cite 0.0.1 0.0.0; proceed");
    assert_eq!(tree.status().word(), "inductive");
    let (said, status, citations) = reload(&mut tree, "p :- q(a), q(b). q(X) :- r(X,_). r(a,b).");
    assert!(said.contains("step 1 no longer applies"), "{said}");
    assert_eq!((status, citations), ("failed", 0));
}

#[test]
fn a_citation_may_not_close_a_forbidden_cycle() {
    let text = "p :- q. q :- p.";
    let mut tree = debugger(text, "p, q");
    script(&mut tree, "cite 0.0.0 1");
    let cycle =
        "it would close a cycle through p/0, which is inductive, with no recurrent goal on it";
    assert_eq!(
        try_command(&mut tree, "cite 1.1.0 0").unwrap_err(),
        format!("no citation: {cycle}")
    );
    assert!(script(&mut tree, "moves 1.1.0").contains(&format!("no citation of 0: {cycle}")));
    assert!(
        try_command(&mut tree, "cite 1 0.0.0").unwrap_err().contains("must pass through a clause")
    );
    assert!(try_command(&mut tree, "cite 0 1").unwrap_err().starts_with("no citation"));
    script(&mut tree, "mark q/0 recurrent; cite 1.1.0 0");
    assert_eq!(tree.status().word(), "circular");
    let why = try_command(&mut tree, "mark q/0 coinductive").unwrap_err();
    assert_eq!(why, "the citation of step 1 runs through that predicate");
    assert_kept(&mut tree, text, "p, q");
}

#[test]
fn a_citation_unifies_with_the_occurs_check() {
    let mut tree = debugger("p(a). p(f(a)).", "p(X), p(f(X)), p(Y)");
    assert!(try_command(&mut tree, "cite 0 1").unwrap_err().contains("occurs check"));
    script(&mut tree, "cite 2 1; step 0.0");
    assert_eq!((tree.status().word(), &*answer(&tree)), ("inductive", "X = a, Y = f(a)"));
}

#[test]
fn proceeding_visits_each_pair_of_states_once() {
    const STATES: usize = 60;
    let text = bisimulation(STATES);
    let mut tree = debugger(&text, "same(p0,q0)");
    script(&mut tree, "break citation");
    assert!(script(&mut tree, "proceed 1000").contains("breakpoint 1 (citation)"));
    script(&mut tree, "unbreak; proceed 1000");
    assert_eq!(tree.status().word(), "circular");
    // Two lookups for each pair, and a loop or a citation for each edge outside a spanning tree.
    assert_eq!(tree.derivation().step_count(), (2 * STATES + STATES + 1) as u64);
    assert_kept(&mut tree, &text, "same(p0,q0)");

    // The proof lists its goals breadth first, so its citations point forward too.
    let again = replayed(&mut tree, debugger(&text, "same(p0,q0)"));
    assert_eq!(
        (again.status().word(), again.derivation().step_count()),
        ("circular", tree.derivation().step_count())
    );
}

#[test]
fn a_search_goes_on_from_a_step_with_citations() {
    let mut tree = debugger(&bisimulation(6), "same(p0,q0)");
    script(&mut tree, "proceed 100; back 2");
    assert!(tree.tree().has_citations());
    script(&mut tree, "solve");
    assert_eq!(tree.status().word(), "circular");
}

#[test]
fn a_replay_waits_for_the_bindings_of_a_later_target() {
    let text = "t(N) :- f(A), N is A + 1, u. u :- v. v :- f(_). f(1). f(2).";
    let mut tree = debugger(text, "t(N)");
    script(&mut tree, "cite 0.0.0 0.0.2.1.0.2.0; step 0.0.2.1.0.2.0.4; advance");
    let again = replayed(&mut tree, debugger(text, "t(N)"));
    assert_eq!((again.status().word(), &*answer(&again)), ("inductive", "N = 3"));
}

#[test]
fn the_journal_with_citations_opens_whole() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/journals/citations.strew");
    let (tree, notices) = Debugger::resume(&path, Access::Read, Default::default()).unwrap();
    assert!(notices.is_empty());
    assert_eq!((tree.status().word(), tree.tree().citations().count()), ("circular", 2));
    let marking = tree.tree().marking();
    assert!(marking.iter().map(|pred| marking.of(pred)).eq([Marked::Recurrent; 2]));
}

fn atom() -> impl Strategy<Value = Plain> {
    (prop::sample::select(&PREDICATES[..]), prop::sample::select(&["a", "b"][..]))
        .prop_map(|((name, arity), arg)| Plain::App(name, vec![Plain::App(arg, Vec::new()); arity]))
}

fn ground_program() -> impl Strategy<Value = PlainProgram> {
    let body = prop_oneof![1 => prop::collection::vec(atom(), 0), 12 => prop::collection::vec(atom(), 1..=2)];
    let clause = (atom(), body).prop_map(|(head, body)| PlainClause { head, body });
    let marks = prop::collection::vec(prop::sample::select(&Marked::ALL[..]), 3);
    (prop::collection::vec(clause, 6..=11), marks).prop_map(|(clauses, marks)| {
        let mut program = PlainProgram { clauses, coinductive: Vec::new(), recurrent: Vec::new() };
        NAMES.into_iter().zip(marks).for_each(|(name, marked)| program.mark(name, marked));
        program
    })
}

/// The goals near the top, each with its text.
fn goals(tree: &Debugger) -> Vec<(GoalId, String)> {
    let store = tree.tree();
    let text = |goal| store.print(false, |printer| printer.brief(store.term(goal), 20));
    let nodes = outline(tree, Scope::Tree, 4).into_iter();
    nodes
        .filter_map(
            |node| if let Node::Goal(goal) = node { Some((goal, text(goal))) } else { None },
        )
        .collect()
}

fn judge(tree: &Debugger, program: &PlainProgram) -> Result<(), TestCaseError> {
    let (store, mut program) = (tree.tree(), program.clone());
    for name in NAMES {
        let pred = tree.source().predicates(name).unwrap()[0];
        program.mark(name, store.marking().of(pred));
    }
    let clauses: Vec<_> =
        program.clauses.iter().map(|it| (it.head.clone(), it.body.clone())).collect();
    let model: Vec<_> = program.model(&clauses).iter().map(|atom| format!("{atom:?}")).collect();
    for (goal, text) in goals(tree) {
        match store.state(goal) {
            GoalState::Proved => prop_assert!(model.contains(&text), "{text} is not true"),
            GoalState::Failed => prop_assert!(!model.contains(&text), "{text} is true"),
            _ => {}
        }
    }
    prop_assert!(tree.standing().doubt.is_none(), "{}", tree.derivation().meaning());
    prop_assert_eq!(matches!(tree.status(), Status::Proved(_)), store.is_proved());
    Ok(())
}

proptest! {
    #![proptest_config(testing::config(60))]

    #[test]
    fn random_citations_never_give_a_wrong_verdict(
        program in ground_program(),
        query in prop::collection::vec(atom(), 2),
        whims in prop::collection::vec((0..16u8, 0..1000usize, 0..1000usize), 10..40),
    ) {
        let (text, query) = (format!("{program:?}"), testing::random::joined(&query));
        let mut tree = debugger(&text, &query);
        script(&mut tree, "set limit 2000");
        for (kind, one, other) in whims {
            let goals = goals(&tree);
            let (goal, own) = &goals[one % goals.len()];
            let equal: Vec<_> = goals.iter().filter(|(_, text)| text == own).collect();
            let command = match kind {
                0 => "back".into(),
                1 => format!("goto {}", one as u64 % (tree.derivation().step_count() + 1)),
                2 => format!("mark {} {}", NAMES[one % 3], Marked::ALL[other % 3]),
                3 if other % 4 == 0 => "solve".into(),
                _ => format!("cite {} {}", address(&tree, *goal), address(&tree, equal[other % equal.len()].0)),
            };
            _ = try_command(&mut tree, &command);
            judge(&tree, &program)?;
        }
        assert_kept(&mut tree, &text, &query);
    }

    #[test]
    fn proceeding_cites_soundly(mut program in ground_program(), query in prop::collection::vec(atom(), 2)) {
        // An inductive cycle would have it rewrite for a long time.
        program.coinductive = NAMES.to_vec();
        let mut tree = debugger(&format!("{program:?}"), &testing::random::joined(&query));
        for _ in 0..12 {
            script(&mut tree, "proceed");
            judge(&tree, &program)?;
        }
    }
}
