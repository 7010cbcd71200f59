//! Short, stable names for variables: the source's name, numbered from its second use on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Heap, Symbol, Term, sym};

/// How many later names a preview from the past looks through for the next one with a stem.
const LOOKAHEAD: usize = 2_000;

#[derive(Clone, Default)]
pub struct VariableNames {
    /// In order of address.
    vars: Vec<Term>,
    numbers: Vec<u32>,
    stems: FxHashMap<Symbol, Symbol>,
    next: FxHashMap<Symbol, u32>,
    /// The query's variables keep their names, so no others may have them.
    query: FxHashSet<Term>,
    taken: FxHashSet<(Symbol, u32)>,
    /// The numbers that the variables of a move would get.
    previewed: FxHashMap<Term, u32>,
}

fn split(name: Symbol) -> (&'static str, &'static str) {
    let name = name.as_str();
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

impl VariableNames {
    pub fn new(query: &[(Symbol, Term)]) -> Self {
        let mut names = Self::default();
        names.taken.insert((sym::ANONYMOUS, 0));
        for &(name, var) in query {
            let (stem, digits) = split(name);
            names.taken.insert((Symbol::new(stem), digits.parse().unwrap_or(0)));
            names.query.insert(var);
        }
        names
    }

    fn stem(&mut self, var: Term) -> Symbol {
        *self.stems.entry(var.var_name()).or_insert_with(|| Symbol::new(split(var.var_name()).0))
    }

    /// Names the unbound variables from an address on.
    pub fn assign(&mut self, heap: &Heap, start: u32) {
        for var in heap.vars_from(start) {
            if self.query.contains(&var)
                || self.vars.last().is_some_and(|last| last.address() >= var.address())
            {
                continue;
            }
            let stem = self.stem(var);
            let next = self.next.entry(stem).or_default();
            while self.taken.contains(&(stem, *next)) {
                *next += 1;
            }
            self.vars.push(var);
            self.numbers.push(*next);
            *next += 1;
        }
    }

    /// Frees the names of the variables from an address on.
    pub fn forget(&mut self, start: u32) {
        while let Some(var) = self.vars.pop_if(|var| var.address() >= start) {
            let stem = self.stem(var);
            self.next.insert(stem, self.numbers.pop().unwrap_or(0));
        }
    }

    /// Numbers the variables from `start` on as if those from `past` on had never been named.
    pub fn preview(&mut self, heap: &Heap, start: u32, past: u32) {
        let known = self.vars.partition_point(|var| var.address() < past);
        let mut counters = FxHashMap::default();
        for var in heap.vars_from(start).take(LOOKAHEAD) {
            let stem = self.stem(var);
            let next = counters.entry(stem).or_insert_with(|| {
                let has_stem = |&at: &usize| self.stems[&self.vars[at].var_name()] == stem;
                let first_later = (known..self.vars.len())
                    .take(LOOKAHEAD)
                    .find(has_stem)
                    .map(|at| self.numbers[at]);
                first_later.or(self.next.get(&stem).copied()).unwrap_or(0)
            });
            while self.taken.contains(&(stem, *next)) {
                *next += 1;
            }
            self.previewed.insert(var, *next);
            *next += 1;
        }
    }

    pub fn end_preview(&mut self) {
        self.previewed.clear();
    }

    pub fn get(&self, var: Term) -> Option<String> {
        let found = self.vars.binary_search_by_key(&var.address(), |var| var.address());
        let number = found.ok().map(|at| self.numbers[at]).or(self.previewed.get(&var).copied())?;
        let stem = split(var.var_name()).0;
        Some(if number == 0 { stem.to_owned() } else { format!("{stem}{number}") })
    }
}
