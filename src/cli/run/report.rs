//! What `strew run` prints: answers, a program's output, and how the run ended.

use std::io::{self, IsTerminal, Write};

use anyhow::{Result, bail};
use rustc_hash::FxHashSet;
use serde_json::{Map, Value, json};

use crate::cli::args::RunArgs;
use crate::cli::progress::Progress;
use crate::cli::{Exit, warn};
use crate::evidence::Evidence;
use crate::explain;
use crate::term::{Heap, Operators, Printer, Symbol, Term, canonical, sanitise};

/// What becomes of an answer that was given before.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repeats {
    Keep,
    Drop,
}

pub struct Answer<'a> {
    pub heap: &'a Heap,
    pub operators: &'a Operators,
    pub vars: &'a [(Symbol, Term)],
    pub evidence: Evidence,
    pub caveat: Option<&'a str>,
    /// Goals that still wait, and on which the answer depends.
    pub residue: &'a [Term],
    pub leaning: Option<&'a Leaning>,
}

/// The lemmas that an answer rests on.
pub struct Leaning {
    pub lemmas: Vec<String>,
    /// Those of them that the file does not state.
    pub guessed: Vec<String>,
    /// What its opaque terms stand for.
    pub definitions: Vec<String>,
}

/// How a run ended, with the words for it.
pub enum Conclusion {
    /// It gave as many answers as were asked for.
    Enough,
    Exhausted(String),
    Waiting(String),
    Limit(String),
    Halted(i64),
    /// A search came to an ordered goal.
    NeedsOrder(String),
    Error(String),
}

pub struct Report<'a> {
    json: bool,
    wanted: u64,
    progress: &'a Progress,
    found: u64,
    given: FxHashSet<Vec<u64>>,
    /// The guessed lemmas that have been printed as lines for the file.
    pasted: FxHashSet<String>,
    /// Whether the program's output stops in the middle of a line.
    in_a_line: bool,
}

/// Keeps a program from driving the terminal that it writes to.
fn defused(text: &str) -> String {
    let piece = |piece: &str| {
        let plain = piece.trim_end_matches(['\n', '\t']);
        format!("{}{}", sanitise(plain), &piece[plain.len()..])
    };
    text.split_inclusive(['\n', '\t']).map(piece).collect()
}

impl<'a> Report<'a> {
    pub fn new(args: &RunArgs, progress: &'a Progress) -> Self {
        let (json, wanted) = (args.json, args.answers.0);
        let (given, pasted) = Default::default();
        Self { json, wanted, progress, found: 0, given, pasted, in_a_line: false }
    }

    pub fn has_answers(&self) -> bool {
        self.found > 0
    }

    pub fn has_enough(&self) -> bool {
        self.found >= self.wanted
    }

    pub fn still_wanted(&self) -> u64 {
        self.wanted.saturating_sub(self.found)
    }

    /// How an undecided ending begins.
    pub fn doubt(&self) -> &'static str {
        if self.has_answers() { "there may be more answers" } else { "undecided" }
    }

    pub fn warn(&self, text: &str) {
        self.progress.aside(|| warn(text));
    }

    fn line(&mut self, text: &str) -> io::Result<()> {
        let end = if std::mem::take(&mut self.in_a_line) { "\n" } else { "" };
        self.progress.aside(|| writeln!(io::stdout(), "{end}{text}"))
    }

    /// A line of plain words, set off from the answer before it.
    fn paragraph(&mut self, text: &str) -> io::Result<()> {
        self.line(&format!("{}{text}", if self.has_answers() { "\n" } else { "" }))
    }

    /// Passes on what the program wrote to standard output and to standard error.
    pub fn output(&mut self, text: &str, complaints: &str) -> io::Result<()> {
        fn pass_on(mut to: impl Write + IsTerminal, text: &str) -> io::Result<()> {
            let text = if to.is_terminal() { &defused(text) } else { text };
            to.write_all(text.as_bytes()).and_then(|()| to.flush())
        }
        self.progress.hide();
        _ = pass_on(io::stderr(), complaints);
        if text.is_empty() {
            Ok(())
        } else if self.json {
            self.line(&json!({ "output": text }).to_string())
        } else {
            self.in_a_line = !text.ends_with('\n');
            pass_on(io::stdout(), text)
        }
    }

    pub fn answer(&mut self, answer: &Answer, repeats: Repeats) -> Result<()> {
        let &Answer { heap, vars, evidence, caveat, .. } = answer;
        let values: Vec<_> = vars.iter().map(|&(_, var)| var).collect();
        if repeats == Repeats::Drop && !self.given.insert(canonical(heap, &values)) {
            return Ok(());
        }
        let mut printer = Printer::new(heap, answer.operators);
        let mut bindings = printer.bindings(vars)?;
        let residue = answer.residue.iter().map(|&goal| printer.goal(goal));
        let residue: Vec<_> = residue.collect::<Result<_, _>>()?;
        bindings.extend(printer.cycles()?);
        let general = evidence.is_proof() && explain::holds_for_all(heap, vars);
        if self.json {
            let bindings: Map<_, _> =
                bindings.into_iter().map(|(name, value)| (name, Value::from(value))).collect();
            let mut object = json!({ "evidence": evidence.word(), "bindings": bindings });
            if general {
                object["for_all"] = true.into();
            }
            if let Some(caveat) = caveat {
                object["caveat"] = caveat.into();
            }
            if !residue.is_empty() {
                object["provided"] = residue.into();
            }
            if let Some(Leaning { lemmas, definitions, .. }) = answer.leaning {
                (object["lemmas"], object["where"]) = (json!(lemmas), json!(definitions));
            }
            self.line(&object.to_string())?;
        } else {
            let bound = bindings.into_iter().filter(|(name, value)| name != value);
            let mut lines: Vec<_> =
                bound.map(|(name, value)| format!("{name} = {value}")).collect();
            if general {
                let names: Vec<_> = vars.iter().map(|(name, _)| name.as_str()).collect();
                lines.push(format!("yes, for all values of {}", names.join(", ")));
            } else if lines.is_empty() && !matches!(evidence, Evidence::Observed(_)) {
                lines.push("yes".into());
            }
            lines.extend(residue.iter().map(|goal| format!("  provided that {goal}")));
            if let Some(Leaning { lemmas, definitions, .. }) = answer.leaning {
                lines.extend(definitions.iter().map(|equation| format!("  where {equation}")));
                lines.extend(lemmas.iter().map(|lemma| format!("  by the lemma {lemma}")));
            }
            lines.push(format!("{}: {}", evidence.word(), explain::meaning(evidence)));
            lines.extend(caveat.map(|caveat| format!("note: {caveat}")));
            let guessed = answer.leaning.into_iter().flat_map(|leaning| &leaning.guessed);
            let new: Vec<_> = guessed.filter(|&lemma| self.pasted.insert(lemma.clone())).collect();
            lines.extend(
                (!new.is_empty()).then(|| "to do without --infer, add to the file:".into()),
            );
            lines.extend(new.into_iter().map(|lemma| explain::lemmas::directive(lemma)));
            self.paragraph(&lines.join("\n"))?;
        }
        self.found += 1;
        Ok(())
    }

    pub fn conclude(&mut self, conclusion: Conclusion) -> Result<Exit> {
        let (word, exit, text) = match conclusion {
            Conclusion::Enough => ("stopped", Exit::Yes, None),
            Conclusion::Exhausted(_) if self.has_answers() => {
                ("exhausted", Exit::Yes, Some("no more answers".into()))
            }
            Conclusion::Exhausted(text) => ("exhausted", Exit::No, Some(text)),
            Conclusion::Waiting(text) => ("waiting", Exit::Undecided, Some(text)),
            Conclusion::Limit(text) => ("limit", Exit::Undecided, Some(text)),
            Conclusion::Halted(status) => (
                "halted",
                if status == 0 { Exit::Yes } else { Exit::No },
                Some(explain::prolog::halted(status)),
            ),
            Conclusion::NeedsOrder(text) | Conclusion::Error(text) => {
                if self.in_a_line && io::stdout().is_terminal() {
                    self.line("")?;
                }
                bail!(text)
            }
        };
        if self.json {
            text.iter().filter(|_| !self.has_answers()).for_each(|text| self.warn(text));
            self.line(&json!({ "end": word }).to_string())?;
        } else if let Some(text) = text {
            self.paragraph(&text)?;
        }
        Ok(if self.has_answers() { Exit::Yes } else { exit })
    }
}
