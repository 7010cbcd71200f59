//! strew is a terminal debugger for logic-program derivations.

mod control;
mod productivity;
mod program;
mod proof;
mod syntax;
mod term;
#[cfg(test)]
mod testing;
mod verify;
