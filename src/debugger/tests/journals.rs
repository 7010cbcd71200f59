use std::path::Path;

use proptest::prelude::*;

use super::naive::State;
use super::properties::{derivation, follow, whims};
use super::shown;
use crate::debugger::journal::Access;
use crate::debugger::{Debugger, StepId};
use crate::testing::random::joined;
use crate::testing::{self, answer, case, debugger, script, try_command};

fn open(path: &Path) -> Result<(Debugger, Vec<String>), String> {
    Debugger::resume(path, Access::Read, Default::default()).map_err(|error| error.to_string())
}

/// Everything that a journal is to keep.
fn essence(debugger: &mut Debugger) -> impl PartialEq + std::fmt::Debug + use<> {
    let history = debugger.history();
    let steps: Vec<_> = (0..=history.last().0)
        .map(StepId)
        .map(|step| (history.parent(step), history.action(step)))
        .collect();
    let place = (
        debugger.view().position().step,
        history.at(history.end()),
        debugger.tree().marking().clone(),
        debugger.view().status(),
    );
    // Variables are numbered as they are explored, which is no part of the derivation.
    let unnumbered = |line: String| {
        line.split_once(' ')
            .map(|(at, text)| (at.to_owned(), text.replace(|c: char| c.is_ascii_digit(), "")))
    };
    (
        steps,
        place,
        debugger.bookmarks().clone(),
        shown(debugger, 4).into_iter().map(unnumbered).collect::<Vec<_>>(),
    )
}

fn sample(folder: &Path) -> Vec<u8> {
    let mut nats = debugger(&case("nats.pl"), "nats(X)");
    let path = folder.join("sample");
    script(
        &mut nats,
        &format!(
            "advance 3; back; bookmark here; mark nat/1 coinductive; loop 0.2.1 0; break nat; save {}",
            path.display()
        ),
    );
    std::fs::read(path).unwrap()
}

proptest! {
    #![proptest_config(testing::config(100))]

    #[test]
    fn a_reopened_journal_equals_the_live_state((program, query) in derivation(), whims in whims(14)) {
        let folder = tempfile::tempdir().unwrap();
        let (live, saved) = (folder.path().join("live"), folder.path().join("saved"));
        let mut debugger = testing::debugger(&format!("{program:?}"), &joined(&query));
        debugger.start_journal(&live).unwrap();
        let mut states = vec![State::new(program, query)];
        for whim in whims {
            follow(&mut debugger, &mut states, whim);
            script(&mut debugger, if whim.1 % 5 == 0 { "bookmark" } else { "status" });
        }
        script(&mut debugger, &format!("save {}", saved.display()));
        let expected = essence(&mut debugger);
        for path in [live, saved] {
            prop_assert_eq!(&essence(&mut open(&path).unwrap().0), &expected);
        }
    }
}

#[test]
fn a_journal_cut_at_any_byte_opens_or_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let (bytes, path) = (sample(folder.path()), folder.path().join("cut"));
    let mut steps = None;
    for len in 0..=bytes.len() {
        std::fs::write(&path, &bytes[..len]).unwrap();
        match open(&path) {
            Ok((debugger, notices)) => {
                let whole = bytes[len - 1] == b'\n' || bytes[len] == b'\n';
                assert_eq!(notices.is_empty(), whole, "{len}");
                assert!(steps.replace(debugger.history().last()) <= steps);
            }
            Err(why) => {
                assert!(steps.is_none() && (len == 0 || why.contains("cut short")), "{len}: {why}")
            }
        }
    }
    assert_eq!(steps, Some(StepId(5)));
}

#[test]
fn any_other_damage_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let (bytes, path) = (sample(folder.path()), folder.path().join("damaged"));
    let refusal = |bytes: &[u8]| {
        std::fs::write(&path, bytes).unwrap();
        let why = Debugger::resume(&path, Access::Continue, Default::default())
            .err()
            .expect("a refusal")
            .to_string();
        assert_eq!(std::fs::read(&path).unwrap(), bytes);
        why
    };
    for at in "strew journal 1\n".len()..bytes.len() - 1 {
        let mut flipped = bytes.clone();
        flipped[at] ^= 1;
        assert!(refusal(&flipped).contains("damaged at line"), "{at}");
    }
    let text = String::from_utf8(bytes).unwrap();
    let without_a_step: String =
        text.split_inclusive('\n').filter(|line| !line.starts_with("step 1 ")).collect();
    assert!(refusal(without_a_step.as_bytes()).contains("damaged at line 5"));
    assert!(
        refusal(text.replace("journal 2", "journal 3").as_bytes()).contains("format version 3")
    );
    assert!(refusal(b"nat(0).\n").contains("not a strew journal"));
}

#[test]
fn the_journal_of_format_version_1_opens_whole() {
    let (mut old, notices) =
        open(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/journals/version-1.strew"))
            .unwrap();
    assert!(notices.is_empty());
    assert_eq!(old.derivation().status_text(), "step 9: productive");
    assert_eq!(answer(&old), "X = scons(0,X), N = 2");
    assert_eq!(script(&mut old, "bookmarks"), "step 2: fork");
    assert_eq!(script(&mut old, "break"), "1: nat(s(_))");
    script(&mut old, "goto 3");
    assert_eq!(answer(&old), "X = scons(s(0),Y)");
    assert_eq!(old.tree().marking().iter().count(), 1);
}

#[test]
fn a_proof_beyond_the_budget_of_exploring_is_still_there_on_reopening() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("deep");
    let mut deep = debugger(
        "p(0). p(s(X)) :- p(X). p(s(X)) :- p(X), p(X).",
        &format!("p({}0{})", "s(".repeat(40), ")".repeat(40)),
    );
    assert_eq!(deep.view().status().word(), "open");
    script(&mut deep, &format!("solve; save {}", path.display()));
    assert_eq!(open(&path).unwrap().0.derivation().status_text(), "step 0: inductive");
}

#[test]
fn a_journal_grows_in_proportion_to_its_steps_even_on_two_deep_streams() {
    let folder = tempfile::tempdir().unwrap();
    let size = |steps: u32| {
        let path = folder.path().join(steps.to_string());
        script(
            &mut debugger(&case("from.pl"), "from(0,X), from(0,Y)"),
            &format!("advance {steps}; save {}", path.display()),
        );
        std::fs::metadata(path).unwrap().len()
    };
    assert!(size(9000) < size(3000) * 7 / 2);
}

#[test]
fn no_file_is_overwritten_unasked_and_no_journal_in_use_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let (notes, live) = (folder.path().join("notes"), folder.path().join("live"));
    std::fs::write(&notes, "mine").unwrap();
    let (mut nat, mut other) =
        (debugger(&case("nat.pl"), "nat(X)"), debugger(&case("nat.pl"), "nat(X)"));
    assert!(nat.start_journal(&notes).unwrap_err().to_string().contains("exists"));
    for command in ["save", "export text"] {
        assert!(
            try_command(&mut nat, &format!("{command} {}", notes.display()))
                .unwrap_err()
                .contains("exists")
        );
    }
    assert_eq!(std::fs::read_to_string(&notes).unwrap(), "mine");
    script(&mut nat, &format!("save! {}", notes.display()));
    assert!(open(&notes).is_ok());

    nat.start_journal(&live).unwrap();
    assert!(
        try_command(&mut other, &format!("save! {}", live.display()))
            .unwrap_err()
            .contains("recording its steps there")
    );
}

#[test]
fn a_journal_that_cannot_be_made_is_a_warning_and_the_work_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let mut nat = debugger(&case("nat.pl"), "nat(X)");
    nat.start_journal(&folder.path().join("missing/journal")).unwrap();
    script(&mut nat, "advance");
    assert!(nat.journal_trouble().unwrap().contains("not being recorded"));
    assert_eq!(nat.derivation().status_text(), "step 1: inductive");
}
