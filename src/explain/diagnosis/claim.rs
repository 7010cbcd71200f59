//! What a computation says about one call: the subject of a question.

use crate::engine::prolog::{Machine, World};
use crate::explain::{Excerpt, Variant};
use crate::program::{Callee, Program};
use crate::term::{Functor, Heap, Symbol, Term, Time, sym};

/// A respect in which a call can go wrong.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Aspect {
    /// Which instances its answers cover, and whether it throws. Only this is asked of a user.
    Answers,
    /// How far each answer is bound, and which goals wait on it.
    Form,
    /// The order and number of its answers.
    Order,
    Database,
    Output,
}

#[derive(Clone)]
pub struct Answer {
    pub goal: Excerpt,
    /// Covers the goals that wait on its variables too.
    pub form: Variant,
}

/// What follows the last answer.
#[derive(Clone)]
pub enum End {
    /// Nothing is claimed: more answers may follow.
    Open,
    Complete,
    Threw(Excerpt),
    Halted,
}

/// What a call did on its way to an answer, or to its end.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Effects {
    pub output: String,
    /// The dynamic predicates that are no longer as they were at the call.
    pub changed: Vec<(Functor, Variant)>,
}

/// Why a call might do something else if it were made alone.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Entanglement {
    /// It uses input, a global variable or the like, which earlier calls have used too. It was
    /// called at this step.
    HiddenState(Time),
    /// The database changed between two of its answers.
    ChangedMeanwhile,
    TooManyAnswers,
}

#[derive(Clone)]
pub struct Claim {
    pub called: Excerpt,
    /// `Setup :- Called`, if goals must run first to bring about the state that it was called in.
    pub setting: Option<Excerpt>,
    pub answers: Vec<Answer>,
    pub end: End,
    /// One for each answer, and then one for the end. They are only gathered when asked for.
    pub effects: Vec<Effects>,
    pub entanglement: Option<Entanglement>,
    pub uses_database: bool,
    pub uses_hidden_state: bool,
    /// Whether it could close a loop against a goal above it.
    pub can_loop: bool,
    /// About how many steps it took. The query's own is worth any cost.
    pub cost: u64,
}

impl Claim {
    /// That a goal has no other answers than these.
    pub fn new(called: Excerpt, answers: Vec<Answer>, end: End) -> Self {
        Self {
            called,
            setting: None,
            answers,
            end,
            effects: Vec::new(),
            entanglement: None,
            uses_database: false,
            uses_hidden_state: false,
            can_loop: false,
            cost: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        let terms = self.answers.iter().map(|answer| &answer.goal).chain(&self.setting);
        terms.chain([&self.called]).map(Excerpt::bytes).sum()
    }
}

/// The goals that wait on a term's variables.
fn waiting_on(machine: &mut Machine, term: Term) -> Vec<Term> {
    let residue: Vec<_> = machine.residue().collect();
    if residue.is_empty() {
        return residue;
    }
    machine.trial(|heap, _| {
        let vars = heap.variables(term).to_vec();
        let shares = |&goal: &Term| heap.variables(goal).iter().any(|var| vars.contains(var));
        residue.into_iter().filter(shares).collect()
    })
}

impl Answer {
    pub fn plain(goal: Excerpt) -> Self {
        Self { form: goal.variant(), goal }
    }

    /// A goal that has just succeeded.
    pub fn take(machine: &mut Machine, goal: Term) -> Self {
        let waiting = waiting_on(machine, goal);
        let answer = Self::plain(Excerpt::new(machine.heap(), goal));
        let mut forms: Vec<_> =
            waiting.iter().map(|&it| Variant::of(machine.heap(), &[goal, it])).collect();
        if forms.is_empty() {
            return answer;
        }
        forms.sort_unstable();
        Self { form: Variant::digest(forms), ..answer }
    }
}

fn clauses(heap: &mut Heap, world: &World, functor: Functor) -> Vec<Term> {
    world.database.clauses(functor).map(|clause| heap.restore(&clause.term)).collect()
}

/// The contents of each dynamic predicate that has clauses.
#[derive(Clone, Default)]
pub struct Tables(Vec<(Functor, Variant)>);

impl Tables {
    pub fn of(machine: &mut Machine) -> Self {
        Self(machine.trial(|heap, world| {
            let table = |functor| {
                let clauses = clauses(heap, world, functor).into_iter();
                let each: Vec<_> = clauses.map(|clause| Variant::of(heap, &[clause])).collect();
                (functor, Variant::digest(each))
            };
            world
                .database
                .predicates()
                .filter(|&it| world.database.len(it) > Some(0))
                .map(table)
                .collect()
        }))
    }

    /// Those that differ from earlier ones, in an order that two runs agree on.
    pub fn since(&self, before: &Self) -> Vec<(Functor, Variant)> {
        let gone = before.0.iter().filter(|old| self.0.iter().all(|new| new.0 != old.0));
        let new = self.0.iter().filter(|new| !before.0.contains(new)).copied();
        let mut changed: Vec<_> = new.chain(gone.map(|old| (old.0, Variant::default()))).collect();
        changed.sort_by_key(|(functor, _)| (functor.name().as_str(), functor.arity()));
        changed
    }
}

/// The [`Claim::setting`] of a goal that is being called. It covers the goals that wait on it and,
/// if `with_database`, the dynamic predicates that are no longer as they are written.
pub fn setting(
    program: &Program,
    machine: &mut Machine,
    goal: Term,
    with_database: bool,
) -> Option<Excerpt> {
    let mut setup = waiting_on(machine, goal);
    machine.trial(|heap, world| {
        for functor in world.database.predicates().filter(|_| with_database) {
            let as_written = match program.lookup(functor) {
                Callee::Defined(pred) => program.predicate(pred).clauses.len(),
                _ => usize::MAX,
            };
            if world.database.len(functor) == Some(as_written)
                && world.database.clauses(functor).all(|it| it.written.is_some())
            {
                continue;
            }
            let args: Vec<_> = (0..functor.arity()).map(|_| heap.var(sym::ANONYMOUS)).collect();
            let head = heap.compound(functor.name(), &args);
            setup.push(heap.compound(Symbol::new("retractall"), &[head]));
            for clause in clauses(heap, world, functor) {
                setup.push(heap.compound(Symbol::new("assertz"), &[clause]));
            }
        }
        let setup =
            setup.into_iter().rev().reduce(|rest, it| heap.compound(sym::COMMA, &[it, rest]))?;
        let whole = heap.compound(sym::NECK, &[setup, goal]);
        Some(Excerpt::new(heap, whole))
    })
}
