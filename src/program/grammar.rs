//! Translating grammar rules (`-->`) and the bodies given to `phrase` into ordinary goals.

use super::body::qualified;
use crate::term::{Heap, Symbol, Term, View, sym};

/// A body may have this many parts, or as many as its heap has cells. Only sharing gives more.
const MAX_PARTS: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Debug, thiserror::Error)]
pub enum GrammarError {
    /// The variable is the whole body, or the tail of a list of terminals.
    #[error("a grammar body, or the end of a list of terminals in it, is unbound")]
    Unbound(Term),
    #[error("a number cannot be part of a grammar body")]
    NotCallable,
    #[error("the head of a grammar rule must be an atom or a compound term")]
    HeadNotCallable,
    #[error("terminals must be a list that ends in `[]`, or a string")]
    NotTerminals,
    #[error("the grammar body is cyclic or too large")]
    Endless,
}

/// Where the end of the list is bound. The two differ only to a cut or another ordered goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// As early as it can be, which takes the fewest goals: `a --> b, !` is `b(S0,S), !`.
    Compact,
    /// After the goals that are written before the end, as in SWI-Prolog: `b(S0,S1), !, S1 = S`.
    Steadfast,
}

/// The goal that holds when `body` describes the list from `start` up to `end`.
pub fn grammar_body(
    heap: &mut Heap,
    body: Term,
    start: Term,
    end: Term,
) -> Result<Term, GrammarError> {
    Translation::new(heap, Style::Compact).called(body, start, end)
}

/// Like [`grammar_body`], but `end` is bound only after the cuts and goals before it have run.
pub fn steadfast_grammar_body(
    heap: &mut Heap,
    body: Term,
    start: Term,
    end: Term,
) -> Result<Term, GrammarError> {
    Translation::new(heap, Style::Steadfast).called(body, start, end)
}

/// The clause for `head --> body`. Leading terminals go into its head, where they guard it.
pub(super) fn grammar_rule(
    heap: &mut Heap,
    head: Term,
    body: Term,
    style: Style,
) -> Result<Term, GrammarError> {
    let pushback = heap.unpack(head, sym::COMMA);
    let head = pushback.map_or(heap.deref(head), |[head, _]| head);
    if heap.functor(head).is_none() || is_terminals(heap, head) {
        return Err(GrammarError::HeadNotCallable);
    }
    let mut translation = Translation::new(heap, style);
    let (leading, rest) = translation.leading_terminals(body)?;
    let last = translation.heap.var(Symbol::new("S"));
    let first = if rest.is_some() { translation.position() } else { last };
    let mut goal = rest.map(|rest| translation.body(rest, first, last)).transpose()?;
    let returned = pushback.map(|[_, terminals]| translation.terminals(terminals)).transpose()?;
    let mut end = translation.heap.list(&returned.unwrap_or_default(), last);
    if let Some(before) = goal.filter(|_| style == Style::Steadfast && end != last) {
        let position = translation.position();
        goal = Some(translation.staying(before, position, end));
        end = position;
    }
    let start = heap.list(&leading, first);
    let head = extended(heap, head, start, end)?;
    Ok(goal.map_or(head, |goal| heap.compound(sym::NECK, &[head, goal])))
}

fn is_terminals(heap: &Heap, term: Term) -> bool {
    term == Term::atom(sym::NIL)
        || heap.unpack::<2>(term, sym::CONS).is_some()
        || heap.unpack::<1>(term, sym::STRING).is_some()
}

/// A nonterminal with its two extra arguments.
fn extended(heap: &mut Heap, goal: Term, start: Term, end: Term) -> Result<Term, GrammarError> {
    let functor = heap.functor(goal).ok_or(GrammarError::NotCallable)?;
    let args: Vec<_> = heap.args(goal).chain([start, end]).collect();
    Ok(heap.compound(functor.name(), &args))
}

enum Task {
    Part {
        body: Term,
        start: Term,
        end: Term,
    },
    /// Joins the last two goals with a control construct.
    Join(Symbol),
    /// Negates the last goal, which then consumes nothing.
    Negate {
        start: Term,
        end: Term,
    },
}

struct Translation<'a> {
    heap: &'a mut Heap,
    budget: usize,
    positions: usize,
    style: Style,
}

impl<'a> Translation<'a> {
    fn new(heap: &'a mut Heap, style: Style) -> Self {
        let budget = MAX_PARTS.max(heap.top() as usize);
        Self { heap, budget, positions: 0, style }
    }

    fn called(&mut self, body: Term, start: Term, end: Term) -> Result<Term, GrammarError> {
        let body = self.heap.deref(body);
        if body.is_var() { Err(GrammarError::Unbound(body)) } else { self.body(body, start, end) }
    }

    fn spend(&mut self) -> Result<(), GrammarError> {
        self.budget = self.budget.checked_sub(1).ok_or(GrammarError::Endless)?;
        Ok(())
    }

    /// A variable for a position in the list: `S0`, `S1` and so on.
    fn position(&mut self) -> Term {
        self.positions += 1;
        self.heap.var(Symbol::new(&format!("S{}", self.positions - 1)))
    }

    fn terminals(&mut self, mut list: Term) -> Result<Vec<Term>, GrammarError> {
        if let View::String(text) = self.heap.view(list) {
            let codes = text.as_str().chars().map(u32::from);
            return Ok(codes.filter_map(|code| Term::small(code.into())).collect());
        }
        let mut items = Vec::new();
        while let Some([item, rest]) = self.heap.unpack(list, sym::CONS) {
            self.spend()?;
            items.push(item);
            list = rest;
        }
        match list.as_atom() {
            Some(sym::NIL) => Ok(items),
            _ if list.is_var() => Err(GrammarError::Unbound(list)),
            _ => Err(GrammarError::NotTerminals),
        }
    }

    /// The terminals that a body starts with, and the rest of it if there is more.
    fn leading_terminals(&mut self, body: Term) -> Result<(Vec<Term>, Option<Term>), GrammarError> {
        let (mut leading, mut rest) = (Vec::new(), Some(self.heap.deref(body)));
        while let Some(body) = rest {
            let (first, after) = match self.heap.unpack(body, sym::COMMA) {
                Some([first, after]) => (first, Some(after)),
                None => (body, None),
            };
            if !is_terminals(self.heap, first) {
                break;
            }
            leading.extend(self.terminals(first)?);
            rest = after;
        }
        Ok((leading, rest))
    }

    fn body(&mut self, body: Term, start: Term, end: Term) -> Result<Term, GrammarError> {
        let mut tasks = vec![Task::Part { body, start, end }];
        let mut goals = Vec::new();
        while let Some(task) = tasks.pop() {
            let goal = match task {
                Task::Part { body, start, end } => {
                    self.spend()?;
                    if let Some((_, body)) = qualified(self.heap, body) {
                        tasks.push(Task::Part { body, start, end });
                        continue;
                    }
                    if self.split(body, start, end, &mut tasks) {
                        continue;
                    }
                    self.simple(body, start, end)?
                }
                Task::Join(name) => self.heap.compound(name, &goals.split_off(goals.len() - 2)),
                Task::Negate { start, end } => {
                    let goal = self.heap.compound(sym::NOT, &goals.split_off(goals.len() - 1));
                    self.staying(goal, start, end)
                }
            };
            goals.push(goal);
        }
        Ok(goals[0])
    }

    /// Schedules the parts of a control construct, and says whether the body is one.
    fn split(&mut self, body: Term, start: Term, end: Term, tasks: &mut Vec<Task>) -> bool {
        if let Some([inner]) = self.heap.unpack(body, sym::NOT) {
            let anywhere = self.heap.var(sym::ANONYMOUS);
            tasks.push(Task::Negate { start, end });
            tasks.push(Task::Part { body: inner, start, end: anywhere });
            return true;
        }
        let Some(functor) = self.heap.functor(body).filter(|f| f.arity() == 2) else {
            return false;
        };
        let (first, second) = (self.heap.arg(body, 0), self.heap.arg(body, 1));
        let (name, first_end, second_start) = match functor.name() {
            sym::SEMICOLON | sym::BAR => (sym::SEMICOLON, end, start),
            name if matches!(name.as_str(), "," | "->" | "*->") => {
                let middle = if self.consumes_nothing(first) {
                    start
                } else if name == sym::COMMA
                    && self.style == Style::Compact
                    && self.consumes_nothing(second)
                {
                    end
                } else {
                    self.position()
                };
                (name, middle, middle)
            }
            _ => return false,
        };
        tasks.push(Task::Join(name));
        tasks.push(Task::Part { body: second, start: second_start, end });
        tasks.push(Task::Part { body: first, start, end: first_end });
        true
    }

    fn consumes_nothing(&self, body: Term) -> bool {
        let is = |name| self.heap.unpack::<1>(body, name).is_some();
        body == Term::atom(sym::CUT) || is(sym::CURLY) || is(sym::NOT)
    }

    fn simple(&mut self, body: Term, start: Term, end: Term) -> Result<Term, GrammarError> {
        if body.is_var() {
            Ok(self.heap.compound(Symbol::new("phrase"), &[body, start, end]))
        } else if is_terminals(self.heap, body) {
            let terminals = self.terminals(body)?;
            let list = self.heap.list(&terminals, end);
            Ok(self.heap.compound(sym::EQUALS, &[start, list]))
        } else if let Some([goal]) = self.heap.unpack(body, sym::CURLY) {
            Ok(self.staying(goal, start, end))
        } else if body == Term::atom(sym::CUT) {
            Ok(self.staying(body, start, end))
        } else if body == Term::atom(sym::CURLY) {
            Ok(self.staying(Term::atom(sym::TRUE), start, end))
        } else {
            extended(self.heap, body, start, end)
        }
    }

    /// A goal that leaves the list as it is.
    fn staying(&mut self, goal: Term, start: Term, end: Term) -> Term {
        if start == end {
            return goal;
        }
        let same = self.heap.compound(sym::EQUALS, &[start, end]);
        self.heap.compound(sym::COMMA, &[goal, same])
    }
}
