//! The search for a claim that is wrong although all that it rests on is right.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::claim::{Aspect, Claim};
use super::computation::Computation;
use super::judge::{Judge, Symptom, Topic, Verdict};
use super::suspects::{Shape, Slot, Standing, Suspects, own_premises};
use crate::engine::prolog::ClauseRef;
use crate::explain::Interrupted;

/// Each visit to a long run repeats it, so the claims for this many questions are taken at once.
const FORESIGHT: usize = 10;
/// Claims are forgotten once they take this much.
const KEPT_BYTES: usize = 128 << 20;
/// With no more suspects than this, all are looked up among a user's answers before any is asked.
const FEW: usize = 200;
const BATCH: usize = 64;

/// A claim that is known to be wrong.
#[derive(Clone)]
pub struct Wrong<N> {
    pub node: N,
    pub symptom: Symptom,
}

pub struct Question<N> {
    pub node: N,
    pub claim: Arc<Claim>,
    pub topic: Topic,
    /// How many claims may still hold the fault.
    pub suspects: usize,
}

pub enum Located<N> {
    Ask(Question<N>),
    /// All that it rests on is right.
    Culprit(Wrong<N>),
    /// These wrong goals rest on each other, and on nothing else that is wrong.
    Circle(Vec<N>),
    /// It is wrong, and so may be the others, which nobody could judge for these reasons.
    Undecided(N, Vec<(N, String)>),
    Nothing,
}

/// What comes of looking under one wrong claim.
enum Narrowed<N> {
    Done(Located<N>),
    /// The search starts afresh from this one.
    Lower(Wrong<N>),
}

/// What is kept from one search to the next, since a search starts anew after each answer.
pub struct Memory<N> {
    claims: FxHashMap<(N, bool), Arc<Claim>>,
    bytes: usize,
    shape: Option<(N, Arc<Shape<N>>)>,
}

impl<N> Default for Memory<N> {
    fn default() -> Self {
        Self { claims: FxHashMap::default(), bytes: 0, shape: None }
    }
}

pub struct Search<'a, C: Computation> {
    pub computation: &'a mut C,
    pub judge: &'a mut dyn Judge,
    pub memory: &'a mut Memory<C::Node>,
    /// Nodes that the user judged without being asked. They are looked at first.
    pub volunteered: &'a [C::Node],
}

impl Symptom {
    fn aspect(&self) -> Aspect {
        match self {
            Self::WrongAnswer(_) | Self::Missing(_) | Self::Threw => Aspect::Answers,
            Self::Form(_) => Aspect::Form,
            Self::Order(_) => Aspect::Order,
            Self::Database(_) => Aspect::Database,
            Self::Output { .. } => Aspect::Output,
        }
    }
}

fn needs_effects(aspect: Aspect) -> bool {
    matches!(aspect, Aspect::Database | Aspect::Output)
}

impl<C: Computation> Search<'_, C> {
    /// Takes the claim of a node, and if that means a visit to the run, those of `likely` too.
    fn claim_among(
        &mut self,
        node: C::Node,
        aspect: Aspect,
        likely: impl FnOnce() -> Vec<C::Node>,
    ) -> Result<Arc<Claim>, Interrupted> {
        let (memory, key) = (&mut *self.memory, |node| (node, needs_effects(aspect)));
        if !memory.claims.contains_key(&key(node)) {
            if memory.bytes > KEPT_BYTES {
                (memory.claims, memory.bytes) = Default::default();
            }
            let mut nodes = if self.computation.is_costly(node) { likely() } else { Vec::new() };
            nodes.retain(|&other| other != node && !memory.claims.contains_key(&key(other)));
            nodes.insert(0, node);
            for (node, claim) in self.computation.claims(&nodes, aspect)? {
                memory.bytes += claim.bytes();
                memory.claims.insert(key(node), Arc::new(claim));
            }
        }
        Ok(memory.claims[&key(node)].clone())
    }

    pub fn claim(&mut self, node: C::Node) -> Result<Arc<Claim>, Interrupted> {
        self.claim_among(node, Aspect::Answers, Vec::new)
    }

    /// The first verdict on these aspects that finds fault, or else the first that is unsure.
    pub fn verdict(
        &mut self,
        node: C::Node,
        aspects: &[Aspect],
        likely: impl Fn() -> Vec<C::Node>,
    ) -> Result<Verdict, Interrupted> {
        let mut verdict = Verdict::Right;
        for &aspect in aspects {
            let claim = self.claim_among(node, aspect, &likely)?;
            match self.judge.judge(&claim, aspect)? {
                Verdict::Right => {}
                unknown @ Verdict::Unknown(_) => verdict = unknown,
                other => return Ok(other),
            }
        }
        Ok(verdict)
    }

    /// The least part of a claim that shows a symptom.
    pub fn narrow(&self, node: C::Node, symptom: Symptom) -> Wrong<C::Node> {
        let history = |answer| self.computation.history(node, answer).unwrap_or(node);
        let (node, symptom) = match symptom {
            Symptom::WrongAnswer(at) => {
                (self.computation.answer(node, at), Symptom::WrongAnswer(0))
            }
            Symptom::Form(at) => (self.computation.answer(node, at), Symptom::Form(0)),
            Symptom::Order(at) | Symptom::Database(at) | Symptom::Output { before: at, .. } => {
                (history(at), symptom)
            }
            Symptom::Missing(_) | Symptom::Threw => (node, symptom),
        };
        Wrong { node, symptom }
    }

    fn ask(
        &mut self,
        node: C::Node,
        topic: Topic,
        suspects: usize,
    ) -> Result<Located<C::Node>, Interrupted> {
        Ok(Located::Ask(Question { node, claim: self.claim(node)?, topic, suspects }))
    }

    /// Looks under the latest wrong claim that the user volunteered, or else the first of these.
    pub fn among(
        &mut self,
        tops: &[C::Node],
        aspects: &[Aspect],
    ) -> Result<Located<C::Node>, Interrupted> {
        for &node in self.volunteered.iter().rev() {
            if let Verdict::Wrong(symptom) = self.verdict(node, &[Aspect::Answers], Vec::new)? {
                return self.under(self.narrow(node, symptom));
            }
        }
        let mut unknown = Vec::new();
        for &top in tops {
            // An oracle does not wait between questions, so the first few come along with this one.
            let first = self.computation.answer(top, 0);
            let shape = self.judge.is_program().then(|| self.shape(first));
            let likely = || {
                let suspects = shape.clone().map(|shape| Suspects::new(shape, |_| false));
                suspects.iter().flat_map(|it| it.foresee(FORESIGHT)).chain([first]).collect()
            };
            match self.verdict(top, aspects, likely)? {
                Verdict::Right => {}
                Verdict::Wrong(symptom) => return self.under(self.narrow(top, symptom)),
                Verdict::Unknown(why) => unknown.push((top, why)),
                Verdict::Unanswered(topic) => return self.ask(top, topic, 0),
            }
        }
        Ok(unknown
            .first()
            .map(|first| first.0)
            .map_or(Located::Nothing, |first| Located::Undecided(first, unknown)))
    }

    pub fn under(&mut self, mut wrong: Wrong<C::Node>) -> Result<Located<C::Node>, Interrupted> {
        let mut seen = FxHashSet::default();
        loop {
            let top = wrong.node;
            seen.insert((top, wrong.symptom.aspect()));
            match self.divide(wrong)? {
                Narrowed::Done(located) => return Ok(located),
                Narrowed::Lower(lower) if seen.contains(&(lower.node, lower.symptom.aspect())) => {
                    let why = "it is wrong too, and these goals cite each other".into();
                    return Ok(Located::Undecided(top, vec![(lower.node, why)]));
                }
                Narrowed::Lower(lower) => wrong = lower,
            }
        }
    }

    fn shape(&mut self, top: C::Node) -> Arc<Shape<C::Node>> {
        let kept = self.memory.shape.take().filter(|kept| kept.0 == top);
        let shape = kept.map_or_else(|| Arc::new(Shape::new(self.computation, top)), |kept| kept.1);
        self.memory.shape.insert((top, shape)).1.clone()
    }

    /// An open slot that the user has judged already, with wrong ones first and the lowest first.
    fn answered(
        &mut self,
        suspects: &Suspects<C::Node>,
        volunteered: &[Slot],
    ) -> Result<Option<Slot>, Interrupted> {
        let mut slots = volunteered.to_vec();
        if !self.judge.is_program() && suspects.left() <= FEW {
            slots.extend(suspects.uncleared().take(4 * FEW));
        }
        slots.retain(|&slot| suspects.is_open(slot));
        let mut found = None;
        for &slot in slots.iter().rev() {
            let all = || slots.iter().map(|&slot| suspects.node(slot)).collect();
            match self.verdict(suspects.node(slot), &[Aspect::Answers], all)? {
                Verdict::Wrong(_) if !self.is_loop(suspects.node(slot)) => return Ok(Some(slot)),
                Verdict::Right => found = Some(slot),
                _ => {}
            }
        }
        Ok(found)
    }

    fn is_loop(&self, node: C::Node) -> bool {
        self.computation.clause(node) == Some(ClauseRef::Loop)
    }

    fn divide(&mut self, top: Wrong<C::Node>) -> Result<Narrowed<C::Node>, Interrupted> {
        let shape = self.shape(top.node);
        let volunteered = shape.find(self.volunteered);
        let is_trusted =
            |node| self.computation.predicate(node).is_some_and(|it| self.judge.trusts(it));
        let mut suspects = Suspects::new(shape, is_trusted);
        let mut aspects = vec![Aspect::Answers, top.symptom.aspect()];
        aspects.dedup();
        let mut symptoms = FxHashMap::from_iter([(Slot::TOP, top.symptom)]);
        let (mut reasons, mut circle) = (FxHashMap::default(), Vec::new());
        while let Some(slot) = self.answered(&suspects, &volunteered)?.or(suspects.middle()) {
            let node = suspects.node(slot);
            let likely = || suspects.foresee(FORESIGHT);
            match self.verdict(node, &aspects, likely)? {
                Verdict::Right => suspects.settle(slot, Standing::Right),
                Verdict::Unknown(why) => {
                    reasons.insert(slot, why);
                    suspects.settle(slot, Standing::Skipped);
                }
                Verdict::Unanswered(topic) => {
                    return self.ask(node, topic, suspects.left()).map(Narrowed::Done);
                }
                Verdict::Wrong(symptom) => {
                    let lower = self.narrow(node, symptom);
                    if self.is_loop(lower.node) {
                        self.enter_circle(&mut suspects, slot, &mut circle);
                    } else if lower.node != node || Some(&lower.symptom.aspect()) != aspects.last()
                    {
                        return Ok(Narrowed::Lower(lower));
                    } else {
                        suspects.settle(slot, Standing::Wrong);
                    }
                    symptoms.insert(slot, lower.symptom);
                }
            }
        }
        let skipped = suspects.uncleared().filter_map(|it| Some((it, reasons.get(&it)?.clone())));
        let skipped: Vec<_> = skipped.map(|(slot, why)| (suspects.node(slot), why)).collect();
        let root = suspects.node(suspects.root);
        if !skipped.is_empty() {
            return Ok(Narrowed::Done(Located::Undecided(root, skipped)));
        } else if circle.contains(&suspects.root) {
            return self.close_circle(&suspects, &circle);
        }
        let symptom = symptoms.remove(&suspects.root).unwrap_or(Symptom::WrongAnswer(0));
        self.confirm(Wrong { node: root, symptom })
    }

    /// A wrong goal that a loop closed rests on a goal above it. So the search goes back up, to
    /// look at what lies beside the way round.
    fn enter_circle(&self, suspects: &mut Suspects<C::Node>, leaf: Slot, circle: &mut Vec<Slot>) {
        let is_marked = |&slot: &Slot| self.computation.is_coinductive(suspects.node(slot));
        let mut way: Vec<_> = suspects.lineage(leaf).collect();
        way.truncate(way.iter().rposition(is_marked).map_or(1, |highest| highest + 1));
        for &slot in &way {
            if suspects.standing(slot) == Standing::Unasked {
                suspects.settle(slot, Standing::Excused);
            }
        }
        circle.extend(suspects.lineage(leaf).take_while(|&slot| slot >= suspects.root));
        circle.extend(&way);
        suspects.root = way.last().map_or(suspects.root, |&highest| highest.min(suspects.root));
    }

    /// All beside the ways round is right. So a wrong goal on them is to blame if those under it
    /// are right, and otherwise the circle is.
    fn close_circle(
        &mut self,
        suspects: &Suspects<C::Node>,
        circle: &[Slot],
    ) -> Result<Narrowed<C::Node>, Interrupted> {
        let slots = suspects.uncleared().filter(|slot| circle.contains(slot));
        let slots: Vec<_> = [suspects.root].into_iter().chain(slots).collect();
        let (mut wrong, mut supported) = (Vec::new(), Vec::new());
        for &slot in slots.iter().rev() {
            let node = suspects.node(slot);
            match self.verdict(node, &[Aspect::Answers], Vec::new)? {
                Verdict::Right => continue,
                Verdict::Unanswered(topic) => {
                    return self.ask(node, topic, slots.len()).map(Narrowed::Done);
                }
                Verdict::Unknown(why) => {
                    let root = suspects.node(suspects.root);
                    return Ok(Narrowed::Done(Located::Undecided(root, vec![(node, why)])));
                }
                Verdict::Wrong(symptom) if !self.is_loop(node) && !supported.contains(&slot) => {
                    return self.confirm(self.narrow(node, symptom));
                }
                Verdict::Wrong(_) => wrong.push(node),
            }
            supported.extend(suspects.lineage(slot).nth(1));
        }
        wrong.reverse();
        wrong.retain(|&node| self.computation.is_coinductive(node));
        Ok(Narrowed::Done(Located::Circle(wrong)))
    }

    /// Premises with the right answers can still mislead their caller: by the order of the answers
    /// before a cut, for one. An oracle is asked about that too before a clause is accused.
    fn confirm(&mut self, wrong: Wrong<C::Node>) -> Result<Narrowed<C::Node>, Interrupted> {
        let history = self.computation.history(wrong.node, None);
        let Some(history) = history.filter(|_| self.judge.is_program()) else {
            return Ok(Narrowed::Done(Located::Culprit(wrong)));
        };
        let is_plain = matches!(
            wrong.symptom,
            Symptom::WrongAnswer(_) | Symptom::Missing(_) | Symptom::Form(_)
        );
        let (node, aspects) = if is_plain && !self.computation.is_order_sensitive(history) {
            (wrong.node, &[Aspect::Form][..])
        } else {
            (history, &[Aspect::Answers, Aspect::Form, Aspect::Order, Aspect::Database][..])
        };
        Ok(match self.first_wrong(&own_premises(self.computation, node), aspects)? {
            Ok(lower) => Narrowed::Lower(lower),
            Err(unknown) if unknown.is_empty() => Narrowed::Done(Located::Culprit(wrong)),
            Err(unknown) => Narrowed::Done(Located::Undecided(wrong.node, unknown)),
        })
    }

    /// The first of some claims that an oracle finds wrong, or else those that it cannot judge.
    #[expect(clippy::type_complexity)]
    pub fn first_wrong(
        &mut self,
        nodes: &[C::Node],
        aspects: &[Aspect],
    ) -> Result<Result<Wrong<C::Node>, Vec<(C::Node, String)>>, Interrupted> {
        let mut unknown = Vec::new();
        for (at, &node) in nodes.iter().enumerate() {
            let next = || nodes[at..].iter().take(BATCH).copied().collect();
            match self.verdict(node, aspects, next)? {
                Verdict::Wrong(symptom) => return Ok(Ok(self.narrow(node, symptom))),
                Verdict::Unknown(why) => unknown.push((node, why)),
                Verdict::Right | Verdict::Unanswered(_) => {}
            }
        }
        Ok(Err(unknown))
    }
}
