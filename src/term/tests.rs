//! The term store against naive definitions, on random graphs of terms that may be cyclic.

use std::collections::HashSet;

use proptest::prelude::*;
use proptest::sample::Index;

use super::{Copier, Heap, Occurs, Symbol, Term};
use crate::testing::config;

const VARS: usize = 4;

/// Compounds, each a name and earlier terms as arguments, then variables to bind and to what.
type Recipe = (Vec<(bool, Vec<Index>)>, Vec<(Index, Index)>);

fn recipe(compounds: usize, bindings: usize) -> impl Strategy<Value = Recipe> {
    let compound = (prop::bool::weighted(0.8), prop::collection::vec(any::<Index>(), 1..3));
    (
        prop::collection::vec(compound, 1..compounds),
        prop::collection::vec(any::<(Index, Index)>(), 0..=bindings),
    )
}

/// The terms of a recipe, variables first.
fn build(heap: &mut Heap, (compounds, bindings): &Recipe) -> Vec<Term> {
    let mut terms: Vec<_> = (0..VARS).map(|_| heap.var(Symbol::new("X"))).collect();
    terms.extend([Term::atom(Symbol::new("a")), Term::small(1).unwrap()]);
    for (common, args) in compounds {
        let args: Vec<_> = args.iter().map(|arg| *arg.get(&terms)).collect();
        terms.push(heap.compound(Symbol::new(if *common { "f" } else { "g" }), &args));
    }
    for (var, value) in bindings {
        bind(heap, *var.get(&terms[..VARS]), *value.get(&terms));
    }
    terms
}

fn bind(heap: &mut Heap, var: Term, value: Term) {
    if heap.deref(var).is_var() {
        assert!(heap.unify(var, value, Occurs::Note));
    }
}

/// Walks two terms in step. `leaf` judges each pair that is not two compounds.
fn in_step(
    heap: &mut Heap,
    (a, b): (Term, Term),
    assumed: &mut HashSet<(Term, Term)>,
    leaf: &mut dyn FnMut(&mut Heap, Term, Term) -> bool,
) -> bool {
    let (a, b) = (heap.deref(a), heap.deref(b));
    if !(a.is_compound() && b.is_compound()) {
        return leaf(heap, a, b);
    }
    let pairs: Vec<_> = heap.args(a).zip(heap.args(b)).collect();
    heap.header(a) == heap.header(b)
        && (!assumed.insert((a, b))
            || pairs.into_iter().all(|pair| in_step(heap, pair, assumed, leaf)))
}

fn identical(heap: &mut Heap, a: Term, b: Term) -> bool {
    in_step(heap, (a, b), &mut HashSet::new(), &mut |_, a, b| a == b)
}

fn is_instance(heap: &mut Heap, general: Term, specific: Term) -> bool {
    let mut values = std::collections::HashMap::new();
    in_step(heap, (general, specific), &mut HashSet::new(), &mut |heap, a, b| {
        if a.is_var() { identical(heap, *values.entry(a).or_insert(b), b) } else { a == b }
    })
}

fn unify(heap: &mut Heap, a: Term, b: Term, occurs: Occurs) -> bool {
    in_step(heap, (a, b), &mut HashSet::new(), &mut |heap, a, b| {
        let (var, value) = if a.is_var() { (a, b) } else { (b, a) };
        let binds = a != b
            && var.is_var()
            && (occurs != Occurs::Check || !variables(heap, value).contains(&var));
        if binds {
            heap.bind(var, value);
        }
        binds || a == b
    })
}

fn variables(heap: &Heap, term: Term) -> Vec<Term> {
    let (mut seen, mut pending) = (Vec::new(), vec![heap.deref(term)]);
    while let Some(term) = pending.pop() {
        if !seen.contains(&term) {
            seen.push(term);
            pending.extend(heap.args(term).rev());
        }
    }
    seen.into_iter().filter(|term| term.is_var()).collect()
}

fn as_set(vars: &[Term]) -> HashSet<Term> {
    vars.iter().copied().collect()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn comparisons_follow_their_definitions(recipe in recipe(10, 3)) {
        let heap = &mut Heap::default();
        let terms = build(heap, &recipe);
        for (&a, &b) in terms.iter().flat_map(|a| terms.iter().map(move |b| (a, b))) {
            let same = identical(heap, a, b);
            prop_assert_eq!(heap.identical(a, b), same);
            prop_assert_eq!(heap.is_instance(a, b), is_instance(heap, a, b));
        }
    }

    #[test]
    fn unification_finds_a_most_general_unifier(recipe in recipe(10, 3), check: bool) {
        let (heap, occurs) = (&mut Heap::default(), if check { Occurs::Check } else { Occurs::Note });
        let terms = build(heap, &recipe);
        let vars = heap.compound(Symbol::new("vars"), &terms[..VARS]);
        for (&a, &b) in terms.iter().flat_map(|a| terms.iter().map(move |b| (a, b))) {
            let mut naive = heap.clone();
            let unifies = unify(&mut naive, a, b, occurs);
            let mark = heap.mark();
            prop_assert_eq!(heap.unify(a, b, occurs), unifies);
            if unifies {
                prop_assert!(identical(heap, a, b));
                let expected = Copier::default().import(heap, &naive, vars);
                prop_assert!(is_instance(heap, vars, expected) && is_instance(heap, expected, vars));
            }
            heap.undo(mark);
        }
    }

    #[test]
    fn a_copy_is_a_variant_with_new_variables(recipe in recipe(12, 3)) {
        let heap = &mut Heap::default();
        for term in build(heap, &recipe) {
            let copy = Copier::default().rename(heap, term);
            prop_assert!(is_instance(heap, term, copy) && is_instance(heap, copy, term));
            prop_assert!(as_set(&variables(heap, term)).is_disjoint(&as_set(&variables(heap, copy))));
        }
    }

    /// Long walks leave summaries, which later bindings and undoing must not make stale.
    #[test]
    fn variables_are_right_after_any_bindings_and_undoing(
        recipe in recipe(12, 0),
        moves in prop::collection::vec((any::<bool>(), any::<Index>(), any::<Index>()), 1..12),
    ) {
        let heap = &mut Heap::default();
        let mut terms = build(heap, &recipe);
        for at in 0..terms.len() {
            let padding = vec![Term::small(0).unwrap(); 30];
            let long = heap.list(&padding, terms[at]);
            terms.extend([long, heap.compound(Symbol::new("f"), &[long, terms[at / 2]])]);
        }
        let mut marks = Vec::new();
        for (undo, var, value) in moves {
            if let Some(mark) = marks.pop_if(|_| undo) {
                heap.undo(mark);
            } else {
                marks.push(heap.mark());
                bind(heap, *var.get(&terms[..VARS]), *value.get(&terms));
            }
            for &term in &terms[value.index(terms.len())..] {
                let expected = variables(heap, term);
                let cyclic = heap.has_cycles();
                let found = heap.variables(term);
                prop_assert_eq!((found.len(), as_set(found)), (expected.len(), as_set(&expected)));
                prop_assert!(cyclic || found == expected);
            }
        }
    }
}
