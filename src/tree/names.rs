//! Short, stable names for variables: the source's name, numbered from its second use on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Heap, Symbol, Term, sym};

#[derive(Default)]
pub(super) struct Names {
    /// In order of address.
    vars: Vec<Term>,
    numbers: Vec<u32>,
    stems: FxHashMap<Symbol, Symbol>,
    next: FxHashMap<Symbol, u32>,
    /// The query's variables keep their names, so no others may have them.
    query: FxHashSet<Term>,
    taken: FxHashSet<(Symbol, u32)>,
}

fn split(name: Symbol) -> (&'static str, &'static str) {
    let name = name.as_str();
    name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

impl Names {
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

    pub fn get(&self, var: Term) -> Option<String> {
        let at = self.vars.binary_search_by_key(&var.address(), |var| var.address()).ok()?;
        let stem = split(var.var_name()).0;
        Some(if self.numbers[at] == 0 {
            stem.to_owned()
        } else {
            format!("{stem}{}", self.numbers[at])
        })
    }
}
