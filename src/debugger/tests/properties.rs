//! The store against the definition, after random steps and rewinds.

use std::collections::BTreeMap;

use proptest::prelude::*;

use super::naive::{Known, State, TERM_DEPTH};
use crate::debugger::export::Scope;
use crate::debugger::structural::testing::outline;
use crate::debugger::{Debugger, Status};
use crate::testing::prolog::plain;
use crate::testing::random::{self, Kind, PREDICATES, Plain, PlainProgram, joined};
use crate::testing::{self, script, try_command};
use crate::tree::{GoalState, Node, Phase};

const DEPTH: usize = 4;

/// What to do next, and a number to choose by.
pub type Whim = (u8, usize);

pub fn whims(most: usize) -> impl Strategy<Value = Vec<Whim>> {
    prop::collection::vec((0..10u8, 0..1000usize), 1..most)
}

pub fn derivation() -> impl Strategy<Value = (PlainProgram, Vec<Plain>)> {
    (random::program(Kind::ANY), prop::collection::vec(random::goal(Kind::ANY), 1..=2))
}

/// The goals with their variables numbered in order of appearance.
fn numbered<'a>(goals: impl Iterator<Item = (&'a String, &'a Plain)>) -> Vec<String> {
    let names = std::cell::RefCell::new(BTreeMap::new());
    let number = |name: &str| {
        let next = names.borrow().len();
        Plain::Var(format!("V{}", names.borrow_mut().entry(name.to_owned()).or_insert(next)))
    };
    goals.map(|(at, goal)| format!("{at} {:?}", goal.map(&number))).collect()
}

fn compare(debugger: &mut Debugger, state: &State) -> Result<(), TestCaseError> {
    script(debugger, &format!("show {DEPTH}"));
    let (tree, naive) = (debugger.tree(), state.tree(DEPTH));
    let (mut goals, mut ors) = (Vec::new(), Vec::new());
    for node in outline(debugger, Scope::Tree, DEPTH as u32) {
        let at = tree.address(node, usize::MAX, "");
        match node {
            Node::Goal(goal) => {
                goals.push((at, plain(tree.heap(), tree.term(goal), TERM_DEPTH), tree.state(goal)))
            }
            Node::Or(or) => ors.push((at, tree.phase(or) == Phase::Open)),
        }
    }
    prop_assert_eq!(
        numbered(goals.iter().map(|goal| (&goal.0, &goal.1))),
        numbered(naive.goals.iter().map(|goal| (&goal.0, &goal.1)))
    );
    prop_assert_eq!(ors, naive.ors);
    for ((at, _, found), (_, _, known)) in goals.iter().zip(&naive.goals) {
        let found = match found {
            GoalState::Proved | GoalState::Assuming(_) | GoalState::Looped(_) => Known::Proved,
            GoalState::Failed => Known::Failed,
            _ => Known::Open,
        };
        // A failure that is found late is dated no earlier than is certain.
        let late = found == Known::Open
            && *known == Known::Failed
            && tree.is_lazy()
            && tree.now() < tree.tip();
        prop_assert!(
            *known == found || *known == Known::Unsure || late,
            "{at} is {found:?}, not {known:?}"
        );
    }
    prop_assert!(debugger.standing().doubt.is_none(), "{}", debugger.derivation().meaning());
    prop_assert_eq!(matches!(debugger.view().status(), Status::Proved(_)), tree.is_proved());
    Ok(())
}

/// Follows a whim in the debugger, and keeps the state of every step by its number.
pub fn follow(debugger: &mut Debugger, states: &mut Vec<State>, (kind, choice): Whim) {
    let state = states[debugger.view().position().step.0 as usize].clone();
    let mut moves = state.tree(DEPTH).moves;
    match kind {
        0 | 1 => _ = script(debugger, &format!("goto {}", choice % states.len())),
        2 => _ = try_command(debugger, ["back", "forward"][choice % 2]),
        3 => {
            let ((name, arity), mut next) = (PREDICATES[choice % 3], state);
            let was = next.program.marked(name);
            let marked = if choice % 2 == 0 { was.next() } else { was.next().next() };
            next.program.mark(name, marked);
            match try_command(debugger, &format!("mark {name}/{arity} {marked}")) {
                Ok(_) => states.push(next),
                Err(why) => assert!(marked < was && why.contains("the loop of step"), "{why}"),
            }
        }
        _ if moves.is_empty() => {}
        _ => {
            let (command, next) = moves.swap_remove(choice % moves.len());
            match try_command(debugger, &command) {
                Ok(_) => states.push(next),
                // With citations in the tree, no loop may hide a target or replace a proof.
                Err(why) => assert!(
                    debugger.tree().has_citations()
                        && (why.contains("lies under it") || why.contains("proved already")),
                    "{command}: {why}"
                ),
            }
        }
    }
}

proptest! {
    #![proptest_config(testing::config(400))]

    #[test]
    fn the_store_equals_the_tree_of_the_definition((program, query) in derivation(), whims in whims(14)) {
        let mut debugger = testing::debugger(&format!("{program:?}"), &joined(&query));
        let mut states = vec![State::new(program, query)];
        for whim in whims {
            follow(&mut debugger, &mut states, whim);
            // Looking only now and then leaves goals to be explored late, from other steps.
            if whim.1 % 3 == 0 {
                let state = &states[debugger.view().position().step.0 as usize];
                compare(&mut debugger, state)?;
            }
        }
        for (step, state) in states.iter().enumerate().rev() {
            script(&mut debugger, &format!("goto {step}"));
            compare(&mut debugger, state)?;
        }
    }

    #[test]
    fn what_search_finds_from_any_step_replays_as_a_checked_proof((program, query) in derivation(), whims in whims(6), depth in any::<bool>()) {
        let mut debugger = testing::debugger(&format!("{program:?}"), &joined(&query));
        let mut states = vec![State::new(program, query)];
        whims.into_iter().for_each(|whim| follow(&mut debugger, &mut states, whim));
        script(&mut debugger, &format!("set limit 600; set strategy {}", if depth { "depth" } else { "fair" }));
        let (origin, was) = (debugger.view().position().step, debugger.view().status());
        let mut said = script(&mut debugger, "solve");
        prop_assert!(!(said.starts_with("no") && matches!(was, Status::Proved(_))), "{said}");
        prop_assert!(!(said.starts_with("answer") && was == Status::Failed), "{said}");
        for _ in 0..3 {
            prop_assert!(!said.starts_with("answer") || matches!(debugger.view().status(), Status::Proved(_)), "{said}");
            if said.contains("`why`") {
                script(&mut debugger, "why");
            }
            said = script(&mut debugger, "next");
        }
        let said = script(&mut debugger, &format!("goto {origin}; observe 2"));
        prop_assert!(!said.contains("did not confirm"), "{said}");
        prop_assert!(!said.starts_with("observed") || debugger.tree().observed() >= 2 || debugger.tree().is_lazy(), "{said}");
    }
}
