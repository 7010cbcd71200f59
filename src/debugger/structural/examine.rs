//! Diagnosis, "why not" and the overview, on the tree. A proof is looked into as it is. Where there
//! is none, a run in Prolog's order explains why.

use super::Structural;
use super::hindsight::{page_of, rerun};
use super::locate::locate_goal;
use crate::debugger::inquiry::{Asked, Authority, Examinable, Turn, trusted_already};
use crate::debugger::view::{self, View};
use crate::debugger::{Error, Location, Reply, Report, Status, StepId};
use crate::evidence::{NodeId, Rule};
use crate::explain::diagnosis::{
    Computation, Finding, Oracle, Part, Progress, Proved, Session, Statement, Topic,
};
use crate::explain::overview::{Event, Overview};
use crate::explain::why_not::WhyNot;
use crate::explain::{Page, Rerun};
use crate::program::{Order, without_locals};
use crate::tree::{GoalId, GoalState, Node, Phase};

/// The proof that a diagnosis is about.
pub(super) struct Examined {
    step: StepId,
    proof: Proved,
    session: Session<Part>,
}

impl Structural {
    /// The goal at each node of the proof in view.
    fn proof_goals(&mut self) -> Vec<GoalId> {
        self.work.timeline.tree.proof_goals()
    }

    /// Takes the proof in view for diagnosis, and says whether there is one.
    fn examine_proof(&mut self) -> Result<bool, Error> {
        let step = self.work.timeline.step_in_view();
        if self.work.timeline.tree.has_hypotheses() {
            return Err(Error::refused(
                "a diagnosis needs a derivation of the query that uses no lemma",
            ));
        } else if !matches!(self.status(), Status::Proved(evidence) if evidence.is_proof()) {
            return Ok(false);
        } else if self.examined.as_ref().is_some_and(|examined| examined.step == step) {
            return Ok(true);
        }
        let Some(found) = self.work.timeline.tree.proof() else { return Ok(false) };
        let (program, marking) =
            (self.basis.source.program.clone(), self.work.timeline.tree.marking().clone());
        let mut proof = Proved::new(program, marking, self.work.timeline.tree.heap(), &found.proof);
        if proof.has_tests() {
            proof.run_tests(&rerun(&self.work.timeline.tree, &self.basis)?.0);
        }
        self.examined = Some(Box::new(Examined { step, proof, session: Session::default() }));
        Ok(true)
    }

    /// Brings a proof into view: the one that is being asked about, or else the first from here.
    fn reach_proof(&mut self, authority: Authority) -> Result<bool, Error> {
        match (authority, self.examined.as_ref().map(|examined| examined.step)) {
            (Authority::User, Some(step)) if step != self.work.timeline.step_in_view() => {
                self.work.arriving(&mut self.basis, |work, basis| work.timeline.go(basis, step))?;
            }
            // A search that has said no, or reached a limit, would only do so again.
            _ if self.status() == Status::Open && !self.can_say_why() => {
                _ = self.solver.solve(&mut self.work, &mut self.basis, None, None)
            }
            _ => {}
        }
        if self.basis.settings.control.is_stopped() {
            return Err(Error::refused("stopped"));
        }
        self.examine_proof()
    }

    pub(super) fn can_say_why(&self) -> bool {
        self.solver.has_failure_to_show()
            || self.solver.repeats().is_some()
            || self.status() == Status::Failed && !self.work.timeline.tree.has_hypotheses()
    }
}

impl Examinable for Structural {
    fn consult(&mut self, authority: Authority) -> Result<Turn, Error> {
        // An oracle compares all the answers, and a proof is only one.
        let has_proof = !matches!((authority, self.status()), (Authority::Oracle(_), Status::Open))
            && self.reach_proof(authority)?;
        let suspect = matches!(authority, Authority::Oracle(_))
            .then(|| rerun(&self.work.timeline.tree, &self.basis))
            .transpose()?;
        let Some(Examined { proof, session, .. }) =
            self.examined.as_deref_mut().filter(|_| has_proof)
        else {
            return Ok(Turn::NeedsRun);
        };
        let (source, top) = (&self.basis.source, [proof.top()]);
        let progress = match (authority, suspect) {
            (Authority::Oracle(oracle), Some((suspect, _))) => {
                let stand_in = oracle.clone().stand_in(source, &suspect);
                let oracle =
                    &mut Oracle::new(stand_in, &suspect, self.basis.settings.options.limits)?;
                match session.put(proof, oracle, &top)? {
                    Progress::Found(Finding::NoFault(_), _) => return Ok(Turn::NeedsRun),
                    progress => progress,
                }
            }
            _ => session.put(
                proof,
                &mut self.basis.answers.judge(&source.program.operators),
                &top,
            )?,
        };
        let (part, turn) = match progress {
            Progress::Ask(question) => {
                (Some(question.node), Turn::Ask(Asked::new(self.basis.writer(), &question)))
            }
            Progress::Found(Finding::NoFault(_), _) => {
                let remark = " in this answer; `next` finds another, and in Prolog's order `diagnose` also looks for a missing one";
                (None, Turn::Found(Finding::NoFault(remark)))
            }
            Progress::Found(finding, part) => (part, Turn::Found(finding)),
        };
        let node = part.and_then(|part| proof.goal_of(part)).map_or(0, NodeId::index);
        self.work.selected =
            self.proof_goals().get(node).map_or(self.work.selected, |&goal| Node::Goal(goal));
        Ok(turn)
    }

    fn volunteer(&mut self, goal: &Location) -> Result<(view::Node, Statement), Error> {
        let goal = locate_goal(&mut self.work, &self.basis, goal)?;
        let position =
            self.examine_proof()?.then(|| self.proof_goals().iter().position(|&it| it == goal));
        let (Some(Some(position)), Some(examined)) = (position, &mut self.examined) else {
            return Err(Error::refused(
                "in the tree, only the goals of a finished proof can be judged; `solve` finds one",
            ));
        };
        let part = Part::Goal(NodeId(position as u32));
        examined.proof.predicate(part).ok_or_else(trusted_already)?;
        examined.session.volunteered.push(part);
        let (claim, operators) =
            (examined.proof.claim(part)?, &self.basis.source.program.operators);
        Ok((view::Node::Goal(goal), Statement::new(operators, &claim, Topic::Answer(0))))
    }

    fn overview(&mut self) -> Result<Overview, Error> {
        if self.work.timeline.history.last() == StepId::START
            && self.status() == Status::Open
            && !self.can_say_why()
        {
            _ = self.solver.solve(&mut self.work, &mut self.basis, None, None);
        }
        // Rewriting runs ahead on clauses that a proof never needs, and those would swamp the counts.
        let proof = Some(self.proof_goals()).filter(|_| matches!(self.status(), Status::Proved(_)));
        let (now, tip) = (self.work.timeline.tree.now(), self.work.timeline.tree.tip());
        let (end, is_proof) = (if proof.is_some() { now } else { tip }, proof.is_some());
        Ok(self.work.timeline.tree.at(end, |tree| {
            let mut overview = Overview::new(now, end);
            for goal in proof.unwrap_or_else(|| tree.all_goals().collect()) {
                let Some(functor) =
                    tree.heap().functor(without_locals(tree.heap(), tree.term(goal)).0)
                else {
                    continue;
                };
                let born = tree.born(goal);
                overview.reach(tree.depth(goal), born);
                overview.count(functor, Event::Call, born);
                match tree.state(goal) {
                    GoalState::Failed => overview.count(functor, Event::Fail, born),
                    _ if tree.proved_at(goal).is_some() => {
                        overview.count(functor, Event::Exit, born)
                    }
                    _ => {}
                }
                for or in tree.or_nodes(goal).filter(|&or| {
                    tree.phase(or) == Phase::Clause && (!is_proof || tree.or_is_proved(or))
                }) {
                    let (Rule::Clause(id), Some(time)) = (tree.rule(or), tree.settled_at(or))
                    else {
                        continue;
                    };
                    overview.reach(tree.depth(goal), time);
                    let events = [
                        (Event::Call, true),
                        (Event::Exit, tree.or_is_proved(or)),
                        (Event::Fail, tree.or_is_dead(or)),
                    ];
                    events
                        .into_iter()
                        .filter(|it| it.1)
                        .for_each(|it| overview.count_clause(id, it.0, time));
                }
            }
            overview
        }))
    }

    fn why(&mut self) -> Result<Reply, Error> {
        let report = |title, page| Ok(Reply::Report(Report { title, page, order: Order::Prolog }));
        if let Some(page) = self.solver.repeats().map(|repeats| repeats.page.clone()) {
            return report("The calls that repeat", page);
        } else if !self.can_say_why() && !self.solver.has_found_nothing() {
            return Err(Error::refused(
                "`why` follows a search that said no, was left waiting or reached a limit",
            ));
        }
        let furthest = self
            .solver
            .has_failure_to_show()
            .then(|| self.solver.go_to_failure(&mut self.work, &mut self.basis))
            .transpose()?;
        let mut page = Page::default();
        furthest.iter().for_each(|text| page.say(text));
        if let Some(way) = self.solver.shortest_way() {
            way.iter().for_each(|line| page.say(line));
            return report("The shortest way to a goal that fails", page);
        }
        let (rerun, query) = rerun(&self.work.timeline.tree, &self.basis)?;
        match WhyNot::rediscover(&rerun, &query, Rerun::MOST_STEPS.0.into()) {
            Ok(why_not) => page.append(page_of(&self.basis, &rerun, |writer| why_not.page(writer))),
            Err(repetition) => {
                let lines: Vec<_> = furthest
                    .into_iter()
                    .chain(repetition.and_then(|it| it.refused_loop()))
                    .collect();
                let otherwise = "the query does not fail in Prolog's order, so there are no leaves to list; `moves` shows why a goal has failed";
                return Ok(Reply::Message(if lines.is_empty() {
                    otherwise.into()
                } else {
                    lines.join("\n")
                }));
            }
        }
        report("Why not", page)
    }
}
