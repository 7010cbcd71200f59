//! `strew script`.

use std::io::{self, BufRead, Read, Write};

use anyhow::{Context, Result, bail};

use super::args::ScriptArgs;
use super::{Exit, load, query_text, report, warn};
use crate::debugger::journal::{self, Access};
use crate::debugger::{Command, Debugger, Reply};
use crate::program::Order;
use crate::support::control::Control;
use crate::syntax;
use crate::term::sanitise_lines;

const LONGEST_LINE: u64 = 256 << 20;

fn open(args: &ScriptArgs) -> Result<Debugger> {
    let (file, marking) = (&args.program.file, &args.program.marking);
    if journal::is_journal(file) {
        if args.query.is_some() || !marking.is_empty() {
            bail!("a journal has its own query and marking; change them with `query` and `mark`");
        }
        let (debugger, notices) = Debugger::resume(file, Access::Read, Control::default())?;
        notices.iter().for_each(|notice| warn(&format!("note: {notice}")));
        if args.order.asked().is_some_and(|order| order != debugger.source().program.order) {
            bail!("this journal is in the other order; the command `order` changes that");
        }
        return Ok(debugger);
    }
    let source = load(file, marking, args.order.asked().unwrap_or(Order::Structural))?;
    let query = query_text(&source, args.query.as_deref())?;
    let debugger = Debugger::new(source, &query, Control::default())?;
    report(&syntax::query_warnings(&debugger.source().program, debugger.query()));
    Ok(debugger)
}

pub fn run(args: &ScriptArgs) -> Result<Exit> {
    let mut debugger = open(args)?;
    if let Some(path) = &args.journal {
        debugger.start_journal(path)?;
        journal::remember(path);
    }
    let result = obey(&mut debugger, args.json);
    debugger.close_journal();
    // The process is about to end, and freeing a long derivation piece by piece takes time.
    std::mem::forget(debugger);
    result.map(|()| Exit::Yes)
}

fn obey(debugger: &mut Debugger, json: bool) -> Result<()> {
    let (mut input, mut line, mut warned) = (io::stdin().lock(), Vec::new(), false);
    for number in 1.. {
        if let Some(trouble) = debugger.journal_trouble().filter(|_| !warned) {
            warn(&format!("warning: {trouble}"));
            warned = true;
        }
        line.clear();
        if input.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line)? == 0 {
            break;
        }
        match perform(debugger, &line, json).with_context(|| format!("line {number}"))? {
            Output::Nothing => {}
            Output::Text(text) if json => writeln!(io::stdout(), "{text}")?,
            Output::Text(text) => writeln!(io::stdout(), "{}", sanitise_lines(text.trim_end()))?,
            Output::Quit => break,
        }
    }
    Ok(())
}

enum Output {
    Nothing,
    Text(String),
    Quit,
}

fn perform(debugger: &mut Debugger, line: &[u8], json: bool) -> Result<Output> {
    let line = std::str::from_utf8(line).ok().context("the line is not UTF-8 text")?;
    let Some(command) = Command::parse(line)? else { return Ok(Output::Nothing) };
    let before = debugger.view().position();
    let reply = debugger.execute(command)?;
    let question = debugger.question().unwrap_or_default().join("\n");
    let derivation = debugger.derivation_mut();
    Ok(Output::Text(match reply {
        Reply::Quit => return Ok(Output::Quit),
        Reply::Show(depth) if json => derivation.show_json(depth)?.to_string(),
        Reply::Status if json => derivation.status_json()?.to_string(),
        _ if json => return Ok(Output::Nothing),
        Reply::Show(depth) => derivation.show_text(depth)?,
        Reply::Status => derivation.status_text(),
        Reply::Arrived => derivation.step_text(),
        Reply::Message(text) if derivation.position() != before => {
            format!("{text}\n{}", derivation.step_text())
        }
        Reply::Message(text) if text.is_empty() => return Ok(Output::Nothing),
        Reply::Message(text) => text,
        Reply::NeedsInput => "the program waits for input: give it with `input TEXT`".into(),
        Reply::Restarted(text) => {
            format!("{text}\n{}", derivation.status_text()).trim_start().to_owned()
        }
        Reply::Question(note) => format!("{note}\n{question}").trim_start_matches('\n').to_owned(),
        Reply::Report(report) if derivation.position() != before => {
            format!("{}\n{}", report.page, derivation.step_text())
        }
        Reply::Report(report) => report.page.to_string(),
        Reply::Proposal(command) => command,
        Reply::Page(_, lines) => lines.join("\n"),
    }))
}
