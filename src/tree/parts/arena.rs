//! Nodes in a slot map, which knows when an id is stale, with the order in which they were made.

use std::ops::{Index, IndexMut};

use slotmap::{Key, SlotMap};

#[derive(Clone)]
pub struct Arena<K: Key, V> {
    nodes: SlotMap<K, V>,
    /// Oldest first. A rewind drops the last of them.
    keys: Vec<K>,
}

impl<K: Key, V> Default for Arena<K, V> {
    fn default() -> Self {
        Self { nodes: SlotMap::with_key(), keys: Vec::new() }
    }
}

impl<K: Key, V> Arena<K, V> {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn key_at(&self, index: usize) -> K {
        self.keys[index]
    }

    pub fn has(&self, index: usize, key: K) -> bool {
        self.keys.get(index) == Some(&key)
    }

    pub fn push(&mut self, node: V) {
        self.keys.push(self.nodes.insert(node));
    }

    pub fn truncate(&mut self, len: usize) {
        for key in self.keys.drain(len.min(self.keys.len())..).rev() {
            self.nodes.remove(key);
        }
    }
}

impl<K: Key, V> Index<K> for Arena<K, V> {
    type Output = V;

    fn index(&self, key: K) -> &V {
        &self.nodes[key]
    }
}

impl<K: Key, V> IndexMut<K> for Arena<K, V> {
    fn index_mut(&mut self, key: K) -> &mut V {
        &mut self.nodes[key]
    }
}
