//! Opening the debugger's screen.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::CommandFactory;
use indicatif::{HumanBytes, HumanDuration};

use super::args::{Cli, LookArgs};
use super::progress::watching;
use super::{COALP_NOTE, Exit, load_quietly, warn};
use crate::debugger::journal::{self, Access};
use crate::debugger::text::excerpt;
use crate::debugger::{Debugger, OrderChoice};
use crate::program::Order;
use crate::support::control::Control;
use crate::syntax;
use crate::term::sanitise;
use crate::tui::{self, Launch, Start};

fn need_terminal() -> Result<()> {
    if !io::stdin().is_terminal()
        || !io::stdout().is_terminal()
        || std::env::var_os("TERM").is_some_and(|term| term == "dumb")
    {
        bail!(
            "the debugger needs a terminal. Without one, use `strew run FILE QUERY` to search, or `strew script FILE QUERY` for debugger commands"
        );
    }
    Ok(())
}

pub fn open(cli: Cli) -> Result<Exit> {
    if cli.file.as_deref().is_some_and(journal::is_journal)
        && cli.query.is_none()
        && cli.journal.is_none()
    {
        return resume(cli.file, &cli.look);
    }
    if let Some(word) =
        cli.file.as_deref().filter(|file| !file.exists()).and_then(|file| file.to_str())
    {
        let is_near = |name: &&str| strsim::damerau_levenshtein(word, name) <= 1;
        if let Some(name) =
            Cli::command().get_subcommands().map(clap::Command::get_name).find(is_near)
        {
            bail!("there is no file or command `{}`; did you mean `strew {name}`?", sanitise(word));
        }
    }
    if let Some(path) = &cli.journal {
        journal::check_new(path)?;
    }
    let (control, mut warnings) = (Control::default(), Vec::new());
    let start = match &cli.file {
        None => Start::Examples,
        Some(file) => {
            let (source, found) =
                load_quietly(file, &cli.marking, cli.order.asked().unwrap_or(Order::Structural))?;
            let choice = cli.order.asked().map_or(OrderChoice::AsNeeded, |_| OrderChoice::AsLoaded);
            warnings = found.summaries();
            warnings.extend(source.unmarked_coalp.then(|| COALP_NOTE.to_owned()));
            match cli.query.or(source.query.clone()) {
                None => Start::Ask(source, choice),
                Some(query) => {
                    let debugger = Debugger::open(source, &query, choice, control.clone())?;
                    warnings.extend(
                        syntax::query_warnings(&debugger.source().program, debugger.query())
                            .summaries(),
                    );
                    Start::New(Box::new(debugger))
                }
            }
        }
    };
    need_terminal()?;
    show(Launch {
        start,
        journal: cli.journal,
        warnings,
        notices: Vec::new(),
        ascii: cli.look.ascii,
        control,
    })
}

pub fn resume(path: Option<PathBuf>, look: &LookArgs) -> Result<Exit> {
    let path = path
        .map(journal::find)
        .or_else(journal::latest)
        .context("there is no journal to resume; give its path")?;
    if path.parent() == Some(Path::new("")) && path.extension().is_none() && !path.exists() {
        let name = path.to_string_lossy();
        bail!("there is no journal {}; `strew resume --list` names them", sanitise(&name));
    }
    let (control, terminal) = (Control::default(), need_terminal());
    // What is wrong with the journal is worth knowing even without a terminal.
    let access = if terminal.is_ok() { Access::Continue } else { Access::Read };
    let (debugger, notices) =
        watching("replaying", &control, |_| Debugger::resume(&path, access, control.clone()))?;
    terminal?;
    show(Launch {
        start: Start::Resumed(Box::new(debugger)),
        journal: None,
        warnings: Vec::new(),
        notices,
        ascii: look.ascii,
        control,
    })
}

pub fn list_journals(out: &mut dyn Write) -> io::Result<()> {
    let summaries = journal::summaries();
    if summaries.is_empty() {
        warn("there are no automatic journals");
    }
    let width = summaries.iter().map(|it| it.name.chars().count()).max().unwrap_or(0);
    summaries.into_iter().try_for_each(|it| {
        let age = format!("{:#} ago", HumanDuration(it.written.elapsed().unwrap_or_default()));
        let subject = it.subject.map_or("cannot be read".into(), |(file, query)| {
            let file = Path::new(&file).file_name().unwrap_or_default().to_string_lossy();
            format!("{}  ?- {}", sanitise(&file), excerpt(&query.replace('\n', " ")))
        });
        let size = HumanBytes(it.bytes).to_string();
        writeln!(out, "{:width$}  {age:>7}  {size:>10}  {subject}", it.name)
    })
}

fn show(launch: Launch) -> Result<Exit> {
    if let Some(farewell) = tui::run(launch)? {
        warn(&farewell);
    }
    Ok(Exit::Yes)
}
