//! Searching from the present step, and leaving what is found as ordinary steps.

use super::Structural;
use super::standing::Doubt;
use crate::debugger::view::View;
use crate::debugger::{Derivation, Error, Reply, Status, StepId};
use crate::engine::search::{Answer, End, Options, Search, Strategy};
use crate::evidence::{Evidence, NodeId, Proof, Skeleton, Step};
use crate::explain::{self, Remedy, counted};
use crate::logic::order::{Disruption, reaches_ordered};
use crate::tree::{Choice, GoalId, Node, Phase};
use crate::verify::Flaw;

/// A search that `next` can take further.
pub(super) struct Solving {
    origin: StepId,
    options: Options,
    /// Whether it is for one goal, not for the query.
    partial: bool,
    answers: u64,
    /// Gone once it has come to an end.
    search: Option<Search>,
    /// The way to the goal that got furthest, or that was left waiting.
    failure: Option<(Skeleton, NodeId)>,
}

impl Solving {
    pub fn can_go_on(&self) -> bool {
        self.search.is_some()
    }
}

impl Structural {
    pub(super) fn solve(
        &mut self,
        only: Option<GoalId>,
        observe: Option<u32>,
    ) -> Result<Reply, Error> {
        let mut options = Options { observe, ..self.basis.settings.options };
        // The checker sees no proof of a single goal, so its search must pass no ordered goal.
        let ordered = reaches_ordered(
            &self.basis.source.program,
            &self.basis.query.heap,
            &self.basis.query.goals,
        );
        if only.is_some() && ordered.is_some_and(|ordered| ordered.disruption > Disruption::None) {
            options.strategy = Strategy::Depth;
        }
        let shown = only.map_or_else(
            || self.basis.query.vars.iter().map(|&(_, var)| var).collect(),
            |goal| vec![self.tree.term(goal)],
        );
        let (tree, program) = (&self.tree, self.basis.source.program.clone());
        self.solving = None;
        let search = Search::new(
            program,
            tree.marking(),
            tree.heap().clone(),
            tree.fixed_prefix(only),
            shown,
            options,
        );
        self.solving = Some(Solving {
            origin: self.step_in_view(),
            options,
            partial: only.is_some(),
            answers: 0,
            search: Some(search),
            failure: None,
        });
        self.next_answer()
    }

    pub(super) fn next_answer(&mut self) -> Result<Reply, Error> {
        let mut solving = self.solving.take().ok_or_else(|| {
            Error::refused("there is no search to go on with; start one with `solve`")
        })?;
        let found = solving.search.as_mut().map(|search| {
            search.renew();
            search.next(&self.basis.settings.control)
        });
        let message = match found {
            Some(Ok(answer)) => self.adopt(&mut solving, &answer),
            Some(Err(end @ (End::Fault(_) | End::InTheWay(_)))) => {
                Err(Error::refused(self.ending(&mut solving, end)))
            }
            Some(Err(end)) => Ok(self.ending(&mut solving, end)),
            None => Ok("the search has come to its end".into()),
        };
        self.solving = Some(solving);
        message.map(Reply::Message)
    }

    fn adopt(&mut self, solving: &mut Solving, answer: &Answer) -> Result<String, Error> {
        solving.answers += 1;
        let Some(goals) = self.replay(solving.origin, &answer.skeleton)? else {
            self.arrive();
            return Ok("stopped while taking the steps of the answer".into());
        };
        self.arrive();
        let steps = counted(self.tree.now().0 - self.history.time(solving.origin).0, "step");
        let found = format!("answer {} in {steps}", solving.answers);
        if solving.partial {
            return Ok(format!("the goal is proved: {found}"));
        } else if let Some(Doubt::Proof(Flaw::Ordered(_))) = self.standing().doubt {
            return Err(Error::refused(self.meaning()));
        } else if !matches!(answer.evidence, Evidence::Observed(_))
            || self.status() == Status::Proved(Evidence::Inductive)
        {
            return Ok(format!("{found}, {}: {}", self.status().word(), self.meaning()));
        }
        let goals = goals.into_iter().map(|goal| self.tree.term(goal)).collect();
        let mut proof = Proof::new(answer.skeleton.clone(), goals, solving.options.observe);
        Ok(match self.check(&mut proof) {
            Ok(evidence) => {
                let caveat =
                    self.basis.source.observation_caveat().map(|caveat| format!("; {caveat}"));
                format!(
                    "observed in {steps}: {}{}",
                    explain::meaning(evidence),
                    caveat.unwrap_or_default()
                )
            }
            Err(flaw) => {
                format!("the tree seems to hold an observation, but {}", self.objection(flaw))
            }
        })
    }

    /// Takes a skeleton's moves as steps from the origin. Returns each node's goal, unless stopped.
    fn replay(
        &mut self,
        origin: StepId,
        skeleton: &Skeleton,
    ) -> Result<Option<Vec<GoalId>>, Error> {
        self.go(origin)?;
        // Goals are held by id from here on, so no later step may be left to rewind.
        self.tree.rewind(self.tree.now());
        let (mut goals, searched) =
            (self.tree.roots().to_vec(), self.basis.settings.control.steps());
        for (done, step) in (0..).zip(&skeleton.moves) {
            // The count goes on from that of the search, so that it never runs backwards.
            if !self.carry_on_from(searched, done) {
                return Ok(None);
            }
            let goal = goals[step.node.index()];
            let number = match step.step {
                Step::Apply(rule) => rule.number(&self.basis.source.program),
                Step::Refer(ancestor) if self.tree.looped(goal).is_none() => {
                    self.choose(Choice::Loop { goal, ancestor: goals[ancestor.index()] })?;
                    continue;
                }
                Step::Refer(_) | Step::Stop => continue,
            };
            let or = match self.tree.find_or(goal, number) {
                Ok(or) => or,
                Err(_) if self.basis.settings.control.is_stopped() => return Ok(None),
                Err(why) => return Err(self.unreachable(goal, why)),
            };
            if self.tree.phase(or) == Phase::Open {
                self.choose(Choice::Transition(or))?;
            }
            let before = goals.len();
            goals.extend(self.tree.children(or));
            if goals.len() - before != step.children as usize {
                return Err(Error::refused(
                    "the tree expands a grammar body otherwise than the search did",
                ));
            }
        }
        Ok(Some(goals))
    }

    fn ending(&mut self, solving: &mut Solving, end: End) -> String {
        let Some(mut search) = solving.search.take() else { return String::new() };
        let (program, observing) = (&self.basis.source.program, solving.options.observe);
        let from_here = if solving.origin == StepId::START {
            String::new()
        } else {
            format!(" from step {}", solving.origin)
        };
        match end {
            End::Exhausted if solving.answers > 0 => format!("no more answers{from_here}"),
            End::Exhausted => {
                let verdict = observing.map_or("no: there is no proof".into(), |depth| {
                    format!("no observation of depth {depth}")
                });
                let Some(stuck) = search.furthest(&self.basis.settings.control) else {
                    return format!("{verdict}{from_here}");
                };
                let (goal, reasons) =
                    explain::furthest(program, search.heap(), &self.basis.query.vars, &stuck);
                solving.failure = Some((stuck.skeleton, stuck.node));
                format!(
                    "{verdict}{from_here}. `why` goes to the goal that got furthest, {goal}\n{}",
                    reasons.join("\n")
                )
            }
            End::Waiting => {
                let (goals, stuck) = search.waiting(&self.basis.settings.control);
                solving.failure = stuck.map(|stuck| (stuck.skeleton, stuck.node));
                format!(
                    "undecided: {}",
                    explain::waiting(program, search.heap(), &self.basis.query.vars, &goals)
                )
            }
            End::Fault(faulty) => {
                let offer = if faulty.fault.is_ordered() { "; try `order prolog`" } else { "" };
                explain::fault(program, search.heap(), faulty.goal, faulty.site, &faulty.fault)
                    + offer
            }
            End::InTheWay(ordered) => {
                explain::in_the_way(program, ordered) + "; try `order prolog`"
            }
            End::Unconfirmed(flaw) => format!("undecided: {}", self.objection(flaw)),
            End::Stopped => {
                let message =
                    format!("stopped after {}; `next` goes on", counted(search.steps(), "step"));
                solving.search = Some(search);
                message
            }
            End::Limit(limit) => {
                let remedies = explain::remedies(solving.options, !self.tree.marking().is_empty());
                let remedies = remedies.into_iter().map(|remedy| match remedy {
                    Remedy::Observe => "`observe N` for a stream that never repeats",
                    Remedy::Head => "building the stream in a clause's head, since an observation stops only at open or-nodes",
                    Remedy::Fair => "`set strategy fair`",
                    Remedy::Mark => "marking a predicate coinductive",
                    Remedy::RaiseLimit => "`set limit STEPS`",
                });
                let reached = explain::limit_reached(limit, solving.options.limits, search.steps());
                format!("undecided: {reached}. Try {}", remedies.collect::<Vec<_>>().join(", or "))
            }
        }
    }

    pub fn has_failure_to_show(&self) -> bool {
        self.solving.as_ref().is_some_and(|solving| solving.failure.is_some())
    }

    pub(super) fn go_to_failure(&mut self) -> Result<Reply, Error> {
        let failure = self
            .solving
            .as_mut()
            .and_then(|solving| Some((solving.origin, solving.failure.take()?)));
        let (origin, (skeleton, node)) = failure.ok_or_else(|| {
            Error::refused("`why` follows a search that said no, or was left waiting")
        })?;
        let goal = self.replay(origin, &skeleton)?.map(|goals| goals[node.index()]);
        goal.into_iter().for_each(|goal| self.tree.explore(goal));
        self.arrive();
        self.selected = goal.map_or(self.selected, Node::Goal);
        Ok(Reply::Message(format!("the search got as far as {}", self.describe_selection())))
    }
}
