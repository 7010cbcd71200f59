//! Undoing steps, so that another branch of history can grow in their place.

use super::agenda::Agenda;
use super::parts::line::Change;
use super::store::Store;
use crate::term::Time;

/// Makes an earlier time the tip. What was explored since goes too.
pub(super) fn rewind(store: &mut Store, agenda: &mut Agenda, time: Time) {
    debug_assert!(time < store.tip());
    let kept = store.checkpoint_after(time);
    agenda.truncate(store, kept.goals);
    let Store { nodes, phases, verdicts, loops, line, .. } = store;
    let mut touched = Vec::new();
    for entry in line.rewind(time) {
        let goal = entry.goal(nodes);
        match entry.change {
            Change::Explored => {
                nodes.unlink_ors(goal, kept.ors);
                phases.undo_explored(goal);
                verdicts.forget_ors(goal);
            }
            Change::FilledIn => {
                nodes.unlink_ors(goal, kept.ors);
                phases.undo_fill_in(goal);
            }
            Change::Phase(old) => {
                phases.undo(goal, entry.or(nodes), old);
                nodes.unlink_body(entry.or(nodes));
            }
            Change::Dead => verdicts.flip_dead(goal, entry.or(nodes)),
            Change::Proved => verdicts.undo_proof(goal),
            Change::ProvedAgain => verdicts.undo_later_proof(goal),
            Change::Failed => verdicts.undo_failure(goal),
            Change::Revived => verdicts.undo_revival(goal),
            Change::Needless => verdicts.flip_needless(goal),
            Change::Used => {
                nodes.unlink_ors(goal, kept.ors);
                verdicts.forget_live_or(goal);
            }
            Change::Looped => loops.reopen(goal),
        }
        if goal.slot < kept.goals {
            touched.push(goal);
        }
    }
    nodes.truncate(kept.goals, kept.ors);
    phases.truncate(kept.goals, kept.ors);
    verdicts.truncate(kept.goals, kept.ors);
    loops.truncate(kept.goals);
    store.addresses.truncate(kept.names, kept.goals);
    store.citations.rewind(time);
    store.resolver.hypotheses.rewind(time);
    store.equals.truncate(kept.names);
    store.watchers.truncate(kept.watchers);
    store.printing.rewind(time, kept.heap_top);
    store.resolver.heap_mut().rewind(time, kept.heap_top);
    let marking_changed = store.markings.rewind(time);
    store.view(time);
    touched.into_iter().for_each(|goal| agenda.file(store, goal));
    if marking_changed {
        agenda.refile(store);
    }
    agenda.sum_up(store);
}
