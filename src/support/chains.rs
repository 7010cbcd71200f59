//! A hash index over things that come and go in stack order.

const END: u32 = u32::MAX;

#[derive(Clone)]
struct Entry<T> {
    hash: u32,
    older: u32,
    value: T,
}

/// A multimap from hashes, from which only the newest entry can be removed.
#[derive(Clone)]
pub struct Chains<T> {
    entries: Vec<Entry<T>>,
    heads: Vec<u32>,
}

impl<T> Default for Chains<T> {
    fn default() -> Self {
        Self { entries: Vec::new(), heads: Vec::new() }
    }
}

impl<T: Copy> Chains<T> {
    pub fn bytes(&self) -> usize {
        self.entries.len() * size_of::<Entry<T>>() + self.heads.len() * size_of::<u32>()
    }

    fn bucket(&self, hash: u32) -> usize {
        hash as usize & self.heads.len().wrapping_sub(1)
    }

    fn link(&mut self, at: usize) {
        let bucket = self.bucket(self.entries[at].hash);
        self.entries[at].older = std::mem::replace(&mut self.heads[bucket], at as u32);
    }

    pub fn push(&mut self, hash: u32, value: T) {
        if self.entries.len() >= 2 * self.heads.len() {
            let size = (self.heads.len() * 2).max(16);
            self.heads.clear();
            self.heads.resize(size, END);
            (0..self.entries.len()).for_each(|at| self.link(at));
        }
        self.entries.push(Entry { hash, older: END, value });
        self.link(self.entries.len() - 1);
    }

    /// Removes the newest entries for as long as they meet a condition.
    pub fn pop_while(&mut self, mut condition: impl FnMut(T) -> bool) {
        while let Some(entry) = self.entries.pop_if(|entry| condition(entry.value)) {
            let bucket = self.bucket(entry.hash);
            self.heads[bucket] = entry.older;
        }
    }

    pub fn len(&self) -> u32 {
        self.entries.len() as u32
    }

    pub fn truncate(&mut self, len: u32) {
        let mut left = self.len();
        self.pop_while(|_| {
            left = left.wrapping_sub(1);
            (len..u32::MAX).contains(&left)
        });
    }

    /// The first entry with the hash at or after a link of its chain.
    fn seek(&self, mut at: u32, hash: u32) -> Option<u32> {
        while self.entries.get(at as usize)?.hash != hash {
            at = self.entries[at as usize].older;
        }
        Some(at)
    }

    /// The position of the newest entry with a hash. Positions count up from the oldest.
    pub fn first(&self, hash: u32) -> Option<u32> {
        self.seek(*self.heads.get(self.bucket(hash))?, hash)
    }

    pub fn value(&self, at: u32) -> T {
        self.entries[at as usize].value
    }

    /// The position of the next older entry with the same hash.
    pub fn after(&self, at: u32) -> Option<u32> {
        let entry = &self.entries[at as usize];
        self.seek(entry.older, entry.hash)
    }

    /// The values with a hash, newest first.
    pub fn get(&self, hash: u32) -> impl Iterator<Item = T> {
        let positions = std::iter::successors(self.first(hash), |&at| self.after(at));
        positions.map(|at| self.entries[at as usize].value)
    }

    /// The same, but it does not look at the entries before a position.
    #[inline]
    pub fn get_from(&self, hash: u32, floor: u32) -> impl Iterator<Item = T> {
        let mut at = self.heads.get(self.bucket(hash)).copied().unwrap_or(END);
        std::iter::from_fn(move || {
            loop {
                let entry = self.entries.get(at as usize).filter(|_| at >= floor)?;
                at = entry.older;
                if entry.hash == hash {
                    return Some(entry.value);
                }
            }
        })
    }
}

/// Adds a part to a hash.
pub fn combine(hash: u32, part: u32) -> u32 {
    let product = (hash.rotate_left(5) ^ part).wrapping_mul(0x9e37_79b1);
    product ^ product >> 15
}
