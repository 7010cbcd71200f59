//! A claim against the oracle's run of the same call. A verdict of right or wrong is certain.

use rustc_hash::FxHashSet;

use super::claim::{Answer, Aspect, Claim, End};
use super::judge::{Symptom, Verdict};
use super::reference::{Bench, Reference};
use crate::explain::{Excerpt, Interrupted, Variant};
use crate::term::{Symbol, Term};

/// How many answers the oracle may give beyond the claim's before one of those counts as not found.
const SPARE_ANSWERS: usize = 300;

/// Some answers, ready to be asked whether they cover another.
#[derive(Default)]
struct Cover {
    variants: FxHashSet<Variant>,
    forms: FxHashSet<Variant>,
    general: Vec<Excerpt>,
    count: usize,
}

impl Cover {
    fn catch_up(&mut self, answers: &[Answer]) {
        for Answer { goal, form } in &answers[std::mem::replace(&mut self.count, answers.len())..] {
            self.forms.insert(*form);
            if self.variants.insert(goal.variant()) && !goal.is_ground() {
                self.general.push(goal.clone());
            }
        }
    }

    fn has(&self, answer: &Answer, aspect: Aspect) -> bool {
        self.forms.contains(&answer.form)
            || aspect == Aspect::Answers
                && (self.variants.contains(&answer.goal.variant())
                    || self.general.iter().any(|general| general.subsumes(&answer.goal)))
    }
}

fn formal(ball: &Excerpt) -> Option<Term> {
    ball.heap.unpack(ball.term, Symbol::new("error")).map(|[formal, _]| formal)
}

/// An exception without the place that it came from.
fn gist(ball: &Excerpt) -> Variant {
    Variant::of(&ball.heap, &[formal(ball).unwrap_or(ball.term)])
}

pub struct Comparison<'a> {
    pub bench: &'a Bench,
    pub reference: &'a mut Reference,
    pub claim: &'a Claim,
}

/// An answer that the oracle's answers so far do not cover, although it may have more.
pub struct Unconfirmed(pub usize);

impl Comparison<'_> {
    fn reach(&mut self, number: usize) -> Result<bool, Interrupted> {
        self.reference.reach(self.bench, number)
    }

    /// Why the oracle has nothing more to say.
    fn unknown(&self) -> Verdict {
        Verdict::Unknown(match &self.reference.end {
            Err(why) => why.clone(),
            Ok(End::Threw(ball)) => {
                let operators = &self.bench.setup.program().operators;
                format!("the oracle throws {} on it", ball.brief(operators, 100, false))
            }
            Ok(End::Halted) => "the oracle halts on it".into(),
            Ok(End::Open | End::Complete) => "the oracle's answers to it do not end".into(),
        })
    }

    /// Whether the oracle has given all its answers. An exception of its own making counts as an
    /// end, while an error may only mean that it was not written for such a call.
    fn is_complete(&self) -> bool {
        match &self.reference.end {
            Ok(End::Threw(ball)) => formal(ball).is_none(),
            end => matches!(end, Ok(End::Complete)),
        }
    }

    /// Whether each of the claim's answers is one of the oracle's. Lists those left in doubt.
    pub fn soundness(
        &mut self,
        aspect: Aspect,
    ) -> Result<(Verdict, Vec<Unconfirmed>), Interrupted> {
        let (mut cover, mut doubts) = (Cover::default(), Vec::new());
        let most = self.claim.answers.len() + SPARE_ANSWERS;
        for (number, answer) in self.claim.answers.iter().enumerate() {
            while !cover.has(answer, aspect) && cover.count < most && self.reach(cover.count)? {
                // Twice as many each time, so that they are not searched over and over.
                let known = self.reference.answers.len().min(2 * cover.count + 1);
                cover.catch_up(&self.reference.answers[..known]);
            }
            if cover.has(answer, aspect) {
                continue;
            } else if self.is_complete() && cover.count == self.reference.answers.len() {
                let symptom = match aspect {
                    Aspect::Answers => Symptom::WrongAnswer(number),
                    _ => Symptom::Form(number),
                };
                return Ok((Verdict::Wrong(symptom), Vec::new()));
            }
            doubts.push(Unconfirmed(number));
        }
        Ok((if doubts.is_empty() { Verdict::Right } else { self.unknown() }, doubts))
    }

    /// The first few of the oracle's answers that the claim does not cover.
    pub fn uncovered(&mut self, within: usize, most: usize) -> Result<Vec<Excerpt>, Interrupted> {
        let (mut cover, mut found) = (Cover::default(), Vec::new());
        cover.catch_up(&self.claim.answers);
        for number in 0..within {
            if found.len() == most || !self.reach(number)? {
                break;
            }
            let answer = &self.reference.answers[number];
            found.extend((!cover.has(answer, Aspect::Answers)).then(|| answer.goal.clone()));
        }
        Ok(found)
    }

    /// Whether the claim ends as the oracle does.
    pub fn completeness(&mut self) -> Result<Verdict, Interrupted> {
        let count = self.claim.answers.len();
        Ok(match &self.claim.end {
            End::Open => Verdict::Right,
            End::Complete => match self.uncovered(count + SPARE_ANSWERS, 1)?.pop() {
                Some(missing) => Verdict::Wrong(Symptom::Missing(Some(missing))),
                None if matches!(self.reference.end, Ok(End::Complete)) => Verdict::Right,
                None if self.is_complete() => Verdict::Wrong(Symptom::Missing(None)),
                None => self.unknown(),
            },
            End::Threw(ball) => match (self.reach(count + SPARE_ANSWERS)?, &self.reference.end) {
                (_, Ok(End::Threw(same))) if gist(same) == gist(ball) => Verdict::Right,
                (_, Ok(End::Complete | End::Halted)) => Verdict::Wrong(Symptom::Threw),
                _ if self.is_complete() || self.reference.answers.len() > count => {
                    Verdict::Wrong(Symptom::Threw)
                }
                _ => self.unknown(),
            },
            End::Halted => match (self.reach(count)?, &self.reference.end) {
                (false, Ok(End::Halted)) => Verdict::Right,
                _ => Verdict::Unknown("it halts, and the oracle does not".into()),
            },
        })
    }

    /// Answer for answer.
    pub fn order(&mut self) -> Result<Verdict, Interrupted> {
        for (number, answer) in self.claim.answers.iter().enumerate() {
            if !self.reach(number)? && !self.is_complete() {
                return Ok(self.unknown());
            } else if self.reference.answers.get(number).is_none_or(|it| it.form != answer.form) {
                return Ok(Verdict::Wrong(Symptom::Order(Some(number))));
            }
        }
        let has_more =
            !matches!(self.claim.end, End::Open) && self.reach(self.claim.answers.len())?;
        Ok(if has_more { Verdict::Wrong(Symptom::Order(None)) } else { Verdict::Right })
    }

    /// What it writes, or does to the database, on the way to each answer and to its end.
    pub fn effects(&mut self, aspect: Aspect) -> Result<Verdict, Interrupted> {
        for (number, ours) in self.claim.effects.iter().enumerate() {
            let answer = (number < self.claim.answers.len()).then_some(number);
            // Where one has an answer and the other its end, it is the answers that differ.
            if self.reach(number)? != answer.is_some() {
                break;
            }
            let Some(theirs) = self.reference.effects.get(number) else {
                return Ok(self.unknown());
            };
            let has_halted = answer.is_none() && matches!(self.claim.end, End::Halted);
            if aspect == Aspect::Database && ours.changed != theirs.changed && !has_halted {
                return Ok(Verdict::Wrong(Symptom::Database(answer)));
            } else if aspect == Aspect::Output && ours.output != theirs.output {
                let (written, expected) = (ours.output.clone(), theirs.output.clone());
                let same = written.chars().zip(expected.chars()).take_while(|(a, b)| a == b);
                let agreed = same.map(|(c, _)| c.len_utf8()).sum();
                return Ok(Verdict::Wrong(Symptom::Output {
                    before: answer,
                    agreed,
                    written,
                    expected,
                }));
            }
        }
        Ok(Verdict::Right)
    }
}
