use super::errors;

#[test]
fn an_error_shows_its_place_its_line_and_what_was_expected() {
    let expected = "\
a.pl:2:8: error: expected an operator, `,` or `)`, found `Y`
  |
2 |     q(é,X Y).
  |           ^
  |
  = help: is a comma missing?";
    assert_eq!(errors("p :-\n\tq(é,X Y).").to_string(), expected);
}

#[test]
fn the_usual_slips_get_a_hint_and_hide_no_later_error() {
    for (text, place, words) in [
        ("p(a)\nq(b).", "1:5", "a full stop is missing"),
        ("p :- q\nr :- s.", "1:7", "a full stop is missing"),
        ("p :- q\n  r.", "2:3", "a comma or a full stop missing"),
        ("p :- q,\nr :- s.", "2:3", "is a full stop missing"),
        ("p(a).q(b).", "1:5", "followed by a space"),
        ("p('a).", "1:3", "unclosed quote"),
        ("p('a).\nq('b').", "1:3", "unclosed quote"),
        ("p(\"a,\n  b).", "1:3", "unclosed quote"),
        ("p(‘a).", "1:3", "curly quote"),
        ("p(X').", "1:4", ".logic"),
        ("p('a\nb'), q r.", "2:8", "found `r`"),
        ("p(f(a).", "1:7", "`(` at line 1, column 2 is unclosed"),
        ("p([a).", "1:5", "`[` at line 1, column 3 is unclosed"),
        ("p(a)).", "1:5", "no opening bracket"),
        ("p(a,).", "1:5", "remove the comma"),
        ("p (a).", "1:3", "remove the space"),
        ("P(a).", "1:2", "call/N"),
        ("p :- 1 <= 2.", "1:8", "`=<`"),
        ("p :- not q.", "1:10", "not(Goal)"),
        ("a likes b.", "1:3", "op/3"),
        ("p :– q.", "1:3", "typographic dash"),
        ("p(a\u{200b}).", "1:4", "zero-width character U+200B"),
        ("p :- a = b = c.", "1:12", "priority clash"),
        ("p('\\q').", "1:4", "`\\q` is not a valid escape"),
        ("p('\\xD800\\').", "1:4", "not a valid escape"),
        ("p(1e999).", "1:3", "too large for a float"),
        ("X :- p.", "1:1", "head must be"),
        ("p :- 1.", "1:1", "cannot be a goal"),
        ("a --> [x|_].", "1:1", "unbound"),
        ("1 => q.", "1:1", "head must be"),
        (":- op(1300, xfx, a).", "1:1", "from 0 to 1200"),
        (":- op(200, xxx, a).", "1:1", "type must be"),
        (":- op(200, xfx, ',').", "1:1", "name must be"),
        (":- coinductive p(_).", "1:1", "name/arity"),
    ] {
        let found = errors(&format!("{text}\nfine.\nlast(.\n")).summaries();
        assert_eq!(found.len(), 2, "{text}: {found:?}");
        assert!(found[0].starts_with(&format!("a.pl:{place}: ")), "{text}: {found:?}");
        assert!(found[0].contains(words), "{text}: {found:?}");
        assert!(found[1].starts_with(&format!("a.pl:{}:6: ", text.lines().count() + 2)));
    }
}

#[test]
fn a_file_that_ends_too_soon() {
    assert_eq!(errors("p.\n/* q.\n").summaries(), ["a.pl:2:1: unclosed comment; end it with `*/`"]);
    let found = errors("p(a)\n\n").summaries().concat();
    assert!(found.starts_with("a.pl:1:5: ") && found.contains("a full stop is missing"), "{found}");
}

#[test]
fn long_lines_are_cut_and_control_characters_shown() {
    let text = format!("p({0}'\u{202e}',\u{1b}{0}a).", "a,".repeat(5000));
    let shown = errors(&text).to_string();
    assert!(shown.starts_with("a.pl:1:10007: error: unexpected control character U+001B"));
    assert!(shown.contains("'\\x202E\\',\\x1B\\a,") && shown.len() < 500, "{shown}");
}

#[test]
fn errors_past_a_hundred_are_counted() {
    let errors = errors(&"p(.\n".repeat(150));
    assert_eq!((errors.len(), errors.summaries().len()), (150, 101));
    assert!(errors.to_string().ends_with("and 50 more"));
}
