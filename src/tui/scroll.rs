//! A selection in a list of any length, and the part of the list in view.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Motion {
    Up,
    Down,
    PageUp,
    PageDown,
    First,
    Last,
}

impl Motion {
    /// How far it goes, downwards, in a view of a height.
    pub fn distance(self, height: usize) -> isize {
        let page = height.saturating_sub(1).max(1) as isize;
        match self {
            Self::Up => -1,
            Self::Down => 1,
            Self::PageUp => -page,
            Self::PageDown => page,
            Self::First => -isize::MAX,
            Self::Last => isize::MAX,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Scroll {
    pub selected: usize,
    pub top: usize,
    /// The height of the view when it was last drawn.
    pub height: usize,
}

impl Scroll {
    pub fn shift(&mut self, motion: Motion, len: usize) {
        self.selected = self
            .selected
            .saturating_add_signed(motion.distance(self.height))
            .min(len.saturating_sub(1));
    }

    /// Selects the item at a row of the view, and says whether it was selected already.
    pub fn point_at(&mut self, row: usize, len: usize) -> bool {
        let item = self.top + row;
        row < self.height && item < len && std::mem::replace(&mut self.selected, item) == item
    }

    /// Moves the view itself, for text with nothing to select.
    pub fn slide(&mut self, motion: Motion) {
        self.top = self.top.saturating_add_signed(motion.distance(self.height));
    }

    /// The items to draw, scrolled no more than it takes to show the selection.
    pub fn following(&mut self, len: usize, height: usize) -> Range<usize> {
        self.top = self.top.min(self.selected).max((self.selected + 1).saturating_sub(height));
        self.view(len, height)
    }

    pub fn view(&mut self, len: usize, height: usize) -> Range<usize> {
        (self.height, self.top) = (height, self.top.min(len.saturating_sub(height)));
        self.top..len.min(self.top + height)
    }
}
