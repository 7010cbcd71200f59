//! The calls that one call has made, in groups, as of a step.
//!
//! A loop that is driven by failure can make millions. So what was made up to a little before the
//! step is kept, and a small move looks only at what has happened since.

use crate::debugger::view::Node;
use crate::engine::prolog::CallId;
use crate::term::Time;
use crate::trace::Index;

/// How far before the step the kept part ends, and how many steps after that it still serves.
const MARGIN: u32 = 1 << 13;
const REACH: u32 = 4 * MARGIN;
/// With fewer calls and ports than this, starting afresh is quicker.
const MANY: usize = 512;

/// Calls in a row that one attempt made and backtracking undid, or else one call that stands.
#[derive(Clone, Copy)]
struct Group {
    start: usize,
    undone: bool,
}

/// What a call had made by an earlier step.
struct Earlier {
    time: Time,
    count: usize,
    /// Where the calls are that had not been undone.
    standing: Vec<usize>,
    /// Where each attempt starts.
    attempts: Vec<usize>,
}

pub struct Children {
    parent: CallId,
    calls: Vec<CallId>,
    /// `None` if nothing is folded, and so each call is a group.
    groups: Option<Vec<Group>>,
    earlier: Option<Earlier>,
}

impl Children {
    pub fn new(index: &Index, parent: CallId, now: Time) -> Self {
        let mut calls: Vec<_> = index.children(parent, now).collect();
        calls.reverse();
        let mut new = Self { parent, calls, groups: None, earlier: None };
        if new.calls.len() + index.ports_of(parent, Time::START, now).take(MANY).count() < MANY {
            new.group(new.standing_from(index, 0, now), new.attempts(index, Time::START, now));
            return new;
        }
        let time = Time(now.0.saturating_sub(MARGIN));
        new.calls.truncate(new.calls.partition_point(|&call| index.called(call) <= time));
        let (standing, attempts) =
            (new.standing_from(index, 0, time), new.attempts(index, Time::START, time));
        new.earlier = Some(Earlier { time, count: new.calls.len(), standing, attempts });
        new.move_to(index, now);
        new
    }

    /// Goes to another step if that is near, and says whether it did.
    pub fn move_to(&mut self, index: &Index, now: Time) -> bool {
        let is_near = |it: &&Earlier| (it.time.0..it.time.0 + REACH).contains(&now.0);
        let Some(earlier) = self.earlier.as_ref().filter(is_near) else { return false };
        let since =
            (index.call_count(earlier.time) as u32..index.call_count(now) as u32).map(CallId);
        self.calls.truncate(earlier.count);
        self.calls.extend(since.filter(|&call| index.parent(call) == Some(self.parent)));
        let old = earlier.standing.iter().copied().filter(|&at| self.stands(index, at, now));
        let standing = old.chain(self.standing_from(index, earlier.count, now)).collect();
        let attempts = [&earlier.attempts[..], &self.attempts(index, earlier.time, now)].concat();
        self.group(standing, attempts);
        true
    }

    /// What was undone together with the parent is the parent's last attempt, and so stands.
    fn stands(&self, index: &Index, at: usize, now: Time) -> bool {
        let last = index.undone(self.parent, now).unwrap_or(Time::NEVER);
        index.undone(self.calls[at], now).is_none_or(|time| time >= last)
    }

    fn standing_from(&self, index: &Index, first: usize, now: Time) -> Vec<usize> {
        (first..self.calls.len()).filter(|&at| self.stands(index, at, now)).collect()
    }

    /// Where among the calls the attempts start that were begun from one step up to another.
    fn attempts(&self, index: &Index, from: Time, now: Time) -> Vec<usize> {
        let times =
            index.attempts(self.parent, now).rev().map(|it| it.0).take_while(|&it| it >= from);
        let next_call = |time| CallId(index.call_count(time) as u32);
        let mut starts: Vec<_> = times.map(|time| self.position(next_call(time))).collect();
        starts.dedup();
        starts
    }

    fn group(&mut self, standing: Vec<usize>, mut starts: Vec<usize>) {
        // All that `findall` or `\+` calls is undone, and is no failed attempt for that.
        let folds = !starts.is_empty() || !standing.is_empty();
        starts.extend(standing.iter().flat_map(|&at| [at, at + 1]).chain([0]));
        starts.retain(|&start| start < self.calls.len());
        starts.sort_unstable();
        starts.dedup();
        let group = |start| Group { start, undone: standing.binary_search(&start).is_err() };
        self.groups = folds.then(|| starts.into_iter().map(group).collect());
    }

    fn position(&self, call: CallId) -> usize {
        self.calls.partition_point(|&other| other < call)
    }

    /// The group that holds the call at a position, and where it ends.
    fn around(&self, at: usize) -> (Group, usize) {
        let Some(groups) = &self.groups else {
            return (Group { start: at, undone: false }, at + 1);
        };
        let next = groups.partition_point(|group| group.start <= at);
        (groups[next - 1], groups.get(next).map_or(self.calls.len(), |next| next.start))
    }

    /// The row of the group that holds the call at a position.
    fn node(&self, at: usize) -> Option<Node> {
        let (Group { start, undone }, _) = self.calls.get(at).map(|_| self.around(at))?;
        Some(if undone { Node::Undone(self.calls[start]) } else { Node::Call(self.calls[start]) })
    }

    pub fn first(&self) -> Option<Node> {
        self.node(0)
    }

    /// The row of undone calls that a call is under, if any.
    pub fn fold_of(&self, call: CallId) -> Option<Node> {
        self.node(self.position(call)).filter(|node| !node.is_goal())
    }

    /// The next row at the same level, after the row of a call or of the fold that it starts.
    pub fn after(&self, call: CallId, is_fold: bool) -> Option<Node> {
        let at = self.position(call);
        let (group, end) = self.around(at);
        if group.undone && !is_fold {
            return (at + 1 < end).then(|| Node::Call(self.calls[at + 1]));
        }
        self.node(end)
    }

    /// The calls of the group that starts with one.
    pub fn group_from(&self, first: CallId) -> &[CallId] {
        let at = self.position(first);
        &self.calls[at..self.around(at).1]
    }

    /// The calls that are in no fold.
    pub fn unfolded(&self) -> impl Iterator<Item = CallId> {
        let groups =
            std::iter::successors((!self.calls.is_empty()).then(|| self.around(0)), |&(_, end)| {
                (end < self.calls.len()).then(|| self.around(end))
            });
        groups.filter(|(group, _)| !group.undone).map(|(group, _)| self.calls[group.start])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::prolog::tests::prepare;
    use crate::engine::search::Limits;
    use crate::support::control::Control;
    use crate::trace::{Sealed, Trace, Watch};

    /// Each call, with the first of its fold.
    fn plainly(index: &Index, parent: CallId, now: Time) -> Vec<(CallId, Option<Node>)> {
        let mut calls: Vec<_> = index.children(parent, now).collect();
        calls.reverse();
        let last = index.undone(parent, now).unwrap_or(Time::NEVER);
        let is_undone = |call| index.undone(call, now).is_some_and(|time| time < last);
        let starts: Vec<_> = index.attempts(parent, now).map(|attempt| attempt.0).collect();
        let folds = !starts.is_empty() || !calls.iter().all(|&call| is_undone(call));
        let attempt = |call| {
            (folds && is_undone(call))
                .then(|| starts.partition_point(|&it| it < index.called(call)))
        };
        let groups = calls.chunk_by(|&a, &b| attempt(a).is_some() && attempt(a) == attempt(b));
        let fold = |group: &[CallId]| attempt(group[0]).map(|_| Node::Undone(group[0]));
        groups.flat_map(|group| group.iter().map(move |&call| (call, fold(group)))).collect()
    }

    #[test]
    fn moving_gives_the_groups_that_a_look_at_every_call_would() {
        let text = "p(X) :- true, between(1, 3000, X), X mod 2 =:= 0, X > 0.
            p(X) :- between(1, 3000, X), true.
            q :- findall(X, (between(1, 3000, X), X > 1), _), p(Y), Y < 0.";
        let (setup, query) = prepare(text, "q");
        let mut trace = Trace::new(setup, &query, Control::default());
        _ = trace.run_until(
            Watch::step(Time::NEVER),
            Limits::default(),
            &mut Sealed,
            |_| None::<()>,
        );
        let (index, mut random, mut moved) = (trace.index(), fastrand::Rng::with_seed(5), 0);
        let outer: Vec<_> = index.children(CallId::QUERY, index.end()).collect();
        for parent in outer.into_iter().rev().take(2).chain([CallId::QUERY]) {
            let mut children = Children::new(index, parent, index.end());
            for now in (0..25).map(|_| Time(random.u32(index.called(parent).0..=index.end().0))) {
                match children.move_to(index, now) {
                    true => moved += 1,
                    false => children = Children::new(index, parent, now),
                }
                let found: Vec<_> =
                    children.calls.iter().map(|&it| (it, children.fold_of(it))).collect();
                assert!(found == plainly(index, parent, now), "{parent:?} at {now:?}");
            }
        }
        assert!(moved > 10);
    }
}
