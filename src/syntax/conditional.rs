//! `:- if(Condition)` and its kin. A condition is decided without running the program.

use super::token::Span;
use crate::program::{Builder, Callee, Flags, Program, is_system, library_exports, unqualified};
use crate::term::{Copier, Functor, Heap, Number, Occurs, Symbol, Term, evaluate, indicator, sym};

/// How many goals a condition may take. It also bounds the recursion here.
const MOST_GOALS: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    /// No branch has been taken yet.
    Waiting,
    /// An earlier one was taken, or the whole lies in a branch that was not.
    Passed,
}

struct Open {
    span: Span,
    branch: Branch,
    has_else: bool,
}

/// The `:- if`s of one file that are open, outermost first.
#[derive(Default)]
pub struct Conditionals(Vec<Open>);

pub enum Switch {
    If(Term),
    Elif(Term),
    Else,
    Endif,
}

impl Switch {
    pub fn of(heap: &Heap, sentence: Term) -> Option<Self> {
        let [goal] = heap.unpack(sentence, sym::NECK)?;
        let functor = heap.functor(goal)?;
        match (functor.name().as_str(), functor.arity()) {
            ("if", 1) => Some(Self::If(heap.arg(goal, 0))),
            ("elif", 1) => Some(Self::Elif(heap.arg(goal, 0))),
            ("else", 0) => Some(Self::Else),
            ("endif", 0) => Some(Self::Endif),
            _ => None,
        }
    }
}

impl Conditionals {
    pub fn is_skipping(&self) -> bool {
        self.0.last().is_some_and(|open| open.branch != Branch::Taken)
    }

    pub fn unclosed(&self) -> Option<Span> {
        self.0.last().map(|open| open.span)
    }

    pub fn obey(
        &mut self,
        switch: Switch,
        span: Span,
        decide: impl FnOnce(Term) -> Result<bool, String>,
    ) -> Result<(), String> {
        if let Switch::If(_) = switch {
            let branch = if self.is_skipping() { Branch::Passed } else { Branch::Waiting };
            self.0.push(Open { span, branch, has_else: false });
        }
        let open = self.0.last_mut().ok_or("no `:- if` comes before this in the file")?;
        let condition = match switch {
            Switch::Endif => {
                self.0.pop();
                return Ok(());
            }
            _ if open.has_else => return Err("only `:- endif` can follow `:- else`".into()),
            Switch::If(condition) | Switch::Elif(condition) => Some(condition),
            Switch::Else => None,
        };
        open.has_else = condition.is_none();
        if std::mem::replace(&mut open.branch, Branch::Passed) == Branch::Waiting {
            let holds = condition.map_or(Ok(true), decide)?;
            open.branch = if holds { Branch::Taken } else { Branch::Waiting };
        }
        Ok(())
    }
}

/// Whether a condition holds of what has been loaded so far.
pub fn decide(builder: &Builder, condition: Term) -> Result<bool, String> {
    let (program, mut heap) = (builder.program(), Heap::default());
    let condition = Copier::default().import(&mut heap, &program.heap, condition);
    let mut solver = Solver { builder, program, heap, budget: MOST_GOALS };
    solver.solve(&[condition]).map_err(|why| {
        format!("this condition cannot be decided without running the program: {why}")
    })
}

struct Solver<'a> {
    builder: &'a Builder,
    program: &'a Program,
    heap: Heap,
    budget: usize,
}

impl Solver<'_> {
    /// Whether some goals hold together. It leaves no bindings.
    fn solve(&mut self, goals: &[Term]) -> Result<bool, String> {
        let Some((&goal, rest)) = goals.split_first() else { return Ok(true) };
        self.budget = self.budget.checked_sub(1).ok_or("it has too many goals")?;
        let mark = self.heap.mark();
        let holds = self.step(goal, rest);
        self.heap.undo(mark);
        holds
    }

    fn step(&mut self, goal: Term, rest: &[Term]) -> Result<bool, String> {
        let goal = unqualified(&self.heap, goal);
        let functor = self.heap.functor(goal).ok_or("a part of it is not a goal")?;
        let args: Vec<_> = self.heap.args(goal).collect();
        let before_rest = |first: &[Term]| [first, rest].concat();
        let unknown = || format!("it calls {}", indicator(functor));
        let holds = match (functor.name().as_str(), &args[..], self.program.lookup(functor)) {
            (_, _, Callee::Defined(pred)) => {
                for fact in self.builder.facts(pred).ok_or_else(unknown)? {
                    let mark = self.heap.mark();
                    let fact = Copier::default().import(&mut self.heap, &self.program.heap, fact);
                    if self.unify(goal, fact) && self.solve(rest)? {
                        return Ok(true);
                    }
                    self.heap.undo(mark);
                }
                false
            }
            ("true" | "otherwise", [], _) => true,
            ("fail" | "false", [], _) => false,
            (",", [_, _], _) => return self.solve(&before_rest(&args)),
            (";", &[left, right], _) => {
                return Ok(
                    self.solve(&before_rest(&[left]))? || self.solve(&before_rest(&[right]))?
                );
            }
            ("call", &[inner], _) | ("catch", &[inner, _, _], _) => {
                return self.solve(&before_rest(&[inner]));
            }
            ("\\+" | "not", &[inner], _) => !self.solve(&[inner])?,
            ("=", &[a, b], _) => self.unify(a, b),
            ("\\=", &[a, b], _) => !self.heap.unifiable(a, b, Occurs::Check),
            (name @ ("==" | "\\=="), &[a, b], _) => self.heap.identical(a, b) == (name == "=="),
            (_, &[a, b], Callee::Builtin(crate::program::Builtin::Compare(comparison))) => {
                let value = |side| evaluate(&self.heap, side).map_err(|error| error.to_string());
                comparison.holds_between(&value(a)?, &value(b)?)
            }
            ("current_prolog_flag", &[flag, value], _) => {
                let name = flag.as_atom().ok_or_else(unknown)?.as_str();
                let known = prolog_flag(&mut self.heap, self.program.flags, name);
                let known =
                    known.ok_or_else(|| format!("strew does not know the flag `{name}`"))?;
                known.is_some_and(|known| self.unify(value, known))
            }
            ("exists_source", &[source], _) => {
                let library =
                    super::directive::library(&self.heap, source).ok_or("it asks for a file")?;
                library_exports(&library).is_some()
            }
            ("current_op", &[priority, specifier, name], _) => {
                let roles = self.program.operators.roles(name.as_atom().ok_or_else(unknown)?);
                for operator in [roles.prefix, roles.infix, roles.postfix].into_iter().flatten() {
                    let found = [
                        Term::small(operator.priority.value().into()).ok_or_else(unknown)?,
                        Term::atom(Symbol::new(operator.specifier.name())),
                    ];
                    let equations = [[priority, found[0]], [specifier, found[1]]]
                        .map(|sides| self.heap.compound(sym::EQUALS, &sides));
                    if self.solve(&before_rest(&equations))? {
                        return Ok(true);
                    }
                }
                false
            }
            ("current_predicate", &[spec], _) => {
                let (name, arity) =
                    super::directive::indicator(&self.heap, spec).map_err(|_| unknown())?;
                self.builder.is_loaded(Functor::new(name, arity.ok_or_else(unknown)?))
            }
            ("current_predicate", &[name, head], _) => {
                let head = self.heap.functor(unqualified(&self.heap, head)).ok_or_else(unknown)?;
                self.builder.is_loaded(head) && self.unify(name, Term::atom(head.name()))
            }
            ("predicate_property", &[head, property], _) => {
                let head = self.heap.functor(unqualified(&self.heap, head)).ok_or_else(unknown)?;
                self.has_property(head, property).ok_or_else(unknown)?
            }
            _ => return Err(unknown()),
        };
        Ok(holds && self.solve(rest)?)
    }

    fn unify(&mut self, a: Term, b: Term) -> bool {
        self.heap.unify(a, b, Occurs::Check)
    }

    fn has_property(&self, head: Functor, property: Term) -> Option<bool> {
        let callee = self.program.lookup(head);
        let is_dynamic =
            matches!(callee, Callee::Defined(pred) if self.program.predicate(pred).dynamic);
        if callee == Callee::Undefined {
            return Some(property.as_atom().is_some_and(|name| name.as_str() == "undefined"));
        }
        match if property.is_var() { "defined" } else { property.as_atom()?.as_str() } {
            "defined" | "visible" => Some(true),
            "undefined" => Some(false),
            "built_in" | "system" => Some(is_system(head) && !self.program.owns(head)),
            "dynamic" => Some(is_dynamic),
            "static" => Some(!is_dynamic),
            _ => None,
        }
    }
}

/// A flag as SWI-Prolog 9 has it on Unix, where it may have no value. It is the same on every
/// machine, so that a journal loads alike on all of them.
fn prolog_flag(heap: &mut Heap, flags: Flags, name: &str) -> Option<Option<Term>> {
    let word = |word| Term::atom(Symbol::new(word));
    let mut integer = |value| heap.number(&Number::Int(value));
    Some(Some(match name {
        "dialect" | "emulated_dialect" => word("swi"),
        "version" => integer(90004),
        "version_data" => {
            let parts = [integer(9), integer(0), integer(4), Term::atom(sym::NIL)];
            heap.compound(Symbol::new("swi"), &parts)
        }
        "max_integer" => integer(i64::MAX),
        "min_integer" => integer(i64::MIN),
        "unix" => word("true"),
        "bounded" | "iso" | "xref" | "optimise" | "prefer_rationals" => word("false"),
        "windows" | "apple" => return Some(None),
        "unknown" => word("error"),
        "occurs_check" => word(if flags.occurs_check { "true" } else { "false" }),
        "double_quotes" => word(flags.double_quotes.name()),
        _ => return None,
    }))
}
