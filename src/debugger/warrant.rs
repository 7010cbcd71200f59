//! Which word an answer that was found in Prolog's order earns.

use rustc_hash::FxHashMap;

use super::Source;
use crate::engine::prolog::{Machine, Purity};
use crate::engine::search::{Limits, Options, Prefix, Search, Strategy};
use crate::evidence::Evidence;
use crate::program::{Order, Query};
use crate::support::control::Control;
use crate::syntax;
use crate::term::{Term, canonical};

/// Up to here a run is cheap to follow, and so is its program to load again.
const SHORT_RUN: u64 = 20_000;
const SMALL_PROGRAM_BYTES: usize = 1 << 16;

/// A run keeps no proof, and makes no occurs check. So for an answer that may rest on a loop or on
/// a cycle in a head, a depth-first search follows the run until it has found the same answer.
#[derive(Default)]
pub struct Warrant {
    /// `None` until it is needed, and then `None` inside once it has come to its end.
    search: Option<Option<(Search, Vec<Term>)>>,
    words: FxHashMap<Vec<u64>, Evidence>,
    /// Whether that search was refused anything by the occurs check.
    was_refused: bool,
}

fn values(query: &Query) -> Vec<Term> {
    query.vars.iter().map(|&(_, var)| var).collect()
}

fn start_search(source: &Source, query: &Query, limits: Limits) -> Option<(Search, Vec<Term>)> {
    let source = source.in_order(Order::Structural).ok()?;
    let query = syntax::parse_query(&source.program, &query.text).ok()?;
    let (prefix, shown) = (Prefix::new(&source.program, &query.heap, &query.goals), values(&query));
    let options = Options { strategy: Strategy::Depth, limits, ..Options::default() };
    Some((
        Search::new(source.program, &source.marking, query.heap, prefix, shown.clone(), options),
        shown,
    ))
}

impl Warrant {
    /// The word for the answer that a machine has reached.
    pub fn evidence(
        &mut self,
        source: &Source,
        query: &Query,
        machine: &Machine,
        limits: Limits,
        control: &Control,
    ) -> Evidence {
        if machine.world().purity != Purity::Pure || machine.residue().next().is_some() {
            return Evidence::Executed;
        }
        let (heap, has_looped) = (machine.heap(), machine.world().has_looped);
        let bytes: usize = source.files().iter().map(|file| file.text.len()).sum();
        let is_cheap = machine.steps() <= SHORT_RUN && bytes <= SMALL_PROGRAM_BYTES;
        let is_doubtful = has_looped || values(query).into_iter().any(|it| heap.is_cyclic(it));
        if !is_cheap && !is_doubtful {
            return Evidence::Inductive;
        }
        let limits = if is_doubtful { limits } else { Limits::steps(10 * SHORT_RUN) };
        let answer = canonical(heap, &values(query));
        let following = self.search.get_or_insert_with(|| start_search(source, query, limits));
        while !self.words.contains_key(&answer)
            && let Some((search, shown)) = following
        {
            let found = search.next(control);
            self.was_refused |= search.heap().refusals() > 0;
            match found {
                Ok(found) => {
                    self.words.entry(canonical(search.heap(), shown)).or_insert(found.evidence);
                }
                Err(_) if control.is_stopped() => break,
                Err(_) => *following = None,
            }
        }
        match self.words.get(&answer) {
            Some(&word) if has_looped => word,
            None if has_looped || self.was_refused => Evidence::Executed,
            _ => Evidence::Inductive,
        }
    }
}
