//! Collecting clauses into a program: first its own, then the library's.
//!
//! A body is compiled only once its whole text is in, since a later clause may redefine a name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{as_written, clause_parts, conjuncts, unqualified};
use super::library::{self, LibraryText};
use super::sentence::{self, ClauseError, PlainClause};
use super::{
    BodyError, Callee, Clause, ClauseId, DoubleQuotes, Edition, Flags, Order, Origin, Place,
    PredId, Program, SourceFile, Startup, TableMode, Tabling, library_exports, link, predefined,
    single_sided,
};
use crate::term::{Copier, Functor, Heap, Operators, Symbol, Term, indicator, sym};

/// Something that may surprise the writer of a clause.
#[derive(Debug, thiserror::Error)]
pub enum Caution {
    #[error("this clause replaces those of {} that were asserted; declare it dynamic to keep them", indicator(*.0))]
    ReplacesAsserted(Functor),
    #[error("{} is in two modules, which share one name space here", indicator(*.0))]
    TwoModules(Functor),
    #[error("{} is not applied to the clauses after it", indicator(*.0))]
    Expansion(Functor),
}

pub struct Builder {
    program: Program,
    origin: Origin,
    libraries: Vec<String>,
    /// What the names that the program has taken meant before.
    taken: Vec<(Functor, Callee)>,
    /// The names that the program calls and nothing defines. The library's helpers avoid them.
    missing: FxHashSet<Functor>,
    /// The predicates that are dynamic only because a directive asserted to them.
    undeclared: FxHashSet<PredId>,
    modules: FxHashMap<PredId, Symbol>,
    /// The predicates that have `=>` rules, each with the place of one.
    single_sided: Vec<(PredId, Place)>,
    /// The program's operators and flags, while the library is read with the standard ones.
    own_syntax: Option<(Operators, Flags)>,
}

impl Builder {
    pub fn new(order: Order, edition: Edition) -> Self {
        Self {
            program: Program::empty(order, edition),
            origin: Origin::Own,
            libraries: Vec::new(),
            taken: Vec::new(),
            missing: FxHashSet::default(),
            undeclared: FxHashSet::default(),
            modules: FxHashMap::default(),
            single_sided: Vec::new(),
            own_syntax: None,
        }
    }

    /// The program so far. Its clauses have no compiled bodies yet.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// Where the terms of clauses are to be built.
    pub fn heap(&mut self) -> &mut Heap {
        &mut self.program.heap
    }

    pub fn operators(&mut self) -> &mut Operators {
        &mut self.program.operators
    }

    pub fn flags(&mut self) -> &mut Flags {
        &mut self.program.flags
    }

    /// What it takes to read the next sentence.
    pub fn reading(&mut self) -> (&mut Heap, &Operators, DoubleQuotes) {
        (&mut self.program.heap, &self.program.operators, self.program.flags.double_quotes)
    }

    /// Whether SWI-Prolog would know a name by now, without autoloading it.
    pub fn is_loaded(&self, functor: Functor) -> bool {
        let mut imported = self.libraries.iter().filter_map(|name| library_exports(name)).flatten();
        self.program.owns(functor)
            || predefined::is_system(functor)
            || imported.any(|&(exported, _)| exported == functor)
    }

    /// A predicate's facts, if it has no rules and no directive may have changed it.
    pub fn facts(&self, pred: PredId) -> Option<Vec<Term>> {
        let predicate = Some(self.program.predicate(pred))
            .filter(|it| !it.dynamic || self.program.startup.is_empty())?;
        let clauses = predicate.clauses.iter().map(|&id| self.program.clause(id));
        clauses
            .map(|clause| (clause.written == Term::atom(sym::TRUE)).then_some(clause.head))
            .collect()
    }

    pub fn use_library(&mut self, name: String) {
        if name.ends_with("clpfd") {
            self.program.operators.define_finite_domains();
        }
        if self.program.edition != Edition::First {
            for &(functor, id) in library_exports(&name).unwrap_or_default() {
                let callee = *self.program.callees.entry(functor).or_insert(Callee::Ordered(id));
                if matches!(callee, Callee::Defined(_))
                    && self.taken.iter().all(|(it, _)| *it != functor)
                {
                    self.taken.push((functor, Callee::Ordered(id)));
                }
            }
            self.libraries.push(name);
        }
    }

    pub fn declare_module(&mut self, name: Symbol) {
        self.program.aliases.add_module(name);
    }

    /// Defines a predicate even if it gets no clause.
    fn declare(&mut self, written: Functor) -> PredId {
        let (program, is_own) = (&mut self.program, self.origin == Origin::Own);
        let is_taken = !is_own && (program.owns(written) || self.missing.contains(&written));
        let functor =
            if is_taken { program.aliases.make(written, &program.callees) } else { written };
        match program.lookup(functor) {
            Callee::Defined(pred) => return pred,
            Callee::Undefined => {}
            before => self.taken.extend(is_own.then_some((functor, before))),
        }
        program.add_predicate(
            functor,
            self.origin,
            is_own || library::pure_library_defines(written),
        )
    }

    pub fn declare_dynamic(&mut self, functor: Functor) {
        let pred = self.declare(functor);
        self.undeclared.remove(&pred);
        self.program.predicates[pred.index()].dynamic = true;
    }

    /// Without modes, every argument is an index.
    pub fn declare_tabled(&mut self, functor: Functor, modes: &[TableMode]) {
        let (pred, tabling) = (self.declare(functor), Tabling::new(&mut self.program.heap, modes));
        self.program.predicates[pred.index()].tabling = Some(tabling);
        if !self.libraries.iter().any(|name| name == "tabling") {
            self.libraries.push("tabling".into());
        }
    }

    /// Adds a fact, or a rule with `:-`, `-->` or `=>`. Its variables must be its own.
    pub fn add_sentence(
        &mut self,
        sentence: Term,
        place: Place,
    ) -> Result<Option<Caution>, ClauseError> {
        let PlainClause { head, body, module, is_single_sided } =
            sentence::translate(&mut self.program, sentence)?;
        let pred = self.add_clause(head, body, place)?;
        let predicate = &mut self.program.predicates[pred.index()];
        let functor = predicate.functor;
        if is_single_sided {
            self.single_sided.push((pred, place));
        }
        if !self.undeclared.is_empty() && self.undeclared.remove(&pred) {
            predicate.clauses.drain(..predicate.clauses.len() - 1);
            predicate.dynamic = false;
            return Ok(Some(Caution::ReplacesAsserted(functor)));
        }
        if let Some(module) = module {
            self.program.aliases.add_module(module);
            if self.modules.insert(pred, module).is_some_and(|other| other != module) {
                return Ok(Some(Caution::TwoModules(functor)));
            }
        }
        let is_hook = predicate.clauses.len() == 1
            && matches!(
                (functor.name().as_str(), functor.arity()),
                ("term_expansion" | "goal_expansion", 2)
            );
        Ok(is_hook.then_some(Caution::Expansion(functor)))
    }

    fn add_clause(&mut self, head: Term, body: Term, place: Place) -> Result<PredId, BodyError> {
        let functor = defined_by(&self.program.heap, head)?;
        let written = as_written(&mut self.program.heap, body)?;
        let pred = self.declare(functor);
        let Program { heap, aliases, clauses, predicates, .. } = &mut self.program;
        let own = &mut predicates[pred.index()].clauses;
        let (head, number) = match self.origin {
            Origin::Own => (head, clauses.len()),
            _ => (aliases.applied(heap, head), own.len()),
        };
        own.push(ClauseId::at(clauses.len()));
        let (number, code) = (number as u32, Default::default());
        clauses.push(Clause { head, pred, number, place, written, body: 0..0, code });
        Ok(pred)
    }

    /// Adds the clauses that a directive asserts, if that is all it does and nothing has to be
    /// run before it. Says whether it did.
    pub fn add_asserted(&mut self, directive: Term, place: Place) -> bool {
        let goals =
            conjuncts(&self.program.heap, directive).filter(|_| self.program.startup.is_empty());
        let clauses = goals.and_then(|goals| {
            goals.into_iter().map(|goal| self.asserted(goal)).collect::<Option<Vec<_>>>()
        });
        for &(head, body) in clauses.iter().flatten() {
            if let Ok(pred) = self.add_clause(head, body, place)
                && !std::mem::replace(&mut self.program.predicates[pred.index()].dynamic, true)
            {
                self.undeclared.insert(pred);
            }
        }
        clauses.is_some()
    }

    /// The head and body that a goal adds at the end of a predicate, if it is sure to.
    fn asserted(&mut self, goal: Term) -> Option<(Term, Term)> {
        let (program, heap) = (&self.program, &self.program.heap);
        let goal = unqualified(heap, goal);
        let caller = heap
            .functor(goal)
            .filter(|it| matches!((it.name().as_str(), it.arity()), ("assert" | "assertz", 1)));
        let functor = program.made_dynamic(heap, super::Call { term: goal, functor: caller })?;
        if matches!(program.lookup(functor), Callee::Defined(pred) if !program.predicate(pred).dynamic)
        {
            return None;
        }
        let heap = &mut self.program.heap;
        let clause = Copier::default().rename(heap, unqualified(heap, heap.arg(goal, 0)));
        let (head, body) = clause_parts(heap, clause);
        let head = unqualified(heap, head);
        defined_by(heap, head).and(as_written(heap, body)).ok().map(|body| (head, body))
    }

    /// `as_query` is its text, if it is also the default query.
    pub fn add_startup(&mut self, goal: Term, place: Place, as_query: Option<&str>) {
        let program = &mut self.program;
        if let Some(text) = as_query {
            program.startup_query = Some((text.into(), program.startup.len()));
        }
        program.startup.push(Startup { goal, place, clauses_before: program.clauses.len() });
    }

    /// Completes the program's own clauses, and returns the library texts that it needs.
    pub fn end_own_text(&mut self) -> Vec<&'static LibraryText> {
        self.end_rules();
        if self.program.edition != Edition::First {
            self.declare_asserted();
        }
        let program = &mut self.program;
        for (functor, callee) in self.taken.drain(..) {
            let alias = program.aliases.make(functor, &program.callees);
            program.callees.insert(alias, callee);
        }
        self.own_syntax =
            Some((std::mem::take(&mut program.operators), std::mem::take(&mut program.flags)));
        library::library_texts(program.order, program.edition, &self.libraries)
    }

    /// Gives each predicate with `=>` rules its last clause.
    fn end_rules(&mut self) {
        let mut seen = FxHashSet::default();
        for (pred, place) in
            std::mem::take(&mut self.single_sided).into_iter().rev().filter(|it| seen.insert(it.0))
        {
            let functor = self.program.predicate(pred).functor;
            let clause = single_sided::no_match(&mut self.program.heap, functor);
            let (head, body) = clause_parts(&self.program.heap, clause);
            self.add_clause(head, body, place)
                .expect("the head is that of a clause which was added");
        }
    }

    /// A name that is asserted somewhere is dynamic, unless the text has static clauses for it.
    fn declare_asserted(&mut self) {
        let program = &self.program;
        let rules =
            program.clauses.iter().map(|it| it.written).filter(|&it| it != Term::atom(sym::TRUE));
        let goals = rules.chain(program.startup.iter().map(|startup| startup.goal));
        let mut asserted = Vec::new();
        for call in goals.flat_map(|goal| program.calls_within(&program.heap, goal)) {
            asserted
                .extend(program.made_dynamic(&program.heap, call).filter(|&it| !program.owns(it)));
            let is_missing = |&it: &Functor| {
                program.order == Order::Prolog && program.lookup(it) == Callee::Undefined
            };
            self.missing.extend(call.functor.filter(is_missing));
        }
        asserted.into_iter().for_each(|functor| self.declare_dynamic(functor));
    }

    /// Clauses from here on are those of one of the library's texts.
    pub fn begin_library(&mut self, origin: Origin) {
        self.end_rules();
        self.origin = origin;
    }

    pub fn finish(mut self, files: Vec<SourceFile>, own_files: usize) -> Program {
        self.end_rules();
        let (operators, flags) = self.own_syntax.unwrap_or_default();
        let mut program = Program { files, own_files, operators, flags, ..self.program };
        link::link(&mut program);
        program
    }
}

fn defined_by(heap: &Heap, head: Term) -> Result<Functor, BodyError> {
    let functor = heap.functor(head).ok_or(BodyError::HeadNotCallable)?;
    match (functor.name(), functor.arity()) {
        (sym::COMMA | sym::SEMICOLON | sym::ARROW | sym::NECK, 2) => {
            Err(BodyError::DefinesControl(functor.name().as_str()))
        }
        _ => Ok(functor),
    }
}
