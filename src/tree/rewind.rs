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
    for change in line.rewind(time) {
        let goal = match change {
            Change::Phase(or, _) | Change::Dead(or) => nodes.goal_of(nodes.or_in(or)),
            Change::Explored(goal)
            | Change::FilledIn(goal)
            | Change::Proved(goal)
            | Change::ProvedAgain(goal)
            | Change::Failed(goal)
            | Change::Revived(goal)
            | Change::Needless(goal)
            | Change::Used(goal)
            | Change::Looped(goal) => nodes.goal_in(goal),
        };
        match change {
            Change::Explored(_) => {
                nodes.unlink_ors(goal, kept.ors);
                phases.undo_explored(goal);
                verdicts.forget_ors(goal);
            }
            Change::FilledIn(_) => {
                nodes.unlink_ors(goal, kept.ors);
                phases.undo_fill_in(goal);
            }
            Change::Phase(or, old) => {
                phases.undo(goal, nodes.or_in(or), old);
                nodes.unlink_body(nodes.or_in(or));
            }
            Change::Dead(or) => verdicts.flip_dead(goal, nodes.or_in(or)),
            Change::Proved(_) => verdicts.undo_proof(goal),
            Change::ProvedAgain(_) => verdicts.undo_later_proof(goal),
            Change::Failed(_) => verdicts.undo_failure(goal),
            Change::Revived(_) => verdicts.undo_revival(goal),
            Change::Needless(_) => verdicts.flip_needless(goal),
            Change::Used(_) => {
                nodes.unlink_ors(goal, kept.ors);
                verdicts.forget_live_or(goal);
            }
            Change::Looped(_) => loops.reopen(goal),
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
