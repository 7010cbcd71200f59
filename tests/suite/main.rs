//! Tests of the real binary. They are one crate, so that they link once.

mod cases;
mod command_line;
mod diagnose;
mod first_edition;
mod lemmas;
#[cfg(unix)]
mod manual;
mod mutants;
#[cfg(unix)]
mod pty;
#[cfg(unix)]
mod terminal;
mod verdicts;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

struct Outcome {
    code: i32,
    out: String,
    err: String,
}

impl Outcome {
    fn json(&self) -> Vec<Value> {
        self.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {line}")))
            .collect()
    }
}

/// Runs strew in a folder, which also holds its state.
fn strew_in(folder: &Path, args: &[&str], input: &str) -> Outcome {
    let mut command = Command::new(env!("CARGO_BIN_EXE_strew"));
    command.args(args).current_dir(folder).env("XDG_STATE_HOME", folder);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // It may rightly end without reading.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        code: output.status.code().expect("an exit code"),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

/// Runs strew in a new folder with a program in `test.pl`.
fn strew_on(program: &str, args: &[&str], input: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("test.pl"), program).unwrap();
    strew_in(folder.path(), args, input)
}

fn read(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}
