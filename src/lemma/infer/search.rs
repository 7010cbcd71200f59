//! The search among sets of guessed lemmas.
//!
//! A *conjecture* is a set of guessed lemmas. Trying to prove them and the query either succeeds
//! or suggests repairs: a goal that is stuck on rigid variables becomes a premise, and one that
//! keeps growing is [generalised](generalise) to a further lemma. The search follows the likeliest
//! repair of each conjecture, and turns to the others in order of how often it has to depart from that.

use super::generalise;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::evidence::Theory;
use crate::lemma::attempts::certificate;
use crate::lemma::establish::establish;
use crate::lemma::prover::{Abduction, Effort, Findings, Problem, Prover};
use crate::lemma::workbench::Workbench;
use crate::program::{Lemma, LemmaId};
use crate::term::Term;

/// How hard each proof is tried, and the steps for all conjectures at that effort.
pub(super) const LEVELS: [(Effort, u64); 3] = [
    (Effort::new(200, Some(3), 4_000), 500_000),
    (Effort::new(600, Some(8), 20_000), 300_000),
    (Effort::new(20_000, Some(40), 150_000), 400_000),
];
const MOST_LEMMAS: usize = 16;
const MOST_PREMISES: usize = 8;
/// How many sets of premises are suggested for one lemma at one time.
const MOST_REPAIRS: usize = 3;

type Conjecture = Vec<Lemma>;

enum Outcome {
    /// With the guesses that the problem needs.
    Proved(Conjecture),
    Repairs(Vec<Conjecture>),
}

pub(super) struct Inference<'a> {
    pub bench: &'a mut Workbench,
    pub base: &'a Theory,
    pub usable: &'a [LemmaId],
    pub problem: &'a Problem,
    pub effort: Effort,
}

/// Finds lemmas that solve a problem together with the usable ones. Returns the theory with them
/// added at its end, each with a certificate that the checker has confirmed.
pub fn infer(
    bench: &mut Workbench,
    (base, usable): (&Theory, &[LemmaId]),
    problem: &Problem,
) -> Option<Theory> {
    LEVELS.into_iter().find_map(|(effort, steps)| {
        bench.within(steps, |bench| {
            let mut inference = Inference { bench, base, usable, problem, effort };
            inference.search(Vec::new(), |inference, _, needed| inference.conclude(needed))
        })
    })
}

/// Whether a search for a proof comes to a coinductive goal that keeps growing.
pub fn grows(bench: &mut Workbench, problem: &Problem) -> bool {
    let attempt = bench.attempt((&Theory::default(), &[]), problem, LEVELS[1].0, |_| None::<()>);
    attempt.is_err_and(|findings| !findings.paths.is_empty())
}

impl Inference<'_> {
    /// Shows `accept` each conjecture that is proved, and the part of it that the problem needs.
    pub fn search<T>(
        &mut self,
        start: Conjecture,
        accept: impl Fn(&mut Self, &Conjecture, Conjecture) -> Option<T>,
    ) -> Option<T> {
        // Each entry is the rest of a list of siblings, the next one last.
        let mut siblings = vec![vec![start]];
        let mut queue = BinaryHeap::from([(Reverse(0), 0)]);
        while let Some((Reverse(departures), list)) = queue.pop().filter(|_| !self.bench.is_spent())
        {
            let Some(conjecture) = siblings[list].pop() else { continue };
            let mut repairs = match self.try_out(&conjecture) {
                Outcome::Proved(needed) => match accept(self, &conjecture, needed) {
                    Some(result) => return Some(result),
                    None => Vec::new(),
                },
                Outcome::Repairs(repairs) => repairs,
            };
            // Passing over a guess that leads nowhere is no departure.
            queue.push((Reverse(departures + u32::from(!repairs.is_empty())), list));
            queue.push((Reverse(departures), siblings.len()));
            repairs.reverse();
            siblings.push(repairs);
        }
        None
    }

    /// The theory with some guesses, and all lemmas that are on offer in it.
    fn with(&mut self, conjecture: &[Lemma]) -> (Theory, Vec<LemmaId>) {
        let (mut theory, mut usable) = (self.base.clone(), self.usable.to_vec());
        usable.extend(conjecture.iter().map(|guess| theory.add(guess.clone(), &self.bench.heap)));
        self.bench.spend(20 * (1 + conjecture.len() as u64));
        (theory, usable)
    }

    fn try_out(&mut self, conjecture: &Conjecture) -> Outcome {
        let (mut theory, usable) = self.with(conjecture);
        let (guessed, effort) = (&usable[self.usable.len()..], self.effort);
        for (at, &id) in guessed.iter().enumerate().rev() {
            let found = self.bench.with_claim(&theory, id, |bench, problem| {
                let offered = (&theory, &usable[..]);
                bench
                    .attempt(offered, problem, effort, |prover| certificate(prover, problem))
                    .map_err(|findings| {
                        with_more_premises(bench, offered, guessed, problem, effort, findings)
                    })
            });
            match found {
                Ok(certificate) => theory.certify(id, Some(certificate)),
                Err((stronger, findings)) => {
                    let replaced = |lemma| {
                        let mut repaired = conjecture.clone();
                        repaired[at] = lemma;
                        repaired
                    };
                    let mut repairs: Vec<_> = stronger.into_iter().map(replaced).collect();
                    repairs.extend(self.with_further_lemmas(conjecture, &findings));
                    return Outcome::Repairs(repairs);
                }
            }
        }
        let used = |prover: &mut Prover| Some(theory.closure(prover.skeleton().lemmas()));
        match self.bench.attempt((&theory, &usable), self.problem, effort, used) {
            Ok(used) => {
                let needed = guessed.iter().zip(conjecture).filter(|(id, _)| used.contains(id));
                Outcome::Proved(needed.map(|(_, guess)| guess.clone()).collect())
            }
            Err(findings) => Outcome::Repairs(self.with_further_lemmas(conjecture, &findings)),
        }
    }

    fn with_further_lemmas(
        &mut self,
        conjecture: &Conjecture,
        findings: &Findings,
    ) -> Vec<Conjecture> {
        let Workbench { program, shapes, heap, .. } = &mut *self.bench;
        let mut ranked = Vec::new();
        for path in findings.paths.iter().filter(|_| conjecture.len() < MOST_LEMMAS) {
            ranked.extend(generalise::guesses(program, shapes, path).into_iter().enumerate());
        }
        ranked.sort_by_key(|&(rank, _)| rank);
        let (cost, mut found) = (20 * ranked.len() as u64, Vec::<Lemma>::new());
        for (_, guess) in ranked {
            let mut covers = |known: &Lemma| {
                known.functions().count() == guess.functions().count()
                    && heap.trial(|heap| {
                        let (general, special) = (known.claim(heap), guess.claim(heap));
                        heap.is_instance(general.conclusion, special.conclusion)
                    })
            };
            if !conjecture.iter().any(&mut covers)
                && !found.iter().any(|it| it.is_variant_of(&guess))
            {
                found.push(guess);
            }
        }
        self.bench.spend(cost);
        found.into_iter().map(|guess| [&conjecture[..], &[guess]].concat()).collect()
    }

    /// Leaves out each guess that the others make needless, and has the rest checked.
    fn conclude(&mut self, mut needed: Conjecture) -> Option<Theory> {
        for at in (0..needed.len()).rev() {
            let fewer =
                [&needed[..at.min(needed.len())], needed.get(at + 1..).unwrap_or(&[])].concat();
            if !fewer.is_empty()
                && let Outcome::Proved(fewer) = self.try_out(&fewer)
            {
                needed = fewer;
            }
        }
        let (mut theory, usable) = self.with(&needed);
        let verdicts = establish(self.bench, &mut theory, &usable);
        let guessed = &usable[self.usable.len()..];
        guessed.iter().all(|id| verdicts[id].is_proved()).then_some(theory)
    }
}

/// The forms of a lemma, with more premises, whose proofs would get past where it was stuck.
/// Also returns what the attempts have found.
fn with_more_premises(
    bench: &mut Workbench,
    offered: (&Theory, &[LemmaId]),
    guessed: &[LemmaId],
    problem: &Problem,
    effort: Effort,
    mut findings: Box<Findings>,
) -> (Vec<Lemma>, Box<Findings>) {
    let mut stronger = Vec::<Lemma>::new();
    for abduction in [Abduction::Closed, Abduction::Any] {
        if findings.stuck == 0 || !stronger.is_empty() {
            break;
        }
        let attempt = bench.attempt(offered, problem, Effort { abduction, ..effort }, |prover| {
            // A proof that comes back to no guess only restates the clauses.
            if prover.skeleton().lemmas().any(|used| guessed.contains(&used))
                && let Some(lemma) =
                    with_premises(prover.abduced(), prover.bench, offered.0, problem)
                && !stronger.iter().any(|known| known.is_variant_of(&lemma))
            {
                stronger.push(lemma);
            }
            (stronger.len() == MOST_REPAIRS).then_some(())
        });
        if let Err(more) = attempt {
            findings.paths.extend(more.paths);
        }
    }
    (stronger, findings)
}

/// The lemma of a problem, with some of its derivation's goals as further premises.
fn with_premises(
    goals: Vec<Term>,
    bench: &mut Workbench,
    theory: &Theory,
    problem: &Problem,
) -> Option<Lemma> {
    let (Workbench { program, heap, shapes, .. }, claim) = (bench, problem.claim.as_ref()?);
    let lemma = &theory.lemmas()[claim.lemma];
    let stronger = heap.trial(|heap| claim.with_premises(program, heap, lemma, &goals))?;
    // Premises that grow, as in q(X), q(f(X)), q(f(f(X))), would go on doing so.
    let premises = heap.trial(|heap| {
        let premises = stronger.claim(heap).premises.into_iter();
        premises.map(|premise| shapes.record(heap, premise, &[])).collect::<Option<Vec<_>>>()
    })?;
    let is_runaway = premises
        .iter()
        .any(|&last| premises.iter().filter(|&&other| shapes.has_grown(other, last)).count() >= 3);
    (!is_runaway && (lemma.premise_count() + 1..=MOST_PREMISES).contains(&premises.len()))
        .then_some(stronger)
}
