//! The parts of the main screen.

pub mod answer;
pub mod chrome;
pub mod history;
pub mod picker;
pub mod tree;
mod tree_row;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Pane {
    Tree,
    Picker,
    History,
}

impl Pane {
    pub fn next(self) -> Self {
        match self {
            Self::Tree => Self::Picker,
            Self::Picker => Self::History,
            Self::History => Self::Tree,
        }
    }
}
