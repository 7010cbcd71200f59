//! The calls of a trace in words, as of the step in view.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::clauses::{self, Called, Listed, Standing, Text};
use super::run::Run;
use super::shape::{Shape, calling_clause};
use super::sketches::{Sketches, sketch};
use crate::debugger::text::{self, clause_place, line_of};
use crate::debugger::view::{Emphasis, Row, Sign, StepText};
use crate::debugger::{Audience, Basis};
use crate::engine::prolog::{CallId, ClauseRef, PortKind};
use crate::explain::counted;
use crate::program::{Marking, Program};
use crate::term::{Printer, Symbol, Term, Time, indicator, sym};
use crate::trace::Sketch;

/// This many of the running calls are shown with their present bindings, and the rest as called.
const LIVE_CALLERS: usize = 256;
/// In less room than this, a step is named briefly so that its bindings show.
const NARROW: usize = 60;

pub struct Scene {
    pub program: Arc<Program>,
    pub shape: Shape,
    pub vars: Vec<(Symbol, Term)>,
    pub ascii: bool,
    marking: Marking,
    sketches: Sketches,
    /// The goals of running calls, in the machine's heap.
    live: FxHashMap<CallId, Term>,
    revision: u64,
}

impl Scene {
    pub fn new(basis: &Basis) -> Self {
        Self {
            program: basis.source.program.clone(),
            shape: Shape::default(),
            vars: basis.query.vars.clone(),
            ascii: basis.settings.ascii(),
            marking: basis.source.marking.clone(),
            sketches: Sketches::default(),
            live: FxHashMap::default(),
            revision: 0,
        }
    }

    pub fn move_to(&mut self, basis: &Basis, run: &Run) {
        if std::mem::replace(&mut self.revision, run.revision()) != run.revision() {
            self.sketches.clear();
            self.shape = Shape::default();
        }
        let (trace, machine) = (&run.trace, run.trace.machine());
        self.ascii = basis.settings.ascii();
        self.shape.move_to(trace.index(), trace.now());
        if basis.settings.audience != Audience::Script {
            self.shape.prepare(trace.index());
        }
        self.live = machine.active().take(LIVE_CALLERS).map(|call| (call.id, call.goal)).collect();
        if trace.index().port(trace.now()) != Some((PortKind::Fail, CallId::QUERY)) {
            self.live.insert(CallId::QUERY, machine.query());
        }
    }

    pub fn is_incomplete(&self) -> bool {
        self.sketches.are_missing()
    }

    pub fn complete(&mut self, run: &mut Run) {
        self.sketches.fetch(&mut run.trace, &self.vars);
    }

    /// Puts something into words, fetching whatever that needs.
    pub fn completely<T>(
        &mut self,
        run: &mut Run,
        mut words: impl FnMut(&mut Self, &mut Run) -> T,
    ) -> T {
        let first = words(self, run);
        if !self.is_incomplete() {
            return first;
        }
        self.complete(run);
        words(self, run)
    }

    pub fn printer<'a>(&'a self, sketch: &'a Sketch) -> Printer<'a> {
        Printer::new(&sketch.heap, &self.program.operators).ascii(self.ascii)
    }

    pub fn at(&mut self, run: &Run, time: Time) -> Option<Arc<Sketch>> {
        self.sketches.get(&run.trace, &self.vars, time)
    }

    /// A call's goal as it stands.
    pub fn goal(&mut self, run: &Run, call: CallId) -> Option<Arc<Sketch>> {
        match self.live.get(&call) {
            Some(&goal) => Some(sketch(run.trace.machine(), &self.vars, goal)),
            None if run.trace.now() == Time::START => {
                Some(sketch(run.trace.machine(), &self.vars, run.trace.machine().query()))
            }
            None => self.at(run, self.shape.shown_at(run.trace.index(), call)),
        }
    }

    fn brief(&self, run: &Run, call: CallId, goal: Option<Arc<Sketch>>, width: usize) -> String {
        match goal {
            Some(goal) => self.printer(&goal).brief(goal.term, width),
            None => indicator(run.trace.index().functor(call)),
        }
    }

    pub fn goal_text(&mut self, run: &Run, call: CallId, width: usize) -> String {
        let goal = self.goal(run, call);
        self.brief(run, call, goal, width)
    }

    /// For instance `exit mark(ann,logic,72)`.
    pub fn port_text(&mut self, run: &Run, time: Time, width: usize) -> String {
        let Some((kind, call)) = run.trace.index().port(time) else {
            return if time == Time::START { "start" } else { "" }.into();
        };
        let goal = self.at(run, time);
        let room = width.saturating_sub(kind.word().len() + 1);
        format!("{} {}", kind.word(), self.brief(run, call, goal, room))
    }

    /// A step with what its call has bound, if it is an exit.
    pub fn step_text(&mut self, run: &Run, time: Time, width: usize) -> StepText {
        let (index, mut aside) = (run.trace.index(), String::new());
        let mut what = self.port_text(run, time, width);
        if let Some((PortKind::Exit, call)) = index.port(time)
            && let (Some(called), Some(exited)) =
                (self.at(run, index.called(call)), self.at(run, time))
            && let bindings @ [_, ..] = &exited.bindings_since(&called)[..]
        {
            what = match width {
                ..NARROW => format!("exit {}", index.functor(call).name().as_str()),
                _ => self.port_text(run, time, width / 2),
            };
            let (room, name) =
                (width.saturating_sub(what.width() + 2), |_: &mut Printer, it: &Symbol| {
                    it.as_str().into()
                });
            aside = text::resolvent(&mut self.printer(&exited), bindings, name, room, self.ascii);
        }
        StepText { what, aside }
    }

    /// A call's clauses with how each stands, and how many more it has.
    pub fn clauses(&mut self, run: &mut Run, call: CallId) -> (Vec<Listed>, usize) {
        self.with_called(run, call, |program, run, goal| {
            let (machine, index, now) = run.trace.parts();
            clauses::list(program, machine, (index, now), call, goal)
        })
        .unwrap_or_default()
    }

    /// Lends a call's goal as it was called, if that is at hand.
    pub fn with_called<T>(
        &mut self,
        run: &mut Run,
        call: CallId,
        action: impl FnOnce(&Program, &mut Run, Called) -> T,
    ) -> Option<T> {
        let port = run.trace.port()?;
        if port.call.id == call && run.trace.machine().is_choosing() {
            return Some(action(&self.program, run, Called::Now(port.call.goal)));
        }
        let called = self.at(run, run.trace.index().called(call))?;
        Some(action(&self.program, run, Called::Earlier(&called)))
    }

    fn place(&self, clause: Option<ClauseRef>) -> String {
        match clause {
            Some(ClauseRef::Written(id)) => clause_place(&self.program, id),
            Some(ClauseRef::Asserted) => "asserted".into(),
            Some(ClauseRef::Loop) => "loop".into(),
            None => String::new(),
        }
    }

    /// The row of the calls that were undone, from one on.
    pub fn undone_row(&mut self, run: &Run, first: CallId, width: usize) -> Row {
        let (count, last) = self.shape.group(run.trace.index(), first);
        let place = self.place(calling_clause(run.trace.index(), first));
        let opening = format!("{} undone, up to ", counted(count, "call"));
        let opening = if count == 1 { "undone: " } else { &opening };
        let room = width.saturating_sub(opening.len() + place.width() + 2);
        let text = format!("{opening}{}", self.goal_text(run, last, room));
        Row { sign: Some(Sign::Failed), text, place, emphasis: Emphasis::Muted, ..Row::default() }
    }

    /// What a cut has done to its clause's neighbours.
    fn cut_note(&mut self, run: &mut Run, cut: CallId) -> String {
        let (index, now) = (run.trace.index(), run.trace.now());
        let is_present = |&parent: &CallId| calling_clause(index, cut) == index.clause(parent, now);
        let Some(parent) = index.parent(cut).filter(is_present) else { return String::new() };
        let removed =
            self.clauses(run, parent).0.into_iter().filter(|it| it.standing == Standing::CutAway);
        let lines = removed.filter_map(|it| match it.text {
            Text::Written(id) => Some(line_of(&self.program, id).to_string()),
            Text::Asserted(_) => None,
        });
        match &lines.take(6).collect::<Vec<_>>()[..] {
            [] => String::new(),
            [only] => format!("cuts away line {only}"),
            lines @ [_, _, _, _, _, _] => format!("cuts away line {} and more", lines[0]),
            lines => format!("cuts away lines {}", lines.join(", ")),
        }
    }

    pub fn call_row(&mut self, run: &mut Run, call: CallId, width: usize) -> Row {
        let (index, now) = (run.trace.index(), run.trace.now());
        if now == Time::START {
            return Row { text: self.goal_text(run, call, width), ..Row::default() };
        }
        let (functor, outcome) = (index.functor(call), self.shape.outcome(index, call));
        let (port, changed) = (outcome.map(|it| it.port), outcome.is_some_and(|it| it.time == now));
        let clause = index.clause(call, now).filter(|_| !(changed && port == Some(PortKind::Redo)));
        let sign = port.map(|port| match port {
            PortKind::Exit if clause == Some(ClauseRef::Loop) => Sign::Looped,
            PortKind::Exit => Sign::Proved,
            PortKind::Fail => Sign::Failed,
            PortKind::Exception => Sign::Trouble,
            PortKind::Call | PortKind::Redo => Sign::Open,
        });
        let is_undone = index.undone(call, now).is_some();
        let (parent, called) = (index.parent(call), index.called(call));
        let note = match port {
            Some(PortKind::Exit) if functor.name() == sym::CUT => self.cut_note(run, call),
            Some(port) if changed => port.word().into(),
            _ => String::new(),
        };
        let place = self.place(clause);
        let gaps = [&note, &place].map(|part| if part.is_empty() { 0 } else { part.width() + 2 });
        let room = width.saturating_sub(gaps[0] + gaps[1]);
        let text = match (self.goal(run, call), parent.and_then(|parent| self.goal(run, parent))) {
            (Some(goal), Some(above)) => {
                let shared = |_: &mut Printer| {
                    text::arguments(&mut self.printer(&above), &above.heap, above.term, room)
                };
                text::fitted(&mut self.printer(&goal), &goal.heap, goal.term, room, shared)
            }
            (goal, _) => self.brief(run, call, goal, room),
        };
        let before =
            (changed && port == Some(PortKind::Exit)).then(|| self.at(run, called)).flatten();
        Row {
            sign,
            marked: self.marking.of_callee(self.program.lookup(functor)),
            fresh: before
                .and_then(|it| text::difference(&self.printer(&it).brief(it.term, room), &text)),
            text,
            note,
            place,
            rigid: Vec::new(),
            changed,
            emphasis: if is_undone { Emphasis::Muted } else { Emphasis::Plain },
        }
    }
}
