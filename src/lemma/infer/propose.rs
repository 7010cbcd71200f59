//! Proposing one lemma for a goal of a derivation, for the user to edit.

use super::generalise::guesses;
use super::search::{Inference, LEVELS};
use crate::engine::search::Prefix;
use crate::evidence::Theory;
use crate::lemma::prover::Problem;
use crate::lemma::workbench::Workbench;
use crate::program::{Lemma, LemmaId};
use crate::term::{Term, Time};

/// The steps for finding the premises of one guess, and for all.
const STEPS: (u64, u64) = (40_000, 400_000);

/// A generalisation of the problem's one goal with its ancestors, from the top, and with the goals
/// that it leads to. Each comes with the time of its call. It has the premises that a proof needs,
/// if one is found.
pub fn propose(
    bench: &mut Workbench,
    (base, usable): (&Theory, &[LemmaId]),
    ancestors: &[(Term, Time)],
    (problem, called): (&Problem, Time),
) -> Option<Lemma> {
    let (effort, goal) = (LEVELS[0].0, problem.prefix.goals[0].term);
    let mut above = Vec::new();
    for &(term, time) in ancestors {
        bench.heap.set_now(time);
        above.extend(bench.shapes.record(&bench.heap, term, problem.rigid()));
    }
    bench.heap.set_now(called);
    let mut paths = bench.attempt((base, &[]), problem, effort, |_| None::<()>).err()?.paths;
    paths.push(Vec::from_iter(bench.shapes.record(&bench.heap, goal, problem.rigid())));
    let Workbench { program, shapes, heap, .. } = &mut *bench;
    let whole = paths.iter().map(|below| [&above[..], below].concat());
    let mut found: Vec<_> = whole.flat_map(|path| guesses(program, shapes, &path)).collect();
    found.retain(|guess| base.lemmas().find(guess).is_none());
    found.sort_by_cached_key(|guess| {
        !heap.trial(|heap| {
            let conclusion = guess.claim(heap).conclusion;
            heap.is_instance(conclusion, goal)
        })
    });
    let problem = &Problem { prefix: Prefix::default(), claim: None };
    let complete = |bench: &mut Workbench, guess: &Lemma| {
        let mut inference = Inference { bench, base, usable, problem, effort };
        inference.search(vec![guess.clone()], |_, whole, _| whole.first().cloned())
    };
    let proved = bench.within(STEPS.1, |bench| {
        found.iter().find_map(|guess| bench.within(STEPS.0, |bench| complete(bench, guess)))
    });
    proved.or(found.into_iter().next())
}
