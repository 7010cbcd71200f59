//! Making goals and or-nodes, and moving or-nodes from phase to phase.

use super::agenda::Agenda;
use super::ancestors::index_body;
use super::failure::is_plainly_alive;
use super::judge::Judge;
use super::parts::ids::{GoalId, Interval, OrId, Phase};
use super::parts::resolver::WIDE;
use super::parts::searches::Patience;
use super::store::Store;
use crate::evidence::{Rule, Way};
use crate::term::Time;

/// Adds nodes to every part at once, and keeps their phases true of the bindings.
pub(super) struct Builder<'a> {
    pub store: &'a mut Store,
    pub agenda: &'a mut Agenda,
}

fn fit(store: &mut Store, goal: GoalId, rule: Rule, patience: Patience) -> Phase {
    let call = store.call(goal);
    let (resolver, asking) = store.asking(patience);
    resolver.fit(call, rule, asking)
}

/// The phase of a goal's rule at a time. The resolver has the variables that could change it.
pub(super) fn classify_at(
    store: &mut Store,
    time: Time,
    (goal, rule): (GoalId, Rule),
    patience: Patience,
) -> Phase {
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

    /// Adds the goals that the resolver has found, as a body or as the query.
    pub fn add_goals(&mut self, parent: Option<OrId>) {
        let needless = parent.is_some_and(|or| self.store.makes_needless(or));
        let Store { nodes, phases, verdicts, addresses, resolver, .. } = self.store;
        let (first, terms) = (nodes.next_slots().0, &resolver.found.terms);
        nodes.add_goals(resolver.program(), resolver.heap(), parent, terms);
        for _ in terms {
            phases.add_goal();
            verdicts.add_goal(needless);
            addresses.add_goal();
            self.agenda.add_fresh();
        }
        index_body(self.store, first);
    }

    /// Gives an unexplored goal its or-nodes, with the history that they would have had, and
    /// returns how many rules it tried. The tip is in view.
    pub fn expand(&mut self, goal: GoalId) -> usize {
        let store = &mut *self.store;
        store.phases.set_explored(goal, &mut store.line);
        let (tried, has_news) = match store.born(goal) {
            born if born == store.now() => self.add_ors(goal),
            born => (self.add_ors_late(goal, born), true),
        };
        // Only now can the goal be judged, since a verdict reads all of its or-nodes.
        let mut next = self.store.nodes.first_or(goal).filter(|_| has_news);
        while let Some(or) = next {
            next = self.store.nodes.next_or(or);
            self.judge().spread_young(or);
        }
        self.judge().review(goal);
        tried
    }

    /// For a goal that was born at the tip. It also says whether any or-node is a fact or blocked.
    #[inline(always)]
    fn add_ors(&mut self, goal: GoalId) -> (usize, bool) {
        let call = self.store.call(goal);
        let (mut rules, mut tried) = (self.store.resolver.rules(call), 0);
        let (mut previous, mut phase, mut has_news) = (None, Phase::Closed, false);
        while let Some(rule) = rules.next(self.store.program()) {
            tried += 1;
            let (resolver, asking) = self.store.asking(Patience::Brief);
            phase = match (rule, phase) {
                // The ways of a built-in goal wait together.
                (Rule::Builtin(_), Phase::Waiting) => Phase::Waiting,
                (Rule::Clause(id), _) if phase != Phase::Clause => {
                    resolver.fit_loaded(call, id, asking)
                }
                _ => resolver.fit(call, rule, asking),
            };
            if phase != Phase::Closed {
                let or = self.add_or(goal, rule, previous);
                has_news |= phase == Phase::Blocked || self.store.resolver.found.terms.is_empty();
                self.enter(goal, or, phase);
                if phase != Phase::Clause {
                    self.store.watchers.watch(or, &self.store.resolver.found.terms);
                }
                previous = Some(or);
            }
        }
        (tried, has_news)
    }

    #[inline(never)]
    fn add_ors_late(&mut self, goal: GoalId, born: Time) -> usize {
        let store = &mut *self.store;
        let (call, tip) = (store.call(goal), store.now());
        // A negation can only be settled under the present marking.
        let from = if store.may_ask(goal) { born.max(store.markings.latest().since) } else { born };
        let abridged = store.at(born, |store| store.resolver.is_wider_than(call, WIDE));
        if abridged {
            store.phases.abridge(goal, tip);
        }
        let rules =
            store.at(if abridged { tip } else { born }, |store| store.resolver.all_rules(call));
        let mut previous = None;
        for &rule in &rules {
            self.store.view(from);
            let phase = fit(self.store, goal, rule, Patience::Brief);
            if from > born || phase != Phase::Closed {
                let or = self.add_or(goal, rule, previous);
                self.catch_up(or, phase);
                previous = Some(or);
            }
        }
        self.store.view(tip);
        rules.len()
    }

    /// Adds an or-node that waits, after another of its goal's or before them all.
    #[inline(always)]
    pub fn add_or(&mut self, goal: GoalId, rule: Rule, previous: Option<OrId>) -> OrId {
        self.store.phases.add_waiting();
        self.store.verdicts.add_live_or(goal);
        self.store.nodes.add_or(goal, rule, previous)
    }

    /// Takes a new or-node from its fit at the time in view through each change up to the tip.
    fn catch_up(&mut self, or: OrId, mut phase: Phase) {
        let (tip, goal, rule) = (self.store.tip(), self.store.goal_of(or), self.store.rule(or));
        loop {
            self.enter(goal, or, phase);
            let store = &mut *self.store;
            let time = store.now();
            if phase.is_final() {
                return;
            } else if time == tip {
                return store.watchers.watch(or, &store.resolver.found.terms);
            }
            let vars = store.resolver.found.terms.clone();
            let latest = classify_at(store, tip, (goal, rule), Patience::Brief);
            // The past keeps its own watchers, for previews of moves from there.
            if store.resolver.found.terms != vars {
                store.watchers.watch(or, &vars);
            }
            if latest == phase {
                return store.watchers.watch(or, &store.resolver.found.terms);
            }
            let has_changed =
                |time| classify_at(store, time, (goal, rule), Patience::Brief) != phase;
            let changed = Time::first_when(time, tip, has_changed);
            store.view(changed);
            phase = fit(store, goal, rule, Patience::Brief);
        }
    }

    /// Moves an or-node into a phase at the time in view. A clause gets the resolver's goals.
    #[inline(always)]
    pub fn enter(&mut self, goal: GoalId, or: OrId, phase: Phase) {
        let now = self.store.now();
        let Store { phases, line, printing, resolver, .. } = self.store;
        phases.set(goal, or, phase, now, line);
        if phase == Phase::Clause && resolver.found.top < resolver.heap().top() {
            printing.names().assign(resolver.heap(), resolver.found.top);
        }
        if phase == Phase::Clause && !resolver.found.terms.is_empty() {
            self.add_goals(Some(or));
        }
    }

    /// Looks at some or-nodes again, at the tip.
    pub fn reconsider(&mut self, ors: impl IntoIterator<Item = OrId>, patience: Patience) {
        let mut waiting = None;
        for or in ors {
            let goal = self.store.goal_of(or);
            let before = self.store.phases.latest(or);
            if !before.is_final() {
                let phase = match self.store.rule(or) {
                    // It waits for what the goal's first way has just been found to wait for.
                    Rule::Builtin(Way::Second) if waiting == Some(goal) => Phase::Waiting,
                    rule => fit(self.store, goal, rule, patience),
                };
                waiting = (phase == Phase::Waiting).then_some(goal);
                self.enter(goal, or, phase);
                if !phase.is_final() {
                    self.store.watchers.watch_again(or, &self.store.resolver.found.terms);
                }
                if phase == before && is_plainly_alive(self.store, goal) {
                    continue;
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
    for rule in store.at(born, |store| store.resolver.all_rules(call)) {
        if let Some(or) = next.filter(|&or| store.rule(or) == rule) {
            (previous, next) = (next, store.next_or(or));
            continue;
        }
        let mut is_closed =
            |time| classify_at(store, time, (goal, rule), Patience::Brief).is_closed();
        if !is_closed(born) {
            let until = Time::first_when(born, since, is_closed);
            previous = Some(store.nodes.add_or(goal, rule, previous));
            store.phases.add_closed(Interval { from: born, until });
            store.verdicts.add_dead_or();
        }
    }
}
