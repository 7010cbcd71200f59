//! The tokens of one sentence, with each name given its role: atom, functor or operator.
//!
//! The role depends on the operator table and on whether an operand is due, which a fixed grammar
//! cannot know. So `-` is a sign in `f(-1)`, infix in `a -1` and `a-(b)`, and an atom in `[-]`.

use super::lexer::{Dialect, Lexer};
use super::problem::Problem;
use super::token::{Span, Token};
use crate::program::Edition;
use crate::term::spelling::{PAPER_NECK, starts_atom};
use crate::term::{Operator, Operators, Priority, Specifier, Symbol, sym};

/// In tokens. Brackets with a longer start are taken for arguments.
const LONGEST_FIRST_ARGUMENT: usize = 1000;

/// What a sentence has shown so far, for explaining an error in it.
#[derive(Default)]
pub struct Trace {
    /// The offsets of the brackets that are open.
    pub brackets: Vec<u32>,
    /// The bracket that the latest token closed.
    pub closed: Option<u32>,
    pub latest: Span,
    pub previous: Span,
    /// The first quoted token that ran over a line end, which may well lack its closing quote.
    pub long_quote: Option<Span>,
    pub stopped: bool,
}

/// Words that are operators only at the start of a directive, so that programs may use them freely.
const DECLARATIONS: &[&str] = &["recurrent", "lemma"];

/// Whether the text may end without a full stop, as a query may.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FinalStop {
    Required,
    Optional,
}

pub struct Tokens<'a, 't> {
    lexer: &'a mut Lexer<'t>,
    operators: &'a Operators,
    trace: &'a mut Trace,
    final_stop: FinalStop,
    operand_due: bool,
}

impl<'a, 't> Tokens<'a, 't> {
    pub fn new(
        lexer: &'a mut Lexer<'t>,
        operators: &'a Operators,
        trace: &'a mut Trace,
        final_stop: FinalStop,
    ) -> Self {
        let mut brackets = std::mem::take(&mut trace.brackets);
        brackets.clear();
        *trace = Trace { brackets, latest: Span::new(lexer.at, lexer.at), ..Trace::default() };
        Self { lexer, operators, trace, final_stop, operand_due: true }
    }

    fn read(&mut self) -> Result<Option<(Token, Span)>, Problem> {
        let Some((token, span)) = self.lexer.token()? else {
            let implied = self.final_stop == FinalStop::Optional;
            return Ok(implied.then_some((Token::Stop, self.trace.latest.after())));
        };
        let source = &self.lexer.text[span.range()];
        let is_quoted = source.starts_with(['\'', '"', '`', '‘', '’', '“', '”']);
        if is_quoted && source.contains('\n') {
            self.trace.long_quote.get_or_insert(span);
        }
        let token = match token {
            Token::Atom(name) if self.operand_due => self.as_operand(name, source)?,
            // The paper writes a fact as `head ←`.
            Token::Atom(_) if source.starts_with(PAPER_NECK) && self.stop_follows() => {
                return self.read();
            }
            Token::Atom(name) => self.as_operator(name),
            other => other,
        };
        Ok(Some((token, Span::new(span.start as usize, self.lexer.at))))
    }

    /// The next token, and the lexer after it. A problem there is reported when it is reached.
    fn ahead(&self) -> Option<(Token, Lexer<'t>)> {
        let mut lexer = *self.lexer;
        lexer.token().ok().flatten().map(|(token, _)| (token, lexer))
    }

    fn stop_follows(&self) -> bool {
        matches!(self.ahead(), Some((Token::Stop, _)))
    }

    fn as_operand(&mut self, name: Symbol, source: &str) -> Result<Token, Problem> {
        if self.lexer.eat('(') {
            return Ok(self.applied(name));
        }
        if source == "-"
            && self.lexer.peek().is_some_and(|c| c.is_ascii_digit())
            && let Some((Token::Literal(number), _)) = self.lexer.token()?
        {
            return Ok(Token::Literal(number.negated()));
        }
        if let Dialect::Coalp(edition) = self.lexer.dialect
            && let Some((Token::Open, after)) = self.ahead()
            && (source.starts_with(starts_atom)
                || edition == Edition::Current && self.takes_arguments(name, after))
        {
            *self.lexer = after;
            return Ok(self.applied(name));
        }
        let prefix = self.operators.roles(name).prefix.or_else(|| self.declaration(name));
        let prefix = prefix.filter(|prefix| {
            // Words such as `table` and `inductive` are also data, as in the pair `table-3`.
            let is_declaration =
                prefix.priority > Priority::ARGUMENT && source.starts_with(starts_atom);
            !(is_declaration && self.lexer.rest().starts_with(['-', '+'])) && self.operand_follows()
        });
        Ok(prefix.map_or(Token::Atom(name), Token::Prefix))
    }

    /// The operator that a word is only as the first of a directive.
    fn declaration(&self, name: Symbol) -> Option<Operator> {
        let is_second_token = self.trace.previous.range().is_empty();
        let follows_neck = is_second_token && &self.lexer.text[self.trace.latest.range()] == ":-";
        (follows_neck && DECLARATIONS.contains(&name.as_str())).then_some(Operator {
            name,
            priority: Priority::DECLARATION,
            specifier: Specifier::Fx,
        })
    }

    /// A name whose bracket has been read. `go()` is `go`.
    fn applied(&mut self, name: Symbol) -> Token {
        let mut after = *self.lexer;
        if after.skip_layout().is_ok() && after.eat(')') {
            *self.lexer = after;
            return Token::Atom(name);
        }
        Token::Functor(name)
    }

    /// Whether CoALP's `+ (a, b)` has two arguments. `- (a) * b` and `\+ (a, b)` have an operand.
    fn takes_arguments(&self, name: Symbol, mut inside: Lexer<'t>) -> bool {
        let roles = self.operators.roles(name);
        match (roles.prefix, roles.infix) {
            (None, _) => return true,
            (Some(_), Some(infix)) if infix.priority <= Priority::ARGUMENT => {}
            _ => return false,
        }
        // Nested ones each look ahead, so the look is bounded to keep the time linear.
        let mut depth = 0_usize;
        for _ in 0..LONGEST_FIRST_ARGUMENT {
            match inside.token().ok().flatten().map(|(token, _)| token) {
                Some(Token::Comma) if depth == 0 => return true,
                Some(Token::Open | Token::OpenList | Token::OpenCurly) => depth += 1,
                Some(Token::Close | Token::CloseList | Token::CloseCurly) if depth > 0 => {
                    depth -= 1
                }
                Some(Token::Close | Token::Stop) | None => return false,
                Some(_) => {}
            }
        }
        true
    }

    fn as_operator(&self, name: Symbol) -> Token {
        let roles = self.operators.roles(name);
        match (roles.infix, roles.postfix) {
            // In quotes, these two are plain atoms.
            _ if matches!(name, sym::COMMA | sym::BAR) => Token::Atom(name),
            (Some(infix), Some(_)) if self.operand_follows() => Token::Infix(infix),
            (_, Some(postfix)) => Token::Postfix(postfix),
            (Some(infix), None) => Token::Infix(infix),
            (None, None) => Token::Atom(name),
        }
    }

    fn operand_follows(&self) -> bool {
        match self.ahead() {
            Some((Token::Atom(name), after)) => {
                let roles = self.operators.roles(name);
                let is_sign =
                    name == sym::MINUS && after.peek().is_some_and(|c| c.is_ascii_digit());
                roles.infix.is_none()
                    || roles.prefix.is_some()
                    || is_sign
                    || after.peek() == Some('(')
            }
            Some((token, _)) => token.starts_term(),
            None => false,
        }
    }

    fn note(&mut self, token: &Token, span: Span) {
        let trace = &mut *self.trace;
        (trace.previous, trace.latest, trace.closed) = (trace.latest, span, None);
        self.operand_due = match token {
            Token::Functor(_) | Token::Open | Token::OpenList | Token::OpenCurly => {
                trace.brackets.push(span.end - 1);
                true
            }
            Token::Close | Token::CloseList | Token::CloseCurly => {
                trace.closed = trace.brackets.pop();
                false
            }
            Token::Prefix(_) | Token::Infix(_) | Token::Comma | Token::Bar => true,
            Token::Atom(_) | Token::Variable(_) | Token::Literal(_) | Token::Postfix(_) => false,
            Token::Stop => {
                trace.stopped = true;
                false
            }
        };
    }
}

impl Iterator for Tokens<'_, '_> {
    type Item = Result<(u32, Token, u32), Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.trace.stopped {
            return None;
        }
        Some(self.read().transpose()?.map(|(token, span)| {
            self.note(&token, span);
            (span.start, token, span.end)
        }))
    }
}
