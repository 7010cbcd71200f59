//! Plain words for how a run in Prolog's order ended.

use super::{GOAL_WIDTH, counted, place_of_name};
use crate::engine::prolog::{Active, Ending, Machine};
use crate::program::{ClauseId, Program};
use crate::term::{Functor, Heap, Printer, Stored, Symbol, Term, indicator, sanitise};

/// How many of the calls that led to an error are listed.
const LISTED_CALLERS: usize = 12;
const CALLER_WIDTH: usize = 72;

pub fn halted(status: i64) -> String {
    format!("the program halted, with status {status}")
}

/// Where a goal of a predicate stands in a clause, or else in the query.
pub fn place(program: &Program, site: Option<ClauseId>, functor: Option<Functor>) -> String {
    let name = functor.map_or("", |functor| functor.name().as_str());
    let place = site.map(|id| program.locate(place_of_name(program, name, id)));
    sanitise(place.as_deref().unwrap_or("the query")).into_owned()
}

/// What one of ISO's error terms means.
fn gloss(heap: &Heap, printer: &mut Printer, ball: Term) -> Option<String> {
    let [formal, _] = heap.unpack(ball, Symbol::new("error"))?;
    let args: Vec<_> = heap.args(formal).take(4).map(|arg| printer.brief(arg, 40)).collect();
    Some(match (heap.functor(formal)?.name().as_str(), &args[..]) {
        ("instantiation_error", []) => "an argument is not bound yet".into(),
        ("type_error", [kind, found]) if kind == "evaluable" => {
            format!("{found} is not a number or an arithmetic function")
        }
        ("type_error" | "domain_error", [kind, found]) => format!("expected {kind}, found {found}"),
        ("existence_error", [kind, name]) if kind == "procedure" => {
            format!("{name} is not defined")
        }
        ("existence_error", [kind, goal]) if kind == "matching_rule" => {
            format!("no rule matches {goal}")
        }
        ("existence_error", [kind, name]) if kind == "source_sink" => {
            format!("cannot read the file {name}")
        }
        ("evaluation_error", [kind]) if kind == "zero_divisor" => "division by zero".into(),
        ("permission_error", [_, kind, name]) if kind == "static_procedure" => {
            format!("{name} cannot be changed, since it is not declared dynamic")
        }
        _ => return None,
    })
}

/// An exception's term, and what it means if it is one of the usual errors.
pub fn exception(machine: &mut Machine, ball: &Stored) -> String {
    machine.trial(|heap, world| {
        let ball = heap.restore(ball);
        let mut printer = Printer::new(heap, &world.operators).source_names();
        let term = printer.brief(ball, GOAL_WIDTH);
        gloss(heap, &mut printer, ball).map_or(term.clone(), |gloss| format!("{term}: {gloss}"))
    })
}

pub fn ending(program: &Program, machine: &mut Machine, ending: &Ending) -> String {
    match ending {
        Ending::Exhausted => "there are no more answers".into(),
        Ending::Halted(status) => halted(*status),
        Ending::OutOfMemory => "the run has reached its limit on memory".into(),
        Ending::Uncaught(thrown) => {
            let place = place(program, thrown.site, thrown.by);
            format!("{place}: uncaught exception {}", exception(machine, &thrown.ball))
        }
        Ending::Unsupported { goal, site, why } => {
            let (heap, functor) = (machine.heap(), machine.heap().functor(*goal));
            if functor.is_some_and(|functor| functor.name().as_str().starts_with('$')) {
                return format!("{}: a built-in goal {why}", place(program, *site, None));
            }
            let text = Printer::new(heap, &machine.world().operators).brief(*goal, GOAL_WIDTH);
            let name = functor.map(indicator).unwrap_or_default();
            format!("{}: the goal `{text}` ({name}) {why}", place(program, *site, functor))
        }
    }
}

/// A line of a backtrace, unless the call is too far up to be listed.
pub fn caller(
    program: &Program,
    heap: &Heap,
    vars: &[(Symbol, Term)],
    call: Active,
    up: usize,
) -> Option<String> {
    (up < LISTED_CALLERS).then(|| {
        let mut printer = Printer::new(heap, &program.operators);
        printer.reserve(vars);
        let place = place(program, call.site, heap.functor(call.goal));
        format!("in {}  ({place})", printer.brief(call.goal, CALLER_WIDTH))
    })
}

/// The lines that follow an error, from those of [`caller`].
pub fn backtrace(callers: Option<Vec<Option<String>>>) -> String {
    let Some(callers) = callers else {
        return "\n  the run is too long to repeat for its callers; the debugger shows them".into();
    };
    let more = callers.len().saturating_sub(LISTED_CALLERS);
    let more = (more > 0).then(|| format!("and {} further up", counted(more, "call")));
    callers.into_iter().flatten().chain(more).map(|line| format!("\n  {line}")).collect()
}

/// A warning for each directive that failed or threw.
pub fn failed_directives(program: &Program, machine: &mut Machine) -> Vec<String> {
    let failed = machine.world().failed_directives.clone();
    let warning = |(number, ball): (usize, Option<Stored>)| {
        let place = sanitise(&program.locate(program.startup[number].place)).into_owned();
        let outcome = ball.map(|ball| format!("threw {}", exception(machine, &ball)));
        format!("{place}: warning: the directive {}", outcome.as_deref().unwrap_or("failed"))
    };
    failed.into_iter().map(warning).collect()
}
