//! Which or-node comes after each among those of its goal.

use rustc_hash::FxHashMap;

use super::ids::{OrSlot, forget};

/// A goal gets its or-nodes together, but for those that a lemma or a filling in adds.
#[derive(Clone, Copy)]
enum Link {
    None,
    NextSlot,
    Elsewhere,
}

#[derive(Clone, Default)]
pub struct Links {
    links: Vec<Link>,
    elsewhere: FxHashMap<OrSlot, OrSlot>,
}

impl Links {
    #[inline]
    pub fn add_or(&mut self) {
        self.links.push(Link::None);
    }

    #[inline]
    pub fn next(&self, or: OrSlot) -> Option<OrSlot> {
        match self.links[or.index()] {
            Link::None => None,
            Link::NextSlot => Some(OrSlot::new(or.index() + 1)),
            Link::Elsewhere => self.look_up(or),
        }
    }

    #[cold]
    fn look_up(&self, or: OrSlot) -> Option<OrSlot> {
        self.elsewhere.get(&or).copied()
    }

    #[inline]
    pub fn set_next(&mut self, or: OrSlot, next: Option<OrSlot>) {
        self.links[or.index()] = match next {
            None => Link::None,
            Some(next) if next.index() == or.index() + 1 => Link::NextSlot,
            Some(next) => {
                self.elsewhere.insert(or, next);
                Link::Elsewhere
            }
        };
    }

    pub fn truncate(&mut self, ors: OrSlot) {
        forget(&mut self.elsewhere, (ors.index()..self.links.len()).map(OrSlot::new));
        self.links.truncate(ors.index());
    }
}
