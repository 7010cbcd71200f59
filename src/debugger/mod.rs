//! The commands that the screen and scripts both drive a derivation by, and its journal.
//!
//! A [`Derivation`] is held by one of two stores: the rewriting tree (`structural`) or the trace of
//! a run in Prolog's order (`prolog`). The [`Debugger`] does what is the same for both.

mod basis;
mod bookmarks;
mod breakpoints;
mod command;
mod derivation;
mod diagnose;
mod error;
pub mod examples;
mod execute;
mod export;
mod inquiry;
pub mod journal;
mod location;
mod node;
mod output;
pub mod outside;
mod pattern;
mod permissions;
mod position;
mod prolog;
mod source;
mod status;
mod structural;
#[cfg(test)]
mod tests;
pub mod text;
pub mod view;
mod warrant;

pub use basis::Audience;
pub use bookmarks::Bookmarks;
pub use command::{
    COMMANDS, Command, Destination, Direction, Inquire, LemmaCommand, Reply, Report,
};
pub use derivation::Derivation;
pub use error::Error;
pub use inquiry::Stage;
pub use location::Location;
pub use position::{BranchId, Position, StepId};
pub use source::Source;
pub use status::{Status, Verification};
#[cfg(test)]
pub use structural::testing::Doubt;
pub use warrant::Warrant;

use self::basis::{Basis, Settings};
use self::view::View;
use crate::explain;
use crate::logic::order::reaches_ordered;
use crate::program::{Order, Query};
use crate::support::control::Control;
use crate::term::indicator;

/// How a new query gets its order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OrderChoice {
    /// It keeps the one that the program was loaded for.
    AsLoaded,
    /// Prolog's if it can reach an ordered goal, and otherwise the tree.
    AsNeeded,
}

pub struct Debugger {
    derivation: Box<dyn Derivation>,
    bookmarks: Bookmarks,
    inquiry: inquiry::Inquiry,
    choice: OrderChoice,
    /// Why Prolog's order was chosen, if the user did not ask for it.
    reason: Option<String>,
}

fn derive(basis: Basis) -> Box<dyn Derivation> {
    match basis.source.program.order {
        Order::Structural => Box::new(structural::Structural::new(basis)),
        Order::Prolog => Box::new(prolog::Traced::new(basis)),
    }
}

impl Debugger {
    /// A derivation in the order that the program was loaded for.
    pub fn new(source: Source, query: &str, control: Control) -> Result<Self, Error> {
        Self::open(source, query, OrderChoice::AsLoaded, control)
    }

    pub fn open(
        source: Source,
        query: &str,
        choice: OrderChoice,
        control: Control,
    ) -> Result<Self, Error> {
        Self::start(source, query, choice, Settings::new(control))
    }

    fn start(
        mut source: Source,
        query: &str,
        choice: OrderChoice,
        settings: Settings,
    ) -> Result<Self, Error> {
        let mut reason = None;
        if choice == OrderChoice::AsNeeded {
            if source.program.order == Order::Prolog {
                source = source.in_order(Order::Structural)?;
            }
            let Query { heap, goals, .. } = crate::syntax::parse_query(&source.program, query)?;
            if let Some(ordered) = reaches_ordered(&source.program, &heap, &goals) {
                reason = Some(format!(
                    "This opens in Prolog's order, since it can reach {} ({}). T shows the rewriting tree instead.",
                    indicator(ordered.functor),
                    explain::prolog::place(&source.program, ordered.clause, Some(ordered.functor)),
                ));
                source = source.in_order(Order::Prolog)?;
            }
        }
        let derivation = derive(Basis::new(source, query, settings)?);
        Ok(Self {
            derivation,
            bookmarks: Bookmarks::default(),
            inquiry: Default::default(),
            choice,
            reason,
        })
    }

    pub fn derivation(&self) -> &dyn Derivation {
        &*self.derivation
    }

    pub fn derivation_mut(&mut self) -> &mut dyn Derivation {
        &mut *self.derivation
    }

    pub fn view(&self) -> &dyn View {
        &*self.derivation
    }

    pub fn view_mut(&mut self) -> &mut dyn View {
        &mut *self.derivation
    }

    fn basis(&self) -> &Basis {
        self.derivation.basis()
    }

    fn basis_mut(&mut self) -> &mut Basis {
        self.derivation.basis_mut()
    }

    pub fn source(&self) -> &Source {
        &self.basis().source
    }

    pub fn query(&self) -> &Query {
        &self.basis().query
    }

    pub fn bookmarks(&self) -> &Bookmarks {
        &self.bookmarks
    }

    pub fn has_breakpoints(&self) -> bool {
        !self.basis().breakpoints.is_empty()
    }

    pub fn is_ascii(&self) -> bool {
        self.basis().settings.ascii()
    }

    pub fn set_audience(&mut self, audience: Audience) {
        self.basis_mut().settings.audience = audience;
        self.derivation.refresh();
    }

    pub fn reason_for_order(&self) -> Option<String> {
        self.reason.clone()
    }

    /// Whether productivity and loops are worth speaking of unasked.
    pub fn concerns_productivity(&self) -> bool {
        self.source().program.order == Order::Structural && !self.view().marking().is_empty()
    }

    /// Puts another derivation in this one's place, with its settings, and with a journal if this
    /// had one. Returns where the old one can be found again.
    pub fn replace(&mut self, mut new: Self) -> Option<String> {
        let (old_basis, basis) = (self.basis(), new.basis_mut());
        let is_new_audience = basis.settings.audience != old_basis.settings.audience;
        basis.settings = old_basis.settings.clone();
        if basis.source.name() == old_basis.source.name() {
            basis.answers = old_basis.answers.clone();
            // One that no longer fits the program or the order is dropped.
            old_basis
                .breakpoints
                .texts()
                .for_each(|text| _ = basis.breakpoints.add(&basis.source, text));
        }
        if is_new_audience {
            new.derivation.refresh();
        }
        let mut old = std::mem::replace(self, new);
        if old.basis().recorder.is_on() {
            self.start_automatic_journal();
        }
        let kept = old.close_journal().map(|path| journal::short_name(&path));
        // Freeing a very long derivation takes a noticeable time.
        std::thread::spawn(move || drop(old));
        kept.map(|name| format!("the derivation before is kept: strew resume {name}"))
    }
}
