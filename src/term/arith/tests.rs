use num_bigint::BigInt;
use num_integer::Integer;
use proptest::prelude::*;

use super::*;
use crate::program::Comparison::*;
use crate::term::{Occurs, Printer, Symbol};
use crate::testing::{config, load, query};

fn value(expression: &str) -> Result<Number, ArithError> {
    let query = query(&load(""), &format!("f(({expression}))"));
    evaluate(&query.heap, query.heap.arg(query.goals[0], 0))
}

fn big(digits: &str) -> Number {
    Number::Big(digits.parse().unwrap())
}

#[test]
fn values_are_those_of_swi_prolog() {
    use Number::{Float, Int};
    for (expression, expected) in [
        ("1 + 2 * 3 - 4", Int(3)),
        ("7 / 2", Float(3.5)),
        ("4 / 2", Int(2)),
        ("-7 // 2", Int(-3)),
        ("-7 div 2", Int(-4)),
        ("-7 mod 2", Int(1)),
        ("7 mod -2", Int(-1)),
        ("-7 rem 2", Int(-1)),
        ("min(1, 1.0)", Float(1.0)),
        ("max(1.0, 1)", Float(1.0)),
        ("min(3, inf)", Int(3)),
        ("max(-inf, 3)", Int(3)),
        ("sign(-2.5) + abs(-3)", Float(2.0)),
        ("gcd(-4, 6) + lcm(4, 6)", Int(14)),
        ("2 ** -1", Float(0.5)),
        ("-1 ^ -3", Int(-1)),
        ("0 ^ 0", Int(1)),
        ("2 ** 3.0", Float(8.0)),
        ("2 ** 64", big("18446744073709551616")),
        ("1 << 64", big("18446744073709551616")),
        ("-1 >> 100", Int(-1)),
        ("8 >> -1", Int(16)),
        ("(5 /\\ 6) + (5 \\/ 6) + xor(5, 6) + \\ 5", Int(8)),
        ("asinh(1.0e308)", Float(709.889355822726)),
        ("acosh(1.0e308)", Float(709.889355822726)),
        ("erf(1)", Float(0.8427007929497149)),
        ("erfc(1)", Float(0.1572992070502851)),
        ("lgamma(5)", Float(3.1780538303479458)),
        ("nexttoward(1, 2)", Float(1.0000000000000002)),
        ("powm(2, 10 ** 30, 1000007) - powm(4, 5 * 10 ** 29, 1000007) + powm(2, 10, 7)", Int(2)),
        ("getbit(5, 0) + getbit(5, 1) + getbit(5, 10 ** 20)", Int(1)),
        ("eval(numerator(3) + denominator(3))", Int(4)),
        ("max(1, nan) + min(nan, 1)", Int(2)),
        ("truncate(inf)", Float(f64::INFINITY)),
        ("copysign(2, -0.0) + 0 ** 0.5", Int(-2)),
        ("msb(1000)", Int(9)),
        ("round(-2.5) + integer(2.5) + ceiling(0.1) + floor(-0.1)", Int(0)),
        ("truncate(1.0e20)", big("100000000000000000000")),
        ("10 ** 400 / 10 ** 399", Int(10)),
        ("sqrt(16) + cos(0) + log(e)", Float(6.0)),
        ("[a] + [97] + \"a\"", Int(291)),
        ("-(-9223372036854775808)", big("9223372036854775808")),
        ("-9223372036854775808 / -1", big("9223372036854775808")),
        ("1 + (1 + (1 + (1 + (1 + (1 + (1 + (1 + 1)))))))", Int(9)),
    ] {
        assert_eq!(value(expression), Ok(expected), "{expression}");
    }
}

#[test]
fn errors_say_what_is_wrong() {
    for (expression, message) in [
        ("1 / 0", "division by zero"),
        ("1.5 / 0.0", "division by zero"),
        ("0 ** -1", "division by zero"),
        ("foo + 1", "`foo` is not a number"),
        ("'\\e[31m'", "`\\x1B\\[31m` is not a number"),
        ("foo(1)", "`foo/1` is not an arithmetic function"),
        ("[1, 2]", "a list or a string is a number only if it holds exactly one character"),
        ("5.0 mod 2", "`mod` takes integers, not floats"),
        ("sqrt(-1)", "`sqrt` is undefined for that value"),
        ("log(0)", "`log` is undefined for that value"),
        ("exp(1000)", "the result is too large for a float"),
        ("10 ** 400 + 0.5", "the result is too large for a float"),
    ] {
        assert_eq!(value(expression).unwrap_err().to_string(), message, "{expression}");
    }
    for expression in ["9 ** (9 ** 9)", "1 << 10 ** 30", "2 ** 4000000 * 2 ** 4000000"] {
        assert_eq!(value(expression), Err(ArithError::TooLarge), "{expression}");
    }
}

#[test]
fn error_terms_are_those_of_swi_prolog() {
    let loaded = load("");
    for (expression, formal) in [
        ("a + X", Some("instantiation_error")),
        ("foo(X)", Some("instantiation_error")),
        ("X + a", Some("type_error(evaluable,a/0)")),
        ("[]", Some("type_error(evaluable,[])")),
        ("[1, 2]", Some("type_error([],[1,2])")),
        ("[ab]", Some("type_error(character,ab)")),
        ("2 mod 1.5", Some("type_error(integer,1.5)")),
        ("0 / 0", Some("evaluation_error(zero_divisor)")),
        ("0 / 0.0", Some("evaluation_error(undefined)")),
        ("nan + 1", Some("evaluation_error(undefined)")),
        ("log(0)", Some("evaluation_error(float_overflow)")),
        ("msb(0)", Some("domain_error(not_less_than_one,0)")),
        ("powm(2, -1, 7)", Some("domain_error(not_less_than_zero,-1)")),
        ("1 rdiv 3", None),
        ("random(6)", None),
    ] {
        let mut query = query(&loaded, &format!("f(({expression}))"));
        let heap = &mut query.heap;
        let term = evaluate_at_once(heap, heap.arg(query.goals[0], 0)).unwrap_err().formal(heap);
        let text =
            term.map(|term| Printer::new(heap, &loaded.program.operators).goal(term).unwrap());
        assert_eq!(text.as_deref(), formal, "{expression}");
    }
}

#[test]
fn nan_is_unequal_to_everything() {
    let nan = value("-nan").unwrap();
    for other in [Number::Int(1), nan.clone()] {
        assert!(Unequal.holds_between(&nan, &other));
        for comparison in [Equal, Less, AtMost, Greater, AtLeast] {
            assert!(
                !comparison.holds_between(&nan, &other) && !comparison.holds_between(&other, &nan)
            );
        }
    }
}

#[test]
fn it_waits_only_where_a_binding_could_help() {
    for expression in ["X", "1 + X * 2", "[X]", "[a|T]", "0 / X"] {
        assert!(matches!(value(expression), Err(ArithError::Unbound(_))), "{expression}");
    }
    for expression in ["X + 1 / 0", "X / 0", "X mod 1.5", "X + foo", "foo(X)", "[X, Y]"] {
        assert!(!matches!(value(expression), Ok(_) | Err(ArithError::Unbound(_))), "{expression}");
    }
}

#[test]
fn integers_and_floats_compare_exactly() {
    for (less, greater) in [
        ("2.0 ** 53", "2 ** 53 + 1"),
        ("2 ** 70 - 1", "2.0 ** 70"),
        ("-(2 ** 70)", "-1"),
        ("-2.5", "-2"),
        ("10 ** 400", "inf"),
        ("-inf", "-(10 ** 400)"),
    ] {
        let (less, greater) = (value(less).unwrap(), value(greater).unwrap());
        assert!(compare_numbers(&less, &greater).is_lt(), "{less:?} < {greater:?}");
        assert!(compare_numbers(&greater, &less).is_gt(), "{greater:?} > {less:?}");
    }
    assert!(compare_numbers(&Number::Float(-0.0), &Number::Int(0)).is_eq());
}

#[test]
fn deep_shared_and_cyclic_expressions_end() {
    let (heap, one) = (&mut Heap::default(), Term::small(1).unwrap());
    let deep = (0..200_000).fold(one, |sum, _| heap.compound(sym::PLUS, &[sum, one]));
    assert_eq!(evaluate(heap, deep), Ok(Number::Int(200_001)));

    let shared = (0..200).fold(one, |sum, _| heap.compound(sym::PLUS, &[sum, sum]));
    assert_eq!(evaluate(heap, shared), Ok(Number::Big(BigInt::from(1) << 200)));

    let var = heap.var(sym::ANONYMOUS);
    let cyclic = heap.compound(sym::PLUS, &[var, var]);
    heap.unify(var, cyclic, Occurs::Note);
    assert_eq!(evaluate(heap, cyclic), Err(ArithError::Cyclic(cyclic)));
}

fn near_an_edge() -> impl Strategy<Value = BigInt> {
    let bits = prop::sample::select(vec![0, 31, 60, 63, 64]);
    (bits, -1..=1, -2..=2).prop_map(|(bits, sign, offset)| (BigInt::from(sign) << bits) + offset)
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn words_never_overflow_silently(a in near_an_edge(), b in near_an_edge()) {
        let mut cases = vec![("+", &a + &b), ("-", &a - &b), ("*", &a * &b), ("gcd", a.gcd(&b))];
        if b != BigInt::ZERO {
            cases.extend([("//", &a / &b), ("rem", &a % &b)]);
            cases.extend([("div", a.div_floor(&b)), ("mod", a.mod_floor(&b))]);
        }
        if let Ok(small @ 0..4) = u32::try_from(&b) {
            cases.extend([("<<", &a << small), (">>", &a >> small), ("**", a.pow(small))]);
        }
        let heap = &mut Heap::default();
        let args = [heap.number(&a.into()), heap.number(&b.into())];
        for (name, expected) in cases {
            let term = heap.compound(Symbol::new(name), &args);
            prop_assert_eq!(evaluate(heap, term), Ok(expected.into()), "{}", name);
        }
    }
}
