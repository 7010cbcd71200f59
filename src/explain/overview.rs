//! A long run at a glance: how often each predicate and clause was used, and depth over time.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::calls::written;
use super::state::is_own;
use super::{Page, Target, Writer, grouped};
use crate::engine::prolog::PortKind;
use crate::program::{Callee, ClauseId, Origin, Program};
use crate::support::wrap::pad;
use crate::term::{Functor, Time, indicator};
use crate::trace::Index;

/// The picture of depth has at most this many columns.
const COLUMNS: usize = 64;
/// It is also listed in this many parts, to jump to.
const PARTS: usize = 8;
const NAME_WIDTH: usize = 42;
const LISTED_CLAUSES: usize = 24;
const LISTED_UNUSED: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Event {
    Call,
    Exit,
    Fail,
}

#[derive(Clone, Default)]
pub struct Tally {
    /// By [`Event`].
    pub counts: [u64; 3],
    first: Option<Time>,
    /// The first after the step in view.
    next: Option<Time>,
}

pub struct Overview {
    now: Time,
    end: Time,
    pub predicates: IndexMap<Functor, Tally, FxBuildHasher>,
    pub clauses: FxHashMap<ClauseId, Tally>,
    /// The greatest depth in each column of the picture, and its first step.
    peaks: Vec<(u32, Time)>,
}

impl Tally {
    fn add(&mut self, event: Event, time: Time, now: Time) {
        self.counts[event as usize] += 1;
        let earliest = |known: Option<Time>| Some(known.map_or(time, |known| known.min(time)));
        if event == Event::Call {
            self.first = earliest(self.first);
            self.next = if time > now { earliest(self.next) } else { self.next };
        }
    }

    fn write(&self, writer: Writer, page: &mut Page, name: &str) {
        let [calls, exits, fails] = self.counts.map(grouped);
        let name = pad(&writer.clip(name, NAME_WIDTH), NAME_WIDTH);
        let text = format!("{name}{calls:>11}{exits:>10}{fails:>10}");
        page.link(text, self.next.or(self.first).map(Target::Step));
    }
}

impl Overview {
    /// Of a derivation whose last step is `end`, seen from the step `now`.
    pub fn new(now: Time, end: Time) -> Self {
        let peaks = vec![(0, Time::NEVER); COLUMNS.min(end.index() + 1)];
        Self { now, end, predicates: IndexMap::default(), clauses: FxHashMap::default(), peaks }
    }

    pub fn count(&mut self, predicate: Functor, event: Event, time: Time) {
        self.predicates.entry(predicate).or_default().add(event, time, self.now);
    }

    pub fn count_clause(&mut self, clause: ClauseId, event: Event, time: Time) {
        self.clauses.entry(clause).or_default().add(event, time, self.now);
    }

    fn column(&self, time: Time) -> usize {
        time.min(self.end).index() * self.peaks.len() / (self.end.index() + 1)
    }

    pub fn reach(&mut self, depth: u32, time: Time) {
        let column = self.column(time);
        let peak = &mut self.peaks[column];
        if depth > peak.0 || depth == peak.0 && time < peak.1 {
            *peak = (depth, time);
        }
    }

    pub fn of_trace(index: &Index, now: Time) -> Self {
        let mut overview = Self::new(now, index.end());
        // The clause that each call is in, until an answer comes of it.
        let mut open = vec![None; index.call_count(index.end())];
        for time in (1..=index.end().0).map(Time) {
            let Some((port, call)) = index.port(time) else { break };
            overview.reach(index.depth(call), time);
            let (event, taken) = match port {
                PortKind::Call => (Some(Event::Call), written(index.clause_taken(time))),
                PortKind::Redo => (None, written(index.clause_taken(time))),
                PortKind::Exit => (Some(Event::Exit), None),
                PortKind::Fail | PortKind::Exception => (Some(Event::Fail), None),
            };
            event.into_iter().for_each(|event| overview.count(index.functor(call), event, time));
            let current: &mut Option<(ClauseId, bool)> = &mut open[call.index()];
            match (*current, event) {
                (Some((clause, _)), Some(Event::Exit)) => {
                    overview.count_clause(clause, Event::Exit, time);
                    *current = Some((clause, true));
                }
                (Some((clause, false)), _) if taken.is_some() || event == Some(Event::Fail) => {
                    overview.count_clause(clause, Event::Fail, time);
                }
                _ => {}
            }
            if let Some(clause) = taken {
                overview.count_clause(clause, Event::Call, time);
                *current = Some((clause, false));
            }
        }
        overview
    }

    /// The program's own clauses that no call entered.
    pub fn unused(&self, program: &Program) -> Vec<ClauseId> {
        let own =
            program.clauses().filter(|(_, it)| program.predicate(it.pred).origin == Origin::Own);
        own.map(|(id, _)| id).filter(|id| !self.clauses.contains_key(id)).collect()
    }

    fn picture(&self, writer: Writer, page: &mut Page) {
        let bars: Vec<_> = if writer.ascii { "_.:-=+*#" } else { "▁▂▃▄▅▆▇█" }.chars().collect();
        let deepest = self.peaks.iter().map(|peak| peak.0).max().unwrap_or(0);
        let bar = |depth: u32| bars[depth as usize * (bars.len() - 1) / deepest.max(1) as usize];
        let draw = |peaks: &[(u32, Time)]| peaks.iter().map(|peak| bar(peak.0)).collect::<String>();
        let peak = |peaks: &[(u32, Time)]| {
            let reached = peaks.iter().rev().filter(|peak| peak.1 != Time::NEVER);
            reached.max_by_key(|peak| peak.0).copied()
        };
        let (steps, depth) = (super::counted(self.end.0, "step"), grouped(deepest));
        page.say(format!("Depth over {steps}, at most {depth}:"));
        page.link(
            format!("  {}", draw(&self.peaks)),
            peak(&self.peaks).map(|it| Target::Step(it.1)),
        );
        let (column, label) = (self.column(self.now), format!("step {}", grouped(self.now.0)));
        page.say(match column.checked_sub(label.len() + 1) {
            Some(room) => format!("  {}{label} ^", " ".repeat(room)),
            None => format!("  {}^ {label}", " ".repeat(column)),
        });
        page.say("");
        self.table(writer, page);
        if self.peaks.len() == COLUMNS {
            page.say("");
            page.say("The deepest step in each eighth of the run:");
            for part in self.peaks.chunks(COLUMNS / PARTS) {
                let Some((depth, time)) = peak(part) else { continue };
                let text = format!(
                    "  {}  depth {}, at step {}",
                    draw(part),
                    grouped(depth),
                    grouped(time.0)
                );
                page.link(text, Target::Step(time));
            }
        }
    }

    fn table(&self, writer: Writer, page: &mut Page) {
        let program = writer.program;
        let mut predicates: Vec<_> = self.predicates.iter().collect();
        predicates.retain(|(functor, _)| functor.name().as_str() != ",");
        predicates.sort_by_key(|&(&it, tally)| {
            (!is_own(program, it), std::cmp::Reverse(tally.counts[0]))
        });
        page.say(format!(
            "{}{:>11}{:>10}{:>10}",
            pad("", NAME_WIDTH),
            "calls",
            "exits",
            "failures"
        ));
        for (&functor, tally) in predicates {
            tally.write(writer, page, &indicator(functor));
            let Callee::Defined(pred) = program.lookup(functor) else { continue };
            let clauses =
                program.predicate(pred).clauses.iter().filter(|_| is_own(program, functor));
            let used = clauses.filter_map(|id| Some((*id, self.clauses.get(id)?)));
            for (id, tally) in used.take(LISTED_CLAUSES) {
                let name =
                    format!("{:>5}  {}", writer.position(id).1, writer.squeezed(id, NAME_WIDTH));
                tally.write(writer, page, &name);
            }
        }
        let unused = self.unused(program);
        page.say("");
        page.say(if unused.is_empty() { "Every clause was used." } else { "Clauses never used:" });
        unused.iter().take(LISTED_UNUSED).for_each(|&id| writer.one_line(page, id));
        if unused.len() > LISTED_UNUSED {
            page.say(format!("       and {} more", grouped((unused.len() - LISTED_UNUSED) as u64)));
        }
    }

    pub fn page(&self, writer: Writer) -> Page {
        let mut page = Page::default();
        self.picture(writer, &mut page);
        page
    }
}
