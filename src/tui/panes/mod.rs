//! The parts of the main screen.

pub mod answer;
pub mod chrome;
pub mod history;
pub mod output;
pub mod picker;
pub mod question;
pub mod tree;
mod tree_row;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Pane {
    Tree,
    Picker,
    History,
    Output,
}

impl Pane {
    /// The pane a number of places further round. The output is one only if there is any.
    pub fn after(self, places: isize, has_output: bool) -> Self {
        let all = [Self::Tree, Self::Picker, Self::History, Self::Output];
        all[(self as isize + places).rem_euclid(3 + isize::from(has_output)) as usize]
    }
}
