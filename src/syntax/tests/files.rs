use std::fs;
use std::path::Path;

use super::{listing, load_all};
use crate::syntax::{Diagnostics, Disk, Loaded, Stored, load};

fn load_bytes(bytes: &[u8]) -> Result<Loaded, Diagnostics> {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, bytes).unwrap();
    load(file.path(), &mut Disk, Default::default(), Default::default())
}

#[test]
fn every_way_of_saving_gives_the_same_program() {
    let text = "% café\np('é€').\nq.";
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    let saved: [Vec<u8>; 10] = [
        text.into(),
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        wide(text, u16::to_be_bytes),
        b"% caf\xe9\np('\xe9\x80').\nq.\n\x1a".into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("#!/usr/bin/env swipl\n{text}\n").into(),
    ];
    for bytes in saved {
        assert_eq!(listing(&load_bytes(&bytes).unwrap()), ["p('é€')", "q"], "{bytes:?}");
    }
    assert!(listing(&load_bytes(b"").unwrap()).is_empty());
}

#[test]
fn what_cannot_be_read_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let huge = folder.path().join("huge.pl");
    fs::File::create(&huge).unwrap().set_len(1 << 30).unwrap();
    let refusal = |path: &Path| {
        load(path, &mut Disk, Default::default(), Default::default()).err().unwrap().to_string()
    };
    assert!(
        refusal(&folder.path().join("no\u{1b}ne.pl"))
            .ends_with("no\\x1B\\ne.pl: there is no such file")
    );
    assert!(refusal(folder.path()).contains("it is a folder"));
    assert!(refusal(&huge).contains("the limit is 256 MiB"));
    let binary = load_bytes(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0").err().unwrap();
    assert!(binary.to_string().contains("binary file"));
}

#[test]
fn includes_are_relative_to_their_file_and_read_once() {
    let loaded = load_all(&[
        (
            "top/main.pl",
            "a.\n:- include(lib/one), ensure_loaded('./lib/one.pl').\n:- [two].\nx ~ y.",
        ),
        ("top/lib/one.pl", ":- consult('../two'), use_module(\"../main\").\nb.\n?- b."),
        ("top/two.pl", ":- op(200, xfx, ~).\nc."),
    ])
    .unwrap();
    assert_eq!(listing(&loaded), ["a", "c", "b", "x~y"]);
    let names: Vec<_> = loaded.program.files.iter().map(|file| &*file.name).collect();
    assert_eq!(names, ["top/main.pl", "top/lib/one.pl", "top/two.pl", "library"]);
    assert_eq!(loaded.query, None);
}

#[test]
fn errors_in_and_about_includes_name_the_right_file() {
    let errors = load_all(&[("a.pl", ":- include(b).\n:- include(c)."), ("b.pl", "\np(.")]);
    let found = errors.err().unwrap().summaries();
    assert!(found[0].starts_with("b.pl:2:3: "));
    assert_eq!(found[1], "a.pl:2:1: cannot read c: there is no such file");
}

#[test]
fn includes_nest_to_a_limit() {
    let files = (0..200).map(|n| (format!("f{n}.pl"), format!(":- include(f{}).", n + 1)));
    let errors = load(
        Path::new("f0.pl"),
        &mut Stored(files.collect()),
        Default::default(),
        Default::default(),
    )
    .err()
    .unwrap();
    assert_eq!(errors.summaries(), ["f100.pl:1:1: includes are nested too deep: the limit is 100"]);
}

#[cfg(unix)]
#[test]
fn stored_files_reload_alike_even_if_one_had_two_names() {
    let folder = tempfile::tempdir().unwrap();
    let main = folder.path().join("main.pl");
    fs::write(&main, ":- [part, link].\nb.").unwrap();
    fs::write(folder.path().join("part.pl"), "a.").unwrap();
    std::os::unix::fs::symlink("part.pl", folder.path().join("link.pl")).unwrap();
    let loaded = load(&main, &mut Disk, Default::default(), Default::default()).unwrap();
    folder.close().unwrap();

    let (_library, own) = loaded.program.files.split_last().unwrap();
    let stored = own.iter().map(|file| (file.name.clone(), file.text.clone()));
    let again =
        load(&main, &mut Stored(stored.collect()), Default::default(), Default::default()).unwrap();
    assert_eq!([listing(&loaded), listing(&again)], [["a", "b"]; 2]);
}
