//! Searching from the present step, and leaving what is found as ordinary steps.

use rustc_hash::FxHashSet;

use super::answers::{Answers, Start};
use super::hindsight::Repeats;
use super::proceeding::proceed;
use super::replay::replay;
use super::standing::{Doubt, check, objection};
use super::workspace::Workspace;
use crate::debugger::{Audience, Basis, Error, Reply, Status, StepId};
use crate::engine::search::{Answer, End, Options, Search, Strategy};
use crate::evidence::{Evidence, NodeId, Proof, Skeleton};
use crate::explain;
use crate::explain::{Remedy, counted};
use crate::logic::order::{Disruption, reaches_ordered};
use crate::tree::{GoalId, Node, Tree};
use crate::verify::Flaw;

/// A search that `next` can take further.
struct Solving {
    origin: StepId,
    options: Options,
    /// The one goal that it is for, unless it is for the query.
    only: Option<GoalId>,
    answers: u64,
    /// Gone once it has come to an end.
    search: Option<Answers>,
    /// The way to the goal that got furthest, or that was left waiting.
    failure: Option<(Skeleton, NodeId)>,
    /// After a tabled "no", that way in words.
    way: Option<Vec<String>>,
    /// The calls that repeat, if it reached a limit.
    repeats: Option<Repeats>,
}

/// The latest search of a derivation.
#[derive(Default)]
pub struct Solver(Option<Solving>);

impl Solver {
    pub fn solve(
        &mut self,
        work: &mut Workspace,
        basis: &mut Basis,
        only: Option<GoalId>,
        observe: Option<u32>,
    ) -> Result<Reply, Error> {
        if work.timeline.tree.has_hypotheses() {
            return Err(Error::refused("that needs a derivation of the query that uses no lemma"));
        }
        let mut options = Options { observe, ..basis.settings.options };
        // The checker sees no proof of a single goal, so its search must pass no ordered goal.
        let ordered = reaches_ordered(&basis.source.program, &basis.query.heap, &basis.query.goals);
        if only.is_some() && ordered.is_some_and(|ordered| ordered.disruption > Disruption::None) {
            options.strategy = Strategy::Depth;
        }
        let shown = only.map_or_else(
            || basis.query.vars.iter().map(|&(_, var)| var).collect(),
            |goal| vec![work.timeline.tree.term(goal)],
        );
        let (tree, program) = (&work.timeline.tree, basis.source.program.clone());
        self.0 = None;
        let (marking, heap, prefix) =
            (tree.marking().clone(), tree.heap().clone(), tree.fixed_prefix(only));
        let search = Answers::new(Start { program, marking, heap, prefix, shown, options });
        self.0 = Some(Solving {
            origin: work.timeline.step_in_view(),
            options,
            only,
            answers: 0,
            search: Some(search),
            failure: None,
            way: None,
            repeats: None,
        });
        self.next_answer(work, basis)
    }

    pub fn next_answer(&mut self, work: &mut Workspace, basis: &mut Basis) -> Result<Reply, Error> {
        let mut solving = self.0.take().ok_or_else(|| {
            Error::refused("there is no search to go on with; start one with `solve`")
        })?;
        let found = solving.search.as_mut().map(|search| search.next(&basis.settings.control));
        let message = match found {
            Some(Ok(answer)) => adopt(work, basis, &mut solving, answer),
            Some(Err(end @ (End::Fault(_) | End::InTheWay(_)))) => {
                Err(Error::refused(ending(&work.timeline.tree, basis, &mut solving, end)))
            }
            Some(Err(end)) => Ok(ending(&work.timeline.tree, basis, &mut solving, end)),
            None => Ok("the search has come to its end".into()),
        };
        // A script's later commands count on its step, but a screen goes to what repeats.
        let is_fresh = basis.settings.audience != Audience::Script
            && work.timeline.step_in_view() == StepId::START;
        if let Some(steps) =
            solving.repeats.as_ref().and_then(Repeats::steps_to_rounds).filter(|_| is_fresh)
        {
            _ = proceed(work, basis, steps);
        }
        self.0 = Some(solving);
        message.map(Reply::Message)
    }

    /// Whether the search came to its end with no answer.
    pub fn has_found_nothing(&self) -> bool {
        self.0.as_ref().is_some_and(|solving| solving.answers == 0 && solving.search.is_none())
    }

    pub fn repeats(&self) -> Option<&Repeats> {
        self.0.as_ref()?.repeats.as_ref()
    }

    pub fn shortest_way(&self) -> Option<&[String]> {
        self.0.as_ref()?.way.as_deref()
    }

    pub fn has_failure_to_show(&self) -> bool {
        self.0.as_ref().is_some_and(|solving| solving.failure.is_some())
    }

    pub fn go_to_failure(
        &mut self,
        work: &mut Workspace,
        basis: &mut Basis,
    ) -> Result<String, Error> {
        let failure =
            self.0.as_mut().and_then(|solving| Some((solving.origin, solving.failure.take()?)));
        let (origin, (skeleton, node)) = failure.ok_or_else(|| {
            Error::refused("`why` follows a search that said no, or was left waiting")
        })?;
        let goal =
            replay(&mut work.timeline, basis, origin, &skeleton)?.map(|goals| goals[node.index()]);
        goal.into_iter().for_each(|goal| work.timeline.tree.explore(goal));
        work.arrive(basis);
        work.selected = goal.map_or(work.selected, Node::Goal);
        Ok(format!("the search got as far as {}", work.describe_selection(basis)))
    }

    pub fn can_go_on(&self) -> bool {
        self.0.as_ref().is_some_and(|solving| solving.search.is_some())
    }
}

/// Whether what a search has found still leans on an open citation.
fn is_on_trust(work: &Workspace, solving: &Solving) -> bool {
    let tree = &work.timeline.tree;
    let is_unproved = |goal| tree.proved_at(goal).is_none();
    tree.has_citations()
        && solving
            .only
            .map_or(!tree.is_proved(), |goal| tree.holds(Node::Goal(goal)) && is_unproved(goal))
}

fn adopt(
    work: &mut Workspace,
    basis: &mut Basis,
    solving: &mut Solving,
    mut answer: Answer,
) -> Result<String, Error> {
    solving.answers += 1;
    let Some(mut goals) = replay(&mut work.timeline, basis, solving.origin, &answer.skeleton)?
    else {
        work.arrive(basis);
        return Ok("stopped while taking the steps of the answer".into());
    };
    if !matches!(answer.evidence, Evidence::Observed(_)) {
        // The checker is about to need the room, and reads a proof from the tree.
        (answer.skeleton, goals) = Default::default();
    }
    work.arrive(basis);
    if solving.only.is_none() && solving.options.observe.is_none() {
        prove_cited_goals(work, basis, solving.options)?;
    }
    let steps =
        counted(work.timeline.tree.now().0 - work.timeline.history.time(solving.origin).0, "step");
    let found = format!("answer {} in {steps}", solving.answers);
    if solving.options.observe.is_none() && is_on_trust(work, solving) {
        return Ok(format!(
            "undecided after {steps}: the answer leans on a cited goal that is not proved"
        ));
    } else if solving.only.is_some() {
        return Ok(format!("the goal is proved: {found}"));
    } else if let Some(Doubt::Proof(Flaw::Ordered(_))) = work.standing().doubt {
        return Err(Error::refused(work.meaning(basis)));
    } else if !matches!(answer.evidence, Evidence::Observed(_))
        || work.status() == Status::Proved(Evidence::Inductive)
    {
        return Ok(format!("{found}, {}: {}", work.status().word(), work.meaning(basis)));
    }
    let goals = goals.into_iter().map(|goal| work.timeline.tree.term(goal)).collect();
    let mut proof = Proof::new(answer.skeleton, goals, solving.options.observe);
    Ok(match check(&mut work.timeline.tree, basis, &mut proof) {
        Ok(evidence) => {
            let caveat = basis.source.observation_caveat().map(|caveat| format!("; {caveat}"));
            format!(
                "observed in {steps}: {}{}",
                explain::meaning(evidence),
                caveat.unwrap_or_default()
            )
        }
        Err(flaw) => {
            format!("the tree seems to hold an observation, but {}", objection(basis, flaw))
        }
    })
}

/// A search takes the citations that it finds on trust. This proves their targets, if it can.
fn prove_cited_goals(
    work: &mut Workspace,
    basis: &mut Basis,
    options: Options,
) -> Result<(), Error> {
    let mut tried = FxHashSet::default();
    while work.status() == Status::Open
        && let Some(goal) =
            work.timeline.tree.awaited().into_iter().find(|&goal| tried.insert(goal))
    {
        let (tree, origin) = (&work.timeline.tree, work.timeline.step_in_view());
        let (program, heap, prefix) =
            (basis.source.program.clone(), tree.heap().clone(), tree.fixed_prefix(Some(goal)));
        let mut search =
            Search::new(program, tree.marking(), heap, prefix, vec![tree.term(goal)], options);
        if let Ok(answer) = search.next(&basis.settings.control) {
            replay(&mut work.timeline, basis, origin, &answer.skeleton)?;
            work.arrive(basis);
        }
    }
    Ok(())
}

fn ending(tree: &Tree, basis: &Basis, solving: &mut Solving, end: End) -> String {
    let Some(mut answers) = solving.search.take() else { return String::new() };
    let search = answers.search();
    let (program, observing) = (&basis.source.program, solving.options.observe);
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
            let Some(stuck) = search.furthest(&basis.settings.control) else {
                return format!("{verdict}{from_here}");
            };
            let (goal, reasons) =
                explain::furthest(program, search.heap(), &basis.query.vars, &stuck);
            solving.failure = Some((stuck.skeleton, stuck.node));
            solving.way = stuck.way.map(|way| {
                let above = explain::way(program, search.heap(), &basis.query.vars, &way);
                let reasons = reasons.iter().map(|reason| format!("  {reason}"));
                above.into_iter().chain([goal.clone()]).chain(reasons).collect()
            });
            let offer = match solving.way {
                Some(_) => "shows the shortest way to a goal that fails",
                None => "lists the near misses, and goes to the goal that got furthest",
            };
            format!("{verdict}{from_here}. `why` {offer}, {goal}\n{}", reasons.join("\n"))
        }
        End::Waiting => {
            let (goals, stuck) = search.waiting(&basis.settings.control);
            solving.failure = stuck.map(|stuck| (stuck.skeleton, stuck.node));
            format!(
                "undecided: {}\n`order prolog` shows what Prolog makes of them",
                explain::waiting(program, search.heap(), &basis.query.vars, &goals)
            )
        }
        End::Fault(faulty) => {
            let offer = if faulty.fault.is_ordered() { "; try `order prolog`" } else { "" };
            explain::fault(program, search.heap(), faulty.goal, faulty.site, &faulty.fault) + offer
        }
        End::InTheWay(ordered) => explain::in_the_way(program, ordered) + "; try `order prolog`",
        End::Unconfirmed(flaw) => format!("undecided: {}", objection(basis, flaw)),
        End::Stopped => {
            let message =
                format!("stopped after {}; `next` goes on", counted(search.steps(), "step"));
            solving.search = Some(answers);
            message
        }
        End::Limit(limit) => {
            solving.repeats = solving
                .only
                .is_none()
                .then(|| Repeats::find(tree, basis, search.steps()))
                .flatten();
            let repetition = solving.repeats.as_ref().map(|repeats| &repeats.repetition);
            let remedies =
                explain::remedies(solving.options, !tree.marking().is_empty(), repetition);
            let remedies = remedies.into_iter().map(|remedy| match remedy {
                    Remedy::Observe => "`infer` for a goal that keeps growing, or `observe N` for a stream that never repeats",
                    Remedy::Head => "building the stream in a clause's head, since an observation stops only at open or-nodes",
                    Remedy::Fair => "`set strategy fair`",
                    Remedy::Mark => "marking a predicate coinductive",
                    Remedy::RaiseLimit => "`set limit STEPS`",
                });
            let reached = explain::limit_reached(limit, solving.options.limits, search.steps());
            let remedies = remedies.collect::<Vec<_>>().join(", or ");
            let repeats =
                solving.repeats.as_ref().map(|it| format!("\n{}. `why` says more", it.summary));
            format!("undecided: {reached}. Try {remedies}{}", repeats.unwrap_or_default())
        }
    }
}
