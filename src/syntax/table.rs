//! The arguments of `:- table`.

use crate::program::{TableMode, unqualified};
use crate::term::{Functor, Heap, Symbol, Term, sym};

/// The options that make no difference to the answers.
const HARMLESS: [&str; 4] = ["variant", "subsumptive", "private", "shared"];

/// A predicate with the modes of its arguments, for a head such as `path(_,_,min)`.
pub fn moded(heap: &Heap, head: Term) -> Option<(Functor, Vec<TableMode>)> {
    let head = unqualified(heap, head);
    let modes = heap.args(head).map(|arg| mode(heap, arg));
    Some((heap.functor(head)?, modes.collect::<Option<_>>()?))
}

fn mode(heap: &Heap, arg: Term) -> Option<TableMode> {
    if arg.is_var() {
        return Some(TableMode::Index);
    } else if let Some([join]) = heap.unpack(arg, Symbol::new("lattice")) {
        let join = unqualified(heap, join);
        let name = heap.unpack(join, sym::SLASH).map_or(join, |[name, _]| name);
        return heap.functor(name).map(|functor| TableMode::Lattice(functor.name()));
    }
    Some(match arg.as_atom()?.as_str() {
        "index" | "+" => TableMode::Index,
        "first" | "-" => TableMode::First,
        "last" => TableMode::Last,
        "min" => TableMode::Min,
        "max" => TableMode::Max,
        _ => return None,
    })
}

pub fn is_harmless(option: Term) -> bool {
    option.as_atom().is_some_and(|name| HARMLESS.contains(&name.as_str()))
}
