//! The manual's examples are run, and must print what it says they do.
//!
//! In a `console` block, `$ ` starts a command and the lines after it are its output. All blocks of
//! a page run in one folder, which has a link to `examples/`.

use std::path::Path;
use std::process::Command;

use crate::pty::{self, Terminal};
use crate::read;

fn blocks<'a>(page: &'a str, language: &str) -> impl Iterator<Item = &'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

fn pages() -> Vec<String> {
    let docs = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs")).unwrap();
    docs.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()))
        .chain(["README.md".into()])
        .collect()
}

#[test]
fn the_commands_in_the_manual_print_what_it_says() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_strew")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for name in pages() {
        let (page, folder) = (read(&name), tempfile::tempdir().unwrap());
        std::os::unix::fs::symlink(
            Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"),
            folder.path().join("examples"),
        )
        .unwrap();
        for example in blocks(&page, "console")
            .flat_map(|block| block.strip_prefix("$ ").unwrap().split("\n$ "))
        {
            let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
            let mut command = Command::new("sh");
            command.args(["-c", &format!("exec 2>&1; {line}")]).current_dir(folder.path());
            let output =
                command.env("PATH", &path).env("XDG_STATE_HOME", folder.path()).output().unwrap();
            assert_eq!(
                String::from_utf8_lossy(&output.stdout).trim_end(),
                expected.trim_end(),
                "{name}: {line}"
            );
            count += 1;
        }
    }
    assert!(count >= 15, "only {count} examples were found");
}

/// Each screen follows a sentence that gives its keys, as in "After the keys `dn`".
#[test]
fn the_screens_in_the_readme_and_the_tutorial_are_the_real_ones() {
    let pages = read("README.md") + &read("docs/finding-a-bug.md");
    let parts: Vec<_> = pages.split("After the keys `").skip(1).collect();
    assert_eq!(parts.len(), 3);
    for part in parts {
        let state = tempfile::tempdir().unwrap();
        let mut command = pty::strew(state.path(), &["examples/bug_sort.pl"]);
        command.env("NO_COLOR", "1");
        let mut terminal = Terminal::start(command);
        let screen = blocks(part, "text").next().unwrap();
        terminal.master.resize(pty::size(80, screen.lines().count() as u16)).unwrap();
        terminal.expect("q quit");
        terminal.send(part.split('`').next().unwrap());
        screen.lines().for_each(|line| terminal.expect(line.trim()));
    }
}

/// What a link calls a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && c != '-', "")
}

#[test]
fn every_link_in_the_manual_leads_to_a_page_and_its_heading() {
    for name in pages() {
        let (page, own) = (read(&name), Path::new(env!("CARGO_MANIFEST_DIR")).join(&name));
        for link in page.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let path = match file {
                "" => own.clone(),
                _ if file.ends_with(".md") => own.with_file_name(file),
                _ => continue,
            };
            let target = std::fs::read_to_string(path).unwrap_or_else(|_| panic!("{name}: {link}"));
            let mut anchors = target.lines().filter(|line| line.starts_with('#')).map(anchor);
            assert!(wanted.is_empty() || anchors.any(|it| it == wanted), "{name}: {link}");
        }
    }
}
