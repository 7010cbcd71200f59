//! The front end, tested from text in to text out.

mod bodies;
mod directives;
mod errors;
mod files;
mod library;
mod limits;
mod programs;
mod properties;
mod streams;
mod terms;

use std::path::Path;

use super::{Diagnostics, Loaded, Stored, load};
use crate::program::{Edition, Order};
use crate::term::{Printer, indicator};

/// Loads the first of some files.
fn load_all(files: &[(&str, &str)]) -> Result<Loaded, Diagnostics> {
    let stored = files.iter().map(|&(name, text)| (name.into(), text.into()));
    load(Path::new(files[0].0), &mut Stored(stored.collect()), Order::Structural, Edition::Current)
}

#[track_caller]
fn errors(text: &str) -> Diagnostics {
    load_all(&[("a.pl", text)]).err().expect("the text has an error")
}

/// The program's own clauses, printed.
fn listing(Loaded { program, .. }: &Loaded) -> Vec<String> {
    let own = program.clauses().filter(|(_, clause)| !program.predicate(clause.pred).from_library);
    own.map(|(_, clause)| {
        let body: Vec<_> = program.body(clause).iter().map(|goal| goal.term).collect();
        Printer::new(&program.heap, &program.operators).source_names().clause(
            clause.head,
            &body,
            200,
        )
    })
    .collect()
}

fn coinductive(loaded: &Loaded) -> Vec<String> {
    loaded.marking.iter().map(|pred| indicator(loaded.program.predicate(pred).functor)).collect()
}
