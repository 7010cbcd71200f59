//! A repetition in words.

use super::{Kind, Repetition};
use crate::explain::{Page, Target, Writer};
use crate::term::indicator;

const LISTED_CLAUSES: usize = 6;
const LISTED_ARGUMENTS: usize = 8;

impl Repetition {
    /// The predicate whose calls repeat, as `name/arity`.
    pub fn name(&self) -> String {
        self.rounds[0].goal.functor().map(indicator).unwrap_or_default()
    }

    /// One line.
    pub fn headline(&self, writer: Writer) -> String {
        let place = self.clauses.first().map_or("the query".into(), |&id| writer.place(id));
        match self.kind {
            Kind::Recursion => format!("{} keeps calling itself, at {place}", self.name()),
            Kind::Backtracking => format!("{} keeps giving answers, at {place}", self.name()),
        }
    }

    /// The headline with the first goals.
    pub fn summary(&self, writer: Writer) -> String {
        let goals: Vec<_> = self.rounds.iter().map(|round| writer.brief(&round.goal, 22)).collect();
        format!("{}: {}", self.headline(writer), goals.join(", "))
    }

    /// The page, under the headline.
    pub fn whole_page(&self, writer: Writer) -> Page {
        let mut page = Page::default();
        page.say(self.headline(writer));
        page.append(self.page(writer));
        page
    }

    /// Names what keeps a loop of marked predicates from closing.
    pub fn refused_loop(&self) -> Option<String> {
        if let Some(name) = self.enclosure.map(indicator) {
            return Some(format!(
                "No loop can close through {name}, whatever is marked. Put the cases in a list, and go through it with a coinductive predicate."
            ));
        }
        let names: Vec<_> = self.unmarked_helpers.iter().copied().map(indicator).collect();
        let verb = if names.len() == 1 { "is" } else { "are" };
        let names = Some(names.join(", ")).filter(|names| !names.is_empty())?;
        Some(format!("No loop can close through {names}, which {verb} not marked coinductive."))
    }

    pub fn page(&self, writer: Writer) -> Page {
        let mut page = Page::default();
        self.clauses.iter().take(LISTED_CLAUSES).for_each(|&id| writer.source(&mut page, id));
        page.say(match self.kind {
            Kind::Recursion => "These calls repeat, each inside the one before:",
            Kind::Backtracking => {
                "This call gives answer after answer, and the run comes back each time:"
            }
        });
        for round in &self.rounds {
            page.link(format!("  {}", writer.goal(&round.goal)), Target::Step(round.step));
        }
        let trends = (1..).zip(&self.trends).take(LISTED_ARGUMENTS);
        let trends: Vec<_> = trends.map(|(at, trend)| format!("{at} {}", trend.words())).collect();
        if !trends.is_empty() {
            page.say(format!("Argument {}.", trends.join(", argument ")));
        }
        if self.is_left_recursion {
            page.say("This is left recursion: the clause calls itself before it uses any input.");
        }
        self.refused_loop().into_iter().for_each(|line| page.say(line));
        page.say(match self.is_certain {
            true => "The run comes back to a state that it was in, so it never ends.",
            false => "It is not proved that the run never ends.",
        });
        page
    }
}
