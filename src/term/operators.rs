//! The operator table, which the reader and the printer share.

use rustc_hash::FxHashMap;

use super::{Symbol, sym};

/// How loosely an operator binds, from 1 to 1200. A term that needs no operator has 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct Priority(u16);

impl Priority {
    pub const PRIMARY: Self = Self(0);
    /// The right side of `=`.
    pub const VALUE: Self = Self(699);
    pub const ARGUMENT: Self = Self(999);
    pub const DECLARATION: Self = Self(1150);
    pub const CLAUSE: Self = Self(1200);

    pub fn new(value: i64) -> Option<Self> {
        u16::try_from(value).ok().map(Self).filter(|&priority| priority <= Self::CLAUSE)
    }

    pub fn value(self) -> u16 {
        self.0
    }

    pub fn tighter(self) -> Self {
        Self(self.0.saturating_sub(1))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// The second argument of `op/3`. An `x` binds tighter than the operator; a `y` may equal it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Specifier {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

impl Specifier {
    const ALL: [Self; 7] =
        [Self::Fx, Self::Fy, Self::Xfx, Self::Xfy, Self::Yfx, Self::Xf, Self::Yf];

    pub fn name(self) -> &'static str {
        ["fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|specifier| specifier.name() == name)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Operator {
    pub name: Symbol,
    pub priority: Priority,
    pub specifier: Specifier,
}

impl Operator {
    pub const COMMA: Self =
        Self { name: sym::COMMA, priority: Priority(1000), specifier: Specifier::Xfy };
    pub const BAR: Self =
        Self { name: sym::BAR, priority: Priority(1105), specifier: Specifier::Xfy };

    pub fn fixity(self) -> Fixity {
        match self.specifier {
            Specifier::Fx | Specifier::Fy => Fixity::Prefix,
            Specifier::Xfx | Specifier::Xfy | Specifier::Yfx => Fixity::Infix,
            Specifier::Xf | Specifier::Yf => Fixity::Postfix,
        }
    }

    /// The loosest priority that its left operand may have.
    pub fn left(self) -> Priority {
        let equal = matches!(self.specifier, Specifier::Yfx | Specifier::Yf);
        if equal { self.priority } else { self.priority.tighter() }
    }

    /// The loosest priority that its right operand may have.
    pub fn right(self) -> Priority {
        let equal = matches!(self.specifier, Specifier::Xfy | Specifier::Fy);
        if equal { self.priority } else { self.priority.tighter() }
    }
}

/// The operators that one name stands for.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Roles {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
}

#[derive(Clone, Debug)]
pub struct Operators(FxHashMap<Symbol, Roles>);

type Table = [(u16, Specifier, &'static str)];

const STANDARD: &Table = &[
    (1200, Specifier::Xfx, ":- --> =>"),
    (1200, Specifier::Fx, ":- ?-"),
    (1150, Specifier::Fx, "coinductive inductive discontiguous dynamic initialization table"),
    (1150, Specifier::Fx, "meta_predicate module_transparent multifile public volatile"),
    (1150, Specifier::Fx, "thread_initialization thread_local"),
    (1105, Specifier::Xfy, "|"),
    (1100, Specifier::Xfy, ";"),
    (1050, Specifier::Xfy, "-> *->"),
    (1000, Specifier::Xfy, ","),
    (900, Specifier::Fy, "\\+"),
    (800, Specifier::Xfx, ":="),
    (700, Specifier::Xfx, "< = =.. =@= \\=@= =:= =< == =\\= > >= @< @=< @> @>= \\= \\=="),
    (700, Specifier::Xfx, "as is >:< :<"),
    (600, Specifier::Xfy, ":"),
    (500, Specifier::Yfx, "+ - /\\ \\/"),
    (400, Specifier::Yfx, "* / // << >> div mod rdiv rem xor"),
    (200, Specifier::Xfx, "**"),
    (200, Specifier::Xfy, "^"),
    (200, Specifier::Fy, "- + \\"),
    (1, Specifier::Fx, "$"),
];

const FINITE_DOMAINS: &Table = &[
    (760, Specifier::Yfx, "#<==>"),
    (750, Specifier::Xfy, "#==>"),
    (750, Specifier::Yfx, "#<=="),
    (740, Specifier::Yfx, "#\\/"),
    (730, Specifier::Yfx, "#\\"),
    (720, Specifier::Yfx, "#/\\"),
    (710, Specifier::Fy, "#\\"),
    (700, Specifier::Xfx, "#> #< #>= #=< #= #\\= in ins"),
    (450, Specifier::Xfx, ".."),
];

impl Default for Operators {
    fn default() -> Self {
        let mut operators = Self(FxHashMap::default());
        operators.define_all(STANDARD);
        operators
    }
}

impl Operators {
    pub fn roles(&self, name: Symbol) -> Roles {
        self.0.get(&name).copied().unwrap_or_default()
    }

    /// In the order of their names.
    pub fn all(&self) -> Vec<Operator> {
        let roles = self.0.values().flat_map(|roles| [roles.prefix, roles.infix, roles.postfix]);
        let mut all: Vec<_> = roles.flatten().collect();
        all.sort_by_key(|operator| operator.name.as_str());
        all
    }

    /// Adds or replaces an operator. Priority 0 removes it.
    pub fn define(&mut self, operator: Operator) {
        let roles = self.0.entry(operator.name).or_default();
        let role = match operator.fixity() {
            Fixity::Prefix => &mut roles.prefix,
            Fixity::Infix => &mut roles.infix,
            Fixity::Postfix => &mut roles.postfix,
        };
        *role = (operator.priority > Priority::PRIMARY).then_some(operator);
    }

    /// Adds the operators of `library(clpfd)`, without which a file that uses it does not parse.
    pub fn define_finite_domains(&mut self) {
        self.define_all(FINITE_DOMAINS);
    }

    fn define_all(&mut self, table: &Table) {
        for &(priority, specifier, names) in table {
            for name in names.split(' ').map(Symbol::new) {
                self.define(Operator { name, priority: Priority(priority), specifier });
            }
        }
    }
}
