//! Measures long derivations on the real screen: `cargo bench --bench scale -- [STEPS…]`.
//! It reads memory from /proc, so it needs Linux.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/suite/pty.rs"]
mod pty;

use std::time::{Duration, Instant};

use pty::Terminal;

const REPEATS: usize = 21;
const QUIET: Duration = Duration::from_millis(15);

/// Keys that are timed, each with the keys that undo it. `{}` stands for the number of steps.
const KEYS: &[(&str, &str, &str, &str)] = &[
    ("move up", "", "k", "j"),
    ("go to the top", "", "g", "."),
    ("back", "", "u", "r"),
    ("forward", "u", "r", ""),
    ("take a step", "", "\r", "u"),
    ("mark", "", "c", "u"),
    ("jump to step 1", ":goto 1", "\r", ":goto {}\r"),
    ("jump to the middle", ":goto {half}", "\r", ":goto {}\r"),
    ("whole-tree picker", "", "t", "t"),
    ("inspector", "", "i", "i"),
];

struct Figures {
    advance_seconds: f64,
    bytes_a_step: f64,
    journal_bytes_a_step: f64,
    idle_bytes: usize,
    most_bytes_a_move: usize,
    milliseconds: Vec<f64>,
}

fn peak_bytes(terminal: &Terminal) -> f64 {
    let status =
        std::fs::read_to_string(format!("/proc/{}/status", terminal.child.process_id().unwrap()))
            .unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim().trim_end_matches(" kB").parse::<f64>().unwrap() * 1024.0
}

/// From sending keys to the last byte of the frame that answers them.
fn press(terminal: &mut Terminal, keys: &str) -> f64 {
    if keys.is_empty() {
        return 0.0;
    }
    let started = Instant::now();
    terminal.send(keys);
    let first = terminal.receive(Duration::from_secs(60)).expect("a frame");
    (terminal.settle(QUIET).unwrap_or(first) - started).as_secs_f64() * 1000.0
}

fn measure(program: &str, steps: u64) -> Figures {
    let state = tempfile::tempdir().unwrap();
    let journal = state.path().join("journal");
    let mut terminal = Terminal::start(pty::strew(
        state.path(),
        &[program, "--journal", &journal.to_string_lossy()],
    ));
    terminal.expect("program productive");
    let (before, started) = (peak_bytes(&terminal), Instant::now());
    terminal.send(&format!(":advance {steps}\r"));
    terminal.expect(&format!("step {steps} "));
    let advance_seconds = started.elapsed().as_secs_f64();
    let bytes_a_step = (peak_bytes(&terminal) - before) / steps as f64;
    let journal_bytes_a_step = std::fs::metadata(&journal).unwrap().len() as f64 / steps as f64;

    terminal.settle(QUIET);
    let mut bytes_after = |keys: &str, quiet| {
        let before = terminal.written.len();
        press(&mut terminal, keys);
        terminal.settle(quiet);
        terminal.written.len() - before
    };
    let idle_bytes = bytes_after("", Duration::from_secs(2));
    let most_bytes_a_move =
        ["k"; 6].into_iter().chain(["j"; 6]).map(|key| bytes_after(key, QUIET)).max().unwrap();

    let fill = |keys: &str| {
        keys.replace("{half}", &(steps / 2).to_string()).replace("{}", &steps.to_string())
    };
    let time = |&(_, before, key, after): &(&str, &str, &str, &str)| {
        let once = |_| [before, key, after].map(|keys| press(&mut terminal, &fill(keys)))[1];
        let mut times: Vec<_> = (0..REPEATS).map(once).collect();
        times.sort_by(f64::total_cmp);
        times[REPEATS / 2]
    };
    Figures {
        advance_seconds,
        bytes_a_step,
        journal_bytes_a_step,
        idle_bytes,
        most_bytes_a_move,
        milliseconds: KEYS.iter().map(time).collect(),
    }
}

fn main() {
    let given: Vec<u64> = std::env::args().filter_map(|arg| arg.parse().ok()).collect();
    let sizes = if given.is_empty() { vec![1_000, 1_000_000] } else { given };
    for program in ["examples/from.pl", "examples/fibs.pl"] {
        let all: Vec<_> = sizes.iter().map(|&steps| measure(program, steps)).collect();
        let row = |name: &str, cell: &dyn Fn(&Figures) -> String| {
            println!("| {name} | {} |", all.iter().map(cell).collect::<Vec<_>>().join(" | "))
        };
        println!(
            "\n| {program} | {} |",
            sizes.iter().map(|steps| format!("{steps} steps")).collect::<Vec<_>>().join(" | ")
        );
        println!("|{}", " --- |".repeat(sizes.len() + 1));
        row("advance, seconds", &|figures| format!("{:.2}", figures.advance_seconds));
        row("memory, bytes a step", &|figures| format!("{:.0}", figures.bytes_a_step));
        row("journal, bytes a step", &|figures| format!("{:.0}", figures.journal_bytes_a_step));
        row("written in 2 s of idling, bytes", &|figures| figures.idle_bytes.to_string());
        row("most written by moving the selection, bytes", &|figures| {
            figures.most_bytes_a_move.to_string()
        });
        for (at, (name, ..)) in KEYS.iter().enumerate() {
            row(&format!("{name}, ms"), &|figures| {
                format!(
                    "{:.2} ({:.1}x)",
                    figures.milliseconds[at],
                    figures.milliseconds[at] / all[0].milliseconds[at]
                )
            });
        }
    }
}
