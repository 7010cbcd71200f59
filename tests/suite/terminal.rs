//! The debugger on a pseudo-terminal: using it, and losing it.

use std::path::Path;
use std::time::Duration;

use portable_pty::CommandBuilder;
use rustix::process::{Pid, Signal, kill_process};
use tempfile::{TempDir, tempdir};

use crate::pty::{self, Terminal};
use crate::strew_in;

const QUIET: Duration = Duration::from_millis(200);

fn open(args: &[&str]) -> (Terminal, TempDir) {
    let state = tempdir().unwrap();
    (reopen(state.path(), args), state)
}

fn reopen(state: &Path, args: &[&str]) -> Terminal {
    let mut terminal = Terminal::start(pty::strew(state, args));
    terminal.expect("q quit");
    terminal
}

fn signal(terminal: &Terminal, signal: Signal) {
    kill_process(Pid::from_raw(terminal.child.process_id().unwrap() as i32).unwrap(), signal)
        .unwrap();
}

fn has_written(terminal: &Terminal, text: &str) -> bool {
    String::from_utf8_lossy(&terminal.written).contains(text)
}

#[test]
fn a_new_user_picks_an_example_proves_it_and_gets_the_terminal_back() {
    let (mut terminal, _state) = open(&[]);
    terminal.send("j\r");
    terminal.expect("?- zeros(X)");
    terminal.send("\r\r");
    terminal.expect("step 2 · productive");
    terminal.expect("X = scons(0,X)");
    terminal.send("uq");
    terminal.expect("`strew resume` reopens it");
    assert!(terminal.child.wait().unwrap().success());
    let screen = terminal.parser.screen();
    assert!(!screen.alternate_screen() && !screen.bracketed_paste() && !screen.hide_cursor());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
}

#[test]
fn a_file_without_a_query_asks_for_one() {
    let state = tempdir().unwrap();
    let mut terminal = Terminal::start(pty::strew(state.path(), &["tests/cases/programs/nat.pl"]));
    terminal.expect("no query");
    terminal.send("na\tX\r");
    terminal.expect("query:1:");
    terminal.send(")\r");
    terminal.expect("step 0 · open");
}

#[test]
fn every_step_shown_is_there_after_a_kill() {
    let (mut terminal, state) = open(&["examples/fibs.pl"]);
    terminal.send(":advance 500\ruu\r");
    terminal.expect("step 501 ");
    signal(&terminal, Signal::KILL);
    terminal.child.wait().unwrap();

    let mut resumed = reopen(state.path(), &["resume"]);
    resumed.expect("step 501 ");
    // The kill has left the terminal on its alternate screen, which entering does not then clear.
    assert!(has_written(&resumed, "\x1b[?1049h\x1b[2J"));
    resumed.send(":goto 500\r\r");
    resumed.expect("step 502 ");
}

#[test]
fn a_hang_up_in_the_middle_of_long_work_ends_the_process_and_keeps_the_steps() {
    let state = tempdir().unwrap();
    let journal = state.path().join("journal");
    let mut terminal =
        reopen(state.path(), &["examples/from.pl", "--journal", journal.to_str().unwrap()]);
    terminal.send(":advance 100000000\r");
    terminal.expect(" steps, ");
    let screen = terminal.screen();
    let shown: u64 = screen
        .split("Working: ")
        .nth(1)
        .unwrap()
        .split(' ')
        .next()
        .unwrap()
        .replace(',', "")
        .parse()
        .unwrap();
    signal(&terminal, Signal::HUP);
    terminal.child.wait().unwrap();
    let status = strew_in(state.path(), &["script", "journal", "--json"], "status\n").json();
    assert!(status[0]["step"].as_u64().unwrap() >= shown);
}

#[test]
fn a_terminal_that_vanishes_without_a_signal_leaves_no_process() {
    let state = tempdir().unwrap();
    let mut command = pty::strew(state.path(), &["examples/nat.pl"]);
    command.set_controlling_tty(false);
    let pair = portable_pty::native_pty_system().openpty(pty::size(80, 24)).unwrap();
    let mut child = pair.slave.spawn_command(command).unwrap();
    let (mut reader, mut seen) = (pair.master.try_clone_reader().unwrap(), Vec::new());
    while !String::from_utf8_lossy(&seen).contains("quit") {
        let mut buffer = [0; 4096];
        let count = std::io::Read::read(&mut reader, &mut buffer).unwrap();
        seen.extend(&buffer[..count]);
    }
    drop((reader, pair));
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_key_stops_long_work_and_keeps_what_it_did() {
    let (mut terminal, _state) = open(&["examples/from.pl"]);
    terminal.send(":advance 100000000\r");
    terminal.expect("any key stops it");
    terminal.send(" ");
    terminal.expect("transitions: stopped");
    terminal.expect("Enter take");
    terminal.send(":goto 10\r");
    terminal.expect("step 10 · open · observed to depth 10");
}

#[test]
fn a_second_debugger_leaves_the_first_ones_journal_alone() {
    let state = tempdir().unwrap();
    let journal = state.path().join("journal");
    let path = journal.to_str().unwrap();
    let mut first = reopen(state.path(), &["examples/from.pl", "--journal", path]);
    first.send("\r");
    first.expect("step 1 ");
    let before = std::fs::read(&journal).unwrap();

    let mut second = reopen(state.path(), &["resume", path]);
    second.expect("another debugger");
    second.send("\r");
    second.expect("step 2 ");
    let mut third =
        Terminal::start(pty::strew(state.path(), &["examples/nat.pl", "--journal", path]));
    third.expect("exists");
    assert_eq!(third.child.wait().unwrap().exit_code(), 2);
    assert_eq!(std::fs::read(&journal).unwrap(), before);
}

#[test]
fn a_torn_journal_is_mended_and_goes_on() {
    let state = tempdir().unwrap();
    let journal = state.path().join("journal");
    std::fs::write(state.path().join("from.pl"), crate::read("examples/from.pl")).unwrap();
    strew_in(state.path(), &["script", "from.pl", "--journal", "journal"], "advance 3\n");
    let bytes = std::fs::read(&journal).unwrap();
    std::fs::write(&journal, &bytes[..bytes.len() - 4]).unwrap();

    let mut terminal = reopen(state.path(), &["resume"]);
    terminal.expect("torn");
    terminal.send("\rq");
    terminal.child.wait().unwrap();
    assert_eq!(std::fs::read(&journal).unwrap(), bytes);
}

#[test]
fn a_full_disk_is_a_warning_and_the_work_goes_on() {
    let state = tempdir().unwrap();
    let mut command = pty::strew(state.path(), &["examples/from.pl"]);
    let limited = CommandBuilder::from_argv(
        ["sh", "-c", "ulimit -f 2; exec \"$@\"", "sh"].map(Into::into).into(),
    );
    command.get_argv_mut().splice(0..0, limited.get_argv().clone());
    let mut terminal = Terminal::start(command);
    terminal.expect("q quit");
    terminal.send(":advance 300\r");
    terminal.expect("not being recorded");
    terminal.send("\r");
    terminal.expect("step 301 ");
}

#[test]
fn automatic_journals_do_not_pile_up() {
    let state = tempdir().unwrap();
    let folder = state.path().join("strew");
    std::fs::create_dir(&folder).unwrap();
    (0..50).for_each(|number| {
        std::fs::write(folder.join(format!("old-1-{number}.strew")), "").unwrap()
    });
    std::fs::write(folder.join("mine.strew"), "").unwrap();
    let long = std::fs::File::create(folder.join("long-1-1.strew")).unwrap();
    long.set_len(1 << 20).and_then(|()| long.set_modified(std::time::UNIX_EPOCH)).unwrap();
    let _terminal = reopen(state.path(), &["examples/nat.pl"]);
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 22);
    assert!(folder.join("mine.strew").exists() && folder.join("long-1-1.strew").exists());
}

#[test]
fn an_earlier_derivation_is_found_in_the_list_and_resumed() {
    let (mut terminal, state) = open(&["examples/nats.pl"]);
    terminal.send("\r\renat(X)\r\rq");
    terminal.child.wait().unwrap();
    std::fs::write(state.path().join("strew/torn-1-1.strew"), "strew journal 2\nfile").unwrap();
    let list = strew_in(state.path(), &["resume", "--list"], "").out;
    assert!(list.lines().count() == 3 && list.contains("cannot be read"), "{list}");
    let line = list.lines().find(|line| line.ends_with("nats.pl  ?- nats(X)")).unwrap();
    reopen(state.path(), &["resume", line.split(' ').next().unwrap()]).expect("step 2 ");
    let unknown = strew_in(state.path(), &["resume", "other"], "");
    assert!(unknown.code == 2 && unknown.err.contains("--list"));
}

#[test]
fn moving_the_selection_writes_little() {
    for example in ["examples/from.pl", "examples/fibs.pl"] {
        let (mut terminal, _state) = open(&[example]);
        terminal.send(":advance 1000\r");
        terminal.expect("step 1000 ");
        terminal.expect("Enter take");
        terminal.settle(QUIET);
        for key in ["k"; 5].into_iter().chain(["j"; 5]) {
            let before = terminal.written.len();
            terminal.send(key);
            terminal.receive(Duration::from_secs(60)).expect("a frame");
            terminal.settle(QUIET / 4);
            let bytes = terminal.written.len() - before;
            assert!(bytes <= 850, "{example}: {bytes} bytes");
        }
    }
}

#[test]
fn an_edit_to_the_source_is_noticed_and_reloaded_on_a_key() {
    let state = tempdir().unwrap();
    let file = state.path().join("p.pl");
    std::fs::write(&file, "p(f(X)) :- q(X).\nq(a).\n").unwrap();
    let mut terminal = reopen(state.path(), &[file.to_str().unwrap(), "p(X)"]);
    terminal.send("\r\r");
    terminal.expect("X = f(a)");
    std::fs::write(&file, "new.\np(f(X)) :- q(X).\nq(edited).\n").unwrap();
    terminal.expect("The source has changed");
    terminal.send("L");
    terminal.expect("X = f(edited)");
    terminal.expect("is kept: strew resume p-");
}

#[test]
fn a_thin_line_carries_little_and_may_split_keys() {
    let (mut terminal, _state) = open(&["examples/fibs.pl"]);
    terminal.send(":advance 40\r");
    terminal.expect("step 40 ");
    terminal.expect("program productive");
    terminal.settle(QUIET);
    assert!(terminal.receive(5 * QUIET).is_none());

    let (before, screen) = (terminal.written.len(), terminal.screen());
    for piece in ["\x1b", "[", "A"] {
        terminal.send(piece);
        terminal.settle(QUIET);
    }
    while terminal.screen() == screen {
        terminal.receive(Duration::from_secs(60)).expect("the selection moves");
    }
    assert!(terminal.written.len() - before < 1024);
    terminal.send("y");
    terminal.expect("to the clipboard");
    assert!(has_written(&terminal, "\x1b]52;c;") && !has_written(&terminal, "\x1b[6n"));
}

#[test]
fn ctrl_z_gives_the_terminal_to_the_shell_until_it_resumes_the_job() {
    let state = tempdir().unwrap();
    let mut command = pty::strew(state.path(), &["examples/nat.pl"]);
    // The inner shell stands for a script that starts strew and waits for it.
    let job = r#"sh -c '"$@"; :' sh "$@"; echo at the prompt; read line; fg"#;
    command.get_argv_mut().splice(0..0, ["sh", "-mc", job, "sh"].map(Into::into));
    let mut terminal = Terminal::start(command);
    terminal.expect("q quit");
    terminal.send("\x1a");
    terminal.expect("at the prompt");
    assert!(!terminal.parser.screen().alternate_screen());
    terminal.send("\r");
    terminal.expect("Rewriting tree");
    terminal.send("\r");
    terminal.expect("step 1 · inductive");
    terminal.send("q");
    terminal.child.wait().unwrap();
}

#[test]
fn ctrl_z_does_not_stop_where_no_shell_could_resume() {
    let (mut terminal, _state) = open(&["examples/nat.pl"]);
    terminal.send("\x1a\r");
    terminal.expect("step 1 · inductive");
}

#[test]
fn a_signal_ends_the_process_after_the_terminal_is_restored() {
    for (sent, name) in [(Signal::TERM, "Terminated"), (Signal::HUP, "Hangup")] {
        let (mut terminal, _state) = open(&["examples/nat.pl"]);
        signal(&terminal, sent);
        let status = terminal.child.wait().unwrap();
        assert!(status.signal().is_some_and(|signal| signal.contains(name)), "{status:?}");
        terminal.settle(QUIET);
        assert!(!terminal.parser.screen().alternate_screen());
    }
}

#[test]
fn a_prompt_edits_words_and_reads_pasted_lines_as_lines() {
    let (mut terminal, _state) = open(&["examples/nat.pl"]);
    terminal.send(":query oops nat(0)\x1bb\x1bb\x1bb\x1bd\r");
    terminal.expect("?- nat(0) ");
    terminal.send(":query \x1b[200~nat(0) % any\r, nat(a).\x1b[201~\r");
    terminal.expect("step 0 · failed");
}

#[test]
fn plain_terminals_get_no_colours_and_no_other_characters_at_any_size() {
    let state = tempdir().unwrap();
    let mut command = pty::strew(state.path(), &["examples/nats.pl", "--ascii"]);
    command.env("NO_COLOR", "1");
    let mut terminal = Terminal::start(command);
    terminal.expect("q quit");
    for (columns, rows) in [(1, 1), (20, 3), (80, 24)] {
        terminal.master.resize(pty::size(columns, rows)).unwrap();
        terminal.send("\r");
        terminal.settle(QUIET);
    }
    terminal.expect("step 3 - productive");
    let screen = terminal.parser.screen();
    let cells =
        || (0..24).flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column)));
    assert!(
        terminal.written.is_ascii()
            && cells().all(|cell| cell.fgcolor() == vt100::Color::Default)
            && cells().any(vt100::Cell::inverse)
    );
}
