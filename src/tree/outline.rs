//! The way to a proof, in a form that holds for any tree with the same steps.

use crate::support::numbers::Numbers;

/// The or-node numbers of a proof, breadth first, with `None` at a loop or a citation.
#[derive(Clone, Default, PartialEq, Eq, Debug)]
pub struct Outline(Numbers);

impl Outline {
    #[inline]
    pub(super) fn push(&mut self, or: Option<u32>) {
        self.0.push(or.map_or(0, |number| u64::from(number) + 1));
    }

    pub fn iter(&self) -> impl Iterator<Item = Option<u32>> {
        self.0.read_from(0).map(|code| code.checked_sub(1).map(|number| number as u32))
    }
}

impl FromIterator<Option<u32>> for Outline {
    fn from_iter<T: IntoIterator<Item = Option<u32>>>(ors: T) -> Self {
        let mut outline = Self::default();
        ors.into_iter().for_each(|or| outline.push(or));
        outline
    }
}
