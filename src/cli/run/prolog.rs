//! `strew run` in Prolog's order.

use std::io::{self, BufRead, Read};
use std::mem::ManuallyDrop;
use std::path::Path;

use anyhow::Result;

use super::hindsight::{Hindsight, clauses_at_work};
use super::report::{Answer, Conclusion, Repeats, Report};
use crate::debugger::{Source, Warrant, outside};
use crate::engine::prolog::{Ending, Event, Input, Purity, Run, Setup};
use crate::engine::search::{Limit, Limits};
use crate::explain;
use crate::program::Query;
use crate::support::control::Control;

/// Standard input is read a line at a time, or this much if the line is longer.
const LONGEST_READ: u64 = 64 << 20;

/// How long Prolog's order keeps the query.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Share {
    /// Until it fails, errs or has used a quarter of the limits, unless an ordered goal has run.
    WhilePure,
    All,
}

pub struct InPrologOrder<'a> {
    source: &'a Source,
    query: Query,
    /// It lasts until the process ends, and freeing a large database piece by piece takes time.
    run: ManuallyDrop<Run>,
    limits: Limits,
    repeats: Repeats,
    warrant: Warrant,
    /// How many of the directives that went wrong have been reported.
    directives_reported: usize,
}

fn next_line() -> Input {
    let mut line = Vec::new();
    match io::stdin().lock().take(LONGEST_READ).read_until(b'\n', &mut line) {
        Ok(1..) => Input::Text(String::from_utf8_lossy(&line).into_owned()),
        _ => Input::EndOfText,
    }
}

impl<'a> InPrologOrder<'a> {
    pub fn new(source: &'a Source, query: Query, limits: Limits, repeats: Repeats) -> Self {
        let run = Run::new(Setup::new(source.program.clone(), source.marking.clone()), &query);
        let (run, warrant) = (ManuallyDrop::new(run), Warrant::default());
        Self { source, query, run, limits, repeats, warrant, directives_reported: 0 }
    }

    pub fn is_pure(&mut self) -> bool {
        self.run.machine().world().purity != Purity::Ordered
    }

    pub fn finish(&mut self, report: &mut Report, control: &Control) -> Result<Conclusion> {
        Ok(self.go_on(report, control, Share::All)?.unwrap_or(Conclusion::Enough))
    }

    /// `None` if its share is over.
    pub fn go_on(
        &mut self,
        report: &mut Report,
        control: &Control,
        share: Share,
    ) -> Result<Option<Conclusion>> {
        while !report.has_enough() {
            let on_trial = share == Share::WhilePure && self.is_pure();
            let limits = if on_trial { self.limits.quarter() } else { self.limits };
            let event = self.run.next(limits, control);
            self.report_directives(report);
            let hands_over = share == Share::WhilePure && self.is_pure();
            let is_logical = self.run.machine().world().purity == Purity::Pure;
            return Ok(Some(match event {
                Event::Answer => {
                    self.answer(report, control)?;
                    continue;
                }
                Event::Wrote(text, complaints) => {
                    report.output(&text, &complaints)?;
                    continue;
                }
                Event::Needs(request) => {
                    report.output("", "")?;
                    self.run
                        .learn(outside::look(&request, Path::new("")).unwrap_or_else(next_line));
                    continue;
                }
                Event::Limit(_) | Event::Ended(Ending::Uncaught(_)) if hands_over => {
                    return Ok(None);
                }
                // A search can tell which goal got furthest.
                Event::Ended(Ending::Exhausted)
                    if hands_over && is_logical && !report.has_answers() =>
                {
                    return Ok(None);
                }
                Event::Limit(Limit::Steps | Limit::Time) if on_trial => continue,
                Event::Limit(limit) => {
                    Conclusion::Limit(self.limit_reached(report, limit, control))
                }
                Event::Ended(ending) => self.conclusion(&ending, report, control),
                Event::Stopped => break,
            }));
        }
        Ok(Some(Conclusion::Enough))
    }

    fn report_directives(&mut self, report: &Report) {
        let machine = self.run.machine();
        if machine.has_begun() && machine.world().failed_directives.len() > self.directives_reported
        {
            let warnings = explain::prolog::failed_directives(&self.source.program, machine);
            warnings.iter().for_each(|warning| report.warn(warning));
            self.directives_reported = warnings.len();
        }
    }

    fn answer(&mut self, report: &mut Report, control: &Control) -> Result<()> {
        let machine = &*self.run.machine();
        let evidence =
            self.warrant.evidence(self.source, &self.query, machine, self.limits, control);
        let answer = Answer {
            heap: machine.heap(),
            operators: &machine.world().operators,
            vars: &self.query.vars,
            evidence,
            caveat: None,
            residue: &machine.residue().collect::<Vec<_>>(),
            leaning: None,
        };
        let is_logical = machine.world().purity == Purity::Pure;
        report.answer(&answer, if is_logical { self.repeats } else { Repeats::Keep })
    }

    fn hindsight(&mut self, control: &Control) -> Option<Hindsight> {
        let rerun = self.source.rerun(&self.query.text, self.run.inputs(), control).ok()?;
        Hindsight::new(rerun, self.run.machine().steps())
    }

    fn limit_reached(&mut self, report: &Report, limit: Limit, control: &Control) -> String {
        let reached = explain::limit_reached(limit, self.limits, self.run.machine().steps());
        let at_work = self.run.clauses_at_work(self.limits);
        let found = self.hindsight(control).and_then(|it| it.repetition(Some(&at_work)));
        let may_end = !found.as_ref().is_some_and(|(repetition, _)| repetition.is_certain);
        let longer = if may_end { "\n  try --limit STEPS, to run for longer" } else { "" };
        let repeats = match found {
            Some((_, lines)) => format!("\n{lines}"),
            None => clauses_at_work(&self.source.program, at_work),
        };
        format!(
            "{}: {reached}{repeats}{longer}\n  try the debugger with --prolog, to see the run so far",
            report.doubt()
        )
    }

    fn conclusion(&mut self, ending: &Ending, report: &Report, control: &Control) -> Conclusion {
        let program = &self.source.program;
        match ending {
            Ending::Exhausted => {
                let hindsight = (!report.has_answers()).then(|| self.hindsight(control)).flatten();
                let misses = hindsight.map(|it| it.near_misses(None)).unwrap_or_default();
                Conclusion::Exhausted(format!("no: the query fails in Prolog's order{misses}"))
            }
            Ending::Halted(status) => Conclusion::Halted(*status),
            _ => {
                let mut text = explain::prolog::ending(program, self.run.machine(), ending);
                let callers = self.run.callers(&self.query, self.limits, |heap, call, up| {
                    explain::prolog::caller(program, heap, &self.query.vars, call, up)
                });
                text += &explain::prolog::backtrace(callers);
                Conclusion::Error(text)
            }
        }
    }
}
