//! Lemmas against naive definitions, on random programs.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::TestRunner;

use super::Case;
use crate::engine::search::{Options, Search};
use crate::evidence::Evidence;
use crate::lemma::definitions::unfold;
use crate::program::Marked;
use crate::support::control::Control;
use crate::term::{Copier, Heap};
use crate::testing::config;
use crate::testing::random::{self, Kind, PREDICATES, Plain, PlainClause, PlainProgram, joined};

/// No program mentions the last two.
const DOMAIN: [&str; 4] = ["a", "b", "c", "d"];
const VARIABLES: [&str; 3] = ["X", "Y", "Z"];

type Atoms = BTreeSet<Plain>;
/// Premises, a conclusion, and whether it is to have an output.
type Stated = (Vec<Plain>, Plain, bool);

fn app(name: &'static str, args: &[Plain]) -> Plain {
    Plain::App(name, args.to_vec())
}

fn var(name: &str) -> Plain {
    Plain::Var(name.into())
}

fn mentions(term: &Plain, name: &str) -> bool {
    match term {
        Plain::Var(own) => own == name,
        Plain::App(_, args) => args.iter().any(|arg| mentions(arg, name)),
    }
}

/// A value for each of [`VARIABLES`].
fn valuations() -> impl Iterator<Item = [&'static str; 3]> {
    (0..64).map(|n| [n % 4, n / 4 % 4, n / 16].map(|digit| DOMAIN[digit]))
}

fn ground(term: &Plain, values: [&'static str; 3]) -> Plain {
    term.map(&|name| app(values[VARIABLES.iter().position(|&it| it == name).unwrap()], &[]))
}

fn holds(atom: &Plain, model: &Atoms) -> bool {
    match atom {
        Plain::App("=", sides) => sides[0] == sides[1],
        Plain::App("dif", sides) => sides[0] != sides[1],
        _ => model.contains(atom),
    }
}

/// The fixed points of each kind of predicate, from the outermost in, given the atoms around them.
fn model(rules: &[PlainClause], layers: &[(Marked, Vec<&str>)], outer: &Atoms) -> Atoms {
    let Some(((marked, names), inner)) = layers.split_first() else { return outer.clone() };
    let own = || rules.iter().filter(|rule| names.contains(&rule.head.name()));
    let all = own().filter(|_| marked.is_coinductive());
    let mut atoms: Atoms = all.map(|rule| rule.head.clone()).collect();
    loop {
        let whole = model(rules, inner, &(outer | &atoms));
        let derived = own().filter(|rule| rule.body.iter().all(|goal| holds(goal, &whole)));
        let next: Atoms = derived.map(|rule| rule.head.clone()).collect();
        if next == atoms {
            return whole;
        }
        atoms = next;
    }
}

#[test]
fn every_proved_lemma_is_true_in_the_model() {
    let kind = Kind { functions: false, markings: false, ..Kind::ANY };
    let lemma =
        (prop::collection::vec(random::atom(kind), 0..=2), random::atom(kind), any::<bool>());
    let marks = prop::collection::vec(prop::sample::select(&Marked::ALL[..]), 3);
    let cases = (random::program(kind), marks, any::<bool>(), prop::collection::vec(lemma, 6));
    let (proved, cyclic) = (Cell::new(0), Cell::new(0));
    let test =
        |(mut program, marks, differs, lemmas): (PlainProgram, Vec<Marked>, bool, Vec<Stated>)| {
            for goal in program.clauses.iter_mut().flat_map(|clause| &mut clause.body) {
                if let (Plain::App(name @ "=", _), true) = (goal, differs) {
                    *name = "dif";
                }
            }
            let mut text = format!("{program:?}");
            for ((name, arity), marked) in PREDICATES.iter().zip(&marks) {
                text += &format!(":- {marked} {name}/{arity}. ");
            }
            // Z is an output where it can be, in half of them.
            let has_output = |(premises, conclusion, wish): &Stated| {
                *wish && mentions(conclusion, "Z") && !premises.iter().any(|it| mentions(it, "Z"))
            };
            for lemma @ (premises, conclusion, _) in &lemmas {
                let (arrow, output) = (
                    if premises.is_empty() { "" } else { "->" },
                    if has_output(lemma) { "Z^" } else { "" },
                );
                text += &format!(":- lemma {} {arrow} {output}{conclusion:?}. ", joined(premises));
            }
            let instances = |clause: &PlainClause| {
                let instance = |values| PlainClause {
                    head: ground(&clause.head, values),
                    body: clause.body.iter().map(|goal| ground(goal, values)).collect(),
                };
                valuations().map(instance).collect::<Vec<_>>()
            };
            let rules: Vec<_> = program.clauses.iter().flat_map(instances).collect();
            let layers = [Marked::Recurrent, Marked::Inductive, Marked::Coinductive].map(|layer| {
                let own = PREDICATES.iter().zip(&marks).filter(|(_, marked)| **marked == layer);
                (layer, own.map(|((name, _), _)| *name).collect())
            });
            let model = model(&rules, &layers, &Atoms::new());
            let mut case = Case::within(&text, "true", 3_000);
            for &id in &case.proved {
                let lemma @ (premises, conclusion, _) = &lemmas[id.index()];
                for values @ [x, y, z] in valuations() {
                    let outputs = if has_output(lemma) { &DOMAIN[..] } else { &[z] };
                    prop_assert!(
                        !premises.iter().all(|premise| holds(&ground(premise, values), &model))
                            || outputs
                                .iter()
                                .any(|z| holds(&ground(conclusion, [x, y, z]), &model)),
                        "lemma {} at {values:?} in {text}",
                        id.0
                    );
                }
                proved.set(proved.get() + 1);
                let evidence = case.bench.check_lemma(&case.theory, id);
                cyclic.set(cyclic.get() + u32::from(evidence != Ok(Evidence::Inductive)));
            }
            Ok(())
        };
    TestRunner::new(config(300)).run(&cases, test).unwrap();
    assert!(proved.get() > 300 && cyclic.get() > 30, "{proved:?} proved, {cyclic:?} with cycles");
}

type Bindings = BTreeMap<String, Plain>;

fn resolved(term: &Plain, bindings: &Bindings) -> Plain {
    term.map(&|name| bindings.get(name).map_or(var(name), |value| resolved(value, bindings)))
}

/// Whether two terms may be equal. An equation that needs an infinite term is left unsolved.
fn may_unify(a: &Plain, b: &Plain, bindings: &mut Bindings) -> bool {
    match (resolved(a, bindings), resolved(b, bindings)) {
        (Plain::Var(name), other) | (other, Plain::Var(name)) => {
            bindings.extend((!mentions(&other, &name)).then_some((name, other)));
            true
        }
        (Plain::App(f, xs), Plain::App(g, ys)) => {
            f == g && xs.iter().zip(&ys).all(|(x, y)| may_unify(x, y, bindings))
        }
    }
}

/// False if every derivation of the goals fails within their depths: a finite refutation.
fn survives(
    program: &PlainProgram,
    goals: &[(Plain, u32)],
    bindings: &Bindings,
    fuel: &mut u32,
) -> bool {
    let Some(((goal, depth), rest)) = goals.split_first().filter(|_| *fuel > 0) else {
        return true;
    };
    if *depth == 0 {
        return survives(program, rest, bindings, fuel);
    }
    let equality = PlainClause { head: app("=", &[var("X"), var("X")]), body: Vec::new() };
    program.clauses.iter().chain([&equality]).any(|clause| {
        *fuel = fuel.saturating_sub(1);
        let (suffix, mut bindings) = (*fuel, bindings.clone());
        let renamed = |term: &Plain| term.map(&|name| var(&format!("{name}{suffix}")));
        let body = clause.body.iter().map(|goal| (renamed(goal), depth - 1));
        suffix == 0
            || may_unify(goal, &renamed(&clause.head), &mut bindings)
                && survives(
                    program,
                    &body.chain(rest.to_vec()).collect::<Vec<_>>(),
                    &bindings,
                    fuel,
                )
    })
}

#[test]
fn inferred_lemmas_prove_no_goal_that_has_a_finite_refutation() {
    let (kind, ground) = (Kind::ANY, Kind { variables: false, ..Kind::ANY });
    let cases = (random::program(kind), random::goal(kind), random::atom(ground), 0..3_usize);
    let (refuted, inferred) = (Cell::new(0), Cell::new(0));
    let test = |(mut program, side, start, shape): (PlainProgram, Plain, Plain, usize)| {
        // Few random programs have a goal that grows, so each gets one, with a random condition.
        let [x, y] = [var("X"), var("Y")];
        let grown = [
            [app("f", std::slice::from_ref(&x)), y.clone()],
            [y.clone(), app("f", std::slice::from_ref(&x))],
            [app("g", &[x.clone(), y.clone()]), x.clone()],
        ];
        let body = vec![side, app("grows", &grown[shape])];
        program.clauses.push(PlainClause { head: app("grows", &[x, y]), body });
        let Plain::App(_, args) = start else { unreachable!("an atom has a predicate") };
        let goal = app("grows", &[args[0].clone(), args[args.len() - 1].clone()]);
        let text = format!(":- coinductive grows/2. {program:?}");
        let mut case = Case::new(&text, &format!("{goal:?}"));
        case.infer(8_000);
        let is_proved = !case.proved.is_empty() && case.answer().is_some();
        let is_refuted = !survives(&program, &[(goal.clone(), 6)], &Bindings::new(), &mut 600);
        prop_assert!(!(is_proved && is_refuted), "{goal:?} in {text}");
        refuted.set(refuted.get() + u32::from(is_refuted));
        inferred.set(inferred.get() + u32::from(is_proved));
        Ok(())
    };
    TestRunner::new(config(200)).run(&cases, test).unwrap();
    assert!(
        refuted.get() > 30 && inferred.get() > 30,
        "{refuted:?} refuted, {inferred:?} inferred"
    );
}

#[test]
fn an_unfolded_output_agrees_with_an_observation() {
    const DEPTH: u32 = 4;
    let pick = |texts: &'static [&str]| prop::sample::select(texts);
    let cases = (
        (pick(&["s(A)", "g(A,B)", "g(B,A)", "[b|A]"]), pick(&["A", "B", "s(B)", "a"])),
        pick(&["A", "B", "h(A,B)", "b"]),
        pick(&["[#|T]", "c(T,#)", "c(#,d(T))", "n(T,#,T)"]),
        0..3_usize,
    );
    let test = |((first, second), element, cell, place): ((&str, &str), &str, &str, usize)| {
        let call = |state: [&str; 2], output| {
            let mut args = state.to_vec();
            args.insert(place, output);
            format!("p({})", args.join(","))
        };
        let cell = cell.replace('#', element);
        let (head, body) = (call(["A", "B"], &cell), call([first, second], "T"));
        let mut case =
            Case::new(&format!(":- coinductive p/3. {head} :- {body}."), &call(["0", "a"], "S"));
        case.infer(100_000);
        let (values, heap) = (case.values(), case.query.heap.clone());
        let options = Options { observe: Some(DEPTH), ..Options::default() };
        let (program, prefix) = (case.program.clone(), case.problem().prefix);
        let mut search = Search::new(program, &case.marking, heap, prefix, values.clone(), options);
        prop_assert!(search.next(&Control::default()).is_ok());
        let mut both = Heap::default();
        let observed = Copier::default().import(&mut both, search.heap(), values[0]);
        let unfolded = case.with_answer(|bench, theory, _, evidence| {
            let mut terms = vec![Copier::default().import(&mut both, &bench.heap, values[0])];
            (0..DEPTH).for_each(|_| terms = unfold(theory, &mut both, &terms));
            (terms[0], evidence)
        });
        let (unfolded, evidence) = unfolded.expect("a stream that never repeats has a lemma");
        prop_assert!(observed.is_compound() && both.is_instance(observed, unfolded));
        prop_assert_eq!(evidence, Evidence::Productive);
        Ok(())
    };
    TestRunner::new(config(64)).run(&cases, test).unwrap();
}
