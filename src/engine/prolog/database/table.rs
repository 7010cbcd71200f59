//! One predicate's clauses with their indexes, and a call's way through them.

use std::sync::Arc;

use super::clause::{DynamicClause, KEYED_ARGS, Key, Keys, Position};
use super::index::Index;
use super::sequence::{FEW, Glance, Offset, Sequence};

#[derive(Clone, Default)]
pub(super) struct Table {
    pub clauses: Sequence,
    pub len: usize,
    /// Each is built when a goal first needs it.
    indexes: [Option<Index>; KEYED_ARGS],
    /// It stays, empty, to hide the predicate's written clauses.
    pub is_abolished: bool,
}

impl Table {
    fn indexes(&mut self, keys: Keys) -> impl Iterator<Item = (&mut Index, Key)> {
        let all = self.indexes.iter_mut().zip(keys.0);
        all.filter_map(|(index, key)| Some((index.as_mut()?, key)))
    }

    pub fn bytes_apart_from(&self, earlier: &Self) -> usize {
        let copied =
            self.indexes.iter().zip(&earlier.indexes).filter_map(|(index, before)| {
                Some(index.as_ref()?.bytes_apart_from(before.as_ref()))
            });
        size_of::<Self>() + copied.sum::<usize>()
    }

    pub fn add(&mut self, clause: Arc<DynamicClause>) {
        for (index, key) in self.indexes(clause.keys) {
            index.change(key, |keyed| keyed.add(clause.clone()));
        }
        self.clauses.add(clause);
        self.len += 1;
    }

    pub fn remove(&mut self, position: Position) -> Option<Arc<DynamicClause>> {
        let clause = self.clauses.remove(position)?;
        for (index, key) in self.indexes(clause.keys) {
            index.change(key, |keyed| _ = keyed.remove(position));
        }
        self.len -= 1;
        Some(clause)
    }

    fn index(&mut self, arg: usize) -> &Index {
        self.indexes[arg].get_or_insert_with(|| {
            let mut index = Index::default();
            for clause in self.clauses.iter() {
                index.change(clause.keys.0[arg], |keyed| keyed.add(clause.clone()));
            }
            index
        })
    }

    /// The same as [`Sequence::glance`], by the first argument's index if there is one.
    #[inline(always)]
    pub fn glance(&self, wanted: Keys, from: Position) -> Option<Glance<'_>> {
        match &self.indexes[0] {
            Some(index)
                if wanted.0[0] != Key::VARIABLE && matches!(index.variables(), Sequence::Empty) =>
            {
                index.keyed(wanted.0[0]).glance(wanted, from)
            }
            _ => self.clauses.glance(wanted, from),
        }
    }

    /// Goes by whichever bound argument leaves the fewest clauses.
    pub fn cursor(&mut self, wanted: Keys, changes: u64, from: Position) -> Cursor {
        let (mut fewest, mut best) = (self.len, None);
        for (arg, key) in wanted.0.into_iter().enumerate() {
            if fewest > FEW && key != Key::VARIABLE {
                let index = self.index(arg);
                let (keyed, variables) = (index.keyed(key), index.variables());
                let len = keyed.rough_len() + variables.rough_len();
                if len < fewest || best.is_none() {
                    (fewest, best) = (len, Some([keyed.clone(), variables.clone()]));
                }
            }
        }
        let sequences = best.unwrap_or_else(|| [self.clauses.clone(), Sequence::Empty]);
        let mut cursor = Cursor { sequences, offsets: Default::default(), wanted, changes };
        cursor.seek(from);
        cursor
    }
}

/// The clauses that may fit a goal, as they were when it was called.
#[derive(Clone)]
pub struct Cursor {
    /// Those with the key that is looked for, and those with a variable in its place.
    sequences: [Sequence; 2],
    /// Each is at a clause that may fit, or at the end.
    offsets: [Offset; 2],
    pub(super) wanted: Keys,
    /// How many changes the database had seen.
    pub(super) changes: u64,
}

impl Cursor {
    #[inline]
    fn skip_unfit(&mut self, side: usize) {
        let (sequence, at) = (&self.sequences[side], &mut self.offsets[side]);
        while sequence.get(*at).is_some_and(|clause| !clause.keys.may_unify(self.wanted)) {
            *at = sequence.after(*at);
        }
    }

    #[inline(always)]
    fn first(&self) -> Option<(usize, &Arc<DynamicClause>)> {
        let at = |side: usize| Some((side, self.sequences[side].get(self.offsets[side])?));
        match (at(0), at(1)) {
            (Some(a), Some(b)) => Some(if a.1.position < b.1.position { a } else { b }),
            (a, b) => a.or(b),
        }
    }

    #[inline]
    pub fn peek(&self) -> Option<&Arc<DynamicClause>> {
        self.first().map(|(_, clause)| clause)
    }

    /// Moves past the clause in hand.
    #[inline]
    pub fn advance(&mut self) {
        if let Some((side, _)) = self.first() {
            self.offsets[side] = self.sequences[side].after(self.offsets[side]);
            self.skip_unfit(side);
        }
    }

    /// Moves to the first clause at or after a position.
    pub fn seek(&mut self, from: Position) {
        for side in 0..2 {
            self.offsets[side] = self.sequences[side].find(from);
            self.skip_unfit(side);
        }
    }

    /// Lets go of the clauses.
    pub(super) fn clear(&mut self) {
        self.sequences = Default::default();
    }
}

impl Iterator for Cursor {
    type Item = Arc<DynamicClause>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let clause = self.first()?.1.clone();
        self.advance();
        Some(clause)
    }
}
