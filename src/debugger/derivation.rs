//! What the debugger needs of a store.

use serde_json::Value;

use super::export::{Format, Scope};
use super::inquiry::Examinable;
use super::journal::{Mark, Record};
use super::view::View;
use super::{Basis, Command, Error, Position, Reply, Verification};
use crate::term::Time;

/// A derivation that was made again on an edited program.
pub struct Reloaded {
    pub derivation: Box<dyn Derivation>,
    /// Up to here its steps are those of the old one.
    pub replayed: Time,
    /// How far that is, and why no further.
    pub report: String,
}

pub trait Derivation: View + Examinable + Send + std::any::Any {
    fn basis(&self) -> &Basis;
    fn basis_mut(&mut self) -> &mut Basis;

    /// Carries out a command about steps or goals. A refused one changes nothing.
    fn execute(&mut self, command: Command) -> Result<Reply, Error>;
    /// Works out the selection again, now that the audience is a screen.
    fn refresh(&mut self);
    /// How many steps have been taken, on all branches.
    fn step_count(&self) -> u64;

    /// What the status claims, in plain words.
    fn meaning(&self) -> String;
    fn verification(&self) -> Verification;
    fn status_text(&self) -> String;
    /// One line for the present step, as a script prints it.
    fn step_text(&mut self) -> String;
    fn status_json(&mut self) -> Result<Value, Error>;
    /// The tree down to a number of goals, which `show` has explored.
    fn show_text(&mut self, depth: u32) -> Result<String, Error>;
    fn show_json(&mut self, depth: u32) -> Result<Value, Error>;
    fn export(&mut self, scope: Scope, format: Format) -> Result<String, Error>;

    /// The step in view and the end of its line, as the journal keeps them.
    fn mark(&self) -> Mark;
    /// Every record that it takes to make its steps again.
    fn records(&self, write: &mut dyn FnMut(&Record));
    /// Takes in such a record, without taking any step. `None` if it does not fit those before.
    fn absorb(&mut self, record: Record) -> Option<()>;
    /// Whether the records so far have a step.
    fn knows(&self, position: Position) -> bool;
    /// Goes to where the records left off.
    fn restore(&mut self, mark: Mark) -> Result<(), Error>;

    /// Takes the present line again on a new text, for as long as its steps apply.
    fn reload(&mut self, basis: Basis) -> Result<Reloaded, Error>;
    /// Takes over the lemmas of the derivation that it replaces, as far as they still apply.
    fn inherit(&mut self, _old: &dyn Derivation) -> Result<(), Error> {
        Ok(())
    }
    /// The time of a step, if it is on the present line.
    fn time_of(&self, position: Position) -> Option<Time>;
}
