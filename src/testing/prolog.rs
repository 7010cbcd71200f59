//! A naive Prolog for the programs of [`random`](super::random), with nothing of strew's in it.
//!
//! It copies its goals and its bindings at every choice, and unifies rational terms.

use std::collections::{BTreeMap, BTreeSet};

use super::random::{Plain, PlainClause};
use crate::term::{Heap, Term, View};

/// Answers are compared to this depth, since they may be cyclic. What is deeper is `*`.
const DEPTH: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Ending {
    Exhausted,
    Thrown,
    OutOfSteps,
}

#[derive(Debug)]
pub struct Run {
    /// The values of the query's variables, in order of appearance.
    pub answers: Vec<Vec<Plain>>,
    pub ending: Ending,
    /// Whether it did what strew's logical reading does not: it tied a cycle in a head, or it
    /// decided a test while a later goal could still bind one of its variables.
    pub is_illogical: bool,
}

#[derive(Clone, Default)]
struct State {
    /// The next goal is last. Each has the number of states that its cut leaves.
    goals: Vec<(Plain, usize)>,
    bindings: BTreeMap<String, Plain>,
}

impl State {
    fn value<'a>(&'a self, mut term: &'a Plain) -> &'a Plain {
        while let Plain::Var(name) = term
            && let Some(value) = self.bindings.get(name)
        {
            term = value;
        }
        term
    }

    fn variables(&self, terms: &[&Plain]) -> BTreeSet<String> {
        let (mut pending, mut seen) = (terms.to_vec(), BTreeSet::new());
        while let Some(term) = pending.pop() {
            match term {
                Plain::App(_, args) => pending.extend(args),
                Plain::Var(name) if seen.insert(name.clone()) => {
                    pending.extend(self.bindings.get(name))
                }
                Plain::Var(_) => {}
            }
        }
        seen.retain(|name| !self.bindings.contains_key(name));
        seen
    }

    /// Whether it has tied a cycle, or `None` if the two do not unify.
    fn unify(&mut self, a: &Plain, b: &Plain) -> Option<bool> {
        let (mut pending, mut seen, mut tied) =
            (vec![(a.clone(), b.clone())], BTreeSet::new(), false);
        while let Some((a, b)) = pending.pop() {
            match (self.value(&a).clone(), self.value(&b).clone()) {
                (a, b) if a == b || !seen.insert((a.clone(), b.clone())) => {}
                (Plain::Var(name), value) | (value, Plain::Var(name)) => {
                    tied |= self.variables(&[&value]).contains(&name);
                    self.bindings.insert(name, value);
                }
                (Plain::App(f, xs), Plain::App(g, ys)) => {
                    (f == g && xs.len() == ys.len()).then_some(())?;
                    pending.extend(xs.into_iter().zip(ys));
                }
            }
        }
        Some(tied)
    }

    fn shown(&self, term: &Plain, depth: usize) -> Plain {
        match self.value(term) {
            _ if depth == 0 => Plain::App("*", Vec::new()),
            Plain::App(name, args) => {
                Plain::App(name, args.iter().map(|arg| self.shown(arg, depth - 1)).collect())
            }
            var => var.clone(),
        }
    }

    fn then(mut self, goals: &[(&Plain, usize)]) -> Self {
        self.goals.extend(goals.iter().rev().map(|&(goal, barrier)| (goal.clone(), barrier)));
        self
    }
}

pub fn run(clauses: &[PlainClause], query: &[Plain], steps: usize) -> Run {
    let mut run = Run { answers: Vec::new(), ending: Ending::OutOfSteps, is_illogical: false };
    let (mut vars, atom) = (Vec::new(), |name| Plain::App(name, Vec::new()));
    query.iter().for_each(|goal| collect_variables(goal, &mut vars));
    let (cut, fail, succeed) = (atom("!"), atom("fail"), atom("true"));
    let mut states =
        vec![State::default().then(&query.iter().map(|goal| (goal, 0)).collect::<Vec<_>>())];
    for step in 0..steps {
        let Some(mut state) = states.pop() else { return Run { ending: Ending::Exhausted, ..run } };
        let Some((goal, barrier)) = state.goals.pop() else {
            run.answers.push(vars.iter().map(|var| state.shown(var, DEPTH)).collect());
            continue;
        };
        let Plain::App(name, args) = &goal else { unreachable!("no goal is a variable") };
        let height = states.len();
        let (test, then, otherwise) = match (*name, &args[..]) {
            ("\\+", [test]) => (test.clone(), &fail, &succeed),
            ("\\=", sides) => (Plain::App("=", sides.to_vec()), &fail, &succeed),
            ("->", [test, then]) => (test.clone(), then, &fail),
            (";", [Plain::App("->", arrow), otherwise]) => (arrow[0].clone(), &arrow[1], otherwise),
            simple => {
                match simple {
                    ("throw", _) => return Run { ending: Ending::Thrown, ..run },
                    ("fail", _) => {}
                    ("true", _) => states.push(state),
                    ("!", _) => {
                        states.truncate(barrier);
                        states.push(state);
                    }
                    ("=", [a, b]) => states.extend(state.unify(a, b).map(|_| state)),
                    ("call", [goal]) => states.push(state.then(&[(goal, height)])),
                    ("','", [a, b]) => states.push(state.then(&[(a, barrier), (b, barrier)])),
                    (";", [a, b]) => {
                        states.extend([b, a].map(|side| state.clone().then(&[(side, barrier)])))
                    }
                    _ => {
                        let renamed =
                            |term: &Plain| term.map(&|name| Plain::Var(format!("{name}{step}")));
                        for clause in
                            clauses.iter().rev().filter(|clause| clause.head.name() == *name)
                        {
                            let mut next = state.clone();
                            let Some(tied) = next.unify(&goal, &renamed(&clause.head)) else {
                                continue;
                            };
                            run.is_illogical |= tied;
                            next.goals.extend(
                                clause.body.iter().rev().map(|goal| (renamed(goal), height)),
                            );
                            states.push(next);
                        }
                    }
                }
                continue;
            }
        };
        let later: Vec<_> = state.goals.iter().map(|(goal, _)| goal).chain(&vars).collect();
        run.is_illogical |= !state.variables(&[&test]).is_disjoint(&state.variables(&later));
        states.push(state.clone().then(&[(otherwise, barrier)]));
        states.push(state.then(&[(&test, height + 1), (&cut, height), (then, barrier)]));
    }
    run
}

fn collect_variables(term: &Plain, vars: &mut Vec<Plain>) {
    match term {
        Plain::App(_, args) => args.iter().for_each(|arg| collect_variables(arg, vars)),
        var if !vars.contains(var) => vars.push(var.clone()),
        Plain::Var(_) => {}
    }
}

/// One of strew's answers, in the form of [`Run::answers`].
pub fn answer(heap: &Heap, values: impl IntoIterator<Item = Term>) -> Vec<Plain> {
    values.into_iter().map(|value| plain(heap, value, DEPTH)).collect()
}

/// A term of a random program, to some depth.
pub fn plain(heap: &Heap, term: Term, depth: usize) -> Plain {
    match heap.view(term) {
        _ if depth == 0 => Plain::App("*", Vec::new()),
        View::Var(var) => Plain::Var(var.address().to_string()),
        View::Atom(name) => Plain::App(name.as_str(), Vec::new()),
        View::Compound(functor, term) => Plain::App(
            functor.name().as_str(),
            heap.args(term).map(|arg| plain(heap, arg, depth - 1)).collect(),
        ),
        other => unreachable!("{other:?}"),
    }
}

/// Whether one answer is an instance of another, as far as both are shown.
pub fn is_instance(general: &[Plain], specific: &[Plain]) -> bool {
    fn agree(a: &Plain, b: &Plain) -> bool {
        match (a, b) {
            (Plain::App("*", _), _) | (_, Plain::App("*", _)) => true,
            (Plain::App(f, xs), Plain::App(g, ys)) => {
                f == g && xs.iter().zip(ys).all(|(x, y)| agree(x, y))
            }
            _ => a == b,
        }
    }
    let (mut pending, mut values): (Vec<_>, _) =
        (general.iter().zip(specific).collect(), BTreeMap::new());
    while let Some(pair) = pending.pop() {
        match pair {
            (Plain::Var(name), value) if agree(values.entry(name).or_insert(value), value) => {}
            (Plain::App(f, xs), Plain::App(g, ys)) if f == g => pending.extend(xs.iter().zip(ys)),
            _ => return false,
        }
    }
    true
}
