//! What all the machines of one query share.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::prolog::native::Native;
use crate::engine::prolog::natives;
use crate::program::{Marked, Marking, PredId, PredefinedId, Program};
use crate::term::{Functor, Symbol};

/// The predefined goals that work on the goals and choice points themselves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Control {
    Cut,
    /// `*->` with no else.
    SoftIfThen,
    Findall,
    Catch,
    /// `Module:Goal`.
    Prefixed,
}

#[derive(Clone, Copy)]
pub(super) enum Primitive {
    Control(Control),
    Native(Native),
    Unsupported,
}

const CONTROLS: &[(&str, usize, Control)] = &[
    ("!", 0, Control::Cut),
    ("*->", 2, Control::SoftIfThen),
    ("findall", 3, Control::Findall),
    ("findall", 4, Control::Findall),
    ("catch", 3, Control::Catch),
    (":", 2, Control::Prefixed),
];

pub struct Setup {
    pub(super) program: Arc<Program>,
    marking: Marking,
    /// By [`PredefinedId`].
    primitives: Vec<Primitive>,
}

impl Setup {
    /// `program` is one that was loaded for Prolog's order.
    pub fn new(program: Arc<Program>, marking: Marking) -> Self {
        let functor = |name, arity| Functor::new(Symbol::new(name), arity);
        let natives =
            natives::all().map(|(name, n, run)| (functor(name, n), Primitive::Native(run)));
        let controls =
            CONTROLS.iter().map(|&(name, n, it)| (functor(name, n), Primitive::Control(it)));
        let known: FxHashMap<_, _> = natives.chain(controls).collect();
        let primitive =
            |(_, functor)| known.get(&functor).copied().unwrap_or(Primitive::Unsupported);
        Self { program, marking, primitives: PredefinedId::all().map(primitive).collect() }
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    #[inline]
    pub(super) fn is_coinductive(&self, pred: PredId) -> bool {
        !self.marking.is_empty() && self.marking.is_coinductive(pred)
    }

    pub(super) fn marked(&self, pred: PredId) -> Marked {
        self.marking.of(pred)
    }

    #[inline]
    pub(super) fn primitive(&self, id: PredefinedId) -> Primitive {
        self.primitives[id.index()]
    }

    #[cfg(test)]
    pub fn runs(&self, id: PredefinedId) -> bool {
        !matches!(self.primitive(id), Primitive::Unsupported)
    }

    pub(super) fn native(&self, id: PredefinedId) -> Option<Native> {
        let Primitive::Native(native) = self.primitive(id) else { return None };
        Some(native)
    }

    pub(super) fn is_cut(&self, id: PredefinedId) -> bool {
        matches!(self.primitive(id), Primitive::Control(Control::Cut))
    }
}
