//! The kinds of step: a transition, a loop, a citation, a use of a hypothesis and a change of marking.

use smallvec::SmallVec;

use super::ancestors::{NoLoop, check_loop, index_if_needed};
use super::choice::Choice;
use super::cite::{NoCitation, check_citation};
use super::cycles::first_forbidden;
use super::expand::{Builder, classify_at};
use super::explore::Explorer;
use super::failure::is_plainly_alive;
use super::hindrance::{Hindrance, hindrance};
use super::parts::addresses::GoalRef;
use super::parts::ids::{GoalId, GoalSlot, OrId, Phase};
use super::parts::line::Change;
use super::parts::loops::{Closing, Reference};
use super::parts::searches::Patience;
use super::rewind::rewind;
use super::route::{Unreachable, find_or, reach, refer};
use super::store::Store;
use crate::evidence::{Hypothesis, Rule};
use crate::logic::loops::allows_cycle;
use crate::program::{Marked, PredId, Recursion};
use crate::term::{Occurs, Time};

/// A step, in a form that can be taken again on a fresh tree.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Action {
    /// With the number of a hypothesis, it is a use of that.
    Transition {
        goal: GoalRef,
        or: u32,
    },
    /// Against the ancestor this many goals up.
    Loop {
        goal: GoalRef,
        up: u32,
    },
    Cite {
        goal: GoalRef,
        target: GoalRef,
    },
    Mark {
        pred: PredId,
        marked: Marked,
    },
}

/// Why a step cannot be taken. Nothing has changed.
#[derive(Clone, Copy, Debug)]
pub enum Refusal {
    Unreachable(Unreachable),
    /// The head matches already.
    Matches,
    NotAncestor,
    /// The goal is inductive or closed, or this ancestor is inductive or does not unify.
    NoLoop(GoalId, NoLoop),
    NoCitation {
        goal: GoalId,
        target: GoalId,
        why: NoCitation,
    },
    Hindered(Choice, Hindrance),
    SameMarking,
    /// The loop or citation made at this time would break the cycle rule.
    LoopThrough(Time),
    /// This negation or condition was settled under the present marking, and would change.
    Unsettles(GoalId),
}

impl From<Unreachable> for Refusal {
    fn from(why: Unreachable) -> Self {
        Self::Unreachable(why)
    }
}

impl Choice {
    #[inline]
    pub(super) fn action(self, store: &Store) -> Action {
        let goal = refer(store, self.goal(store));
        match self {
            Self::Transition(or) => Action::Transition { goal, or: store.number(or) },
            Self::Use { hypothesis, .. } => Action::Transition { goal, or: hypothesis.number() },
            Self::Cite { target, .. } => Action::Cite { goal, target: refer(store, target) },
            Self::Loop { goal: below, ancestor } => {
                Action::Loop { goal, up: store.depth(below) - store.depth(ancestor) }
            }
        }
    }
}

enum Checked {
    Move(Choice),
    Mark { pred: PredId, marked: Marked },
}

/// Takes a step from the time in view. If it can be taken, any later steps are forgotten.
pub(super) fn apply(explorer: &mut Explorer, action: &Action) -> Result<(), Refusal> {
    let from = explorer.store.now();
    if from < explorer.store.tip() {
        // Only the tip can try harder on a waiting goal.
        match check(explorer, action) {
            Ok(_) | Err(Refusal::Unreachable(Unreachable::Waiting(_))) => go_back(explorer, from),
            Err(refusal) => return Err(refusal),
        }
    }
    let checked = check(explorer, action)?;
    take(explorer, checked)
}

/// Like [`apply`], for a move whose action is given too. An open or-node at the tip need not be
/// found again by its address, unless a loop or a hypothesis may have cut the way to it.
pub(super) fn choose(
    explorer: &mut Explorer,
    choice: Choice,
    action: &Action,
) -> Result<(), Refusal> {
    let store = &*explorer.store;
    match (choice, action) {
        (Choice::Transition(or), Action::Transition { goal, .. })
            if store.now() == store.tip()
                && store.phase(or) == Phase::Open
                && !store.has_hypotheses()
                && store.named_goal(goal.anchor).is_some_and(|it| store.closed(it).is_none()) =>
        {
            take(explorer, Checked::Move(choice))
        }
        _ => apply(explorer, action),
    }
}

fn go_back(explorer: &mut Explorer, time: Time) {
    rewind(explorer.store, explorer.agenda, time);
    *explorer.revision += 1;
}

/// The tip is in view.
fn take(explorer: &mut Explorer, checked: Checked) -> Result<(), Refusal> {
    let from = explorer.store.now();
    let store = &mut *explorer.store;
    let goal = if let Checked::Move(choice) = checked { Some(choice.goal(store)) } else { None };
    store.line.begin_step(store.checkpoint(), goal);
    store.view(from.next());
    let builder = &mut explorer.builder();
    let done = match checked {
        Checked::Move(Choice::Transition(or)) => transition(builder, or),
        Checked::Move(Choice::Loop { goal, ancestor }) => {
            close(builder, goal, ancestor, Closing::Loop);
            Ok(())
        }
        Checked::Move(Choice::Cite { goal, target }) => {
            close(builder, goal, target, Closing::Citation);
            Ok(())
        }
        Checked::Move(Choice::Use { goal, hypothesis }) => {
            apply_hypothesis(builder, goal, hypothesis)
        }
        Checked::Mark { pred, marked } => mark(builder, pred, marked),
    };
    match done {
        Ok(()) => explorer.finish_step(),
        Err(_) => go_back(explorer, from),
    }
    done
}

fn check(explorer: &mut Explorer, action: &Action) -> Result<Checked, Refusal> {
    let checked = check_without_lemmas(explorer, action)?;
    if let Checked::Move(choice) = checked
        && let Some(why) = hindrance(explorer.store, choice)
    {
        return Err(Refusal::Hindered(choice, why));
    }
    Ok(checked)
}

fn check_without_lemmas(explorer: &mut Explorer, action: &Action) -> Result<Checked, Refusal> {
    match *action {
        Action::Transition { ref goal, or } if let Some(hypothesis) = Hypothesis::numbered(or) => {
            let goal = reach(explorer, goal)?;
            explorer.explore(goal);
            Ok(Checked::Move(Choice::Use { goal, hypothesis }))
        }
        Action::Transition { ref goal, or } => {
            let goal = reach(explorer, goal)?;
            let or = find_or(explorer, goal, or)?;
            let is_open = explorer.store.phase(or) == Phase::Open;
            is_open.then_some(Checked::Move(Choice::Transition(or))).ok_or(Refusal::Matches)
        }
        Action::Loop { ref goal, up } => {
            let (goal, store) = (reach(explorer, goal)?, &mut *explorer.store);
            let depth = store.depth(goal).checked_sub(up).filter(|_| up > 0);
            let ancestor = store.ancestor_at(goal, depth.ok_or(Refusal::NotAncestor)?);
            check_loop(store, goal, ancestor).map_err(|why| Refusal::NoLoop(goal, why))?;
            Ok(Checked::Move(Choice::Loop { goal, ancestor }))
        }
        Action::Cite { ref goal, ref target } => {
            let (goal, target) = (reach(explorer, goal)?, reach(explorer, target)?);
            check_reference(explorer.store, goal, target).map(Checked::Move)
        }
        Action::Mark { pred, marked } => {
            if explorer.store.marking().of(pred) == marked {
                return Err(Refusal::SameMarking);
            }
            match first_forbidden_loop(explorer.store, pred, marked) {
                Some(time) => Err(Refusal::LoopThrough(time)),
                None => Ok(Checked::Mark { pred, marked }),
            }
        }
    }
}

/// The move that closes a goal against a target: a loop if that is an ancestor, or else a citation.
pub(super) fn check_reference(
    store: &mut Store,
    goal: GoalId,
    target: GoalId,
) -> Result<Choice, Refusal> {
    if store.is_ancestor(target, goal) {
        check_loop(store, goal, target).map_err(|why| Refusal::NoLoop(goal, why))?;
        return Ok(Choice::Loop { goal, ancestor: target });
    }
    check_citation(store, goal, target).map_err(|why| Refusal::NoCitation { goal, target, why })?;
    Ok(Choice::Cite { goal, target })
}

/// The first loop or citation that the cycle rule would forbid, if a predicate were marked otherwise.
fn first_forbidden_loop(store: &Store, pred: PredId, marked: Marked) -> Option<Time> {
    if marked > store.marking().of(pred) {
        return None;
    }
    let (component, mut marking) =
        (store.program().predicate(pred).component, store.marking().clone());
    marking.set(pred, marked);
    let is_forbidden = |&(goal, closed): &(GoalId, Reference)| {
        let length = || (store.depth(goal) - store.depth(closed.target)) as usize + 1;
        let cycle = || store.lineage(goal).take(length()).map(|goal| store.callee(goal));
        store.looped(goal).is_some()
            && store.component(goal) == Some(component)
            && !allows_cycle(&marking, cycle())
    };
    let first = store.loops.iter().filter(is_forbidden).map(|(_, closed)| closed.time).min();
    first.or_else(|| store.has_citations().then(|| first_forbidden(store, &marking))?)
}

fn transition(builder: &mut Builder, or: OrId) -> Result<(), Refusal> {
    let (goal, rule) = (builder.store.goal_of(or), builder.store.rule(or));
    let call = builder.store.call(goal);
    let (resolver, asking) = builder.store.asking(Patience::Full);
    let Ok(Some(unifier)) = &resolver.unify(call, rule, Occurs::Check, asking) else {
        // Only a stop can keep an open condition from being settled again.
        return Err(Unreachable::Waiting(goal).into());
    };
    resolver.transition(unifier);
    builder.enter(goal, or, Phase::Clause);
    builder.judge().spread_young(or);
    builder.agenda.file(builder.store, goal);
    wake(builder, goal);
    Ok(())
}

/// Gives a goal one more or-node, which ends the use of its others, and takes the transition there.
fn apply_hypothesis(
    builder: &mut Builder,
    goal: GoalId,
    hypothesis: Hypothesis,
) -> Result<(), Refusal> {
    let store = &mut *builder.store;
    let (others, time): (Vec<_>, _) = (store.nodes.ors(goal).collect(), store.now());
    store.line.note(goal, Change::Used);
    store.resolver.hypotheses.note_use(time, hypothesis);
    let or = builder.add_or(goal, Rule::Hypothesis(hypothesis), None);
    builder.judge().review(goal);
    transition(builder, or)?;
    others.into_iter().for_each(|other| builder.judge().spread(other));
    builder.judge().review(goal);
    Ok(())
}

fn close(builder: &mut Builder, goal: GoalId, target: GoalId, kind: Closing) {
    let store = &mut *builder.store;
    let (own, other, time) = (store.term(goal), store.term(target), store.now());
    let heap = store.resolver.heap_mut();
    let start = heap.mark();
    heap.unify(own, other, if kind == Closing::Loop { Occurs::Note } else { Occurs::Check });
    heap.commit(start);
    let buries =
        store.or_nodes(goal).flat_map(|or| store.children(or)).any(|it| store.is_named(it));
    store.line.note(goal, Change::Looped);
    store.loops.close(goal, Reference { kind, target, time });
    if buries {
        store.loops.bury(goal);
    }
    match kind {
        Closing::Loop => builder.judge().prove_by_loop(goal, target),
        Closing::Citation => builder.judge().note_citation(goal, target),
    }
    wake(builder, goal);
    builder.store.addresses.give_name(&builder.store.nodes, target);
}

/// Finishes a step on a goal: looks again at the or-nodes that wait on what it bound.
fn wake(builder: &mut Builder, goal: GoalId) {
    let store = &mut *builder.store;
    store.addresses.give_name(&store.nodes, goal);
    let mut woken = SmallVec::<[(GoalId, u32, OrId); 8]>::new();
    for binding in store.heap().resolvent(store.tip()) {
        for or in store.watchers.of(binding.var).map(|slot| store.nodes.or_in(slot)) {
            let goal = store.goal_of(or);
            // A settled or-node still watches for the loops of a goal that has nothing else left.
            if !(store.phases.latest(or).is_final() && is_plainly_alive(store, goal)) {
                woken.push((goal, store.number(or), or));
            }
        }
    }
    woken
        .sort_unstable_by_key(|&(goal, number, _)| (goal.index() as u64) << 32 | u64::from(number));
    woken.dedup();
    builder.reconsider(woken.iter().map(|&(.., or)| or), Patience::Brief);
}

fn mark(builder: &mut Builder, pred: PredId, marked: Marked) -> Result<(), Refusal> {
    let store = &mut *builder.store;
    store.markings.mark(store.resolver.program(), pred, marked, store.line.tip());
    index_if_needed(store);
    builder.agenda.refile(store);
    if store.program().predicate(pred).recursion == Recursion::None {
        return Ok(());
    }
    if store.resolver.searches.has_searched() {
        ask_again(builder)?;
    }
    for goal in builder.agenda.exhausted(builder.store) {
        builder.judge().review(goal);
    }
    Ok(())
}

/// A negation depends on the marking, and the tree cannot take back one that it has settled.
fn ask_again(builder: &mut Builder) -> Result<(), Refusal> {
    let store = &mut *builder.store;
    let all = store.nodes.goals_from(GoalSlot::FIRST);
    let asking: Vec<_> =
        all.filter(|&goal| store.may_ask(goal) && store.is_explored(goal)).collect();
    let mut waiting = Vec::new();
    for goal in asking {
        if let Some(first) = store.waiting_ors(goal).next() {
            waiting.extend(std::iter::successors(Some(first), |&or| store.next_or(or)));
            continue;
        }
        for rule in store.resolver.all_rules(store.call(goal)) {
            let is_live = |or| store.rule(or) == rule && store.phases.latest(or) != Phase::Closed;
            let was_live = store.nodes.ors(goal).any(is_live);
            let phase = classify_at(store, store.tip(), (goal, rule), Patience::Full);
            if phase == Phase::Waiting || phase.is_closed() == was_live {
                return Err(Refusal::Unsettles(goal));
            }
        }
    }
    builder.reconsider(waiting, Patience::Brief);
    Ok(())
}
