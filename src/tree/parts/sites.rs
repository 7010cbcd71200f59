//! What the goals at one place of the program have in common, worked out once for all of them.

use rustc_hash::FxHashMap;

use crate::program::{Callee, ClauseId, Component, Program, without_locals};
use crate::term::{Functor, Heap, Term};

#[derive(Clone, Copy)]
pub struct Site {
    pub callee: Callee,
    /// Whether the goal is in another cycle of calls than its caller.
    pub starts_a_cycle: bool,
}

pub fn component_of(program: &Program, callee: Callee) -> Option<Component> {
    let Callee::Defined(pred) = callee else { return None };
    Some(program.predicate(pred).component)
}

impl Site {
    /// `caller` gives the cycle of calls of the nearest ancestor that is not built in.
    pub fn new(
        program: &Program,
        heap: &Heap,
        goal: Term,
        caller: impl FnOnce() -> Option<Component>,
    ) -> Self {
        let callee = program.callee(heap, goal).unwrap_or(Callee::Undefined);
        let starts_a_cycle = component_of(program, callee)
            .is_some_and(|own| caller().is_some_and(|caller| caller != own));
        Self { callee, starts_a_cycle }
    }
}

#[derive(Clone, Copy)]
pub struct SiteId(u32);

#[derive(Clone, Default)]
pub struct Sites {
    all: Vec<Site>,
    /// The first of each clause's, which are consecutive.
    of_clauses: FxHashMap<ClauseId, SiteId>,
    /// For the goals that no clause has at the top of its body, by the functor that they call.
    others: FxHashMap<(Option<Functor>, bool), SiteId>,
}

impl Sites {
    #[inline]
    pub fn get(&self, id: SiteId) -> Site {
        self.all[id.0 as usize]
    }

    /// The sites of a clause's body, given one instance of its goals.
    #[inline]
    pub fn of_clause(
        &mut self,
        program: &Program,
        heap: &Heap,
        clause: ClauseId,
        goals: &[Term],
    ) -> impl Iterator<Item = SiteId> + use<> {
        let first = self.of_clauses.entry(clause).or_insert_with(|| {
            let first = SiteId(self.all.len() as u32);
            let caller = || Some(program.predicate(program.clause(clause).pred).component);
            self.all.extend(goals.iter().map(|&goal| Site::new(program, heap, goal, caller)));
            first
        });
        (first.0..).map(SiteId)
    }

    /// The site of a goal of the query, of a control construct or of a lemma.
    pub fn of_other(&mut self, heap: &Heap, goal: Term, site: Site) -> SiteId {
        let key = (heap.functor(without_locals(heap, goal).0), site.starts_a_cycle);
        *self.others.entry(key).or_insert_with(|| {
            self.all.push(site);
            SiteId(self.all.len() as u32 - 1)
        })
    }
}
