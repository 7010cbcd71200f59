//! What a built-in goal comes to under the current bindings.
//!
//! Every outcome but waiting survives all later substitutions, so search and the tree can both
//! act on it for good.

use num_bigint::BigInt;
use rustc_hash::FxHashSet;

use crate::evidence::Way;
use crate::program::{
    Builtin, GrammarError, TypeTest, conjuncts_within, grammar_body, without_locals,
};
use crate::term::{
    ArithError, Functor, Heap, Mark, Number, Occurs, Symbol, Term, View, compare_numbers, evaluate,
    indicator, sym,
};

/// In one conjunction under a control construct. One built at run time may be cyclic or exponential.
const MOST_GOALS: usize = 1 << 16;

pub enum Outcome {
    /// Nothing can be said until one of these variables is bound.
    Wait(Vec<Term>),
    Fail,
    Fault(Fault),
    /// It depends on a search. [`Question::answered`] goes on from the result.
    Ask(Question),
    Ways(Branch, Option<Branch>),
}

/// An or-node of a built-in goal: like a clause with an equation for its head.
#[derive(Clone, Debug)]
pub struct Branch {
    pub way: Way,
    /// To be unified as rational terms.
    pub equation: Option<(Term, Term)>,
    pub body: Vec<Term>,
}

/// Why a goal is neither true nor false.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Fault {
    #[error("has no meaning in strew, which runs only pure goals and a small library")]
    Unsupported,
    #[error("cannot be worked out: {0}")]
    Arithmetic(ArithError),
    #[error("needs an integer")]
    NotInteger,
    #[error("calls something that is not a goal")]
    NotCallable,
    #[error("calls a conjunction of more than {MOST_GOALS} goals")]
    TooManyGoals,
    #[error("has a bad grammar body: {0}")]
    Grammar(String),
    /// The test of a negation or a condition came to a goal with this fault.
    #[error("tests a call to {}, which {fault}", goal.map_or_else(String::new, indicator))]
    Within { goal: Option<Functor>, fault: Box<Fault> },
}

impl Fault {
    pub fn within(self, goal: Option<Functor>) -> Self {
        Self::Within { goal, fault: Box::new(self) }
    }
}

/// Whether the test of a `\+` or an if-then-else has a solution.
#[derive(Clone, Debug)]
pub struct Question {
    pub goals: Vec<Term>,
    locals: Vec<Term>,
    /// The goals to go on with if it has one, and if it has none. `None` fails.
    then: Option<Vec<Term>>,
    otherwise: Option<(Way, Vec<Term>)>,
}

/// What a search made of a [`Question`].
pub enum Reply {
    /// A solution binds only local variables. The equation gives them their values.
    Yes(Option<(Term, Term)>),
    No,
    Unsettled,
}

impl Question {
    /// Whether it matters which solution comes first.
    pub fn commits(&self) -> bool {
        !self.locals.is_empty() && self.then.is_some()
    }

    /// Whether the bindings since the mark leave the other goals' variables as free as they were.
    pub fn binds_only_locals(&self, heap: &Heap, mark: Mark) -> bool {
        binds_only(heap, mark, &self.locals)
    }

    /// The unbound variables that other goals could bind.
    pub fn unknowns(&self, heap: &mut Heap) -> Vec<Term> {
        let mut known: FxHashSet<_> = self.locals.iter().copied().collect();
        let mut unknowns = Vec::new();
        for &goal in &self.goals {
            unknowns.extend(heap.variables(goal).iter().filter(|&&var| known.insert(var)));
        }
        unknowns
    }

    pub fn answered(self, heap: &mut Heap, reply: Reply) -> Outcome {
        let branch = match reply {
            Reply::Unsettled => return Outcome::Wait(self.unknowns(heap)),
            Reply::Yes(equation) => {
                self.then.map(|body| Branch { way: Way::First, equation, body })
            }
            Reply::No => self.otherwise.map(|(way, body)| Branch { way, equation: None, body }),
        };
        branch.map_or(Outcome::Fail, |branch| Outcome::Ways(branch, None))
    }
}

/// Whether the bindings since a mark leave all variables but `locals` as free as they were.
pub fn binds_only(heap: &Heap, mark: Mark, locals: &[Term]) -> bool {
    // A shared variable may have been bound to a local one, which only renames it.
    let mut targets = FxHashSet::default();
    let shared = heap.bound_since(mark).filter(|var| !locals.contains(var));
    shared.map(|var| heap.deref(var)).all(|to| locals.contains(&to) && targets.insert(to))
}

/// Settles a resolved built-in goal as far as it can be without searching. It binds nothing.
pub fn examine(builtin: Builtin, heap: &mut Heap, goal: Term) -> Outcome {
    let (goal, locals) = without_locals(heap, goal);
    let locals = locals.iter().flat_map(|&all| heap.args(all)).filter(|var| var.is_var()).collect();
    settle(builtin, heap, goal, locals).unwrap_or_else(|early| early)
}

/// `Err` is an outcome too: one that ends the examination early.
type Settled<T> = Result<T, Outcome>;

fn settle(builtin: Builtin, heap: &mut Heap, goal: Term, locals: Vec<Term>) -> Settled<Outcome> {
    let arg = |heap: &Heap, index| heap.arg(goal, index);
    Ok(match builtin {
        Builtin::True => holds_if(true),
        Builtin::Fail => Outcome::Fail,
        Builtin::Unify => equate(arg(heap, 0), arg(heap, 1)),
        Builtin::Differ => holds_if(!equal_for_good(heap, goal, &locals)?),
        Builtin::Same => holds_if(equal_for_good(heap, goal, &[])?),
        Builtin::Is => {
            let value = value_of(heap, arg(heap, 1))?;
            equate(arg(heap, 0), heap.number(&value))
        }
        Builtin::Compare(comparison) => {
            let (left, right) = (value_of(heap, arg(heap, 0))?, value_of(heap, arg(heap, 1))?);
            holds_if(comparison.holds_between(&left, &right))
        }
        Builtin::Type(test) => holds_if(has_type(test, heap.view(bound(arg(heap, 0))?))),
        Builtin::Succ => succ(heap, goal)?,
        Builtin::Between => between(heap, goal)?,
        Builtin::Or => {
            let (left, right) = (bound(arg(heap, 0))?, goals_of(heap, arg(heap, 1))?);
            match heap.unpack(left, sym::ARROW) {
                Some(arrow) => conditional(heap, arrow, Some(right), locals)?,
                None => Outcome::Ways(
                    calling(Way::First, goals_of(heap, left)?),
                    Some(calling(Way::Second, right)),
                ),
            }
        }
        Builtin::IfThen => conditional(heap, [arg(heap, 0), arg(heap, 1)], None, locals)?,
        Builtin::Not => {
            let goals = goals_of(heap, arg(heap, 0))?;
            Outcome::Ask(Question {
                goals,
                locals,
                then: None,
                otherwise: Some((Way::First, Vec::new())),
            })
        }
        Builtin::Call => {
            let closure = bound(arg(heap, 0))?;
            let name = heap.functor(closure).ok_or(Outcome::Fault(Fault::NotCallable))?.name();
            let args: Vec<_> = heap.args(closure).chain(heap.args(goal).skip(1)).collect();
            let called =
                if heap.args(goal).len() == 1 { closure } else { heap.compound(name, &args) };
            Outcome::Ways(calling(Way::First, goals_of(heap, called)?), None)
        }
        Builtin::Phrase => {
            let rest = heap.args(goal).nth(2).unwrap_or(Term::atom(sym::NIL));
            let (body, list) = (bound(arg(heap, 0))?, arg(heap, 1));
            let called = grammar_body(heap, body, list, rest).map_err(|error| match error {
                GrammarError::Unbound(var) => Outcome::Wait(vec![var]),
                other => Outcome::Fault(Fault::Grammar(other.to_string())),
            })?;
            Outcome::Ways(calling(Way::First, goals_of(heap, called)?), None)
        }
    })
}

pub fn holds_if(holds: bool) -> Outcome {
    if holds { Outcome::Ways(calling(Way::First, Vec::new()), None) } else { Outcome::Fail }
}

fn calling(way: Way, body: Vec<Term>) -> Branch {
    Branch { way, equation: None, body }
}

fn equation(left: Term, right: Term) -> Branch {
    Branch { way: Way::First, equation: Some((left, right)), body: Vec::new() }
}

fn equate(left: Term, right: Term) -> Outcome {
    Outcome::Ways(equation(left, right), None)
}

fn bound(term: Term) -> Settled<Term> {
    if term.is_var() { Err(Outcome::Wait(vec![term])) } else { Ok(term) }
}

/// The goals of a conjunction. It waits for each, so that their number never changes.
fn goals_of(heap: &Heap, body: Term) -> Settled<Vec<Term>> {
    let goals =
        conjuncts_within(heap, body, MOST_GOALS).ok_or(Outcome::Fault(Fault::TooManyGoals))?;
    for &goal in &goals {
        heap.functor(bound(goal)?).ok_or(Outcome::Fault(Fault::NotCallable))?;
    }
    Ok(goals)
}

fn conditional(
    heap: &Heap,
    [test, then]: [Term; 2],
    otherwise: Option<Vec<Term>>,
    locals: Vec<Term>,
) -> Settled<Outcome> {
    Ok(Outcome::Ask(Question {
        goals: goals_of(heap, test)?,
        locals,
        then: Some(goals_of(heap, then)?),
        otherwise: otherwise.map(|body| (Way::Second, body)),
    }))
}

/// Whether a goal's two arguments are equal whatever is bound later, or never can be.
fn equal_for_good(heap: &mut Heap, goal: Term, locals: &[Term]) -> Settled<bool> {
    heap.trial(|heap| {
        let mark = heap.mark();
        if !heap.unify(heap.arg(goal, 0), heap.arg(goal, 1), Occurs::Allow) {
            return Ok(false);
        }
        if binds_only(heap, mark, locals) {
            return Ok(true);
        }
        let sides = heap.bound_since(mark).flat_map(|var| [var, heap.deref(var)]);
        Err(Outcome::Wait(sides.filter(|side| side.is_var()).collect()))
    })
}

fn value_of(heap: &Heap, term: Term) -> Settled<Number> {
    evaluate(heap, term).map_err(|error| match error {
        ArithError::Unbound(var) => Outcome::Wait(vec![var]),
        other => Outcome::Fault(Fault::Arithmetic(other)),
    })
}

fn has_type(test: TypeTest, view: View) -> bool {
    match test {
        TypeTest::Atom => matches!(view, View::Atom(name) if name != sym::NIL),
        TypeTest::Atomic => !matches!(view, View::Compound(..)),
        TypeTest::Compound => matches!(view, View::Compound(..)),
        TypeTest::Float => matches!(view, View::Number(Number::Float(_))),
        TypeTest::Integer => matches!(view, View::Number(Number::Int(_) | Number::Big(_))),
        TypeTest::Number => matches!(view, View::Number(_)),
        TypeTest::String => matches!(view, View::String(_)),
    }
}

fn integer(heap: &Heap, term: Term) -> Settled<Number> {
    let number = heap.as_number(bound(term)?).filter(|number| !matches!(number, Number::Float(_)));
    number.ok_or(Outcome::Fault(Fault::NotInteger))
}

fn shifted(heap: &mut Heap, integer: &Number, by: i64) -> Term {
    heap.number(&match integer {
        Number::Int(value) => {
            value.checked_add(by).map_or_else(|| (BigInt::from(*value) + by).into(), Number::Int)
        }
        Number::Big(value) => (value + by).into(),
        Number::Float(value) => Number::Float(value + by as f64),
    })
}

fn succ(heap: &mut Heap, goal: Term) -> Settled<Outcome> {
    let (lower, upper) = (heap.arg(goal, 0), heap.arg(goal, 1));
    let (given, other, least, by) = match (lower.is_var(), upper.is_var()) {
        (true, true) => return Err(Outcome::Wait(vec![lower, upper])),
        (true, false) => (upper, lower, 1, -1),
        (false, _) => (lower, upper, 0, 1),
    };
    let value = integer(heap, given)?;
    if compare_numbers(&value, &Number::Int(least)).is_lt() {
        return Ok(Outcome::Fail);
    }
    Ok(equate(other, shifted(heap, &value, by)))
}

fn between(heap: &mut Heap, goal: Term) -> Settled<Outcome> {
    let [first, top, item] = std::array::from_fn(|index| heap.arg(goal, index));
    let endless =
        top.as_atom().is_some_and(|name| ["inf", "infinite"].map(Symbol::new).contains(&name));
    let low = integer(heap, first)?;
    let high = if endless { Number::Float(f64::INFINITY) } else { integer(heap, top)? };
    let least = if item.is_var() { low.clone() } else { integer(heap, item)? };
    if compare_numbers(&least, &low).is_lt() || compare_numbers(&least, &high).is_gt() {
        return Ok(Outcome::Fail);
    }
    let rest = compare_numbers(&low, &high).is_lt().then(|| {
        let next = shifted(heap, &low, 1);
        calling(Way::Second, vec![heap.compound(heap.header(goal).name(), &[next, top, item])])
    });
    Ok(Outcome::Ways(equation(item, first), rest))
}
