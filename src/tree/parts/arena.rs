//! Nodes in a slot map, which knows when an id is stale.
//!
//! Nodes are dropped youngest first, and the map reuses the slot that was freed last. So a node's
//! slot is also its place in the order of making, and links between nodes need hold only that.

use slotmap::{DefaultKey, Key, KeyData, SlotMap};

/// The half of a slot map's key that tells apart the nodes that have had one slot.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct Generation(u32);

impl Generation {
    const FIRST: Self = Self(1);

    #[inline]
    fn of(key: DefaultKey) -> Self {
        Self((key.data().as_ffi() >> 32) as u32)
    }

    /// The map keeps its slot 0 for itself.
    #[inline]
    fn key(self, index: usize) -> DefaultKey {
        KeyData::from_ffi(u64::from(self.0) << 32 | (index as u64 + 1)).into()
    }
}

#[derive(Clone)]
pub struct Arena<V> {
    nodes: SlotMap<DefaultKey, V>,
    /// It reaches only as far as slots have been reused.
    generations: Vec<Generation>,
}

impl<V> Default for Arena<V> {
    fn default() -> Self {
        Self { nodes: SlotMap::new(), generations: Vec::new() }
    }
}

impl<V> Arena<V> {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// That of the node that has a slot now.
    #[inline]
    pub fn generation(&self, index: usize) -> Generation {
        self.generations.get(index).copied().unwrap_or(Generation::FIRST)
    }

    pub fn has(&self, index: usize, generation: Generation) -> bool {
        self.nodes.contains_key(generation.key(index))
    }

    #[inline]
    pub fn get(&self, index: usize, generation: Generation) -> &V {
        &self.nodes[generation.key(index)]
    }

    #[inline]
    pub fn get_mut(&mut self, index: usize, generation: Generation) -> &mut V {
        &mut self.nodes[generation.key(index)]
    }

    #[inline(always)]
    pub fn push(&mut self, node: V) {
        let (index, key) = (self.len(), self.nodes.insert(node));
        if key != self.generation(index).key(index) {
            self.note_reuse(index, key);
        }
    }

    #[cold]
    fn note_reuse(&mut self, index: usize, key: DefaultKey) {
        assert!(key == Generation::of(key).key(index), "slots are filled in order");
        self.generations.resize(self.generations.len().max(index + 1), Generation::FIRST);
        self.generations[index] = Generation::of(key);
    }

    pub fn truncate(&mut self, len: usize) {
        for index in (len..self.len()).rev() {
            self.nodes.remove(self.generation(index).key(index));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Arena;

    #[test]
    fn a_slot_that_is_reused_makes_its_old_id_stale() {
        let mut arena = Arena::default();
        "abcd".chars().for_each(|node| arena.push(node));
        let old: Vec<_> = (0..4).map(|index| arena.generation(index)).collect();
        arena.truncate(1);
        "xy".chars().for_each(|node| arena.push(node));
        let held: Vec<_> = (0..4).map(|index| arena.has(index, old[index])).collect();
        assert_eq!(held, [true, false, false, false]);
        "zw".chars().for_each(|node| arena.push(node));
        let nodes: String = (0..5).map(|index| arena.get(index, arena.generation(index))).collect();
        assert_eq!(nodes, "axyzw");
    }
}
