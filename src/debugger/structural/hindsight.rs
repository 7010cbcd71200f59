//! What a run in Prolog's order tells about a query for which the tree has no proof.

use crate::debugger::{Basis, Error};
use crate::engine::prolog::Inputs;
use crate::explain::calls::same_clause;
use crate::explain::repeats::Repetition;
use crate::explain::{Page, Rerun, Target, Writer};
use crate::program::Query;
use crate::syntax;
use crate::tree::Tree;

/// After a limit, a screen takes at most this many steps to show the calls that repeat.
const MOST_STEPS_TO_ROUNDS: u32 = 2_000;

/// The query, with the marking of the step in view.
pub fn rerun(tree: &Tree, basis: &Basis) -> Result<(Rerun, Query), Error> {
    let (mut source, text) = (basis.source.clone(), &basis.query.text);
    source.marking = tree.marking().clone();
    let rerun = source.rerun(text, &Inputs::default(), &basis.settings.control)?;
    let query = syntax::parse_query(&rerun.program, text)?;
    Ok((rerun, query))
}

/// A page about that run, with its clauses as the tree's program has them.
pub fn page_of(basis: &Basis, rerun: &Rerun, write: impl FnOnce(Writer) -> Page) -> Page {
    let mut page = write(Writer { program: &rerun.program, ..basis.writer() });
    for line in &mut page.lines {
        if let Some(Target::Clause(id)) = line.target {
            line.target =
                same_clause(&rerun.program, &basis.source.program, id).map(Target::Clause);
        }
    }
    page
}

pub struct Repeats {
    pub repetition: Repetition,
    pub summary: String,
    pub page: Page,
}

impl Repeats {
    /// After a search that has used up some steps.
    pub fn find(tree: &Tree, basis: &Basis, steps: u64) -> Option<Self> {
        let (rerun, query) = rerun(tree, basis).ok()?;
        let repetition = Repetition::rediscover(&rerun, &query, steps, None)?;
        Some(Self {
            summary: repetition.summary(Writer { program: &rerun.program, ..basis.writer() }),
            page: page_of(basis, &rerun, |writer| repetition.whole_page(writer)),
            repetition,
        })
    }

    /// How many steps of `proceed` bring the first rounds into the tree, unless they are a stream's.
    pub fn steps_to_rounds(&self) -> Option<u64> {
        let last = self.repetition.rounds.last().filter(|_| !self.repetition.builds_a_term)?;
        // Each call has about two ports, and needs one step at most.
        Some(last.step.0.div_ceil(2)).filter(|&it| it <= MOST_STEPS_TO_ROUNDS).map(u64::from)
    }
}
