//! Writing a layout as text: operators, brackets, and the spaces that keep tokens apart.

use std::borrow::Cow;

use unicode_width::UnicodeWidthChar;

use super::cycles::Layout;
use super::notation::{Notation, TooLarge};
use crate::term::graph::{Kind, NodeId};
use crate::term::operators::Roles;
use crate::term::spelling::{self, continues_word, is_symbolic};
use crate::term::{Fixity, Functor, Number, Operator, Priority, Symbol, Term, View, sym};

/// Up to this many elided arguments keep an ellipsis each, so that the arity still shows.
const COUNTED_GAPS: usize = 3;

/// How much to write.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    /// Nodes from this one on are elided.
    pub nodes: usize,
    /// Longer atoms, strings and numbers are cut short.
    pub token_width: usize,
    /// Past this the writer gives up.
    pub bytes: usize,
}

/// Where a term stands, which decides whether it needs brackets.
#[derive(Clone, Copy)]
pub(super) enum Spot {
    Goal,
    Argument,
    /// The right side of an equation.
    Value,
    Left(Operator),
    Right(Operator),
}

impl Spot {
    fn admits(self, inner: Operator) -> bool {
        match self {
            Self::Goal => true,
            Self::Argument => inner.priority <= Priority::ARGUMENT,
            Self::Value => inner.priority <= Priority::VALUE,
            Self::Left(outer) => inner.priority <= outer.left(),
            // `a xfy b yfx c` of one priority is read from the left.
            Self::Right(outer) => inner.priority <= outer.right() && inner.left() < outer.priority,
        }
    }
}

enum Task<'a> {
    Node(NodeId, Spot),
    Text(&'static str),
    Operator(Operator),
    /// Terms with a separator between them, from an index on, out of a total.
    Sequence {
        items: &'a [NodeId],
        next: usize,
        total: usize,
        separator: &'static str,
    },
    Tail(NodeId),
}

pub(super) struct Writer<'a, 'p> {
    notation: &'a mut Notation<'p>,
    layout: &'a Layout,
    extent: Extent,
    tasks: Vec<Task<'a>>,
    out: String,
    /// The last character written, if the next token could run into it.
    last: Option<char>,
    after_prefix: bool,
}

impl<'a, 'p> Writer<'a, 'p> {
    pub fn new(notation: &'a mut Notation<'p>, layout: &'a Layout, extent: Extent) -> Self {
        let (tasks, out) = (Vec::new(), String::new());
        Self { notation, layout, extent, tasks, out, last: None, after_prefix: false }
    }

    /// Writes what a node is, even if it has a name.
    pub fn term(mut self, root: NodeId, spot: Spot) -> Result<String, TooLarge> {
        self.unfold(root, spot);
        self.finish()
    }

    /// Writes the first goals of a body that has `total` of them.
    pub fn goals(mut self, items: &'a [NodeId], total: usize) -> Result<String, TooLarge> {
        self.tasks.push(Task::Sequence { items, next: 0, total, separator: ", " });
        self.finish()
    }

    fn finish(mut self) -> Result<String, TooLarge> {
        while self.out.len() <= self.extent.bytes {
            match self.tasks.pop() {
                None => return Ok(self.out),
                Some(Task::Node(id, spot)) => match self.layout.cuts.get(&id) {
                    Some(name) => self.token(name),
                    None => self.unfold(id, spot),
                },
                Some(Task::Text(text)) => self.token(text),
                Some(Task::Operator(operator)) => self.operator(operator),
                Some(Task::Sequence { items, next, total, separator }) => {
                    self.sequence(items, next, total, separator);
                }
                Some(Task::Tail(id)) => self.tail(id),
            }
        }
        Err(TooLarge)
    }

    fn token(&mut self, text: &str) {
        let Some(first) = text.chars().next() else { return };
        let joins = |last| {
            is_symbolic(last) && is_symbolic(first) || continues_word(last) && continues_word(first)
        };
        // `-(` would start arguments, `-{` a dict of SWI-Prolog's, and `-1` would be a number.
        let misleads = self.after_prefix && (matches!(first, '(' | '{') || first.is_ascii_digit());
        if self.last.is_some_and(|last| misleads || joins(last)) {
            self.out.push(' ');
        }
        self.out.push_str(text);
        (self.last, self.after_prefix) = (text.chars().next_back(), false);
    }

    fn raw(&mut self, text: &str) {
        self.out.push_str(text);
        (self.last, self.after_prefix) = (None, false);
    }

    fn gap(&mut self) {
        self.raw(self.notation.ellipsis);
    }

    fn is_elided(&self, id: NodeId) -> bool {
        id.index() >= self.extent.nodes
    }

    /// Whether a term takes hardly more room than the ellipsis that would stand for it.
    fn is_tiny(&mut self, term: Term) -> bool {
        match term.as_atom() {
            Some(name) => name.as_str().len() <= 2,
            None if term.is_var() => self.notation.names.of(term).len() <= 2,
            None => term.as_small().is_some_and(|value| (0..100).contains(&value)),
        }
    }

    /// The functor of a node that will be written with all its arguments.
    fn whole(&self, id: NodeId) -> Option<Functor> {
        let Kind::Compound(functor) = self.layout.graph.node(id).kind else { return None };
        let is_whole = self.layout.graph.children(id).len() == functor.arity();
        (is_whole && !self.is_elided(id) && !self.layout.cuts.contains_key(&id)).then_some(functor)
    }

    fn unfold(&mut self, id: NodeId, spot: Spot) {
        let (node, heap) = (self.layout.graph.node(id), self.notation.heap);
        let children = self.layout.graph.children(id);
        match node.kind {
            _ if self.is_elided(id) && !self.is_tiny(node.term) => self.gap(),
            Kind::Leaf => self.constant(node.term, spot),
            _ if heap.header(node.term).name().is_box() => self.constant(node.term, spot),
            Kind::Unexplored => self.gap(),
            Kind::Compound(functor) => self.compound(functor, children, spot),
            Kind::Iterate(functor, height) => {
                self.functor_name(functor.name());
                self.raw(&format!("^{height}{}", if children.is_empty() { "+" } else { "" }));
                self.arguments(children, 1);
            }
        }
    }

    fn constant(&mut self, term: Term, spot: Spot) {
        let heap = self.notation.heap;
        // A limb is nine digits or more. Converting a huge number only to cut it is slow.
        if heap.args(term).len() > self.extent.token_width.max(64) {
            // One argument is the sign, and the top limb is half full on average.
            let exponent = (heap.args(term).len() as f64 - 1.5) * 32.0 * std::f64::consts::LOG10_2;
            return self.token(&format!("<about {:.0}0 digits>", exponent / 10.0));
        }
        let text = match heap.view(term) {
            View::Var(var) => self.notation.names.of(var).to_owned(),
            View::Atom(name) => return self.atom(name, spot),
            View::String(text) => spelling::quoted(&self.clipped(text.as_str()), '"'),
            View::Number(Number::Int(value)) => self.clipped(&value.to_string()).into_owned(),
            View::Number(Number::Big(value)) => self.clipped(&value.to_string()).into_owned(),
            View::Number(Number::Float(value)) => spelling::float(value),
            View::Compound(..) => return self.gap(),
        };
        self.token(&text);
    }

    fn clipped<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let mut columns = 0;
        let overflows = |c: char| {
            // Counting a column for every character bounds the work.
            columns += c.width().unwrap_or(0).max(1);
            columns > self.extent.token_width
        };
        if text.len() > self.extent.token_width
            && let Some(end) = text.find(overflows)
        {
            return format!("{}{}", &text[..end], self.notation.ellipsis).into();
        }
        text.into()
    }

    fn name(&mut self, name: Symbol) {
        match self.clipped(name.as_str()) {
            name if self.notation.ascii && !name.is_ascii() => {
                self.token(&spelling::in_ascii(&name))
            }
            Cow::Owned(cut) if !spelling::needs_quotes(cut.trim_end_matches(['.', '…'])) => {
                self.token(&cut);
            }
            name => self.token(&spelling::atom(&name)),
        }
    }

    fn atom(&mut self, name: Symbol, spot: Spot) {
        let is_operator = || self.notation.operators.roles(name) != Roles::default();
        let bracketed = match spot {
            Spot::Goal | Spot::Argument => false,
            Spot::Value => is_operator() && name.as_str().starts_with(is_symbolic),
            Spot::Left(_) | Spot::Right(_) => is_operator(),
        };
        if bracketed {
            self.open("(", ")");
        }
        self.name(name);
    }

    fn functor_name(&mut self, name: Symbol) {
        if name == sym::NIL || name == sym::CURLY {
            self.token(&spelling::quoted(name.as_str(), '\''));
        } else {
            self.name(name);
        }
    }

    fn open(&mut self, open: &str, close: &'static str) {
        self.token(open);
        self.tasks.push(Task::Text(close));
    }

    /// The operator that a functor is written with, if that reads back whatever surrounds it.
    fn operator_for(&self, functor: Functor) -> Option<Operator> {
        let roles = self.notation.operators.roles(functor.name());
        let operator = match functor.arity() {
            1 => roles.prefix.or(roles.postfix),
            2 => roles.infix,
            _ => None,
        }?;
        let is_ambiguous = roles.infix.is_some() && roles.postfix.is_some();
        let is_bare = matches!(operator.name, sym::COMMA | sym::BAR)
            || !spelling::needs_quotes(operator.name.as_str());
        // SWI-Prolog does not have these two.
        let is_marking = operator.fixity() == Fixity::Prefix
            && matches!(operator.name.as_str(), "coinductive" | "inductive");
        (is_bare && !is_ambiguous && !is_marking).then_some(operator)
    }

    /// Whether `op(operand)` is plainer than `op (operand)`, as in `-(1)` and `-(a+b)`.
    fn prefers_arguments(&self, prefix: Operator, operand: NodeId) -> bool {
        let inner = self.whole(operand).and_then(|functor| self.operator_for(functor));
        let term = self.layout.graph.node(operand).term;
        let is_number = !term.is_var() && self.notation.heap.functor(term).is_none();
        let is_sign = matches!(prefix.name, sym::MINUS | sym::PLUS);
        let needs_brackets = |inner| !Spot::Right(prefix).admits(inner);
        is_sign && is_number
            || inner.is_some_and(|inner| needs_brackets(inner) && Spot::Argument.admits(inner))
    }

    fn compound(&mut self, functor: Functor, children: &'a [NodeId], spot: Spot) {
        let is_whole = children.len() == functor.arity();
        match (functor.name(), children) {
            (sym::CONS, &[head, tail]) if is_whole => {
                self.open("[", "]");
                self.tasks.extend([Task::Tail(tail), Task::Node(head, Spot::Argument)]);
            }
            (sym::CURLY, &[inner]) if is_whole => {
                self.open("{", "}");
                self.tasks.push(Task::Node(inner, Spot::Goal));
            }
            _ if let Some(operator) = self.operator_for(functor).filter(|_| is_whole)
                && !(operator.fixity() == Fixity::Prefix
                    && self.prefers_arguments(operator, children[0])) =>
            {
                self.operation(operator, children, spot);
            }
            _ => {
                self.functor_name(functor.name());
                self.arguments(children, functor.arity());
            }
        }
    }

    fn operation(&mut self, operator: Operator, operands: &[NodeId], spot: Spot) {
        if !spot.admits(operator) {
            self.open("(", ")");
        }
        if operator.fixity() != Fixity::Postfix {
            self.tasks.push(Task::Node(operands[operands.len() - 1], Spot::Right(operator)));
        }
        self.tasks.push(Task::Operator(operator));
        if operator.fixity() != Fixity::Prefix {
            self.tasks.push(Task::Node(operands[0], Spot::Left(operator)));
        }
    }

    fn operator(&mut self, operator: Operator) {
        let (name, fixity) = (operator.name.as_str(), operator.fixity());
        let is_word = name.starts_with(continues_word);
        if is_word && fixity != Fixity::Prefix {
            self.raw(" ");
        }
        self.token(name);
        if is_word && fixity != Fixity::Postfix {
            self.raw(" ");
        }
        self.after_prefix = fixity == Fixity::Prefix;
    }

    fn arguments(&mut self, items: &'a [NodeId], total: usize) {
        self.open("(", ")");
        self.tasks.push(Task::Sequence { items, next: 0, total, separator: "," });
    }

    fn sequence(
        &mut self,
        items: &'a [NodeId],
        next: usize,
        total: usize,
        separator: &'static str,
    ) {
        if next == total {
            return;
        }
        if next > 0 {
            self.raw(separator);
        }
        let keeps_gaps = next > 0 && total - next <= COUNTED_GAPS;
        match items.get(next) {
            Some(&item) if keeps_gaps || !self.is_elided(item) => {
                self.tasks.push(Task::Sequence { items, next: next + 1, total, separator });
                self.tasks.push(Task::Node(item, Spot::Argument));
            }
            _ => self.gap(),
        }
    }

    fn tail(&mut self, id: NodeId) {
        if self.whole(id) == Some(Functor::new(sym::CONS, 2)) {
            let cell = self.layout.graph.children(id);
            self.raw(",");
            if self.is_elided(cell[0]) {
                return self.gap();
            }
            self.tasks.extend([Task::Tail(cell[1]), Task::Node(cell[0], Spot::Argument)]);
        } else if self.layout.graph.node(id).term != Term::atom(sym::NIL) {
            self.raw("|");
            self.tasks.push(Task::Node(id, Spot::Argument));
        }
    }
}
