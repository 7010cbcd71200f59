//! The grammar's actions: building terms on a flat stack, and nesting operators by priority.

use rustc_hash::FxHashMap;

use super::problem::{Problem, excerpt};
use super::token::{Literal, Span};
use crate::program::DoubleQuotes;
use crate::term::{Fixity, Heap, Number, Operator, Priority, Symbol, Term, sym};

/// A table that grew past this is dropped, since clearing it would cost that much each time.
const KEPT_CAPACITY: usize = 256;

/// Where a phrase starts on the two stacks. It runs to the top of both.
#[derive(Clone, Copy)]
pub struct Slot {
    terms: u32,
    operators: u32,
}

#[derive(Clone, Copy)]
struct Placed {
    operator: Operator,
    /// How many terms were on the stack when it came.
    after: u32,
    span: Span,
}

struct Variable {
    term: Term,
    /// Where it stands, if it has occurred only once.
    single: Option<Span>,
}

/// Storage that one sentence after another reuses.
#[derive(Default)]
pub struct Scratch {
    terms: Vec<Term>,
    operators: Vec<Placed>,
    variables: FxHashMap<Symbol, Variable>,
    /// The two stacks of the [`Yard`].
    yard: (Vec<Term>, Vec<Operator>),
}

impl Scratch {
    /// The named variables of the last sentence, in order of appearance.
    pub fn variable_names(&self) -> Vec<(Symbol, Term)> {
        let mut named: Vec<_> =
            self.variables.iter().map(|(&name, var)| (name, var.term)).collect();
        named.sort_unstable_by_key(|(_, var)| var.address());
        named
    }

    /// The variables that the last sentence used once, other than `_Name`, in order.
    pub fn singletons(&self) -> Vec<(Symbol, Span)> {
        let once = self.variables.iter().filter_map(|(&name, var)| Some((name, var.single?)));
        let mut found: Vec<_> = once.filter(|(name, _)| !name.as_str().starts_with('_')).collect();
        found.sort_unstable_by_key(|(_, span)| span.start);
        found
    }
}

pub struct Terms<'h> {
    heap: &'h mut Heap,
    stack: &'h mut Scratch,
    double_quotes: DoubleQuotes,
}

impl<'h> Terms<'h> {
    pub fn new(heap: &'h mut Heap, stack: &'h mut Scratch, double_quotes: DoubleQuotes) -> Self {
        stack.terms.clear();
        stack.operators.clear();
        if stack.variables.capacity() > KEPT_CAPACITY {
            stack.variables = FxHashMap::default();
        }
        stack.variables.clear();
        Self { heap, stack, double_quotes }
    }

    fn top(&self) -> Slot {
        Slot { terms: self.stack.terms.len() as u32, operators: self.stack.operators.len() as u32 }
    }

    fn push(&mut self, term: Term) -> Slot {
        let slot = self.top();
        self.stack.terms.push(term);
        slot
    }

    fn replace(&mut self, slot: Slot, term: Term) -> Slot {
        self.stack.terms.truncate(slot.terms as usize);
        self.push(term)
    }

    pub fn take(&self, slot: Slot) -> Term {
        self.stack.terms[slot.terms as usize]
    }

    pub fn atom(&mut self, name: Symbol) -> Slot {
        self.push(Term::atom(name))
    }

    pub fn literal(&mut self, literal: Literal) -> Slot {
        let term = match literal {
            Literal::Int(value) => self.heap.number(&Number::Int(value)),
            Literal::Big(value) => self.heap.number(&Number::from(*value)),
            Literal::Float(value) => self.heap.number(&Number::Float(value)),
            Literal::String(text) => self.text(text, self.double_quotes),
            Literal::Codes(text) => self.text(text, DoubleQuotes::Codes),
        };
        self.push(term)
    }

    fn text(&mut self, text: Symbol, form: DoubleQuotes) -> Term {
        let chars = text.as_str().chars();
        let items: Vec<_> = match form {
            DoubleQuotes::String => return self.heap.string(text),
            DoubleQuotes::Atom => return Term::atom(text),
            DoubleQuotes::Codes => chars.filter_map(|c| Term::small(u32::from(c).into())).collect(),
            DoubleQuotes::Chars => {
                chars.map(|c| Term::atom(Symbol::new(c.encode_utf8(&mut [0; 4])))).collect()
            }
        };
        self.heap.list(&items, Term::atom(sym::NIL))
    }

    pub fn variable(&mut self, name: Symbol, span: Span) -> Slot {
        let term = if name == sym::ANONYMOUS {
            self.heap.var(name)
        } else {
            let known = self.stack.variables.entry(name).and_modify(|var| var.single = None);
            known.or_insert_with(|| Variable { term: self.heap.var(name), single: Some(span) }).term
        };
        self.push(term)
    }

    pub fn compound(&mut self, name: Symbol, args: Slot) -> Slot {
        let term = self.heap.compound(name, &self.stack.terms[args.terms as usize..]);
        self.replace(args, term)
    }

    pub fn list(&mut self, items: Slot) -> Slot {
        self.atom(sym::NIL);
        self.list_with_tail(items)
    }

    pub fn list_with_tail(&mut self, items: Slot) -> Slot {
        let (terms, tail) = (&self.stack.terms, self.stack.terms.len() - 1);
        let term = self.heap.list(&terms[items.terms as usize..tail], terms[tail]);
        self.replace(items, term)
    }

    pub fn operator(&mut self, operator: Operator, span: Span) -> Slot {
        let slot = self.top();
        self.stack.operators.push(Placed { operator, after: slot.terms, span });
        slot
    }

    /// Turns a chain of operands and operators into one term.
    #[inline]
    pub fn resolve(&mut self, chain: Slot) -> Result<Slot, Problem> {
        if self.top().operators == chain.operators { Ok(chain) } else { self.nest(chain) }
    }

    fn nest(&mut self, chain: Slot) -> Result<Slot, Problem> {
        let Scratch { terms, operators, yard: (operands, waiting), .. } = &mut *self.stack;
        operands.clear();
        waiting.clear();
        let mut yard = Yard { heap: self.heap, operands, waiting };
        let mut next = chain.terms as usize;
        let mut postfix = None;
        for placed in operators.drain(chain.operators as usize..) {
            yard.operands.extend(&terms[next..placed.after as usize]);
            next = placed.after as usize;
            yard.admit(placed, postfix)?;
            postfix = Some(placed.operator).filter(|op| op.fixity() == Fixity::Postfix);
        }
        yard.operands.extend(&terms[next..]);
        yard.apply_up_to(Priority::CLAUSE);
        let term = yard.operands[0];
        Ok(self.replace(chain, term))
    }
}

/// Dijkstra's shunting yard. The grammar has made sure that each operator has its operands.
struct Yard<'a> {
    heap: &'a mut Heap,
    operands: &'a mut Vec<Term>,
    /// Operators whose right operand is not finished, the loosest first.
    waiting: &'a mut Vec<Operator>,
}

impl Yard<'_> {
    /// `postfix` is the operator just before this one, if that was a postfix one.
    fn admit(&mut self, placed: Placed, postfix: Option<Operator>) -> Result<(), Problem> {
        let mut operator = placed.operator;
        if operator.fixity() == Fixity::Prefix {
            // `X = \+ a` is not standard, but it can mean only one thing.
            let room = self.waiting.last().map_or(Priority::CLAUSE, |outer| outer.right());
            operator.priority = operator.priority.min(room);
            self.waiting.push(operator);
            return Ok(());
        }
        let in_lemma = self.waiting.get(1).is_some_and(|it| it.name.as_str() == "lemma");
        self.apply_up_to(operator.left());
        let outer = self.waiting.last().copied().filter(|outer| operator.priority > outer.right());
        if let Some(other) = outer.or(postfix.filter(|inner| inner.priority > operator.left())) {
            let [first, second] = [other, operator].map(|op| excerpt(op.name.as_str()));
            let message = format!("operator priority clash: `{second}` cannot follow `{first}`");
            let hint = if operator.name == sym::NECK && in_lemma {
                "a lemma's premises come first, as in q(X) -> p(X)"
            } else if operator.name == sym::NECK {
                "is a full stop missing after the clause before?"
            } else {
                "add brackets to show which applies first"
            };
            return Err(Problem::new(placed.span, message).advise(hint));
        }
        match operator.fixity() {
            Fixity::Postfix => self.apply(operator),
            _ => self.waiting.push(operator),
        }
        Ok(())
    }

    fn apply_up_to(&mut self, limit: Priority) {
        while let Some(operator) = self.waiting.pop_if(|operator| operator.priority <= limit) {
            self.apply(operator);
        }
    }

    fn apply(&mut self, operator: Operator) {
        let start = self.operands.len() - if operator.fixity() == Fixity::Infix { 2 } else { 1 };
        let term = self.heap.compound(operator.name, &self.operands[start..]);
        self.operands.truncate(start);
        self.operands.push(term);
    }
}
