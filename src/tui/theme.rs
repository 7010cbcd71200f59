//! Characters and styles. Nothing is told by colour alone.

use crate::program::Marked;
use ratatui::style::{Color, Style};
use ratatui::symbols::border;

#[derive(Clone, Copy)]
pub struct Theme {
    pub ascii: bool,
    pub colour: bool,
}

/// A sign in its two forms.
#[derive(Clone, Copy)]
pub struct Glyph(&'static str, &'static str);

impl Glyph {
    pub const PROVED: Self = Self("✓", "v");
    pub const ASSUMED: Self = Self("≈", "=");
    pub const FAILED: Self = Self("✗", "x");
    pub const LOOPED: Self = Self("↺", "@");
    pub const CITES: Self = Self("→", "^");
    pub const OPEN: Self = Self("○", "o");
    pub const WAITING: Self = Self("~", "~");
    pub const UNEXPLORED: Self = Self("?", "?");
    pub const COINDUCTIVE: Self = Self("ν", "&");
    pub const RECURRENT: Self = Self("ω", "%");
    pub const FOLDED: Self = Self("▸", ">");
    pub const CHANGED: Self = Self("+", "+");
    pub const IN_PROOF: Self = Self("┃", "#");
    pub const WARNING: Self = Self("!", "!");
    pub const CUT: Self = Self("⊘", "/");
    pub const BRANCH: Self = Self("├", "+");
    pub const LAST: Self = Self("└", "`");
    pub const TRUNK: Self = Self("│", "|");
    pub const GAP: Self = Self("⋮", ":");
    pub const ELLIPSIS: Self = Self("…", "...");
    pub const MAPS_TO: Self = Self("↦", "->");
    pub const DOT: Self = Self("·", "-");
    pub const THEN: Self = Self("›", ">");
    pub const TIMES: Self = Self("×", "x");
}

impl Glyph {
    /// An inductive predicate has none.
    pub fn of_marking(marked: Marked) -> Option<Self> {
        match marked {
            Marked::Inductive => None,
            Marked::Coinductive => Some(Self::COINDUCTIVE),
            Marked::Recurrent => Some(Self::RECURRENT),
        }
    }
}

const ASCII_BORDER: border::Set = border::Set {
    top_left: "+",
    top_right: "+",
    bottom_left: "+",
    bottom_right: "+",
    vertical_left: "|",
    vertical_right: "|",
    horizontal_top: "-",
    horizontal_bottom: "-",
};

impl Theme {
    pub fn from_environment(ascii: bool) -> Self {
        let setting = |name| std::env::var(name).ok().filter(|value| !value.is_empty());
        let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(setting);
        let narrow =
            locale.is_some_and(|locale| !locale.to_lowercase().replace('-', "").contains("utf8"));
        Self { ascii: ascii || narrow, colour: setting("NO_COLOR").is_none() }
    }

    pub fn glyph(self, glyph: Glyph) -> &'static str {
        if self.ascii { glyph.1 } else { glyph.0 }
    }

    pub fn border(self) -> border::Set<'static> {
        if self.ascii { ASCII_BORDER } else { border::PLAIN }
    }

    /// Only the terminal's own palette is used, so that it suits light and dark alike.
    fn tinted(self, colour: Color) -> Style {
        if self.colour { Style::new().fg(colour) } else { Style::new() }
    }

    pub fn good(self) -> Style {
        self.tinted(Color::Green)
    }

    pub fn bad(self) -> Style {
        self.tinted(Color::Red)
    }

    pub fn variable(self) -> Style {
        self.tinted(Color::Cyan).italic()
    }

    pub fn accent(self) -> Style {
        self.tinted(Color::Magenta)
    }
}

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = Style::new().bold();
pub const MUTED: Style = Style::new().dim();
pub const SELECTED: Style = Style::new().reversed();
