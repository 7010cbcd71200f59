//! The text of the help page.

use super::page::HEADING;
use crate::debugger::COMMANDS;
use crate::tui::keymap::{SECTIONS, key_name};
use crate::tui::theme::{Glyph, Theme};

const LEGEND: [(Glyph, &str); 12] = [
    (Glyph::PROVED, "proved"),
    (Glyph::OPEN, "open or-node: a move"),
    (Glyph::FAILED, "failed, or closed"),
    (Glyph::COINDUCTIVE, "coinductive; others are inductive"),
    (Glyph::LOOPED, "closed by a loop"),
    (Glyph::ASSUMED, "proved if a loop's ancestor is"),
    (Glyph::UNEXPLORED, "not explored yet"),
    (Glyph::WAITING, "waits for a binding"),
    (Glyph::CHANGED, "changed by the last step"),
    (Glyph::IN_PROOF, "part of the proof"),
    (Glyph::FOLDED, "folded"),
    (Glyph::GAP, "a long chain, folded"),
];

pub fn lines(ascii: bool) -> Vec<String> {
    let theme = Theme { ascii, colour: false };
    let mut lines = vec![format!("{HEADING}Legend")];
    let sign = |&(glyph, meaning): &(Glyph, &str)| format!("  {} {meaning:33}", theme.glyph(glyph));
    lines.extend(
        LEGEND
            .chunks(2)
            .map(|pair| pair.iter().map(sign).collect::<String>().trim_end().to_owned()),
    );
    lines.push("  s^9(0) is nine s around 0. _C1 stands for the cycle that it is inside.".into());
    for (title, bindings) in SECTIONS {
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
