//! Small random programs, as plain trees that a naive definition can work on.

use std::collections::BTreeSet;
use std::fmt;

use proptest::prelude::*;

use crate::program::Marked;

/// The predicates that programs define.
pub const PREDICATES: [(&str, usize); 3] = [("p", 1), ("q", 2), ("r", 1)];

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Plain {
    Var(String),
    App(&'static str, Vec<Plain>),
}

#[derive(Clone, PartialEq, Debug)]
pub struct PlainClause {
    pub head: Plain,
    pub body: Vec<Plain>,
}

#[derive(Clone)]
pub struct PlainProgram {
    pub clauses: Vec<PlainClause>,
    pub coinductive: Vec<&'static str>,
    /// Those of the coinductive ones that are recurrent.
    pub recurrent: Vec<&'static str>,
}

impl PlainProgram {
    pub fn marked(&self, name: &str) -> Marked {
        match (self.recurrent.contains(&name), self.coinductive.contains(&name)) {
            (true, _) => Marked::Recurrent,
            (_, true) => Marked::Coinductive,
            _ => Marked::Inductive,
        }
    }

    pub fn mark(&mut self, name: &'static str, marked: Marked) {
        for (list, least) in
            [(&mut self.coinductive, Marked::Coinductive), (&mut self.recurrent, Marked::Recurrent)]
        {
            list.retain(|&other| other != name);
            list.extend((marked >= least).then_some(name));
        }
    }

    /// The true atoms, given the ground instances of its clauses: the greatest fixed point over the
    /// recurrent ones, around the least over the inductive, around the greatest over the coinductive.
    pub fn model(&self, clauses: &[(Plain, Vec<Plain>)]) -> BTreeSet<Plain> {
        let all: BTreeSet<_> = clauses.iter().map(|(head, _)| head.clone()).collect();
        fixed_point(all.clone(), |recurrent| {
            fixed_point(BTreeSet::new(), |inductive| {
                fixed_point(all.clone(), |coinductive| {
                    let holds = |goal: &Plain| match self.marked(goal.name()) {
                        Marked::Recurrent => recurrent.contains(goal),
                        Marked::Inductive => inductive.contains(goal),
                        Marked::Coinductive => coinductive.contains(goal),
                    };
                    let applying = clauses.iter().filter(|(_, body)| body.iter().all(holds));
                    applying.map(|(head, _)| head.clone()).collect()
                })
            })
        })
    }
}

fn fixed_point(
    mut set: BTreeSet<Plain>,
    step: impl Fn(&BTreeSet<Plain>) -> BTreeSet<Plain>,
) -> BTreeSet<Plain> {
    loop {
        let next = step(&set);
        if next == set {
            return set;
        }
        set = next;
    }
}

impl Plain {
    pub fn name(&self) -> &str {
        match self {
            Self::Var(name) => name,
            Self::App(name, _) => name,
        }
    }

    /// The term with each variable replaced.
    pub fn map(&self, value: &impl Fn(&str) -> Self) -> Self {
        match self {
            Self::Var(name) => value(name),
            Self::App(name, args) => {
                Self::App(name, args.iter().map(|arg| arg.map(value)).collect())
            }
        }
    }
}

pub fn joined(terms: &[Plain]) -> String {
    terms.iter().map(|term| format!("{term:?}")).collect::<Vec<_>>().join(",")
}

impl fmt::Debug for Plain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::App(name, args) if !args.is_empty() => write!(f, "{name}({})", joined(args)),
            _ => f.write_str(self.name()),
        }
    }
}

/// The program's text.
impl fmt::Debug for PlainProgram {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, arity) in PREDICATES {
            write!(f, ":- dynamic {name}/{arity}. ")?;
            if self.coinductive.contains(&name) {
                write!(f, ":- {} {name}/{arity}. ", self.marked(name))?;
            }
        }
        self.clauses.iter().try_for_each(|PlainClause { head, body }| match body.is_empty() {
            true => write!(f, "{head:?}. "),
            false => write!(f, "{head:?} :- {}. ", joined(body)),
        })
    }
}

/// What random terms are made of.
#[derive(Clone, Copy)]
pub struct Kind {
    pub variables: bool,
    pub functions: bool,
    pub equations: bool,
    pub markings: bool,
    pub control: Constructs,
}

/// What bodies may have besides atoms and equations.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Constructs {
    None,
    /// Negations, conditions, disjunctions, `\=` and `call/1`.
    Logical,
    /// Those, the cut and `throw/1`.
    Ordered,
}

impl Kind {
    pub const ANY: Self = Self {
        variables: true,
        functions: true,
        equations: true,
        markings: true,
        control: Constructs::None,
    };
}

fn term(kind: Kind) -> BoxedStrategy<Plain> {
    let constant =
        prop::sample::select(&["a", "b"][..]).prop_map(|name| Plain::App(name, Vec::new()));
    let variable =
        prop::sample::select(&["X", "Y", "Z"][..]).prop_map(|name| Plain::Var(name.into()));
    let leaf = if kind.variables {
        prop_oneof![1 => constant, 3 => variable].boxed()
    } else {
        constant.boxed()
    };
    if !kind.functions {
        return leaf;
    }
    let unary = leaf.clone().prop_map(|arg| Plain::App("f", vec![arg]));
    let binary = (leaf.clone(), prop_oneof![3 => leaf.clone(), 1 => unary.clone()])
        .prop_map(|(a, b)| Plain::App("g", vec![a, b]));
    prop_oneof![5 => leaf, 3 => unary, 1 => binary].boxed()
}

pub fn atom(kind: Kind) -> impl Strategy<Value = Plain> {
    (prop::sample::select(&PREDICATES[..]), prop::collection::vec(term(kind), 2))
        .prop_map(|((name, arity), args)| Plain::App(name, args[..arity].to_vec()))
}

pub fn goal(kind: Kind) -> BoxedStrategy<Plain> {
    if kind.control == Constructs::None {
        return plain_goal(kind);
    }
    let named = |name| Just(Plain::App(name, Vec::new()));
    let differ = prop::collection::vec(term(kind), 2).prop_map(|sides| Plain::App("\\=", sides));
    let logical =
        prop_oneof![12 => plain_goal(kind), 1 => differ, 1 => named("fail"), 1 => named("true")];
    let throw = Just(Plain::App("throw", vec![Plain::App("ball", Vec::new())]));
    let leaf = match kind.control {
        Constructs::Ordered => prop_oneof![12 => logical, 2 => named("!"), 1 => throw].boxed(),
        _ => logical.boxed(),
    };
    let nested = construct(prop_oneof![4 => leaf.clone(), 1 => construct(leaf.clone())].boxed());
    prop_oneof![3 => leaf, 1 => nested].boxed()
}

/// A control construct, in the canonical syntax that needs no operators.
fn construct(part: BoxedStrategy<Plain>) -> BoxedStrategy<Plain> {
    let build = |(which, a, b, c): (u8, Plain, Plain, Plain)| match which {
        0 | 1 => Plain::App("\\+", vec![a]),
        2 => Plain::App("\\+", vec![Plain::App("','", vec![a, b])]),
        3 => Plain::App(";", vec![a, b]),
        4 => Plain::App("call", vec![a]),
        5 => Plain::App("->", vec![a, b]),
        _ => Plain::App(";", vec![Plain::App("->", vec![a, b]), c]),
    };
    (0..8u8, part.clone(), part.clone(), part).prop_map(build).boxed()
}

fn plain_goal(kind: Kind) -> BoxedStrategy<Plain> {
    let equation = prop::collection::vec(term(kind), 2).prop_map(|sides| Plain::App("=", sides));
    if kind.equations {
        prop_oneof![9 => atom(kind), 1 => equation].boxed()
    } else {
        atom(kind).boxed()
    }
}

pub fn program(kind: Kind) -> impl Strategy<Value = PlainProgram> {
    let clause = (atom(kind), prop::collection::vec(goal(kind), 0..=2))
        .prop_map(|(head, body)| PlainClause { head, body });
    let marked = prop::sample::subsequence(
        PREDICATES.map(|(name, _)| name).to_vec(),
        0..=if kind.markings { 3 } else { 0 },
    );
    (
        prop::collection::vec(clause, 3..=7),
        marked,
        prop::collection::vec(prop::bool::weighted(0.3), 3),
    )
        .prop_map(|(clauses, coinductive, recurs)| {
            let recurrent = coinductive
                .iter()
                .zip(recurs)
                .filter_map(|(&name, it)| it.then_some(name))
                .collect();
            PlainProgram { clauses, coinductive, recurrent }
        })
}
