//! The searches that negations and conditions start.
//!
//! Those nest as deep as the data, so they are kept on a stack of their own. All share one heap.

use super::goal::Goal;
use super::log::Departure;
use super::lookahead::LookAhead;
use super::machine::Machine;
use super::mode::{Aim, Event, Mode, Order, Pass, Record};
use super::prefix::Prefix;
use super::setup::Setup;
use super::tabling::Tabling;
use crate::evidence::{Action, Script};
use crate::logic::builtin::{Fault, Outcome, Question, Reply};
use crate::logic::order::Ordered;
use crate::term::{Heap, sym};

/// A question with unbound variables waits for them after this many steps. One without starts
/// again the other way, depth first or deepening, with four times as many.
pub(super) const FIRST_ALLOWANCE: u64 = 20_000;
/// Most questions are settled in fewer steps than this, which looking ahead would only slow.
const FIRST_LOOK: u64 = 64;
/// Steps spent on looking for a proof without loops of what was proved with them.
pub(super) const SECOND_LOOK: u64 = 1_000;

struct Level {
    machine: Machine,
    asker: Option<Goal>,
    question: Question,
    /// Whether only its first solution in Prolog's order counts.
    needs_first: bool,
    /// Whether a branch has ended that might yet have had a solution.
    has_gap: bool,
    /// The order in which it found a solution with loops, once it has looked for one without.
    looped_in: Option<Order>,
    /// The refusals of the occurs check that the questions inside it have accounted for.
    inner_refusals: u64,
    /// The tick at which to think again about it: its machine's, unless it is the outermost.
    review_at: u64,
    allowance: u64,
    /// What the levels below held when this one began.
    bytes_below: usize,
}

/// The questions being worked on, outermost first.
#[derive(Default)]
pub(super) struct Questions {
    levels: Vec<Level>,
    idle: Vec<Machine>,
    pub ticks: u64,
    /// The tables for the outermost one, once it has taken a while.
    tabling: Option<Box<Tabling>>,
    has_tried_tables: bool,
    /// The part of the ticks that tables have taken.
    table_ticks: u64,
    /// Whether any of them has closed a loop.
    pub has_looped: bool,
    pub departure: Option<Departure>,
}

pub(super) enum Progress {
    Working,
    /// Working, but the limits should be looked at.
    Slow,
    Replied(Option<Goal>, Outcome),
    /// The outermost question was searched for its script, and that has come to an end.
    Written(Option<Script>),
    Faulted(Goal, Fault),
    InTheWay(Ordered),
}

impl Questions {
    pub fn is_empty(&self) -> bool {
        self.levels.is_empty()
    }

    /// A copy, if no question is open.
    pub fn fork(&self) -> Option<Self> {
        self.is_empty().then(|| Self {
            levels: Vec::new(),
            idle: Vec::new(),
            tabling: None,
            ..*self
        })
    }

    pub fn bytes(&self) -> usize {
        self.search_bytes() + self.tabling.as_ref().map_or(0, |tabling| tabling.tables.bytes())
    }

    fn search_bytes(&self) -> usize {
        self.levels
            .last()
            .map_or(0, |level| level.bytes_below + size_of::<Level>() + level.machine.bytes())
    }

    /// Frees the tables, if there are any, and leaves the question to the search.
    pub fn drop_tables(&mut self) -> bool {
        self.tabling.take().is_some()
    }

    /// With a script, the search is written at its end.
    pub fn push(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        asker: Option<Goal>,
        question: Question,
        script: Option<Script>,
    ) {
        let needs_first =
            question.commits() || setup.reach.needs_order(&setup.program, heap, &question.goals);
        let outer = self.levels.last().map_or(Mode::default(), |level| level.machine.mode);
        let mode = Mode {
            order: if needs_first { Order::DepthFirst } else { outer.order },
            record: if script.is_some() { Record::Script } else { Record::Nothing },
            ..Mode::default()
        };
        let mut machine = self.idle.pop().unwrap_or_else(|| Machine::new(setup, heap));
        let prefix = Prefix::new(&setup.program, heap, &question.goals);
        machine.start(heap, prefix, mode, LookAhead::from_tick(setup, FIRST_LOOK), script);
        // The checker asks what was settled before, if in somewhat other steps, so it waits longer.
        let allowance = if asker.is_none() && mode.record == Record::Script {
            2 * FIRST_ALLOWANCE
        } else {
            FIRST_ALLOWANCE
        };
        let review_at = allowance + if self.levels.is_empty() { self.ticks } else { 0 };
        let bytes_below = self.search_bytes();
        if self.levels.is_empty() {
            self.has_tried_tables = mode.record == Record::Script;
        }
        self.levels.push(Level {
            machine,
            asker,
            question,
            needs_first,
            has_gap: false,
            looped_in: None,
            inner_refusals: 0,
            review_at,
            allowance,
            bytes_below,
        });
    }

    /// Drops all but the outermost `kept` questions, with what they bound.
    pub fn unwind(&mut self, heap: &mut Heap, kept: usize) {
        let Some(level) = self.levels.get(kept) else { return };
        heap.undo(level.machine.base());
        let script =
            self.levels.last_mut().and_then(|innermost| innermost.machine.log.script.take());
        self.levels.truncate(kept);
        self.tabling.take_if(|_| kept == 0);
        if let Some(level) = self.levels.last_mut() {
            level.machine.log.script = script;
        }
    }

    /// Works on the innermost question, up to the tick `until`.
    pub fn run(&mut self, setup: &Setup, heap: &mut Heap, until: u64) -> Progress {
        let growth = self.search_bytes();
        if let Some(tabling) = &mut self.tabling {
            let steps = tabling.take_turn(self.ticks - self.table_ticks, growth);
            if steps > 0 {
                return self.after_tables(setup, heap, steps).unwrap_or(Progress::Slow);
            }
        }
        // The outermost question pays for those inside it, and they only for themselves.
        let outermost =
            self.levels.first().map_or(0, |level| level.review_at.saturating_sub(self.ticks));
        if outermost == 0 {
            self.unwind(heap, 1);
        }
        let is_inner = self.levels.len() > 1;
        let Some(level) = self.levels.last_mut() else { return Progress::Working };
        let before = level.machine.clock.spent();
        let own = if is_inner { level.review_at.saturating_sub(before) } else { outermost };
        if own == 0 {
            return self.review(setup, heap);
        }
        let allowed = until.saturating_sub(self.ticks).min(outermost).min(own);
        let event = level.machine.run(setup, heap, allowed, u64::MAX);
        self.ticks += level.machine.clock.spent() - before;
        self.handle(setup, heap, event)
    }

    fn handle(&mut self, setup: &Setup, heap: &mut Heap, event: Event) -> Progress {
        let now = if self.levels.len() == 1 { Some(self.ticks) } else { None };
        let Some(level) = self.levels.last_mut() else { return Progress::Working };
        match event {
            Event::Slow => Progress::Slow,
            Event::Paused | Event::Halted => Progress::Working,
            Event::InTheWay(ordered) => Progress::InTheWay(ordered),
            Event::Fault(mut goal, fault) => {
                let mut askers = self.levels.iter().rev().filter_map(|level| level.asker);
                goal.context.site =
                    goal.context.site.or_else(|| askers.find_map(|asker| asker.context.site));
                Progress::Faulted(goal, fault)
            }
            Event::Ask(asker, question) => {
                let script = level.machine.log.script.take();
                self.push(setup, heap, Some(asker), question, script);
                Progress::Working
            }
            Event::Floundered => {
                level.has_gap = true;
                Progress::Working
            }
            Event::Refused(..) => self.reply(setup, heap, Reply::Unsettled),
            Event::Answer | Event::Exhausted => {
                let now = now.unwrap_or(level.machine.clock.spent());
                match level.conclude(setup, heap, matches!(event, Event::Answer), now) {
                    Some(reply) => self.reply(setup, heap, reply),
                    None => Progress::Working,
                }
            }
        }
    }

    /// Counts some steps of the tables, and takes their reply if they have one.
    fn after_tables(&mut self, setup: &Setup, heap: &mut Heap, steps: u64) -> Option<Progress> {
        (self.ticks, self.table_ticks) = (self.ticks + steps, self.table_ticks + steps);
        let level = self.levels.first_mut()?;
        level.review_at = level.review_at.saturating_add(steps);
        let mut tabling = self.tabling.take_if(|tabling| tabling.is_over())?;
        tabling.tables.solution()?;
        // The search gives way, and its bindings with it.
        self.unwind(heap, 1);
        let level = self.levels.first_mut()?;
        level.machine.start_over(heap, level.machine.mode);
        let (reply, has_looped) =
            tabling.reply(heap, &level.question).unwrap_or((Reply::Unsettled, false));
        self.has_looped |= has_looped;
        Some(self.reply(setup, heap, reply))
    }

    /// Starts the tables for the outermost question. One with unbound variables is about to be left
    /// waiting, so it gets its steps at once.
    fn start_tables(&mut self, setup: &Setup, heap: &mut Heap) -> Option<Progress> {
        let Level { machine, question, .. } = self.levels.first()?;
        heap.undo(machine.base());
        let mut tabling =
            Tabling::for_question(setup, heap, question, self.ticks - self.table_ticks)?;
        let mut steps = 0;
        if !question.unknowns(heap).is_empty() {
            steps = tabling.work(FIRST_ALLOWANCE / 8);
            while tabling.is_promising() && !tabling.is_over() && steps < 16 * FIRST_ALLOWANCE {
                steps += tabling.work(FIRST_ALLOWANCE);
            }
        }
        self.tabling = Some(Box::new(tabling));
        self.after_tables(setup, heap, steps)
    }

    /// The innermost question has used up its allowance.
    fn review(&mut self, setup: &Setup, heap: &mut Heap) -> Progress {
        let outermost = self.levels.len() == 1;
        if outermost
            && !std::mem::replace(&mut self.has_tried_tables, true)
            && let Some(progress) = self.start_tables(setup, heap)
        {
            return progress;
        }
        let Some(level) = self.levels.last_mut() else { return Progress::Working };
        let mode = level.machine.mode;
        heap.undo(level.machine.base());
        if mode.aim == Aim::ProofWithoutLoops {
            level.return_to_loops(heap);
            return Progress::Working;
        } else if !level.question.unknowns(heap).is_empty() {
            level.machine.log.restart();
            return self.reply(setup, heap, Reply::Unsettled);
        }
        let alternates = outermost && setup.is_fair() && !level.needs_first;
        let order = match mode.order {
            order if !alternates => order,
            Order::DepthFirst => Order::Deepening,
            Order::Deepening => Order::DepthFirst,
        };
        level.machine.start_over(heap, Mode { order, ..mode });
        level.inner_refusals = 0;
        level.allowance =
            level.allowance.saturating_mul(if mode.order == Order::Deepening { 4 } else { 1 });
        level.review_at =
            if alternates { self.ticks.saturating_add(level.allowance) } else { u64::MAX };
        Progress::Working
    }

    /// Ends the innermost question and hands the result to whoever asked.
    fn reply(&mut self, setup: &Setup, heap: &mut Heap, reply: Reply) -> Progress {
        let Some(Level { mut machine, asker, question, .. }) = self.levels.pop() else {
            return Progress::Working;
        };
        self.tabling.take_if(|_| self.levels.is_empty());
        if !matches!(reply, Reply::Yes(Some(_))) {
            heap.undo(machine.base());
        }
        if matches!(reply, Reply::Unsettled) && asker.is_some() {
            machine.log.restart();
        } else if let Some(departure) = machine.log.departure {
            let site = departure.site.or(asker.and_then(|asker| asker.context.site));
            self.departure.get_or_insert(Departure { site, ..departure });
        }
        self.has_looped |= machine.log.has_looped;
        let (script, refusals) = (machine.log.script.take(), machine.refusals(heap));
        self.idle.push(machine);
        match (self.levels.last_mut(), asker, script) {
            (Some(outer), Some(asker), script) => {
                outer.inner_refusals += refusals;
                outer.machine.log.script = script;
                outer.machine.core.set_trail(heap);
                let outcome = question.answered(heap, reply);
                let event = outer.machine.act(setup, heap, asker, outcome);
                event.map_or(Progress::Working, |event| self.handle(setup, heap, event))
            }
            (.., Some(script)) => {
                Progress::Written(Some(script).filter(|script| !script.0.is_empty()))
            }
            (.., None) => Progress::Replied(asker, question.answered(heap, reply)),
        }
    }
}

impl Level {
    /// The reply once its machine has a solution or has no branch left, unless it must go on.
    fn conclude(
        &mut self,
        setup: &Setup,
        heap: &mut Heap,
        solved: bool,
        now: u64,
    ) -> Option<Reply> {
        let (base, mode) = (self.machine.base(), self.machine.mode);
        let is_written = mode.record == Record::Script;
        // The checker judges the outermost search for itself.
        let is_judged = is_written && self.asker.is_none();
        if solved && !self.question.binds_only_locals(heap, base) {
            self.machine.log.correct(Action::Abandon);
            let goes_on = mode.aim == Aim::ProofWithoutLoops || is_judged && !self.needs_first;
            if !goes_on {
                self.machine.log.restart();
            }
            return (!goes_on).then_some(Reply::Unsettled);
        } else if !solved && mode.aim == Aim::ProofWithoutLoops {
            self.return_to_loops(heap);
            return None;
        } else if solved && !self.needs_first {
            if is_written && self.machine.log.has_looped && self.looped_in.is_none() {
                self.looped_in = Some(mode.order);
                self.machine.start_over(
                    heap,
                    Mode { aim: Aim::ProofWithoutLoops, order: Order::Deepening, ..mode },
                );
                self.review_at = now + SECOND_LOOK;
                return None;
            }
            return Some(Reply::Yes(None));
        }

        // What is left claims that some branches have no solution.
        let refusals = self.machine.refusals(heap);
        if is_judged {
            return Some(Reply::No);
        } else if self.has_gap {
            return Some(Reply::Unsettled);
        } else if refusals > self.inner_refusals
            && mode.pass == Pass::First
            && setup.doubts_occurs_check
        {
            // Most refusals come from heads that would clash anyway. An audit tells.
            self.machine.start_over(heap, Mode { pass: Pass::Auditing, ..mode });
            self.review_at = self.review_at.saturating_add(self.allowance);
            return None;
        } else if solved {
            let equation = self.question.commits().then(|| {
                let (vars, values): (Vec<_>, Vec<_>) = heap.release(base).into_iter().unzip();
                (heap.compound(sym::CURLY, &vars), heap.compound(sym::CURLY, &values))
            });
            return Some(Reply::Yes(equation));
        }
        heap.undo(base);
        // What the occurs check refused may succeed once another goal has tied a cycle.
        let is_unsure = mode.pass == Pass::First && self.machine.was_hindered(setup, heap)
            || refusals > 0 && !self.question.unknowns(heap).is_empty();
        Some(if is_unsure { Reply::Unsettled } else { Reply::No })
    }

    /// The second look has found nothing, so the solution with loops is found again.
    fn return_to_loops(&mut self, heap: &mut Heap) {
        self.machine.start_over(
            heap,
            Mode {
                aim: Aim::Proof,
                order: self.looped_in.unwrap_or_default(),
                ..self.machine.mode
            },
        );
        self.review_at = u64::MAX;
    }
}
