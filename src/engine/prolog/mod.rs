//! Prolog's order: the policy that runs a query as SWI-Prolog does, with cut, exceptions, the
//! database, and input and output.
//!
//! A [`Machine`] does no I/O. It collects what the program writes, and halts to ask for what the
//! program reads, so a run is a function of its [`Inputs`] and goes on alike from a [`Snapshot`].
//! Run for ports, it takes a step at each call, exit, redo, fail and exception.

mod calls;
mod code;
mod database;
mod frames;
mod globals;
mod halt;
mod index;
mod inputs;
mod machine;
mod native;
mod natives;
mod port;
mod run;
mod setup;
mod signal;
mod streams;
mod tables;
mod task;
#[cfg(test)]
pub mod tests;
mod world;

pub use halt::{Ending, Halt};
pub use index::{Index, Outcome};
pub use inputs::{Clock, Input, Inputs, Request};
pub use machine::{Machine, Snapshot};
pub use port::{Active, CallId, ClauseRef, Port, PortKind, Watch};
pub use run::{Event, Run};
pub use setup::Setup;
pub use world::{Purity, World};
