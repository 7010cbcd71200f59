//! Clauses in order, in a form that is quick to walk and costs nothing to copy.
//!
//! Copies share their chunks, so a change while a copy is held duplicates just one of them.

use std::sync::Arc;

use super::clause::{DynamicClause, Keys, Position};

/// Up to this many clauses are simply walked.
pub(super) const FEW: usize = 8;
const CHUNK: usize = 128;

type Chunk = Vec<(Position, Arc<DynamicClause>)>;

#[derive(Clone, Default)]
pub(super) enum Sequence {
    #[default]
    Empty,
    /// Most keys of an index have one clause.
    One(Arc<DynamicClause>),
    /// No chunk is empty.
    Many(Arc<Vec<Arc<Chunk>>>),
}

/// A place in one state of a sequence.
#[derive(Clone, Copy, Default)]
pub(super) struct Offset {
    chunk: u32,
    within: u32,
}

/// The first two clauses that may fit a goal.
pub struct Glance<'a> {
    pub first: Option<&'a Arc<DynamicClause>>,
    pub second: Option<Position>,
}

fn chunk_of(clause: Arc<DynamicClause>) -> Arc<Chunk> {
    Arc::new(vec![(clause.position, clause)])
}

impl Sequence {
    /// Exact for a short one, and otherwise an upper bound.
    pub fn rough_len(&self) -> usize {
        match self {
            Self::Empty => 0,
            Self::One(_) => 1,
            Self::Many(chunks) => chunks[0].len() + (chunks.len() - 1) * CHUNK,
        }
    }

    #[inline]
    pub fn get(&self, at: Offset) -> Option<&Arc<DynamicClause>> {
        match self {
            Self::One(only) if at.chunk == 0 => Some(only),
            Self::Many(chunks) => Some(&chunks.get(at.chunk as usize)?[at.within as usize].1),
            _ => None,
        }
    }

    /// The place after that of a clause.
    #[inline]
    pub fn after(&self, at: Offset) -> Offset {
        match self {
            Self::Many(chunks) if at.within as usize + 1 < chunks[at.chunk as usize].len() => {
                Offset { within: at.within + 1, ..at }
            }
            _ => Offset { chunk: at.chunk + 1, within: 0 },
        }
    }

    /// The place of the first clause at or after a position.
    pub fn find(&self, from: Position) -> Offset {
        let (chunk, within) = match self {
            Self::Empty => (0, 0),
            _ if from == Position::FIRST => (0, 0),
            Self::One(only) => (usize::from(only.position < from), 0),
            Self::Many(chunks) => {
                let at = chunks.partition_point(|chunk| chunk[chunk.len() - 1].0 < from);
                (at, chunks.get(at).map_or(0, |chunk| chunk.partition_point(|it| it.0 < from)))
            }
        };
        Offset { chunk: chunk as u32, within: within as u32 }
    }

    /// The first clauses from a position on that may fit a goal, unless there are many to look at.
    #[inline(always)]
    pub fn glance(&self, wanted: Keys, from: Position) -> Option<Glance<'_>> {
        let fits =
            |clause: &DynamicClause| clause.position >= from && clause.keys.may_unify(wanted);
        let mut first = None;
        match self {
            Self::Empty => {}
            Self::One(only) => first = Some(only).filter(|it| fits(it)),
            Self::Many(chunks) if chunks.len() > 1 || chunks[0].len() > FEW => return None,
            Self::Many(chunks) => {
                for (position, clause) in chunks[0].iter() {
                    match first {
                        _ if !fits(clause) => {}
                        None => first = Some(clause),
                        Some(_) => return Some(Glance { first, second: Some(*position) }),
                    }
                }
            }
        }
        Some(Glance { first, second: None })
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<DynamicClause>> {
        let mut at = Offset::default();
        std::iter::from_fn(move || self.get(at).inspect(|_| at = self.after(at)))
    }

    /// Adds a clause whose position is before or after all the others.
    pub fn add(&mut self, clause: Arc<DynamicClause>) {
        if let Self::One(only) = self {
            *self = Self::Many(Arc::new(vec![chunk_of(only.clone())]));
        }
        let Self::Many(chunks) = self else { return *self = Self::One(clause) };
        let (chunks, position) = (Arc::make_mut(chunks), clause.position);
        let last = chunks.len() - 1;
        match position < chunks[0][0].0 {
            true if chunks[0].len() == CHUNK => chunks.insert(0, chunk_of(clause)),
            true => Arc::make_mut(&mut chunks[0]).insert(0, (position, clause)),
            false if chunks[last].len() == CHUNK => chunks.push(chunk_of(clause)),
            false => Arc::make_mut(&mut chunks[last]).push((position, clause)),
        }
    }

    pub fn remove(&mut self, position: Position) -> Option<Arc<DynamicClause>> {
        let at = self.find(position);
        let clause = self.get(at).filter(|clause| clause.position == position)?.clone();
        match self {
            Self::Many(chunks) if chunks[at.chunk as usize].len() > 1 => {
                let chunk = &mut Arc::make_mut(chunks)[at.chunk as usize];
                Arc::make_mut(chunk).remove(at.within as usize);
            }
            Self::Many(chunks) if chunks.len() > 1 => {
                Arc::make_mut(chunks).remove(at.chunk as usize);
            }
            _ => *self = Self::Empty,
        }
        Some(clause)
    }
}
