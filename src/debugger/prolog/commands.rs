//! Carrying out a command on a trace, and saying what came of it.

use super::clauses::{Standing, Text};
use super::moves::{self, Moved, Pause};
use super::shape::call_of;
use super::{STEP_WIDTH, Traced};
use crate::debugger::journal::Record;
use crate::debugger::location::{Location, Start};
use crate::debugger::pattern::Pattern;
use crate::debugger::text::excerpt;
use crate::debugger::view::{Node, View};
use crate::debugger::{
    BranchId, Command, Derivation, Destination, Direction, Error, Position, Reply, Status,
};
use crate::engine::prolog::{CallId, Ending, Input, PortKind, Request};
use crate::explain::{self, counted};
use crate::term::Time;
use crate::trace::{Departure, Stop};

const HISTORY_LINES: u32 = 200;

impl Traced {
    pub(super) fn dispatch(&mut self, command: Command) -> Result<Reply, Error> {
        let (now, before) = (self.now(), self.position());
        let moved = match command {
            Command::Proceed(0) | Command::Advance(0) => Ok(()),
            Command::Proceed(count) | Command::Advance(count) => {
                moves::proceed(&mut self.run, &mut self.basis, count)
            }
            Command::Run(_) if self.basis.breakpoints.is_empty() => {
                return Err(Error::no_breakpoint());
            }
            Command::Run(Direction::Forward) => {
                moves::proceed(&mut self.run, &mut self.basis, u64::MAX)
            }
            Command::Run(Direction::Backward) => match moves::reverse(&mut self.run, &self.basis) {
                Ok(()) => return Ok(self.say("reached the start without meeting a breakpoint")),
                paused => paused,
            },
            Command::Solve(None) if matches!(self.status, Status::Proved(_)) => Err(Pause::Answer),
            Command::Solve(None) | Command::Next => {
                moves::to_next_answer(&mut self.run, &mut self.basis).and(Err(Pause::Answer))
            }
            Command::Solve(Some(location)) => {
                self.locate_call(&location).map(|call| self.over(call))?
            }
            Command::Over => self.over(call_of(self.selected)),
            Command::Out => self.out()?,
            Command::Retry => self.go_to_call(call_of(self.selected))?,
            Command::Made(location) => {
                self.locate_call(&location).and_then(|it| self.go_to_call(it))?
            }
            Command::Settled(location) => {
                self.locate_call(&location).map(|it| self.go_to_settling(it))?
            }
            Command::Move(direction, count) => {
                let target = direction.shift(now, self.end(), count)?;
                self.run.revisit(target).map_err(Pause::Stop)
            }
            Command::Goto(destination) => self.goto(destination)?,
            Command::Step(location) => self.step(&location)?,
            Command::Depart(call, position) => self.depart(call, position)?,
            Command::Bound(variable, path) => self.go_to_binding(&variable, &path)?,
            Command::Find(direction, text) | Command::FindStep(direction, text) => {
                return self.find(direction, text.as_deref());
            }
            Command::Built(path) => return self.go_to_origin(&path),
            Command::Input(text) => return self.input(text),
            other => return self.look(other),
        };
        Ok(self.report(moved, before))
    }

    /// The commands that stay at the step in view.
    fn look(&mut self, command: Command) -> Result<Reply, Error> {
        Ok(match command {
            Command::Show(depth) => Reply::Show(depth),
            Command::History => {
                let times = (self.now().0.saturating_sub(HISTORY_LINES)..=self.now().0).map(Time);
                let lines = self.scene.completely(&mut self.run, |scene, run| {
                    let line = |time: Time| {
                        format!("{:>4} {}", time.0, scene.port_text(run, time, STEP_WIDTH))
                    };
                    times.clone().map(line).collect()
                });
                Reply::Page("History", lines)
            }
            Command::Output => {
                let text = self.run.trace.output().text(self.now());
                Reply::Page("Output", text.lines().map(Into::into).collect())
            }
            Command::Select(location) => {
                self.selected = Node::Call(self.locate_call(&location)?);
                Reply::Message(self.describe_selection())
            }
            Command::Moves(location) => {
                let call = self.locate_call(&location)?;
                let lines = self.scene.completely(&mut self.run, |scene, run| {
                    self.picker.page(scene, run, call, STEP_WIDTH)
                });
                Reply::Page("Or-nodes", lines)
            }
            Command::Explore(_) => Reply::Message(String::new()),
            _ => {
                return Err(Error::refused(
                    "that needs the rewriting tree, and this is a run in Prolog's order; \
                     `order structural` opens the query there",
                ));
            }
        })
    }

    fn say(&mut self, text: impl Into<String>) -> Reply {
        self.arrive();
        Reply::Message(text.into())
    }

    fn describe_selection(&mut self) -> String {
        let call = call_of(self.selected);
        let goal =
            self.scene.completely(&mut self.run, |scene, run| scene.goal_text(run, call, 48));
        format!("{} {goal}", self.address(self.selected).unwrap_or_default())
    }

    fn report(&mut self, moved: Moved, before: Position) -> Reply {
        self.arrive();
        let Err(pause) = moved else { return Reply::Arrived };
        Reply::Message(match pause {
            Pause::Breakpoint(id) => {
                let place = self.describe_selection();
                self.basis.breakpoints.announcement(id, &place)
            }
            Pause::Answer => {
                let ports = self.run.trace.index().ports_of(CallId::QUERY, Time::START, self.now());
                let number = ports.filter(|it| it.port == PortKind::Exit).count();
                let steps = counted(self.now().0, "step");
                format!("answer {number} in {steps}, {}: {}", self.status.word(), self.meaning())
            }
            Pause::Stop(Stop::Needs(Request::Text)) => return Reply::NeedsInput,
            Pause::Stop(Stop::Needs(_)) => "the journal lacks an input that this run needs".into(),
            Pause::Stop(Stop::Interrupted) => format!("stopped at step {}", self.position()),
            Pause::Stop(Stop::Limit(limit)) => {
                let (limits, taken) = (self.basis.settings.options.limits, self.now().0);
                let steps = taken.saturating_sub(before.step.0).into();
                let reached = explain::limit_reached(limit, limits, steps);
                let repeats = self.after_limit().map(|it| format!("\n{it}. `why` says more"));
                format!(
                    "undecided: {reached}. The run so far is kept; `set limit STEPS` allows more{}",
                    repeats.unwrap_or_default()
                )
            }
            Pause::Stop(Stop::Ended(Ending::Exhausted)) if self.status == Status::Failed => {
                format!("no: {}", self.meaning())
            }
            Pause::Stop(Stop::Ended(Ending::Exhausted))
                if self.position().branch != BranchId::MAIN =>
            {
                "this branch has no more answers; `branch 0` returns to Prolog's run".into()
            }
            Pause::Stop(Stop::Ended(ending)) => self.ending(&ending),
        })
    }

    fn ending(&mut self, ending: &Ending) -> String {
        let (program, vars) = (&self.basis.source.program, &self.basis.query.vars);
        let (port, machine) = (self.run.trace.port(), self.run.trace.machine_mut());
        let mut text = explain::prolog::ending(program, machine, ending);
        if let Ending::Uncaught(_) | Ending::Unsupported { .. } = ending {
            let thrower =
                port.filter(|port| port.kind == PortKind::Exception).map(|port| port.call);
            let calls = thrower.into_iter().chain(machine.active()).enumerate();
            let lines = calls
                .map(|(up, it)| explain::prolog::caller(program, machine.heap(), vars, it, up));
            text += &explain::prolog::backtrace(Some(lines.collect()));
        }
        text
    }

    /// The call that a location names, and the number after it if there is one.
    fn locate(&self, location: &Location) -> Result<(CallId, Option<u32>), Error> {
        let index = self.run.trace.index();
        let call = match location.start {
            Start::Node(node) => call_of(node),
            Start::Selection => call_of(self.selected),
            Start::Query(0) => CallId::QUERY,
            Start::Step(step)
                if let Some((_, call)) = index.port(Time(step.0).min(self.now().next()))
                    && step.0 <= self.now().0 =>
            {
                call
            }
            Start::Query(_) | Start::Step(_) => {
                return Err(Error::refused(
                    "name a call by a step up to this one, as in @7, or the whole query by 0",
                ));
            }
        };
        if self.now() == Time::START && location.up > 0 {
            return Err(Error::too_few_ancestors());
        }
        let call = match location.up {
            0 => call,
            up => index.lineage(call).nth(up as usize).ok_or_else(Error::too_few_ancestors)?,
        };
        match location.down[..] {
            [] => Ok((call, None)),
            [clause] => Ok((call, Some(clause))),
            _ => Err(Error::refused(
                "a run has no addresses below a clause; name the call, as in @7",
            )),
        }
    }

    pub(super) fn locate_call(&self, location: &Location) -> Result<CallId, Error> {
        match self.locate(location)? {
            (call, None) => Ok(call),
            _ => Err(Error::refused("that is a clause, and a call is needed here, such as @7")),
        }
    }

    fn is_running(&self, call: CallId) -> bool {
        let outcome = self.scene.shape.outcome(self.run.trace.index(), call);
        outcome.is_none_or(|it| matches!(it.port, PortKind::Call | PortKind::Redo))
    }

    /// To the end of a call. From the end of one, it goes over whatever comes next.
    fn over(&mut self, mut call: CallId) -> Moved {
        if self.now() > Time::START && !self.is_running(call) {
            let next = self.now().next();
            moves::to_step(&mut self.run, &mut self.basis, next)?;
            match self.run.trace.index().port(next) {
                Some((PortKind::Call | PortKind::Redo, next)) => call = next,
                _ => return Ok(()),
            }
        }
        moves::to_end_of(&mut self.run, &mut self.basis, call)
    }

    fn out(&mut self) -> Result<Moved, Error> {
        let callers = self.run.trace.index().lineage(call_of(self.selected)).skip(1);
        let caller = { callers }.find(|&caller| self.is_running(caller));
        let caller = caller
            .ok_or_else(|| Error::refused("the query has no caller; `over` goes to its end"))?;
        Ok(moves::to_end_of(&mut self.run, &mut self.basis, caller))
    }

    fn called(&self, call: CallId) -> Result<Time, Error> {
        let has_begun = self.now() > Time::START;
        let called = has_begun.then(|| self.run.trace.index().called(call));
        called.ok_or_else(|| Error::refused("this is the start, so nothing has been called yet"))
    }

    fn go_to_call(&mut self, call: CallId) -> Result<Moved, Error> {
        Ok(self.run.revisit(self.called(call)?).map_err(Pause::Stop))
    }

    fn go_to_settling(&mut self, call: CallId) -> Moved {
        let index = self.run.trace.index();
        match (self.now() > Time::START && !self.is_running(call))
            .then(|| index.outcome(call, self.now()))
        {
            Some(Some(outcome)) => self.run.revisit(outcome.time).map_err(Pause::Stop),
            _ => moves::to_end_of(&mut self.run, &mut self.basis, call),
        }
    }

    fn goto(&mut self, destination: Destination) -> Result<Moved, Error> {
        let (start, branch) = (self.now(), self.run.branches.current());
        let target = match destination {
            Destination::Start => Time::START,
            Destination::End => self.end(),
            Destination::Step(step) => Time(step.0),
            Destination::Position(position) if self.knows(position) => {
                if self.time_of(position).is_none() {
                    self.run.switch(position.branch);
                }
                Time(position.step.0)
            }
            Destination::Branch(branch) if self.run.branches.has(branch) => {
                self.run.switch(branch);
                self.end()
            }
            Destination::Branch(_) | Destination::Position(_) | Destination::Bookmark(_) => {
                return Err(Error::refused("there is no such branch"));
            }
        };
        match moves::to_step(&mut self.run, &mut self.basis, target) {
            Err(Pause::Stop(Stop::Ended(_))) => {
                let why = format!("there is no step {}; the last is {}", target.0, self.end().0);
                self.run.switch(branch);
                self.run.trace.return_to(start);
                Err(Error::refused(why))
            }
            moved => Ok(moved),
        }
    }

    /// `step CALL.N` takes the clause numbered N, or the one at that position if it was asserted.
    fn step(&mut self, location: &Location) -> Result<Moved, Error> {
        let (call, number) = self.locate(location)?;
        let number =
            number.ok_or_else(|| Error::refused("name a clause of the call, as in `step .3`"))?;
        self.called(call)?;
        let listed = self.scene.completely(&mut self.run, |scene, run| scene.clauses(run, call).0);
        let program = &self.basis.source.program;
        let found = listed.iter().find(|clause| match clause.text {
            Text::Written(id) => program.clause(id).number == number,
            Text::Asserted(_) => clause.position == number as usize,
        });
        let why = || Error::refused(format!("the call has no clause {number}; `moves` lists them"));
        self.depart(call, found.ok_or_else(why)?.position)
    }

    /// Goes back to where a call chose its clause, and has it take the one at a position.
    fn depart(&mut self, call: CallId, position: usize) -> Result<Moved, Error> {
        let (start, is_current) = (self.now(), self.scene.shape.current() == Some(call));
        if !(is_current && self.run.trace.machine().is_choosing()) {
            self.run.trace.return_to(self.called(call)?);
            self.arrive();
        }
        let (listed, _) = self.scene.clauses(&mut self.run, call);
        let at = self.now();
        match listed.iter().find(|clause| clause.position == position).map(|clause| clause.standing)
        {
            None | Some(Standing::Clashes) => {
                self.run.trace.return_to(start);
                self.arrive();
                return Err(Error::refused(
                    "that clause's head does not match the goal as it was called",
                ));
            }
            Some(Standing::Next) => self.run.switch(self.run.branches.position(at).branch),
            Some(_) => self.run.depart(&mut self.basis, Departure { at, position }),
        }
        Ok(moves::to_step(&mut self.run, &mut self.basis, at.next()))
    }

    fn go_to_binding(&mut self, variable: &str, path: &[usize]) -> Result<Moved, Error> {
        let var =
            self.basis.query.variable(variable).ok_or_else(|| Error::no_variable(variable))?;
        match moves::part(self.run.trace.machine().heap(), var, path) {
            None => Err(Error::refused(format!("{} has no such part", excerpt(variable)))),
            Some(part) if part.is_var() => Err(Error::not_bound()),
            Some(_) => {
                moves::to_binding(&mut self.run, var, path);
                Ok(Ok(()))
            }
        }
    }

    fn find(&mut self, direction: Direction, text: Option<&str>) -> Result<Reply, Error> {
        let pattern = Pattern::given_or_last(&self.basis.source, text, &mut self.last_find)?;
        Ok(if moves::find(&mut self.run, &mut self.basis, direction, &pattern) {
            self.arrive();
            Reply::Message(self.describe_selection())
        } else if self.basis.settings.control.is_stopped() {
            self.say("stopped")
        } else {
            self.say(format!("no call so far is an instance of {}", pattern.text()))
        })
    }

    fn input(&mut self, line: Option<String>) -> Result<Reply, Error> {
        let input = line.map_or(Input::EndOfText, |line| Input::Text(line + "\n"));
        if !self.run.trace.learn(input.clone()) {
            return Err(Error::refused("the program has been told that its input has ended"));
        }
        self.basis.recorder.record(&Record::Input(input));
        Ok(Reply::Message(String::new()))
    }
}
