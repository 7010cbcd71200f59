//! `strew run` by a search for proofs or observations.

use anyhow::Result;

use super::hindsight::Hindsight;
use super::report::{Answer, Conclusion, Repeats, Report};
use crate::debugger::Source;
use crate::engine::prolog::Inputs;
use crate::engine::search::{End, Options, Prefix, Search};
use crate::evidence::Evidence;
use crate::explain::{self, Remedy, Variant};
use crate::program::Query;
use crate::support::control::Control;
use crate::term::{Symbol, Term};

const TRY_PROLOG: &str = "; try --strategy prolog";

pub struct Searching<'a> {
    source: &'a Source,
    vars: Vec<(Symbol, Term)>,
    query: String,
    options: Options,
    search: Search,
    control: &'a Control,
    has_noted_departure: bool,
}

impl<'a> Searching<'a> {
    pub fn new(source: &'a Source, query: Query, options: Options, control: &'a Control) -> Self {
        let prefix = Prefix::new(&source.program, &query.heap, &query.goals);
        let shown = query.vars.iter().map(|&(_, var)| var).collect();
        let search = Search::new(
            source.program.clone(),
            &source.marking,
            query.heap,
            prefix,
            shown,
            options,
        );
        Self {
            source,
            vars: query.vars,
            query: query.text,
            options,
            search,
            control,
            has_noted_departure: false,
        }
    }

    pub fn finish(mut self, report: &mut Report, repeats: Repeats) -> Result<Conclusion> {
        while !report.has_enough() {
            let found = self.search.next(self.control);
            self.note_departure(report);
            let evidence = match found {
                Ok(answer) => answer.evidence,
                Err(end) => return Ok(self.ending(end, report)),
            };
            let observed = matches!(evidence, Evidence::Observed(_));
            let answer = Answer {
                heap: self.search.heap(),
                operators: &self.source.program.operators,
                vars: &self.vars,
                evidence,
                caveat: if observed { self.source.observation_caveat() } else { None },
                residue: &[],
                leaning: None,
            };
            report.answer(&answer, repeats)?;
        }
        Ok(Conclusion::Enough)
    }

    /// Whether it finds this many answers, or comes to its end. It prints nothing.
    pub fn ends_within_limits(mut self, wanted: u64) -> bool {
        let end = (0..wanted).find_map(|_| self.search.next(self.control).err());
        !matches!(end, Some(End::Limit(_) | End::Waiting | End::Unconfirmed(_)))
    }

    fn note_departure(&mut self, report: &Report) {
        if let Some(departure) = self.search.departure().filter(|_| !self.has_noted_departure) {
            report.warn(&format!(
                "note: {}{TRY_PROLOG}",
                explain::departure(&self.source.program, departure)
            ));
            self.has_noted_departure = true;
        }
    }

    fn hindsight(&self, steps: u64) -> Option<Hindsight> {
        let rerun = self.source.rerun(&self.query, &Inputs::default(), self.control).ok()?;
        Hindsight::new(rerun, steps)
    }

    fn ending(&mut self, end: End, report: &Report) -> Conclusion {
        let (program, opening) = (self.source.program.clone(), report.doubt());
        // Finding the goal that got furthest starts the search's count again.
        let steps = self.search.steps();
        match end {
            End::Exhausted if report.has_answers() => Conclusion::Exhausted(String::new()),
            End::Exhausted => {
                let mut text = match self.options.observe {
                    Some(depth) => {
                        format!("no observation of depth {depth}: the search for one is exhausted")
                    }
                    None => "no: the search space is exhausted".into(),
                };
                let (mut shown, mut is_tabled) = (None, false);
                if let Some(stuck) = self.search.furthest(self.control) {
                    shown = Some(Variant::of(self.search.heap(), &[stuck.goal]));
                    is_tabled = stuck.way.is_some();
                    let (goal, reasons) =
                        explain::furthest(&program, self.search.heap(), &self.vars, &stuck);
                    text += &match &stuck.way {
                        Some(way) => {
                            let lines = explain::way(&program, self.search.heap(), &self.vars, way);
                            let lines = lines.iter().map(|line| format!("\n  {line}"));
                            let heading = (!way.is_empty())
                                .then(|| "\nthe shortest way to a goal that fails:".to_owned());
                            let above: String = heading.into_iter().chain(lines).collect();
                            format!("{above}\nthe goal that fails: {goal}")
                        }
                        None => format!(
                            "\nthe goal that got furthest, after {}: {goal}",
                            explain::counted(stuck.moves, "step")
                        ),
                    };
                    text.extend(reasons.into_iter().map(|reason| format!("\n  {reason}")));
                }
                // With the flag, Prolog makes the same check.
                if !program.flags.occurs_check
                    && let Some(refusal) = self.search.refusal(self.control)
                {
                    if !text.contains("occurs check") {
                        text += &format!(
                            "\n{}",
                            explain::refusal(&program, self.search.heap(), &self.vars, &refusal)
                        );
                    }
                    report.warn(&format!("note: this rests on the occurs check, which Prolog does not make{TRY_PROLOG}"));
                }
                // Near misses come from a run in Prolog's order, which is what tables have spared.
                let has_near_misses = self.options.observe.is_none() && !is_tabled;
                let hindsight = has_near_misses.then(|| self.hindsight(steps)).flatten();
                text.extend(hindsight.map(|hindsight| hindsight.near_misses(shown)));
                Conclusion::Exhausted(text)
            }
            End::Waiting => {
                let (goals, _) = self.search.waiting(self.control);
                let why = explain::waiting(&program, self.search.heap(), &self.vars, &goals);
                let advice = match self.options.observe {
                    None => "\n  try --strategy prolog, to see what Prolog makes of them",
                    Some(_) => "",
                };
                Conclusion::Waiting(format!("{opening}: {why}{advice}"))
            }
            End::Limit(limit) => {
                let mut text = format!(
                    "{opening}: {}",
                    explain::limit_reached(limit, self.options.limits, steps)
                );
                let found = self.hindsight(steps).and_then(|it| it.repetition(None));
                text.extend(found.iter().map(|(_, lines)| format!("\nin Prolog's order, {lines}")));
                let repetition = found.as_ref().map(|found| &found.0);
                for remedy in
                    explain::remedies(self.options, !self.source.marking.is_empty(), repetition)
                        .into_iter()
                        .filter(|&remedy| !report.has_answers() || remedy == Remedy::RaiseLimit)
                {
                    text += match remedy {
                        Remedy::Observe => {
                            "\n  try --observe N, if the answer is a stream that never repeats"
                        }
                        Remedy::Head => {
                            "\n  try building the stream in a clause's head: an observation stops only at open or-nodes"
                        }
                        Remedy::Fair => "\n  try --strategy fair, if the program is left-recursive",
                        Remedy::Mark => {
                            "\n  try --coinductive p/N, if a predicate is meant to run for ever"
                        }
                        Remedy::RaiseLimit => "\n  try --limit STEPS, to search for longer",
                    };
                }
                Conclusion::Limit(text)
            }
            End::Stopped => Conclusion::Enough,
            End::Fault(faulty) => {
                let heap = self.search.heap();
                let text = explain::fault(&program, heap, faulty.goal, faulty.site, &faulty.fault);
                match faulty.fault.is_ordered() {
                    true => Conclusion::NeedsOrder(text + TRY_PROLOG),
                    false => Conclusion::Error(text),
                }
            }
            End::InTheWay(ordered) => {
                Conclusion::NeedsOrder(explain::in_the_way(&program, ordered) + TRY_PROLOG)
            }
            End::Unconfirmed(flaw) => Conclusion::Limit(format!(
                "{opening}: the checker did not confirm the answer that was found: {flaw}"
            )),
        }
    }
}
