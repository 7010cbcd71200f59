//! Printing terms: in full, so that they read back, or in brief for the screen.
//!
//! A term becomes a graph, `cycles` minimises it and cuts it with variables if it is cyclic, and
//! `write` turns that into text. `brief` does the same for a bounded part of the term.

mod brief;
mod cycles;
mod names;
mod notation;
mod write;

use rustc_hash::FxHashSet;

use self::cycles::{CycleNames, Layout, Named, Reach};
use self::names::Names;
pub use self::notation::TooLarge;
use self::notation::{MAX_OUTPUT_BYTES, Notation};
use self::write::{Extent, Spot, Writer};
use super::graph::NodeId;
use super::{Functor, Heap, Measurer, Operators, Symbol, Term, spelling};

/// Prints terms of one heap. A variable has one name in all that a printer writes.
pub struct Printer<'a> {
    notation: Notation<'a>,
    cycles: CycleNames,
}

/// `name/arity`, quoted so that it reads back.
pub fn indicator(functor: Functor) -> String {
    let name = spelling::atom(functor.name().as_str());
    if name.starts_with(spelling::is_symbolic) {
        format!("({name})/{}", functor.arity())
    } else {
        format!("{name}/{}", functor.arity())
    }
}

struct Equation<'a> {
    name: &'a str,
    node: NodeId,
    /// Another variable that stands for the same cycle.
    alias: Option<&'a str>,
}

impl Layout {
    /// One equation for each root, under these names, and then one for each new cut.
    fn equations<'a>(&'a self, names: &'a [&str]) -> impl Iterator<Item = Equation<'a>> {
        let roots = names.iter().copied().zip(&self.graph.roots);
        let fresh = self.fresh.iter().map(|id| (self.cuts[id].as_str(), id));
        roots.chain(fresh).map(|(name, &node)| {
            let alias = self.cuts.get(&node).map(String::as_str).filter(|&cut| cut != name);
            Equation { name, node, alias }
        })
    }
}

impl<'a> Printer<'a> {
    pub fn new(heap: &'a Heap, operators: &'a Operators) -> Self {
        let names = Names::default();
        let notation =
            Notation { heap, operators, ellipsis: "…", ascii: false, measurer: None, names };
        Self { notation, cycles: CycleNames::default() }
    }

    /// Takes variables' names from a function, where it has one, rather than from the source.
    pub fn named(mut self, namer: &'a dyn Fn(Term) -> Option<String>) -> Self {
        self.notation.names.namer = Some(namer);
        self
    }

    /// Measures iterates of any height, where it would otherwise give a lower bound.
    pub fn measuring(mut self, measurer: Measurer<'a>) -> Self {
        self.notation.measurer = Some(measurer);
        self
    }

    /// Writes atoms with other characters as escapes.
    pub fn ascii(mut self, ascii: bool) -> Self {
        self.notation.ascii = ascii;
        self.notation.ellipsis = if ascii { "..." } else { "…" };
        self
    }

    /// What stands for a part that is left out.
    pub fn ellipsis(&self) -> &'static str {
        self.notation.ellipsis
    }

    /// Prints `_` as `_`, which is right for clauses, where each occurs once.
    pub fn source_names(mut self) -> Self {
        self.notation.names.keep_anonymous = true;
        self
    }

    /// Keeps the names of a query's variables for them, and for the cycles that they stand for.
    pub fn reserve(&mut self, vars: &[(Symbol, Term)]) {
        let heap = self.notation.heap;
        // An unbound variable comes before its aliases, so that it keeps its own name.
        let unbound = vars.iter().filter(|&&(_, var)| heap.deref(var) == var);
        for &(name, var) in unbound.chain(vars) {
            self.notation.names.reserve(name.as_str(), heap.deref(var));
            self.notation.names.reserve(name.as_str(), var);
        }
        let names: FxHashSet<_> = vars.iter().map(|(name, _)| name.as_str()).collect();
        self.cycles.reserved.retain(|known| !names.contains(&*known.name));
        let values = vars.iter().map(|&(name, var)| (name.as_str(), heap.deref(var)));
        let open = values.filter(|(_, value)| value.is_compound() && !value.is_known_ground());
        self.cycles.reserved.extend(open.map(|(name, term)| Named { name: name.into(), term }));
    }

    /// The name of a variable itself, bound or not.
    pub fn name_of(&mut self, var: Term) -> String {
        self.notation.names.of(var).to_owned()
    }

    /// A term in full, bracketed if the right side of `X = …` needs that.
    pub fn term(&mut self, term: Term) -> Result<String, TooLarge> {
        self.full(term, Spot::Value)
    }

    /// A term in full, with no brackets around it.
    pub fn goal(&mut self, goal: Term) -> Result<String, TooLarge> {
        self.full(goal, Spot::Goal)
    }

    /// The value of each variable, then the equations of the other cycles that those mention.
    pub fn bindings(&mut self, vars: &[(Symbol, Term)]) -> Result<Vec<(String, String)>, TooLarge> {
        self.reserve(vars);
        let (names, terms): (Vec<_>, Vec<_>) = vars.iter().map(|&(n, t)| (n.as_str(), t)).unzip();
        let mut entries = self.equations(&names, &terms)?;
        entries.extend(self.cycles()?);
        Ok(entries)
    }

    /// The equations of the cycle variables that were used and have not been returned yet.
    pub fn cycles(&mut self) -> Result<Vec<(String, String)>, TooLarge> {
        let owed = std::mem::take(&mut self.cycles.owed);
        let (names, terms): (Vec<_>, Vec<_>) = owed.iter().map(|o| (&*o.name, o.term)).unzip();
        self.equations(&names, &terms)
    }

    fn full(&mut self, term: Term, spot: Spot) -> Result<String, TooLarge> {
        let layout = self.cycles.layout(&mut self.notation, &[term], &[], Reach::ALL);
        if layout.size(&layout.graph.roots) > MAX_OUTPUT_BYTES {
            return Err(TooLarge);
        }
        self.defer(&layout);
        self.writer(&layout, MAX_OUTPUT_BYTES).term(layout.graph.roots[0], spot)
    }

    fn equations(
        &mut self,
        names: &[&str],
        terms: &[Term],
    ) -> Result<Vec<(String, String)>, TooLarge> {
        let layout = self.cycles.layout(&mut self.notation, terms, names, Reach::ALL);
        let written = layout.equations(names).filter(|equation| equation.alias.is_none());
        if layout.size(&written.map(|equation| equation.node).collect::<Vec<_>>())
            > MAX_OUTPUT_BYTES
        {
            return Err(TooLarge);
        }
        self.cycles.remember(&layout);
        let mut room = MAX_OUTPUT_BYTES;
        let entries = layout.equations(names).map(|Equation { name, node, alias }| {
            let value = match alias {
                Some(alias) => alias.to_owned(),
                None => self.writer(&layout, room).term(node, Spot::Value)?,
            };
            room = room.saturating_sub(value.len());
            Ok((name.to_owned(), value))
        });
        entries.collect()
    }

    /// Leaves the equations of a layout's new names to [`Printer::cycles`].
    fn defer(&mut self, layout: &Layout) {
        let fresh = self.cycles.remember(layout).to_vec();
        self.cycles.owed.extend(fresh);
    }

    fn writer<'w>(&'w mut self, layout: &'w Layout, bytes: usize) -> Writer<'w, 'a> {
        Writer::new(
            &mut self.notation,
            layout,
            Extent { nodes: usize::MAX, token_width: usize::MAX, bytes },
        )
    }
}

#[cfg(test)]
mod tests;
