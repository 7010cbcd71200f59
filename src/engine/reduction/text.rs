//! The text of a column, in which a variable keeps one name from row to row.

use std::cell::RefCell;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::Query;
use crate::term::{Heap, Operators, Printer, Symbol, Term, sym};

/// About how many columns a list of goals or of bindings may take.
const WIDTH: usize = 200;
/// An item that would have fewer columns than this is left out.
const NARROWEST: usize = 12;

#[derive(Default)]
struct Names {
    /// By the address of the variable.
    given: BTreeMap<u32, String>,
    taken: FxHashSet<String>,
    /// The last number that was put after each source name.
    numbers: FxHashMap<Symbol, usize>,
}

impl Names {
    fn of(&mut self, var: Term) -> String {
        let name = self.given.entry(var.address()).or_insert_with(|| {
            let mut name = var.var_name().as_str().to_owned();
            while name == sym::ANONYMOUS.as_str() || !self.taken.insert(name.clone()) {
                let number = self.numbers.entry(var.var_name()).or_default();
                *number += 1;
                name = format!("{}{number}", var.var_name().as_str());
            }
            name
        });
        name.clone()
    }
}

pub(super) struct Text<'a> {
    operators: &'a Operators,
    query: &'a Query,
    names: RefCell<Names>,
}

impl<'a> Text<'a> {
    pub(super) fn new(operators: &'a Operators, query: &'a Query) -> Self {
        let mut names = Names::default();
        query.vars.iter().for_each(|&(_, var)| _ = names.of(var));
        Self { operators, query, names: RefCell::new(names) }
    }

    /// Forgets the variables that backtracking has dropped. Their names are not used again.
    pub(super) fn forget_dropped(&mut self, heap: &Heap) {
        self.names.get_mut().given.split_off(&heap.top());
    }

    fn print<T>(&self, heap: &Heap, write: impl FnOnce(&mut Printer) -> T) -> T {
        let namer = |var| Some(self.names.borrow_mut().of(var));
        write(&mut Printer::new(heap, self.operators).named(&namer))
    }

    pub(super) fn goal(&self, heap: &Heap, goal: Term) -> String {
        self.print(heap, |printer| printer.brief(goal, WIDTH))
    }

    pub(super) fn goals(&self, heap: &Heap, goals: impl Iterator<Item = Term>) -> String {
        let goals =
            self.print(heap, |printer| listed(goals, |goal, room| printer.brief(goal, room)));
        format!("[{goals}]")
    }

    /// Each of these bound variables with its value.
    pub(super) fn resolvent(&self, heap: &Heap, bound: impl Iterator<Item = Term>) -> String {
        self.print(heap, |printer| {
            listed(bound, |var, room| {
                let name = self.names.borrow_mut().of(var);
                format!("{name} = {}", printer.brief(var, room))
            })
        })
    }

    pub(super) fn answer(&self, heap: &Heap) -> String {
        let bindings = self.print(heap, |printer| printer.brief_bindings(&self.query.vars, WIDTH));
        let bound = bindings.into_iter().filter(|(name, value)| name != value);
        listed(bound, |(name, value), _| format!("{name} = {value}"))
    }
}

/// Joins as many items as there is room for. `write` is told how much is left.
fn listed<T>(items: impl Iterator<Item = T>, mut write: impl FnMut(T, usize) -> String) -> String {
    let (mut parts, mut room) = (Vec::new(), WIDTH);
    for item in items {
        let fits = room >= NARROWEST;
        let part = if fits { write(item, room) } else { "…".to_owned() };
        room = room.saturating_sub(part.chars().count() + ", ".len());
        parts.push(part);
        if !fits {
            break;
        }
    }
    parts.join(", ")
}
