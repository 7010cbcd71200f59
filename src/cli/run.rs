//! `strew run`.

use std::io::{self, Write};

use anyhow::{Result, bail};
use serde_json::{Map, Value, json};

use super::args::RunArgs;
use super::progress::{Progress, watching};
use super::{Exit, load, query_text, report, warn};
use crate::debugger::Source;
use crate::engine::search::{End, Limits, Options, Search, Seed};
use crate::evidence::Evidence;
use crate::explain::{self, Remedy};
use crate::support::control::Control;
use crate::syntax;
use crate::term::{Printer, Symbol, Term};

struct Run<'a> {
    args: &'a RunArgs,
    source: Source,
    vars: Vec<(Symbol, Term)>,
    options: Options,
    search: Search,
    control: &'a Control,
    found: u64,
}

pub fn run(args: &RunArgs) -> Result<Exit> {
    let source = load(&args.program.file, &args.program.marking)?;
    let query = syntax::parse_query(&source.program, &query_text(&source, args.query.as_deref())?)?;
    report(&syntax::query_warnings(&source.program, &query));
    let limits = args.limit.map_or_else(Limits::default, Limits::steps);
    let options = Options { strategy: args.strategy, observe: args.observe, limits, replay: false };
    let seed = Seed::new(&source.program, &query.heap, &query.goals);
    let shown = query.vars.iter().map(|&(_, var)| var).collect();
    let search =
        Search::new(source.program.clone(), &source.marking, query.heap, seed, shown, options);
    let control = Control::default();
    let mut run =
        Run { args, source, vars: query.vars, options, search, control: &control, found: 0 };
    let exit = watching("searching", &control, |progress| run.all(progress));
    // The process is about to end, and freeing a large program piece by piece takes time.
    std::mem::forget(run);
    exit
}

impl Run<'_> {
    fn all(&mut self, progress: &Progress) -> Result<Exit> {
        let print = |text: String| progress.aside(|| writeln!(io::stdout(), "{text}"));
        while self.found < self.args.answers.0 {
            match self.search.next(self.control) {
                Ok(answer) => print(self.answer(answer.evidence)?)?,
                Err(end) => {
                    let (word, exit, text) = self.ending(end)?;
                    if self.args.json {
                        text.iter()
                            .filter(|_| self.found == 0)
                            .for_each(|text| progress.aside(|| warn(text)));
                        print(json!({ "end": word }).to_string())?;
                    } else if let Some(text) = text {
                        print(format!("{}{text}", if self.found > 0 { "\n" } else { "" }))?;
                    }
                    return Ok(if self.found > 0 { Exit::Yes } else { exit });
                }
            }
            self.found += 1;
        }
        if self.args.json {
            print(json!({ "end": "stopped" }).to_string())?;
        }
        Ok(Exit::Yes)
    }

    fn answer(&mut self, evidence: Evidence) -> Result<String> {
        let heap = self.search.heap();
        let bindings = Printer::new(heap, &self.source.program.operators).bindings(&self.vars)?;
        let observed = matches!(evidence, Evidence::Observed(_));
        let general = !observed && explain::holds_for_all(heap, &self.vars);
        let caveat = if observed { self.source.observation_caveat() } else { None };
        if self.args.json {
            let bindings: Map<_, _> =
                bindings.into_iter().map(|(name, value)| (name, Value::from(value))).collect();
            let mut object = json!({ "evidence": evidence.word(), "bindings": bindings });
            if general {
                object["for_all"] = true.into();
            }
            if let Some(caveat) = caveat {
                object["caveat"] = caveat.into();
            }
            return Ok(object.to_string());
        }
        let mut text = if self.found > 0 { "\n".to_owned() } else { String::new() };
        let bound: Vec<_> = bindings.into_iter().filter(|(name, value)| name != value).collect();
        text.extend(bound.iter().map(|(name, value)| format!("{name} = {value}\n")));
        if general {
            let names: Vec<_> = self.vars.iter().map(|(name, _)| name.as_str()).collect();
            text += &format!("yes, for all values of {}\n", names.join(", "));
        } else if bound.is_empty() && !observed {
            text += "yes\n";
        }
        text += &format!("{}: {}", evidence.word(), explain::meaning(evidence));
        text.extend(caveat.map(|caveat| format!("\nnote: {caveat}")));
        Ok(text)
    }

    /// The JSON word, the exit code if there was no answer, and the same in plain words.
    fn ending(&mut self, end: End) -> Result<(&'static str, Exit, Option<String>)> {
        let program = self.source.program.clone();
        let opening = if self.found > 0 { "there may be more answers" } else { "undecided" };
        Ok(match end {
            End::Exhausted if self.found > 0 => {
                ("exhausted", Exit::No, Some("no more answers".into()))
            }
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
                ("exhausted", Exit::No, Some(text))
            }
            End::Waiting => {
                let (goals, _) = self.search.waiting(self.control);
                let why = explain::waiting(&program, self.search.heap(), &self.vars, &goals);
                ("waiting", Exit::Undecided, Some(format!("{opening}: {why}")))
            }
            End::Limit(limit) => {
                let mut text = format!(
                    "{opening}: {}",
                    explain::limit_reached(limit, self.options.limits, self.search.steps())
                );
                for remedy in explain::remedies(self.options, !self.source.marking.is_empty())
                    .into_iter()
                    .filter(|&remedy| self.found == 0 || remedy == Remedy::RaiseLimit)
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
                ("limit", Exit::Undecided, Some(text))
            }
            End::Stopped => ("stopped", Exit::Undecided, None),
            End::Fault(faulty) => bail!(explain::fault(
                &program,
                self.search.heap(),
                faulty.goal,
                faulty.site,
                &faulty.fault
            )),
        })
    }
}
