//! What a second, traced run adds to a "no" or to a limit.

use rustc_hash::FxHashSet;

use crate::explain::repeats::Repetition;
use crate::explain::why_not::{Reason, WhyNot};
use crate::explain::{Page, Rerun, Variant, Writer};
use crate::program::{ClauseId, Program, Query};
use crate::syntax;

const LISTED_MISSES: usize = 3;
const LISTED_CLAUSES: usize = 6;
/// Tracing is several times slower than a run, which would show after more steps than this.
const LONGEST_EXPLAINED: u64 = 200_000;

pub struct Hindsight {
    rerun: Rerun,
    query: Query,
    /// How many the first run took.
    steps: u64,
}

fn indented(page: &Page) -> String {
    page.lines.iter().map(|line| format!("\n  {}", line.text)).collect()
}

/// Where a run was when it stopped, for when the second run does not get that far.
pub fn clauses_at_work(program: &Program, clauses: FxHashSet<ClauseId>) -> String {
    let (mut clauses, mut page) = (Vec::from_iter(clauses), Page::default());
    clauses.sort_unstable();
    clauses
        .iter()
        .take(LISTED_CLAUSES)
        .for_each(|&id| Writer::new(program).one_line(&mut page, id));
    let heading = if clauses.is_empty() { "" } else { "\nthese clauses were at work then:" };
    format!("{heading}{}", indented(&page))
}

impl Hindsight {
    pub fn new(rerun: Rerun, steps: u64) -> Option<Self> {
        Some(Self { query: syntax::parse_query(&rerun.program, &rerun.query).ok()?, rerun, steps })
    }

    /// The calls that repeat, and some lines about them.
    pub fn repetition(
        &self,
        at_work: Option<&FxHashSet<ClauseId>>,
    ) -> Option<(Repetition, String)> {
        let found = Repetition::rediscover(&self.rerun, &self.query, self.steps, at_work)?;
        let writer = Writer::new(&self.rerun.program);
        let lines = format!("{}:{}", found.headline(writer), indented(&found.page(writer)));
        Some((found, lines))
    }

    /// Lines to follow a "no". `shown` is a goal that has been given already.
    pub fn near_misses(&self, shown: Option<Variant>) -> String {
        if self.steps > LONGEST_EXPLAINED {
            return String::new();
        }
        let failures = match WhyNot::rediscover(&self.rerun, &self.query, self.steps) {
            Ok(why_not) => why_not.failures,
            Err(repetition) => {
                let refused = repetition.and_then(|repetition| repetition.refused_loop());
                return refused.map_or(String::new(), |line| format!("\n  {line}"));
            }
        };
        let news = failures.iter().filter(|failure| {
            shown != Some(failure.goal.variant()) || matches!(failure.reason, Reason::Refuted(_))
        });
        let mut page = Page::default();
        for failure in news.take(LISTED_MISSES) {
            failure.write(Writer::new(&self.rerun.program), &mut page);
        }
        match (page.lines.is_empty(), shown) {
            (true, _) => String::new(),
            (_, Some(_)) => format!("\nother near misses:{}", indented(&page)),
            (_, None) => format!("\nthe nearest misses:{}", indented(&page)),
        }
    }
}
