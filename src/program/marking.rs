//! Which predicates are inductive, coinductive or recurrent.

use std::collections::BTreeMap;
use std::fmt;

use super::{Callee, PredId};

/// How a predicate is marked, which decides the cycles that its goals may lie on.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub enum Marked {
    #[default]
    Inductive,
    Coinductive,
    /// Coinductive, and allowed to come back through inductive goals.
    Recurrent,
}

impl Marked {
    pub const ALL: [Self; 3] = [Self::Inductive, Self::Coinductive, Self::Recurrent];

    pub fn word(self) -> &'static str {
        match self {
            Self::Inductive => "inductive",
            Self::Coinductive => "coinductive",
            Self::Recurrent => "recurrent",
        }
    }

    pub fn from_word(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|marked| marked.word() == word)
    }

    /// The one after it, round and round.
    pub fn next(self) -> Self {
        Self::ALL[(self as usize + 1) % Self::ALL.len()]
    }

    /// A recurrent predicate is coinductive too.
    pub fn is_coinductive(self) -> bool {
        self != Self::Inductive
    }
}

impl fmt::Display for Marked {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.word())
    }
}

/// The predicates that are not inductive.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Marking(BTreeMap<PredId, Marked>);

impl Marking {
    pub fn of(&self, pred: PredId) -> Marked {
        self.0.get(&pred).copied().unwrap_or_default()
    }

    /// Whatever the program does not define is inductive.
    pub fn of_callee(&self, callee: Callee) -> Marked {
        if let Callee::Defined(pred) = callee { self.of(pred) } else { Marked::Inductive }
    }

    /// Whether it is coinductive or recurrent.
    pub fn is_coinductive(&self, pred: PredId) -> bool {
        self.0.contains_key(&pred)
    }

    /// Whether it is coinductive or recurrent.
    pub fn covers(&self, callee: Callee) -> bool {
        self.of_callee(callee).is_coinductive()
    }

    /// Whether a goal may lie on a cycle that has no recurrent goal: it is coinductive, or only a
    /// control construct.
    pub fn lets_loops_through(&self, callee: Callee) -> bool {
        self.covers(callee) || matches!(callee, Callee::Builtin(builtin) if builtin.is_control())
    }

    pub fn set(&mut self, pred: PredId, marked: Marked) {
        match marked {
            Marked::Inductive => self.0.remove(&pred),
            _ => self.0.insert(pred, marked),
        };
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The coinductive and recurrent predicates.
    pub fn iter(&self) -> impl Iterator<Item = PredId> {
        self.0.keys().copied()
    }
}
