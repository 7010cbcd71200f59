//! The three reductions as a table of text, one step to a band of lines.

use super::{Column, Row, RowKind};
use crate::support::wrap::{clip, pad, wrap};

impl RowKind {
    pub fn word(self) -> &'static str {
        match self {
            Self::Start => "start",
            Self::Resolve => "resolve",
            Self::Rewrite => "rewrite",
            Self::Substitute => "substitute",
            Self::Backtrack => "backtrack",
        }
    }
}

fn row_text(row: &Row) -> String {
    let clause = row.clause.map(|number| format!(", clause {number}")).unwrap_or_default();
    let resolvent =
        if row.resolvent.is_empty() { String::new() } else { format!(": {}", row.resolvent) };
    match row.kind {
        RowKind::Start => row.goals.clone(),
        kind => format!("{}{clause}{resolvent}\n{}", kind.word(), row.goals),
    }
}

/// The titles, a rule, and the first `rows` of each column, with its ending if they reach it.
pub fn table(columns: &[Column; 3], rows: usize, width: usize, ascii: bool) -> Vec<String> {
    let (bar, rule, cross) =
        if ascii { (" | ", "-", "-+-") } else { (" │ ", "─", "─┼─") };
    let width = (width.saturating_sub(6) / 3).max(4);
    let join =
        |cells: [String; 3]| cells.map(|cell| pad(&cell, width)).join(bar).trim_end().to_owned();
    let mut lines = vec![
        join(columns.each_ref().map(|column| clip(column.title, width, ""))),
        [rule.repeat(width).as_str(); 3].join(cross),
    ];
    let longest = columns.iter().map(|column| column.rows.len()).max().unwrap_or(0);
    for at in 0..=longest.min(rows) {
        let texts = columns.each_ref().map(|column| match column.rows.get(at) {
            Some(row) if at < rows => row_text(row),
            None if at == column.rows.len() => format!("= {}", column.ending),
            _ => String::new(),
        });
        let cells = texts
            .each_ref()
            .map(|text| wrap(text, width).filter(|line| !line.is_empty()).collect::<Vec<_>>());
        let height = cells.iter().map(Vec::len).max().unwrap_or(0);
        lines.extend((at > 0 && height > 0).then(|| join(Default::default())));
        lines.extend((0..height).map(|line| {
            join(cells.each_ref().map(|cell| cell.get(line).copied().unwrap_or("").to_owned()))
        }));
    }
    lines
}
