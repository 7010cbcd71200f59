//! Lemmas as they are stated: `Premises -> Outputs^Conclusion`.

use std::sync::Arc;

use super::{Builtin, Callee, Program, conjuncts};
use crate::term::{
    Copier, Functor, Heap, Operators, Printer, Priority, Symbol, Term, canonical, indicator, sym,
};

/// A lemma's position among [`Lemmas`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct LemmaId(pub u32);

/// A premise's position in its lemma.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct PremiseId(pub u32);

impl LemmaId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl PremiseId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, PartialEq, Eq, Debug, thiserror::Error)]
pub enum LemmaError {
    #[error("a lemma's {0} must be an atom such as p(X), not a variable, a number or a string")]
    NotCallable(&'static str),
    #[error("a lemma's {} must be a single atom, so it cannot be made with {}", .0, indicator(*.1))]
    NotAtomic(&'static str, Functor),
    #[error("a lemma is not written as a clause: its premises come first, as in q(X) -> p(X)")]
    AsClause,
    #[error("a lemma cannot conclude {}, which is built in", indicator(*.0))]
    BuiltIn(Functor),
    #[error("{} has no meaning outside Prolog's order, so it cannot be a premise", indicator(*.0))]
    Ordered(Functor),
    #[error("only variables can be outputs, as in S^from(N,S)")]
    OutputNotVariable,
    #[error("the output {0:?} does not occur in the conclusion")]
    IdleOutput(Symbol),
    #[error(
        "the output {0:?} occurs in a premise; a premise can speak only of universal variables"
    )]
    OutputInPremise(Symbol),
}

/// A lemma's parts in some heap.
#[derive(Clone, Debug)]
pub struct Instance {
    pub universals: Vec<Term>,
    pub outputs: Vec<Term>,
    pub premises: Vec<Term>,
    pub conclusion: Term,
}

impl Instance {
    /// A copy from another heap. The universal variables are the oldest, so unifying one with any
    /// other variable binds the other.
    pub fn imported(&self, copier: &mut Copier, heap: &mut Heap, from: &Heap) -> Self {
        let mut copy = |terms: &[Term]| -> Vec<_> {
            terms.iter().map(|&term| copier.import(heap, from, term)).collect()
        };
        let (universals, outputs) = (copy(&self.universals), copy(&self.outputs));
        let (premises, conclusion) = (copy(&self.premises), copy(&[self.conclusion])[0]);
        Self { universals, outputs, premises, conclusion }
    }
}

#[derive(Clone)]
pub struct Lemma {
    heap: Heap,
    parts: Instance,
    /// For each output, the name of its opaque function.
    functions: Vec<Symbol>,
}

/// A term without its `Variables^`, which go to `outputs`.
fn without_outputs(heap: &Heap, mut term: Term, outputs: &mut Vec<Term>) -> Term {
    while let Some([named, inner]) = heap.unpack(term, Symbol::new("^")) {
        let mut pending = vec![named];
        while let Some(item) = pending.pop() {
            match heap.unpack(item, sym::COMMA).or_else(|| heap.unpack(item, sym::CONS)) {
                Some([first, rest]) => pending.extend([rest, first]),
                None if item == Term::atom(sym::NIL) || outputs.contains(&item) => {}
                None => outputs.push(item),
            }
        }
        term = inner;
    }
    term
}

fn callee_of(
    program: &Program,
    heap: &Heap,
    atom: Term,
    role: &'static str,
) -> Result<(Functor, Callee), LemmaError> {
    let functor = heap.functor(atom).ok_or(LemmaError::NotCallable(role))?;
    if functor == Functor::new(sym::NECK, 2) {
        return Err(LemmaError::AsClause);
    }
    let callee = program.lookup(functor);
    let is_connective = matches!(callee, Callee::Builtin(builtin) if builtin.is_control() || builtin == Builtin::Not)
        || functor.arity() == 2
            && matches!(functor.name().as_str(), "," | "|" | "*->" | "^" | "-->" | "=>");
    if is_connective { Err(LemmaError::NotAtomic(role, functor)) } else { Ok((functor, callee)) }
}

impl Lemma {
    /// Reads a statement. `S^` may stand before the conclusion, or before the whole.
    pub fn read(program: &Program, heap: &mut Heap, statement: Term) -> Result<Self, LemmaError> {
        let mut outputs = Vec::new();
        let statement = without_outputs(heap, statement, &mut outputs);
        let (mut premises, conclusion) = match heap.unpack(statement, sym::ARROW) {
            Some([premises, conclusion]) => {
                (conjuncts(heap, premises).ok_or(LemmaError::NotCallable("premise"))?, conclusion)
            }
            None => (Vec::new(), statement),
        };
        if let Some(first) = premises.first_mut() {
            *first = without_outputs(heap, *first, &mut outputs);
        }
        let conclusion = without_outputs(heap, conclusion, &mut outputs);
        Self::new(program, heap, outputs, premises, conclusion)
    }

    /// The terms must be finite.
    pub fn new(
        program: &Program,
        from: &mut Heap,
        outputs: Vec<Term>,
        premises: Vec<Term>,
        conclusion: Term,
    ) -> Result<Self, LemmaError> {
        let (predicate, callee) = callee_of(program, from, conclusion, "conclusion")?;
        if matches!(callee, Callee::Builtin(_) | Callee::Ordered(_)) {
            return Err(LemmaError::BuiltIn(predicate));
        }
        for &premise in &premises {
            if let (functor, Callee::Ordered(_)) = callee_of(program, from, premise, "premise")? {
                return Err(LemmaError::Ordered(functor));
            }
        }
        for &output in &outputs {
            if !output.is_var() {
                return Err(LemmaError::OutputNotVariable);
            } else if premises.iter().any(|&premise| from.occurs(output, from.deref(premise))) {
                return Err(LemmaError::OutputInPremise(output.var_name()));
            } else if !from.occurs(output, from.deref(conclusion)) {
                return Err(LemmaError::IdleOutput(output.var_name()));
            }
        }
        let whole = from.list(&[&[conclusion], &premises[..]].concat(), Term::atom(sym::NIL));
        let mut universals = from.variables(whole).to_vec();
        universals.retain(|var| !outputs.contains(var));
        let stem = predicate.name().as_str();
        let stem = if stem.starts_with(char::is_lowercase) { stem } else { "output" };
        let name = |output: &Term| Symbol::new(&format!("{stem}_{:?}", output.var_name())).opaque();
        let (functions, mut heap) = (outputs.iter().map(name).collect(), Heap::default());
        let parts = Instance { universals, outputs, premises, conclusion };
        Ok(Self { parts: parts.imported(&mut Copier::default(), &mut heap, from), heap, functions })
    }

    /// What its proof must show: the statement, with new variables.
    pub fn claim(&self, heap: &mut Heap) -> Instance {
        self.parts.imported(&mut Copier::default(), heap, &self.heap)
    }

    /// What a use of it gives: the same with an opaque term for each output.
    pub fn clause(&self, heap: &mut Heap) -> Instance {
        let instance = self.claim(heap);
        for (&output, &function) in instance.outputs.iter().zip(&self.functions) {
            let call = heap.compound(function, &instance.universals);
            heap.fill(output, call);
        }
        instance
    }

    pub fn predicate(&self) -> Functor {
        self.heap.functor(self.parts.conclusion).expect("a conclusion is callable")
    }

    pub fn premise_count(&self) -> usize {
        self.parts.premises.len()
    }

    /// The opaque function of each output.
    pub fn functions(&self) -> impl Iterator<Item = Functor> {
        self.functions.iter().map(|&name| Functor::new(name, self.parts.universals.len()))
    }

    /// Whether two lemmas differ only in the names of their variables.
    pub fn is_variant_of(&self, other: &Self) -> bool {
        self.premise_count() == other.premise_count() && self.begins_as(other)
    }

    /// Whether it is another lemma, perhaps with further premises.
    fn begins_as(&self, other: &Self) -> bool {
        let key = |Self { heap, parts, .. }: &Self| {
            let premises = parts.premises.get(..other.premise_count())?;
            Some(canonical(heap, &[&[parts.conclusion], premises, &parts.outputs].concat()))
        };
        key(self) == key(other)
    }

    /// The statement, as a file or a command has it.
    pub fn text(&self, operators: &Operators, ascii: bool) -> String {
        let (mut heap, Instance { outputs, premises, conclusion, .. }) =
            (self.heap.clone(), &self.parts);
        let quantify = |inner, &output| heap.compound(Symbol::new("^"), &[output, inner]);
        let claim = outputs.iter().rfold(*conclusion, quantify);
        let mut printer = Printer::new(&heap, operators).ascii(ascii);
        let mut atom = |term| {
            let roles = heap.functor(term).map(|functor| operators.roles(functor.name()));
            let is_loose = roles.is_some_and(|roles| {
                let all = [roles.prefix, roles.infix, roles.postfix].into_iter().flatten();
                all.map(|operator| operator.priority).max() > Some(Priority::ARGUMENT)
            });
            let text = printer.goal(term).unwrap_or_else(|error| error.to_string());
            if is_loose { format!("({text})") } else { text }
        };
        let premises: Vec<_> = premises.iter().map(|&premise| atom(premise)).collect();
        let arrow = if premises.is_empty() { "" } else { " -> " };
        format!("{}{arrow}{}", premises.join(", "), atom(claim))
    }
}

/// The lemmas that a derivation may use. No two of their opaque functions have one name.
#[derive(Clone, Default)]
pub struct Lemmas(Vec<Arc<Lemma>>);

impl Lemmas {
    /// Those in a program's text. `names` is the heap of the program, or of a query.
    pub fn stated(program: &Program, names: &Heap) -> Self {
        let mut lemmas = Self::default();
        program.lemmas.iter().for_each(|(lemma, _)| _ = lemmas.add(lemma.clone(), names));
        lemmas
    }

    /// Adds a lemma, with functions that are printed unlike any name in the heap `names`.
    pub fn add(&mut self, mut lemma: Lemma, names: &Heap) -> LemmaId {
        for at in 0..lemma.functions.len() {
            let stem = lemma.functions[at].as_str();
            let is_taken = |name: Symbol| {
                let lemmas = || self.0.iter().map(|other| &**other);
                let mut functions = lemmas().flat_map(|other| &other.functions);
                functions.any(|&function| function == name.opaque())
                    || lemma.functions[..at].contains(&name.opaque())
                    || lemmas().chain([&lemma]).any(|any| any.heap.mentions(name))
                    || names.mentions(name)
            };
            let (mut name, mut number) = (Symbol::new(stem), 1);
            while is_taken(name) {
                number += 1;
                name = Symbol::new(&format!("{stem}{number}"));
            }
            lemma.functions[at] = name.opaque();
        }
        self.0.push(Arc::new(lemma));
        LemmaId(self.0.len() as u32 - 1)
    }

    pub fn get(&self, id: LemmaId) -> Option<&Lemma> {
        self.0.get(id.index()).map(|lemma| &**lemma)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = LemmaId> + use<> {
        (0..self.0.len() as u32).map(LemmaId)
    }

    pub fn find(&self, lemma: &Lemma) -> Option<LemmaId> {
        self.ids().find(|&id| self[id].is_variant_of(lemma))
    }

    /// A lemma that has taken another's place: it was stated later, by hand, with further premises.
    pub fn successor(&self, program: &Program, id: LemmaId) -> Option<LemmaId> {
        let mut later = self.ids().skip(program.lemmas.len().max(id.index() + 1));
        later.find(|&other| {
            self[other].premise_count() > self[id].premise_count()
                && self[other].begins_as(&self[id])
        })
    }

    /// The lemma that an opaque function belongs to, and the position of its output.
    pub fn owner(&self, function: Functor) -> Option<(LemmaId, usize)> {
        self.ids().find_map(|id| Some((id, self[id].functions().position(|own| own == function)?)))
    }
}

impl std::ops::Index<LemmaId> for Lemmas {
    type Output = Lemma;

    fn index(&self, id: LemmaId) -> &Lemma {
        &self.0[id.index()]
    }
}
