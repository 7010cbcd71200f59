//! The commands of a diagnosis, which are the same for both stores.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::command::{Inquire, Report};
use super::inquiry::{Asked, Authority, Stage, Turn};
use super::journal::Record;
use super::view::Node;
use super::{Command, Debugger, Destination, Error, Location, Reply, Source, StepId};
use crate::explain::diagnosis::{self, Entry, words};
use crate::explain::{Target, counted};
use crate::program::{Edition, Order};
use crate::term::{indicator, sanitise};

impl Debugger {
    pub fn stage(&self) -> &Stage {
        &self.inquiry.stage
    }

    /// The lines that put the present question, if there is one. The last is the question itself.
    pub fn question(&self) -> Option<Vec<String>> {
        let answers = &self.basis().answers;
        let (mut lines, last) = match self.stage() {
            Stage::Asking(Asked { wording, suspects, .. }, _) => {
                let left =
                    (*suspects > 0).then(|| format!(", {} left", counted(*suspects, "suspect")));
                let number = answers.entries().len() + 1;
                (
                    wording.lines.clone(),
                    format!(
                        "{}  (question {number}{})",
                        wording.question,
                        left.unwrap_or_default()
                    ),
                )
            }
            Stage::Contradicted(pair) => {
                let listed = words::answers(self.basis().writer(), answers, pair.iter().copied());
                let last = format!(
                    "These contradict each other. Take back the last, or use `undo {}`.",
                    pair[0] + 1
                );
                (listed.lines.into_iter().map(|line| line.text).collect(), last)
            }
            Stage::Idle | Stage::Concluded(_) => return None,
        };
        lines.push(last);
        Some(lines)
    }

    /// What the user has said of each goal, and which one is asked about.
    pub fn labels(&self) -> FxHashMap<Node, &'static str> {
        let answers = &self.basis().answers;
        let judged = self.inquiry.judged.iter();
        let said = judged
            .filter_map(|(&node, statement)| Some((node, answers.reply_to(statement)?.word())));
        let asked =
            if let Stage::Asking(_, node) = self.stage() { Some((*node, "right?")) } else { None };
        said.chain(asked).collect()
    }

    pub(super) fn inquire(&mut self, inquire: Inquire) -> Result<Reply, Error> {
        match inquire {
            Inquire::Diagnose(Some(path)) => self.ask_oracle(&path),
            Inquire::Diagnose(None) => {
                let is_under_way =
                    matches!(self.stage(), Stage::Asking(..) | Stage::Contradicted(_));
                self.go_on(if is_under_way { Authority::User } else { Authority::UserAnew })
            }
            Inquire::Judge(reply, goal) => self.judge(reply, goal),
            Inquire::Trust(names) => self.trust(names),
            Inquire::TakeBack(number) => self.take_back(number),
            Inquire::Answers => {
                let answers = &self.basis().answers;
                let page =
                    words::answers(self.basis().writer(), answers, 0..answers.entries().len());
                let mut lines: Vec<_> = page.lines.into_iter().map(|line| line.text).collect();
                lines.extend(lines.is_empty().then(|| "no answers".into()));
                Ok(Reply::Page("Answers", lines))
            }
            Inquire::Leave => {
                self.inquiry.stage = Stage::Idle;
                Ok(Reply::Message("the answers are kept, and `diagnose` goes on from them".into()))
            }
            Inquire::Overview => {
                let page = self.derivation.overview()?.page(self.basis().writer());
                Ok(Reply::Report(Report {
                    title: "Overview",
                    page,
                    order: self.source().program.order,
                }))
            }
            Inquire::Visit(number) => self.visit(number),
        }
    }

    /// A version 1 journal cannot hold answers, so the derivation moves on to a new one first.
    fn make_room_for_answers(&mut self) -> Result<Option<String>, Error> {
        if self.source().program.edition != Edition::First {
            return Ok(None);
        }
        let report = self.replay_on(self.source().in_order(Order::Structural)?)?;
        Ok(Some(format!(
            "a version 1 journal cannot hold answers, so this is a copy, which {report}"
        )))
    }

    fn go_on(&mut self, authority: Authority) -> Result<Reply, Error> {
        if let Some(moved) = self.make_room_for_answers()? {
            return Ok(Reply::Restarted(format!("{moved}\n`diagnose` now starts the questions")));
        }
        let operators = &self.source().program.operators;
        let contradiction = self.basis().answers.contradiction(operators);
        if let Some(pair) = contradiction.filter(|_| !matches!(authority, Authority::Oracle(_))) {
            self.inquiry.stage = Stage::Contradicted(pair);
            return Ok(Reply::Question(String::new()));
        }
        self.inquiry.stage = Stage::Idle;
        let (mut turn, mut note) = (self.derivation.consult(authority)?, String::new());
        if let Turn::NeedsRun = turn {
            self.dispatch(Command::Order(Order::Prolog))?;
            note =
                "The tree has no proof to look into, so this is the run in Prolog's order.".into();
            turn = self.derivation.consult(authority)?;
        }
        Ok(match turn {
            Turn::Ask(asked) => {
                self.inquiry.stage = Stage::Asking(asked, self.view().selected());
                Reply::Question(note)
            }
            Turn::Found(finding) => {
                let (writer, order) = (self.basis().writer(), self.source().program.order);
                let (headline, page) = (finding.headline(writer), finding.page(writer));
                self.inquiry.stage = Stage::Concluded(headline);
                Reply::Report(Report { title: "Diagnosis", page, order })
            }
            Turn::NeedsRun => Reply::Message(note),
        })
    }

    fn ask_oracle(&mut self, path: &Path) -> Result<Reply, Error> {
        let (oracle, _) = Source::open(path, Order::Prolog).map_err(|errors| {
            Error::refused(format!("the oracle does not load: {}", errors.summaries().join("\n")))
        })?;
        self.go_on(Authority::Oracle(&oracle))
    }

    fn note(&mut self, entry: Entry) {
        let basis = self.basis_mut();
        basis.recorder.record(&Record::Answer(entry.clone()));
        basis.answers.add(entry);
    }

    /// Whether answers can be recorded as things are.
    fn check_edition(&self) -> Result<(), Error> {
        match self.source().program.edition {
            Edition::First => Err(Error::refused(
                "a version 1 journal cannot hold answers; `diagnose` moves on to a copy that can",
            )),
            Edition::Current => Ok(()),
        }
    }

    fn judge(&mut self, reply: diagnosis::Reply, goal: Option<Location>) -> Result<Reply, Error> {
        self.check_edition()?;
        let was_idle = matches!(self.stage(), Stage::Idle);
        let (node, statement) = match (self.stage(), goal) {
            (Stage::Contradicted(_), _) => {
                return Err(Error::refused(
                    "two answers contradict each other; `undo` takes one back",
                ));
            }
            (Stage::Asking(asked, node), None) => (*node, asked.statement.clone()),
            (_, None) if reply == diagnosis::Reply::Skip => {
                return Err(Error::refused("there is no question to skip; `diagnose` asks one"));
            }
            (_, goal) => self.derivation.volunteer(&goal.unwrap_or(Location::SELECTION))?,
        };
        if self.basis().answers.reply_to(&statement) != Some(reply) {
            self.note(Entry::Judged(statement.clone(), reply));
        }
        self.inquiry.judged.insert(node, statement);
        self.go_on(if was_idle { Authority::UserAnew } else { Authority::User })
    }

    fn trust(&mut self, names: Option<String>) -> Result<Reply, Error> {
        self.check_edition()?;
        let asked = if let Stage::Asking(asked, _) = self.stage() { asked.predicate } else { None };
        let functor = asked.or(self.view().predicate(self.view().selected()));
        let names = names.or(functor.map(indicator)).unwrap_or_default();
        if asked.is_some()
            && matches!(self.stage(), Stage::Asking(Asked { suspects: 0, .. }, _))
            && Some(&names) == asked.map(indicator).as_ref()
        {
            return Err(Error::refused("first say whether the query's own result is right"));
        }
        for pred in self.source().predicates(&names)? {
            self.note(Entry::Trusted(self.source().program.predicate(pred).functor));
        }
        match self.stage() {
            Stage::Idle => {
                Ok(Reply::Message(format!("no question will be about {}", sanitise(&names))))
            }
            _ => self.go_on(Authority::User),
        }
    }

    fn take_back(&mut self, number: Option<usize>) -> Result<Reply, Error> {
        let basis = self.basis_mut();
        let position = number.unwrap_or(basis.answers.entries().len()).checked_sub(1);
        let taken = position.and_then(|at| Some((at, basis.answers.take_back(at)?)));
        let (position, entry) =
            taken.ok_or_else(|| Error::refused("there is no such answer; `answers` lists them"))?;
        basis.recorder.record(&Record::Unanswer(position));
        let note = format!("took back {}", basis.writer().clip(&sanitise(&entry.describe()), 66));
        match self.stage() {
            Stage::Idle => Ok(Reply::Message(note)),
            _ => self.go_on(Authority::User),
        }
    }

    fn visit(&mut self, number: usize) -> Result<Reply, Error> {
        let none = || Error::refused("no line of the last report has that number");
        let report = self.inquiry.report.clone().ok_or_else(none)?;
        let mut steps = report.page.lines.iter().filter_map(|line| match line.target? {
            Target::Step(time) => Some(time),
            Target::Clause(_) => None,
        });
        let time = number.checked_sub(1).and_then(|at| steps.nth(at)).ok_or_else(none)?;
        if report.order == self.source().program.order {
            let destination = match report.order {
                Order::Prolog => Destination::Step(StepId(time.0)),
                Order::Structural => {
                    Destination::Position(self.view().step_at(time.min(self.view().end())))
                }
            };
            return self.derivation.execute(Command::Goto(destination));
        }
        self.dispatch(Command::Order(report.order))?;
        self.inquiry.report = Some(report);
        self.derivation.execute(Command::Goto(Destination::Step(StepId(time.0))))?;
        Ok(Reply::Restarted(
            "this is that step of the run in Prolog's order; T goes back to the tree".into(),
        ))
    }
}
