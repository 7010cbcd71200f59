use crate::testing::{answer, case, debugger, script, try_command};

const AWKWARD: &str = r#":- coinductive s/1. s(['a"b\\&_{}%$λ'|T]) :- s(T), t. t. t :- u."#;

#[test]
fn each_format_escapes_what_it_must() {
    let mut awkward = debugger(AWKWARD, "s(L)");
    script(&mut awkward, "solve");
    let exports = ["text", "json", "dot", "latex", "tree latex", "proof text", "script"];
    let texts = exports
        .map(|what| format!("== {what}\n{}\n", script(&mut awkward, &format!("export {what} -"))));
    insta::assert_snapshot!(texts.concat());
}

#[test]
fn an_exported_script_leads_to_the_same_state_and_stays_linear() {
    for (program, query, commands) in [
        ("fibnats.pl", "fibnats(X,Y)", "advance 5; back 2; mark add/3 coinductive; advance 400"),
        ("nats.pl", "nats(X)", "advance 60; loop . ^3"),
        (
            "conn.pl",
            "conn(a,c)",
            "step 0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.1; step 0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.1.2",
        ),
    ] {
        let (mut original, mut copy) =
            (debugger(&case(program), query), debugger(&case(program), query));
        let text = script(&mut original, &format!("{commands}; export script -"));
        for line in text.lines().filter(|line| !line.starts_with('%')) {
            assert!(line.len() < 60, "{line}");
            try_command(&mut copy, line).unwrap();
        }
        assert_eq!(
            (copy.tree().now(), copy.view().status(), answer(&copy)),
            (original.tree().now(), original.view().status(), answer(&original))
        );
    }
}

#[test]
fn what_is_too_large_for_a_format_is_refused() {
    let mut from = debugger(&case("from.pl"), "from(0,X)");
    script(&mut from, "advance 1000");
    assert!(try_command(&mut from, "export latex -").unwrap_err().contains("too large"));
    assert!(script(&mut from, "export text -").ends_with("[depth 1,000] clause 0, open"));
}
