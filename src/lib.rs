//! strew is a terminal debugger for logic-program derivations.

mod ancestors;
mod builtin;
mod control;
mod explain;
mod productivity;
mod program;
mod proof;
mod reduction;
mod search;
mod syntax;
mod term;
#[cfg(test)]
mod testing;
mod tree;
mod verify;
