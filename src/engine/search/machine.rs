//! One depth-first run on the [core](crate::engine::core), with the policies that steer it.
//!
//! The steps themselves are in `resolve`, `unfold` and `builtins`.

use super::branch::{self, Branch};
use super::clock::Clock;
use super::deepening::Deepening;
use super::departure::{eager_verdict, is_conditional};
use super::goal::{Alternative, Context, Goal, Reason, Suspension};
use super::log::{Departure, Ending, Furthest, Log};
use super::lookahead::{LookAhead, Sight, look};
use super::mode::{Mode, Order, Pass, Record};
use super::prefix::{Following, Plan, Prefix};
use super::setup::Setup;
use crate::engine::core::Core;
use crate::evidence::{Action, NodeId, Rule, Script};
use crate::logic::observation::has_open_or_node;
use crate::program::ClauseId;
use crate::term::{Heap, Mark};

#[derive(Clone)]
pub(super) struct Machine {
    pub mode: Mode,
    pub core: Core<Goal, (branch::Saved, Alternative), Suspension>,
    pub branch: Branch,
    pub prefix: Following,
    pub deepening: Deepening,
    pub look_ahead: LookAhead,
    pub clock: Clock,
    pub log: Log,
    /// Whether the branch in hand has come to its end.
    pub failed: bool,
    /// [`Heap::refusals`] at the start.
    refusals: u64,
}

impl Machine {
    pub fn new(setup: &Setup, heap: &Heap) -> Self {
        Self {
            mode: Mode::default(),
            core: Core::new(&setup.program, heap),
            branch: Branch::default(),
            prefix: Following::default(),
            deepening: Deepening::new(Order::DepthFirst),
            look_ahead: LookAhead::NEVER,
            clock: Clock::new(),
            log: Log::default(),
            failed: false,
            refusals: 0,
        }
    }

    /// Takes on a new job. The heap as it is now is what the machine always comes back to.
    pub fn start(
        &mut self,
        heap: &mut Heap,
        prefix: Prefix,
        mode: Mode,
        look_ahead: LookAhead,
        script: Option<Script>,
    ) {
        debug_assert_eq!(script.is_some(), mode.record == Record::Script);
        (self.look_ahead, self.log) = (look_ahead, Log::new(script));
        self.prefix.start(prefix);
        self.clock.reset();
        self.core.start(heap);
        self.start_over(heap, mode);
    }

    pub fn start_over(&mut self, heap: &mut Heap, mode: Mode) {
        (self.mode, self.deepening, self.refusals) =
            (mode, Deepening::new(mode.order), heap.refusals());
        self.restart(heap);
    }

    /// Begins another round over the same space.
    pub fn restart(&mut self, heap: &mut Heap) {
        let roots = self.prefix.get().roots;
        self.core.restart(heap);
        self.branch.restart(roots, self.mode.record == Record::Moves);
        self.log.restart();
        self.failed = false;
        self.core.goals.push_all(self.prefix.enter(0..roots, Context::QUERY));
    }

    pub fn base(&self) -> Mark {
        self.core.base()
    }

    pub fn bytes(&self) -> usize {
        // Its many vectors each have some room to spare.
        2 * size_of::<Self>() + self.core.bytes() + self.branch.bytes() + self.log.bytes()
    }

    /// How often the occurs check has refused a binding since the start.
    pub fn refusals(&self, heap: &Heap) -> u64 {
        heap.refusals() - self.refusals
    }

    /// Whether the occurs check has refused something that a cycle tied by its own goals might allow.
    pub fn was_hindered(&self, setup: &Setup, heap: &Heap) -> bool {
        self.refusals(heap) > 0
            && self.prefix.get().roots().any(|root| setup.may_tie_a_cycle(heap, root))
    }

    /// Adds a choice point that comes back to the present state.
    pub fn push_choice(&mut self, heap: &mut Heap, alternative: Alternative) {
        if !self.core.has_choices() {
            self.deepening.first_choice(self.branch.nodes(), self.clock.ticks);
        }
        self.core.push_choice(heap, heap.mark(), (self.branch.save(), alternative));
    }

    /// Goes back to the newest choice point and removes it.
    #[inline(always)]
    pub fn take_choice(&mut self, heap: &mut Heap) -> Option<Alternative> {
        let (saved, alternative) = self.core.backtrack(heap)?;
        self.branch.restore(saved);
        self.prefix.keep(self.branch.nodes());
        self.failed = false;
        if !self.core.suspended.is_empty() {
            self.clock.go_step_by_step();
        }
        Some(alternative)
    }

    /// Removes the first of the goals to do, and gives it built.
    #[inline]
    pub fn take_goal(&mut self, setup: &Setup, heap: &mut Heap) -> Option<Goal> {
        Some(self.core.goals.pop()?.built(&setup.program, heap, &mut self.core.registers))
    }

    /// What has been decided about a goal already.
    #[inline]
    pub fn plan(&self, node: NodeId) -> Option<Plan> {
        match self.mode.pass {
            Pass::Postponing if let Some(clause) = self.postponed_clause(node) => {
                Some(Plan::Through(Rule::Clause(clause)))
            }
            _ => self.prefix.goal_at(node).map(|goal| goal.plan),
        }
    }

    /// The clause that a goal on this branch was put off for.
    pub fn postponed_clause(&self, node: NodeId) -> Option<ClauseId> {
        match self
            .core
            .suspended
            .history()
            .rev()
            .find(|(put_off, _)| put_off.goal.context.node == node)?
            .0
            .reason
        {
            Reason::Refused(clause) => Some(clause),
            Reason::Unbound | Reason::Test(..) => None,
        }
    }

    /// Fails the step that the last tick counted.
    #[inline]
    pub fn fail_step(&mut self) {
        self.fail(Ending::Step, 0);
    }

    /// `passed` counts the goals before the failed one that were looked past.
    #[inline]
    pub fn fail(&mut self, ending: Ending, passed: u32) {
        self.failed = true;
        let moves = self.branch.moves().saturating_add(passed);
        self.log.note_failure(Furthest { moves, tick: self.clock.ticks - 1, ending });
    }

    /// Ends the branch with no claim that it has no solution.
    pub fn abandon(&mut self) {
        self.failed = true;
        self.log.write(Action::Abandon);
    }

    pub fn look(&mut self, setup: &Setup, heap: &mut Heap) -> Sight {
        look(setup, heap, &mut self.core.registers, self.core.goals.iter())
    }

    /// Fails the branch if one of its goals is dead, and says whether it did.
    pub fn fail_if_dead(&mut self, setup: &Setup, heap: &mut Heap) -> bool {
        let sight = self.look(setup, heap);
        if let Some(dead) = sight.dead {
            self.clock.ticks += 1;
            if dead.has_waited {
                self.compare_with_prolog(setup, heap, dead, false);
            }
            self.log.write(Action::Dead(dead.context.node));
            self.fail(Ending::LookAhead, sight.goals_seen as u32 - 1);
        }
        self.look_ahead.reschedule(self.clock.ticks, &sight);
        self.failed
    }

    /// A goal where the observation stopped that has no open or-node any more.
    pub fn spent_stop(&mut self, setup: &Setup, heap: &mut Heap) -> Option<Goal> {
        heap.add_work(self.branch.stops.len() as u64);
        let registers = &mut self.core.registers;
        let mut stops = self.branch.stops.iter().copied();
        stops.find(|stop| {
            !has_open_or_node(&setup.program, heap, registers, (stop.term, stop.callee))
        })
    }

    /// Notes a test that this branch has got past, or is left with, where Prolog would differ.
    pub fn note_departure(&mut self) {
        let departs = |(put_off, waiting): (Suspension, bool)| match put_off.reason {
            Reason::Test(test, holds)
                if waiting || !holds && !is_conditional(put_off.goal.callee) =>
            {
                Some(Departure { test, site: put_off.goal.context.site })
            }
            _ => None,
        };
        self.log.departure =
            self.log.departure.or_else(|| self.core.suspended.history().find_map(departs));
    }

    /// Notes a test that has waited and now sends the search another way than Prolog's.
    pub fn compare_with_prolog(&mut self, setup: &Setup, heap: &Heap, goal: Goal, holds: bool) {
        if self.log.departure.is_none() {
            let verdict = eager_verdict(&setup.program, heap, goal.term);
            let departs = verdict.filter(|&(_, eager)| eager != holds);
            self.log.departure =
                departs.map(|(test, _)| Departure { test, site: goal.context.site });
        }
    }

    pub fn collect_garbage(&mut self, heap: &mut Heap) {
        if self.core.has_garbage(heap) && !self.failed {
            let saved = self.core.newest().map(|&(saved, _)| saved);
            if !self.branch.has_terms_since(saved.unwrap_or_default()) {
                self.core.collect_garbage(heap, |goal| Some(&mut goal.term));
            }
        }
    }
}
