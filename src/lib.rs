//! strew is a terminal debugger for logic-program derivations.

mod control;
mod program;
mod proof;
mod term;
mod verify;
