//! Foreseeing the cycle rule, so that a search takes no step that the checker would refuse.

use rustc_hash::FxHashMap;

use crate::evidence::{Hypothesis, Rule, Step, Theory};
use crate::logic::loops::is_inductive;
use crate::program::{Callee, LemmaId, Marked, Marking, PremiseId, Program};

/// What the cycle rule asks about a way through a proof.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Route {
    clause: bool,
    inductive: bool,
    recurrent: bool,
}

impl Route {
    pub fn then(self, other: Self) -> Self {
        Self {
            clause: self.clause || other.clause,
            inductive: self.inductive || other.inductive,
            recurrent: self.recurrent || other.recurrent,
        }
    }

    pub fn may_be_a_cycle(self) -> bool {
        self.clause && (self.recurrent || !self.inductive)
    }
}

/// The way down to a goal: its depth, and that of the last goal of each kind on the way.
#[derive(Clone, Copy, Default, Debug)]
pub struct Path {
    pub depth: u32,
    clause: Option<u32>,
    inductive: Option<u32>,
    recurrent: Option<u32>,
}

impl Path {
    /// The path with the goal at its end counted in.
    pub fn at(mut self, marking: &Marking, callee: Callee) -> Self {
        if marking.of_callee(callee) == Marked::Recurrent {
            self.recurrent = Some(self.depth);
        } else if is_inductive(marking, callee) {
            self.inductive = Some(self.depth);
        }
        self
    }

    /// The way on to a goal that a step brings, which may count as passing an inductive goal.
    pub fn through(mut self, step: Step, is_hidden: bool) -> Self {
        if let Step::Apply(Rule::Clause(_)) = step {
            self.clause = Some(self.depth);
        }
        if is_hidden {
            self.inductive = Some(self.depth);
        }
        Self { depth: self.depth + 1, ..self }
    }

    /// Its part from the ancestor at a depth.
    pub fn from(self, depth: u32) -> Route {
        let is_on_it = |last| last >= Some(depth);
        Route {
            clause: is_on_it(self.clause),
            inductive: is_on_it(self.inductive),
            recurrent: is_on_it(self.recurrent),
        }
    }
}

/// A lemma that a search may use.
#[derive(Clone, Debug)]
pub struct Offer {
    pub lemma: LemmaId,
    /// The ways from its root back to that of the lemma being proved.
    ways_back: Vec<Route>,
    /// The premises that its proof uses below an inductive goal.
    hidden: Vec<PremiseId>,
}

impl Offer {
    pub fn is_allowed(&self, path: Path) -> bool {
        self.ways_back.iter().all(|&back| path.from(0).then(back).may_be_a_cycle())
    }

    pub fn hides(&self, premise: PremiseId) -> bool {
        self.hidden.contains(&premise)
    }
}

/// Each hypothesis that a lemma's certificate uses, with the way from the root to it.
fn uses(
    (program, marking): (&Program, &Marking),
    theory: &Theory,
    id: LemmaId,
    hidden: &FxHashMap<LemmaId, Vec<PremiseId>>,
) -> Vec<(Hypothesis, Route)> {
    let Some(certificate) = theory.certificate(id) else { return Vec::new() };
    let (mut paths, mut found) = (vec![Path::default()], Vec::new());
    for made in &certificate.skeleton.moves {
        let callee = program.callee(&certificate.heap, certificate.goals[made.node.index()]);
        let path = paths[made.node.index()].at(marking, callee.unwrap_or(Callee::Undefined));
        if let Step::Apply(Rule::Hypothesis(hypothesis)) = made.step {
            found.push((hypothesis, path.from(0)));
        }
        let hidden = made.step.lemma().and_then(|lemma| hidden.get(&lemma));
        let is_hidden = |at| hidden.is_some_and(|all| all.contains(&PremiseId(at)));
        paths.extend((0..made.children).map(|at| path.through(made.step, is_hidden(at))));
    }
    found
}

/// Some lemmas on offer to the proof of one, or of a query, going by the certificates so far.
pub fn offers(
    given: (&Program, &Marking),
    theory: &Theory,
    usable: &[LemmaId],
    own: Option<LemmaId>,
) -> Vec<Offer> {
    let others = || theory.lemmas().ids().filter(|&id| Some(id) != own);
    let mut hidden = FxHashMap::default();
    for id in others() {
        let premises = uses(given, theory, id, &hidden).into_iter().filter_map(|used| match used {
            (Hypothesis::Premise(premise), route) if route.inductive => Some(premise),
            _ => None,
        });
        hidden.insert(id, premises.collect::<Vec<_>>());
    }
    let mut ways_back: Vec<_> = own.map(|id| (id, Route::default())).into_iter().collect();
    if own.is_some() {
        let edges: Vec<_> = others().map(|id| (id, uses(given, theory, id, &hidden))).collect();
        for at in 0.. {
            let Some(&(target, rest)) = ways_back.get(at) else { break };
            for (from, uses) in &edges {
                for (_, route) in uses.iter().filter(|used| used.0 == Hypothesis::Lemma(target)) {
                    let way = (*from, route.then(rest));
                    ways_back.extend(Some(way).filter(|way| !ways_back.contains(way)));
                }
            }
        }
    }
    let offer = |&lemma: &LemmaId| Offer {
        lemma,
        ways_back: ways_back.iter().filter(|way| way.0 == lemma).map(|way| way.1).collect(),
        hidden: hidden.get(&lemma).cloned().unwrap_or_default(),
    };
    usable.iter().map(offer).collect()
}
