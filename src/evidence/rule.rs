//! The labels of or-nodes.

use crate::program::{Builtin, Callee, ClauseId, LemmaId, PremiseId, Program};

/// One of the at most two or-nodes of a built-in goal.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Way {
    /// The only way of most; the left or then branch; the lower bound of `between`.
    First,
    /// The right or else branch; the rest of the range of `between`.
    Second,
}

/// An extra clause, which only a step can apply.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Hypothesis {
    /// The goals that it brings are the lemma's premises.
    Lemma(LemmaId),
    /// A premise of the lemma that is being proved.
    Premise(PremiseId),
}

impl Hypothesis {
    /// Their or-nodes are numbered far above any clause.
    const LEMMAS: u32 = 2 << 30;
    const PREMISES: u32 = 3 << 30;

    #[inline]
    pub fn number(self) -> u32 {
        match self {
            Self::Lemma(id) => Self::LEMMAS + id.0,
            Self::Premise(id) => Self::PREMISES + id.0,
        }
    }

    #[inline]
    pub fn numbered(number: u32) -> Option<Self> {
        let premise = number.checked_sub(Self::PREMISES).map(|id| Self::Premise(PremiseId(id)));
        premise.or_else(|| number.checked_sub(Self::LEMMAS).map(|id| Self::Lemma(LemmaId(id))))
    }
}

/// An or-node's number as an address has it: `2` for a clause, `L1` for a lemma, `P1` for a premise.
pub struct OrLabel(pub u32);

impl std::fmt::Display for OrLabel {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match Hypothesis::numbered(self.0) {
            Some(Hypothesis::Lemma(id)) => write!(f, "L{}", id.0 + 1),
            Some(Hypothesis::Premise(id)) => write!(f, "P{}", id.0 + 1),
            None => write!(f, "{}", self.0),
        }
    }
}

impl std::str::FromStr for OrLabel {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        let digits = text.strip_prefix(['L', 'P']).unwrap_or(text);
        let number: u32 = digits.parse().ok().filter(|_| !digits.starts_with('+')).ok_or(())?;
        let position = || number.checked_sub(1).filter(|&it| it < 1 << 30).ok_or(());
        Ok(Self(match &text[..text.len() - digits.len()] {
            "L" => Hypothesis::Lemma(LemmaId(position()?)).number(),
            "P" => Hypothesis::Premise(PremiseId(position()?)).number(),
            _ if number < Hypothesis::LEMMAS => number,
            _ => return Err(()),
        }))
    }
}

/// `lemma 1` or `premise 1`, for the first.
impl std::fmt::Display for Hypothesis {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Lemma(id) => write!(f, "lemma {}", id.0 + 1),
            Self::Premise(id) => write!(f, "premise {}", id.0 + 1),
        }
    }
}

/// What an or-node applies to its goal.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Rule {
    Clause(ClauseId),
    Builtin(Way),
    Hypothesis(Hypothesis),
}

impl Rule {
    pub fn clause(self) -> Option<ClauseId> {
        if let Self::Clause(id) = self { Some(id) } else { None }
    }

    /// The or-nodes that a goal has apart from those for clauses.
    #[inline]
    pub fn ways_of(callee: Callee) -> impl ExactSizeIterator<Item = Self> {
        let count = match callee {
            Callee::Builtin(Builtin::Or | Builtin::Between) => 2,
            Callee::Builtin(_) | Callee::Ordered(_) => 1,
            Callee::Defined(_) | Callee::Undefined => 0,
        };
        [Way::First, Way::Second].into_iter().take(count).map(Self::Builtin)
    }

    /// The rule of a goal's or-node with a number, closed or not.
    #[inline]
    pub fn numbered(program: &Program, callee: Callee, number: u32) -> Option<Self> {
        match callee {
            Callee::Defined(pred) => program.numbered(pred, number).map(Self::Clause),
            other => Self::ways_of(other).nth(number as usize),
        }
    }

    /// Its or-node's part of an address.
    #[inline]
    pub fn number(self, program: &Program) -> u32 {
        match self {
            Self::Clause(id) => program.clause(id).number,
            Self::Builtin(way) => u32::from(way == Way::Second),
            Self::Hypothesis(hypothesis) => hypothesis.number(),
        }
    }
}

/// A [`Rule`] in four bytes, for stores that hold millions.
#[derive(Clone, Copy)]
pub struct PackedRule(u32);

impl PackedRule {
    /// Clauses lie below this, and hypotheses above the two ways.
    const WAYS: u32 = 1 << 30;
}

impl From<Rule> for PackedRule {
    #[inline]
    fn from(rule: Rule) -> Self {
        Self(match rule {
            Rule::Clause(id) => id.index() as u32,
            Rule::Builtin(way) => Self::WAYS + u32::from(way == Way::Second),
            Rule::Hypothesis(hypothesis) => hypothesis.number(),
        })
    }
}

impl From<PackedRule> for Rule {
    #[inline]
    fn from(PackedRule(code): PackedRule) -> Self {
        match code {
            ..PackedRule::WAYS => Self::Clause(ClauseId::at(code as usize)),
            PackedRule::WAYS => Self::Builtin(Way::First),
            _ => Hypothesis::numbered(code).map_or(Self::Builtin(Way::Second), Self::Hypothesis),
        }
    }
}
