//! The calls of a trace written out: for `show`, and for `export`.

use serde_json::{Map, Value, json};

use super::Traced;
use super::run::Run;
use crate::debugger::export::{self, Figure, Format, Item, Kind, Look, Scope};
use crate::debugger::text::clause_place;
use crate::debugger::view::View;
use crate::debugger::{Basis, Derivation, Error};
use crate::engine::prolog::{CallId, ClauseRef, Input, PortKind};
use crate::explain::{clause_name, grouped};
use crate::program::Callee;
use crate::term::{Printer, Term, Time, TooLarge, sanitise};

const MOST_CALLS: usize = 1_000_000;

/// Writes a goal, in full or in a width.
type Writer<'a> = &'a dyn Fn(&mut Printer, Term) -> Result<String, TooLarge>;

pub struct Exporter<'a> {
    traced: &'a mut Traced,
    /// From top to bottom.
    calls: Vec<CallId>,
}

impl<'a> Exporter<'a> {
    /// Takes in the calls down to a depth. The proof is those that backtracking has not undone.
    pub fn new(traced: &'a mut Traced, scope: Scope, depth: u32) -> Result<Self, Error> {
        let (index, now) = (traced.run.trace.index(), traced.now());
        let mut pending =
            if now > Time::START && depth > 0 { vec![CallId::QUERY] } else { Vec::new() };
        let mut calls = Vec::new();
        while let Some(call) = pending.pop() {
            calls.push(call);
            let children = index.children(call, now).filter(|_| index.depth(call) + 1 < depth);
            pending.extend(
                children.filter(|&it| scope == Scope::Tree || index.undone(it, now).is_none()),
            );
            if calls.len() + pending.len() > MOST_CALLS {
                return Err(Error::refused("that is over a million calls; show less of the run"));
            }
        }
        Ok(Self { traced, calls })
    }

    fn state(&self, call: CallId) -> &'static str {
        let (index, now) = (self.traced.run.trace.index(), self.traced.now());
        match self.traced.scene.shape.outcome(index, call).map(|outcome| outcome.port) {
            None | Some(PortKind::Call | PortKind::Redo) => "open",
            Some(PortKind::Exit) if index.undone(call, now).is_some() => "undone",
            Some(PortKind::Exit) if self.clause(call) == Some(ClauseRef::Loop) => "looped",
            Some(PortKind::Exit) => "proved",
            Some(PortKind::Fail) => "failed",
            Some(PortKind::Exception) => "exception",
        }
    }

    fn clause(&self, call: CallId) -> Option<ClauseRef> {
        self.traced.run.trace.index().clause(call, self.traced.now())
    }

    /// The goal of each call, as of its latest port.
    fn goals(&mut self, ascii: bool, write: Writer) -> Result<Vec<String>, Error> {
        let Traced { run, scene, basis, .. } = &mut *self.traced;
        let shown_at = |&call: &CallId| scene.shape.shown_at(run.trace.index(), call);
        let mut order: Vec<_> = self.calls.iter().map(shown_at).zip(0..).collect();
        order.sort_unstable();
        let (mut texts, mut bytes, mut done) = (vec![String::new(); order.len()], 0, 0);
        run.trace.tour(order.iter().map(|entry| entry.0).collect(), |visit| {
            let machine = &*visit.machine;
            let mut printer = Printer::new(machine.heap(), &machine.world().operators).ascii(ascii);
            printer.reserve(&basis.query.vars);
            let text = (bytes <= export::MOST_BYTES)
                .then(|| write(&mut printer, visit.port.call.goal).ok());
            bytes +=
                text.as_ref().and_then(Option::as_ref).map_or(export::MOST_BYTES + 1, String::len);
            texts[order[done].1] = text.flatten().unwrap_or_default();
            done += 1;
        });
        export::keep_within(&basis.settings.control, bytes)?;
        Ok(texts)
    }

    fn clause_text(&self, call: CallId) -> Option<String> {
        let program = &self.traced.basis.source.program;
        Some(match self.clause(call)? {
            ClauseRef::Written(id) => {
                format!("{}, {}", clause_name(program, id), clause_place(program, id))
            }
            ClauseRef::Asserted => "asserted clause".into(),
            ClauseRef::Loop => "loop".into(),
        })
    }

    fn answer(&self, width: usize) -> Vec<(String, String)> {
        self.traced.answer(usize::MAX, width)
    }

    pub fn text(mut self) -> Result<String, Error> {
        let goals =
            self.goals(false, &|printer, goal| Ok(printer.brief(goal, export::TEXT_WIDTH)))?;
        let mut text = format!("{}\n", self.traced.status_text());
        let answer = self.answer(100 * export::TEXT_WIDTH).into_iter();
        text.extend(answer.map(|(name, value)| format!("{name} = {value}\n")));
        let index = self.traced.run.trace.index();
        for (&call, goal) in self.calls.iter().zip(goals) {
            let (depth, called) = (index.depth(call), index.called(call).0);
            let indent = "  ".repeat(depth.min(export::MOST_LEVELS) as usize);
            let deep =
                (depth > export::MOST_LEVELS).then(|| format!("[depth {}] ", grouped(depth)));
            let clause = self.clause_text(call).map(|clause| format!(", {clause}"));
            let (deep, clause) = (deep.unwrap_or_default(), clause.unwrap_or_default());
            text += &format!("{indent}{deep}@{called} {goal}  ({}{clause})\n", self.state(call));
        }
        Ok(text)
    }

    pub fn json(mut self) -> Result<Value, Error> {
        let goals = self
            .goals(false, &|printer, goal| crate::debugger::text::full_text(printer, &[], goal))?;
        let mut object = self.traced.status_json()?;
        let (trace, program) = (&self.traced.run.trace, &self.traced.basis.source.program);
        let address = |call| format!("@{}", trace.index().called(call).0);
        let node = |(&call, text): (&CallId, String)| {
            let mut node = json!({ "at": address(call), "kind": "goal", "text": text, "state": self.state(call) });
            if let Some(parent) = trace.index().parent(call) {
                node["parent"] = address(parent).into();
            }
            if let Some(ClauseRef::Written(id)) = self.clause(call) {
                node["clause"] = program.clause(id).number.into();
            }
            node
        };
        let mut printer = Printer::new(trace.machine().heap(), &trace.machine().world().operators);
        let bindings = printer.bindings(&self.traced.basis.query.vars)?.into_iter();
        let failed = self.traced.status() == crate::debugger::Status::Failed;
        let entry = |(name, value): (String, String)| {
            (name.clone(), if failed { name } else { value }.into())
        };
        object["bindings"] = bindings.map(entry).collect::<Map<_, _>>().into();
        object["nodes"] = self.calls.iter().zip(goals).map(node).collect::<Vec<_>>().into();
        Ok(object)
    }

    pub fn figure(mut self, format: Format) -> Result<String, Error> {
        let width = format.term_width();
        let goals =
            self.goals(format == Format::Latex, &|printer, goal| Ok(printer.brief(goal, width)))?;
        let (index, basis) = (self.traced.run.trace.index(), &self.traced.basis);
        let mut items = Vec::new();
        for (&call, text) in self.calls.iter().zip(goals) {
            let (level, state) = (2 * index.depth(call), self.state(call));
            let look = match state {
                "proved" | "looped" => Look::Good,
                "failed" | "exception" => Look::Bad,
                "undone" => Look::Muted,
                _ => Look::Plain,
            };
            let callee: Callee = basis.source.program.lookup(index.functor(call));
            let marked = basis.source.marking.of_callee(callee);
            items.push(Item { level, text, kind: Kind::Goal { state, look, marked, link: None } });
            let has_children = index.children(call, self.traced.now()).next().is_some();
            let label = self.clause_text(call).or(has_children.then(|| "built in".into()));
            let kind = Kind::Or { matched: true, in_proof: look == Look::Good };
            items.extend(label.map(|text| Item { level: level + 1, text, kind }));
        }
        let figure =
            Figure { status: self.traced.status_text(), answer: self.answer(width), items };
        figure.render(format, &basis.settings.control)
    }
}

/// The commands that lead to the step in view.
pub fn script(basis: &Basis, run: &Run) -> Result<String, Error> {
    let mut text = export::script_opening(basis, " --prolog")?;
    for input in run.trace.inputs().facts() {
        match input {
            Input::Text(lines) => {
                text.extend(lines.lines().map(|it| format!("input {}\n", sanitise(it))))
            }
            Input::EndOfText => text += "eof\n",
            Input::File(..) | Input::Clock(_) | Input::Seed(_) => {}
        }
    }
    let (index, now) = (run.trace.index(), run.trace.now());
    for departure in run.branches.departures(run.branches.position(now).branch) {
        let number = match index.clause_taken(departure.at) {
            Some(ClauseRef::Written(id)) => basis.source.program.clause(id).number as usize,
            _ => departure.position,
        };
        text += &format!("goto {}\nstep .{number}\n", departure.at.0);
    }
    Ok(text + &format!("goto {}\n", now.0))
}
