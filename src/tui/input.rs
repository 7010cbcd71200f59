//! Threads that turn keys, signals and a dead terminal into one stream.
//!
//! crossterm spins for ever once its terminal is gone, so it runs on a thread that nobody waits
//! for, and the hang-up is noticed on another.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::Sender;
use std::thread;
use std::time::{Duration, Instant};

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::process;
use crate::support::control::Control;

/// How long after an Esc the rest of a split key sequence is still expected.
const SPLIT_KEY_WINDOW: Duration = Duration::from_millis(1500);

#[derive(PartialEq, Debug)]
pub enum Signal {
    Input(Event),
    /// The last Esc turned out to be the start of another key.
    NoEscape,
    /// Something that is shown has changed in the background.
    Redraw,
    SourceChanged,
    JobDone,
    /// The process was asked to stop for now, or has been continued.
    Suspend,
    Continued,
    /// The terminal is gone, or the process was asked to end.
    Gone,
}

/// Esc and a quick key look like Alt. These are the two keys that a key with Alt may have been.
pub(super) fn escape_then(key: KeyEvent) -> Option<[KeyEvent; 2]> {
    let is_alt = matches!(key.code, KeyCode::Char(_)) && key.modifiers.contains(KeyModifiers::ALT);
    is_alt
        .then(|| [KeyCode::Esc.into(), KeyEvent::new(key.code, key.modifiers - KeyModifiers::ALT)])
}

/// Puts together the keys that a slow link delivers in pieces: Esc, `[`, `A`.
#[derive(Default)]
pub(super) struct Reassembly {
    escape_at: Option<Instant>,
    /// What has come since the opening `[` or `O`.
    sequence: Option<String>,
}

impl Reassembly {
    pub(super) fn feed(&mut self, key: KeyEvent, now: Instant) -> Vec<Signal> {
        // A prompt edits words with Alt-b, Alt-f and Alt-d, so those are left to the screen.
        if let Some(keys) =
            escape_then(key).filter(|_| !matches!(key.code, KeyCode::Char('b' | 'f' | 'd')))
        {
            return keys.into_iter().flat_map(|key| self.feed(key, now)).collect();
        }
        let fresh =
            self.escape_at.take().is_some_and(|at| now.duration_since(at) < SPLIT_KEY_WINDOW);
        match (key.code, self.sequence.take().filter(|_| fresh)) {
            (KeyCode::Esc, _) => self.escape_at = Some(now),
            (KeyCode::Char('[' | 'O'), None) if fresh => {
                (self.escape_at, self.sequence) = (Some(now), Some(String::new()));
                return vec![Signal::NoEscape];
            }
            (KeyCode::Char(c @ ('0'..='9' | ';' | '<')), Some(sequence)) => {
                (self.escape_at, self.sequence) = (Some(now), Some(format!("{sequence}{c}")));
                return Vec::new();
            }
            (KeyCode::Char(last), Some(sequence)) => {
                return finished(&sequence, last)
                    .map(|code| Signal::Input(Event::Key(code.into())))
                    .into_iter()
                    .collect();
            }
            _ => {}
        }
        vec![Signal::Input(Event::Key(key))]
    }
}

fn finished(sequence: &str, last: char) -> Option<KeyCode> {
    Some(match (sequence, last) {
        (_, 'A') => KeyCode::Up,
        (_, 'B') => KeyCode::Down,
        (_, 'C') => KeyCode::Right,
        (_, 'D') => KeyCode::Left,
        (_, 'H') | ("1", '~') => KeyCode::Home,
        (_, 'F') | ("4", '~') => KeyCode::End,
        (_, 'Z') => KeyCode::BackTab,
        ("5", '~') => KeyCode::PageUp,
        ("6", '~') => KeyCode::PageDown,
        _ => return None,
    })
}

/// Set while another program has the terminal.
static IS_LENT: AtomicBool = AtomicBool::new(false);
/// Held while the terminal is being read.
static READING: Mutex<()> = Mutex::new(());
/// How long a reader may keep another program waiting for the terminal.
const READ_TIME: Duration = Duration::from_millis(100);

/// Leaves keys and interrupts to another program while it runs.
pub fn without_listening<T>(other: impl FnOnce() -> T) -> T {
    IS_LENT.store(true, SeqCst);
    let _reading = READING.lock();
    let result = other();
    IS_LENT.store(false, SeqCst);
    result
}

fn next_event() -> std::io::Result<Event> {
    loop {
        if IS_LENT.load(SeqCst) {
            thread::sleep(READ_TIME);
        } else if let _reading = READING.lock()
            && event::poll(READ_TIME)?
        {
            return event::read();
        }
    }
}

pub fn listen(sender: &Sender<Signal>, control: &Control) -> std::io::Result<()> {
    #[cfg(unix)]
    unix::listen(sender, control)?;
    let (sender, control) = (sender.clone(), control.clone());
    thread::spawn(move || {
        let mut reassembly = Reassembly::default();
        while let Ok(event) = next_event() {
            let signals = match event {
                Event::Key(key) if key.kind == KeyEventKind::Release => Vec::new(),
                Event::Key(key) => reassembly.feed(key, Instant::now()),
                other => vec![Signal::Input(other)],
            };
            signals.into_iter().for_each(|signal| _ = sender.send(signal));
        }
        end(&sender, &control);
    });
    Ok(())
}

/// Asks the main thread to end, and ends the process if it cannot. The journal is up to date.
fn end(sender: &Sender<Signal>, control: &Control) {
    control.stop();
    _ = sender.send(Signal::Gone);
    thread::sleep(Duration::from_millis(1500));
    process::abandon();
}

#[cfg(unix)]
mod unix {
    use rustix::event::{PollFd, PollFlags, poll};
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGXFSZ};

    use super::{Control, IS_LENT, Sender, SeqCst, Signal, end, process, thread};

    pub fn listen(sender: &Sender<Signal>, control: &Control) -> std::io::Result<()> {
        let mut signals = signal_hook::iterator::Signals::new([
            SIGHUP, SIGTERM, SIGINT, SIGQUIT, SIGTSTP, SIGCONT, SIGXFSZ,
        ])?;
        let (to, stop) = (sender.clone(), control.clone());
        thread::spawn(move || {
            for signal in &mut signals {
                match signal {
                    SIGINT | SIGQUIT if IS_LENT.load(SeqCst) => {}
                    // The editor has stopped, and the shell waits for its whole group.
                    SIGTSTP if IS_LENT.load(SeqCst) => {
                        _ = signal_hook::low_level::emulate_default_handler(signal);
                    }
                    SIGCONT if IS_LENT.load(SeqCst) => {}
                    SIGTSTP => _ = to.send(Signal::Suspend),
                    SIGCONT => _ = to.send(Signal::Continued),
                    // The write that went over a file size limit fails, and that is reported.
                    SIGXFSZ => {}
                    _ => {
                        _ = process::FATAL_SIGNAL.set(signal);
                        end(&to, &stop);
                    }
                }
            }
        });
        // Not every process that loses its terminal gets a SIGHUP.
        let (to, stop) = (sender.clone(), control.clone());
        thread::spawn(move || {
            let input = std::io::stdin();
            let mut watched = [PollFd::new(&input, PollFlags::empty())];
            while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
            if watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) {
                end(&to, &stop);
            }
        });
        Ok(())
    }
}
