//! Markings, which are kept until all the predicates that they may name are known.

use rustc_hash::{FxHashMap, FxHashSet};

use super::diagnostic::Diagnostics;
use super::directive::Indicator;
use super::undefined::Suggester;
use crate::program::{Marked, Marking, Origin, Place, PredId, Program};

pub struct Mark {
    pub indicator: Indicator,
    pub marked: Marked,
    pub place: Place,
}

/// The marking, and the program's own predicates that no mark names.
pub fn resolve(
    program: &Program,
    marks: &[Mark],
    warnings: &mut Diagnostics,
) -> (Marking, Vec<PredId>) {
    let mut named: FxHashMap<_, Vec<_>> = FxHashMap::default();
    named.extend(marks.iter().map(|mark| (mark.indicator, Vec::new())));
    for (id, predicate) in program.predicates() {
        let functor = predicate.functor;
        for indicator in [(functor.name(), None), (functor.name(), Some(functor.arity()))] {
            named.entry(indicator).and_modify(|found| found.push(id));
        }
    }
    let mut marking = Marking::default();
    let mut near = Suggester::new(program);
    for mark in marks {
        let found = &named[&mark.indicator];
        found.iter().for_each(|&pred| marking.set(pred, mark.marked));
        if found.is_empty() {
            warnings.push(|| near.unknown_marking(mark.indicator, mark.place));
        }
    }
    let marked: FxHashSet<_> = named.values().flatten().collect();
    let own = program.predicates().filter(|(_, pred)| pred.origin == Origin::Own).map(|(id, _)| id);
    (marking, own.filter(|id| !marked.contains(id)).collect())
}
