//! `strew run`: choosing between a search and Prolog's order, and passing the query between them.

mod hindsight;
mod lemmas;
mod prolog;
mod report;
mod search;

use anyhow::{Result, bail};

use self::lemmas::{Guessing, WithLemmas};
use self::prolog::{InPrologOrder, Share};
use self::report::{Conclusion, Repeats, Report};
use super::args::{RunArgs, RunStrategy};
use super::progress::watching;
use super::{Exit, load, query_text, report as report_warnings};
use crate::debugger::Source;
use crate::engine::search::{Limits, Options, Strategy};
use crate::logic::loops::hindered_loop;
use crate::logic::order::{Reach, reaches_ordered};
use crate::program::{Order, Query};
use crate::support::control::Control;
use crate::syntax;
use crate::term::indicator;

pub fn run(args: &RunArgs) -> Result<Exit> {
    let asked = args.strategy();
    if asked == Some(RunStrategy::Prolog) && args.observe.is_some() {
        bail!("--observe needs the rewriting tree, so it cannot go in Prolog's order");
    }
    if asked == Some(RunStrategy::Prolog) && args.infer {
        bail!("--infer needs the rewriting tree, so it cannot go in Prolog's order");
    }
    let order = if asked == Some(RunStrategy::Prolog) { Order::Prolog } else { Order::Structural };
    let source = load(&args.program.file, &args.program.marking, order)?;
    let query = syntax::parse_query(&source.program, &query_text(&source, args.query.as_deref())?)?;
    report_warnings(&syntax::query_warnings(&source.program, &query));
    let options = Options {
        strategy: if asked == Some(RunStrategy::Depth) { Strategy::Depth } else { Strategy::Fair },
        observe: args.observe,
        limits: args.limit.map_or_else(Limits::default, Limits::steps),
        ..Options::default()
    };
    let control = Control::default();
    let exit = watching("searching", &control, |progress| {
        let report = &mut Report::new(args, progress);
        let guessing = if args.infer { Guessing::Allowed } else { Guessing::No };
        let lemmas = |report: &Report| {
            WithLemmas::new(&source, &query, (guessing, options.limits), report, &control)
        };
        let conclusion = match asked {
            Some(RunStrategy::Prolog) => {
                InPrologOrder::new(&source, query.clone(), options.limits, Repeats::Keep)
                    .finish(report, &control)?
            }
            None if args.observe.is_none()
                && reaches_ordered(&source.program, &query.heap, &query.goals).is_some() =>
            {
                either_way(&source, &query, lemmas(report), options, report, &control)?
            }
            _ => lemmas(report).search(options, report, Repeats::Keep)?,
        };
        report.conclude(conclusion)
    });
    if let (Ok(Exit::No), Some(caveat)) = (&exit, source.coalp_caveat()) {
        super::warn(&format!("note: {caveat}"));
    }
    if matches!(exit, Ok(Exit::No | Exit::Undecided))
        && let Some(note) = helper_note(&source, &query)
    {
        super::warn(&note);
    }
    // The process is about to end, and freeing a large program piece by piece takes time.
    std::mem::forget(source);
    exit
}

/// What to mark in a program whose loops would close in SWI-Prolog or Logtalk, and do not here.
fn helper_note(source: &Source, query: &Query) -> Option<String> {
    let Source { program, marking, .. } = source;
    hindered_loop(program, marking, marking.iter())?;
    let reach = Reach::new(program, &query.heap, &query.goals);
    let (pred, helper) = hindered_loop(program, marking, reach.loopers(program, marking))?;
    let [pred, helper] = [pred, helper].map(|it| indicator(program.predicate(it).functor));
    Some(format!(
        "note: {pred} can call itself through {helper}, which is inductive, so no loop closes that way. SWI-Prolog and Logtalk allow such a loop; for that, use --recurrent {pred}"
    ))
}

/// Goes in Prolog's order. If that gets nowhere before it has run any ordered goal, a search has
/// its turn; and if the search gets nowhere either, Prolog's order has the last word.
fn either_way(
    source: &Source,
    query: &Query,
    lemmas: WithLemmas,
    options: Options,
    report: &mut Report,
    control: &Control,
) -> Result<Conclusion> {
    let ordered = source.in_order(Order::Prolog)?;
    let same_query = syntax::parse_query(&ordered.program, &query.text)?;
    let mut run = InPrologOrder::new(&ordered, same_query, options.limits, Repeats::Drop);
    if let Some(conclusion) = run.go_on(report, control, Share::WhilePure)? {
        return Ok(conclusion);
    }
    match lemmas.search(options, report, Repeats::Drop)? {
        Conclusion::NeedsOrder(_) => run.finish(report, control),
        searched @ Conclusion::Limit(_) => Ok(match run.finish(report, control)? {
            Conclusion::Limit(_) | Conclusion::Error(_) if run.is_pure() => searched,
            other => other,
        }),
        searched => Ok(searched),
    }
}
