//! The failed leaves of a run, by its shape alone.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::engine::prolog::{CallId, PortKind};
use crate::explain::calls::{all_calls, exits, written};
use crate::explain::state::is_own;
use crate::program::{Builtin, Callee, ClauseId, Program};
use crate::term::{Functor, Time};
use crate::trace::Index;

/// How many of the furthest leaves of one group are kept.
const KEPT: usize = 4;

#[derive(Clone, Copy)]
pub struct Leaf {
    pub call: CallId,
    /// How many calls the derivation held when this one was made.
    pub progress: u32,
}

/// The leaves of one predicate that are called from one clause.
#[derive(Default)]
pub struct Group {
    pub count: usize,
    /// The furthest first.
    pub furthest: Vec<Leaf>,
}

pub type Groups = IndexMap<(Option<ClauseId>, Functor), Group, FxBuildHasher>;

/// What a call passes on to those under it.
#[derive(Clone, Copy, Default)]
struct Context {
    site: Option<ClauseId>,
    /// A failure here is no reason for the query's: it is in a test, or inside a leaf.
    is_hidden: bool,
}

/// Whether a call's failure let the run go forward, as that of a condition does.
fn is_absorbed(index: &Index, failed: Time) -> bool {
    matches!(index.port(failed.next()), Some((PortKind::Call | PortKind::Exit, _)))
}

/// The leaves under a call up to a step, in groups.
pub fn groups(program: &Program, index: &Index, top: CallId, until: Time) -> Groups {
    let count = index.call_count(until);
    // Whether each call has one of the program's own under it.
    let mut reaches_own = vec![false; count];
    for call in all_calls(index, until).rev() {
        if let Some(parent) = index.parent(call) {
            reaches_own[parent.index()] |=
                reaches_own[call.index()] || is_own(program, index.functor(call));
        }
    }
    let outside = Context { site: None, is_hidden: true };
    let (mut contexts, mut standing) = (Vec::<Context>::with_capacity(count), Vec::new());
    let mut groups = Groups::default();
    for call in all_calls(index, until) {
        let (now, functor) = (index.called(call), index.functor(call));
        while standing.pop_if(|earlier| index.undone(*earlier, now).is_some()).is_some() {}
        standing.push(call);
        let parent = index.parent(call);
        let mut context = parent.map_or(outside, |parent| contexts[parent.index()]);
        let own_parent = parent.filter(|&parent| is_own(program, index.functor(parent)));
        context.site = own_parent.and_then(|it| written(index.clause(it, now))).or(context.site);
        let failure = index.outcome(call, until).filter(|last| last.port == PortKind::Fail);
        context.is_hidden |= failure.is_some_and(|failure| is_absorbed(index, failure.time));
        context.is_hidden &= call != top;
        let is_negation = program.lookup(functor) == Callee::Builtin(Builtin::Not);
        let is_bottom = match is_own(program, functor) {
            true => index.children(call, until).next().is_none(),
            false => is_negation || !reaches_own[call.index()] && (parent.is_some() || count == 1),
        };
        let is_leaf = is_bottom && failure.is_some() && exits(index, call, until).next().is_none();
        if is_leaf && !context.is_hidden {
            let group = groups.entry((context.site, functor)).or_default();
            let leaf = Leaf { call, progress: standing.len() as u32 };
            let rank = group.furthest.partition_point(|other| other.progress >= leaf.progress);
            group.furthest.insert(rank, leaf);
            group.furthest.truncate(KEPT);
            group.count += 1;
        }
        // `findall` and its kin succeed by running their goal until it fails.
        let collects = matches!(program.lookup(functor), Callee::Ordered(_)) && failure.is_none();
        contexts.push(Context { is_hidden: context.is_hidden || is_bottom || collects, ..context });
    }
    groups
}
