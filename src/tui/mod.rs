//! The screen. It holds no logic of resolution: every change goes through a debugger command.

mod actions;
mod app;
mod backend;
mod canvas;
mod events;
mod guidance;
mod input;
mod intent;
mod job;
mod keymap;
mod layout;
mod mouse;
mod navigate;
mod outside;
mod overlays;
mod panes;
mod process;
mod prompt;
mod replies;
mod rows;
mod scroll;
mod start;
mod styling;
mod terminal;
mod terse;
#[cfg(test)]
mod tests;
mod theme;
mod watch;

use std::io;
use std::path::PathBuf;

use crate::debugger::{Debugger, OrderChoice, Source, journal};
use crate::support::control::Control;
use crate::term::sanitise;
use app::App;
use input::Signal;
use terminal::Screen;
use theme::Theme;

pub enum Start {
    Examples,
    /// A program without a query.
    Ask(Source, OrderChoice),
    New(Box<Debugger>),
    Resumed(Box<Debugger>),
}

pub struct Launch {
    pub start: Start,
    /// Where a new derivation is recorded, if not in the state folder.
    pub journal: Option<PathBuf>,
    /// About the program, and about the journal.
    pub warnings: Vec<String>,
    pub notices: Vec<String>,
    pub ascii: bool,
    pub control: Control,
}

/// Runs the debugger until the user quits. Returns what to say once the screen is gone.
pub fn run(
    Launch { start, journal, warnings, mut notices, ascii, control }: Launch,
) -> io::Result<Option<String>> {
    let theme = Theme::from_environment(ascii);
    let mut screen = Screen::open(&control, theme)?;
    let resumed = matches!(start, Start::Resumed(_));
    let debugger = match start {
        Start::Examples => start::choose_example(&mut screen, &control),
        Start::Ask(source, choice) => {
            start::ask_query(&mut screen, (&source, choice), &warnings, &control)
        }
        Start::New(debugger) | Start::Resumed(debugger) => Some(*debugger),
    };
    let Some(mut debugger) = debugger else { return Ok(None) };
    match journal.as_deref().map(|path| (path, debugger.start_journal(path))) {
        Some((path, Ok(()))) => journal::remember(path),
        Some((_, Err(error))) => {
            notices.push(error.to_string());
            debugger.start_automatic_journal();
        }
        None if resumed => {}
        None => debugger.start_automatic_journal(),
    }
    let mut app = App::new(debugger, control, theme, warnings);
    app.say(notices.join("\n"));
    let mut watched = None;
    while !app.quitting && screen.is_alive() {
        watch::keep_up(&mut watched, &app.debugger, screen.sender());
        app.prepare(screen.area(), theme, &mut screen);
        screen.draw(|canvas| app.draw(canvas));
        // Keys that pile up are all dealt with before the next frame.
        let mut next = screen.wait();
        while let Some(signal) = next.filter(|_| !app.quitting) {
            match signal {
                Signal::Input(event) => app.handle(event, &mut screen),
                Signal::NoEscape => app.take_back_escape(),
                Signal::SourceChanged => app.source_changed(),
                _ => {}
            }
            next = screen.pending();
        }
    }
    // The journal comes first, since the terminal may be gone.
    let (trouble, kept) = (
        app.debugger
            .journal_trouble()
            .map(|_| "Some steps are not in the journal, which could not be written.".to_owned()),
        app.debugger.close_journal(),
    );
    std::mem::forget(app);
    let farewell = kept.map(|path| {
        let expiry = "
Old journals there are removed in time; `:save PATH` keeps one for good.";
        let expiry = if journal::is_in_folder(&path) { expiry } else { "" };
        format!(
            "The derivation is kept in {}
`strew resume` reopens it.{expiry}",
            sanitise(&path.to_string_lossy())
        )
    });
    Ok(farewell.or(trouble).filter(|_| screen.is_alive()))
}
