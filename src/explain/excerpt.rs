//! A whole term with a heap of its own, which outlasts the step that it was seen at.

use std::hash::{DefaultHasher, Hash, Hasher};

use indexmap::IndexMap;

use crate::program::without_locals;
use crate::term::{
    Copier, Functor, Heap, Occurs, Operators, Printer, Symbol, Term, canonical, sym,
};

/// A term is only counted, or searched for variables that occur once, this far.
const MOST_NODES: usize = 20_000;
/// The width of a term that is too large to write in full.
const LARGE: usize = 2_000;

/// A hash that terms share if they are equal up to the names of variables. It holds for one process.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug, Default)]
pub struct Variant(u64);

impl Variant {
    pub fn of(heap: &Heap, terms: &[Term]) -> Self {
        Self::digest(canonical(heap, terms))
    }

    pub fn digest(value: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        Self(hasher.finish())
    }
}

#[derive(Clone)]
pub struct Excerpt {
    pub heap: Box<Heap>,
    pub term: Term,
}

/// The parts of a term from left to right, as far as [`MOST_NODES`].
fn parts(heap: &Heap, term: Term) -> impl Iterator<Item = Term> {
    let mut pending = vec![heap.deref(term)];
    let next = move || {
        let part = pending.pop()?;
        pending.extend(heap.functor(part).into_iter().flat_map(|_| heap.args(part).rev()));
        Some(part)
    };
    std::iter::from_fn(next).take(MOST_NODES)
}

/// How many symbols a term has apart from its variables, as far as [`MOST_NODES`].
pub fn size(heap: &Heap, term: Term) -> usize {
    parts(heap, term).filter(|part| !part.is_var()).count()
}

impl Excerpt {
    pub fn new(from: &Heap, term: Term) -> Self {
        let mut heap = Heap::default();
        let term = Copier::default().import(&mut heap, from, without_locals(from, term).0);
        Self { heap: Box::new(heap), term }
    }

    /// Copies it into another heap, with new variables.
    pub fn put(&self, heap: &mut Heap) -> Term {
        Copier::default().import(heap, &self.heap, self.term)
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.heap.bytes()
    }

    pub fn functor(&self) -> Option<Functor> {
        self.heap.functor(self.term)
    }

    pub fn variant(&self) -> Variant {
        Variant::of(&self.heap, &[self.term])
    }

    pub fn is_ground(&self) -> bool {
        self.term.is_known_ground() || self.heap.vars_from(0).next().is_none()
    }

    /// Whether some substitution for its variables gives the other.
    pub fn subsumes(&self, other: &Self) -> bool {
        let mut heap = other.heap.clone();
        let general = self.put(&mut heap);
        heap.is_instance(general, other.term)
    }

    pub fn unifies(&self, other: &Self) -> bool {
        let mut heap = other.heap.clone();
        let term = self.put(&mut heap);
        heap.unify(term, other.term, Occurs::Note)
    }

    /// The same term with `_` for each variable that occurs once. The others keep their names,
    /// unless `lettered`.
    fn tidied(&self, lettered: bool) -> Heap {
        let (mut heap, mut uses) = (self.heap.clone(), IndexMap::<Term, usize>::new());
        let mut seen = 0;
        for part in parts(&self.heap, self.term).inspect(|_| seen += 1).filter(|it| it.is_var()) {
            *uses.entry(part).or_default() += 1;
        }
        let mut letters = ('A'..='Z').cycle();
        for (var, count) in uses {
            let name = if count == 1 && seen < MOST_NODES {
                sym::ANONYMOUS
            } else if lettered || var.var_name() == sym::ANONYMOUS {
                Symbol::new(&letters.next().unwrap_or('A').to_string())
            } else {
                continue;
            };
            let fresh = heap.var(name);
            heap.bind(var, fresh);
        }
        *heap
    }

    /// In at most `width` columns.
    pub fn brief(&self, operators: &Operators, width: usize, ascii: bool) -> String {
        let heap = self.tidied(false);
        let mut printer = Printer::new(&heap, operators).ascii(ascii).source_names();
        let text = printer.brief(self.term, width);
        let has_cycles = heap.has_cycles() && printer.cycles().is_ok_and(|it| !it.is_empty());
        let full = has_cycles.then(|| self.written(&heap, operators, ascii)).flatten();
        full.filter(|full| full.chars().count() <= width).unwrap_or(text)
    }

    /// In full, unless it is far too large.
    pub fn text(&self, operators: &Operators) -> String {
        let full = self.written(&self.tidied(false), operators, false);
        full.unwrap_or_else(|| self.brief(operators, LARGE, false))
    }

    /// A text that is the same in every process, whatever its variables are called.
    pub fn spelling(&self, operators: &Operators) -> String {
        let Some(full) = self.written(&self.tidied(true), operators, false) else {
            return format!("{} #{}", self.brief(operators, 80, false), self.variant().0);
        };
        if full.len() <= LARGE {
            return full;
        }
        let start: String = full.chars().take(80).collect();
        format!("{start}… #{}:{:08x}", full.len(), crc32fast::hash(full.as_bytes()))
    }

    /// With the equations of its cycles after it.
    fn written(&self, heap: &Heap, operators: &Operators, ascii: bool) -> Option<String> {
        let mut printer = Printer::new(heap, operators).ascii(ascii).source_names();
        let goal = printer.goal(self.term).ok()?;
        let cycles = printer.cycles().ok()?;
        Some(cycles.iter().fold(goal, |text, (name, value)| format!("{text}, {name} = {value}")))
    }
}
