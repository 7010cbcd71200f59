//! Terms as flat words that are equal exactly when the terms are *variants*: equal but for the
//! names of their variables. An interned ground term is one word.

use rustc_hash::FxHashMap;

use super::cell::VARIABLE;
use super::{Functor, Heap, Interner, Term, sym};

/// A term with variables that is longer than this has many shared parts, or is cyclic.
const MOST_WORDS: usize = 1 << 18;
/// Walks shorter than this keep no record of the compounds that they have seen.
const SHORT_WALK: u64 = 64;
const FEW_VARIABLES: usize = 16;

/// In prefix order: a functor, a numbered variable, or an interned ground term.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Word(Term);

impl Word {
    fn is_ground(self) -> bool {
        !self.0.is_var() && !self.0.is_header()
    }
}

/// A term has variables, and is cyclic or too large to write out.
#[derive(Debug)]
pub struct Unwieldy;

/// A compound whose arguments are being written.
struct Frame {
    term: Term,
    start: usize,
    next_arg: usize,
}

/// Writes terms as words, and builds them again.
pub struct Variants {
    pub interner: Interner,
    words: Vec<Word>,
    vars: Vec<Term>,
    numbers: FxHashMap<Term, u32>,
    frames: Vec<Frame>,
    /// The compounds of a long walk: `None` while it is inside them, or their interned copies.
    seen: FxHashMap<Term, Option<Term>>,
    visited: u64,
    args: Vec<Term>,
}

impl Variants {
    pub fn new(heap: &Heap) -> Self {
        Self {
            interner: Interner::new(heap),
            words: Vec::new(),
            vars: Vec::new(),
            numbers: FxHashMap::default(),
            frames: Vec::new(),
            seen: FxHashMap::default(),
            visited: 0,
            args: Vec::new(),
        }
    }

    /// Begins a new sequence of terms.
    #[inline]
    pub fn clear(&mut self) {
        if self.vars.len() > FEW_VARIABLES {
            self.numbers = FxHashMap::default();
        }
        if self.visited > SHORT_WALK {
            self.seen = FxHashMap::default();
        }
        self.words.clear();
        self.vars.clear();
        self.visited = 0;
    }

    pub fn words(&self) -> &[Word] {
        &self.words
    }

    /// The variables of the sequence, in order of appearance.
    pub fn vars(&self) -> &[Term] {
        &self.vars
    }

    /// Makes some goals the sequence.
    pub fn write_goals(&mut self, heap: &mut Heap, goals: &[Term]) -> Result<(), Unwieldy> {
        self.clear();
        goals.iter().try_for_each(|&goal| self.push_goal(heap, goal))
    }

    /// Makes some terms the sequence.
    #[inline]
    pub fn write_terms(&mut self, heap: &mut Heap, terms: &[Term]) -> Result<(), Unwieldy> {
        self.clear();
        terms.iter().try_for_each(|&term| self.push(heap, term))
    }

    /// Adds a term without interning it as a whole. Goals seldom turn up inside other terms.
    pub fn push_goal(&mut self, heap: &mut Heap, goal: Term) -> Result<(), Unwieldy> {
        let goal = heap.deref(goal);
        if !goal.is_compound() {
            return self.push(heap, goal);
        }
        let functor = heap.header(goal);
        self.words.push(Word(functor.0));
        (0..functor.arity()).try_for_each(|at| self.push(heap, heap.arg(goal, at)))
    }

    #[inline]
    pub fn push(&mut self, heap: &mut Heap, term: Term) -> Result<(), Unwieldy> {
        let term = heap.deref(term);
        if self.push_leaf(term) { Ok(()) } else { self.push_compound(heap, term) }
    }

    /// Adds a resolved term if that takes one word and no walk.
    #[inline]
    fn push_leaf(&mut self, term: Term) -> bool {
        let word = if term.is_var() {
            Some(Term::pack(VARIABLE, 0, self.number(term)))
        } else if term.is_compound() {
            self.interner.known(term)
        } else {
            Some(term)
        };
        word.map(|word| self.words.push(Word(word))).is_some()
    }

    fn number(&mut self, var: Term) -> u32 {
        let next = self.vars.len() as u32;
        let number = match self.vars.iter().take(FEW_VARIABLES).position(|&other| other == var) {
            Some(early) => early as u32,
            None if self.vars.len() < FEW_VARIABLES => next,
            None => *self.numbers.entry(var).or_insert(next),
        };
        if number == next {
            self.vars.push(var);
        }
        number
    }

    fn push_compound(&mut self, heap: &mut Heap, term: Term) -> Result<(), Unwieldy> {
        self.frames.clear();
        self.enter(heap, term)?;
        while let Some(frame) = self.frames.last_mut() {
            if frame.next_arg == heap.header(frame.term).arity() {
                self.leave(heap)?;
                continue;
            }
            let arg = heap.arg(frame.term, frame.next_arg);
            frame.next_arg += 1;
            if !self.push_leaf(arg) {
                self.enter(heap, arg)?;
            }
        }
        Ok(())
    }

    fn enter(&mut self, heap: &mut Heap, term: Term) -> Result<(), Unwieldy> {
        self.visited += 1;
        heap.add_work(1);
        if self.visited > SHORT_WALK {
            match self.seen.get(&term) {
                Some(&Some(interned)) => {
                    self.words.push(Word(interned));
                    return Ok(());
                }
                Some(None) => return self.close_cycle(heap, term),
                None => _ = self.seen.insert(term, None),
            }
        }
        self.frames.push(Frame { term, start: self.words.len(), next_arg: 0 });
        self.words.push(Word(heap.header(term).0));
        Ok(())
    }

    fn leave(&mut self, heap: &mut Heap) -> Result<(), Unwieldy> {
        let Some(Frame { term, start, .. }) = self.frames.pop() else { return Ok(()) };
        let written = &self.words[start + 1..];
        if written.len() != heap.header(term).arity() || !written.iter().all(|it| it.is_ground()) {
            self.seen.remove(&term);
            return if written.len() > MOST_WORDS { Err(Unwieldy) } else { Ok(()) };
        }
        self.args.clear();
        self.args.extend(written.iter().map(|word| word.0));
        let interned = self.interner.compound(heap, term, &self.args);
        self.replace(term, start, interned);
        Ok(())
    }

    /// The walk has come back to a compound that it is inside of.
    fn close_cycle(&mut self, heap: &mut Heap, term: Term) -> Result<(), Unwieldy> {
        if !heap.variables(term).is_empty() {
            return Err(Unwieldy);
        }
        let interned = self.interner.rational(heap, term);
        // The walk may have gone round several times before it kept a record.
        let outermost = self.frames.iter().position(|frame| frame.term == term).ok_or(Unwieldy)?;
        let start = self.frames[outermost].start;
        self.frames.drain(outermost..).for_each(|frame| _ = self.seen.remove(&frame.term));
        self.replace(term, start, interned);
        Ok(())
    }

    fn replace(&mut self, term: Term, start: usize, interned: Term) {
        self.words.truncate(start);
        self.words.push(Word(interned));
        if self.visited > SHORT_WALK {
            self.seen.insert(term, Some(interned));
        }
    }

    /// Builds the terms of a sequence with new variables. The first term comes last.
    pub fn build_reversed(&mut self, heap: &mut Heap, words: &[Word]) -> &[Term] {
        self.clear();
        self.args.clear();
        heap.add_work(words.len() as u64 / 4);
        for &Word(word) in words.iter().rev() {
            let term = if word.is_var() {
                while self.vars.len() <= word.address() as usize {
                    self.vars.push(heap.var(sym::ANONYMOUS));
                }
                self.vars[word.address() as usize]
            } else if word.is_header() {
                let start = self.args.len() - Functor(word).arity();
                self.args[start..].reverse();
                let built = heap.build(Functor(word), &self.args[start..]);
                self.args.truncate(start);
                built
            } else {
                word
            };
            self.args.push(term);
        }
        &self.args
    }

    /// Binds distinct unbound variables to the terms of a sequence, one each.
    #[inline]
    pub fn bind(&mut self, heap: &mut Heap, vars: &[Term], words: &[Word]) {
        if words.iter().all(|word| word.is_ground()) {
            return vars.iter().zip(words).for_each(|(&var, word)| heap.bind(var, word.0));
        }
        let first_new = heap.top();
        self.build_reversed(heap, words);
        for (&var, &value) in vars.iter().zip(self.args.iter().rev()) {
            // The older variable stays free, and so keeps its name.
            match heap.deref(value) {
                new if new.is_var() && new.address() >= first_new => heap.bind(new, var),
                value => heap.bind(var, value),
            }
        }
    }
}

/// Whether a sequence has no variables.
pub fn is_ground(words: &[Word]) -> bool {
    !words.iter().any(|word| word.0.is_var())
}

/// The sequence of some distinct variables, of which every other of that length is an instance.
pub fn most_general(terms: usize) -> Vec<Word> {
    (0..terms as u32).map(|number| Word(Term::pack(VARIABLE, 0, number))).collect()
}
