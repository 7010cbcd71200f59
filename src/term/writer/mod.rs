//! Terms as SWI-Prolog writes them, for a program's own output. What strew itself says of terms
//! goes through the [`Printer`](super::Printer).

mod clause;
mod tokens;

use std::borrow::Cow;

use rustc_hash::FxHashMap;

pub use self::clause::ClauseLayout;
use self::tokens::Tokens;
pub use self::tokens::{Escapes, number_text};
use super::{Heap, Operators, Priority, Symbol, Term, View, spelling, sym};

/// The options of `write_term/2`.
#[derive(Clone, Default)]
pub struct Style {
    pub quoted: bool,
    pub escapes: Escapes,
    pub ignore_ops: bool,
    /// Whether `{a}` is written `{}(a)`.
    pub plain_braces: bool,
    /// Whether `[a]` is written `'[|]'(a,[])`.
    pub plain_lists: bool,
    /// Whether `'$VAR'(1)` is written `B`.
    pub numbervars: bool,
    /// Whether a space follows each comma.
    pub spacious: bool,
    /// That of the place where the term stands, if it is not a whole clause.
    pub priority: Option<Priority>,
    /// Names for some variables.
    pub names: FxHashMap<Term, String>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum WriteError {
    TooLong,
    TooDeep,
    /// Where the term has several cycles, SWI-Prolog's text depends on how it shares their parts.
    Cyclic,
}

/// The variable that `'$VAR'(number)` stands for: `A` to `Z`, then `A1` and so on.
pub fn numbered_name(number: u64) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}

enum Piece {
    Term(Term, Priority),
    /// A term beside an operator, where an atom that is an operator needs brackets.
    Operand(Term, Priority),
    /// What follows an element of a list.
    Tail(Term),
    Token(&'static str),
    Infix(Symbol),
    Postfix(Symbol),
}

struct Writer<'a> {
    heap: &'a Heap,
    operators: &'a Operators,
    style: &'a Style,
    /// The part of a cyclic term that is written as a name.
    cycle: Option<Term>,
    tokens: Tokens,
    /// What is still to be written, last first.
    pending: Vec<Piece>,
}

const CYCLE_NAME: &str = "S_1";

impl Style {
    pub fn write(
        &self,
        heap: &Heap,
        operators: &Operators,
        term: Term,
        most_bytes: usize,
    ) -> Result<String, WriteError> {
        let (tokens, pending) = Default::default();
        let mut writer = Writer { heap, operators, style: self, cycle: None, tokens, pending };
        let term = heap.deref(term);
        match heap.cycle_entries(term)[..] {
            [] => writer.pending.push(Piece::Term(term, self.priority.unwrap_or(Priority::CLAUSE))),
            [entry] if self.numbervars => {
                writer.cycle = Some(entry);
                writer.tokens.push("@(");
                writer.then([",[", CYCLE_NAME, "="].map(Piece::Token));
                writer.pending.push(Piece::Term(term, Priority::ARGUMENT));
                writer.drain(most_bytes)?;
                writer.pending.push(Piece::Token("])"));
                writer.term(entry, Priority::VALUE);
            }
            _ => return Err(WriteError::Cyclic),
        }
        writer.drain(most_bytes)?;
        Ok(writer.tokens.text)
    }

    fn atom(&self, name: Symbol) -> Cow<'static, str> {
        let text = name.as_str();
        if self.quoted && spelling::needs_quotes(text) {
            tokens::quoted(text, '\'', self.escapes).into()
        } else {
            text.into()
        }
    }
}

impl Writer<'_> {
    fn drain(&mut self, most_bytes: usize) -> Result<(), WriteError> {
        while let Some(piece) = self.pending.pop() {
            self.piece(piece);
            if self.tokens.text.len() > most_bytes {
                return Err(WriteError::TooLong);
            }
        }
        Ok(())
    }

    /// Puts pieces, in their order, before all that is pending.
    fn then<const N: usize>(&mut self, pieces: [Piece; N]) {
        self.pending.extend(pieces.into_iter().rev());
    }

    fn comma(&self) -> Piece {
        Piece::Token(if self.style.spacious { ", " } else { "," })
    }

    fn piece(&mut self, piece: Piece) {
        match piece {
            Piece::Term(term, _) | Piece::Operand(term, _) if Some(term) == self.cycle => {
                self.tokens.push(CYCLE_NAME);
            }
            Piece::Operand(term, _) if self.is_operator(term) => {
                self.bracket();
                self.term(term, Priority::CLAUSE);
            }
            Piece::Term(term, room) | Piece::Operand(term, room) => self.term(term, room),
            Piece::Tail(rest) if rest == Term::atom(sym::NIL) => {}
            Piece::Tail(rest) => match self.heap.unpack(rest, sym::CONS) {
                Some([item, tail]) if Some(rest) != self.cycle => {
                    self.then([
                        self.comma(),
                        Piece::Term(item, Priority::ARGUMENT),
                        Piece::Tail(tail),
                    ]);
                }
                _ => self.then([Piece::Token("|"), Piece::Term(rest, Priority::ARGUMENT)]),
            },
            Piece::Token(token) => _ = self.tokens.push(token),
            Piece::Infix(sym::COMMA) => self.pending.push(self.comma()),
            Piece::Infix(sym::BAR) => {
                self.tokens.push(if self.style.spacious { "| " } else { "|" });
            }
            Piece::Infix(name) => self.tokens.push_infix_operator(&self.style.atom(name)),
            Piece::Postfix(name) => _ = self.tokens.push(&self.style.atom(name)),
        }
    }

    fn is_operator(&self, term: Term) -> bool {
        term.as_atom().is_some_and(|name| self.operators.roles(name) != Default::default())
    }

    /// Puts brackets around what is written next.
    fn bracket(&mut self) {
        self.tokens.push("(");
        self.pending.push(Piece::Token(")"));
    }

    fn term(&mut self, term: Term, room: Priority) {
        let style = self.style;
        let token: Cow<str> = match self.heap.view(term) {
            View::Var(var) => match style.names.get(&var) {
                Some(name) => name.into(),
                None => format!("_{}", var.address()).into(),
            },
            View::Atom(name) => style.atom(name),
            View::Number(number) => number_text(&number).into(),
            View::String(text) if style.quoted => {
                tokens::quoted(text.as_str(), '"', style.escapes).into()
            }
            View::String(text) => text.as_str().into(),
            View::Compound(functor, _) => match self.variable_name(term) {
                Some(name) => name.into(),
                None => return self.compound(functor.name(), term, room),
            },
        };
        self.tokens.push(&token);
    }

    fn variable_name(&self, term: Term) -> Option<String> {
        let functor = Some(self.heap.header(term)).filter(|it| it.arity() == 1)?;
        if !self.style.numbervars || functor.name().as_str() != "$VAR" {
            return None;
        }
        let inner = self.heap.arg(term, 0);
        match (inner.as_small(), inner.as_atom().map(Symbol::as_str)) {
            (Some(number @ 0..), _) => Some(numbered_name(number as u64)),
            (Some(number), _) => Some(format!("S_{}", -number)),
            (_, name) => name
                .filter(|name| name.starts_with(spelling::starts_variable))
                .filter(|name| name.chars().all(spelling::continues_word))
                .map(str::to_owned),
        }
    }

    fn compound(&mut self, name: Symbol, term: Term, room: Priority) {
        let (heap, style) = (self.heap, self.style);
        let (arity, first) = (heap.header(term).arity(), heap.arg(term, 0));
        let roles = if style.ignore_ops { Default::default() } else { self.operators.roles(name) };
        let operator = match arity {
            1 => roles.prefix.or(roles.postfix),
            2 => roles.infix,
            _ => None,
        };
        if (name, arity) == (sym::CONS, 2) && !style.plain_lists {
            self.tokens.push("[");
            let rest = Piece::Tail(heap.arg(term, 1));
            self.then([Piece::Term(first, Priority::ARGUMENT), rest, Piece::Token("]")]);
        } else if (name, arity) == (sym::CURLY, 1) && !style.plain_braces {
            self.tokens.push("{");
            self.then([Piece::Term(first, Priority::CLAUSE), Piece::Token("}")]);
        } else if let Some(operator) = operator {
            if operator.priority > room {
                self.bracket();
            }
            let left = Piece::Operand(first, operator.left());
            if arity == 2 {
                let right = Piece::Operand(heap.arg(term, 1), operator.right());
                self.then([left, Piece::Infix(name), right]);
            } else if roles.prefix.is_some() {
                self.tokens.push_prefix_operator(&style.atom(name));
                self.pending.push(Piece::Operand(first, operator.right()));
            } else {
                self.then([left, Piece::Postfix(name)]);
            }
        } else {
            self.tokens.push(&style.atom(name));
            self.bracket();
            for arg in heap.args(term).skip(1).rev() {
                self.then([self.comma(), Piece::Term(arg, Priority::ARGUMENT)]);
            }
            self.pending.push(Piece::Term(first, Priority::ARGUMENT));
        }
    }
}
