//! The terminal's modes, and how the process stops and ends without leaving them on.

use std::io::{self, Write};
use std::sync::OnceLock;
use std::thread;
use std::time::Duration;

use crossterm::terminal::{disable_raw_mode, enable_raw_mode};

/// The alternate screen, bracketed paste, and mouse buttons without the chatter of mouse motion.
/// The screen is cleared, since a process that was killed leaves it on and not empty.
const ENTER: &str = "\x1b[?1049h\x1b[2J\x1b[?2004h\x1b[?1000h\x1b[?1006h";
const LEAVE: &str = "\x1b[?1006l\x1b[?1000l\x1b[?2004l\x1b[0m\x1b[?25h\x1b[?1049l";

/// The signal that asked the process to end.
pub static FATAL_SIGNAL: OnceLock<i32> = OnceLock::new();

pub fn enter_screen() -> io::Result<()> {
    enable_raw_mode()?;
    write!(io::stdout(), "{ENTER}").and_then(|()| io::stdout().flush())
}

/// Errors are ignored: the terminal may be gone, and then nothing can be printed either.
pub fn leave_screen() {
    _ = write!(io::stdout(), "{LEAVE}").and_then(|()| io::stdout().flush());
    _ = disable_raw_mode();
}

/// Ends the process by the signal that asked for it, if any did, so that its parent can tell.
pub fn honour_fatal_signal() {
    if let Some(&signal) = FATAL_SIGNAL.get() {
        _ = signal_hook::low_level::emulate_default_handler(signal);
    }
}

/// Ends the process from another thread than the one that draws.
pub fn abandon() -> ! {
    // Writing blocks if the terminal has stopped reading.
    thread::spawn(leave_screen);
    thread::sleep(Duration::from_millis(100));
    _ = disable_raw_mode();
    honour_fatal_signal();
    std::process::exit(0)
}

/// Stops until a shell resumes the job. Under `ssh -t host strew` none would, so it does nothing.
pub fn suspend() {
    #[cfg(unix)]
    {
        use rustix::process::{Signal, getpgrp, getsid, kill_current_process_group};
        // A shell with job control gives each job a group apart from the session leader's.
        if getsid(None).is_ok_and(|session| session != getpgrp()) {
            leave_screen();
            // The shell waits for a script that started strew, so that must stop too.
            _ = kill_current_process_group(Signal::STOP);
        }
    }
}
