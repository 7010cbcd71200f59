//! Gathering what there is to say about the end of a search.

use super::claim::{Claim, End};
use super::computation::{Computation, Instance};
use super::finding::{Finding, Harm, MissingAnswer, Suspect, WrongClause};
use super::judge::Symptom;
use super::search::{Located, Question, Search, Wrong};
use crate::engine::prolog::ClauseRef;
use crate::explain::calls::written;
use crate::explain::nearness::misses;
use crate::explain::{Excerpt, Interrupted};
use crate::program::{ClauseId, Program};
use crate::term::{Functor, Heap, Occurs, Term, indicator, sym};

/// How many suspects, and how many goals of a circle, are described.
const LISTED: usize = 8;

/// What comes next in a diagnosis.
pub enum Progress<N> {
    Ask(Question<N>),
    /// With the node that shows it.
    Found(Finding, Option<N>),
}

/// The goals of a body, on every branch, in the order of the text.
fn leaves(heap: &Heap, body: Term) -> Vec<Term> {
    let (mut leaves, mut pending) = (Vec::new(), vec![body]);
    while let Some(goal) = pending.pop() {
        match heap.functor(goal).map(|functor| (functor.name(), functor.arity())) {
            Some((sym::COMMA | sym::SEMICOLON | sym::ARROW | sym::SOFT_ARROW, 2)) => {
                pending.extend(heap.args(goal).rev());
            }
            _ => leaves.push(goal),
        }
    }
    leaves
}

/// A clause with the values that its head and the goals that ran have given it.
fn instantiate(program: &Program, clause: ClauseId, goals: &Instance) -> Excerpt {
    let heap = &mut program.heap.clone();
    let whole = program.source_form(heap, clause);
    let [head, body] = [heap.arg(whole, 0), heap.arg(whole, 1)];
    let mut places = leaves(heap, body);
    places.insert(0, head);
    let mut from = 0;
    for goal in [&goals.head].into_iter().chain(&goals.body) {
        let goal = goal.put(heap);
        let fits = |&place: &Term| !place.is_var() && heap.unifiable(place, goal, Occurs::Allow);
        if let Some(at) = places[from..].iter().position(fits) {
            heap.unify(places[from + at], goal, Occurs::Note);
            from += at + 1;
        }
    }
    Excerpt::new(heap, if body == Term::atom(sym::TRUE) { head } else { whole })
}

/// Turns the end of a search into a finding.
pub struct Accuser<'a, 'b, C: Computation>(pub &'a mut Search<'b, C>);

impl<C: Computation> Accuser<'_, '_, C> {
    pub fn conclude(
        &mut self,
        located: Located<C::Node>,
    ) -> Result<Progress<C::Node>, Interrupted> {
        let (finding, node) = match located {
            Located::Ask(question) => return Ok(Progress::Ask(question)),
            Located::Nothing => (Finding::NoFault(""), None),
            Located::Culprit(wrong) => (self.accuse(&wrong)?, Some(wrong.node)),
            Located::Circle(nodes) => (self.accuse_circle(&nodes)?, nodes.first().copied()),
            Located::Undecided(wrong, unknown) => (self.suspect(wrong, unknown)?, Some(wrong)),
        };
        Ok(Progress::Found(finding, node))
    }

    fn describe(&mut self, node: C::Node, reason: Option<String>) -> Result<Suspect, Interrupted> {
        let claim = self.0.claim(node)?;
        let answer = claim.answers.last().filter(|_| matches!(claim.end, End::Open));
        Ok(Suspect {
            predicate: self.0.computation.predicate(node),
            clause: written(self.0.computation.clause(node)).filter(|_| answer.is_some()),
            goal: answer.map_or(&claim.called, |answer| &answer.goal).clone(),
            reason,
        })
    }

    fn suspect(
        &mut self,
        wrong: C::Node,
        mut unknown: Vec<(C::Node, String)>,
    ) -> Result<Finding, Interrupted> {
        if let Some((_, why)) = unknown.first().filter(|first| first.0 == wrong) {
            return Ok(Finding::Undecided(
                format!("the query cannot be judged: {why}"),
                Vec::new(),
            ));
        }
        // One goal for each predicate is enough to name the suspects.
        let mut seen = rustc_hash::FxHashSet::default();
        unknown.retain(|&(node, _)| seen.insert(self.0.computation.predicate(node)));
        let mut suspects = vec![self.describe(wrong, None)?];
        for (node, why) in unknown.into_iter().take(LISTED) {
            suspects.push(self.describe(node, Some(why))?);
        }
        Ok(Finding::Undecided("a wrong goal rests on goals that were not judged".into(), suspects))
    }

    fn accuse_circle(&mut self, nodes: &[C::Node]) -> Result<Finding, Interrupted> {
        let unfolded = |&node: &C::Node| self.0.computation.clause(node) != Some(ClauseRef::Loop);
        let nodes: Vec<_> = nodes.iter().copied().filter(unfolded).collect();
        let is_disputed = |&node: &C::Node| {
            self.0.computation.predicate(node).is_some_and(|it| !self.0.judge.marks(it))
        };
        let (disputed, agreed): (Vec<_>, Vec<_>) = nodes.iter().copied().partition(is_disputed);
        let clause = |&node: &C::Node| self.0.computation.clause(node);
        // Where the oracle has the same marking, a clause of the circle must be too generous.
        if disputed.is_empty()
            && let Some(&node) = agreed.last()
            && agreed.iter().all(|other| clause(other) == clause(&node))
        {
            return self.accuse(&Wrong { node, symptom: Symptom::WrongAnswer(0) });
        }
        let listed = disputed.iter().chain(&agreed).take(LISTED);
        let suspects = listed.map(|&node| self.describe(node, None)).collect::<Result<_, _>>()?;
        Ok(match disputed.is_empty() {
            true => {
                Finding::Undecided("wrong goals support each other round a loop".into(), suspects)
            }
            false => Finding::Marking(suspects),
        })
    }

    fn accuse(&mut self, Wrong { node, symptom }: &Wrong<C::Node>) -> Result<Finding, Interrupted> {
        let (node, claim) = (*node, self.0.claim(*node)?);
        let predicate = self.0.computation.predicate(node);
        let mut disputed = self.0.judge.disputed_tables().iter().filter(|_| claim.uses_database);
        let doubt = if self.0.computation.is_opaque(node) {
            Some("a negation or a condition is wrong, and could not be looked into".into())
        } else if let Some(&table) = disputed.find(|&&table| Some(table) != predicate) {
            Some(format!("the oracle starts with other clauses for {}", indicator(table)))
        } else if predicate.is_none() && self.0.judge.is_program() {
            Some("the query differs from the oracle's, though each of its goals agrees".into())
        } else {
            None
        };
        if let Some(why) = doubt {
            return Ok(Finding::Undecided(why, vec![self.describe(node, None)?]));
        }
        let Some(predicate) = predicate else { return Ok(Finding::Query) };
        let mut clause = self.0.computation.clause(node);
        let harm = match (symptom, &claim.end) {
            (Symptom::Missing(missing), _) => return self.lack(node, predicate, missing.clone()),
            (Symptom::Threw, End::Threw(ball)) => Harm::Exception(ball.clone()),
            (Symptom::WrongAnswer(_) | Symptom::Threw, _) => {
                Harm::Answer(self.0.judge.expected(&claim)?)
            }
            (Symptom::Form(_), _) => Harm::Form,
            (Symptom::Order(_), _) => Harm::Order,
            (Symptom::Database(_), _) => Harm::Database,
            (Symptom::Output { agreed, written, expected, .. }, _) => {
                clause = self.0.computation.writer(node, *agreed).or(clause);
                Harm::Output {
                    agreed: *agreed,
                    written: written.clone(),
                    expected: expected.clone(),
                }
            }
        };
        match clause {
            Some(ClauseRef::Written(clause)) => self.wrong_clause(node, &claim, clause, harm),
            Some(_) => match self.0.computation.asserter(node)? {
                Some(clause) => self.wrong_clause(node, &claim, clause, Harm::Asserted),
                None => Ok(Finding::Undecided(
                    "the wrong clause is one that the run added".into(),
                    vec![self.describe(node, None)?],
                )),
            },
            None => self.lack(node, predicate, None),
        }
    }

    fn wrong_clause(
        &mut self,
        node: C::Node,
        claim: &Claim,
        clause: ClauseId,
        harm: Harm,
    ) -> Result<Finding, Interrupted> {
        let (goals, program) = (self.0.computation.instance(node)?, self.0.computation.program());
        let has_cut = goals.body.iter().any(|goal| goal.term == Term::atom(sym::CUT));
        let rivals = has_cut.then(|| misses(program, &mut program.heap.clone(), &claim.called));
        let fitting = rivals.into_iter().flatten().filter(|miss| miss.differences.is_empty());
        Ok(Finding::WrongClause(Box::new(WrongClause {
            clause,
            instance: match harm {
                Harm::Asserted => goals.head.clone(),
                _ => instantiate(program, clause, &goals),
            },
            cut_away: fitting.map(|miss| miss.clause).filter(|&it| it > clause).collect(),
            harm,
            goals,
        })))
    }

    fn lack(
        &mut self,
        node: C::Node,
        predicate: Functor,
        missing: Option<Excerpt>,
    ) -> Result<Finding, Interrupted> {
        let (claim, attempts) = (self.0.claim(node)?, self.0.computation.attempts(node)?);
        let program = self.0.computation.program();
        let goal = missing.as_ref().unwrap_or(&claim.called);
        Ok(Finding::MissingAnswer(Box::new(MissingAnswer {
            predicate,
            nearest: misses(program, &mut program.heap.clone(), goal),
            called: claim.called.clone(),
            answers: claim.answers.iter().map(|answer| answer.goal.clone()).collect(),
            missing,
            attempts,
            caller: self.0.computation.site(node),
        })))
    }
}
