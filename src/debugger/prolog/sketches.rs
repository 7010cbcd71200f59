//! The goals of other steps than the one in view, as far as they have been seen.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::prolog::{Machine, PortKind};
use crate::term::{Symbol, Term, Time};
use crate::trace::{Sketch, Trace};

/// When there are this many, they are all dropped and the screen asks again for its own.
const MOST_KEPT: usize = 4_000;
/// The steps on each side of a missing one that are fetched with it, since the user steps on.
const MARGIN: u32 = 8;

#[derive(Default)]
pub struct Sketches {
    known: FxHashMap<Time, Arc<Sketch>>,
    missing: Vec<Time>,
}

pub fn sketch(machine: &Machine, vars: &[(Symbol, Term)], goal: Term) -> Arc<Sketch> {
    Arc::new(Sketch::new(machine.heap(), &machine.world().operators, vars, goal))
}

impl Sketches {
    /// The goal of a step. If that would take a replay, it is noted for [`Sketches::fetch`].
    pub fn get(
        &mut self,
        trace: &Trace,
        vars: &[(Symbol, Term)],
        time: Time,
    ) -> Option<Arc<Sketch>> {
        let time = match trace.index().port(time)? {
            (PortKind::Fail, call) => trace.index().called(call),
            _ => time,
        };
        if let Some(port) = trace.port().filter(|_| time == trace.now()) {
            self.known.entry(time).or_insert_with(|| sketch(trace.machine(), vars, port.call.goal));
        }
        let found = self.known.get(&time).cloned();
        self.missing.extend(found.is_none().then_some(time));
        found
    }

    pub fn are_missing(&self) -> bool {
        !self.missing.is_empty()
    }

    pub fn fetch(&mut self, trace: &mut Trace, vars: &[(Symbol, Term)]) {
        if self.known.len() > MOST_KEPT {
            self.known.clear();
        }
        let around = |time: Time| (time.0.saturating_sub(MARGIN)..=time.0 + MARGIN).map(Time);
        let times = self.missing.drain(..).flat_map(around);
        let times = times.filter(|time| !self.known.contains_key(time)).collect();
        trace.tour(times, |visit| {
            self.known.insert(visit.time, sketch(visit.machine, vars, visit.port.call.goal));
        });
    }

    /// Forgets them all, as a change of branch requires.
    pub fn clear(&mut self) {
        *self = Self::default();
    }
}
