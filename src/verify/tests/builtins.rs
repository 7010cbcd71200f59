//! Built-in goals, and the searches behind negations and conditions.

use proptest::prelude::*;

use super::*;
use crate::testing::config;

const PROGRAM: &str = "
    :- coinductive ones/1.
    ones([1|T]) :- ones(T).
    edge(a,b). edge(b,a). edge(b,c).
    path(X,Y) :- edge(X,Y).
    path(X,Y) :- edge(X,Z), path(Z,Y).
    conn(X,Y) :- conn(X,Z), conn(Z,Y).
    conn(a,b). conn(b,c).
    up(X) :- up(s(X)).
    then_bind(X) :- X = b.
    even(0).
    even(N) :- succ(M, N), \\+ even(M).
    ab --> [a], [b].
";

fn verdict(goal: &str, moves: &str) -> Result<Evidence, Flaw> {
    checked(PROGRAM, goal, moves)
}

#[test]
fn a_test_must_hold_for_all_values_of_its_variables() {
    let holding = "true; f(X) == f(X); a \\= b; dif(f(X,a), f(Y,b)); 3 is 1 + 2; 1 =:= 1.0; \
        atom(a); atomic(\"s\"); compound(f(X)); number(1.5); integer(100000000000000000000); \
        succ(3, 4); between(1, 3, 3); between(1, inf, 7); g(a) \\= f(_)";
    for goal in holding.split(';') {
        assert_eq!(verdict(goal, "first"), Ok(Inductive), "{goal}");
    }
    let failing = "fail; a = b; X == Y; X \\= a; X \\= f(X); X is 1 + 2; 3.0 is 1 + 2; 1 < 1; \
        X > 0; 1 < 1 / 0; atom(X); atom(1); atom([]); succ(X, 4); succ(-1, 0); between(1, 3, 4); \
        between(1, 3, X); f(a) \\= f(_)";
    for goal in failing.split(';') {
        assert_eq!(verdict(goal, "first"), Err(Flaw::Untrue(ROOT)), "{goal}");
    }
    assert_eq!(verdict("true", "second"), Err(Flaw::WrongRule(ROOT)));
    assert_eq!(verdict("write(a)", "first"), Err(Flaw::WrongRule(ROOT)));
    assert_eq!(verdict("call(G)", "first"), Err(Flaw::WrongRule(ROOT)));
}

#[test]
fn control_constructs_pass_on_exactly_their_goals() {
    for (goal, moves) in [
        ("true, true ; fail", "first first first"),
        ("fail ; true", "second first"),
        ("call(edge(a), b)", "first 1"),
        ("call((true, true))", "first first first"),
        ("between(1, 3, 2)", "second first"),
        ("phrase(([a], [b]), [a,b])", "first first first"),
    ] {
        let mut case = Case::new(PROGRAM, goal, moves);
        assert_eq!(case.check(), Ok(Inductive), "{goal}");
        case.proof.goals[1] = Term::atom(Symbol::new("otherwise"));
        assert_eq!(case.check(), Err(Flaw::OtherChildren(ROOT)), "{goal}");
    }
    assert_eq!(verdict("between(3, 3, X)", "second"), Err(Flaw::WrongRule(ROOT)));
    assert_eq!(verdict("(fail -> true)", "second"), Err(Flaw::WrongRule(ROOT)));
}

#[test]
fn a_negation_holds_only_if_there_is_no_solution_at_all() {
    for test in [
        "edge(c, _)",
        "path(a, d)",
        "ones([1,2|_])",
        "(up(0), edge(d, _))",
        "(X > 5, between(1, 5, X))",
        "(\\+ then_bind(X), X = b)",
        "(member(X, [1,2]) -> X > 1 ; true)",
        "\\+ conn(a, c)",
        "even(20001)",
        "(length(L, N), N < 0, L = [_,_])",
        "phrase(ab, [a,c])",
        "atom([])",
    ] {
        let program = format!("main :- \\+ {test}. {PROGRAM}");
        assert_eq!(checked(&program, "main", "0 first"), Ok(Inductive), "{test}");
    }
    for test in ["edge(X, c)", "path(a, c)", "conn(a, c)", "ones(X)", "even(10)", "\\+ fail"] {
        assert_eq!(
            verdict(&format!("\\+ {test}"), "first"),
            Err(Flaw::HasSolution(ROOT)),
            "{test}"
        );
    }
    for test in ["X > 0", "\\+ edge(X, c)", "write(a)", "1 < 1 / 0"] {
        assert_eq!(verdict(&format!("\\+ {test}"), "first"), Err(Flaw::Unsettled(ROOT)), "{test}");
    }
}

#[test]
fn binding_the_variables_of_a_negation_does_not_help_it() {
    let mut case = Case::new(PROGRAM, "\\+ edge(a, _)", "first");
    case.bind(0, "z");
    assert_eq!(case.check(), Err(Flaw::HasSolution(ROOT)));
}

#[test]
fn a_branch_is_taken_only_when_its_condition_is_settled() {
    let branch = |test: &str, way: &str| verdict(&format!("({test} -> true ; true)"), way);
    assert_eq!(branch("edge(a, _)", "then first"), Ok(Inductive));
    assert_eq!(branch("conn(a, c)", "first first"), Ok(Inductive));
    assert_eq!(branch("member(X, [a, X])", "first first"), Ok(Inductive));
    assert_eq!(branch("edge(c, X)", "second first"), Ok(Inductive));
    assert_eq!(branch("edge(a, X)", "first first"), Err(Flaw::UnprovedCondition(ROOT)));
    assert_eq!(branch("X = Y", "first first"), Err(Flaw::UnprovedCondition(ROOT)));
    assert_eq!(branch("edge(c, a)", "first first"), Err(Flaw::UnprovedCondition(ROOT)));
    assert_eq!(branch("edge(a, X)", "second first"), Err(Flaw::HasSolution(ROOT)));
}

const ATOMS: usize = 5;

/// The ground atoms that hold: the least fixed point over the inductive ones, inside which a
/// loop may run through coinductive ones only.
fn model(clauses: &[(usize, Vec<usize>)], coinductive: &[bool]) -> [bool; ATOMS] {
    let follows = |atom, known: &dyn Fn(usize) -> bool| {
        clauses.iter().any(|(head, body)| *head == atom && body.iter().all(|&goal| known(goal)))
    };
    let mut proved = [false; ATOMS];
    for _ in 0..=2 * ATOMS {
        let mut assumed: [bool; ATOMS] = std::array::from_fn(|atom| coinductive[atom]);
        for _ in 0..=ATOMS {
            let known = |goal: usize| proved[goal] || assumed[goal];
            assumed = std::array::from_fn(|atom| assumed[atom] && follows(atom, &known));
        }
        proved = std::array::from_fn(|atom| assumed[atom] || follows(atom, &|goal| proved[goal]));
    }
    proved
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn refutations_agree_with_the_fixed_point_on_ground_programs(
        clauses in prop::collection::vec((0..ATOMS, prop::collection::vec(0..ATOMS, 0..3)), 1..9),
        coinductive in prop::collection::vec(any::<bool>(), ATOMS),
    ) {
        let mut text = String::new();
        for (head, body) in &clauses {
            let body: String = body.iter().map(|goal| format!(", p{goal}")).collect();
            text += &format!("p{head} :- true{body}.\n");
        }
        for atom in (0..ATOMS).filter(|&atom| coinductive[atom]) {
            text += &format!(":- coinductive p{atom}/0.\n");
        }
        for (atom, holds) in model(&clauses, &coinductive).into_iter().enumerate() {
            let expected = if holds { Err(Flaw::HasSolution(ROOT)) } else { Ok(Inductive) };
            prop_assert_eq!(checked(&text, &format!("\\+ p{atom}"), "first"), expected);
        }
    }
}
