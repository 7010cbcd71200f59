//! strew is a terminal debugger for logic-program derivations.
//!
//! It implements structural resolution (Komendantskaya, Johann and Schmidt, arXiv:1511.07865).
//! A proof search is a *rewriting tree*, all that matching alone derives, and *transitions* between
//! such trees, which unify. A *goal* has one *or-node* for each clause. A transition's unifier is
//! its *resolvent*. A *marking* says which predicates are coinductive.
//!
//! It departs from the paper in these ways:
//!
//! - Or-nodes whose head does not unify are not stored, and infinite trees are explored lazily.
//! - The paper announces loops and sound observations without defining them; docs/results.md does.
//! - A loop is guarded if it passes the instance test of Komendantskaya and Li (arXiv:1707.01541)
//!   in the most general form of its proof.
//! - Productivity is shown by size change, which accepts programs that the paper's test rejects.
//! - There are built-in goals, which wait until their verdict cannot change.
//!
//! The command line is the interface, and [`main`] is the only public item.
//! docs/architecture.md maps the modules.

mod cli;
mod debugger;
mod engine;
mod evidence;
mod explain;
mod lemma;
mod logic;
mod productivity;
mod program;
mod support;
mod syntax;
mod term;
#[cfg(test)]
mod testing;
mod trace;
mod tree;
mod tui;
mod verify;

pub use cli::main;
