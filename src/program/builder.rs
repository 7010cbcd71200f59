//! Collecting clauses into a program.

use rustc_hash::FxHashMap;

use super::index::Index;
use super::{
    BodyError, Callee, Clause, ClauseId, Component, Edition, Flags, Order, Origin, Place, PredId,
    Predicate, Program, Recursion, SourceFile, body, builtin, calls, code, library, predefined,
};
use crate::term::{Functor, Heap, Operators, Symbol, Term, sym};

fn predefined(edition: Edition) -> impl Iterator<Item = (Functor, Callee)> {
    let ordered = predefined::visible(edition).map(|id| (id.functor(), Callee::Ordered(id)));
    ordered.chain(builtin::named().map(|(functor, builtin)| (functor, Callee::Builtin(builtin))))
}

pub struct Builder {
    program: Program,
    origin: Origin,
    /// Once the library has begun, the names that it must avoid, each with its stand-in.
    aliases: Option<FxHashMap<Functor, Symbol>>,
}

impl Builder {
    pub fn new(order: Order, edition: Edition) -> Self {
        let program = Program {
            order,
            edition,
            flags: Flags::default(),
            startup: Vec::new(),
            startup_query: None,
            own_files: 0,
            heap: Heap::default(),
            operators: Operators::default(),
            files: Vec::new(),
            clauses: Vec::new(),
            goals: Vec::new(),
            predicates: Vec::new(),
            callees: predefined(edition).collect(),
            components: Vec::new(),
            registers: 0,
        };
        Self { program, origin: Origin::Own, aliases: None }
    }

    /// Where the terms of clauses are to be built.
    pub fn heap(&mut self) -> &mut Heap {
        &mut self.program.heap
    }

    /// Defines a predicate even if it gets no clause.
    pub fn declare(&mut self, functor: Functor) -> PredId {
        if let Callee::Defined(pred) = self.program.lookup(functor) {
            return pred;
        }
        let pred = PredId(self.program.predicates.len() as u32);
        self.program.callees.insert(functor, Callee::Defined(pred));
        self.program.predicates.push(Predicate {
            functor,
            clauses: Vec::new(),
            from_library: self.aliases.is_some(),
            origin: self.origin,
            is_pure: self.origin == Origin::Own || library::pure_library_defines(functor),
            dynamic: false,
            component: Component::default(),
            recursion: Recursion::None,
            index: Index::default(),
        });
        pred
    }

    pub fn declare_dynamic(&mut self, functor: Functor) {
        let pred = self.declare(functor);
        self.program.predicates[pred.index()].dynamic = true;
    }

    /// Adds `Head :- Body` or a fact. Its variables must be its own.
    pub fn add_clause(&mut self, clause: Term, place: Place) -> Result<(), BodyError> {
        let heap = &mut self.program.heap;
        let [head, body] =
            heap.unpack(clause, sym::NECK).unwrap_or([heap.deref(clause), Term::atom(sym::TRUE)]);
        let functor = heap.functor(head).ok_or(BodyError::HeadNotCallable)?;
        if let (sym::COMMA | sym::SEMICOLON | sym::ARROW | sym::NECK, 2) =
            (functor.name(), functor.arity())
        {
            return Err(BodyError::DefinesControl(functor.name().as_str()));
        }
        let is_fact = body == Term::atom(sym::TRUE);
        let goals = if is_fact { Vec::new() } else { body::normalise(heap, head, body)? };
        let goals: Vec<_> = goals.into_iter().map(|goal| self.aliased(goal)).collect();
        let head = self.aliased(head);
        let pred = self.declare(self.program.heap.functor(head).unwrap_or(functor));

        let Program { heap, clauses, goals: bodies, predicates, registers, .. } = &mut self.program;
        let (head_code, goals, needed) = code::compile(heap, head, &goals);
        *registers = needed.max(*registers);
        let start = bodies.len() as u32;
        bodies.extend(goals);
        let own = &mut predicates[pred.index()].clauses;
        let number = if self.aliases.is_some() { own.len() } else { clauses.len() } as u32;
        own.push(ClauseId(clauses.len() as u32));
        let written = body;
        let body = start..bodies.len() as u32;
        clauses.push(Clause { head, pred, number, place, written, body, code: head_code });
        Ok(())
    }

    /// Clauses from here on are the library's.
    pub fn begin_library(&mut self, origin: Origin) {
        self.origin = origin;
        self.aliases.get_or_insert_default();
    }

    /// Keeps the library's meaning of a name that the program took, under another name.
    fn aliased(&mut self, goal: Term) -> Term {
        let program = &mut self.program;
        let (Some(aliases), Some(functor)) = (&mut self.aliases, program.heap.functor(goal)) else {
            return goal;
        };
        if !matches!(program.lookup(functor), Callee::Defined(p) if !program.predicate(p).from_library)
        {
            return goal;
        }
        let alias = *aliases.entry(functor).or_insert_with(|| {
            let mut name = format!("library:{}", functor.name().as_str());
            let named = |name: &str| Functor::new(Symbol::new(name), functor.arity());
            while program.lookup(named(&name)) != Callee::Undefined {
                name.push('_');
            }
            if let Some((_, callee)) =
                predefined(program.edition).filter(|(known, _)| *known == functor).last()
            {
                program.callees.insert(named(&name), callee);
            }
            Symbol::new(&name)
        });
        let args: Vec<_> = program.heap.args(goal).collect();
        program.heap.compound(alias, &args)
    }

    pub fn finish(self, files: Vec<SourceFile>, own_files: usize, operators: Operators) -> Program {
        let mut program = Program { files, own_files, operators, ..self.program };
        let mut goals = std::mem::take(&mut program.goals);
        let callee = |goal| program.callee(&program.heap, goal).unwrap_or(Callee::Undefined);
        goals.iter_mut().for_each(|goal| goal.link(&callee));
        program.goals = goals;
        for at in 0..program.predicates.len() {
            program.predicates[at].index = Index::new(&program, &program.predicates[at]);
        }
        calls::analyse(&mut program);
        program
    }
}
