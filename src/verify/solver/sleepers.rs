//! The goals that wait for a binding, with a log to undo on backtracking.

use rustc_hash::FxHashMap;

use super::Task;
use crate::term::Term;

enum Event {
    Slept,
    Watched(Term),
    Woke(usize, Task),
}

#[derive(Default)]
pub(super) struct Sleepers {
    /// A bed is empty once its goal has woken.
    beds: Vec<Option<Task>>,
    asleep: usize,
    watchers: FxHashMap<Term, Vec<usize>>,
    log: Vec<Event>,
}

impl Sleepers {
    pub(super) fn is_empty(&self) -> bool {
        self.asleep == 0
    }

    /// The length of the log, to truncate to.
    pub(super) fn len(&self) -> usize {
        self.log.len()
    }

    pub(super) fn add(&mut self, task: Task, vars: &[Term]) {
        for &var in vars {
            self.watchers.entry(var).or_default().push(self.beds.len());
            self.log.push(Event::Watched(var));
        }
        self.beds.push(Some(task));
        self.asleep += 1;
        self.log.push(Event::Slept);
    }

    pub(super) fn wake(&mut self, var: Term, woken: &mut Vec<Task>) {
        for &bed in self.watchers.get(&var).into_iter().flatten() {
            if let Some(task) = self.beds[bed].take() {
                self.asleep -= 1;
                self.log.push(Event::Woke(bed, task));
                woken.push(task);
            }
        }
    }

    pub(super) fn truncate(&mut self, len: usize) {
        for event in self.log.drain(len..).rev() {
            match event {
                Event::Slept => {
                    self.beds.pop();
                    self.asleep -= 1;
                }
                Event::Watched(var) => {
                    self.watchers.entry(var).or_default().pop();
                }
                Event::Woke(bed, task) => {
                    self.beds[bed] = Some(task);
                    self.asleep += 1;
                }
            }
        }
    }
}
