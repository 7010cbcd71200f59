//! Goals as they were when they were called, which later bindings do not change.
//!
//! Equal shapes are stored once, so comparing two is cheap and results can be remembered. No shape
//! is higher than [`TALLEST`], which bounds the recursion here.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::term::{Functor, Heap, Term};

const TALLEST: u32 = 160;
/// The most distinct parts of a goal that is recorded.
const LARGEST: usize = 2_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Shape(u32);

pub type Parts = SmallVec<[Shape; 3]>;

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Form {
    /// A variable that a step could bind.
    Flexible(Term),
    Rigid(Term),
    Opaque(Functor, Parts),
    /// An atom or a small integer.
    Word(Term),
    /// A string, a float or a big integer, whose parts mean nothing alone.
    Boxed(Functor, Parts),
    Compound(Functor, Parts),
}

#[derive(Clone, Copy)]
struct Measure {
    /// How many symbols it has when written out.
    size: u64,
    height: u32,
    is_ground: bool,
}

#[derive(Default)]
pub struct Shapes {
    forms: IndexSet<Form, FxBuildHasher>,
    measures: Vec<Measure>,
    embeddings: FxHashMap<(Shape, Shape), bool>,
    work: u64,
}

impl Shapes {
    /// `None` for a term that is cyclic, or very large.
    pub fn record(&mut self, heap: &Heap, term: Term, rigid: &[Term]) -> Option<Shape> {
        self.record_part(heap, heap.deref(term), rigid, 0, &mut FxHashMap::default())
    }

    fn record_part(
        &mut self,
        heap: &Heap,
        term: Term,
        rigid: &[Term],
        depth: u32,
        done: &mut FxHashMap<Term, Shape>,
    ) -> Option<Shape> {
        if let Some(&shape) = done.get(&term) {
            return Some(shape);
        } else if depth > TALLEST || done.len() > LARGEST {
            return None;
        }
        self.work += 1;
        let parts = heap.args(term).map(|arg| self.record_part(heap, arg, rigid, depth + 1, done));
        let parts: Parts = parts.collect::<Option<_>>()?;
        let of_parts = || parts.iter().map(|&part| self.measure(part));
        let measure = Measure {
            size: of_parts().fold(1, |size, part| part.size.saturating_add(size)),
            height: of_parts().map(|part| part.height + 1).max().unwrap_or(0),
            is_ground: !term.is_var() && !heap.is_opaque(term) && of_parts().all(|it| it.is_ground),
        };
        let form = match heap.functor(term) {
            _ if measure.height > TALLEST => return None,
            _ if term.is_var() && rigid.contains(&term) => Form::Rigid(term),
            _ if term.is_var() => Form::Flexible(term),
            Some(function) if function.name().is_opaque() => Form::Opaque(function, parts),
            _ if !term.is_compound() => Form::Word(term),
            Some(functor) => Form::Compound(functor, parts),
            None => Form::Boxed(heap.header(term), parts),
        };
        let (index, is_new) = self.forms.insert_full(form);
        self.measures.extend(is_new.then_some(measure));
        done.insert(term, Shape(index as u32));
        Some(Shape(index as u32))
    }

    pub fn form(&self, shape: Shape) -> &Form {
        &self.forms[shape.0 as usize]
    }

    fn measure(&self, shape: Shape) -> Measure {
        self.measures[shape.0 as usize]
    }

    pub fn is_ground(&self, shape: Shape) -> bool {
        self.measure(shape).is_ground
    }

    pub fn functor(&self, shape: Shape) -> Option<Functor> {
        if let Form::Compound(functor, _) = self.form(shape) { Some(*functor) } else { None }
    }

    /// How many parts have been visited since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// Whether a later goal has the predicate of an earlier one, and more symbols.
    pub fn is_larger(&self, earlier: Shape, later: Shape) -> bool {
        self.functor(earlier) == self.functor(later)
            && self.measure(earlier).size < self.measure(later).size
    }

    /// Whether it is larger, and striking symbols out of it can give the earlier one. By Kruskal's
    /// theorem, goals that get ever larger over finitely many symbols come to such a pair.
    pub fn has_grown(&mut self, earlier: Shape, later: Shape) -> bool {
        self.is_larger(earlier, later) && self.couples(earlier, later)
    }

    /// *Homeomorphic embedding*, with all unknown terms alike.
    fn embeds(&mut self, small: Shape, large: Shape) -> bool {
        if small == large {
            return true;
        } else if self.measure(small).size > self.measure(large).size && self.is_ground(small) {
            return false;
        } else if let Some(&known) = self.embeddings.get(&(small, large)) {
            return known;
        }
        self.work += 1;
        let embeds = self.couples(small, large)
            || matches!(self.form(large).clone(), Form::Compound(_, parts)
                if parts.iter().any(|&part| self.embeds(small, part)));
        self.embeddings.insert((small, large), embeds);
        embeds
    }

    fn couples(&mut self, small: Shape, large: Shape) -> bool {
        let is_unknown =
            |form: &Form| matches!(form, Form::Flexible(_) | Form::Rigid(_) | Form::Opaque(..));
        match (self.form(small).clone(), self.form(large).clone()) {
            (Form::Compound(f, few), Form::Compound(g, many)) => {
                f == g && few.into_iter().zip(many).all(|(small, large)| self.embeds(small, large))
            }
            (small, large) => is_unknown(&small) && is_unknown(&large),
        }
    }
}
