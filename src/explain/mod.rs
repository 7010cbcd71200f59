//! Plain words for results and failures, shared by the command line and the debugger.

pub mod calls;
pub mod diagnosis;
mod excerpt;
pub mod lemmas;
mod nearness;
pub mod origin;
pub mod overview;
mod page;
pub mod prolog;
pub mod repeats;
mod rerun;
mod state;
pub mod why_not;

pub use calls::Interrupted;
pub use excerpt::{Excerpt, Variant};
pub use page::{Page, Target, Writer};
pub use rerun::Rerun;

use crate::engine::search::{Departure, Limit, Limits, Options, Refusal, Strategy, Stuck};
use crate::engine::tables::Waypoint;
use crate::evidence::{Cause, Clash, Evidence};
use crate::logic::builtin::Fault;
use crate::logic::order::Ordered;
use crate::productivity::Verdict;
use crate::program::{ClauseId, Place, Program, without_locals};
use crate::term::{Heap, Mismatch, Printer, Symbol, Term, indicator, sanitise, sym};

/// How many goals are shown from each end of a long way to a failure.
const WAY_ENDS: usize = 15;
const GOAL_WIDTH: usize = 160;
const PART_WIDTH: usize = 32;
const LISTED_CLAUSES: usize = 12;

/// For instance "0 clashes with s(X), argument 1".
pub fn mismatch(printer: &mut Printer, mismatch: &Mismatch) -> String {
    let (left, right) =
        (printer.brief(mismatch.left, PART_WIDTH), printer.brief(mismatch.right, PART_WIDTH));
    let what = match mismatch.is_occurs() {
        true if mismatch.left.is_var() => format!("occurs check: {left} is inside {right}"),
        true => format!("occurs check: {right} is inside {left}"),
        false => format!("{left} clashes with {right}"),
    };
    let positions: Vec<_> =
        mismatch.path.iter().take(5).map(|position| (position + 1).to_string()).collect();
    match mismatch.path.len() {
        0 => what,
        1..=5 => format!("{what}, argument {}", positions.join(".")),
        depth => format!("{what}, {} deep in argument {}", depth - 1, positions[0]),
    }
}

pub fn clause_name(program: &Program, id: ClauseId) -> String {
    let clause = program.clause(id);
    let owner = if program.predicate(clause.pred).from_library { "library " } else { "" };
    format!("{owner}clause {}", clause.number)
}

pub fn clause_text(program: &Program, id: ClauseId, width: usize, ascii: bool) -> String {
    let clause = program.clause(id);
    let body: Vec<_> = program.body(clause).iter().take(width).map(|goal| goal.term).collect();
    Printer::new(&program.heap, &program.operators).ascii(ascii).source_names().clause(
        clause.head,
        &body,
        width,
    )
}

/// What an evidence word claims.
pub fn meaning(evidence: Evidence) -> String {
    match evidence {
        Evidence::Inductive => "a finite proof, with no loop".into(),
        Evidence::Productive => "a proof whose loops each build an infinite term".into(),
        Evidence::Circular => {
            "a valid proof in the greatest model, by a loop not shown to build anything".into()
        }
        Evidence::Executed => "what Prolog computes, with no logical claim".into(),
        Evidence::Observed(depth) => {
            format!("a view of an infinite computation to depth {depth}, not a proof")
        }
    }
}

/// Whether there are variables, and all are still unbound and distinct.
pub fn holds_for_all(heap: &Heap, vars: &[(Symbol, Term)]) -> bool {
    let mut seen = rustc_hash::FxHashSet::default();
    !vars.is_empty()
        && vars
            .iter()
            .map(|&(_, var)| heap.deref(var))
            .all(|value| value.is_var() && seen.insert(value))
}

/// `1234567` as `1,234,567`.
pub fn grouped(number: impl Into<u64>) -> String {
    indicatif::HumanCount(number.into()).to_string()
}

/// `1 step`, `2 steps`.
pub fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    let number: u64 = number.try_into().unwrap_or(u64::MAX);
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

pub fn limit_reached(limit: Limit, limits: Limits, steps: u64) -> String {
    let steps = counted(steps, "step");
    match limit {
        Limit::Steps => format!("stopped at the limit of {steps}"),
        Limit::Time => format!(
            "stopped at the limit of {} seconds, after {steps}",
            limits.time.unwrap_or_default().as_secs()
        ),
        Limit::Output => format!(
            "stopped at the limit of {} MB of output, after {steps}",
            limits.output_bytes() >> 20
        ),
        Limit::Memory => {
            format!("stopped at the limit of {} MB of memory, after {steps}", limits.bytes >> 20)
        }
    }
}

/// What to try after a search was cut short.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remedy {
    Observe,
    /// A stream that `=` builds in a body only ever rewrites.
    Head,
    Fair,
    Mark,
    RaiseLimit,
}

/// A marking or an observation only helps where the calls that repeat are building a term.
pub fn remedies(
    options: Options,
    has_coinductive: bool,
    repetition: Option<&repeats::Repetition>,
) -> Vec<Remedy> {
    let is_stream =
        repetition.map_or(has_coinductive, |it| it.builds_a_term && it.is_marked && !it.is_certain);
    let all = [
        (Remedy::Observe, is_stream && options.observe.is_none()),
        (Remedy::Head, is_stream && options.observe.is_some()),
        (Remedy::Fair, options.strategy == Strategy::Depth),
        (Remedy::Mark, repetition.is_some_and(|it| it.builds_a_term && !it.is_marked)),
        (Remedy::RaiseLimit, true),
    ];
    all.into_iter().filter_map(|(remedy, applies)| applies.then_some(remedy)).collect()
}

/// A goal without meaning, and where it stands in the source.
pub fn fault(
    program: &Program,
    heap: &Heap,
    goal: Term,
    site: Option<ClauseId>,
    fault: &Fault,
) -> String {
    let (goal, _) = without_locals(heap, goal);
    let place = prolog::place(program, site, heap.functor(goal));
    let text = Printer::new(heap, &program.operators).brief(goal, GOAL_WIDTH);
    let name = heap.functor(goal).filter(|_| fault.is_ordered()).map(|functor| {
        match functor.name().as_str() {
            "!" => " (the cut)".into(),
            _ => format!(" ({})", indicator(functor)),
        }
    });
    format!("{place}: the goal `{text}`{} {fault}", name.unwrap_or_default())
}

/// An ordered goal that keeps a verdict from being given, and where it stands in the source.
pub fn in_the_way(program: &Program, ordered: Ordered) -> String {
    let place = prolog::place(program, ordered.clause, Some(ordered.functor));
    let name = if ordered.functor.name() == sym::CUT {
        "`!` (the cut)".into()
    } else {
        indicator(ordered.functor)
    };
    format!("{place}: the goal {name} is in the way, since Prolog may come to it first")
}

/// A test that waited, and so came out otherwise than in Prolog.
pub fn departure(program: &Program, departure: Departure) -> String {
    let place = prolog::place(program, departure.site, Some(departure.test));
    let name = departure.test.name().as_str();
    format!(
        "{place}: `{name}` waited for its variables, where Prolog decides it at once, so Prolog's answers may differ"
    )
}

/// A head that only the occurs check refused.
pub fn refusal(
    program: &Program,
    heap: &mut Heap,
    vars: &[(Symbol, Term)],
    refusal: &Refusal,
) -> String {
    let words = |heap: &Heap, place: Option<&Mismatch>| {
        let mut printer = Printer::new(heap, &program.operators);
        printer.reserve(vars);
        let goal = printer.brief(refusal.goal, GOAL_WIDTH);
        place.map_or(goal, |place| format!("; {}", mismatch(&mut printer, place)))
    };
    let goal = words(heap, None);
    let why = refusal
        .clash
        .as_ref()
        .map(|clash| clash.view(heap, |heap| words(heap, Some(&clash.place))));
    let (clause, place) = (
        clause_name(program, refusal.clause),
        program.locate(program.clause(refusal.clause).place),
    );
    format!(
        "only the occurs check keeps {clause} ({}) from {goal}{}",
        sanitise(&place),
        why.unwrap_or_default()
    )
}

/// The first mention of a goal's name in a clause's body, or else the clause.
fn place_of_name(program: &Program, name: &str, id: ClauseId) -> Place {
    let place = program.clause(id).place;
    let text = program.files[place.file.index()]
        .text
        .get(place.start as usize..place.end as usize)
        .unwrap_or("");
    let neck = text.find(":-").or(text.find("-->")).unwrap_or(0);
    let is_word =
        |c: char| name.starts_with(char::is_alphabetic) && (c.is_alphanumeric() || c == '_');
    let stands_alone = |&at: &usize| {
        at > neck + 1
            && !text[..at].ends_with(is_word)
            && !text[at + name.len()..].starts_with(is_word)
    };
    let offset = text.match_indices(name).map(|(at, _)| at).find(stands_alone).unwrap_or(0);
    Place { start: place.start + offset as u32, ..place }
}

/// The goal that got furthest, and then a line for each reason why it failed.
pub fn furthest(
    program: &Program,
    heap: &mut Heap,
    vars: &[(Symbol, Term)],
    stuck: &Stuck,
) -> (String, Vec<String>) {
    let printer = |heap: &Heap, place: Option<&Mismatch>| {
        let mut printer = Printer::new(heap, &program.operators);
        printer.reserve(vars);
        let goal = printer.brief(stuck.goal, GOAL_WIDTH);
        place.map_or(goal, |place| mismatch(&mut printer, place))
    };
    let goal = printer(heap, None);
    let name = heap.functor(stuck.goal).map(indicator).unwrap_or_default();
    let mut why = |clash: &Option<Clash>, otherwise: &str| match clash {
        Some(clash) => clash.view(heap, |heap| printer(heap, Some(&clash.place))),
        None => otherwise.to_owned(),
    };
    let reason = match &stuck.cause {
        Cause::Heads { listed, .. } if listed.is_empty() => format!("{name} has no clauses"),
        Cause::Heads { listed, others } => {
            let lines = listed.iter().map(|(id, clash)| {
                let place = program.locate(program.clause(*id).place);
                let reason = why(clash, "its head does not unify");
                format!("{} ({}): {reason}", clause_name(program, *id), sanitise(&place))
            });
            let more = (*others > 0).then(|| format!("and {} more", counted(*others, "clause")));
            return (goal, lines.chain(more).collect());
        }
        Cause::Waits => "it waits for more to be bound".into(),
        Cause::Undefined => format!("{name} is not defined"),
        Cause::False(clash) => why(clash, "it is false"),
        Cause::Repeats => {
            "it repeats an ancestor, and a loop can only run through coinductive goals".into()
        }
        Cause::AddsNoDepth => "it repeats an ancestor, so rewriting it leads nowhere new".into(),
        Cause::NoOpenOrNode => {
            "the observation stopped here, but the goal has no open or-node left".into()
        }
    };
    (goal, vec![reason])
}

/// The goals above one that fails, a line each, with the facts that led from each to the next.
pub fn way(
    program: &Program,
    heap: &Heap,
    vars: &[(Symbol, Term)],
    way: &[Waypoint],
) -> Vec<String> {
    let mut printer = Printer::new(heap, &program.operators);
    printer.reserve(vars);
    let mut line = |Waypoint { goal, facts }: &Waypoint| {
        let goal = printer.brief(*goal, GOAL_WIDTH);
        let facts: Vec<_> = facts.iter().map(|&fact| printer.brief(fact, GOAL_WIDTH)).collect();
        if facts.is_empty() { goal } else { format!("{goal}, after {}", facts.join(", ")) }
    };
    if way.len() <= 2 * WAY_ENDS + 1 {
        return way.iter().map(line).collect();
    }
    let mut lines: Vec<_> = way[..WAY_ENDS].iter().map(&mut line).collect();
    lines.push(format!("and {} more", counted(way.len() - 2 * WAY_ENDS, "goal")));
    lines.extend(way[way.len() - WAY_ENDS..].iter().map(line));
    lines
}

/// The goals that a search was left with.
pub fn waiting(program: &Program, heap: &Heap, vars: &[(Symbol, Term)], goals: &[Term]) -> String {
    let mut printer = Printer::new(heap, &program.operators);
    printer.reserve(vars);
    let mut texts: Vec<_> =
        goals.iter().take(4).map(|&goal| printer.brief(goal, GOAL_WIDTH)).collect();
    texts.extend((goals.len() > 4).then(|| format!("and {} more", goals.len() - 4)));
    let list = if texts.is_empty() { String::new() } else { format!(": {}", texts.join(", ")) };
    format!("only goals that wait for more to be bound are left{list}")
}

/// The verdict of the productivity check, and then a line for each reason.
pub fn productivity(program: &Program, verdict: &Verdict) -> Vec<String> {
    let (headline, details) = match verdict {
        Verdict::Productive { reasons } => {
            ("productive: rewriting ends, from every goal".into(), reasons.clone())
        }
        Verdict::NotProductive { witness, clauses } => {
            let clause = |&id| {
                let place = program.locate(program.clause(id).place);
                format!(
                    "{} ({}): {}",
                    clause_name(program, id),
                    sanitise(&place),
                    clause_text(program, id, GOAL_WIDTH, false)
                )
            };
            (
                format!("not productive: {witness} rewrites for ever, round these clauses"),
                clauses.iter().map(clause).collect(),
            )
        }
        Verdict::Unknown { cycle, why } => {
            let names: Vec<_> = cycle.iter().take(LISTED_CLAUSES).copied().map(indicator).collect();
            (
                format!(
                    "unknown: the cycle of calls through {} could not be settled",
                    names.join(", ")
                ),
                vec![why.clone()],
            )
        }
    };
    [headline]
        .into_iter()
        .chain(details.into_iter().map(|line: String| format!("  {line}")))
        .collect()
}
