//! `strew run` with lemmas: those that the file states, and those that `--infer` guesses.

use anyhow::Result;

use super::report::{Answer, Conclusion, Leaning, Repeats, Report};
use super::search::Searching;
use crate::debugger::Source;
use crate::engine::search::{Limits, Options};
use crate::evidence::{Proof, Theory};
use crate::explain;
use crate::lemma::definitions::definitions;
use crate::lemma::{self, Problem, Workbench};
use crate::program::{LemmaId, Lemmas, Query};
use crate::support::control::Control;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guessing {
    Allowed,
    No,
}

pub struct WithLemmas<'a> {
    source: &'a Source,
    query: &'a Query,
    control: &'a Control,
    guessing: Guessing,
    theory: Theory,
    /// Those that the checker has confirmed.
    proved: Vec<LemmaId>,
}

impl<'a> WithLemmas<'a> {
    /// Proves the stated lemmas, and warns of those that it cannot.
    pub fn new(
        source: &'a Source,
        query: &'a Query,
        (guessing, limits): (Guessing, Limits),
        report: &Report,
        control: &'a Control,
    ) -> Self {
        let program = &source.program;
        let mut theory = Theory::new(Lemmas::stated(program, &query.heap));
        let (stated, mut proved) = (theory.lemmas().ids().collect::<Vec<_>>(), Vec::new());
        if !stated.is_empty() {
            let mut bench = workbench(source, query, control).limited(limits.steps);
            for (id, verdict) in lemma::establish(&mut bench, &mut theory, &stated) {
                if verdict.is_proved() {
                    proved.push(id);
                    continue;
                }
                report.warn(&format!(
                    "{}: warning: the lemma {} is not proved, so it is not used: {}",
                    program.locate(program.lemmas[id.index()].1),
                    theory.lemmas()[id].text(&program.operators, false),
                    explain::lemmas::verdict(program, &verdict)
                ));
            }
        }
        Self { source, query, control, guessing, theory, proved }
    }

    /// Gives the answers that lemmas lead to, and leaves the rest to a search without them. Only
    /// that can say that there are no more.
    pub fn search(
        mut self,
        options: Options,
        report: &mut Report,
        mut repeats: Repeats,
    ) -> Result<Conclusion> {
        let Self { source, query, control, guessing, .. } = self;
        let searching = |options| Searching::new(source, query.clone(), options, control);
        let limits = lemma::first_turn(options.limits);
        if (guessing == Guessing::Allowed || !self.proved.is_empty())
            && options.observe.is_none()
            && !searching(Options { limits, ..options }).ends_within_limits(report.still_wanted())
        {
            self.answer(options.limits, report)?;
            if report.has_enough() {
                return Ok(Conclusion::Enough);
            } else if report.has_answers() {
                repeats = Repeats::Drop;
            }
        }
        Ok(match searching(options).finish(report, repeats)? {
            Conclusion::Limit(text) if !report.has_answers() && options.observe.is_none() => {
                Conclusion::Limit(self.with_advice(text))
            }
            conclusion => conclusion,
        })
    }

    fn problem(&self) -> Problem {
        Problem::query(&self.source.program, &self.query.heap, &self.query.goals)
    }

    fn answer(&mut self, limits: Limits, report: &mut Report) -> Result<()> {
        let mut bench = workbench(self.source, self.query, self.control).limited(limits.steps);
        let problem = self.problem();
        if !self.proved.is_empty() {
            self.give_answers(&mut bench, &problem, report)?;
        }
        if self.guessing == Guessing::Allowed
            && !report.has_answers()
            && let Some(theory) = lemma::infer(&mut bench, (&self.theory, &self.proved), &problem)
        {
            self.proved.extend(theory.lemmas().ids().skip(self.theory.lemmas().len()));
            self.theory = theory;
            // Inference has shown that there is a proof, which only remains to be found again.
            bench.allow(limits.steps);
            self.give_answers(&mut bench, &problem, report)?;
        }
        Ok(())
    }

    fn give_answers(
        &self,
        bench: &mut Workbench,
        problem: &Problem,
        report: &mut Report,
    ) -> Result<()> {
        let give = |bench: &mut Workbench, proof| match self.give(bench, &proof, report) {
            Ok(()) if !report.has_enough() => None,
            result => Some(result),
        };
        bench.solve((&self.theory, &self.proved), problem, give).unwrap_or(Ok(()))
    }

    fn give(&self, bench: &mut Workbench, proof: &Proof, report: &mut Report) -> Result<()> {
        let Self { theory, query, source: Source { program, .. }, .. } = self;
        let Ok(evidence) = bench.check_query(theory, query, proof) else { return Ok(()) };
        let (heap, operators) = (bench.heap(), &program.operators);
        let (used, values) = (theory.closure(proof.skeleton.lemmas()), query.vars.iter());
        let values: Vec<_> = values.map(|&(_, var)| var).collect();
        let text = |&id: &LemmaId| theory.lemmas()[id].text(operators, false);
        let leaning = Leaning {
            lemmas: used.iter().map(text).collect(),
            guessed: used
                .iter()
                .filter(|id| id.index() >= program.lemmas.len())
                .map(text)
                .collect(),
            definitions: definitions(theory, (heap, &values), operators, false)?,
        };
        let (vars, leaning) = (&query.vars[..], Some(&leaning).filter(|_| !used.is_empty()));
        let answer =
            Answer { heap, operators, vars, evidence, caveat: None, residue: &[], leaning };
        report.answer(&answer, Repeats::Drop)
    }

    /// Puts a word on inference before the other advice, if a coinductive goal keeps growing.
    fn with_advice(&self, text: String) -> String {
        let grows =
            || lemma::grows(&mut workbench(self.source, self.query, self.control), &self.problem());
        if self.source.marking.is_empty() || !grows() {
            return text;
        }
        let advice = match self.guessing {
            Guessing::No => "try --infer, to guess a lemma for a goal that keeps growing",
            Guessing::Allowed => {
                "no lemma was found for a goal that keeps growing; try stating one"
            }
        };
        match text.split_once("\n  try ") {
            Some((first, rest)) => format!("{first}\n  {advice}\n  try {rest}"),
            None => text,
        }
    }
}

fn workbench(source: &Source, query: &Query, control: &Control) -> Workbench {
    Workbench::new(source.program.clone(), &source.marking, query.heap.clone(), control.clone())
}
