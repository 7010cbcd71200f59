//! Clauses laid out over several lines, as `portray_clause/1` has them.

use super::{Escapes, Style, WriteError};
use crate::term::{Heap, Operators, Priority, Symbol, Term, spelling, sym};

const LINE_WIDTH: usize = 78;
const STEP: usize = 4;
/// Bounds the recursion. Conjunctions and lists do not count, however long they are.
const MOST_NESTING: usize = 200;

type Done = Result<(), WriteError>;

/// Lays out a finite term whose variables are bound to `'$VAR'` terms.
pub struct ClauseLayout<'a> {
    pub heap: &'a Heap,
    pub operators: &'a Operators,
    pub most_bytes: usize,
    /// What is on the line already comes first, since it decides where lines break.
    pub text: String,
}

/// The positions of a goal's arguments that are goals themselves.
fn goal_arguments(name: &str, arity: usize) -> &'static [usize] {
    match (name, arity) {
        ("call", _) | ("once" | "ignore" | "not" | "time" | "assertion", 1) => &[0],
        ("forall" | "foreach" | "call_cleanup", 2) => &[0, 1],
        ("findall", 3 | 4) | ("aggregate_all", 3) => &[1],
        ("freeze" | "when" | "with_output_to" | "limit", 2) => &[1],
        ("catch", 3) => &[0, 2],
        ("setup_call_cleanup", 3) => &[0, 1, 2],
        _ => &[],
    }
}

impl ClauseLayout<'_> {
    pub fn clause(mut self, term: Term) -> Result<String, WriteError> {
        let (name, arity) = self.outline(term);
        match (name, arity) {
            (":-", 2) if self.heap.arg(term, 1) == Term::atom(sym::TRUE) => {
                self.term(self.heap.arg(term, 0), Priority::CLAUSE, 0)?;
            }
            (":-" | "-->" | "=>", 2) => {
                self.term(self.heap.arg(term, 0), Priority::CLAUSE.tighter(), 0)?;
                self.text += &format!(" {name}");
                self.new_line(STEP)?;
                self.body(self.heap.arg(term, 1), Priority::CLAUSE.tighter(), STEP, 0)?;
            }
            (":-" | "?-", 1) => {
                self.text += &format!("{name} ");
                self.body(self.heap.arg(term, 0), Priority::CLAUSE.tighter(), 3, 0)?;
            }
            _ => self.body(term, Priority::CLAUSE, 0, 0)?,
        }
        self.text += if self.text.ends_with(spelling::is_symbolic) { " .\n" } else { ".\n" };
        Ok(self.text)
    }

    fn outline(&self, term: Term) -> (&'static str, usize) {
        self.heap.functor(term).map_or(("", 0), |it| (it.name().as_str(), it.arity()))
    }

    fn column(&self) -> usize {
        self.text.chars().rev().take_while(|&c| c != '\n').count()
    }

    fn new_line(&mut self, indent: usize) -> Done {
        self.text += "\n";
        self.text += &" ".repeat(indent);
        if self.text.len() > self.most_bytes { Err(WriteError::TooLong) } else { Ok(()) }
    }

    fn close(&mut self, indent: usize, bracket: &str) -> Done {
        self.new_line(indent)?;
        self.text += bracket;
        Ok(())
    }

    fn is_choice(&self, term: Term) -> bool {
        matches!(self.outline(term), (";" | "->" | "*->", 2))
    }

    fn is_looser_than(&self, term: Term, room: Priority) -> bool {
        let roles = self.heap.functor(term).map(|it| self.operators.roles(it.name()));
        let mut all = roles.into_iter().flat_map(|it| [it.prefix, it.infix, it.postfix]).flatten();
        all.any(|operator| operator.priority > room)
    }

    fn body(&mut self, term: Term, room: Priority, indent: usize, depth: usize) -> Done {
        let depth = deeper(depth)?;
        let (name, arity) = self.outline(term);
        let goals = goal_arguments(name, arity);
        let is_compound_goal = |&at: &usize| {
            let goal = self.heap.arg(term, at);
            self.is_choice(goal) || self.outline(goal) == (",", 2)
        };
        if self.is_choice(term) {
            self.text += "(   ";
            self.branches(term, indent, depth)?;
            self.close(indent, ")")
        } else if self.is_looser_than(term, room) {
            self.text += "( ";
            self.body(term, Priority::CLAUSE, indent + 2, depth)?;
            self.close(indent, ")")
        } else if (name, arity) == (",", 2) {
            self.conjunction(term, indent, depth)
        } else if (name, arity) == ("\\+", 1) {
            self.text += "\\+ ";
            let operand = self.operators.roles(sym::NOT).prefix.map_or(room, |it| it.right());
            self.body(self.heap.arg(term, 0), operand, indent + 3, depth)
        } else if arity > 0 && goals.iter().any(is_compound_goal) {
            self.arguments(term, goals, depth)
        } else {
            let declares = matches!(name, "dynamic" | "discontiguous" | "initialization");
            self.term(term, if declares { Priority::ARGUMENT } else { room }, depth)
        }
    }

    fn conjunction(&mut self, term: Term, indent: usize, depth: usize) -> Done {
        let mut pending = vec![term];
        while let Some(goal) = pending.pop() {
            if let Some([first, rest]) = self.heap.unpack(goal, sym::COMMA) {
                pending.extend([rest, first]);
                continue;
            }
            self.body(goal, Priority::ARGUMENT, indent, depth)?;
            if !pending.is_empty() {
                self.text += ",";
                self.new_line(indent)?;
            }
        }
        Ok(())
    }

    /// A chain of `;` and `->`, with each sign in the margin.
    fn branches(&mut self, mut rest: Term, indent: usize, depth: usize) -> Done {
        let room_of = |name| self.operators.roles(name).infix.map(|operator| operator.left());
        let room = room_of(sym::ARROW).unwrap_or(Priority::ARGUMENT);
        while self.is_choice(rest) {
            let (mut sign, mut part) = (self.outline(rest).0, self.heap.arg(rest, 0));
            if sign == ";" && matches!(self.outline(part), ("->" | "*->", 2)) {
                self.body(self.heap.arg(part, 0), room, indent + STEP, depth)?;
                self.close(indent, &format!("{:4}", self.outline(part).0))?;
                (sign, part) = (";", self.heap.arg(part, 1));
            }
            self.body(part, room, indent + STEP, depth)?;
            self.close(indent, &format!("{sign:4}"))?;
            rest = self.heap.arg(rest, 1);
            if sign != ";" && self.outline(rest) == (";", 2) {
                self.text += "(   ";
                self.branches(rest, indent + STEP, deeper(depth)?)?;
                return self.close(indent + STEP, ")");
            }
        }
        self.body(rest, room, indent + STEP, depth)
    }

    /// One argument to a line.
    fn arguments(&mut self, term: Term, goals: &[usize], depth: usize) -> Done {
        self.text += &self.style(Priority::CLAUSE).atom(self.heap.header(term).name());
        self.text += "(";
        let indent = self.column();
        for (at, argument) in self.heap.args(term).enumerate() {
            if at > 0 {
                self.text += ",";
                self.new_line(indent)?;
            }
            match goals.contains(&at) {
                true => self.body(argument, Priority::ARGUMENT, indent, depth)?,
                false => self.term(argument, Priority::ARGUMENT, depth)?,
            }
        }
        self.text += ")";
        Ok(())
    }

    fn style(&self, room: Priority) -> Style {
        let (priority, escapes) = (Some(room), Escapes::Unicode);
        Style {
            quoted: true,
            numbervars: true,
            spacious: true,
            priority,
            escapes,
            ..Style::default()
        }
    }

    /// Operator terms and short ones stay whole, even past the end of the line.
    fn must_wrap(&self, term: Term) -> bool {
        let Some(functor) = self.heap.functor(term) else { return false };
        let roles = self.operators.roles(functor.name());
        let stays_whole = match functor.arity() {
            0 => true,
            1 => roles.prefix.or(roles.postfix).is_some() || functor.name() == Symbol::new("$VAR"),
            2 => roles.infix.is_some(),
            _ => false,
        };
        !stays_whole && {
            let plain = Style::default().write(self.heap, self.operators, term, 4 * LINE_WIDTH);
            let length = plain.map_or(LINE_WIDTH, |text| text.chars().count().min(LINE_WIDTH));
            self.column() + length > LINE_WIDTH && 4 * length > LINE_WIDTH
        }
    }

    fn term(&mut self, term: Term, room: Priority, depth: usize) -> Done {
        let (depth, indent) = (deeper(depth)?, self.column());
        if let Some([inner]) = self.heap.unpack(term, sym::CURLY) {
            self.text += "{ ";
            self.body(inner, Priority::CLAUSE, indent + 2, depth)?;
            self.close(indent, "}")
        } else if !self.must_wrap(term) {
            let most_bytes = self.most_bytes.saturating_sub(self.text.len());
            self.text += &self.style(room).write(self.heap, self.operators, term, most_bytes)?;
            Ok(())
        } else if self.heap.unpack::<2>(term, sym::CONS).is_some() {
            self.list(term, indent, depth)
        } else {
            self.arguments(term, &[], depth)
        }
    }

    fn list(&mut self, list: Term, indent: usize, depth: usize) -> Done {
        self.text += "[ ";
        for (at, item) in self.heap.elements(list).enumerate() {
            if at > 0 {
                self.text += ",";
                self.new_line(indent + 2)?;
            }
            self.term(item, Priority::ARGUMENT, depth)?;
        }
        let end = self.heap.skip_list(list).1;
        if end != Term::atom(sym::NIL) {
            self.close(indent, "| ")?;
            self.term(end, Priority::ARGUMENT, depth)?;
        }
        self.close(indent, "]")
    }
}

fn deeper(depth: usize) -> Result<usize, WriteError> {
    if depth < MOST_NESTING { Ok(depth + 1) } else { Err(WriteError::TooDeep) }
}
