//! Copies of a machine that share all that has not changed between them.

use super::Machine;
use super::stacks::Stacks;
use crate::support::pages::Paged;

pub struct Snapshot(Machine);

impl Machine {
    /// What a snapshot would take now, beside what it would share with the one before it.
    pub fn snapshot_bytes(&mut self, Snapshot(before): &Snapshot) -> usize {
        self.stacks.unsaved_bytes() + self.bags.bytes() + self.world.bytes_apart_from(&before.world)
    }

    /// It must be a machine [for ports](Machine::for_ports), since only that trails every binding.
    pub fn snapshot(&mut self) -> Snapshot {
        let stacks = self.stacks.snapshot();
        Snapshot(self.with(stacks))
    }

    /// Goes to a snapshot of this machine. It keeps its code, which only ever grows.
    pub fn restore(&mut self, Snapshot(snapshot): &Snapshot) {
        let stacks = snapshot.stacks.revive(&mut self.stacks);
        *self = Self { compiled: self.compiled.take(), ..snapshot.with(stacks) };
    }

    fn with(&self, stacks: Stacks) -> Self {
        let (world, bags, state) = (self.world.clone(), self.bags.clone(), self.state.clone());
        Self { stacks, world, bags, state, compiled: None, busy_rules: Vec::new(), ..*self }
    }
}
