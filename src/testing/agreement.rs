//! On random programs, the strategies, the tree, the trace, the checker and a naive Prolog never
//! contradict each other.

use std::sync::Arc;

use proptest::prelude::*;

use super::prolog::{self, Ending, is_instance};
use super::random::{self, Constructs, Kind, Plain, PlainProgram, joined};
use super::{config, debugger, load, script, try_command};
use crate::debugger::{Debugger, Doubt, Status};
use crate::engine::search::{End, Limits, Options, Prefix, Search, Strategy as Order};
use crate::evidence::Evidence;
use crate::support::control::Control;
use crate::verify::Flaw;

const STEPS: u64 = 1_500;

/// What one way of running a query claims.
#[derive(Debug, Default)]
struct Claims {
    answers: Vec<(Vec<Plain>, Evidence)>,
    /// Whether it says that there are no others.
    is_complete: bool,
}

fn search(text: &str, query: &str, strategy: Order) -> Result<Claims, TestCaseError> {
    let loaded = load(text);
    let (query, program) = (super::query(&loaded, query), Arc::new(loaded.program));
    let shown: Vec<_> = query.vars.iter().map(|&(_, var)| var).collect();
    let options = Options { strategy, limits: Limits::steps(STEPS), ..Options::default() };
    let prefix = Prefix::new(&program, &query.heap, &query.goals);
    let mut search =
        Search::new(program, &loaded.marking, query.heap, prefix, shown.clone(), options);
    let mut claims = Claims::default();
    while claims.answers.len() < 4 {
        match search.next(&Control::default()) {
            Ok(found) => {
                claims.answers.push((prolog::answer(search.heap(), shown.clone()), found.evidence))
            }
            Err(end) => {
                prop_assert!(!matches!(end, End::Unconfirmed(_)), "{strategy:?}: {end:?}");
                claims.is_complete = matches!(end, End::Exhausted);
                break;
            }
        }
    }
    Ok(claims)
}

fn standing(debugger: &Debugger) -> Result<Claims, TestCaseError> {
    // The tree goes on past ordered goals, but in all else the checker must agree with it.
    if let Some(Doubt::Proof(flaw) | Doubt::Failure(flaw)) = debugger.standing().doubt {
        prop_assert!(matches!(flaw, Flaw::Ordered(_)), "{flaw}");
    }
    let values = debugger.query().vars.iter().map(|&(_, var)| var);
    let answers = match debugger.view().status() {
        Status::Proved(word) => vec![(prolog::answer(debugger.tree().heap(), values), word)],
        _ => Vec::new(),
    };
    Ok(Claims {
        answers,
        is_complete: debugger.view().status() == Status::Failed
            && debugger.view().position().step.0 == 0,
    })
}

/// The answers of a run in Prolog's order, with their words, and whether it came to its end.
fn trace(text: &str, query: &str, most: usize) -> Claims {
    let (mut run, mut claims) = (super::traced(text, query), Claims::default());
    script(&mut run, &format!("set limit {STEPS}"));
    while claims.answers.len() < most {
        let before = run.view().now();
        script(&mut run, "next");
        // An answer that leaves no choice is the run's last step.
        claims.is_complete = run.view().now() == before || run.view().status() == Status::Failed;
        let (Status::Proved(word), false) = (run.view().status(), claims.is_complete) else {
            break;
        };
        let (_, vars) = run.view_mut().exhibit();
        run.view().print(false, &mut |heap, _| {
            claims.answers.push((prolog::answer(heap, vars.iter().map(|&(_, var)| var)), word))
        });
    }
    claims
}

fn agree(program: &PlainProgram, goals: &[Plain]) -> Result<(), TestCaseError> {
    let (text, query) = (format!("{program:?}"), joined(goals));
    let mut all = vec![search(&text, &query, Order::Fair)?, search(&text, &query, Order::Depth)?];
    // A declaration makes the tables start at once.
    let tabled = (format!("{text}\n:- table first/0. first."), format!("first, {query}"));
    all.push(search(&tabled.0, &tabled.1, Order::Fair)?);
    let naive = prolog::run(&program.clauses, goals, 150);
    // A tree that grows for ever is slow to fill, and most such have nothing to compare with.
    if naive.ending != Ending::OutOfSteps {
        let mut tree = debugger(&text, &query);
        all.push(standing(&tree)?);
        script(&mut tree, &format!("set limit {STEPS}"));
        for command in ["advance", "advance", "goto 0", "solve"] {
            _ = try_command(&mut tree, command);
            all.push(standing(&tree)?);
        }
    }
    let mut traced = trace(&text, &query, naive.answers.len() + 1);
    if program.coinductive.is_empty() {
        let is_same = |((found, _), known): (&(Vec<Plain>, _), &Vec<Plain>)| {
            is_instance(found, known) && is_instance(known, found)
        };
        prop_assert!(traced.answers.len() >= naive.answers.len(), "{traced:?} {naive:?}");
        prop_assert!(
            traced.answers.iter().zip(&naive.answers).all(is_same),
            "{traced:?} {naive:?}"
        );
        if naive.ending != Ending::OutOfSteps {
            prop_assert_eq!(traced.answers.len(), naive.answers.len());
            prop_assert_eq!(traced.is_complete, naive.ending == Ending::Exhausted);
        }
    }
    // Only what the run calls a proof is a logical claim.
    traced.answers.retain(|(_, word)| word.is_proof());
    all.push(Claims { is_complete: false, ..traced });
    for complete in all.iter().filter(|claims| claims.is_complete) {
        let mut answers = all.iter().flat_map(|claims| &claims.answers);
        // Loops reach only some of the infinite terms that solve a query, so those may differ.
        let is_known = |(answer, word): &(Vec<Plain>, Evidence)| {
            complete
                .answers
                .iter()
                .any(|(known, _)| *word != Evidence::Inductive || is_instance(known, answer))
        };
        prop_assert!(answers.all(is_known), "{all:?}");
    }
    if !program.coinductive.is_empty() || naive.is_illogical {
        return Ok(());
    }
    for Claims { answers, is_complete } in &all {
        for (answer, word) in answers {
            let is_known = naive.answers.iter().any(|known| is_instance(known, answer));
            prop_assert!(is_known || naive.ending == Ending::OutOfSteps, "{all:?} {naive:?}");
            prop_assert_eq!(*word, Evidence::Inductive);
        }
        let is_found =
            |known: &Vec<Plain>| answers.iter().any(|(answer, _)| is_instance(answer, known));
        let covers = naive.ending != Ending::Thrown && naive.answers.iter().all(is_found);
        prop_assert!(covers || !is_complete, "{all:?} {naive:?}");
    }
    Ok(())
}

fn case(markings: bool, control: Constructs) -> impl Strategy<Value = (PlainProgram, Vec<Plain>)> {
    let kind = Kind { markings, control, ..Kind::ANY };
    let goal = prop_oneof![3 => random::atom(kind), 1 => random::goal(kind)];
    (random::program(kind), prop::collection::vec(goal, 1..=2))
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_time: 5_000, ..config(200) })]

    #[test]
    fn with_negations_and_conditions((program, query) in case(false, Constructs::Logical)) {
        agree(&program, &query)?;
    }

    #[test]
    fn with_cut_and_throw((program, query) in case(false, Constructs::Ordered)) {
        agree(&program, &query)?;
    }

    #[test]
    fn with_markings((program, query) in case(true, Constructs::Logical)) {
        agree(&program, &query)?;
    }

    #[test]
    fn with_markings_and_cut((program, query) in case(true, Constructs::Ordered)) {
        agree(&program, &query)?;
    }
}
