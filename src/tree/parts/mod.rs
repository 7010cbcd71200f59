//! The parts of a tree. Each owns one kind of fact, stamps it with its time, and can take it back.
//!
//! Nodes come and go in stack order, so a part keeps its facts in vectors indexed by slot.

pub mod addresses;
mod arena;
mod bodies;
pub mod citations;
mod count;
pub mod equals;
pub mod hypotheses;
pub mod ids;
pub mod line;
mod links;
pub mod loops;
pub mod markings;
mod moments;
pub mod nodes;
pub mod phases;
pub mod printing;
pub mod resolver;
pub mod searches;
pub mod sites;
pub mod variables;
pub mod verdicts;
pub mod watchers;
