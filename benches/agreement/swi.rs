//! Asking SWI-Prolog.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

pub struct Query {
    pub text: String,
    /// What it finds on standard input.
    pub input: String,
    pub most_answers: usize,
}

pub fn quoted(text: &str, quote: char) -> String {
    let escape = |c: char| match c {
        _ if c == quote || c == '\\' || c.is_control() => format!("\\x{:x}\\", u32::from(c)),
        _ => c.into(),
    };
    format!("{quote}{}{quote}", text.chars().map(escape).collect::<String>())
}

/// What `driver.pl` writes for each query.
pub fn transcripts(folder: &Path, program: Option<&Path>, queries: &[Query]) -> Vec<String> {
    let server = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/agreement/reference.pl");
    let mut child = Command::new("swipl")
        .args(["-q", "-f", "none"])
        .arg(server)
        .current_dir(folder)
        .env("LC_ALL", "C.UTF-8")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .expect("swipl is installed");
    let mut request = quoted(program.and_then(Path::to_str).unwrap_or("none"), '\'') + ".\n";
    for Query { text, input, most_answers } in queries {
        request +=
            &format!("query({}, {}, {most_answers}).\n", quoted(text, '"'), quoted(input, '"'));
    }
    child.stdin.take().unwrap().write_all(request.as_bytes()).unwrap();
    let output = String::from_utf8_lossy(&child.wait_with_output().unwrap().stdout).into_owned();
    let found: Vec<_> = output.split_terminator('\x0c').map(str::to_owned).collect();
    assert_eq!(found.len(), queries.len(), "SWI-Prolog stopped early");
    found
}
