//! A second program that answers in the user's place.
//!
//! It is given each goal as it was called, in the database of that moment, since a predicate with a
//! cut or a test need not confirm its own answers.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::claim::{Answer, Aspect, Claim, End, Entanglement, Tables};
use super::compare::{Comparison, Unconfirmed};
use super::judge::{Judge, Symptom, Verdict};
use super::reference::{Allowance, Bench, Reference};
use crate::engine::search::Limits;
use crate::explain::state::is_own;
use crate::explain::{Excerpt, Interrupted, Rerun, Variant};
use crate::program::Callee;
use crate::term::{Functor, Heap, Term, indicator, sym};

/// For a question the oracle gets this many times the steps that the call took, and this share of
/// the limits in any case.
const SLOWNESS: u64 = 20;
const LEAST_SHARE: u64 = 1_000;
const LEAST_STEPS: u64 = 2_000;
/// How many answers that the oracle does not come to are put to it one by one.
const MOST_DOUBTS: usize = 20;

pub struct Oracle {
    pub(super) bench: Bench,
    limits: Limits,
    disputed: Vec<Functor>,
    /// The most steps that it has needed to finish a goal.
    longest: u64,
    /// The run for the last question, which the next aspect goes on with.
    latest: Option<(Variant, Reference)>,
    verdicts: FxHashMap<(Variant, Aspect), Verdict>,
    asked: FxHashSet<Variant>,
}

/// What identifies a call, and what identifies a claim about it.
fn keys(claim: &Claim) -> (Variant, Variant) {
    let call = claim.setting.as_ref().unwrap_or(&claim.called).variant();
    let forms: Vec<_> = claim.answers.iter().map(|answer| answer.form).collect();
    let effects: Vec<_> = claim.effects.iter().map(|it| (&it.output, &it.changed)).collect();
    let end = std::mem::discriminant(&claim.end);
    (call, Variant::digest((call, forms, end, effects, claim.entanglement.is_some())))
}

/// The database of a program once its directives have run.
fn first_tables(bench: &Bench, allowance: Allowance) -> Result<Tables, Interrupted> {
    let truth = Excerpt::new(&Heap::default(), Term::atom(sym::TRUE));
    let mut run = Reference::new(bench, &truth, None, allowance, true);
    run.reach(bench, 0)?;
    Ok(run.tables())
}

impl Oracle {
    /// `suspect` is the program that it is to judge.
    pub fn new(oracle: Rerun, suspect: &Rerun, limits: Limits) -> Result<Self, Interrupted> {
        let mut oracle = Self {
            bench: Bench::new(oracle),
            limits,
            disputed: Vec::new(),
            longest: 0,
            latest: None,
            verdicts: FxHashMap::default(),
            asked: FxHashSet::default(),
        };
        let allowance = oracle.allowance(u64::MAX);
        let ours = first_tables(&Bench::new(suspect.clone()), allowance)?;
        let disputed = ours.since(&first_tables(&oracle.bench, allowance)?);
        oracle.disputed = disputed.into_iter().map(|(functor, _)| functor).collect();
        Ok(oracle)
    }

    /// How many different calls it has been asked about.
    pub fn questions(&self) -> usize {
        self.asked.len()
    }

    pub(super) fn allowance(&self, cost: u64) -> Allowance {
        let Limits { steps, time, bytes } = self.limits;
        let least = (steps / LEAST_SHARE).max(LEAST_STEPS).max(2 * self.longest);
        Allowance { steps: cost.saturating_mul(SLOWNESS).max(least).min(steps), time, bytes }
    }

    pub fn lacks(&self, functor: Functor) -> bool {
        self.bench.setup.program().lookup(functor) == Callee::Undefined
            && is_own(self.bench.setup.program(), functor)
    }

    /// Lends the comparison of a claim with the oracle's run of its call.
    pub(super) fn compare<T>(
        &mut self,
        claim: &Claim,
        wants_tables: bool,
        look: impl FnOnce(&mut Comparison) -> T,
    ) -> T {
        let (key, allowance) = (keys(claim).0, self.allowance(claim.cost));
        let kept = self.latest.take().filter(|it| it.0 == key && it.1.has_tables() >= wants_tables);
        let mut reference = kept.map(|kept| kept.1).unwrap_or_else(|| {
            let setting = claim.setting.as_ref();
            Reference::new(&self.bench, &claim.called, setting, allowance, wants_tables)
        });
        let result = look(&mut Comparison { bench: &self.bench, reference: &mut reference, claim });
        if !matches!(reference.end, Ok(End::Open) | Err(_)) {
            self.longest = self.longest.max(reference.steps());
        }
        self.latest = Some((key, reference));
        result
    }

    /// Puts an answer itself to the oracle. That is sound if all that the oracle does is logical.
    fn judge_instance(&mut self, claim: &Claim, number: usize) -> Result<Verdict, Interrupted> {
        let goal = &claim.answers[number].goal;
        let instance = Claim::new(goal.clone(), vec![Answer::plain(goal.clone())], End::Open);
        let instance = Claim { cost: claim.cost, ..instance };
        let kept = self.latest.take();
        let judged = self.compare(&instance, false, |it| {
            Ok((it.soundness(Aspect::Answers)?.0, it.reference.is_pure()))
        });
        self.latest = kept;
        Ok(match judged? {
            (_, false) => Verdict::Unknown("the oracle does not come to that answer".into()),
            (Verdict::Wrong(_), _) => Verdict::Wrong(Symptom::WrongAnswer(number)),
            (other, _) => other,
        })
    }

    fn judge_answers(&mut self, claim: &Claim) -> Result<Verdict, Interrupted> {
        let (mut verdict, mut doubts, is_pure) = self.compare(claim, false, |it| {
            let (verdict, doubts) = it.soundness(Aspect::Answers)?;
            Ok((verdict, doubts, it.reference.is_pure()))
        })?;
        match verdict {
            // A loop against a goal above it can give an answer that the call alone does not.
            Verdict::Wrong(_) if claim.can_loop => {
                doubts = (0..claim.answers.len()).map(Unconfirmed).collect();
                verdict = Verdict::Unknown("its answers depend on the goals above it".into());
            }
            Verdict::Wrong(_) => return Ok(verdict),
            _ => {}
        }
        if is_pure && claim.setting.is_none() && !doubts.is_empty() {
            let mut confirmed = 0;
            for &Unconfirmed(number) in doubts.iter().take(MOST_DOUBTS) {
                match self.judge_instance(claim, number)? {
                    Verdict::Right => confirmed += 1,
                    wrong @ Verdict::Wrong(_) => return Ok(wrong),
                    _ => break,
                }
            }
            if confirmed == doubts.len() {
                verdict = Verdict::Right;
            }
        }
        Ok(match self.compare(claim, false, |it| it.completeness())? {
            Verdict::Right => verdict,
            other => other,
        })
    }

    fn judge_afresh(&mut self, claim: &Claim, aspect: Aspect) -> Result<Verdict, Interrupted> {
        let wants_tables = aspect == Aspect::Database;
        let verdict = match aspect {
            Aspect::Answers => self.judge_answers(claim)?,
            Aspect::Form | Aspect::Order if claim.can_loop => Verdict::Right,
            Aspect::Form => match self.compare(claim, false, |it| it.soundness(aspect))?.0 {
                // The oracle has confirmed the answer itself, so it has it in some form.
                Verdict::Unknown(_) if claim.answers.iter().all(|it| it.goal.is_ground()) => {
                    Verdict::Right
                }
                verdict => verdict,
            },
            Aspect::Order => self.compare(claim, false, |it| it.order())?,
            Aspect::Database if claim.uses_hidden_state => {
                Verdict::Unknown("what it does to global variables or input is not compared".into())
            }
            Aspect::Database | Aspect::Output => {
                self.compare(claim, wants_tables, |it| it.effects(aspect))?
            }
        };
        let lacking = claim.called.functor().filter(|&functor| self.lacks(functor));
        Ok(match (verdict, lacking) {
            (Verdict::Unknown(_), Some(functor)) if claim.setting.is_none() => {
                Verdict::Unknown(format!("the oracle has no {}", indicator(functor)))
            }
            (verdict, _) => verdict,
        })
    }
}

impl Judge for Oracle {
    fn judge(&mut self, claim: &Arc<Claim>, aspect: Aspect) -> Result<Verdict, Interrupted> {
        if let Some(entanglement) = claim.entanglement {
            return Ok(Verdict::Unknown(String::from(match entanglement {
                Entanglement::HiddenState(_) => {
                    "it depends on earlier input, chance or global variables"
                }
                Entanglement::ChangedMeanwhile => "the database changed between its answers",
                Entanglement::TooManyAnswers => "it has too many answers to compare",
            })));
        }
        let (call, key) = keys(claim);
        self.asked.insert(call);
        if let Some(known) = self.verdicts.get(&(key, aspect)) {
            return Ok(known.clone());
        }
        let verdict = self.judge_afresh(claim, aspect)?;
        self.verdicts.insert((key, aspect), verdict.clone());
        Ok(verdict)
    }

    fn is_program(&self) -> bool {
        true
    }

    fn expected(&mut self, claim: &Claim) -> Result<Option<Excerpt>, Interrupted> {
        self.compare(claim, false, |it| Ok(it.uncovered(1, 1)?.pop()))
    }

    fn marks(&self, predicate: Functor) -> bool {
        self.bench.rerun.marking.covers(self.bench.setup.program().lookup(predicate))
    }

    fn disputed_tables(&self) -> &[Functor] {
        &self.disputed
    }
}
