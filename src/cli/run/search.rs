//! `strew run` by a search for proofs or observations.

use anyhow::Result;

use super::report::{Answer, Conclusion, Repeats, Report};
use crate::debugger::Source;
use crate::engine::search::{End, Options, Search, Seed};
use crate::evidence::Evidence;
use crate::explain::{self, Remedy};
use crate::logic::builtin::Fault;
use crate::program::Query;
use crate::support::control::Control;
use crate::term::{Symbol, Term};

pub struct Searching<'a> {
    source: &'a Source,
    vars: Vec<(Symbol, Term)>,
    options: Options,
    search: Search,
    control: &'a Control,
}

impl<'a> Searching<'a> {
    pub fn new(source: &'a Source, query: Query, options: Options, control: &'a Control) -> Self {
        let seed = Seed::new(&source.program, &query.heap, &query.goals);
        let shown = query.vars.iter().map(|&(_, var)| var).collect();
        let search =
            Search::new(source.program.clone(), &source.marking, query.heap, seed, shown, options);
        Self { source, vars: query.vars, options, search, control }
    }

    pub fn finish(mut self, report: &mut Report, repeats: Repeats) -> Result<Conclusion> {
        while !report.has_enough() {
            let evidence = match self.search.next(self.control) {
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
            };
            report.answer(&answer, repeats)?;
        }
        Ok(Conclusion::Enough)
    }

    fn ending(&mut self, end: End, report: &Report) -> Conclusion {
        let (program, opening) = (self.source.program.clone(), report.doubt());
        match end {
            End::Exhausted if report.has_answers() => Conclusion::Exhausted(String::new()),
            End::Exhausted => {
                let mut text = match self.options.observe {
                    Some(depth) => {
                        format!("no observation of depth {depth}: the search for one is exhausted")
                    }
                    None => "no: the search space is exhausted".into(),
                };
                if let Some(stuck) = self.search.furthest(self.control) {
                    let (goal, reasons) =
                        explain::furthest(&program, self.search.heap(), &self.vars, &stuck);
                    text += &format!(
                        "\nthe goal that got furthest, after {}: {goal}",
                        explain::counted(stuck.moves, "step")
                    );
                    text.extend(reasons.into_iter().map(|reason| format!("\n  {reason}")));
                }
                Conclusion::Exhausted(text)
            }
            End::Waiting => {
                let (goals, _) = self.search.waiting(self.control);
                let why = explain::waiting(&program, self.search.heap(), &self.vars, &goals);
                Conclusion::Waiting(format!("{opening}: {why}"))
            }
            End::Limit(limit) => {
                let mut text = format!(
                    "{opening}: {}",
                    explain::limit_reached(limit, self.options.limits, self.search.steps())
                );
                for remedy in explain::remedies(self.options, !self.source.marking.is_empty())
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
                match faulty.fault {
                    Fault::Unsupported => Conclusion::NeedsOrder(text),
                    _ => Conclusion::Error(text),
                }
            }
        }
    }
}
