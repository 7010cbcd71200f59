//! The command language of the `:` line and of scripts.

use std::path::PathBuf;

use super::breakpoints::BreakpointId;
use super::export::{Format, Scope};
use super::text::excerpt;
use super::{BranchId, Error, Inquire, Location, Position, Report, StepId};
use crate::engine::prolog::CallId;
use crate::engine::search::Strategy;
use crate::evidence::Hypothesis;
use crate::explain::diagnosis;
use crate::program::{LemmaId, Marked, Order, PremiseId};
use crate::term::Time;
use crate::tree::Choice;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    /// The time a number of steps from `now` on a line that stops at `end`, if there is any room.
    pub(super) fn shift(self, now: Time, end: Time, count: u32) -> Result<Time, Error> {
        let (target, edge) = match self {
            Self::Backward => (Time(now.0.saturating_sub(count)), "this is the start"),
            Self::Forward => {
                (Time(now.0.saturating_add(count)).min(end), "this is the last step of its branch")
            }
        };
        if target == now && count > 0 { Err(Error::refused(edge)) } else { Ok(target) }
    }
}

/// What a command has to say.
pub enum Reply {
    /// It took or undid steps, and the present one speaks for itself.
    Arrived,
    Message(String),
    /// A title and its lines.
    Page(&'static str, Vec<String>),
    Report(Report),
    /// A command for the user to edit and give.
    Proposal(String),
    /// A diagnosis has a question now, which [`Debugger::question`](super::Debugger::question) gives.
    /// This comes before it.
    Question(String),
    /// The caller prints the tree this many goals deep, which have been explored.
    Show(u32),
    Status,
    /// The program waits for a line of standard input.
    NeedsInput,
    /// The derivation was replaced by another.
    Restarted(String),
    Quit,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Destination {
    /// In a trace, the one on the present branch.
    Step(StepId),
    Position(Position),
    /// The last step of a trace's branch.
    Branch(BranchId),
    Start,
    End,
    Bookmark(String),
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum LemmaCommand {
    State(String),
    List,
    /// Brings a lemma's derivation into view, or the query's.
    Open(BranchId),
    Use(Location, Hypothesis),
    Premise(Location),
    Generalise(Location),
    Infer,
    Export {
        path: PathBuf,
        overwrite: bool,
    },
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Command {
    Step(Location),
    Loop(Location, Location),
    Cite(Location, Location),
    /// A `step`, a `loop` or a `cite`, as the picker offers it.
    Choose(Choice),
    Mark {
        predicates: String,
        marked: Marked,
    },
    Move(Direction, u32),
    Goto(Destination),
    Proceed(u64),
    Advance(u64),
    Over,
    Out,
    Retry,
    /// Has a call take the clause at a position, as the picker offers it.
    Depart(CallId, usize),
    /// A line for the program to read, or else the end of its input.
    Input(Option<String>),
    Order(Order),
    Solve(Option<Location>),
    Next,
    /// Without a depth, one level more than has been observed.
    Observe(Option<u32>),
    Why,
    Inquire(Inquire),
    Lemma(LemmaCommand),
    Show(u32),
    Status,
    Moves(Location),
    Loops(Location),
    History,
    Output,
    Select(Location),
    Explore(Location),
    /// Without a pattern, the last one again.
    Find(Direction, Option<String>),
    FindStep(Direction, Option<String>),
    Break(Option<String>),
    Unbreak(Option<BreakpointId>),
    Run(Direction),
    Made(Location),
    Settled(Location),
    /// A query variable, and the argument positions that lead into its value.
    Bound(String, Vec<usize>),
    /// The same for a part of the selected goal.
    Built(Vec<usize>),
    Bookmark(Option<String>),
    Unbookmark(String),
    Bookmarks,
    Save {
        path: PathBuf,
        overwrite: bool,
    },
    Export {
        scope: Option<Scope>,
        format: Format,
        path: PathBuf,
        overwrite: bool,
    },
    Query(String),
    Reload,
    Check,
    Witness,
    SetStrategy(Strategy),
    SetLimit(u64),
    Help,
    Quit,
}

/// Each command's usage and effect. Help, completion and the manual's table come from this.
pub const COMMANDS: &[(&str, &str)] = &[
    ("step ADDRESS", "take the transition at an open or-node, or another clause of a call"),
    ("loop GOAL ANCESTOR", "close a goal against an ancestor"),
    ("cite GOAL TARGET", "close a goal against an equal goal anywhere in the tree"),
    ("mark p/1 coinductive|recurrent|inductive", "change the marking"),
    ("lemma STATEMENT", "state a lemma, such as eq(A) -> eq(nest(A)), and open its derivation"),
    ("lemmas [N|query]", "list the lemmas, or open the derivation of one or of the query"),
    ("use GOAL N", "close a goal by lemma N, whose premises become its goals"),
    ("assume GOAL N", "close a goal by premise N of the lemma in view"),
    ("premise [GOAL]", "state the lemma in view again, with this goal as a further premise"),
    ("generalise [GOAL]", "propose a lemma from a goal and its ancestors"),
    ("infer", "guess the lemmas that a proof from here needs, and prove them"),
    ("back [N]", "go to the parent step, N times"),
    ("forward [N]", "go on along the line of history"),
    ("goto STEP|BOOKMARK|start|end", "go to a step, on any branch"),
    ("proceed [N]", "take up to N steps in Prolog's order, going back after a failure"),
    ("advance [N]", "take up to N default transitions"),
    ("over", "in Prolog's order, go to the end of this call"),
    ("out", "in Prolog's order, go to the end of its caller"),
    ("retry", "in Prolog's order, go back to the start of this call"),
    ("branch N", "in Prolog's order, go to a branch; 0 is Prolog's own run"),
    ("input TEXT", "give the program a line of standard input"),
    ("eof", "tell the program that its input has ended"),
    ("solve [GOAL]", "search on from here, for the query or for one goal"),
    ("next", "find the next answer, as a sibling branch"),
    ("observe [N]", "find an observation of depth N, or one level more"),
    ("why", "list the failed goals after a no, or the calls that repeat after a limit"),
    ("diagnose [ORACLE]", "find the faulty clause, by questions or by a correct program"),
    ("right [GOAL]", "answer the question, or say that another goal is right"),
    ("wrong [GOAL]", "the same, for one that is wrong"),
    ("skip", "pass over the question"),
    ("trust [p/1]", "ask nothing more about a predicate"),
    ("undo [N]", "take back the last answer, or another"),
    ("answers", "list the answers given"),
    ("overview", "count the calls of each predicate and clause, and draw depth over time"),
    ("visit N", "go to the Nth step that the last `why`, `diagnose` or `overview` listed"),
    ("show [N]", "print the tree, N goals deep"),
    ("status", "print the step and its status"),
    ("moves [GOAL]", "print a goal's or-nodes, loops and citations"),
    ("loops [GOAL]", "look for loops among all of a goal's ancestors"),
    ("history", "print the steps that lead here"),
    ("output", "in Prolog's order, print what the program has written so far"),
    ("select ADDRESS", "select a node"),
    ("explore [GOAL]", "explore under a goal, or try harder to settle it"),
    ("find [PATTERN]", "select the next goal that is an instance of the pattern"),
    ("rfind [PATTERN]", "the same, upwards"),
    ("findstep [PATTERN]", "go to the next step taken at such a goal"),
    ("rfindstep [PATTERN]", "the same, backwards"),
    (
        "break [PATTERN|FILE:LINE|EVENT]",
        "add a breakpoint, or list them; an event is failure, loop, citation or exception",
    ),
    ("unbreak [N]", "remove a breakpoint, or all"),
    ("continue", "run forward to a breakpoint, advancing past the end of the line"),
    ("reverse", "run backward to a breakpoint"),
    ("made [ADDRESS]", "go to the step that made a node"),
    ("settled [ADDRESS]", "go to the step that proved, closed or failed a node"),
    (
        "bound VARIABLE|goal[.N...]",
        "go to the step that bound this part of the answer, or of the selected goal",
    ),
    ("bookmark [NAME]", "name this step"),
    ("unbookmark NAME", "remove a bookmark"),
    ("bookmarks", "list the bookmarks"),
    ("save PATH", "write the journal; `save!` overwrites"),
    (
        "export [tree|proof] FORMAT PATH",
        "write text, json, dot, latex or script; `export!` overwrites",
    ),
    ("export lemmas PATH", "write the proved lemmas, as lines for the program's file"),
    ("query GOALS", "start a new derivation, with the present marking"),
    ("order prolog|structural", "reopen the query in that order"),
    ("reload", "load the source again and replay the steps that still apply"),
    ("check", "print the verdict of the productivity check"),
    ("witness", "start a derivation from the goal that rewrites for ever"),
    ("set strategy fair|depth", "choose how to search"),
    ("set limit STEPS", "choose when a search gives up"),
    ("help", "list the commands"),
    ("quit", "end"),
];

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
