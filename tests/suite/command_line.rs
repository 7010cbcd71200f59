//! What outside scripts rely on: JSON, exit codes, and which stream gets what.

use std::process::{Command, Stdio};

use serde_json::json;

use crate::{read, strew_in, strew_on};

#[test]
fn each_way_for_a_run_to_end_has_its_word_and_its_code() {
    let program = "p(a). p(b). up(X) :- up(s(X)). cut :- !.";
    for (args, code, lines) in [
        (&["p(X)"][..], 0, r#"{"evidence":"inductive","bindings":{"X":"a"}} {"end":"stopped"}"#),
        (
            &["?- p(b).", "--answers", "all"],
            0,
            r#"{"evidence":"inductive","bindings":{}} {"end":"exhausted"}"#,
        ),
        (
            &["X = X"],
            0,
            r#"{"evidence":"inductive","bindings":{"X":"X"},"for_all":true} {"end":"stopped"}"#,
        ),
        (&["p(c)"], 1, r#"{"end":"exhausted"}"#),
        (&["up(0)", "--limit", "1000"], 3, r#"{"end":"limit"}"#),
        (&["X > 0"], 3, r#"{"end":"waiting"}"#),
        (&["cut"], 0, r#"{"evidence":"executed","bindings":{}} {"end":"stopped"}"#),
        (&["cut", "--strategy", "fair"], 2, ""),
        (&["X is 1/0"], 2, ""),
        (&["p(X"], 2, ""),
        (&[], 2, ""),
        (&["p(X)", "--answers", "0"], 2, ""),
        (&["p(X)", "--coinductive", "p/7"], 2, ""),
    ] {
        let outcome = strew_on(program, &[&["run", "test.pl", "--json"], args].concat(), "");
        assert_eq!(
            (outcome.code, outcome.out.trim_end().replace('\n', " ").as_str()),
            (code, lines),
            "{args:?}: {}",
            outcome.err
        );
        assert!(code != 2 || outcome.err.contains("error"), "{args:?}");
    }
}

#[test]
fn markings_come_from_the_command_line_too() {
    let evidence = |flags: &[&str]| {
        strew_on("p :- q. q :- p.", &[&["run", "test.pl", "p"], flags].concat(), "").out
    };
    assert!(evidence(&["--coinductive", "p/0"]).starts_with("no"));
    assert!(evidence(&["--coinductive", "p/0,q/0"]).contains("circular"));
    assert!(evidence(&["--coinductive", "all"]).contains("circular"));
}

#[test]
fn an_answer_found_by_a_loop_is_inductive_if_it_needs_none() {
    assert!(
        strew_on(":- coinductive p/1. p(X) :- p(X). p(_).", &["run", "test.pl", "p(a)"], "")
            .out
            .contains("inductive:")
    );
}

#[test]
fn a_solve_that_reaches_a_cut_ends_a_script() {
    let outcome = strew_on("p :- !.", &["script", "test.pl", "p", "--json"], "solve\nstatus\n");
    assert!(
        outcome.code == 2 && outcome.out.is_empty() && outcome.err.contains("line 1: test.pl:1:6"),
        "{}",
        outcome.err
    );
}

#[test]
fn a_coalp_file_that_marks_nothing_gets_a_note() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("s.logic"), "s (f (Y')) :- s (Y').\n").unwrap();
    assert!(strew_in(folder.path(), &["check", "s.logic"], "").err.contains("--coinductive all"));
    let marked = strew_in(folder.path(), &["run", "s.logic", "s(X)", "--coinductive", "all"], "");
    assert!(marked.out.contains("productive") && marked.err.is_empty());
}

#[test]
fn coalps_default_can_be_asked_for_and_is_named_beside_a_no() {
    let folder = tempfile::tempdir().unwrap();
    let text = "inductive : nat\nnat (s (X)) :- nat (X).\nconat (s (X)) :- conat (X).\n";
    std::fs::write(folder.path().join("n.logic"), text).unwrap();
    let run = |goal: &str, flags: &[&str]| {
        let query = format!("X = s(X), {goal}");
        strew_in(folder.path(), &[&["run", "n.logic", &query], flags].concat(), "")
    };
    let plain = run("conat(X)", &[]);
    assert!(plain.code == 1 && plain.err.contains("--coinductive unmarked"), "{}", plain.err);
    assert_eq!(run("conat(X)", &["--coinductive", "unmarked"]).code, 0);
    let inductive = run("nat(X)", &["--coinductive", "unmarked"]);
    assert_eq!((inductive.code, &*inductive.err), (1, ""));
}

#[test]
fn no_message_holds_a_control_character() {
    let program = "p :- '\\e[31m'(1).\n:- '\\e]0;x\\a'.\n";
    for query in ["X is '\\e[31mred'", "X is '\\e[31m'(1)", "p", "succ('\\e[2J', _)"] {
        for command in ["run", "script"] {
            let outcome = strew_on(program, &[command, "test.pl", query], "show\nwhy\n\x1b[2J\n");
            let said = outcome.out + &outcome.err;
            assert!(said.contains("\\x1B\\") && !said.contains(['\x1b', '\x07']), "{said:?}");
        }
    }
}

#[cfg(unix)]
#[test]
fn journals_are_private_and_overwriting_keeps_a_files_mode() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    for name in ["test.pl", "shared"] {
        std::fs::write(path(name), "p.").unwrap();
    }
    std::fs::set_permissions(path("shared"), PermissionsExt::from_mode(0o664)).unwrap();
    let args = ["script", "test.pl", "p", "--journal", "live"];
    assert_eq!(strew_in(folder.path(), &args, "save copy\nsave! copy\nsave! shared\n").code, 0);
    let mode = |name| path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(["live", "copy", "strew", "shared"].map(mode), [0o600, 0o600, 0o700, 0o664]);
}

#[test]
fn an_undefined_predicate_fails_with_a_suggestion() {
    let outcome = strew_on("parent(a,b).", &["run", "test.pl", "parnet(a,X)"], "");
    assert_eq!(outcome.code, 1);
    assert!(outcome.err.contains("parent/2") && outcome.out.contains("parnet/2 is not defined"));
}

#[test]
fn a_script_prints_only_show_and_status_as_json_and_stops_at_a_refusal() {
    let commands =
        "% the paper's figure\nstep 0.2\nshow 2\n\nadvance 1\nstatus\nstep 0.2\nstatus\n";
    let outcome = strew_on(&read("examples/fibs.pl"), &["script", "test.pl", "--json"], commands);
    let [show, status] = &outcome.json()[..] else { panic!("{}", outcome.out) };
    assert_eq!(
        (&show["step"], &show["status"], &show["bindings"]),
        (&json!(1), &json!("open"), &json!({ "X": "cons(0,S)" }))
    );
    assert_eq!(
        show["nodes"][2],
        json!({ "at": "0.2.0", "kind": "goal", "text": "add(0,s(0),Z)", "state": "open" })
    );
    assert_eq!(show["nodes"][3], json!({ "at": "0.2.0.0", "kind": "open" }));
    assert_eq!(status, &json!({ "step": 2, "status": "open" }));
    assert!(outcome.code == 2 && outcome.err.starts_with("error: line 7: "), "{}", outcome.err);
}

#[test]
fn verify_tells_a_proof_from_none_and_from_a_forgery() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &[&str], input| strew_in(folder.path(), args, input);
    std::fs::write(folder.path().join("nats.pl"), read("examples/nats.pl")).unwrap();
    assert_eq!(run(&["script", "nats.pl"], "solve\nsave proved\nback\nsave open\n").code, 0);
    std::fs::remove_file(folder.path().join("nats.pl")).unwrap();

    let proved = run(&["verify", "proved", "--json"], "");
    assert_eq!((proved.code, &proved.json()[0]["evidence"]), (0, &json!("productive")));
    assert_eq!(run(&["verify", "open"], "").code, 1);
    assert_eq!(run(&["verify", "open", "--step", "3"], "").code, 0);

    // With its checksums made right again, a journal whose loop is not allowed.
    let text = std::fs::read_to_string(folder.path().join("proved"))
        .unwrap()
        .replace(r#"[["nats",1]]"#, "[]");
    let mut checksum = crc32fast::Hasher::new();
    let records = text.lines().skip(1).map(|line| {
        let record = line.rsplit_once(' ').unwrap().0;
        checksum.update(record.as_bytes());
        format!("{record} {:08x}\n", checksum.clone().finalize())
    });
    std::fs::write(
        folder.path().join("forged"),
        format!("strew journal 1\n{}", records.collect::<String>()),
    )
    .unwrap();
    let forged = run(&["verify", "forged"], "");
    assert!(
        forged.code == 2 && forged.err.contains("step 3 cannot be taken again"),
        "{}",
        forged.err
    );
}

#[test]
fn what_is_not_a_program_ends_cleanly() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("binary"),
        [0x7f, b'E', b'L', b'F', 0, 0, 0, 1, 2, 0, 0, 0, 0, 3],
    )
    .unwrap();
    for (file, why) in [
        ("missing.pl", "no such file"),
        (".", "folder"),
        ("binary", "binary"),
        ("a\u{1b}[2J", "no such file"),
    ] {
        let outcome = strew_in(folder.path(), &["run", file, "p"], "");
        assert!(
            outcome.code == 2 && outcome.err.contains(why) && !outcome.err.contains('\u{1b}'),
            "{}",
            outcome.err
        );
    }
}

#[test]
fn an_exponential_answer_is_refused() {
    let outcome = strew_on(
        "big(0,a). big(N,f(X,X)) :- N > 0, M is N-1, big(M,X).",
        &["run", "test.pl", "big(80,X)"],
        "",
    );
    assert!(outcome.code == 2 && outcome.err.contains("too large to print"), "{}", outcome.err);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_strew"));
    command
        .args(["run", "examples/nat.pl", "--answers", "all"])
        .current_dir(env!("CARGO_MANIFEST_DIR"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn without_a_terminal_the_debugger_points_to_run_and_script() {
    let outcome = strew_on("p.", &["test.pl", "p"], "");
    assert!(
        outcome.code == 2
            && outcome.err.contains("strew run")
            && outcome.err.contains("strew script")
    );
}

#[test]
fn help_completions_and_the_man_page_know_every_subcommand() {
    for args in [
        &["--help"][..],
        &["completions", "bash"],
        &["completions", "zsh"],
        &["completions", "fish"],
        &["man"],
    ] {
        let text = strew_on("", args, "").out.to_lowercase();
        assert!(
            ["resume", "run", "check", "script", "verify", "reductions"]
                .iter()
                .all(|name| text.contains(name)),
            "{args:?}"
        );
    }
}

#[test]
fn goals_that_wait_are_referred_to_prologs_order() {
    let query = "memberchk(X,[a,b])";
    let run = strew_on("", &["run", "test.pl", query], "");
    assert!(run.code == 3 && run.out.contains("try --strategy prolog"), "{}", run.out);
    assert!(strew_on("", &["script", "test.pl", query], "solve\n").out.contains("`order prolog`"));
}
