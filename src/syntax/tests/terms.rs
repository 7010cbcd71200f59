use crate::syntax::{parse_indicators, parse_query, parse_term};
use crate::term::{Heap, Operators, Printer, Symbol, canonical};
use crate::testing::{load, query};

/// Checks that each text is the same term as one written with no operators.
#[track_caller]
fn assert_reads(operators: &Operators, cases: &[(&str, &str)]) {
    for (text, plain) in cases {
        let mut heap = Heap::default();
        let [read, expected] = [text, plain]
            .map(|text| parse_term(operators, &mut heap, text).unwrap_or_else(|e| panic!("{e}")));
        let printed = Printer::new(&heap, operators).goal(read).unwrap();
        assert!(
            canonical(&heap, &[read]) == canonical(&heap, &[expected]),
            "{text} gave {printed}"
        );
    }
}

#[test]
fn operators_nest_by_priority_and_associativity() {
    assert_reads(
        &Operators::default(),
        &[
            ("1+2*3-4", "-(+(1,*(2,3)),4)"),
            ("a^b^c", "^(a,^(b,c))"),
            ("a:-b,c;d->e", ":-(a,;(','(b,c),->(d,e)))"),
            ("\\+a=b,c", "','(\\+(=(a,b)),c)"),
            ("- a^2", "-(^(a,2))"),
            ("- - a", "-(-(a))"),
            ("X is Y mod 2", "is(X,mod(Y,2))"),
            ("X = \\+a", "=(X,\\+(a))"),
            ("f(a:-b,c)", "f(:-(a,b),c)"),
            ("(a|b)", "'|'(a,b)"),
        ],
    );
}

#[test]
fn a_bracket_after_a_name_opens_arguments_only_where_an_operand_is_due() {
    assert_reads(
        &Operators::default(),
        &[
            ("a=(b,c;d)", "=(a,;(','(b,c),d))"),
            ("a mod(b)", "mod(a,b)"),
            ("\\+ (a,b)", "\\+(','(a,b))"),
            ("\\+ =(a,b)", "\\+(=(a,b))"),
            ("-(a)^2", "^(-(a),2)"),
        ],
    );
}

#[test]
fn operators_are_atoms_where_they_have_no_operand() {
    assert_reads(
        &Operators::default(),
        &[
            ("[-,+|*]", "'[|]'((-),'[|]'((+),(*)))"),
            ("- = a", "=((-),a)"),
            ("a = -", "=(a,(-))"),
            ("table = X", "=((table),X)"),
            ("X \\= table, p", "','(\\=(X,(table)),p)"),
            ("X = a-table-b", "=(X,-(-(a,(table)),b))"),
        ],
    );
}

#[test]
fn a_minus_is_a_sign_only_right_before_a_number() {
    assert_reads(
        &Operators::default(),
        &[("- 1", "-(1)"), ("a -1", "-(a,1)"), ("a- -1", "-(a,(-1))"), ("-2^2", "^((-2),2)")],
    );
    let mut heap = Heap::default();
    assert_eq!(parse_term(&Operators::default(), &mut heap, "-1").unwrap().as_small(), Some(-1));
}

#[test]
fn numbers_in_every_notation() {
    assert_reads(
        &Operators::default(),
        &[
            ("[0'a,0' ,0'\\n,0''',0'é]", "[97,32,10,39,233]"),
            ("[0xff,0o17,0b101,36'z,1_000_000]", "[255,15,5,35,1000000]"),
            ("[1.5e3,1e2,2.5E-1]", "[1500.0,100.0,0.25]"),
            ("-0x10000000000000000", "-18446744073709551616"),
        ],
    );
}

#[test]
fn quotes_and_escapes() {
    assert_reads(
        &Operators::default(),
        &[
            ("'\\x61\\\\142\\\\u0063\\U00000064'", "abcd"),
            ("'it''s'", "'it\\'s'"),
            ("'a\\\nb\\c  c'", "abc"),
            ("'a\nb\\t\\s'", "'a\\nb\t '"),
            ("\"a\"\"b\"", "\"a\\\"b\""),
            ("`ab`", "[97,98]"),
            ("f(‘a b’,“c”)", "f('a b',\"c\")"),
            ("f(été,世界,→,Ärger)", "f('été','世界','→',X)"),
        ],
    );
}

#[test]
fn lists_curly_terms_variables_and_comments() {
    assert_reads(
        &Operators::default(),
        &[
            ("[a,b|[ ]]", "'[|]'(a,'[|]'(b,'[]'))"),
            ("{a,b}", "'{}'(','(a,b))"),
            ("f({ },{}(a))", "f('{}',{a})"),
            ("f(_,_,_A,_A)", "f(X,Y,Z,Z)"),
            ("f(a, % one\n/* two */\u{a0}b)", "f(a,b)"),
        ],
    );
}

#[test]
fn a_program_defines_and_removes_operators() {
    let loaded = load(
        ":- op(700, xfx, [likes, ===>]), op(200, yf, !), op(900, fy, no).
         :- op(0, yfx, mod).",
    );
    let operators = &loaded.program.operators;
    assert_reads(
        operators,
        &[("no a likes b", "no(likes(a,b))"), ("3! ! + 1 ===> x", "===>(+(!(!(3)),1),x)")],
    );
    assert!(parse_term(operators, &mut Heap::default(), "a mod b").is_err());
}

#[test]
fn a_query_may_have_a_prompt_and_a_stop() {
    let loaded = load("p(a).");
    for text in ["p(X), p(_)", " ?- p(X), p(_) . % why", "?-p(X), p(_)."] {
        let query = query(&loaded, text);
        assert_eq!((&*query.text, query.goals.len(), query.vars.len()), ("p(X), p(_)", 2, 1));
    }
    for (text, message) in [
        ("", "query:1:1: expected a term, found the end of the text"),
        ("p(a). p(b).", "query:1:7: expected nothing after the full stop; join goals with a comma"),
        ("p(a), 3", "query:1:1: a number or a string cannot be a goal"),
    ] {
        assert_eq!(parse_query(&loaded.program, text).err().unwrap().summaries(), [message]);
    }
}

#[test]
fn indicators_with_and_without_arities() {
    let expected = [("p", Some(1)), ("a b", Some(2)), ("q", None), ("g", Some(3)), ("+", Some(2))];
    let expected = expected.map(|(name, arity)| (Symbol::new(name), arity));
    assert_eq!(parse_indicators("p/1,'a b'/2, q, g//1, (+)/2").unwrap(), expected);
    assert!(parse_indicators("p/x").unwrap_err().to_string().contains("name/arity"));
}
