//! The text of the help page.

use super::page::HEADING;
use crate::debugger::COMMANDS;
use crate::tui::keymap::{IN_A_QUESTION, SECTIONS, key_name};
use crate::tui::theme::{Glyph, Theme};

/// All that a newcomer needs, in the rows that a small screen leaves beside the legend.
const FIRST_STEPS: [&str; 9] = [
    "  Enter  take a step      u  take it back      s  run to an answer",
    "  ;      the next answer  e  a new query       q  quit; every step is kept",
    "  arrows move in the tree, and open and fold its goals; Tab changes pane",
    "  J K    pick another clause for Enter, or read why one does not match",
    "  T      switch between the rewriting tree and Prolog's order, where",
    "         ] steps over a call, } steps out of it and { goes back to its start",
    "  d      find the clause to blame for a wrong or a missing answer",
    "  w      after a \"no\" or a limit, see why      I  an overview of a long run",
    "  v      view the source  V  edit it           L  load it again",
];

const LEGEND: [(Glyph, &str); 18] = [
    (Glyph::PROVED, "proved"),
    (Glyph::OPEN, "open: a move, or a running call"),
    (Glyph::FAILED, "failed, or closed"),
    (Glyph::CUT, "a clause that a cut removed"),
    (Glyph::WARNING, "an exception, or a warning"),
    (Glyph::COINDUCTIVE, "coinductive"),
    (Glyph::RECURRENT, "recurrent; others are inductive"),
    (Glyph::LOOPED, "closed by a loop"),
    (Glyph::CITES, "cites an equal goal"),
    (Glyph::ASSUMED, "proved if what it refers to is"),
    (Glyph::UNEXPLORED, "not explored yet"),
    (Glyph::WAITING, "waits for a binding"),
    (Glyph::CHANGED, "changed by the last step"),
    (Glyph::IN_PROOF, "part of the proof"),
    (Glyph::FOLDED, "folded"),
    (Glyph::GAP, "a long chain, folded"),
    (Glyph::ELLIPSIS, "left out; i shows it all"),
    (Glyph::MAPS_TO, "is bound to"),
];

pub fn lines(ascii: bool) -> Vec<String> {
    let theme = Theme { ascii, colour: false };
    let mut lines = vec![format!("{HEADING}To begin with")];
    lines.extend(FIRST_STEPS.map(String::from));
    lines.push(format!("{HEADING}Legend"));
    let sign =
        |&(glyph, meaning): &(Glyph, &str)| format!("  {:3} {meaning:31}", theme.glyph(glyph));
    let pairs = LEGEND.chunks(2).map(|pair| pair.iter().map(sign).collect::<String>());
    lines.extend(pairs.map(|pair| pair.trim_end().to_owned()));
    lines.push("  s^9(0) is nine s around 0. _C1 stands for the cycle that it is inside.".into());
    for (title, bindings) in SECTIONS.iter().chain(&[("In a question", IN_A_QUESTION)]) {
        lines.extend([String::new(), format!("{HEADING}{title}")]);
        for binding in *bindings {
            let keys: Vec<_> = binding.keys.iter().copied().map(key_name).collect();
            lines.push(format!("  {:10} {}", keys.join(" "), binding.help));
        }
    }
    lines
        .push("  Ctrl-Z suspends, and Ctrl-L repaints. A click selects, and a second acts.".into());
    lines.extend([String::new(), format!("{HEADING}Commands")]);
    for (usage, effect) in COMMANDS {
        if usage.len() <= 19 && effect.len() <= 54 {
            lines.push(format!("  {usage:19} {effect}"));
        } else {
            lines.extend([format!("  {usage}"), format!("      {effect}")]);
        }
    }
    lines
}
