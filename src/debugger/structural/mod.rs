//! A structural derivation: a [rewriting tree](crate::tree) with its history, and its commands.
//!
//! A [`timeline`] is a tree with its steps, and a [`workspace`] adds their [`standing`] and the
//! selection. Commands are functions of a workspace, and [`words`] and [`rows`] only read a tree.

mod answers;
mod breakpoints;
mod commands;
mod derivation;
mod dispatch;
mod examine;
mod export;
mod find;
mod hindsight;
mod history;
mod hypotheses;
mod lemmas;
mod listing;
mod locate;
mod picker;
mod proceed;
mod proceeding;
mod reload;
mod replay;
mod report;
mod rows;
mod run;
mod solve;
mod standing;
#[cfg(test)]
pub mod testing;
mod timeline;
mod view;
mod words;
mod workspace;

use self::history::History;
use self::lemmas::{Desk, Shelf};
use self::listing::Picker;
use self::solve::Solver;
use self::workspace::Workspace;
use super::Basis;
use super::pattern::Pattern;

pub struct Structural {
    basis: Basis,
    /// The derivation in view: the query's, or a lemma's.
    work: Workspace,
    shelf: Shelf,
    solver: Solver,
    /// The latest search, if that one used lemmas.
    lemma_answers: Option<lemmas::Answers>,
    picker: Picker,
    last_find: Option<Pattern>,
    examined: Option<Box<examine::Examined>>,
}

impl Structural {
    pub fn new(mut basis: Basis) -> Self {
        Self {
            work: Workspace::new(&mut basis, None),
            basis,
            shelf: Shelf::default(),
            solver: Solver::default(),
            lemma_answers: None,
            picker: Picker::default(),
            last_find: None,
            examined: None,
        }
    }

    fn desk(&mut self) -> Desk<'_> {
        Desk { work: &mut self.work, shelf: &mut self.shelf, basis: &mut self.basis }
    }
}
