//! Keeping the library's meaning of a name that a program has taken, under another name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Callee, library_exports};
use crate::term::{Functor, Heap, Symbol, Term};

#[derive(Default)]
pub(super) struct Aliases {
    names: FxHashMap<Functor, Symbol>,
    /// The modules that the program's own text defines.
    modules: FxHashSet<Symbol>,
}

impl Aliases {
    pub fn get(&self, functor: Functor) -> Option<Symbol> {
        self.names.get(&functor).copied()
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// The stand-in for a name, such as `library:append`. It is one that nothing else has.
    pub fn make(&mut self, functor: Functor, callees: &FxHashMap<Functor, Callee>) -> Functor {
        let named = |name| Functor::new(name, functor.arity());
        named(*self.names.entry(functor).or_insert_with(|| {
            let mut name = format!("library:{}", functor.name().as_str());
            while callees.contains_key(&named(Symbol::new(&name))) {
                name.push('_');
            }
            Symbol::new(&name)
        }))
    }

    pub fn add_module(&mut self, module: Symbol) {
        self.modules.insert(module);
    }

    /// A plain goal under its stand-in, if it has one.
    pub fn applied(&self, heap: &mut Heap, goal: Term) -> Term {
        let Some(alias) = heap.functor(goal).and_then(|functor| self.get(functor)) else {
            return goal;
        };
        let args: Vec<_> = heap.args(goal).collect();
        heap.compound(alias, &args)
    }

    /// What `module:goal` calls. Only a module of SWI-Prolog's differs from the program's own.
    pub fn resolve(&self, heap: &mut Heap, module: Symbol, goal: Term) -> Term {
        let name = module.as_str();
        let is_taken = heap.functor(goal).is_some_and(|functor| self.get(functor).is_some());
        let is_library = is_taken && (name == "system" || library_exports(name).is_some());
        if is_library && !self.modules.contains(&module) { self.applied(heap, goal) } else { goal }
    }
}
