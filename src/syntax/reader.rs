//! Reading a text one sentence at a time, and carrying on after an error.

use lalrpop_util::ParseError;

use super::explain::Surprise;
use super::lexer::{Dialect, Lexer};
use super::problem::Problem;
use super::prolog::SentenceParser;
use super::roles::{FinalStop, Tokens, Trace};
use super::terms::{Scratch, Terms};
use super::token::{Span, Token};
use crate::program::{DoubleQuotes, Marked};
use crate::term::spelling::continues_word;
use crate::term::{Heap, Operators, Symbol, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Input {
    /// It may start with a `#!` line.
    File,
    /// It may start with `?-`, and needs no stop.
    Query,
    /// It needs no stop.
    Term,
    /// What a running program reads.
    Stream,
}

pub struct Sentence {
    pub term: Term,
    /// From its first token to its stop, inclusive.
    pub span: Span,
    /// The same without the stop and the layout before it.
    pub content: Span,
}

/// CoALP's `coinductive : p`, which is ended by its line.
pub struct MarkingLine {
    pub marked: Marked,
    pub names: Vec<Symbol>,
    pub span: Span,
}

pub struct Reader<'t> {
    lexer: Lexer<'t>,
    final_stop: FinalStop,
    scratch: Scratch,
    trace: Trace,
}

impl<'t> Reader<'t> {
    pub fn new(text: &'t str, dialect: Dialect, input: Input) -> Self {
        let mut lexer = Lexer { text, at: 0, dialect, long_quotes: true };
        if input == Input::File && text.starts_with("#!") {
            lexer.skip_line();
        } else if input == Input::Query
            && let Some(goals) = text.trim_start().strip_prefix("?-")
        {
            lexer.at = text.len() - goals.len();
        }
        let final_stop = if matches!(input, Input::File | Input::Stream) {
            FinalStop::Required
        } else {
            FinalStop::Optional
        };
        Self { lexer, final_stop, scratch: Scratch::default(), trace: Trace::default() }
    }

    /// Moves to the next token, and returns its offset if there is one.
    pub fn advance(&mut self) -> Result<Option<usize>, Problem> {
        self.lexer.skip_layout()?;
        Ok(self.lexer.peek().map(|_| self.lexer.at))
    }

    /// The variables that occur once in the sentence just read.
    pub fn singletons(&self) -> Vec<(Symbol, Span)> {
        self.scratch.singletons()
    }

    pub fn variable_names(&self) -> Vec<(Symbol, Term)> {
        self.scratch.variable_names()
    }

    /// Reads a marking line, if one comes next.
    pub fn marking_line(&mut self) -> Option<MarkingLine> {
        let (mut lexer, start) = (self.lexer, self.lexer.at);
        let marked = [Marked::Coinductive, Marked::Inductive]
            .into_iter()
            .find(|marked| lexer.rest().starts_with(marked.word()))?;
        let is_blank = |c: char| c.is_whitespace() && c != '\n';
        lexer.at += marked.word().len();
        lexer.eat_while(is_blank);
        let mut names = Vec::new();
        while lexer.eat(if names.is_empty() { ':' } else { ',' }) {
            lexer.eat_while(is_blank);
            let name = lexer.eat_while(|c| continues_word(c) || c == '\'');
            names.push(Symbol::new(Some(name).filter(|name| !name.is_empty())?));
            lexer.eat_while(is_blank);
        }
        lexer.eat('.');
        let span = Span::new(start, lexer.at);
        let is_alone = lexer.peek().is_none_or(|c| c.is_whitespace() || matches!(c, '%' | '/'));
        (is_alone && !names.is_empty()).then(|| {
            self.lexer = lexer;
            MarkingLine { marked, names, span }
        })
    }

    /// Reads the sentence that [`Reader::advance`] found. After an error it skips the rest of it.
    pub fn sentence(
        &mut self,
        heap: &mut Heap,
        operators: &Operators,
        double_quotes: DoubleQuotes,
    ) -> Result<Sentence, Problem> {
        let start = self.lexer.at as u32;
        let tokens = Tokens::new(&mut self.lexer, operators, &mut self.trace, self.final_stop);
        match SentenceParser::new()
            .parse(&mut Terms::new(heap, &mut self.scratch, double_quotes), tokens)
        {
            Ok(term) => Ok(Sentence {
                term,
                span: Span { start, end: self.trace.latest.end },
                content: Span { start, end: self.trace.previous.end },
            }),
            Err(error) => Err(self.recover(error)),
        }
    }

    #[cold]
    fn recover(&mut self, error: ParseError<u32, Token, Problem>) -> Problem {
        if let Some(quote) = self.trace.long_quote.filter(|&quote| self.is_runaway(quote)) {
            let problem = self.lexer.unclosed_quote(quote.start as usize);
            self.skip_sentence();
            return problem;
        }
        let (found, expected) = match error {
            ParseError::User { error } => {
                if !self.trace.stopped {
                    self.skip_sentence();
                }
                return error;
            }
            ParseError::UnrecognizedToken { token, expected } => (Some(token.1), expected),
            ParseError::ExtraToken { token } => (Some(token.1), Vec::new()),
            ParseError::UnrecognizedEof { expected, .. } => (None, expected),
            ParseError::InvalidToken { .. } => (None, Vec::new()),
        };
        let surprise = Surprise { text: self.lexer.text, trace: &self.trace, found, expected };
        let problem = surprise.explain();
        if surprise.starts_next_clause() {
            self.lexer.at = self.trace.latest.start as usize;
        } else if !self.trace.stopped {
            self.skip_sentence();
        }
        problem
    }

    /// Whether a quote that ran over a line end is the likely cause of an error after it.
    fn is_runaway(&self, quote: Span) -> bool {
        let first_line = self.lexer.text[quote.range()].lines().next().unwrap_or_default();
        [self.trace.previous, self.trace.latest].contains(&quote) || first_line.contains(')')
    }

    fn skip_sentence(&mut self) {
        // A stray quote must not swallow the clauses after it.
        let mut lexer = Lexer { long_quotes: false, ..self.lexer };
        while !matches!(lexer.token(), Ok(None | Some((Token::Stop, _)))) {}
        self.lexer.at = lexer.at;
    }
}
