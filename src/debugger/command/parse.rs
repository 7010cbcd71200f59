//! From a line of text to a command.

use std::path::PathBuf;

use super::{COMMANDS, Command, Destination, Direction, Inquire, LemmaCommand};
use crate::debugger::breakpoints::BreakpointId;
use crate::debugger::export::Scope;
use crate::debugger::text::excerpt;
use crate::debugger::{BranchId, Error, Location, StepId};
use crate::engine::search::Strategy;
use crate::evidence::Hypothesis;
use crate::explain::diagnosis;
use crate::program::{LemmaId, Marked, Order, PremiseId};

fn name_of(usage: &str) -> &str {
    usage.split(' ').next().unwrap_or(usage)
}

fn split_word(text: &str) -> (&str, &str) {
    text.split_once(char::is_whitespace)
        .map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// The rest of a command's line.
struct Arguments<'a> {
    name: &'a str,
    text: &'a str,
}

impl<'a> Arguments<'a> {
    fn misused(&self) -> Error {
        let usages: Vec<_> = COMMANDS
            .iter()
            .filter(|(usage, _)| name_of(usage) == self.name)
            .map(|(usage, _)| *usage)
            .collect();
        let found = if self.text.is_empty() {
            String::new()
        } else {
            format!(", not `{} {}`", self.name, excerpt(self.text))
        };
        Error::refused(format!("expected `{}`{found}", usages.join("` or `")))
    }

    fn optional(&self) -> Option<&'a str> {
        Some(self.text).filter(|text| !text.is_empty())
    }

    fn owned(&self) -> Option<String> {
        self.optional().map(str::to_owned)
    }

    fn required(&self) -> Result<&'a str, Error> {
        self.optional().ok_or_else(|| self.misused())
    }

    fn none(&self, command: Command) -> Result<Command, Error> {
        if self.text.is_empty() { Ok(command) } else { Err(self.misused()) }
    }

    fn parse_number<T: std::str::FromStr>(&self, text: &str) -> Result<T, Error> {
        text.replace([',', '_'], "").parse().map_err(|_| self.misused())
    }

    fn number<T: std::str::FromStr>(&self) -> Result<Option<T>, Error> {
        self.optional().map(|text| self.parse_number(text)).transpose()
    }

    fn location(&self) -> Result<Location, Error> {
        self.optional().map_or(Ok(Location::SELECTION), str::parse)
    }

    fn path(&self, text: &str) -> Result<PathBuf, Error> {
        let quoted =
            ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
        let text = Some(quoted.unwrap_or(text))
            .filter(|text| !text.is_empty())
            .ok_or_else(|| self.misused())?;
        Ok(text
            .strip_prefix("~/")
            .and_then(|rest| Some(dirs::home_dir()?.join(rest)))
            .unwrap_or_else(|| text.into()))
    }

    fn export(&self, overwrite: bool) -> Result<Command, Error> {
        let (scope, rest) = match split_word(self.text) {
            ("tree", rest) => (Some(Scope::Tree), rest),
            ("lemmas", rest) => {
                return Ok(Command::Lemma(LemmaCommand::Export {
                    path: self.path(rest)?,
                    overwrite,
                }));
            }
            ("proof", rest) => (Some(Scope::Proof), rest),
            _ => (None, self.required()?),
        };
        let (format, path) = split_word(rest);
        Ok(Command::Export { scope, format: format.parse()?, path: self.path(path)?, overwrite })
    }

    /// The position of a lemma or a premise, which are numbered from 1.
    fn position(&self, text: &str) -> Result<u32, Error> {
        let number = self.parse_number::<u16>(text)?.checked_sub(1);
        number
            .map(u32::from)
            .ok_or_else(|| Error::refused("lemmas and premises are numbered from 1"))
    }

    fn lemma_command(&self) -> Result<LemmaCommand, Error> {
        let (goal, number) = split_word(self.text);
        Ok(match (self.name, self.text) {
            ("lemma", _) => LemmaCommand::State(self.required()?.into()),
            ("lemmas", "") => LemmaCommand::List,
            ("lemmas", "query" | "0") => LemmaCommand::Open(BranchId::MAIN),
            ("lemmas", text) => {
                LemmaCommand::Open(BranchId::of_lemma(LemmaId(self.position(text)?)))
            }
            ("use", _) => {
                let lemma = Hypothesis::Lemma(LemmaId(self.position(number)?));
                LemmaCommand::Use(goal.parse()?, lemma)
            }
            ("assume", _) => {
                let premise = Hypothesis::Premise(PremiseId(self.position(number)?));
                LemmaCommand::Use(goal.parse()?, premise)
            }
            ("premise", _) => LemmaCommand::Premise(self.location()?),
            ("infer", "") => LemmaCommand::Infer,
            ("infer", _) => return Err(self.misused()),
            _ => LemmaCommand::Generalise(self.location()?),
        })
    }

    fn mark(&self) -> Result<Command, Error> {
        let (predicates, word) = self.text.rsplit_once(char::is_whitespace).unwrap_or_default();
        let marked = Marked::from_word(word).ok_or_else(|| self.misused())?;
        Ok(Command::Mark { predicates: predicates.into(), marked })
    }

    fn judge(&self, reply: diagnosis::Reply) -> Result<Command, Error> {
        Ok(Command::Inquire(Inquire::Judge(reply, self.optional().map(str::parse).transpose()?)))
    }

    fn bound(&self) -> Result<Command, Error> {
        let mut parts = self.required()?.split('.');
        let variable = parts.next().unwrap_or("").to_owned();
        let position =
            |part| self.parse_number::<usize>(part)?.checked_sub(1).ok_or_else(|| self.misused());
        let path = parts.map(position).collect::<Result<_, _>>()?;
        Ok(if variable == "goal" { Command::Built(path) } else { Command::Bound(variable, path) })
    }
}

impl Command {
    /// `None` for a blank line or a comment.
    pub fn parse(line: &str) -> Result<Option<Self>, Error> {
        use Direction::{Backward, Forward};
        let line = line.trim().trim_start_matches(['\u{feff}', ':']);
        if line.is_empty() || line.starts_with(['%', '#']) {
            return Ok(None);
        } else if line.starts_with("?-") {
            return Ok(Some(Self::Query(line.into())));
        }
        let (word, text) = split_word(line);
        let (name, overwrite) = word
            .strip_suffix('!')
            .filter(|name| ["save", "export"].contains(name))
            .map_or((word, false), |name| (name, true));
        let args = Arguments { name, text };
        Ok(Some(match name {
            "step" => Self::Step(args.required()?.parse()?),
            "loop" => match split_word(text) {
                (_, "") => return Err(args.misused()),
                (goal, ancestor) => Self::Loop(goal.parse()?, ancestor.parse()?),
            },
            "cite" => match split_word(text) {
                (_, "") => return Err(args.misused()),
                (goal, target) => Self::Cite(goal.parse()?, target.parse()?),
            },
            "mark" => args.mark()?,
            "lemma" | "lemmas" | "use" | "assume" | "premise" | "generalise" | "generalize"
            | "infer" => Self::Lemma(args.lemma_command()?),
            "back" => Self::Move(Backward, args.number()?.unwrap_or(1)),
            "forward" => Self::Move(Forward, args.number()?.unwrap_or(1)),
            "goto" => Self::Goto(match args.required()? {
                "start" => Destination::Start,
                "end" => Destination::End,
                text if text.starts_with(|c: char| c.is_ascii_digit()) => {
                    Destination::Step(StepId(args.parse_number(text)?))
                }
                name => Destination::Bookmark(name.into()),
            }),
            "proceed" => Self::Proceed(args.number()?.unwrap_or(1)),
            "over" => args.none(Self::Over)?,
            "out" => args.none(Self::Out)?,
            "retry" => args.none(Self::Retry)?,
            "branch" => Self::Goto(Destination::Branch(BranchId(args.parse_number(text)?))),
            "input" => Self::Input(Some(text.into())),
            "eof" => args.none(Self::Input(None))?,
            "order" => Self::Order(match text {
                "prolog" => Order::Prolog,
                "structural" => Order::Structural,
                _ => return Err(args.misused()),
            }),
            "advance" => Self::Advance(args.number()?.unwrap_or(1)),
            "solve" => Self::Solve(args.optional().map(str::parse).transpose()?),
            "next" => args.none(Self::Next)?,
            "observe" => Self::Observe(args.number()?),
            "why" => args.none(Self::Why)?,
            "diagnose" => Self::Inquire(Inquire::Diagnose(
                args.optional().map(|it| args.path(it)).transpose()?,
            )),
            "right" => args.judge(diagnosis::Reply::Right)?,
            "wrong" => args.judge(diagnosis::Reply::Wrong)?,
            "skip" => args.none(Self::Inquire(Inquire::Judge(diagnosis::Reply::Skip, None)))?,
            "trust" => Self::Inquire(Inquire::Trust(args.owned())),
            "undo" => Self::Inquire(Inquire::TakeBack(args.number()?)),
            "answers" => args.none(Self::Inquire(Inquire::Answers))?,
            "overview" => args.none(Self::Inquire(Inquire::Overview))?,
            "visit" => Self::Inquire(Inquire::Visit(args.parse_number(text)?)),
            "show" => Self::Show(args.number()?.unwrap_or(5)),
            "status" => args.none(Self::Status)?,
            "moves" => Self::Moves(args.location()?),
            "loops" => Self::Loops(args.location()?),
            "history" => args.none(Self::History)?,
            "output" => args.none(Self::Output)?,
            "select" => Self::Select(args.required()?.parse()?),
            "explore" => Self::Explore(args.location()?),
            "find" => Self::Find(Forward, args.owned()),
            "rfind" => Self::Find(Backward, args.owned()),
            "findstep" => Self::FindStep(Forward, args.owned()),
            "rfindstep" => Self::FindStep(Backward, args.owned()),
            "break" => Self::Break(args.owned()),
            "unbreak" => Self::Unbreak(args.number()?.map(BreakpointId)),
            "continue" => args.none(Self::Run(Forward))?,
            "reverse" => args.none(Self::Run(Backward))?,
            "made" => Self::Made(args.location()?),
            "settled" => Self::Settled(args.location()?),
            "bound" => args.bound()?,
            "bookmark" => Self::Bookmark(args.owned()),
            "unbookmark" => Self::Unbookmark(args.required()?.into()),
            "bookmarks" => args.none(Self::Bookmarks)?,
            "save" => Self::Save { path: args.path(text)?, overwrite },
            "export" => args.export(overwrite)?,
            "query" => Self::Query(args.required()?.into()),
            "reload" => args.none(Self::Reload)?,
            "check" => args.none(Self::Check)?,
            "witness" => args.none(Self::Witness)?,
            "set" => match split_word(text) {
                ("strategy", "fair") => Self::SetStrategy(Strategy::Fair),
                ("strategy", "depth") => Self::SetStrategy(Strategy::Depth),
                ("limit", steps) => Self::SetLimit(args.parse_number(steps)?),
                _ => return Err(args.misused()),
            },
            "help" => args.none(Self::Help)?,
            "quit" | "q" => args.none(Self::Quit)?,
            _ => return Err(unknown(name)),
        }))
    }
}

fn unknown(name: &str) -> Error {
    let name = excerpt(name);
    let distances = COMMANDS
        .iter()
        .map(|(usage, _)| (strsim::damerau_levenshtein(&name, name_of(usage)), name_of(usage)));
    let hint = match distances.min_by_key(|&(distance, _)| distance) {
        Some((..=2, near)) => format!("did you mean `{near}`?"),
        _ => "`help` lists them".into(),
    };
    Error::refused(format!("there is no command `{name}`; {hint}"))
}
