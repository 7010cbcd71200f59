//! What each ordered goal can do to the rest of Prolog's run.

use crate::term::{Functor, sym};

/// How much an ordered goal matters to a verdict that skips it, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug, Default)]
pub enum Disruption {
    /// It only succeeds or fails, and perhaps reads or writes: `var`, `sort`, `write`.
    #[default]
    None,
    /// It removes alternatives of its own clause.
    Cut,
    /// It may end the run or change what later goals do: `throw`, `halt`, `assert`.
    Effect,
}

/// The names that are known to be harmless. Any other counts as an effect.
const HARMLESS: &str = "
    var nonvar ground callable is_list is_assoc cyclic_term acyclic_term rational repeat
    @< @> @=< @>= =@= \\=@= ?= compare sort msort keysort predsort subsumes_term
    functor arg =.. copy_term term_variables numbervars unify_with_occurs_check plus
    atom_chars atom_codes atom_length atom_number atom_string atom_concat atomic_list_concat
    atom_to_term char_code char_type code_type name number_chars number_codes number_string
    sub_atom sub_string upcase_atom downcase_atom term_to_atom term_string split_string
    string_chars string_code string_codes string_concat string_length string_lower string_upper
    string_to_atom text_concat
    write writeln writeq print write_canonical write_term writef display format nl tab put
    put_char print_message portray_clause listing flush_output ttyflush
    read read_term get get0 get_char get_code peek_char peek_code read_line_to_string
    read_line_to_codes see seen random random_between random_member random_permutation
    get_time statistics clause current_op current_predicate recorded nb_getval b_getval
    flatten list_to_set subtract union intersection subset sum_list max_member min_member
    findall findnsols forall once ignore bagof setof aggregate_all ^ *-> time limit
    with_output_to freeze when maplist foldl checklist
";

pub(super) fn disruption(functor: Functor) -> Disruption {
    let name = functor.name().as_str();
    if functor.name() == sym::CUT {
        Disruption::Cut
    } else if HARMLESS.split_ascii_whitespace().any(|harmless| harmless == name) {
        Disruption::None
    } else {
        Disruption::Effect
    }
}
