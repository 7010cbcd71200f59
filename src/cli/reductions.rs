//! `strew reductions`.

use std::io::{self, Write};

use anyhow::Result;
use serde_json::json;

use super::args::ProgramArgs;
use super::{load, query_text};
use crate::engine::reduction::{self, Column};
use crate::program::Order;
use crate::support::control::Control;
use crate::syntax;

/// The width of the table when it does not go to a terminal.
const PLAIN_WIDTH: usize = 99;

pub fn run(args: &ProgramArgs, query: Option<&str>, steps: u32, json: bool) -> Result<()> {
    let source = load(&args.file, &args.marking, Order::Structural)?;
    let query = syntax::parse_query(&source.program, &query_text(&source, query)?)?;
    let columns = reduction::compare(&source.program, &query, steps as usize, &Control::default());
    let mut out = io::stdout().lock();
    if json {
        return Ok(columns
            .iter()
            .try_for_each(|column| writeln!(out, "{}", column_json(column)))?);
    }
    let size =
        io::IsTerminal::is_terminal(&out).then(crossterm::terminal::size).and_then(Result::ok);
    let width = size.map_or(PLAIN_WIDTH, |(columns, _)| usize::from(columns).max(40));
    Ok(reduction::table(&columns, usize::MAX, width, true)
        .iter()
        .try_for_each(|line| writeln!(out, "{line}"))?)
}

fn column_json(column: &Column) -> serde_json::Value {
    let step = |row: &reduction::Row| json!({ "kind": row.kind.word(), "clause": row.clause, "resolvent": row.resolvent, "goals": row.goals });
    json!({ "reduction": column.title, "steps": column.rows.iter().map(step).collect::<Vec<_>>(), "ending": column.ending.to_string() })
}
