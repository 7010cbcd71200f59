//! A derivation in Prolog's order: a [trace](crate::trace), and the commands that move through it.

mod branches;
mod children;
mod clauses;
mod commands;
mod examine;
mod export;
mod moves;
mod picker;
mod run;
mod scene;
mod shape;
mod sketches;
#[cfg(test)]
mod tests;
mod view;

use serde_json::{Value, json};

use self::picker::Picker;
use self::run::Run;
use self::scene::Scene;
use super::derivation::Reloaded;
use super::export::{Format, Scope};
use super::journal::{Mark, Record};
use super::pattern::Pattern;
use super::view::{Node, View};
use super::{
    Audience, Basis, BranchId, Command, Derivation, Error, Position, Reply, Status, StepId,
    Verification, Warrant,
};
use crate::engine::prolog::{CallId, Input, PortKind};
use crate::explain::{self, counted};
use crate::term::{Heap, Printer, Symbol, Term, Time};
use crate::trace::{Index, Visit, Watch};

const STEP_WIDTH: usize = 100;

pub struct Traced {
    basis: Basis,
    run: Run,
    scene: Scene,
    picker: Picker,
    selected: Node,
    status: Status,
    warrant: Warrant,
    /// How the run ended, or what is being thrown, at the step in view.
    notice: Option<String>,
    last_find: Option<Pattern>,
    findings: examine::Findings,
    /// Copies of the terms that were last exhibited, and among them the query's variables.
    exhibited: (Heap, Vec<(Symbol, Term)>),
}

impl Traced {
    pub fn new(basis: Basis) -> Self {
        Self {
            run: Run::new(&basis),
            scene: Scene::new(&basis),
            basis,
            picker: Picker::default(),
            selected: Node::Call(CallId::QUERY),
            status: Status::Open,
            warrant: Warrant::default(),
            notice: None,
            last_find: None,
            findings: Default::default(),
            exhibited: Default::default(),
        }
    }

    fn arrive(&mut self) {
        if self.basis.settings.audience != Audience::Script {
            self.run.look_ahead();
        }
        self.scene.move_to(&self.basis, &self.run);
        self.selected = Node::Call(self.scene.shape.current().unwrap_or(CallId::QUERY));
        self.status = self.judge();
        let machine = self.run.trace.machine_mut();
        let ball = machine.thrown().map(|thrown| thrown.ball.clone());
        self.notice =
            ball.map(|ball| format!("exception {}", explain::prolog::exception(machine, &ball)));
    }

    fn judge(&mut self) -> Status {
        let (Basis { source, query, settings, .. }, trace) = (&self.basis, &self.run.trace);
        match trace.index().port(trace.now()) {
            Some((PortKind::Exit, CallId::QUERY)) => Status::Proved(self.warrant.evidence(
                source,
                query,
                trace.machine(),
                settings.options.limits,
                &settings.control,
            )),
            // A branch has passed over clauses, so its failure says nothing about the query.
            Some((PortKind::Fail, CallId::QUERY)) if self.position().branch == BranchId::MAIN => {
                Status::Failed
            }
            _ => Status::Open,
        }
    }

    /// The goal of the step in view, in full.
    fn full_goal(&mut self) -> Result<Option<String>, Error> {
        let (trace, vars) = (&mut self.run.trace, &self.basis.query.vars);
        let Some((_, call)) = trace.index().port(trace.now()) else { return Ok(None) };
        let mut text = None;
        trace.tour(vec![self.scene.shape.shown_at(trace.index(), call)], |visit| {
            let mut printer = Printer::new(visit.machine.heap(), &visit.machine.world().operators);
            printer.reserve(vars);
            text = Some(super::text::full_text(&mut printer, &[], visit.port.call.goal));
        });
        Ok(text.transpose()?)
    }
}

impl Derivation for Traced {
    fn basis(&self) -> &Basis {
        &self.basis
    }

    fn basis_mut(&mut self) -> &mut Basis {
        &mut self.basis
    }

    fn execute(&mut self, command: Command) -> Result<Reply, Error> {
        self.dispatch(command)
    }

    fn refresh(&mut self) {
        self.arrive();
    }

    fn step_count(&self) -> u64 {
        let branches = &self.run.branches;
        let own = |id| branches.end(id).0 - branches.fork(id).map_or(0, |fork| fork.1.at.0);
        branches.ids().map(|id| u64::from(own(id))).sum()
    }

    fn meaning(&self) -> String {
        let (index, now) = (self.run.trace.index(), self.now());
        let aside = match self.run.branches.position(now).branch {
            BranchId::MAIN => "",
            _ => "; another clause was chosen on the way, so this is not Prolog's run",
        };
        let has_answered =
            || index.ports_of(CallId::QUERY, Time::START, now).any(|it| it.port == PortKind::Exit);
        let meaning = match self.status {
            Status::Proved(evidence) => explain::meaning(evidence),
            Status::Failed if has_answered() => "there are no more answers".into(),
            Status::Failed => "the query has no answer".into(),
            Status::Open => {
                self.notice.clone().unwrap_or("the run has no answer at this step".into())
            }
        };
        meaning + aside
    }

    fn verification(&self) -> Verification {
        Verification::OnlyARun
    }

    fn status_text(&self) -> String {
        format!("step {}: {}", self.position(), self.status.word())
    }

    fn step_text(&mut self) -> String {
        let now = self.now();
        let text = self
            .scene
            .completely(&mut self.run, |scene, run| scene.port_text(run, now, STEP_WIDTH));
        format!("{} ({text})", self.status_text())
    }

    fn status_json(&mut self) -> Result<Value, Error> {
        let (now, goal) = (self.now(), self.full_goal()?);
        let mut object = json!({ "step": now.0, "status": self.status.word() });
        if let Some((port, goal)) = self.run.trace.port().zip(goal) {
            (object["port"], object["goal"]) = (port.kind.word().into(), goal.into());
        }
        if let BranchId(branch @ 1..) = self.position().branch {
            object["branch"] = branch.into();
        }
        if let Some(text) = Some(self.run.trace.output().text(now)).filter(|text| !text.is_empty())
        {
            object["output"] = text.into();
        }
        Ok(object)
    }

    fn show_text(&mut self, depth: u32) -> Result<String, Error> {
        export::Exporter::new(self, Scope::Tree, depth)?.text()
    }

    fn show_json(&mut self, depth: u32) -> Result<Value, Error> {
        export::Exporter::new(self, Scope::Tree, depth)?.json()
    }

    fn export(&mut self, scope: Scope, format: Format) -> Result<String, Error> {
        if format == Format::Script {
            return export::script(&self.basis, &self.run);
        }
        let exporter = export::Exporter::new(self, scope, u32::MAX)?;
        match format {
            Format::Json => Ok(format!("{}\n", exporter.json()?)),
            Format::Dot | Format::Latex => exporter.figure(format),
            Format::Text | Format::Script => exporter.text(),
        }
    }

    fn mark(&self) -> Mark {
        self.run.mark()
    }

    fn records(&self, write: &mut dyn FnMut(&Record)) {
        self.run.trace.inputs().facts().for_each(|input| write(&Record::Input(input)));
        for branch in self.run.branches.ids() {
            self.run.branch_record(branch).iter().for_each(&mut *write);
            let end = StepId(self.run.branches.end(branch).0);
            write(&Record::At(Mark { branch, step: end, end }));
        }
    }

    fn absorb(&mut self, record: Record) -> Option<()> {
        let branches = &mut self.run.branches;
        let fits = match record {
            Record::Input(input) => self.run.trace.learn(input),
            Record::Branch(from, departure) => {
                branches.has(from) && branches.add(from, departure).1
            }
            Record::At(Mark { branch, step, end }) if branches.has(branch) && step <= end => {
                branches.reach(branch, Time(end.0));
                true
            }
            _ => false,
        };
        fits.then_some(())
    }

    fn knows(&self, Position { branch, .. }: Position) -> bool {
        self.run.branches.has(branch)
    }

    fn restore(&mut self, mark: Mark) -> Result<(), Error> {
        self.run.switch(mark.branch);
        let reached = self.run.revisit(Time(mark.step.0));
        self.arrive();
        reached.map_err(|_| Error::refused(format!("the run ends at step {}", self.now().0)))
    }

    fn reload(&mut self, basis: Basis) -> Result<Reloaded, Error> {
        let (mut new, end) = (Self::new(basis), self.run.trace.index().end());
        // Files are read afresh, since they may have been edited too.
        let kept =
            self.run.trace.inputs().facts().filter(|input| !matches!(input, Input::File(..)));
        kept.for_each(|input| _ = new.run.trace.learn(input));
        let (old, departures) =
            (self.run.trace.index(), self.run.branches.departures(self.run.branches.current()));
        let same = |index: &Index, time| {
            let port =
                |index: &Index| index.port(time).map(|(kind, call)| (kind, index.functor(call)));
            port(index) == port(old)
        };
        let mut departures = departures.into_iter().peekable();
        let mut differs = false;
        while !differs && new.run.trace.now() < end {
            let target = departures.peek().map_or(end, |departure| departure.at);
            let stops = |visit: &mut Visit| {
                let agrees = same(visit.index, visit.time);
                (!agrees || visit.time == target).then_some(agrees)
            };
            differs = !new.run.until(&mut new.basis, Watch::default(), stops).unwrap_or(false);
            if let Some(departure) = departures.next().filter(|_| !differs) {
                new.run.depart(&mut new.basis, departure);
            }
        }
        if self.basis.settings.control.is_stopped() {
            return Err(Error::refused("stopped; nothing was reloaded"));
        }
        let reached = new.run.trace.now();
        let agreed =
            if same(new.run.trace.index(), reached) { reached } else { reached.previous() };
        new.run.trace.view(self.now().min(agreed));
        new.arrive();
        let mut report = format!("replayed {} of {}", agreed.0, counted(end.0, "step"));
        if agreed < end {
            report += &format!("; from step {} on the run goes another way", agreed.next().0);
        }
        if self.run.branches.ids().count() > new.run.branches.ids().count() {
            report += "; other branches are not carried over";
        }
        Ok(Reloaded { derivation: Box::new(new), replayed: agreed, report })
    }

    fn time_of(&self, position: Position) -> Option<Time> {
        Some(Time(position.step.0)).filter(|&time| self.run.branches.position(time) == position)
    }
}
