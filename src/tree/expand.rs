//! Making goals and or-nodes, and moving or-nodes from phase to phase.

use super::agenda::Agenda;
use super::ancestors::index_body;
use super::judge::Judge;
use super::parts::ids::{GoalId, Interval, OrId, Phase};
use super::parts::resolver::{Built, Fit, WIDE};
use super::parts::searches::Patience;
use super::store::Store;
use crate::evidence::{Rule, Way};
use crate::logic::matching::Variables;
use crate::term::{Term, Time};

/// Adds nodes to every part at once, and keeps their phases true of the bindings.
pub(super) struct Builder<'a> {
    pub store: &'a mut Store,
    pub agenda: &'a mut Agenda,
}

#[inline(always)]
fn fit(store: &mut Store, goal: GoalId, rule: Rule, patience: Patience) -> Fit {
    let call = store.call(goal);
    let (resolver, asking) = store.asking(patience);
    resolver.fit(call, rule, asking)
}

/// The ways of a built-in goal wait together, so the second need not be examined after the first.
#[derive(Default)]
struct Wait(Option<(GoalId, Variables)>);

impl Wait {
    /// No binding may have been made since the last call.
    #[inline(always)]
    fn fit(&mut self, store: &mut Store, goal: GoalId, rule: Rule, patience: Patience) -> Fit {
        if rule == Rule::Builtin(Way::Second)
            && let Some((_, vars)) = self.0.take_if(|(waiting, _)| *waiting == goal)
        {
            return Fit::Other(Phase::Waiting, vars);
        }
        let fit = fit(store, goal, rule, patience);
        if let Fit::Other(Phase::Waiting, vars) = &fit
            && Rule::ways_of(store.callee(goal)).len() > 1
        {
            self.0 = Some((goal, Variables::from_slice(vars)));
        }
        fit
    }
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
        for goal in nodes.goals_from(first) {
            phases.add_goal();
            verdicts.add_goal(needless);
            addresses.add_goal();
            self.agenda.add_fresh(goal);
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
        let (mut previous, mut wait) = (None, Wait::default());
        for &rule in &rules {
            self.store.view(from);
            let fit = wait.fit(self.store, goal, rule, Patience::Brief);
            if from > born || !matches!(fit, Fit::Other(Phase::Closed, _)) {
                let or = self.store.nodes.add_or(goal, rule, previous);
                self.store.phases.add_waiting();
                self.store.verdicts.add_live_or(goal);
                match self.enter(goal, or, fit) {
                    Some((_, vars)) if from == tip => self.store.watchers.watch(or, &vars),
                    Some(state) => self.catch_up(or, state),
                    None => {}
                }
                previous = Some(or);
            }
        }
        self.store.view(tip);
        // Only now can the goal be judged, since a verdict reads all of its or-nodes.
        let mut next = self.store.nodes.first_or(goal);
        while let Some(or) = next {
            next = self.store.nodes.next_or(or);
            self.judge().spread_young(or);
        }
        self.judge().review(goal);
        rules.len()
    }

    /// Takes a new or-node from its phase at the time in view through each change up to the tip.
    fn catch_up(&mut self, or: OrId, state: (Phase, Variables)) {
        let (tip, goal, rule) = (self.store.tip(), self.store.goal_of(or), self.store.rule(or));
        let mut state = Some(state);
        while let Some((phase, vars)) = state {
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
            let changed = Time::first_when(time, tip, has_changed);
            store.view(changed);
            let fit = fit(store, goal, rule, Patience::Brief);
            state = self.enter(goal, or, fit);
        }
    }

    /// Moves an or-node into a phase at the time in view. Unless that is final, it returns the
    /// phase and the variables to watch.
    #[inline(always)]
    fn enter(&mut self, goal: GoalId, or: OrId, fit: Fit) -> Option<(Phase, Variables)> {
        match fit {
            Fit::Matches(matcher) => {
                let body = self.store.resolver.rewrite(matcher);
                self.become_clause(goal, or, &body);
                None
            }
            Fit::Other(phase, vars) => {
                self.set_phase(goal, or, phase);
                (!phase.is_final()).then_some((phase, vars))
            }
        }
    }

    #[inline(always)]
    fn set_phase(&mut self, goal: GoalId, or: OrId, phase: Phase) {
        let now = self.store.now();
        self.store.phases.set(goal, or, phase, now, &mut self.store.line);
    }

    pub fn become_clause(&mut self, goal: GoalId, or: OrId, body: &Built) {
        self.set_phase(goal, or, Phase::Clause);
        self.store.printing.names().assign(self.store.resolver.heap(), body.top);
        if !body.goals.is_empty() {
            let first = self.store.nodes.next_slots().0;
            self.add_goals(Some(or), &body.goals);
            index_body(self.store, self.store.nodes.goal_in(first));
        }
    }

    /// Looks at some or-nodes again, at the tip.
    pub fn reconsider(&mut self, ors: impl IntoIterator<Item = OrId>, patience: Patience) {
        let mut wait = Wait::default();
        for or in ors {
            let goal = self.store.goal_of(or);
            if !self.store.phases.latest(or).is_final() {
                let fit = wait.fit(self.store, goal, self.store.rule(or), patience);
                if let Some((_, vars)) = self.enter(goal, or, fit) {
                    self.store.watchers.watch_again(or, &vars);
                }
                self.judge().spread_young(or);
            }
            self.judge().review(goal);
        }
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
            let until = Time::first_when(born, since, is_closed);
            previous = Some(store.nodes.add_or(goal, rule, previous));
            store.phases.add_closed(Interval { from: born, until });
            store.verdicts.add_dead_or();
        }
    }
}
