//! A line of progress on standard error, for work that turns out to be long.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::explain::counted;
use crate::support::control::Control;

const QUIET: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(150);

pub struct Progress(ProgressBar);

impl Progress {
    /// Shows no more progress, since a program has begun to use the terminal.
    pub fn hide(&self) {
        self.0.finish_and_clear();
        self.0.set_draw_target(ProgressDrawTarget::hidden());
    }

    /// Prints without running into the line of progress.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        if self.0.position() == 0 { print() } else { self.0.suspend(print) }
    }
}

/// Does some work, and shows the steps that it reports if standard error is a terminal.
pub fn watching<T>(verb: &str, control: &Control, work: impl FnOnce(&Progress) -> T) -> T {
    if !io::stderr().is_terminal() {
        return work(&Progress(ProgressBar::hidden()));
    }
    let progress = Progress(
        ProgressBar::new_spinner()
            .with_style(ProgressStyle::default_spinner().tick_chars("|/-\\ ")),
    );
    let (done, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let bar = &progress.0;
        scope.spawn(move || {
            let mut wait = QUIET;
            while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                bar.set_message(format!(
                    "{verb}: {}, {} s",
                    counted(control.steps(), "step"),
                    bar.elapsed().as_secs()
                ));
                bar.inc(1);
                wait = TICK;
            }
            bar.finish_and_clear();
        });
        let result = work(&progress);
        drop(done);
        result
    })
}
