//! Version 1 journals of programs that load differently today.
//!
//! The release that wrote each `.strew` also printed the `.txt` beside it.

use std::path::Path;

use crate::strew_in;

const COMMANDS: &str = "history\nstatus\nshow 9\n";

#[test]
fn they_open_as_they_did_and_are_saved_as_version_1() {
    let journals = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/journals/first-edition");
    let paths = journals.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|it| it == "strew")).collect();
    assert_eq!(paths.len(), 9);
    for path in paths {
        let folder = tempfile::tempdir().unwrap();
        let expected = std::fs::read_to_string(path.with_extension("txt")).unwrap();
        let args = ["script", path.to_str().unwrap(), "--journal", "live"];
        assert_eq!(strew_in(folder.path(), &args, "save copy\n").code, 0, "{path:?}");
        for name in [args[1], "live", "copy"] {
            assert_eq!(
                strew_in(folder.path(), &["script", name], COMMANDS).out,
                expected,
                "{path:?}"
            );
            let text = std::fs::read_to_string(folder.path().join(name)).unwrap();
            assert!(text.starts_with("strew journal 1\n"));
        }
    }
}
