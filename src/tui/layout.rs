//! Where the panes go. Neighbours share their borders, since a screen has few rows to spare.

use ratatui::layout::Rect;

use super::panes::Pane;

/// Below this size only the pane with the focus is shown.
const SMALLEST_FULL: (u16, u16) = (56, 12);
/// From this width on the source stands beside the tree.
const WIDE: u16 = 120;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Part {
    Pane(Pane),
    Answer,
    Source,
}

/// How many rows the answer and the output would like. A part with none is left out.
#[derive(Clone, Copy)]
pub struct Wishes {
    pub answer: u16,
    pub output: u16,
}

/// Splits a frame with this many rows inside off the bottom of another.
fn below(area: &mut Rect, rows: u16) -> Rect {
    let height = (rows + 2).min(area.height);
    area.height -= height.saturating_sub(1);
    Rect { y: area.bottom().saturating_sub(1).max(area.y), height, ..*area }
}

/// Splits a frame off the right of another, leaving that a share in percent.
fn beside(area: &mut Rect, share: u32) -> Rect {
    let (whole, kept) = (area.width, (u32::from(area.width) * share / 100) as u16);
    area.width = kept;
    Rect { x: area.x + kept - 1, width: whole - kept + 1, ..*area }
}

pub fn is_small(area: Rect) -> bool {
    area.width < SMALLEST_FULL.0 || area.height < SMALLEST_FULL.1
}

/// The parts in the order in which to draw them, so that no border covers a title.
pub fn arrange(mut area: Rect, focus: Pane, alone: bool, wishes: Wishes) -> Vec<(Part, Rect)> {
    if alone || is_small(area) {
        let has_answer = !alone && area.height >= SMALLEST_FULL.1 && wishes.answer > 0;
        let answer = has_answer.then(|| (Part::Answer, below(&mut area, wishes.answer)));
        return [(Part::Pane(focus), area)].into_iter().chain(answer).collect();
    }
    let rows = (area.height * 3 / 10).clamp(3, 16);
    let mut picker = below(&mut area, rows);
    let history = beside(&mut picker, 62);
    let mut parts = Vec::new();
    if wishes.answer.max(wishes.output) > 0 {
        let mut band = below(&mut area, wishes.answer.max(wishes.output));
        let output =
            if wishes.answer > 0 && wishes.output > 0 { beside(&mut band, 62) } else { band };
        parts.extend((wishes.answer > 0).then_some((Part::Answer, band)));
        parts.extend((wishes.output > 0).then_some((Part::Pane(Pane::Output), output)));
    }
    let source = (area.width >= WIDE).then(|| (Part::Source, beside(&mut area, 62)));
    let bottom = [(Part::Pane(Pane::Picker), picker), (Part::Pane(Pane::History), history)];
    [(Part::Pane(Pane::Tree), area)].into_iter().chain(source).chain(parts).chain(bottom).collect()
}
