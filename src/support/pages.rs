//! Snapshots of large vectors, which share the pages that have not changed between them.

use std::ops::Deref;
use std::sync::Arc;

const PAGE_BYTES: usize = 1 << 14;

/// State whose snapshots cost only what has changed since the last one.
pub trait Paged {
    /// What a snapshot would take now, beside the pages that it would share.
    fn unsaved_bytes(&mut self) -> usize;

    /// A copy that holds pages in place of vectors. All that it can do is [`Paged::revive`].
    fn snapshot(&mut self) -> Self;

    /// The state that this snapshot was taken of. It is built in the vectors of `spent`, so only
    /// the pages in which the two differ are copied.
    fn revive(&self, spent: &mut Self) -> Self;
}

/// Copies of some pages of a vector. The vector's owner must report each change but a push.
#[derive(Clone)]
pub struct Pages<T> {
    copies: Vec<Option<Arc<[T]>>>,
    /// From this index on, the copies may be out of date.
    unchanged: usize,
}

impl<T> Default for Pages<T> {
    fn default() -> Self {
        Self { copies: Vec::new(), unchanged: 0 }
    }
}

impl<T> Pages<T> {
    const LEN: usize = PAGE_BYTES.div_ceil(size_of::<T>());

    #[inline(always)]
    pub fn unchanged(&self) -> usize {
        self.unchanged
    }

    #[inline(always)]
    pub fn change_from(&mut self, index: usize) {
        self.unchanged = self.unchanged.min(index);
    }

    #[inline]
    pub fn change_at(&mut self, index: usize) {
        if let Some(copy) = self.copies.get_mut(index / Self::LEN) {
            *copy = None;
        }
    }

    /// Drops the copies that may be out of date, but for those that `is_same` vouches for.
    fn review(&mut self, items: &[T], is_same: impl Fn(&[T], &[T]) -> bool) {
        self.copies.resize(items.len().div_ceil(Self::LEN), None);
        let pages = self.copies.iter_mut().zip(items.chunks(Self::LEN));
        for (copy, page) in pages.skip(self.unchanged / Self::LEN) {
            copy.take_if(|copy| !is_same(copy, page));
        }
        self.unchanged = items.len();
    }

    fn drop_changed(&mut self, items: &[T]) {
        self.review(items, |_, _| false);
    }

    pub fn unsaved_bytes(&mut self, items: &[T]) -> usize {
        self.drop_changed(items);
        let pages = self.copies.iter().zip(items.chunks(Self::LEN));
        let unsaved = pages.filter(|(copy, _)| copy.is_none()).map(|(_, page)| size_of_val(page));
        size_of_val(&self.copies[..]) + unsaved.sum::<usize>()
    }
}

impl<T: PartialEq> Pages<T> {
    /// Finds the pages that were written to but are as they were, as most are after a collection.
    pub fn compare(&mut self, items: &[T]) {
        self.review(items, |copy, page| copy == page);
    }
}

impl<T: Clone> Pages<T> {
    pub fn snapshot(&mut self, items: &[T]) -> Self {
        self.drop_changed(items);
        for (copy, page) in self.copies.iter_mut().zip(items.chunks(Self::LEN)) {
            copy.get_or_insert_with(|| page.into());
        }
        self.clone()
    }

    /// Makes a vector, whose pages are `spent`, into the one that this is a snapshot of.
    pub fn revive(&self, spent: &mut Self, items: &mut Vec<T>) -> (Self, Vec<T>) {
        spent.drop_changed(items);
        let mut items = std::mem::take(items);
        items.truncate(self.unchanged);
        for (number, page) in self.copies.iter().flatten().enumerate() {
            let (start, held) = (number * Self::LEN, spent.copies.get(number));
            match items.get_mut(start..start + page.len()) {
                Some(_) if matches!(held, Some(Some(held)) if Arc::ptr_eq(held, page)) => {}
                Some(place) => place.clone_from_slice(page),
                None => {
                    items.truncate(start);
                    items.extend_from_slice(page);
                }
            }
        }
        (self.clone(), items)
    }
}

/// A vector that changes only at its end, and so knows which of its pages have changed.
#[derive(Clone)]
pub struct Stack<T> {
    items: Vec<T>,
    pages: Pages<T>,
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Self { items: Vec::new(), pages: Pages::default() }
    }
}

impl<T> Deref for Stack<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> Stack<T> {
    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.items.push(item);
    }

    #[inline(always)]
    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        let item = self.items.pop();
        self.pages.change_from(self.items.len());
        item
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.pages.change_from(len);
        self.items.truncate(len);
    }

    /// The items from an index on, to be changed.
    #[inline(always)]
    pub fn top_mut(&mut self, from: usize) -> &mut [T] {
        self.pages.change_from(from);
        &mut self.items[from..]
    }
}

impl<T: PartialEq> Stack<T> {
    /// See [`Pages::compare`].
    pub fn compare_pages(&mut self) {
        self.pages.compare(&self.items);
    }
}

impl<T: Clone> Paged for Stack<T> {
    fn unsaved_bytes(&mut self) -> usize {
        self.pages.unsaved_bytes(&self.items)
    }

    fn snapshot(&mut self) -> Self {
        Self { items: Vec::new(), pages: self.pages.snapshot(&self.items) }
    }

    fn revive(&self, spent: &mut Self) -> Self {
        let (pages, items) = self.pages.revive(&mut spent.pages, &mut spent.items);
        Self { items, pages }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_snapshot_comes_back_from_any_state() {
        let (mut random, mut stack) = (fastrand::Rng::with_seed(7), Stack::default());
        let mut snapshots = vec![(stack.snapshot(), Vec::new())];
        for turn in 0..2_000_u64 {
            let index = random.usize(..=stack.len());
            match random.u8(..8) {
                0 | 1 => stack.extend((0..random.u64(..5_000)).map(|n| n * turn)),
                2 => stack.truncate(index),
                3 => stack.top_mut(index).iter_mut().step_by(3_000).for_each(|it| *it = turn),
                4 => stack.compare_pages(),
                5 => snapshots.push((stack.snapshot(), stack.to_vec())),
                6 => _ = stack.pop(),
                _ => {
                    let (snapshot, items) = &snapshots[random.usize(..snapshots.len())];
                    stack = snapshot.revive(&mut stack);
                    assert!(*stack == **items, "at turn {turn}");
                }
            }
        }
    }

    #[test]
    fn a_snapshot_takes_only_the_pages_that_changed() {
        let mut stack = Stack::default();
        stack.extend(0..1_000_000_u64);
        stack.snapshot();
        stack.truncate(999_000);
        stack.extend(0..2_000);
        assert!(stack.unsaved_bytes() < 4 * PAGE_BYTES);
    }
}
