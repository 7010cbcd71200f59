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

/// A run keeps no proof. So for an answer that may rest on a loop, a depth-first search, whose
/// proofs are checked, follows the run until it has found the same answer.
#[derive(Default)]
pub struct Warrant {
    /// `None` until it is needed, and then `None` inside once it has come to its end.
    search: Option<Option<(Search, Vec<Term>)>>,
    words: FxHashMap<Vec<u64>, Evidence>,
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
        } else if !machine.world().has_looped {
            return Evidence::Inductive;
        }
        let answer = canonical(machine.heap(), &values(query));
        let following = self.search.get_or_insert_with(|| start_search(source, query, limits));
        while !self.words.contains_key(&answer)
            && let Some((search, shown)) = following
        {
            match search.next(control) {
                Ok(found) => {
                    self.words.entry(canonical(search.heap(), shown)).or_insert(found.evidence);
                }
                Err(_) if control.is_stopped() => break,
                Err(_) => *following = None,
            }
        }
        self.words.get(&answer).copied().unwrap_or(Evidence::Executed)
    }
}
