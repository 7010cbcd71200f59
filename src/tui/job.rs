//! Running work beside the screen, so that the screen never freezes.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::canvas::take_bottom;
use super::input::Signal;
use super::terminal::Screen;
use super::theme::SELECTED;
use crate::explain::counted;
use crate::support::control::Control;
use crate::support::wrap::pad;

/// Work that ends sooner, in about a frame of a display, shows no progress.
const UNSEEN: Duration = Duration::from_millis(15);
/// Keys that are typed sooner were not meant to stop the work, and are simply next.
const QUIET: Duration = Duration::from_millis(150);
const TICK: Duration = Duration::from_millis(200);

/// What the screen's commands need of the terminal. Tests have one that needs no terminal.
pub trait Host {
    fn run<T: Send>(&mut self, control: &Control, work: impl FnOnce() -> T + Send) -> T;
    fn copy(&mut self, text: &str);
    /// Lends the terminal to the user's editor, at a line of a file.
    fn edit(&mut self, path: &Path, line: usize) -> io::Result<()>;
}

fn interrupts(key: &KeyEvent) -> bool {
    key.code == KeyCode::Esc
        || key.code == KeyCode::Char('c') && key.modifiers == KeyModifiers::CONTROL
}

impl Host for Screen {
    fn run<T: Send>(&mut self, control: &Control, work: impl FnOnce() -> T + Send) -> T {
        if self.is_alive() {
            control.reset();
        }
        let (started, done) = (Instant::now(), self.sender().clone());
        let result = std::thread::scope(|scope| {
            let worker = scope.spawn(move || {
                let result = work();
                _ = done.send(Signal::JobDone);
                result
            });
            let mut next_frame = started + UNSEEN;
            let mut announced = false;
            loop {
                match self.receive(Some(next_frame.saturating_duration_since(Instant::now()))) {
                    Some(Signal::JobDone) => break,
                    Some(Signal::Input(Event::Key(key))) if announced || interrupts(&key) => {
                        control.stop();
                        // Any other key has done its job by stopping the work.
                        self.deferred.extend(
                            (key.code == KeyCode::Char('q'))
                                .then_some(Signal::Input(Event::Key(key))),
                        );
                    }
                    Some(signal) => self.deferred.push_back(signal),
                    None => {
                        announced = started.elapsed() >= QUIET;
                        self.show_progress(control, started, announced);
                        next_frame =
                            if announced { Instant::now() + TICK } else { started + QUIET };
                    }
                }
            }
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        if self.is_alive() {
            control.reset();
        }
        result
    }

    fn copy(&mut self, text: &str) {
        Screen::copy(self, text);
    }

    fn edit(&mut self, path: &Path, line: usize) -> io::Result<()> {
        let setting = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let editor = setting("VISUAL").or_else(|| setting("EDITOR")).unwrap_or("vi".into());
        // The setting may hold options, so a shell reads it. The path is never part of that text.
        let mut command = std::process::Command::new("sh");
        command.args(["-c", &format!("{editor} \"$@\""), "sh", &format!("+{line}")]).arg(path);
        match self.lend(|| command.status())? {
            status if status.success() => Ok(()),
            status => Err(io::Error::other(format!("`{editor}` ended with {status}"))),
        }
    }
}

impl Screen {
    fn show_progress(&mut self, control: &Control, started: Instant, any_key_stops: bool) {
        let steps = Some(control.steps())
            .filter(|&steps| steps > 0)
            .map(|steps| format!("{}, ", counted(steps, "step")));
        let advice = match any_key_stops {
            _ if control.is_stopped() => "stopping",
            true => "any key stops it",
            false => "Esc stops it",
        };
        let text = format!(
            " Working: {}{} s; {advice}",
            steps.unwrap_or_default(),
            started.elapsed().as_secs()
        );
        let last = self.last.clone();
        self.draw(|canvas| {
            let mut area = canvas.area();
            for position in area.intersection(last.area).positions() {
                canvas.buffer[position] = last[position].clone();
            }
            let footer = take_bottom(&mut area, 1);
            canvas.clear(footer);
            canvas.text(footer, 0, &pad(&text, footer.width.into()), SELECTED);
        });
    }
}
