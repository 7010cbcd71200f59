//! Arguments, printing and exit codes.

mod args;
mod check;
mod debug;
mod diagnose;
mod progress;
mod prove;
mod reductions;
mod run;
mod script;

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::{CommandFactory, Parser};

use crate::debugger::examples::{EXAMPLES, Example};
use crate::debugger::{self, Source, journal};
use crate::program::{Marked, Order};
use crate::syntax::Diagnostics;
use crate::term::{sanitise, sanitise_lines};
use args::{Action, Cli, MarkingArgs};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Exit {
    Yes = 0,
    No = 1,
    BadInput = 2,
    Undecided = 3,
}

/// Runs strew with the arguments of this process.
pub fn main() -> ExitCode {
    let exit = dispatch(Cli::parse()).unwrap_or_else(|error| {
        // Whoever reads the output has seen enough.
        if error
            .downcast_ref::<io::Error>()
            .is_some_and(|error| error.kind() == ErrorKind::BrokenPipe)
        {
            return Exit::Yes;
        }
        let placed = error.chain().count() == 1
            && (error.is::<Diagnostics>()
                || matches!(error.downcast_ref(), Some(debugger::Error::Syntax(_))));
        warn(format!("{}{error:#}", if placed { "" } else { "error: " }).trim_end());
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}

fn dispatch(mut cli: Cli) -> Result<Exit> {
    let mut out = io::stdout();
    match cli.action.take() {
        None => return debug::open(cli),
        Some(Action::Resume { list: true, .. }) => debug::list_journals(&mut out)?,
        Some(Action::Resume { journal, look, .. }) => return debug::resume(journal, &look),
        Some(Action::Run(args)) => return run::run(&args),
        Some(Action::Diagnose(args)) => return diagnose::run(&args),
        Some(Action::Check { program, json }) => return check::productivity(&program, json),
        Some(Action::Prove { program, json }) => return prove::run(&program, json),
        Some(Action::Script(args)) => return script::run(&args),
        Some(Action::Verify { journal, step, lemma, json }) => {
            return check::verify(&journal, step, lemma, json);
        }
        Some(Action::Reductions { program, query, steps, json }) => {
            reductions::run(&program, query.as_deref(), steps, json)?
        }
        Some(Action::Examples { name: None }) => {
            EXAMPLES.iter().try_for_each(|example| {
                writeln!(out, "{:14} {}", example.name, example.summary())
            })?;
        }
        Some(Action::Examples { name: Some(name) }) => {
            let example = Example::named(&name).with_context(|| {
                format!("there is no example `{}`; `strew examples` lists them", sanitise(&name))
            })?;
            out.write_all(example.text.as_bytes())?;
        }
        Some(Action::Completions { shell }) => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "strew", &mut script);
            out.write_all(&script)?;
        }
        Some(Action::Man) => manual_page(&mut out)?,
    }
    Ok(Exit::Yes)
}

/// One page, with a section for each subcommand.
fn manual_page(out: &mut dyn Write) -> io::Result<()> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let page = clap_mangen::Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    for subcommand in command.get_subcommands() {
        writeln!(out, ".SH \"STREW {}\"", subcommand.get_name().to_uppercase())?;
        let (page, mut sections) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
        page.render_synopsis_section(&mut sections)?;
        page.render_description_section(&mut sections)?;
        page.render_options_section(&mut sections)?;
        for line in String::from_utf8_lossy(&sections).lines() {
            writeln!(out, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
    }
    let notes = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    writeln!(out, ".SH NOTES\n.nf\n{}\n.fi", notes.replace('-', "\\-").replace('\'', "\\(aq"))
}

/// Writes to standard error, with control characters escaped. If that is closed, there is nobody to tell.
fn warn(message: &str) {
    _ = writeln!(io::stderr(), "{}", sanitise_lines(message));
}

fn report(warnings: &Diagnostics) {
    if !warnings.is_empty() {
        warn(warnings.to_string().trim_end());
    }
}

const COALP_NOTE: &str = "this file marks nothing, so strew takes every predicate as inductive, while CoALP takes them as coinductive; for that, use --coinductive all";

/// Loads a program with the markings from the command line.
fn load_quietly(file: &Path, marking: &MarkingArgs, order: Order) -> Result<(Source, Diagnostics)> {
    if journal::is_journal(file) {
        bail!(
            "{} is a journal, not a program; open it with `strew resume`",
            sanitise(&file.to_string_lossy())
        );
    }
    let (mut source, warnings) = Source::open(file, order)?;
    for (lists, marked) in
        [(&marking.coinductive, Marked::Coinductive), (&marking.recurrent, Marked::Recurrent)]
    {
        for list in lists {
            for pred in source.predicates(list).with_context(|| format!("--{marked}"))? {
                source.marking.set(pred, marked);
            }
        }
    }
    source.unmarked_coalp &= marking.is_empty();
    Ok((source, warnings))
}

fn load(file: &Path, marking: &MarkingArgs, order: Order) -> Result<Source> {
    let (source, warnings) = load_quietly(file, marking, order)?;
    report(&warnings);
    if source.unmarked_coalp {
        warn(&format!("note: {COALP_NOTE}"));
    }
    Ok(source)
}

/// The query on the command line, or else the file's.
fn query_text(source: &Source, given: Option<&str>) -> Result<String> {
    let text = given.or(source.query.as_deref()).map(str::to_owned);
    text.with_context(|| {
        format!("{} has no `?-` line; give a query after the file's name", sanitise(source.name()))
    })
}
