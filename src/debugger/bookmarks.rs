//! Names for steps.

use std::collections::BTreeMap;

use super::text::excerpt;
use super::{Error, Position};

#[derive(Default, Clone, PartialEq, Debug)]
pub struct Bookmarks(BTreeMap<String, Position>);

fn unknown(name: &str) -> Error {
    Error::refused(format!("there is no bookmark `{}`", excerpt(name)))
}

impl Bookmarks {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Position)> {
        self.0.iter().map(|(name, &position)| (name.as_str(), position))
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.iter().map(|(name, _)| name)
    }

    pub fn at(&self, position: Position) -> impl Iterator<Item = &str> {
        self.iter().filter(move |entry| entry.1 == position).map(|(name, _)| name)
    }

    pub(super) fn get(&self, name: &str) -> Result<Position, Error> {
        self.0.get(name).copied().ok_or_else(|| unknown(name))
    }

    /// Returns the name, which is made up if none was given.
    pub(super) fn add(
        &mut self,
        name: Option<String>,
        position: Position,
    ) -> Result<String, Error> {
        let name = name.unwrap_or_else(|| format!("b{}", position.step));
        if name.starts_with(|c: char| c.is_ascii_digit())
            || ["start", "end"].contains(&name.as_str())
        {
            return Err(Error::refused(
                "a bookmark's name cannot begin with a digit, or be `start` or `end`",
            ));
        }
        self.0.insert(name.clone(), position);
        Ok(name)
    }

    pub(super) fn remove(&mut self, name: &str) -> Result<Position, Error> {
        self.0.remove(name).ok_or_else(|| unknown(name))
    }

    /// Those whose steps have a place in another derivation.
    pub(super) fn moved(&self, place: impl Fn(Position) -> Option<Position>) -> Self {
        Self(self.iter().filter_map(|(name, at)| Some((name.into(), place(at)?))).collect())
    }
}
