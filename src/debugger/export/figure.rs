//! A derivation as plain data, for the formats that draw it.

use crate::program::Marked;

pub struct Figure {
    pub status: String,
    pub answer: Vec<(String, String)>,
    /// From top to bottom. Each is under the nearest one before it of a lower level.
    pub items: Vec<Item>,
}

pub struct Item {
    pub level: u32,
    pub text: String,
    pub kind: Kind,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Goal { state: &'static str, look: Look, marked: Marked, link: Option<Link> },
    Or { matched: bool, in_proof: bool },
}

/// A loop or a citation.
#[derive(Clone, Copy)]
pub struct Link {
    pub word: &'static str,
    /// A position in [`Figure::items`].
    pub target: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Look {
    Plain,
    Good,
    Bad,
    Muted,
}

impl Figure {
    /// Each item's position, and that of the item that it is under.
    pub fn with_parents(&self) -> impl Iterator<Item = (usize, Option<usize>)> {
        let mut above: Vec<usize> = Vec::new();
        (0..self.items.len()).map(move |at| {
            while above.pop_if(|last| self.items[*last].level >= self.items[at].level).is_some() {}
            let parent = above.last().copied();
            above.push(at);
            (at, parent)
        })
    }
}
