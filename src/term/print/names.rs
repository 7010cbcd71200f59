//! One name for each variable, and one variable for each name.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Term, sym};

pub(super) type Namer<'a> = &'a dyn Fn(Term) -> Option<String>;

#[derive(Default)]
pub(super) struct Names<'a> {
    pub namer: Option<Namer<'a>>,
    /// Whether `_` stays `_`, as in the source.
    pub keep_anonymous: bool,
    given: FxHashMap<Term, String>,
    taken: FxHashSet<String>,
    /// The last number tried after each stem.
    numbers: FxHashMap<String, usize>,
}

impl Names<'_> {
    /// Keeps a name from all others, and gives it to `value` if that is a variable without one.
    pub fn reserve(&mut self, name: &str, value: Term) {
        self.taken.insert(name.into());
        if value.is_var() {
            self.given.entry(value).or_insert_with(|| name.into());
        }
    }

    pub fn of(&mut self, var: Term) -> &str {
        if !self.given.contains_key(&var) {
            let name = match self.namer.and_then(|namer| namer(var)) {
                Some(name) => self.claim(&name),
                None if var.var_name() == sym::ANONYMOUS && self.keep_anonymous => return "_",
                None => self.claim(var.var_name().as_str()),
            };
            self.given.insert(var, name);
        }
        &self.given[&var]
    }

    fn claim(&mut self, wish: &str) -> String {
        if wish != "_" && self.taken.insert(wish.into()) {
            return wish.into();
        }
        if wish.ends_with(|c: char| c.is_ascii_digit()) {
            self.numbered(&format!("{wish}_"))
        } else {
            self.numbered(wish)
        }
    }

    /// The stem with the first number that makes it a new name.
    pub fn numbered(&mut self, stem: &str) -> String {
        let number = self.numbers.entry(stem.into()).or_default();
        loop {
            *number += 1;
            let name = format!("{stem}{number}");
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}
