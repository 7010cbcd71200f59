use proptest::collection::vec;
use proptest::prelude::*;
use unicode_width::UnicodeWidthStr;

use super::*;
use crate::program::Query;
use crate::term::{Occurs, canonical, sym};
use crate::testing::{config, load, query};

/// A query of equations, solved.
fn solved(text: &str) -> Query {
    let mut query = query(&load(""), text);
    for &goal in &query.goals {
        let [left, right] = query.heap.unpack(goal, sym::EQUALS).unwrap();
        assert!(query.heap.unify(left, right, Occurs::Allow));
    }
    query
}

/// Gives `show` a printer and the value of the first variable.
fn with_value<T>(text: &str, show: impl FnOnce(Printer<'_>, Term) -> T) -> T {
    let query = solved(text);
    show(Printer::new(&query.heap, &Operators::default()), query.vars[0].1)
}

fn joined(entries: &[(String, String)]) -> String {
    let equations: Vec<_> =
        entries.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    equations.join(", ")
}

fn answer(text: &str) -> String {
    let query = solved(text);
    joined(&Printer::new(&query.heap, &Operators::default()).bindings(&query.vars).unwrap())
}

/// `X0 = f(X1,X1), X1 = f(X2,X2), …`, which is exponential when written out.
fn doubling(last: &str) -> String {
    let steps: String = (0..100).map(|n| format!("X{n} = f(X{0},X{0}), ", n + 1)).collect();
    format!("{steps}X100 = {last}")
}

#[test]
fn terms_print_compactly() {
    for text in [
        "f(0,s(0),[1,2|L],\"s\",'A b',{x,y},[],1.0e22)",
        "a:-b,c;d->e",
        "Y is Z+1 mod 2",
        "1-(2-3)-4",
        "f((a,b),(a:-b),-,[-])",
        "[-(1),-1,- 1^2,1- -1,-a,- -a,-(a+b),\\+ (a,b),(-)=(-)]",
        "'\\x1B\\\\n\\x202E\\'",
    ] {
        assert_eq!(with_value(&format!("X = ({text})"), |mut p, x| p.goal(x)).unwrap(), text);
    }
    assert_eq!(answer("X = (a:-b), Y = a+b, Z = (+)"), "X = (a:-b), Y = a+b, Z = (+)");
    // SWI-Prolog takes `-{` for a dict, and has no operator `inductive`.
    assert_eq!(answer("X = -({a}), Y = inductive(a)"), "X = - {a}, Y = inductive(a)");
    assert_eq!(answer("X = -1.5NaN, X = 1.5NaN"), "X = 1.5NaN");
    assert_eq!(indicator(Functor::new(Symbol::new("a b"), 1)), "'a b'/1");
}

#[test]
fn variables_and_names_go_one_to_one() {
    let (mut heap, operators) = (Heap::default(), Operators::default());
    let vars = ["X", "X", "X1", "_", "_", "Y"].map(|name| heap.var(Symbol::new(name)));
    let term = heap.compound(Symbol::new("f"), &vars);
    let namer = |var| (var == vars[5]).then(|| "S1".to_owned());
    let mut printer = Printer::new(&heap, &operators).named(&namer);
    printer.reserve(&[(Symbol::new("X"), vars[1])]);
    assert_eq!(printer.term(term).unwrap(), "f(X1,X,X1_1,_1,_2,S1)");
    assert_eq!(printer.brief(vars[4], 9), "_2");
    assert_eq!(answer("X = Y, Z = f(Y,_)"), "X = X, Y = X, Z = f(X,_1)");
}

#[test]
fn cycles_print_as_their_smallest_equations() {
    assert_eq!(answer("L = [1,1,1|L]"), "L = [1|L]");
    assert_eq!(answer("L = [1,2,1,2|L], M = [2|L]"), "L = [1|M], M = [2|L]");
    assert_eq!(answer("X = f(X), Y = f(f(Y)), Z = g(Y)"), "X = f(X), Y = X, Z = g(X)");
    let query = solved("X = g(L,M), L = [0|L], M = [0,0|M]");
    let entries = Printer::new(&query.heap, &Operators::default()).bindings(&query.vars[..1]);
    assert_eq!(joined(&entries.unwrap()), "X = g(_C1,_C1), _C1 = [0|_C1]");
}

#[test]
fn a_cycle_keeps_its_name_and_its_equation_is_given_once() {
    with_value("X = p(L), L = [a,a|L]", |mut printer, x| {
        assert_eq!(printer.goal(x).unwrap(), "p(_C1)");
        assert_eq!(printer.brief(x, 40), "p([a|_C1])");
        assert_eq!(joined(&printer.cycles().unwrap()), "_C1 = [a|_C1]");
        assert_eq!(printer.goal(x).unwrap(), "p(_C1)");
        assert_eq!(printer.cycles().unwrap(), []);
    });
    let (query, operators) = (solved("X = p(L), L = [a,a|L]"), Operators::default());
    let mut printer = Printer::new(&query.heap, &operators);
    assert_eq!(joined(&printer.brief_bindings(&query.vars, 20)), "X = p(L), L = [a|L]");
    assert_eq!(printer.brief(query.vars[0].1, 20), "p(L)");
}

#[test]
fn exponential_terms_are_refused_in_full_and_elided_in_brief() {
    with_value(&doubling("a"), |mut printer, x| {
        assert_eq!(printer.term(x), Err(TooLarge));
        assert_eq!(printer.brief(x, 20), "f(f(f(…),f(…)),f(…))");
    });
}

#[test]
fn a_dense_cycle_names_its_shared_parts() {
    let entries = with_value(&doubling("g(X0)"), |mut p, x| p.bindings(&[(Symbol::new("X0"), x)]));
    assert_eq!(entries.unwrap().len(), 101);
}

#[test]
fn a_long_cycle_is_minimised_and_shown_in_part() {
    let round = format!("{}b", "a,".repeat(50_000));
    let text = format!("L = [{round},{round}|L]");
    assert!(answer(&text) == format!("L = [{round}|L]"));
    assert_eq!(with_value(&text, |mut p, x| p.brief(x, 9)), "[a,a,a,…]");
}

#[test]
fn canonical_ignores_names_but_not_sharing_of_variables() {
    let key = |text: &str| with_value(text, |printer, x| canonical(printer.notation.heap, &[x]));
    assert_eq!(key("X = f(A,B,A)"), key("X = f(B,C,B)"));
    assert_ne!(key("X = f(A,B,A)"), key("X = f(A,B,B)"));
    assert_eq!(key(&doubling("g(A,B)")), key(&doubling("g(B,C)")));
    assert_ne!(key(&doubling("g(A,B)")), key(&doubling("g(A,A)")));
}

#[test]
fn brief_keeps_the_outer_shape() {
    let iterate = |height, base| format!("{}{base}{}", "s(".repeat(height), ")".repeat(height));
    for (text, width, expected) in [
        ("p(f(g(h(i(j)))),[1,2,3,4,5,6,7,8,9],last)", 30, "p(f(g(h(i(…)))),[1,2,…],last)"),
        ("p(first,second,third)", 14, "p(first,…,…)"),
        ("p(a,b,c,d,e,f,g,h,i,j)", 12, "p(a,b,c,d,…)"),
        ("p(a_name_that_goes_on_and_on_and_on,b)", 20, "p(a_name_that_…,b)"),
        ("'世界世界世界'", 9, "世界世界…"),
        (&iterate(5, "0"), 40, "s(s(s(s(s(0)))))"),
        (&iterate(5, "0"), 10, "s^5(0)"),
        (&iterate(1000, "0"), 40, "s^1000(0)"),
        (&iterate(9, "N"), 40, "s^9(N)"),
        (&iterate(1000, "N"), 40, "s^500+(…)"),
        (&iterate(9, "X"), 40, "s(_C1)"),
        (&"7".repeat(5000), 40, "<about 5000 digits>"),
    ] {
        assert_eq!(with_value(&format!("X = {text}"), |mut p, x| p.brief(x, width)), expected);
    }
    assert_eq!(with_value("X = f(long,longer)", |p, x| p.ascii(true).brief(x, 8)), "f(...)");
}

#[test]
fn a_clause_gives_its_head_the_room_first() {
    let program = load("fibs(X,Y,[X|S]) :- add(X,Y,Z), \\+ bad(_), fibs(Y,Z,S).").program;
    let clause = program.clauses().next().unwrap().1;
    let body: Vec<_> = program.body(clause).iter().map(|goal| goal.term).collect();
    let mut printer = Printer::new(&program.heap, &program.operators).source_names();
    for (width, expected) in [
        (80, "fibs(X,Y,[X|S]) :- add(X,Y,Z), \\+bad(_), fibs(Y,Z,S)"),
        (40, "fibs(X,Y,[X|S]) :- add(…), \\+…, fibs(…)"),
        (20, "fibs(X,Y,[X|S]) :- …"),
    ] {
        assert_eq!(printer.clause(clause.head, &body, width), expected);
    }
}

/// Equations for `V0`, `V1`, … that refer to each other at random, and so are mostly cyclic.
fn equations() -> impl Strategy<Value = String> {
    vec((0..6, 0..8_usize, 0..8_usize), 1..9).prop_map(|nodes| {
        let value = |&(shape, a, b): &(i32, usize, usize)| match (shape, a % nodes.len(), b) {
            (0, ..) => "'世 界'".to_owned(),
            (1 | 2, a, _) => format!("s(V{a})"),
            (3, a, b) => format!("V{a}-V{b}"),
            (_, a, b) => format!("[V{a}|V{b}]"),
        };
        let entries = nodes.iter().enumerate().map(|(n, node)| (format!("V{n}"), value(node)));
        joined(&entries.collect::<Vec<_>>())
    })
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn an_answer_pasted_back_gives_the_same_terms(text in equations(), shown in 1..4_usize) {
        let query = solved(&text);
        let vars = &query.vars[..shown.min(query.vars.len())];
        let entries = Printer::new(&query.heap, &Operators::default()).bindings(vars)?;
        let again = solved(&joined(&entries));
        let value = |name| again.vars.iter().find(|var| var.0 == name).unwrap().1;
        let (before, after): (Vec<_>, Vec<_>) = vars.iter().map(|&(n, t)| (t, value(n))).unzip();
        prop_assert_eq!(canonical(&query.heap, &before), canonical(&again.heap, &after));
    }

    #[test]
    fn canonical_agrees_with_comparing_the_terms(text in equations()) {
        let Query { heap, vars, .. } = solved(&text);
        // With every variable in the tuple, no renaming is possible.
        let all = vars.iter().map(|var| var.1);
        let key = |term| canonical(&heap, &all.clone().chain([term]).collect::<Vec<_>>());
        for (a, b) in all.clone().flat_map(|a| all.clone().map(move |b| (a, b))) {
            prop_assert_eq!(key(a) == key(b), heap.identical(a, b));
        }
    }

    #[test]
    fn brief_is_never_too_wide(text in equations(), width in 0..40_usize, ascii: bool) {
        let (Query { heap, vars, goals, .. }, operators) = (solved(&text), Operators::default());
        let mut printer = Printer::new(&heap, &operators).ascii(ascii);
        let mut texts = vec![printer.brief(vars[0].1, width), printer.clause(vars[0].1, &goals, width)];
        texts.extend(printer.brief_bindings(&vars, width).into_iter().map(|(_, value)| value));
        prop_assert!(texts.iter().all(|text| text.width() <= width), "{texts:?}");
    }
}
