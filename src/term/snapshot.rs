//! Snapshots of a heap that trails every binding, so that the trail tells which pages have changed.

use super::{Heap, Mark, Term};
use crate::support::pages::{Paged, Pages};

#[derive(Clone, Default)]
pub(super) struct HeapPages {
    pub cells: Pages<Term>,
    pub trail: Pages<Term>,
}

impl Heap {
    /// Comes before any change but a binding to what lies after a mark.
    #[inline(always)]
    pub(super) fn change_from(&mut self, mark: Mark) {
        let HeapPages { cells, trail } = &self.pages;
        if (mark.top as usize) < cells.unchanged() || (mark.trail as usize) < trail.unchanged() {
            self.change_saved_pages(mark);
        }
    }

    #[cold]
    fn change_saved_pages(&mut self, mark: Mark) {
        let HeapPages { cells, trail } = &mut self.pages;
        let undone = self.trail.get(mark.trail as usize..trail.unchanged()).unwrap_or_default();
        undone.iter().for_each(|old| cells.change_at(old.address() as usize));
        cells.change_from(mark.top as usize);
        trail.change_from(mark.trail as usize);
    }

    fn note_bindings(&mut self) {
        let HeapPages { cells, trail } = &mut self.pages;
        let new = &self.trail[trail.unchanged()..];
        new.iter().for_each(|old| cells.change_at(old.address() as usize));
    }

    fn with(&self, cells: Vec<Term>, trail: Vec<Term>, pages: HeapPages) -> Self {
        let (timeline, walker) = (self.timeline.clone(), self.walker.clone());
        Self { cells, trail, pages, timeline, walker, pairs: Vec::new(), ..*self }
    }
}

impl Paged for Heap {
    fn unsaved_bytes(&mut self) -> usize {
        self.note_bindings();
        let HeapPages { cells, trail } = &mut self.pages;
        cells.compare(&self.cells);
        cells.unsaved_bytes(&self.cells) + trail.unsaved_bytes(&self.trail) + self.walker.bytes()
    }

    fn snapshot(&mut self) -> Self {
        self.note_bindings();
        let HeapPages { cells, trail } = &mut self.pages;
        let (cells, trail) = (cells.snapshot(&self.cells), trail.snapshot(&self.trail));
        self.with(Vec::new(), Vec::new(), HeapPages { cells, trail })
    }

    fn revive(&self, spent: &mut Self) -> Self {
        spent.note_bindings();
        let cells = self.pages.cells.revive(&mut spent.pages.cells, &mut spent.cells);
        let trail = self.pages.trail.revive(&mut spent.pages.trail, &mut spent.trail);
        self.with(cells.1, trail.1, HeapPages { cells: cells.0, trail: trail.0 })
    }
}
