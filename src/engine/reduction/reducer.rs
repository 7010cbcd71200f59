//! One reduction of a list of goals, with backtracking.

use super::text::Text;
use super::{Ending, Row, RowKind};
use crate::engine::core::Core;
use crate::logic::builtin::{Branch, Fault, Outcome, examine};
use crate::logic::matching::{unify_with_branch, unify_with_clause};
use crate::logic::transition::{Goals, resolve, rewrite};
use crate::program::{Callee, Candidates, PredId, Program, Query};
use crate::support::control::Control;
use crate::term::{Heap, Occurs, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reduction {
    Sld,
    Rewriting,
    Structural,
}

/// The clauses or the ways of a built-in that are still to be tried for a goal.
enum Options {
    Clauses(PredId, Candidates),
    /// The next one is last.
    Branches(Vec<Branch>),
}

/// What a goal offers as it stands.
enum Offer {
    Options(Options),
    Waits,
    /// It cannot be taken, for this reason.
    Unsettled(String),
}

/// A goal that was selected for a kind of step, by its position from the left.
struct Choice {
    kind: RowKind,
    at: usize,
    goal: Term,
    options: Options,
}

/// An option that applied. Its bindings are on the heap.
struct Step {
    clause: Option<u32>,
    body: Goals,
}

pub(super) struct Reducer<'a> {
    program: &'a Program,
    reduction: Reduction,
    heap: Heap,
    core: Core<Term, Choice>,
    text: Text<'a>,
}

impl<'a> Reducer<'a> {
    pub(super) fn new(program: &'a Program, query: &'a Query, reduction: Reduction) -> Self {
        let (heap, text) = (query.heap.clone(), Text::new(&program.operators, query));
        let mut core = Core::new(program, &heap);
        core.goals.push_all(query.goals.iter().copied());
        Self { program, reduction, heap, core, text }
    }

    pub(super) fn run(mut self, limit: usize, control: &Control, rows: &mut Vec<Row>) -> Ending {
        rows.push(self.row(RowKind::Start));
        let mut steps = 0;
        while !self.core.goals.is_empty() {
            if control.is_stopped() {
                return Ending::Stopped;
            }
            let mut choice = match self.select() {
                Ok(choice) => choice,
                Err(ending) => return ending,
            };
            let mut backtracked = false;
            let choice = loop {
                if let Some(mut choice) = choice
                    && self.has_option(&mut choice)
                {
                    break choice;
                }
                (choice, backtracked) = (self.backtrack(), true);
                if choice.is_none() {
                    let rewrites_only = self.reduction == Reduction::Rewriting;
                    return if rewrites_only { Ending::Stuck } else { Ending::NoSuccess };
                }
            };
            if steps == limit {
                return Ending::StillGoing { steps };
            }
            steps += 1;
            if backtracked {
                rows.push(self.row(RowKind::Backtrack));
            }
            rows.extend(self.take(choice));
        }
        Ending::Success { answer: self.text.answer(&self.heap) }
    }

    fn row(&self, kind: RowKind) -> Row {
        let goals = self.text.goals(&self.heap, self.core.goals.iter());
        Row { kind, clause: None, goals, resolvent: String::new() }
    }

    /// Picks the goal for the next step, or none if rewriting alone is in normal form.
    fn select(&mut self) -> Result<Option<Choice>, Ending> {
        let goals: Vec<_> = self.core.goals.iter().map(|goal| self.heap.deref(goal)).collect();
        if self.reduction != Reduction::Sld {
            for (at, &goal) in goals.iter().enumerate() {
                let before = self.heap.mark();
                if let Offer::Options(options) = self.offer(goal) {
                    let mut choice = Choice { kind: RowKind::Rewrite, at, goal, options };
                    if self.has_option(&mut choice) {
                        return Ok(Some(choice));
                    }
                }
                self.heap.undo(before);
            }
        }
        for (at, &goal) in goals.iter().enumerate() {
            let kind = match self.reduction {
                Reduction::Sld => Some(RowKind::Resolve),
                Reduction::Rewriting => None,
                Reduction::Structural => Some(RowKind::Substitute),
            };
            match (self.offer(goal), kind) {
                (Offer::Options(options), Some(kind)) => {
                    return Ok(Some(Choice { kind, at, goal, options }));
                }
                // No rewriting elsewhere can help a goal that no head matches.
                (Offer::Options(_) | Offer::Waits, None) => return Ok(None),
                (Offer::Waits, Some(_)) => {}
                (Offer::Unsettled(why), _) => {
                    let goal = self.text.goal(&self.heap, goal);
                    return Err(Ending::Unsettled { goal, why });
                }
            }
        }
        Err(Ending::Waiting { goal: self.text.goal(&self.heap, goals[0]) })
    }

    fn offer(&mut self, goal: Term) -> Offer {
        let outcome = match self.program.callee(&self.heap, goal) {
            Some(Callee::Defined(id)) => {
                let args: Vec<_> = self.heap.args(goal).collect();
                let clauses =
                    self.program.candidates(self.program.predicate(id), &self.heap, &args);
                return Offer::Options(Options::Clauses(id, clauses));
            }
            Some(Callee::Builtin(builtin)) => {
                examine(builtin, &mut self.heap, goal, self.program.flags)
            }
            Some(Callee::Undefined) => Outcome::Fail,
            Some(Callee::Ordered(_)) => Outcome::Fault(Fault::Unsupported),
            None => Outcome::Fault(Fault::NotCallable),
        };
        match outcome {
            Outcome::Wait(_) => Offer::Waits,
            Outcome::Fail => Offer::Options(Options::Branches(Vec::new())),
            Outcome::Ways(first, second) => {
                Offer::Options(Options::Branches(second.into_iter().chain([first]).collect()))
            }
            Outcome::Fault(fault) => Offer::Unsettled(fault.to_string()),
            Outcome::Ask(_) => {
                Offer::Unsettled("needs a search of its own, which is no reduction".to_owned())
            }
        }
    }

    /// Drops options from the front until one applies, and says whether one does.
    fn has_option(&mut self, choice: &mut Choice) -> bool {
        loop {
            let mark = self.heap.mark();
            let applies = self.apply_first(choice).is_some();
            self.heap.undo(mark);
            if applies || !self.drop_first(&mut choice.options) {
                return applies;
            }
        }
    }

    fn drop_first(&self, options: &mut Options) -> bool {
        match options {
            Options::Clauses(pred, rest) => rest.next(self.program.predicate(*pred)).is_some(),
            Options::Branches(rest) => rest.pop().is_some(),
        }
    }

    /// Every binding that it makes is trailed.
    fn apply_first(&mut self, choice: &Choice) -> Option<Step> {
        let (program, heap, registers) = (self.program, &mut self.heap, &mut self.core.registers);
        heap.trail_up_to(None);
        let (clause, unifier) = match choice.options {
            Options::Clauses(pred, mut candidates) => {
                let id = candidates.next(program.predicate(pred))?;
                let unifier =
                    unify_with_clause(program, heap, registers, choice.goal, id, Occurs::Check)?;
                (Some(program.clause(id).number), unifier)
            }
            Options::Branches(ref branches) => {
                (None, unify_with_branch(heap, branches.last()?.clone())?)
            }
        };
        let body = match choice.kind {
            RowKind::Rewrite if !unifier.is_matcher(heap) => return None,
            RowKind::Rewrite => rewrite(program, heap, registers, unifier),
            _ => resolve(program, heap, registers, unifier),
        };
        Some(Step { clause, body })
    }

    fn take(&mut self, mut choice: Choice) -> Option<Row> {
        let (mark, kind, at) = (self.heap.mark(), choice.kind, choice.at);
        let Step { clause, body } = self.apply_first(&choice)?;
        self.drop_first(&mut choice.options);
        self.core.push_choice(&mut self.heap, mark, choice);
        if kind != RowKind::Substitute {
            let mut passed: Vec<_> = (0..=at).filter_map(|_| self.core.goals.pop()).collect();
            passed.pop();
            self.core.goals.push_all(passed.into_iter().chain(body));
        }
        let resolvent = self.text.resolvent(&self.heap, self.heap.bound_since(mark));
        Some(Row { clause, resolvent, ..self.row(kind) })
    }

    /// Undoes the latest step, and gives back its choice.
    fn backtrack(&mut self) -> Option<Choice> {
        let choice = self.core.backtrack(&mut self.heap)?;
        self.text.forget_dropped(&self.heap);
        Some(choice)
    }
}
