//! Making goals and or-nodes, and moving or-nodes from phase to phase.

use super::agenda::Agenda;
use super::ancestors::index_body;
use super::judge::Judge;
use super::parts::ids::{GoalId, GoalSlot, Interval, OrId, Phase};
use super::parts::resolver::{Built, Fit, Patience, WIDE};
use super::store::Store;
use crate::evidence::Rule;
use crate::logic::matching::Variables;
use crate::term::{Term, Time};

/// Adds nodes to every part at once, and keeps their phases true of the bindings.
pub(super) struct Builder<'a> {
    pub store: &'a mut Store,
    pub agenda: &'a mut Agenda,
}

fn fit(store: &mut Store, goal: GoalId, rule: Rule, patience: Patience) -> Fit {
    let call = store.call(goal);
    let (resolver, asking) = store.asking(patience);
    resolver.fit(call, rule, asking)
}

/// The phase of a goal's rule at a time, and the variables whose binding could change it.
pub(super) fn classify_at(
    store: &mut Store,
    time: Time,
    (goal, rule): (GoalId, Rule),
    patience: Patience,
) -> (Phase, Variables) {
    store.at(time, |store| {
        let call = store.call(goal);
        let (resolver, asking) = store.asking(patience);
        resolver.classify(call, rule, asking)
    })
}

/// The first time in `(before, by]` at which something holds that then goes on holding.
fn first_time(mut before: Time, mut by: Time, mut holds: impl FnMut(Time) -> bool) -> Time {
    while before.next() < by {
        let middle = Time(before.0.midpoint(by.0));
        *if holds(middle) { &mut by } else { &mut before } = middle;
    }
    by
}

impl Builder<'_> {
    pub fn judge(&mut self) -> Judge<'_> {
        Judge { store: self.store, agenda: self.agenda }
    }

    /// Adds the goals of a body, or of the query.
    pub fn add_goals(&mut self, parent: Option<OrId>, terms: &[Term]) {
        let needless = parent.is_some_and(|or| self.store.makes_needless(or));
        let Store { nodes, phases, verdicts, addresses, resolver, .. } = self.store;
        let first = nodes.next_slots().0;

        nodes.add_goals(resolver.program(), resolver.heap(), parent, terms);
        for index in first.index()..first.index() + terms.len() {
            phases.add_goal();
            verdicts.add_goal(needless);
            addresses.add_goal();
            self.agenda.add_fresh(nodes.goal_in(GoalSlot::new(index)));
        }
    }

    /// Gives an unexplored goal its or-nodes, with the history that they would have had, and
    /// returns how many rules it tried. The tip is in view.
    pub fn expand(&mut self, goal: GoalId) -> usize {
        let store = &mut *self.store;
        store.phases.set_explored(goal, &mut store.line);
        let (call, born, tip) = (store.call(goal), store.born(goal), store.now());
        // A negation can only be settled under the present marking.
        let from = if store.may_ask(goal) { born.max(store.markings.latest().since) } else { born };
        let abridged =
            born < tip && store.at(born, |store| store.resolver.is_wider_than(call, WIDE));
        if abridged {
            store.phases.abridge(goal, tip);
        }
        let rules = store.at(if abridged { tip } else { born }, |store| store.resolver.rules(call));
        let mut previous = None;
        for &rule in &rules {
            self.store.view(from);
            let fit = fit(self.store, goal, rule, Patience::Brief);
            if from > born || !matches!(fit, Fit::Other(Phase::Closed, _)) {
                let or = self.store.nodes.add_or(goal, rule, previous);
                self.store.phases.add_waiting();
                self.store.verdicts.add_live_or(goal);
                self.catch_up(or, fit);
                previous = Some(or);
            }
        }
        self.store.view(tip);
        // Only now can the goal be judged, since a verdict reads all of its or-nodes.
        let mut next = self.store.nodes.first_or(goal);
        while let Some(or) = next {
            next = self.store.next_or(or);
            self.judge().spread(or);
        }
        self.judge().review(goal);
        rules.len()
    }

    /// Takes a new or-node from its fit at the time in view through each change up to the tip.
    fn catch_up(&mut self, or: OrId, mut fit_now: Fit) {
        let (tip, goal, rule) = (self.store.tip(), self.store.goal_of(or), self.store.rule(or));
        loop {
            let Some((phase, vars)) = self.enter(or, fit_now) else { return };
            let store = &mut *self.store;
            let time = store.now();
            if time == tip {
                return store.watchers.watch(or, &vars);
            }
            let (latest, latest_vars) = classify_at(store, tip, (goal, rule), Patience::Brief);
            // The past keeps its own watchers, for previews of moves from there.
            if latest_vars != vars {
                store.watchers.watch(or, &vars);
            }
            if latest == phase {
                return store.watchers.watch(or, &latest_vars);
            }
            let has_changed =
                |time| classify_at(store, time, (goal, rule), Patience::Brief).0 != phase;
            let changed = first_time(time, tip, has_changed);
            store.view(changed);
            fit_now = fit(store, goal, rule, Patience::Brief);
        }
    }

    /// Moves an or-node into a phase at the time in view. Unless that is final, it returns the
    /// phase and the variables to watch.
    fn enter(&mut self, or: OrId, fit: Fit) -> Option<(Phase, Variables)> {
        match fit {
            Fit::Matches(matcher) => {
                let body = self.store.resolver.rewrite(matcher);
                self.become_clause(or, &body);
                None
            }
            Fit::Other(phase, vars) => {
                self.set_phase(or, phase);
                (!phase.is_final()).then_some((phase, vars))
            }
        }
    }

    fn set_phase(&mut self, or: OrId, phase: Phase) {
        let (goal, now) = (self.store.goal_of(or), self.store.now());
        self.store.phases.set(goal, or, phase, now, &mut self.store.line);
    }

    pub fn become_clause(&mut self, or: OrId, body: &Built) {
        self.set_phase(or, Phase::Clause);
        self.store.printing.names().assign(self.store.resolver.heap(), body.top);
        if !body.goals.is_empty() {
            let first = self.store.nodes.next_slots().0;
            self.add_goals(Some(or), &body.goals);
            index_body(self.store, self.store.nodes.goal_in(first));
        }
    }

    /// Looks at an or-node again, at the tip.
    pub fn reconsider(&mut self, or: OrId, patience: Patience) {
        let goal = self.store.goal_of(or);
        if !self.store.phases.latest(or).is_final() {
            let fit = fit(self.store, goal, self.store.rule(or), patience);
            if let Some((_, vars)) = self.enter(or, fit) {
                self.store.watchers.watch(or, &vars);
            }
            self.judge().spread(or);
        }
        self.judge().review(goal);
    }
}

/// Adds the or-nodes that an abridged goal lacks. All of them had closed, so no verdict changes.
pub(super) fn fill_in(store: &mut Store, goal: GoalId) {
    let Some(since) = store.phases.abridged_since(goal) else { return };
    store.phases.fill_in(goal, &mut store.line);
    let (call, born) = (store.call(goal), store.born(goal));
    let mut previous = store.use_at_the_tip(goal);
    let mut next = previous.map_or(store.nodes.first_or(goal), |or| store.nodes.next_or(or));
    for rule in store.at(born, |store| store.resolver.rules(call)) {
        if let Some(or) = next.filter(|&or| store.rule(or) == rule) {
            (previous, next) = (next, store.next_or(or));
            continue;
        }
        let mut is_closed =
            |time| classify_at(store, time, (goal, rule), Patience::Brief).0.is_closed();
        if !is_closed(born) {
            let until = first_time(born, since, is_closed);
            previous = Some(store.nodes.add_or(goal, rule, previous));
            store.phases.add_closed(Interval { from: born, until });
            store.verdicts.add_dead_or();
        }
    }
}
