//! The index against a plain list of the same ports.

use super::Index;
use crate::engine::prolog::{CallId, ClauseRef, PortKind};
use crate::term::{Functor, Time, sym};

struct Call {
    parent: Option<CallId>,
    depth: u32,
    functor: Functor,
    called: Time,
    undone: Time,
}

#[derive(Default)]
struct Plain {
    ports: Vec<(PortKind, CallId, Option<ClauseRef>)>,
    calls: Vec<Call>,
}

impl Plain {
    fn running(&self) -> Option<CallId> {
        match *self.ports.last()? {
            (PortKind::Call | PortKind::Redo, call, _) => Some(call),
            (_, call, _) => self.calls[call.index()].parent,
        }
    }

    /// Takes a random step in both. `growth` is the percentage of call ports.
    fn step(&mut self, index: &mut Index, random: &mut fastrand::Rng, growth: u8) {
        let (now, running) = (Time(self.ports.len() as u32 + 1), self.running());
        if let Some((PortKind::Call | PortKind::Redo, _, taken)) = self.ports.last_mut() {
            *taken = [None, Some(ClauseRef::Asserted), Some(ClauseRef::Loop)][random.usize(..3)];
            taken.iter().for_each(|&clause| index.take_clause(clause));
        }
        let (kind, call) = if self.calls.is_empty()
            || running.is_some() && random.u8(..100) < growth
        {
            let functor = Functor::new(sym::CALL, 512 * random.usize(..3));
            let depth = running.map_or(0, |it| self.calls[it.index()].depth + 1);
            self.calls.push(Call {
                parent: running,
                depth,
                functor,
                called: now,
                undone: Time::NEVER,
            });
            index.add_call(functor);
            (PortKind::Call, CallId(self.calls.len() as u32 - 1))
        } else if let Some(call) = running.filter(|_| random.u8(..10) > 0) {
            ([PortKind::Exit, PortKind::Fail, PortKind::Exception][random.usize(..3)], call)
        } else {
            let count = self.calls.len() as u32;
            // One call gets many ports.
            let recent = CallId(random.u32(count.saturating_sub(40)..count));
            let call = if random.u8(..4) == 0 { CallId(3.min(count - 1)) } else { recent };
            self.calls[call.index() + 1..].iter_mut().for_each(|it| it.undone = it.undone.min(now));
            index.undo_from(call.next());
            (PortKind::Redo, call)
        };
        if kind != PortKind::Call {
            index.add_port(kind, call);
        }
        self.ports.push((kind, call, None));
    }

    fn truncate(&mut self, time: Time) {
        self.ports.truncate(time.index());
        self.ports.last_mut().map(|port| port.2.take());
        self.calls.retain(|call| call.called <= time);
        self.calls.iter_mut().for_each(|it| it.undone = it.undone.by(time).unwrap_or(Time::NEVER));
    }

    fn check(&self, index: &Index, now: Time) {
        let steps = || (1..).map(Time).zip(&self.ports);
        for (time, &(kind, call, clause)) in steps() {
            assert_eq!((index.port(time), index.clause_taken(time)), (Some((kind, call)), clause));
        }
        let calls = || (0..).map(CallId).zip(&self.calls);
        for (id, call) in calls() {
            assert_eq!(
                (index.parent(id), index.depth(id), index.functor(id), index.called(id)),
                (call.parent, call.depth, call.functor, call.called)
            );
            assert_eq!(index.undone(id, now), call.undone.by(now));
            let children = calls().filter(|(_, it)| it.parent == Some(id) && it.called <= now);
            let mut children: Vec<_> = children.map(|it| it.0).collect();
            children.reverse();
            assert_eq!(index.children(id, now).collect::<Vec<_>>(), children);
            let own = steps().filter(|(time, port)| port.1 == id && *time <= now).map(|it| it.0);
            assert!(index.ports_of(id, Time::START, now).map(|it| it.time).eq(own));
            let own = steps().filter(|(time, port)| port.1 == id && *time < now);
            let taken = own.filter_map(|(time, port)| Some((time, port.2?)));
            assert!(index.attempts(id, now).eq(taken));
        }
    }
}

#[test]
fn the_index_says_what_a_plain_list_of_ports_would() {
    let mut random = fastrand::Rng::with_seed(1);
    let (mut index, mut plain) = (Index::default(), Plain::default());
    for _ in 0..40 {
        for growth in [90, 2, 45] {
            (0..random.u32(1..250)).for_each(|_| plain.step(&mut index, &mut random, growth));
        }
        plain.check(&index, Time(random.u32(..=index.end().0)));
        let kept = Time(random.u32(..=index.end().0) / 32 * 32);
        index.truncate(kept);
        plain.truncate(kept);
        plain.check(&index, kept);
    }
}
