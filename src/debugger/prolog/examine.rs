//! Diagnosis, "why not" and the overview, on a trace.

use super::Traced;
use super::moves::{self, Pause};
use super::shape::call_of;
use crate::debugger::inquiry::{Asked, Authority, Examinable, Turn, trusted_already};
use crate::debugger::view::{Node, View};
use crate::debugger::{Audience, Report, Status};
use crate::debugger::{Error, Location, Reply};
use crate::engine::prolog::{CallId, PortKind};
use crate::explain::calls::{self, exits};
use crate::explain::diagnosis::{
    self, COMPARED_ANSWERS, Computation, Episode, Oracle, Progress, Session, Statement, Subject,
    Topic,
};
use crate::explain::origin::{Origin, origin};
use crate::explain::overview::Overview;
use crate::explain::repeats::Repetition;
use crate::explain::why_not::WhyNot;
use crate::explain::{Interrupted, Page};
use crate::program::Order;
use crate::term::Time;
use crate::trace::Stop;

/// What has been found out about one branch of the run.
#[derive(Default)]
pub(super) struct Findings {
    revision: u64,
    session: Session<Episode>,
    /// If a limit has stopped the run.
    repetition: Option<Repetition>,
}

fn report(title: &'static str, page: Page) -> Reply {
    Reply::Report(Report { title, page, order: Order::Prolog })
}

impl Traced {
    fn findings(&mut self) -> &mut Findings {
        if self.findings.revision != self.run.revision() {
            self.findings = Findings { revision: self.run.revision(), ..Findings::default() };
        }
        &mut self.findings
    }

    /// Does work that leaves the view anywhere, and comes back to the step and the selection.
    fn and_back<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (now, selected) = (self.now(), self.selected);
        let result = work(self);
        self.run.trace.return_to(now);
        self.arrive();
        self.selected = selected;
        result
    }

    fn show(&mut self, time: Time, call: Option<CallId>) {
        self.run.trace.return_to(time);
        self.arrive();
        self.selected = call.map_or(self.selected, Node::Call);
    }

    fn answers_by(&self, time: Time) -> usize {
        if time == Time::START {
            0
        } else {
            exits(self.run.trace.index(), CallId::QUERY, time).count()
        }
    }

    /// How the selected call has come out by this step.
    fn selected_port(&self) -> Option<PortKind> {
        let index = Some(self.run.trace.index()).filter(|_| self.now() > Time::START)?;
        index.outcome(call_of(self.selected), self.now()).map(|last| last.port)
    }

    pub(super) fn can_say_why(&self) -> bool {
        let is_current = self.findings.revision == self.run.revision();
        self.selected_port() == Some(PortKind::Fail)
            || is_current && self.findings.repetition.is_some()
    }

    /// Looks for the calls that repeat, now that a limit has stopped the run. A screen goes there.
    pub(super) fn after_limit(&mut self) -> Option<String> {
        let (now, source) = (self.now(), &self.basis.source);
        let found = Repetition::find(&mut self.run.trace, &source.program, &source.marking, now)
            .ok()
            .flatten();
        let round = found.as_ref().and_then(|it| it.rounds.last()).map(|round| round.step);
        self.show(
            round.filter(|_| self.basis.settings.audience != Audience::Script).unwrap_or(now),
            None,
        );
        let summary = found.as_ref().map(|it| it.summary(self.basis.writer()));
        self.findings().repetition = found;
        summary
    }

    /// Goes to the call that built a part of the selected goal.
    pub(super) fn go_to_origin(&mut self, path: &[usize]) -> Result<Reply, Error> {
        let (call, now) = (call_of(self.selected), self.now());
        let found = match now {
            Time::START => Origin::Unbound,
            _ => origin(&mut self.run.trace, call, now, path).unwrap_or(Origin::Unbound),
        };
        let (index, writer) = (self.run.trace.index(), self.basis.writer());
        let site = |call| {
            calls::site(writer.program, index, call)
                .map_or("the query".into(), |id| writer.line(id))
        };
        let (call, time, text) = match found {
            Origin::Bound(call) => {
                let entered = index.attempts(call, now).next_back();
                let exit = index.outcome(call, now).map_or(now, |last| last.time);
                match entered.and_then(|(time, clause)| Some((time, calls::written(Some(clause))?)))
                {
                    Some((time, id)) => (
                        call,
                        time.next(),
                        format!("the clause at {} bound it, in this call", writer.line(id)),
                    ),
                    None => (call, exit, format!("this goal of {} bound it", site(call))),
                }
            }
            Origin::Written(call) => (
                call,
                index.called(call),
                format!("it is written in {}, which makes this call", site(call)),
            ),
            Origin::Above(call) => (
                call,
                index.called(call),
                "it was passed down to this call, from further up".into(),
            ),
            Origin::Unbound => {
                self.show(now, Some(call));
                return Err(Error::refused("that part of the goal is not bound yet"));
            }
        };
        self.show(time, Some(call));
        Ok(Reply::Message(text))
    }

    /// Runs to the first answer or the end, unless the run has been that far.
    fn run_once(&mut self) -> Result<(), Error> {
        let end = self.end();
        self.run.revisit(end).map_err(|_| Interrupted)?;
        if self.answers_by(end) == 0 && self.findings().repetition.is_none() {
            match moves::to_next_answer(&mut self.run, &mut self.basis) {
                Err(Pause::Stop(Stop::Interrupted)) => return Err(Interrupted.into()),
                Err(Pause::Stop(Stop::Limit(_))) => _ = self.after_limit(),
                _ => {}
            }
        }
        Ok(())
    }

    fn leaves(&mut self, top: CallId, until: Time) -> Result<Reply, Error> {
        let why_not = WhyNot::of(&mut self.run.trace, &self.basis.source.program, top, until)?;
        Ok(report("Why not", why_not.page(self.basis.writer())))
    }

    fn progress(&mut self, authority: Authority) -> Result<Progress<Episode>, Error> {
        let first =
            self.answers_by(self.now()) - usize::from(matches!(self.status, Status::Proved(_)));
        let mut session = std::mem::take(&mut self.findings().session);
        if let Authority::UserAnew = authority {
            session.first_answer = if self.status == Status::Open { 0 } else { first };
        }
        let (source, settings) = (self.basis.source.clone(), self.basis.settings.clone());
        let (answers, query) = (self.basis.answers.clone(), self.basis.query.text.clone());
        let progress = self.run.lend(&mut self.basis, |trace, outside| -> Result<_, Error> {
            let run = diagnosis::Traced::new(trace, source.program.clone(), source.marking.clone());
            let subject = &mut Subject::new(run, settings.options.limits);
            let Authority::Oracle(oracle) = authority else {
                return Ok(diagnosis::by_user(subject, &mut session, &answers, outside)?);
            };
            subject.run_to(COMPARED_ANSWERS, outside)?;
            let suspect = source.rerun(&query, subject.run.trace.inputs(), &settings.control)?;
            let stand_in = oracle.clone().stand_in(&source, &suspect);
            let oracle = &mut Oracle::new(stand_in, &suspect, settings.options.limits)?;
            Ok(diagnosis::by_oracle(subject, oracle, &suspect)?)
        });
        self.findings().session = session;
        progress
    }
}

impl Examinable for Traced {
    fn consult(&mut self, authority: Authority) -> Result<Turn, Error> {
        let now = self.now();
        let progress = self.progress(authority).inspect_err(|_| self.show(now, None))?;
        let index = self.run.trace.index();
        let moment = |it: Episode| {
            (index.outcome(it.call, it.until).map_or(it.until, |last| last.time), Some(it.call))
        };
        let ((time, call), turn) = match progress {
            Progress::Ask(question) => {
                let (node, asked) = (question.node, Asked::new(self.basis.writer(), &question));
                let exit = match question.topic {
                    Topic::Answer(number) if question.claim.answers.len() > 1 => {
                        exits(index, node.call, node.until).nth(number)
                    }
                    _ => None,
                };
                (exit.map_or(moment(node), |exit| (exit, Some(node.call))), Turn::Ask(asked))
            }
            Progress::Found(finding, node) => {
                let place = node.map(moment).or(finding.step().map(|step| (step, None)));
                (place.unwrap_or((now, None)), Turn::Found(finding))
            }
        };
        self.show(time, call);
        Ok(turn)
    }

    fn volunteer(&mut self, goal: &Location) -> Result<(Node, Statement), Error> {
        let (call, now) = (self.locate_call(goal)?, self.now());
        let last = (now > Time::START).then(|| self.run.trace.index().outcome(call, now)).flatten();
        let (episode, topic) = match last.map(|last| (last.port, last.time)) {
            Some((PortKind::Exit, exit)) => (Episode::answer(call, exit), Topic::Answer(0)),
            Some((PortKind::Fail | PortKind::Exception, end)) => {
                (Episode::history(call, end), Topic::Whole)
            }
            _ => {
                return Err(Error::refused(
                    "that call has no result yet; `over` runs it to its end",
                ));
            }
        };
        let statement = self.and_back(|this| {
            let source = &this.basis.source;
            let mut run = diagnosis::Traced::new(
                &mut this.run.trace,
                source.program.clone(),
                source.marking.clone(),
            );
            if run.predicate(episode).is_none() && call != CallId::QUERY {
                return Err(trusted_already());
            }
            Ok(Statement::new(&source.program.operators, &run.claim(episode)?, topic))
        })?;
        self.findings().session.volunteered.push(episode);
        Ok((Node::Call(call), statement))
    }

    fn overview(&mut self) -> Result<Overview, Error> {
        let now = self.now();
        if self.run.trace.index().end() < self.end() || self.end() == Time::START {
            self.and_back(Self::run_once)?;
        }
        Ok(Overview::of_trace(self.run.trace.index(), now))
    }

    fn why(&mut self) -> Result<Reply, Error> {
        let (call, now) = (call_of(self.selected), self.now());
        if self.selected_port() == Some(PortKind::Fail) {
            return self.and_back(|this| this.leaves(call, now));
        }
        if self.findings().repetition.is_none() {
            self.and_back(Self::run_once)?;
        }
        let end = self.run.trace.index().end();
        match (self.findings().repetition.clone(), self.run.trace.index().port(end)) {
            (Some(repetition), _) => {
                Ok(report("The calls that repeat", repetition.whole_page(self.basis.writer())))
            }
            (None, Some((PortKind::Fail, CallId::QUERY))) => {
                self.and_back(|this| this.leaves(CallId::QUERY, end))
            }
            _ => Err(Error::refused(
                "`why` explains a call that has failed, or a run that reached a limit; for a wrong answer, use `diagnose`",
            )),
        }
    }
}
