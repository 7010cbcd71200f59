//! Terms and numbers as a running program reads them.

use crate::program::DoubleQuotes;
use crate::syntax::{parse_number, read_term};
use crate::term::{Heap, Number, Operators};

#[test]
fn a_term_is_read_up_to_its_stop() {
    let read =
        |text| read_term(text, &Operators::default(), DoubleQuotes::Codes, &mut Heap::default());
    let first = read(" f(Y, _, X, Y). g.").unwrap().unwrap();
    let names: Vec<_> = first.variable_names.iter().map(|(name, _)| name.as_str()).collect();
    assert_eq!((names, first.consumed_bytes), (vec!["Y", "X"], 15));
    assert!(read(" % nothing\n").unwrap().is_none());
    for (text, consumed, incomplete) in
        [("f(a", 3, true), ("'a. b", 5, true), ("/* a. ", 6, true), ("a b. c.", 4, false)]
    {
        let error = read(text).unwrap_err();
        assert_eq!((error.consumed_bytes, error.incomplete), (consumed, incomplete), "{text}");
    }
}

#[test]
fn a_number_is_the_whole_text() {
    for (text, number) in [
        ("-12", Number::Int(-12)),
        ("+0xff", Number::Int(255)),
        ("0'a", Number::Int(97)),
        ("1e3", Number::Float(1e3)),
    ] {
        assert_eq!(parse_number(text), Some(number));
    }
    for text in ["", "-", "- 1", " 1", "1 ", "1.", "1a", "--1", "a"] {
        assert_eq!(parse_number(text), None, "{text:?}");
    }
}
