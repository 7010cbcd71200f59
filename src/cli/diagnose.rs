//! `strew diagnose`: the fault of a query, by questions on the terminal or by an oracle.

use std::io::{self, BufRead, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};

use super::args::DiagnoseArgs;
use super::progress::watching;
use super::{Exit, load, query_text, report, warn};
use crate::debugger::{Source, outside};
use crate::engine::prolog::{Input, Inputs, Request};
use crate::engine::search::Limits;
use crate::explain::diagnosis::{
    Answers, COMPARED_ANSWERS, Entry, Episode, Finding, Oracle, Outcome, Progress, Question, Reply,
    Session, Statement, Subject, by_oracle, by_user, words,
};
use crate::explain::{Rerun, Writer, counted};
use crate::program::Order;
use crate::support::control::Control;
use crate::syntax;
use crate::term::{indicator, sanitise_lines};
use crate::trace::{Surroundings, Trace};

const REPLIES: &str = "y right, n wrong, s skip, t trust its predicate, u undo, q quit";

/// The program reads the same standard input as the replies come from.
struct Terminal;

fn next_line() -> Option<String> {
    let mut line = Vec::new();
    io::stdin().lock().read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
    Some(String::from_utf8_lossy(&line).into_owned())
}

impl Surroundings for Terminal {
    fn supply(&mut self, request: &Request) -> Option<Input> {
        let text = || next_line().map_or(Input::EndOfText, Input::Text);
        Some(outside::look(request, Path::new("")).unwrap_or_else(text))
    }
}

pub fn run(args: &DiagnoseArgs) -> Result<Exit> {
    let source = load(&args.program.file, &args.program.marking, Order::Prolog)?;
    let query = syntax::parse_query(&source.program, &query_text(&source, args.query.as_deref())?)?;
    report(&syntax::query_warnings(&source.program, &query));
    let oracle = args.oracle.as_deref().map(open_oracle).transpose()?;
    let (limits, control) =
        (args.limit.map_or_else(Limits::default, Limits::steps), Control::default());
    let suspect = source.rerun(&query.text, &Inputs::default(), &control)?;
    let mut subject = Subject::start(&suspect, query, limits);
    let wanted = if oracle.is_some() { COMPARED_ANSWERS } else { 1 };
    watching("running", &control, |_| subject.run_to(wanted, &mut Terminal))?;
    if let Outcome::Stuck(why) = &subject.outcome
        && subject.answers().is_empty()
    {
        bail!("{why}");
    }
    let (finding, questions) = match oracle {
        Some(oracle) => {
            let suspect = Rerun { inputs: subject.run.trace.inputs().clone(), ..suspect };
            let mut oracle = Oracle::new(oracle.stand_in(&source, &suspect), &suspect, limits)?;
            match watching("comparing", &control, |_| {
                by_oracle(&mut subject, &mut oracle, &suspect)
            })? {
                Progress::Found(finding, _) => (finding, oracle.questions()),
                Progress::Ask(_) => bail!("the oracle left a question unanswered"),
            }
        }
        None => Interview { source: &source, answers: Answers::default() }.hold(&mut subject)?,
    };
    let writer = Writer::new(&source.program);
    let text = if args.json {
        finding.json(writer, questions).to_string()
    } else if questions > 0 {
        format!("{}\n({})", finding.page(writer), counted(questions, "question"))
    } else {
        finding.page(writer).to_string()
    };
    writeln!(io::stdout(), "{}", sanitise_lines(&text))?;
    // The process is about to end, and freeing a long trace takes time.
    std::mem::forget(subject);
    Ok(match finding {
        Finding::Query | Finding::NoFault(_) => Exit::No,
        Finding::Undecided(..) => Exit::Undecided,
        _ => Exit::Yes,
    })
}

fn open_oracle(path: &Path) -> Result<Source> {
    Ok(Source::open(path, Order::Prolog).context("the oracle does not load")?.0)
}

/// Questions go to standard error, so that standard output holds the finding alone.
struct Interview<'a> {
    source: &'a Source,
    answers: Answers,
}

impl Interview<'_> {
    fn hold(mut self, subject: &mut Subject<Box<Trace>>) -> Result<(Finding, usize)> {
        let (mut session, program) = (Session::default(), &self.source.program);
        let finding = loop {
            let goes_on = if let Some(pair) = self.answers.contradiction(&program.operators) {
                self.resolve(pair)
            } else {
                match by_user(subject, &mut session, &self.answers, &mut Terminal)? {
                    Progress::Found(finding, _) => break finding,
                    Progress::Ask(question) => self.ask(&question),
                }
            };
            if !goes_on {
                break Finding::Undecided("a question was left unanswered".into(), Vec::new());
            }
        };
        if !self.answers.entries().is_empty() {
            warn("");
        }
        Ok((finding, self.answers.entries().len()))
    }

    /// `None` if the user gives up.
    fn prompt(text: &str) -> Option<String> {
        _ = write!(io::stderr(), "{text} ");
        let line = next_line().map(|line| line.trim().to_owned());
        if line.is_none() || !io::stdin().is_terminal() {
            warn(line.as_deref().unwrap_or_default());
        }
        line.filter(|line| !matches!(line.as_str(), "q" | "quit"))
    }

    fn ask(&mut self, question: &Question<Episode>) -> bool {
        let (program, count) = (&self.source.program, self.answers.entries().len());
        let wording = words::question(Writer::new(program), &question.claim, question.topic);
        if count == 0 {
            warn(&format!("Answer with {REPLIES}."));
        }
        warn(&format!("\n{}", wording.lines.join("\n")));
        let statement = Statement::new(&program.operators, &question.claim, question.topic);
        while let Some(line) = Self::prompt(wording.question) {
            let (word, rest) = line.split_once(' ').unwrap_or((&line, ""));
            let reply = match word.to_lowercase().as_str() {
                "y" | "yes" | "right" => Reply::Right,
                "n" | "no" | "wrong" => Reply::Wrong,
                "s" | "skip" => Reply::Skip,
                "u" | "undo" if count > 0 => return self.answers.take_back(count - 1).is_some(),
                "t" | "trust" if self.trust(question, rest) => return true,
                _ => {
                    warn(&format!("Answer with {REPLIES}."));
                    continue;
                }
            };
            self.answers.add(Entry::Judged(statement, reply));
            return true;
        }
        false
    }

    /// Trusts the predicates that are named, or else the question's.
    fn trust(&mut self, question: &Question<Episode>, names: &str) -> bool {
        let own = question.claim.called.functor().map(indicator).unwrap_or_default();
        let found = self.source.predicates(if names.is_empty() { &own } else { names });
        for &pred in
            found.as_ref().inspect_err(|error| warn(&error.to_string())).into_iter().flatten()
        {
            self.answers.add(Entry::Trusted(self.source.program.predicate(pred).functor));
        }
        found.is_ok()
    }

    fn resolve(&mut self, pair: [usize; 2]) -> bool {
        let listed =
            words::answers(Writer::new(&self.source.program), &self.answers, pair.into_iter());
        warn(&format!("\nThese two answers contradict each other:\n{listed}"));
        let [first, second] = pair.map(|position| position + 1);
        while let Some(line) = Self::prompt(&format!("Take back {first} or {second}?")) {
            let chosen =
                if matches!(line.as_str(), "u" | "undo") { Ok(second) } else { line.parse() };
            if let Some(number) = chosen.ok().filter(|number| [first, second].contains(number)) {
                return self.answers.take_back(number - 1).is_some();
            }
        }
        false
    }
}
