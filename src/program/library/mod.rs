//! The library's texts. Each order has its own, and is read after the program's clauses.

use super::{Edition, Order, Origin};
use crate::term::Functor;

pub struct LibraryText {
    /// Its name in messages.
    pub name: &'static str,
    pub text: &'static str,
    pub origin: Origin,
    /// The library that a program must ask for, if SWI-Prolog does not load it by itself.
    needs: Option<&'static str>,
}

macro_rules! text {
    ($file:literal) => {
        LibraryText {
            name: concat!("library/", $file),
            text: include_str!($file),
            origin: Origin::Library,
            needs: None,
        }
    };
}

const FIRST: &[LibraryText] = &[LibraryText { name: "library", ..text!("first.pl") }];
const PURE: &[LibraryText] = &[LibraryText { name: "library", ..text!("pure.pl") }];
const PROLOG: &[LibraryText] = &[
    LibraryText { origin: Origin::System, ..text!("system.pl") },
    LibraryText { origin: Origin::System, ..text!("aggregate.pl") },
    LibraryText { origin: Origin::System, ..text!("error.pl") },
    LibraryText { origin: Origin::System, ..text!("files.pl") },
    LibraryText { origin: Origin::System, ..text!("old.pl") },
    LibraryText { origin: Origin::System, ..text!("random.pl") },
    LibraryText { origin: Origin::System, ..text!("yall.pl") },
    LibraryText { origin: Origin::System, needs: Some("tabling"), ..text!("tabling.pl") },
    text!("lists.pl"),
    text!("apply.pl"),
    text!("pairs.pl"),
    text!("ordsets.pl"),
    text!("assoc.pl"),
    text!("occurs.pl"),
    text!("heaps.pl"),
    text!("ugraphs.pl"),
    LibraryText { needs: Some("dcg/basics"), ..text!("dcg_basics.pl") },
    LibraryText { needs: Some("dcg/high_order"), ..text!("dcg_high_order.pl") },
];

/// The texts for a program that has asked for the libraries in `used`, such as `dcg/basics`.
pub fn library_texts(order: Order, edition: Edition, used: &[String]) -> Vec<&'static LibraryText> {
    let texts = match (order, edition) {
        (Order::Prolog, _) => PROLOG,
        (Order::Structural, Edition::First) => FIRST,
        (Order::Structural, Edition::Current) => PURE,
    };
    let is_used = |needed| used.iter().any(|name| name == needed);
    texts.iter().filter(|text| text.needs.is_none_or(is_used)).collect()
}

/// Whether `pure.pl` defines a name. Listing them spares reading it; a test compares the two.
pub(super) fn pure_library_defines(functor: Functor) -> bool {
    matches!(
        (functor.name().as_str(), functor.arity()),
        ("append", 2 | 3)
            | ("select", 3 | 4)
            | ("maplist", 2..=5)
            | ("member" | "memberchk" | "length" | "same_length" | "reverse" | "last", 2)
            | ("permutation" | "select_each" | "prefix", 2)
            | ("sum_list" | "sumlist" | "max_list" | "min_list", 2)
            | ("nth0" | "nth1" | "nextto" | "numlist" | "reverse_onto" | "sum_onto", 3)
            | ("delete" | "include" | "exclude", 3)
            | ("foldl" | "partition", 4)
    )
}
