//! What a directive asks for. Those that are goals to run are left to `goals`.

use std::path::PathBuf;

use super::goals::Moment;
use super::table;
use crate::program::{DoubleQuotes, Edition, Marked, TableMode, unqualified};
use crate::term::{Functor, Heap, Operator, Priority, Specifier, Symbol, Term, View, sym};

/// A predicate's name, with its arity if that was given.
pub type Indicator = (Symbol, Option<usize>);

pub enum Directive {
    Operator(Operator),
    /// A library by its path, such as `dcg/basics`.
    Library(String),
    Mark {
        indicator: Indicator,
        marked: Marked,
    },
    Dynamic(Functor),
    Table(Functor, Vec<TableMode>),
    Include(PathBuf),
    Module(Symbol),
    OccursCheck(bool),
    DoubleQuotes(DoubleQuotes),
    Initialization(Term, Moment),
    /// A warning that a part of the directive is not obeyed.
    Caution(&'static str),
}

impl Directive {
    /// Whether it is a directive only after `:-`. A line such as `?- recurrent(s).` is a query.
    pub fn needs_its_own_neck(&self) -> bool {
        matches!(self, Self::Mark { marked: Marked::Recurrent, .. } | Self::Table(..))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, thiserror::Error)]
pub enum DirectiveError {
    #[error("this directive is not one that strew knows")]
    Unknown,
    #[error("expected predicates as `name/arity`, separated by commas")]
    Indicator,
    #[error("an operator's priority must be an integer from 0 to 1200")]
    Priority,
    #[error("an operator's type must be xfx, xfy, yfx, fy, fx, xf or yf")]
    Specifier,
    #[error("an operator's name must be an atom other than `,`, `|`, `[]` and `{{}}`")]
    OperatorName,
    #[error("expected the name of a file")]
    FileName,
    #[error("the value of this flag must be {0}")]
    FlagValue(&'static str),
}

type Directives = Result<Vec<Directive>, DirectiveError>;

/// The items of a list, a conjunction, or any nesting of the two.
pub fn items(heap: &Heap, term: Term) -> Vec<Term> {
    let (mut items, mut pending) = (Vec::new(), vec![term]);
    while let Some(term) = pending.pop() {
        match heap.unpack(term, sym::COMMA).or_else(|| heap.unpack(term, sym::CONS)) {
            Some([first, rest]) => pending.extend([rest, first]),
            None if term == Term::atom(sym::NIL) => {}
            None => items.push(term),
        }
    }
    items
}

/// `p/1`, `p//1` for a nonterminal, or `p`. A module before it is ignored.
pub fn indicator(heap: &Heap, term: Term) -> Result<Indicator, DirectiveError> {
    let term = heap.unpack(term, Symbol::new(":")).map_or(term, |[_, inner]| inner);
    let counted = |slash, hidden| {
        let [name, arity] = heap.unpack(term, slash)?;
        let arity = u32::try_from(arity.as_small()?.checked_add(hidden)?).ok()?;
        Some((name.as_atom()?, Some(arity as usize)))
    };
    (term.as_atom().map(|name| (name, None)))
        .or_else(|| counted(sym::SLASH, 0))
        .or_else(|| counted(Symbol::new("//"), 2))
        .ok_or(DirectiveError::Indicator)
}

/// Reads one goal of a directive. Those that need nothing done give nothing.
pub fn interpret(heap: &Heap, goal: Term, edition: Edition) -> Directives {
    let is_current = edition == Edition::Current;
    let goal = if is_current { unqualified(heap, goal) } else { goal };
    let functor = heap.functor(goal).ok_or(DirectiveError::Unknown)?;
    let arguments = || heap.args(goal).flat_map(|arg| items(heap, arg));
    match (functor.name().as_str(), functor.arity()) {
        ("op", 3) => operators(heap, goal),
        ("coinductive", 1..) => marks(heap, arguments(), Marked::Coinductive),
        ("inductive", 1..) => marks(heap, arguments(), Marked::Inductive),
        // With other arguments it is a goal of the program's own.
        ("recurrent", 1..) if is_current => {
            marks(heap, arguments(), Marked::Recurrent).map_err(|_| DirectiveError::Unknown)
        }
        ("dynamic", 1..) => {
            let bare = |item| heap.unpack(item, Symbol::new("as")).map_or(item, |[spec, _]| spec);
            let specs = arguments().flat_map(|item| items(heap, bare(item)));
            let declare = |(name, arity): Indicator| {
                let arity =
                    u16::try_from(arity.unwrap_or(0)).map_err(|_| DirectiveError::Indicator)?;
                Ok(Directive::Dynamic(Functor::new(name, arity.into())))
            };
            specs.map(|spec| indicator(heap, spec).and_then(declare)).collect()
        }
        ("table", 1) if is_current => {
            tables(heap, heap.arg(goal, 0)).ok_or(DirectiveError::Unknown)
        }
        ("discontiguous", 1..) => Ok(Vec::new()),
        ("module", 2) => {
            let is_op = |&export: &Term| heap.unpack::<3>(export, Symbol::new("op")).is_some();
            let mut found = Vec::from_iter(heap.arg(goal, 0).as_atom().map(Directive::Module));
            for export in items(heap, heap.arg(goal, 1)).into_iter().filter(is_op) {
                found.extend(operators(heap, export)?);
            }
            Ok(found)
        }
        ("include" | "consult" | "ensure_loaded", 1) | ("use_module", 1 | 2) => {
            sources(heap, heap.arg(goal, 0))
        }
        ("autoload" | "reexport", 1 | 2) if is_current => sources(heap, heap.arg(goal, 0)),
        ("set_prolog_flag", 2) if is_current => flag(heap.arg(goal, 0), heap.arg(goal, 1)),
        ("initialization", 1 | 2) if is_current => {
            let moment = match heap.args(goal).nth(1).map(word) {
                None | Some("after_load") => Moment::AfterLoading,
                Some("main" | "program") => Moment::Main,
                Some(_) => return Err(DirectiveError::Unknown),
            };
            Ok(vec![Directive::Initialization(heap.arg(goal, 0), moment)])
        }
        ("[|]", 2) => sources(heap, goal),
        _ => Err(DirectiveError::Unknown),
    }
}

fn marks(heap: &Heap, items: impl Iterator<Item = Term>, marked: Marked) -> Directives {
    let mut found = Vec::new();
    for item in items {
        let moded = with_modes(heap, item);
        found.extend(moded.map(|_| Directive::Caution(MODES)));
        let indicator = moded.map_or_else(|| indicator(heap, item), Ok)?;
        found.push(Directive::Mark { indicator, marked });
    }
    Ok(found)
}

const TABLE_OPTION: &str = "an option after `as` is ignored: tables do not follow changes of the database, and have no limits";
const TABLE_MODE: &str =
    "this predicate is not tabled: the modes are index, first, last, min, max and lattice(Name/3)";

fn tables(heap: &Heap, specs: Term) -> Option<Vec<Directive>> {
    let (mut found, mut pending) = (Vec::new(), items(heap, specs));
    pending.reverse();
    while let Some(spec) = pending.pop() {
        if let Some([specs, options]) = heap.unpack(spec, Symbol::new("as")) {
            let matters = !items(heap, options).into_iter().all(table::is_harmless);
            found.extend(matters.then_some(Directive::Caution(TABLE_OPTION)));
            pending.extend(items(heap, specs).into_iter().rev());
        } else if let Ok((name, arity)) = indicator(heap, spec) {
            let arity = u16::try_from(arity.unwrap_or(0)).ok()?;
            found.push(Directive::Table(Functor::new(name, arity.into()), Vec::new()));
        } else {
            heap.functor(spec).filter(|it| !matches!(it.name().as_str(), "/" | "//"))?;
            let moded = table::moded(heap, spec).map(|(it, modes)| Directive::Table(it, modes));
            found.push(moded.unwrap_or(Directive::Caution(TABLE_MODE)));
        }
    }
    Some(found)
}

const MODES: &str = "modes are not supported: a loop compares all the arguments of a goal";

/// Logtalk's `p(+,-)`.
fn with_modes(heap: &Heap, term: Term) -> Option<Indicator> {
    let functor = heap.functor(term).filter(|functor| functor.arity() > 0)?;
    let is_moded = heap.args(term).all(|arg| matches!(word(arg), "+" | "-" | "?"));
    is_moded.then_some((functor.name(), Some(functor.arity())))
}

/// An atom's name, and nothing for any other term.
fn word(term: Term) -> &'static str {
    term.as_atom().map_or("", Symbol::as_str)
}

fn flag(name: Term, value: Term) -> Directives {
    Ok(match (word(name), word(value)) {
        ("occurs_check", "true" | "on") => vec![Directive::OccursCheck(true)],
        ("occurs_check", "false" | "off") => vec![Directive::OccursCheck(false)],
        ("occurs_check", "error") => vec![
            Directive::OccursCheck(true),
            Directive::Caution(
                "`error` is taken as `true`: the occurs check fails, and throws nothing",
            ),
        ],
        ("occurs_check", _) => return Err(DirectiveError::FlagValue("true, false or error")),
        ("double_quotes", value) => {
            let wrong = DirectiveError::FlagValue("codes, chars, atom or string");
            vec![Directive::DoubleQuotes(DoubleQuotes::named(value).ok_or(wrong)?)]
        }
        _ => return Err(DirectiveError::Unknown),
    })
}

fn operators(heap: &Heap, op: Term) -> Directives {
    let priority = heap.arg(op, 0).as_small().and_then(Priority::new);
    let priority = priority.ok_or(DirectiveError::Priority)?;
    let specifier = heap.arg(op, 1).as_atom().and_then(|name| Specifier::named(name.as_str()));
    let specifier = specifier.ok_or(DirectiveError::Specifier)?;
    let define = |name: Term| match unqualified(heap, name).as_atom() {
        None | Some(sym::COMMA | sym::BAR | sym::CURLY) => Err(DirectiveError::OperatorName),
        Some(name) => Ok(Directive::Operator(Operator { name, priority, specifier })),
    };
    items(heap, unqualified(heap, heap.arg(op, 2))).into_iter().map(define).collect()
}

fn sources(heap: &Heap, specs: Term) -> Directives {
    let mut found = Vec::new();
    for spec in items(heap, specs) {
        if let Some(name) = library(heap, spec) {
            found.push(Directive::Library(name));
        } else {
            found.push(Directive::Include(path(heap, spec).ok_or(DirectiveError::FileName)?));
        }
    }
    Ok(found)
}

/// The name in `library(dcg/basics)`.
pub fn library(heap: &Heap, spec: Term) -> Option<String> {
    let [name] = heap.unpack(spec, Symbol::new("library"))?;
    let path = path(heap, name).unwrap_or_default().with_extension("");
    let parts: Vec<_> = path.iter().map(|part| part.to_string_lossy()).collect();
    Some(parts.join("/").replace("http/dcg_basics", "dcg/basics"))
}

/// A file named as `'dir/file.pl'`, `"dir/file"` or `dir/file`.
fn path(heap: &Heap, mut spec: Term) -> Option<PathBuf> {
    let mut parts = Vec::new();
    while let Some([folder, last]) = heap.unpack(spec, sym::SLASH) {
        parts.push(last);
        spec = folder;
    }
    let text = |part| match heap.view(part) {
        View::Atom(name) | View::String(name) => Some(name.as_str()),
        _ => None,
    };
    [spec].into_iter().chain(parts.into_iter().rev()).map(text).collect()
}
