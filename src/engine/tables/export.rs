//! Writing out finished tables for the checker.

use super::ids::TableId;
use super::machine::Machine;
use super::store::Status;
use crate::evidence::{Entry, Tabulation};
use crate::term::{Copier, Heap, Word};

pub(super) fn tabulation(machine: &mut Machine) -> Tabulation {
    let Machine { heap, variants, store, completion, scope, .. } = machine;
    let (mut own, mut copier) = (Heap::default(), Copier::default());
    let mut export = |words: &[Word]| -> Vec<_> {
        let terms = variants.build_reversed(heap, words).iter().rev();
        terms.map(|&term| copier.import(&mut own, heap, term)).collect()
    };
    let mut entry = |&id: &TableId| Entry {
        purpose: store[id].purpose,
        goals: export(store.goals(id)),
        answers: store.answers(id).map(|answer| export(store.values(answer))).collect(),
        is_partial: store[id].is_cut_short
            || store[id].width == 0 && store.answers(id).any(|it| store[it].status == Status::True),
    };
    let components =
        completion.components().map(|members| members.iter().map(&mut entry).collect()).collect();
    Tabulation { heap: own, components, widest_range: scope.width() }
}
