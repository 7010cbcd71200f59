//! What it takes to print the tree's terms.

use super::variables::VariableNames;
use crate::program::{Program, Query};
use crate::term::{Heap, Measurer, Printer, SkipList, Symbol, Term, Time};

#[derive(Clone)]
pub struct Printing {
    query_vars: Vec<(Symbol, Term)>,
    names: VariableNames,
    shortcuts: SkipList,
    /// How many previews are on the heap. They will be undone, so no shortcut may be kept.
    previews: u32,
}

impl Printing {
    pub fn new(program: &Program, query: &Query) -> Self {
        let names = VariableNames::new(&query.vars, &query.heap, program.heap.top());
        Self { query_vars: query.vars.clone(), names, shortcuts: SkipList::default(), previews: 0 }
    }

    pub fn query_vars(&self) -> &[(Symbol, Term)] {
        &self.query_vars
    }

    pub fn names(&mut self) -> &mut VariableNames {
        &mut self.names
    }

    pub fn begin_preview(&mut self) {
        self.previews += 1;
    }

    pub fn end_preview(&mut self) {
        self.previews -= 1;
        if self.previews == 0 {
            self.names.end_preview();
        }
    }

    pub fn rewind(&mut self, time: Time, heap_top: u32) {
        self.names.forget(heap_top);
        self.shortcuts.rewind(time, heap_top);
    }

    pub fn print<T>(
        &self,
        (program, heap): (&Program, &Heap),
        tip: Time,
        ascii: bool,
        action: impl FnOnce(&mut Printer) -> T,
    ) -> T {
        let name = |var| self.names.get(var);
        let measurer =
            Measurer { shortcuts: &self.shortcuts, tip: (self.previews == 0).then_some(tip) };
        let mut printer =
            Printer::new(heap, &program.operators).named(&name).measuring(measurer).ascii(ascii);
        printer.reserve(&self.query_vars);
        action(&mut printer)
    }
}
