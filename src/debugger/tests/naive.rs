//! The rewriting tree straight from its definition: rebuilt from the state each time, and sharing
//! nothing with the store. A clause's variables are named after the address of their or-node.

use std::collections::{BTreeMap, BTreeSet};

use crate::program::Marked;
use crate::testing::random::{Plain, PlainClause, PlainProgram};

/// Terms may be cyclic, so they are compared down to this depth.
pub const TERM_DEPTH: usize = 5;

#[derive(Clone, Default)]
struct Substitution(BTreeMap<String, Plain>);

impl Substitution {
    fn walk<'a>(&'a self, mut term: &'a Plain) -> &'a Plain {
        while let Plain::Var(name) = term
            && let Some(value) = self.0.get(name)
        {
            term = value;
        }
        term
    }

    fn variables(&self, term: &Plain) -> BTreeSet<String> {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![term]);
        while let Some(term) = pending.pop() {
            match term {
                Plain::Var(name) if seen.insert(name.clone()) => pending.extend(self.0.get(name)),
                Plain::Var(_) => {}
                Plain::App(_, args) => pending.extend(args),
            }
        }
        seen.into_iter().filter(|name| !self.0.contains_key(name)).collect()
    }

    /// Extends it to a unifier that binds only the variables that `may_bind` allows.
    fn unify(
        &self,
        a: &Plain,
        b: &Plain,
        occurs_check: bool,
        may_bind: &dyn Fn(&str) -> bool,
    ) -> Option<Self> {
        let (mut result, mut assumed, mut pending) =
            (self.clone(), BTreeSet::new(), vec![(a.clone(), b.clone())]);
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (result.walk(&a).clone(), result.walk(&b).clone());
            match (&a, &b) {
                _ if a == b || !assumed.insert((a.clone(), b.clone())) => {}
                (Plain::App(f, xs), Plain::App(g, ys)) if f == g => {
                    pending.extend(xs.iter().cloned().zip(ys.iter().cloned()))
                }
                (value, Plain::Var(name)) | (Plain::Var(name), value) if may_bind(name) => {
                    if occurs_check && result.variables(value).contains(name) {
                        return None;
                    }
                    result.0.insert(name.clone(), value.clone());
                }
                _ => return None,
            }
        }
        Some(result)
    }

    fn cut(&self, term: &Plain, depth: usize) -> Plain {
        match self.walk(term) {
            _ if depth == 0 => Plain::App("*", Vec::new()),
            Plain::App(name, args) => {
                Plain::App(name, args.iter().map(|arg| self.cut(arg, depth - 1)).collect())
            }
            var => var.clone(),
        }
    }
}

/// The state of a derivation.
#[derive(Clone)]
pub struct State {
    pub program: PlainProgram,
    query: Vec<Plain>,
    substitution: Substitution,
    /// Each closed goal's address, with its target's.
    loops: BTreeMap<String, String>,
}

/// What is known of a goal from the part of the tree that was built.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Known {
    Proved,
    Failed,
    Open,
    Unsure,
}

#[derive(Default)]
pub struct Naive {
    /// Each goal's address, term and verdict.
    pub goals: Vec<(String, Plain, Known)>,
    /// Each or-node that is not closed, and whether it is open.
    pub ors: Vec<(String, bool)>,
    /// The moves, as commands, with the states that they lead to.
    pub moves: Vec<(String, State)>,
}

impl State {
    pub fn new(program: PlainProgram, query: Vec<Plain>) -> Self {
        Self { program, query, substitution: Substitution::default(), loops: BTreeMap::new() }
    }

    pub fn tree(&self, depth: usize) -> Naive {
        let mut tree = Naive::default();
        for (position, goal) in self.query.iter().enumerate() {
            self.grow(&mut tree, &position.to_string(), goal, &self.substitution, &[], depth);
        }
        self.add_citations(&mut tree);
        tree
    }

    /// The first closing step may cite a goal that is proved, which then holds for good.
    fn add_citations(&self, tree: &mut Naive) {
        let is_ground = |goal: &Plain| {
            self.substitution.variables(goal).is_empty()
                && self.substitution.cut(goal, TERM_DEPTH - 1) == *goal
        };
        let known = |wanted| {
            tree.goals.iter().filter(move |(_, goal, known)| {
                *known == wanted && goal.name() != "=" && self.loops.is_empty()
            })
        };
        let mut moves = Vec::new();
        for (target, proved, _) in known(Known::Proved).filter(|(_, goal, _)| is_ground(goal)) {
            for (at, goal, _) in known(Known::Open) {
                let are_related =
                    at.starts_with(&format!("{target}.")) || target.starts_with(&format!("{at}."));
                // The listed goals are cut short, which must have lost nothing.
                let is_whole = self.substitution.cut(goal, TERM_DEPTH - 1) == *goal;
                if !are_related
                    && is_whole
                    && let Some(unifier) = self.substitution.unify(goal, proved, true, &|_| true)
                {
                    let mut next = Self { substitution: unifier, ..self.clone() };
                    next.loops.insert(at.clone(), target.clone());
                    moves.push((format!("cite {at} {target}"), next));
                }
            }
        }
        tree.moves.extend(moves);
    }

    fn clauses(&self, goal: &Plain) -> Vec<(usize, PlainClause)> {
        let same = Plain::App("=", vec![Plain::Var("X".into()); 2]);
        match goal.name() {
            "=" => vec![(0, PlainClause { head: same, body: Vec::new() })],
            _ => self.program.clauses.iter().cloned().enumerate().collect(),
        }
    }

    /// `matched` is the state's substitution with the matchers of the or-nodes above.
    fn grow(
        &self,
        tree: &mut Naive,
        at: &str,
        goal: &Plain,
        matched: &Substitution,
        above: &[(String, Plain)],
        depth: usize,
    ) -> Known {
        if depth == 0 {
            return Known::Unsure;
        }
        let index = tree.goals.len();
        tree.goals.push((at.into(), matched.cut(goal, TERM_DEPTH), Known::Proved));
        if self.loops.contains_key(at) {
            return Known::Proved;
        }
        let mut verdicts = Vec::new();
        let way: Vec<_> = above.iter().cloned().chain([(at.to_owned(), goal.clone())]).collect();
        let marked = |goal: &Plain| self.program.marked(goal.name());
        for (depth, (address, ancestor)) in above.iter().enumerate().rev() {
            let cycle = || way[depth..].iter().map(|(_, goal)| marked(goal));
            if !(cycle().any(|it| it == Marked::Recurrent) || cycle().all(Marked::is_coinductive)) {
                continue;
            }
            if let Some(unifier) = matched.unify(goal, ancestor, false, &|_| true) {
                let mut next = Self { substitution: unifier, ..self.clone() };
                next.loops.insert(at.into(), address.clone());
                tree.moves.push((format!("loop {at} {address}"), next));
                verdicts.push(Known::Open);
            }
        }
        for (number, clause) in self.clauses(goal) {
            let or = format!("{at}.{number}");
            let rename = |term: &Plain| term.map(&|name| Plain::Var(format!("{name}@{or}")));
            let (head, suffix) = (rename(&clause.head), format!("@{or}"));
            let rigid = matched.variables(goal);
            if let Some(matcher) = matched
                .unify(goal, &head, false, &|name| name.ends_with(&suffix) && !rigid.contains(name))
            {
                tree.ors.push((or.clone(), false));
                let body = clause.body.iter().enumerate();
                let children: Vec<_> = body
                    .map(|(position, child)| {
                        self.grow(
                            tree,
                            &format!("{or}.{position}"),
                            &rename(child),
                            &matcher,
                            &way,
                            depth - 1,
                        )
                    })
                    .collect();
                verdicts.push(
                    [Known::Failed, Known::Unsure, Known::Open]
                        .into_iter()
                        .find(|known| children.contains(known))
                        .unwrap_or(Known::Proved),
                );
            } else if let Some(unifier) = matched.unify(goal, &head, goal.name() != "=", &|_| true)
            {
                tree.ors.push((or.clone(), true));
                tree.moves
                    .push((format!("step {or}"), Self { substitution: unifier, ..self.clone() }));
                verdicts.push(Known::Open);
            }
        }
        tree.goals[index].2 = [Known::Proved, Known::Unsure, Known::Open]
            .into_iter()
            .find(|known| verdicts.contains(known))
            .unwrap_or(Known::Failed);
        tree.goals[index].2
    }
}
