//! What a directive asks for. Directives are declarations here: none is ever run.

use std::path::PathBuf;

use crate::term::{Functor, Heap, Operator, Priority, Specifier, Symbol, Term, View, sym};

/// A predicate's name, with its arity if that was given.
pub type Indicator = (Symbol, Option<usize>);

pub enum Directive {
    Operator(Operator),
    /// A library by its path, such as `dcg/basics`.
    Library(String),
    Mark {
        indicator: Indicator,
        coinductive: bool,
    },
    Dynamic(Functor),
    Include(PathBuf),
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
pub fn interpret(heap: &Heap, goal: Term) -> Directives {
    let functor = heap.functor(goal).ok_or(DirectiveError::Unknown)?;
    let arguments = || heap.args(goal).flat_map(|arg| items(heap, arg));
    match (functor.name().as_str(), functor.arity()) {
        ("op", 3) => operators(heap, goal),
        (name @ ("coinductive" | "inductive"), 1..) => {
            let mark = |indicator| Directive::Mark { indicator, coinductive: name != "inductive" };
            arguments().map(|item| indicator(heap, item).map(mark)).collect()
        }
        ("dynamic", 1..) => {
            let bare = |item| heap.unpack(item, Symbol::new("as")).map_or(item, |[spec, _]| spec);
            let specs = arguments().flat_map(|item| items(heap, bare(item)));
            let declare = |(name, arity): Indicator| {
                Directive::Dynamic(Functor::new(name, arity.unwrap_or(0)))
            };
            specs.map(|spec| indicator(heap, spec).map(declare)).collect()
        }
        ("discontiguous", 1..) => Ok(Vec::new()),
        ("module", 2) => {
            let is_op = |&export: &Term| heap.unpack::<3>(export, Symbol::new("op")).is_some();
            let mut found = Vec::new();
            for export in items(heap, heap.arg(goal, 1)).into_iter().filter(is_op) {
                found.extend(operators(heap, export)?);
            }
            Ok(found)
        }
        ("include" | "consult" | "ensure_loaded", 1) | ("use_module", 1 | 2) => {
            sources(heap, heap.arg(goal, 0))
        }
        ("[|]", 2) => sources(heap, goal),
        _ => Err(DirectiveError::Unknown),
    }
}

fn operators(heap: &Heap, op: Term) -> Directives {
    let priority = heap.arg(op, 0).as_small().and_then(Priority::new);
    let priority = priority.ok_or(DirectiveError::Priority)?;
    let specifier = heap.arg(op, 1).as_atom().and_then(|name| Specifier::named(name.as_str()));
    let specifier = specifier.ok_or(DirectiveError::Specifier)?;
    let define = |name: Term| match name.as_atom() {
        None | Some(sym::COMMA | sym::BAR | sym::CURLY) => Err(DirectiveError::OperatorName),
        Some(name) => Ok(Directive::Operator(Operator { name, priority, specifier })),
    };
    items(heap, heap.arg(op, 2)).into_iter().map(define).collect()
}

fn sources(heap: &Heap, specs: Term) -> Directives {
    let mut found = Vec::new();
    for spec in items(heap, specs) {
        if let Some([library]) = heap.unpack(spec, Symbol::new("library")) {
            let name = path(heap, library).map(|path| path.with_extension(""));
            found.extend(name.map(|name| Directive::Library(name.to_string_lossy().into_owned())));
        } else {
            found.push(Directive::Include(path(heap, spec).ok_or(DirectiveError::FileName)?));
        }
    }
    Ok(found)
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
