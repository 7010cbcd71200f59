//! The slowest press of each key, on the real screen with the journal on.

use std::time::{Duration, Instant};

use crate::pty::{self, Terminal};
use crate::{heading, row};

const REPEATS: u64 = 11;
const QUIET: Duration = Duration::from_millis(15);
/// The screen shows progress sooner than this, so a key with no frame by then has changed nothing.
const NO_FRAME: Duration = Duration::from_secs(1);
const PROGRESS: &str = "Working:";

/// A key with its name, the presses that lead up to it, and those that undo it.
/// `{last}` stands for the last step, and `{any}` for another at each repeat.
struct Key(&'static str, &'static [&'static str], &'static str, &'static [&'static str]);

const TO_THE_END: &[&str] = &[":goto {last}", "\r"];

const IN_BOTH: &[Key] = &[
    Key("move up", &[], "k", &["j"]),
    Key("go to the top", &[], "g", &["."]),
    Key("back", &[], "u", &["r"]),
    Key("forward", &["u"], "r", &[]),
    Key("jump to step 1", &[":goto 1"], "\r", TO_THE_END),
    Key("jump anywhere", &[":goto {any}"], "\r", TO_THE_END),
    Key("inspector", &[], "i", &["i"]),
];
const IN_THE_TREE: &[Key] = &[
    Key("whole-tree picker", &[], "t", &["t"]),
    Key("take a step", &[], "\r", &["u"]),
    Key("mark", &[], "c", &["u"]),
];
const IN_THE_TRACE: &[Key] =
    &[Key("retry", &[], "{", TO_THE_END), Key("take a step", &[], "\r", &["u"])];

pub struct Run {
    pub name: &'static str,
    args: &'static [&'static str],
    own_keys: &'static [Key],
}

pub const RUNS: &[Run] = &[
    Run { name: "from", args: &["examples/from.pl"], own_keys: IN_THE_TREE },
    Run { name: "fibs", args: &["examples/fibs.pl"], own_keys: IN_THE_TREE },
    Run {
        name: "trace",
        args: &["tests/cases/debugging/interpreter.pl", "main(1000000,E)", "--prolog"],
        own_keys: IN_THE_TRACE,
    },
    Run {
        name: "wide",
        args: &["benches/scale/shapes.pl", "wide", "--prolog"],
        own_keys: IN_THE_TRACE,
    },
    Run {
        name: "deep",
        args: &["benches/scale/shapes.pl", "deep(0,_)", "--prolog"],
        own_keys: IN_THE_TRACE,
    },
];

impl Run {
    fn keys(&self) -> impl Iterator<Item = &Key> {
        IN_BOTH.iter().chain(self.own_keys)
    }
}

/// From sending a key to the last byte of the frame that answers it.
#[derive(Clone, Copy, Default)]
struct Press {
    milliseconds: f64,
    showed_progress: bool,
}

struct Figures {
    advance_seconds: f64,
    bytes_a_step: f64,
    journal_bytes_a_step: f64,
    idle_bytes: usize,
    most_bytes_a_move: usize,
    slowest: Vec<Press>,
}

fn peak_bytes(terminal: &Terminal) -> f64 {
    let status =
        std::fs::read_to_string(format!("/proc/{}/status", terminal.child.process_id().unwrap()))
            .unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim().trim_end_matches(" kB").parse::<f64>().unwrap() * 1024.0
}

fn press(terminal: &mut Terminal, keys: &str) -> Press {
    let (started, mut press) = (Instant::now(), Press::default());
    terminal.send(keys);
    while let Some(first) = terminal.receive(NO_FRAME) {
        press.showed_progress |= terminal.screen().contains(PROGRESS);
        let last = terminal.settle(QUIET).unwrap_or(first);
        press.milliseconds = (last - started).as_secs_f64() * 1000.0;
        if !terminal.screen().contains(PROGRESS) {
            break;
        }
    }
    press
}

fn slowest(terminal: &mut Terminal, &Key(name, before, key, after): &Key, steps: u64) -> Press {
    let once = |repeat: u64| {
        let any = (1 + repeat * 7 % REPEATS) * steps / (REPEATS + 1);
        let fill = |keys: &str| {
            keys.replace("{any}", &any.to_string()).replace("{last}", &steps.to_string())
        };
        before.iter().for_each(|keys| _ = press(terminal, &fill(keys)));
        let timed = press(terminal, key);
        after.iter().for_each(|keys| _ = press(terminal, &fill(keys)));
        terminal.expect(&format!("step {steps} "));
        timed
    };
    let slowest = (0..REPEATS).map(once).max_by(|a, b| a.milliseconds.total_cmp(&b.milliseconds));
    slowest.filter(|it| it.milliseconds > 0.0).unwrap_or_else(|| panic!("{name} did nothing"))
}

fn measure(run: &Run, steps: u64) -> Figures {
    let state = tempfile::tempdir().unwrap();
    let journal = state.path().join("journal").to_string_lossy().into_owned();
    let args = [run.args, &["--journal", &journal]].concat();
    let mut terminal = Terminal::start(pty::strew(state.path(), &args));
    terminal.expect("step 0 ");
    terminal.settle(NO_FRAME);
    let before = peak_bytes(&terminal);
    press(&mut terminal, &format!(":advance {steps}"));
    let advance_seconds = press(&mut terminal, "\r").milliseconds / 1000.0;
    terminal.expect(&format!("step {steps} "));
    let bytes_a_step = (peak_bytes(&terminal) - before) / steps as f64;
    let journal_bytes_a_step = std::fs::metadata(&journal).unwrap().len() as f64 / steps as f64;

    let written = terminal.written.len();
    terminal.settle(2 * NO_FRAME);
    let idle_bytes = terminal.written.len() - written;
    // The keys come first, so that work which is done only once shows among them.
    let slowest = run.keys().map(|key| slowest(&mut terminal, key, steps)).collect();
    let bytes_after = |key| {
        let before = terminal.written.len();
        press(&mut terminal, key);
        terminal.written.len() - before
    };
    let most_bytes_a_move = ["k"; 6].into_iter().chain(["j"; 6]).map(bytes_after).max().unwrap();
    Figures {
        advance_seconds,
        bytes_a_step,
        journal_bytes_a_step,
        idle_bytes,
        most_bytes_a_move,
        slowest,
    }
}

pub fn report(run: &Run, sizes: &[u64]) {
    let all: Vec<_> = sizes.iter().map(|&steps| measure(run, steps)).collect();
    let line = |name: &str, cell: &dyn Fn(&Figures) -> String| {
        row([name.to_owned()].into_iter().chain(all.iter().map(cell)))
    };
    let columns = sizes.iter().map(|steps| format!("{steps} steps"));
    heading([run.name.to_owned()].into_iter().chain(columns).collect());
    line("advance, seconds", &|it| format!("{:.2}", it.advance_seconds));
    line("memory, bytes a step", &|it| format!("{:.0}", it.bytes_a_step));
    line("journal, bytes a step", &|it| format!("{:.0}", it.journal_bytes_a_step));
    line("written in 2 s of idling, bytes", &|it| it.idle_bytes.to_string());
    line("most written by moving the selection, bytes", &|it| it.most_bytes_a_move.to_string());
    for (at, Key(name, ..)) in run.keys().enumerate() {
        line(&format!("{name}, ms"), &|figures| {
            let Press { milliseconds, showed_progress } = figures.slowest[at];
            let ratio = milliseconds / all[0].slowest[at].milliseconds;
            let note = if showed_progress { ", with progress" } else { "" };
            format!("{milliseconds:.1} ({ratio:.1}x{note})")
        });
    }
}
