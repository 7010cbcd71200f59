//! Short, stable names for variables: the source's name, numbered from its second use on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Heap, Symbol, Term, sym};

/// How many later names a preview from the past looks through for the next one with a stem.
const LOOKAHEAD: usize = 2_000;

/// The numbering of the names that differ only in their last digits.
#[derive(Clone, Default)]
struct Stem {
    next: u32,
    /// The query's variables keep their names, so no others may have them.
    taken: FxHashSet<u32>,
}

impl Stem {
    /// The first number from one on that is free.
    #[inline]
    fn free_from(&self, mut number: u32) -> u32 {
        while !self.taken.is_empty() && self.taken.contains(&number) {
            number += 1;
        }
        number
    }
}

#[derive(Clone, Default)]
pub struct VariableNames {
    /// In order of address.
    vars: Vec<Term>,
    numbers: Vec<u32>,
    stems: Vec<Stem>,
    /// The position in `stems` for each name, with its digits or without.
    positions: FxHashMap<Symbol, usize>,
    /// The numbers that the variables of a move would get.
    previewed: FxHashMap<Term, u32>,
}

fn split(name: Symbol) -> (&'static str, &'static str) {
    let name = name.as_str();
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

impl VariableNames {
    /// Names the variables from an address on, but for the query's, which have their own.
    pub fn new(query: &[(Symbol, Term)], heap: &Heap, start: u32) -> Self {
        let mut names = Self::default();
        for name in query.iter().map(|&(name, _)| name).chain([sym::ANONYMOUS]) {
            let stem = names.stem(name);
            names.stems[stem].taken.insert(split(name).1.parse().unwrap_or(0));
        }
        let own: FxHashSet<_> = query.iter().map(|&(_, var)| var).collect();
        heap.vars_from(start).filter(|var| !own.contains(var)).for_each(|var| names.name(var));
        names
    }

    #[inline]
    fn stem(&mut self, name: Symbol) -> usize {
        self.positions.get(&name).copied().unwrap_or_else(|| self.learn(name))
    }

    #[cold]
    fn learn(&mut self, name: Symbol) -> usize {
        let position = *self.positions.entry(Symbol::new(split(name).0)).or_insert_with(|| {
            self.stems.push(Stem::default());
            self.stems.len() - 1
        });
        self.positions.insert(name, position);
        position
    }

    fn name(&mut self, var: Term) {
        let stem = self.stem(var.var_name());
        let stem = &mut self.stems[stem];
        let number = stem.free_from(stem.next);
        stem.next = number + 1;
        self.vars.push(var);
        self.numbers.push(number);
    }

    /// Names the unbound variables from an address on.
    #[inline]
    pub fn assign(&mut self, heap: &Heap, start: u32) {
        let unnamed = self.vars.last().map_or(0, |last| last.address() + 1);
        heap.vars_from(start).filter(|var| var.address() >= unnamed).for_each(|var| self.name(var));
    }

    /// Frees the names of the variables from an address on.
    pub fn forget(&mut self, start: u32) {
        while let Some(var) = self.vars.pop_if(|var| var.address() >= start) {
            let stem = self.stem(var.var_name());
            self.stems[stem].next = self.numbers.pop().unwrap_or(0);
        }
    }

    /// Numbers the variables from `start` on as if those from `past` on had never been named.
    pub fn preview(&mut self, heap: &Heap, start: u32, past: u32) {
        let known = self.vars.partition_point(|var| var.address() < past);
        let mut counters = FxHashMap::default();
        for var in heap.vars_from(start).take(LOOKAHEAD) {
            let stem = self.stem(var.var_name());
            let next = counters.entry(stem).or_insert_with(|| {
                let has_stem = |&at: &usize| self.positions[&self.vars[at].var_name()] == stem;
                let first_later = (known..self.vars.len()).take(LOOKAHEAD).find(has_stem);
                first_later.map_or(self.stems[stem].next, |at| self.numbers[at])
            });
            let number = self.stems[stem].free_from(*next);
            self.previewed.insert(var, number);
            *next = number + 1;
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
