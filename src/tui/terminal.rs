//! The terminal: taking it over, drawing on it, and giving it back however the program ends.

use std::collections::VecDeque;
use std::io::{self, Stdout};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Duration;

use crossterm::event::{Event, KeyCode, KeyModifiers};
use crossterm::terminal::disable_raw_mode;
use ratatui::Terminal;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::backend::TerseBackend;
use super::canvas::Canvas;
use super::input::{self, Signal};
use super::process::{self, enter_screen, leave_screen};
use super::theme::Theme;
use crate::support::control::Control;

pub struct Screen {
    /// Never dropped, since dropping it prints an error when the terminal is gone.
    terminal: std::mem::ManuallyDrop<Terminal<TerseBackend<Stdout>>>,
    pub theme: Theme,
    sender: Sender<Signal>,
    receiver: Receiver<Signal>,
    /// Signals that were put off while a command ran.
    pub deferred: VecDeque<Signal>,
    /// The last frame, to stay in view while a command has the debugger.
    pub last: Buffer,
    alive: bool,
}

impl Screen {
    pub fn open(control: &Control, theme: Theme) -> io::Result<Self> {
        let terminal = Terminal::new(TerseBackend::new(io::stdout()))?;
        let (sender, receiver) = mpsc::channel();
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |info| {
            leave_screen();
            report(info);
            std::process::exit(101);
        }));
        let terminal = std::mem::ManuallyDrop::new(terminal);
        let screen = Self {
            terminal,
            theme,
            sender,
            receiver,
            deferred: VecDeque::new(),
            last: Buffer::default(),
            alive: true,
        };
        enter_screen()?;
        input::listen(&screen.sender, control)?;
        Ok(screen)
    }

    pub fn is_alive(&self) -> bool {
        self.alive
    }

    pub fn sender(&self) -> &Sender<Signal> {
        &self.sender
    }

    pub fn draw(&mut self, paint: impl FnOnce(&mut Canvas)) {
        let theme = self.theme;
        let drawn = self.terminal.draw(|frame| {
            let mut canvas = Canvas { buffer: frame.buffer_mut(), theme, cursor: None };
            paint(&mut canvas);
            canvas.finish();
            if let Some(position) = canvas.cursor {
                frame.set_cursor_position(position);
            }
        });
        match drawn {
            Ok(frame) => self.last.clone_from(frame.buffer),
            Err(_) => self.alive = false,
        }
    }

    /// Makes the next frame a whole one. `Terminal::clear` would wait for the terminal to answer.
    pub fn repaint(&mut self) {
        if let Ok(size) = self.terminal.size() {
            _ = self.terminal.resize(size.into());
        }
    }

    /// Puts text on the user's clipboard by OSC 52, which works across SSH.
    pub fn copy(&mut self, text: &str) {
        _ = crossterm::execute!(
            io::stdout(),
            crossterm::clipboard::CopyToClipboard::to_clipboard_from(text)
        );
    }

    pub fn wait(&mut self) -> Option<Signal> {
        self.deferred.pop_front().or_else(|| self.receive(None))
    }

    pub fn pending(&mut self) -> Option<Signal> {
        self.deferred.pop_front().or_else(|| self.receive(Some(Duration::ZERO)))
    }

    /// The next new signal. Those about the terminal itself are dealt with here.
    pub fn receive(&mut self, timeout: Option<Duration>) -> Option<Signal> {
        let signal = match timeout {
            Some(timeout) => self.receiver.recv_timeout(timeout).ok()?,
            None => self.receiver.recv().ok().filter(|_| self.alive)?,
        };
        let control_key = match &signal {
            Signal::Input(Event::Key(key)) if key.modifiers == KeyModifiers::CONTROL => {
                Some(key.code)
            }
            _ => None,
        };
        match (&signal, control_key) {
            (Signal::Gone, _) => self.alive = false,
            (Signal::Suspend, _) | (_, Some(KeyCode::Char('z'))) => self.suspend(),
            (Signal::Continued, _) => self.take_over(),
            (_, Some(KeyCode::Char('l'))) => self.repaint(),
            _ => return Some(signal),
        }
        Some(Signal::Redraw)
    }

    pub fn area(&self) -> Rect {
        self.terminal.size().map(Rect::from).unwrap_or_default()
    }

    /// Gives the terminal and its keys to another program for a while.
    pub fn lend<T>(&mut self, other: impl FnOnce() -> T) -> T {
        let result = input::without_listening(|| {
            leave_screen();
            other()
        });
        self.take_over();
        result
    }

    fn suspend(&mut self) {
        process::suspend();
        self.take_over();
    }

    fn take_over(&mut self) {
        // The shell has had the terminal, whatever crossterm remembers of its mode.
        _ = disable_raw_mode();
        self.alive &= enter_screen().is_ok();
        self.repaint();
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        leave_screen();
        process::honour_fatal_signal();
    }
}
