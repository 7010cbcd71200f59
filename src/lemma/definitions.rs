//! What opaque terms stand for: the values of a lemma's outputs at the root of its proof.

use indexmap::IndexSet;

use crate::evidence::Theory;
use crate::term::{Copier, Functor, Heap, Operators, Printer, Term, TooLarge};

/// A call of a function on new variables, and its value.
fn equation(theory: &Theory, heap: &mut Heap, function: Functor) -> Option<(Term, Term)> {
    let (lemma, output) = theory.lemmas().owner(function)?;
    let certificate = theory.certificate(lemma)?;
    let claim = certificate.claim.imported(&mut Copier::default(), heap, &certificate.heap);
    Some((heap.compound(function.name(), &claim.universals), claim.outputs[output]))
}

/// The definitions that some terms need, such as `from_S(N) = scons(N,from_S(s(N)))`. A variable
/// that occurs only on the right may have any value.
pub fn definitions(
    theory: &Theory,
    (from, terms): (&Heap, &[Term]),
    operators: &Operators,
    ascii: bool,
) -> Result<Vec<String>, TooLarge> {
    let mut functions: IndexSet<_> = from.opaque_functions(terms).into_iter().collect();
    let mut lines = Vec::new();
    for at in 0.. {
        let Some(&function) = functions.get_index(at) else { break };
        let mut heap = Heap::default();
        let Some((call, value)) = equation(theory, &mut heap, function) else { continue };
        functions.extend(heap.opaque_functions(&[value]));
        let mut printer = Printer::new(&heap, operators).ascii(ascii);
        let mut line = format!("{} = {}", printer.term(call)?, printer.term(value)?);
        line.extend(printer.cycles()?.iter().map(|(name, value)| format!(", {name} = {value}")));
        lines.push(line);
    }
    Ok(lines)
}

/// Some terms with each outermost opaque part replaced by its definition, if it has one.
pub fn unfold(theory: &Theory, heap: &mut Heap, terms: &[Term]) -> Vec<Term> {
    let mut replacements = Vec::new();
    for part in heap.opaque_parts(terms) {
        let defined = heap.functor(part).and_then(|function| equation(theory, heap, function));
        let Some((call, value)) = defined else { continue };
        let bindings: Vec<_> = heap.args(call).zip(heap.args(part)).collect();
        bindings.into_iter().for_each(|(parameter, argument)| heap.fill(parameter, argument));
        replacements.push((part, value));
    }
    let mut copier = Copier::replacing(replacements);
    terms.iter().map(|&term| copier.rename(heap, term)).collect()
}
