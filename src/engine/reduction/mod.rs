//! The paper's three reductions on lists of goals, run side by side on one query.
//!
//! Each takes goals from the left and clauses in order, and backtracks. None closes loops.

mod column;
mod reducer;
mod table;
#[cfg(test)]
mod tests;
mod text;

pub use self::column::{Column, Ending, Row, RowKind};
pub use self::table::table;

use self::reducer::{Reducer, Reduction};
use crate::program::{Program, Query};
use crate::support::control::Control;

/// Runs SLD, rewriting alone and structural resolution, each to its first success or for at most
/// `steps` steps. Backtracking is not a step.
pub fn compare(program: &Program, query: &Query, steps: usize, control: &Control) -> [Column; 3] {
    let reductions = [
        ("SLD", Reduction::Sld),
        ("Rewriting only", Reduction::Rewriting),
        ("Structural", Reduction::Structural),
    ];
    reductions.map(|(title, reduction)| {
        let mut rows = Vec::new();
        let ending = Reducer::new(program, query, reduction).run(steps, control, &mut rows);
        Column { title, rows, ending }
    })
}
