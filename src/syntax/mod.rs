//! From source text to a program, with diagnostics.
//!
//! `files` decodes a file and `lexer` cuts it into tokens. `roles` decides which names act as
//! operators, the lalrpop grammar in `grammars/` parses one sentence, and `terms` nests its
//! operators by priority. `loader` turns sentences into clauses and obeys directives.

mod conditional;
mod diagnostic;
mod directive;
mod explain;
mod files;
mod goals;
mod lemmas;
mod lexer;
mod loader;
mod marks;
mod problem;
mod query;
mod reader;
mod roles;
mod sources;
mod stream;
mod table;
mod terms;
mod token;
mod undefined;

lalrpop_util::lalrpop_mod!(prolog);

pub use diagnostic::Diagnostics;
pub use files::{Disk, FileError, Files, Stored};
pub use lexer::is_coalp;
#[cfg(test)]
pub use loader::Loaded;
pub use loader::load;
pub use query::{parse_indicators, parse_lemma, parse_query, parse_term};
pub use stream::{ReadError, ReadTerm, parse_number, read_term};
pub use undefined::{near_names, query_warnings};

#[cfg(test)]
mod tests;
