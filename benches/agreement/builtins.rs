//! Keeping SWI-Prolog's results in `tests/cases/builtins`, where `cargo test` checks strew by them.

use std::path::Path;

use crate::swi::{self, Query};

/// As in the test that reads the results.
const MOST_ANSWERS: usize = 12;

/// Says whether the results in the file were SWI-Prolog's already.
pub fn record(file: &Path) -> bool {
    let old = std::fs::read_to_string(file).unwrap();
    let query = |line: &str| line.strip_prefix("?- ").map(str::to_owned);
    let queries: Vec<_> = (old.lines().filter_map(query))
        .map(|text| Query { text, input: String::new(), most_answers: MOST_ANSWERS })
        .collect();
    let mut results = swi::transcripts(file.parent().unwrap(), None, &queries).into_iter();
    let mut new = String::new();
    for line in old.lines().filter(|line| !line.starts_with("   ")) {
        new += &format!("{line}\n");
        if let Some(result) = query(line).and_then(|_| results.next()) {
            new += &format!("   {}.\n", result.replace('\n', "⏎"));
        }
    }
    std::fs::write(file, &new).unwrap();
    println!("{:4} queries in {}", queries.len(), file.file_name().unwrap().display());
    new == old
}
