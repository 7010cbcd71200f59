//! Guessing conclusions from a path of growing goals, by anti-unification.

use rustc_hash::FxHashMap;

use crate::lemma::shapes::{Form, Parts, Shape, Shapes};
use crate::program::{Lemma, Program};
use crate::term::{Heap, Symbol, Term};

/// How many goals of a path are compared in pairs.
const LONGEST_PATH: usize = 48;
const MOST_GUESSES: usize = 24;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    /// The least general form. What was unbound at every call becomes an output.
    Least,
    /// The same without outputs.
    Universal,
    /// The same with no universal variable twice, since two arguments may agree by chance.
    Linear,
}

struct AntiUnifier<'a> {
    shapes: &'a Shapes,
    style: Style,
    heap: Heap,
    /// What each tuple of corresponding parts has become.
    done: FxHashMap<Parts, Term>,
    outputs: Vec<Term>,
    names: Vec<Symbol>,
    /// A bound on the size of a linear form, which shares nothing.
    room: usize,
}

impl AntiUnifier<'_> {
    fn term(&mut self, tuple: Parts) -> Option<Term> {
        let shapes = self.shapes;
        let is_output = self.style != Style::Universal
            && tuple.iter().all(|&part| matches!(shapes.form(part), Form::Flexible(_)))
            && tuple.iter().any(|&part| part != tuple[0]);
        if let Some(&known) =
            self.done.get(&tuple).filter(|_| self.style != Style::Linear || is_output)
        {
            return Some(known);
        }
        self.room = self.room.checked_sub(1)?;
        let are_equal = tuple.iter().all(|&part| part == tuple[0]);
        let term = match shapes.form(tuple[0]) {
            Form::Word(word) if are_equal => *word,
            Form::Boxed(functor, parts) if are_equal => {
                let parts = parts.iter().map(|&part| self.term([part].into_iter().collect()));
                let parts: Vec<_> = parts.collect::<Option<_>>()?;
                self.heap.build_from(*functor, parts.into_iter())
            }
            Form::Compound(functor, _)
                if tuple.iter().all(|&part| shapes.functor(part) == Some(*functor)) =>
            {
                let column = |index: usize| {
                    tuple.iter().filter_map(move |&whole| match shapes.form(whole) {
                        Form::Compound(_, parts) => Some(parts[index]),
                        _ => None,
                    })
                };
                let parts = (0..functor.arity()).map(|index| self.term(column(index).collect()));
                let parts: Vec<_> = parts.collect::<Option<_>>()?;
                self.heap.compound(functor.name(), &parts)
            }
            _ => self.variable(&tuple, is_output),
        };
        self.done.insert(tuple, term);
        Some(term)
    }

    /// Outputs are named from S, numerals from N, and the rest from A.
    fn variable(&mut self, tuple: &[Shape], is_output: bool) -> Term {
        let is_numeral = |&part: &Shape| {
            let functor = self.shapes.functor(part);
            functor.is_some_and(|it| it.arity() == 1 && matches!(it.name().as_str(), "s" | "succ"))
        };
        let letters = match is_output {
            true => "STUVW",
            false if tuple.iter().skip(1).all(is_numeral) => "NMKJI",
            false => "ABCDEFGH",
        };
        let numbers = std::iter::once(String::new()).chain((1..).map(|n: u32| n.to_string()));
        let mut names = numbers.flat_map(|number| {
            letters.chars().map(move |letter| Symbol::new(&format!("{letter}{number}")))
        });
        let name = names.find(|name| !self.names.contains(name)).expect("there is no last name");
        self.names.push(name);
        let var = self.heap.var(name);
        self.outputs.extend(is_output.then_some(var));
        var
    }
}

fn generalisation(program: &Program, shapes: &Shapes, goals: Parts, style: Style) -> Option<Lemma> {
    let (heap, done, outputs, names) = Default::default();
    let mut unifier = AntiUnifier { shapes, style, heap, done, outputs, names, room: 400 };
    let conclusion = unifier.term(goals)?;
    Lemma::new(program, &mut unifier.heap, unifier.outputs, Vec::new(), conclusion).ok()
}

/// Conclusions that cover goals which come back larger on a path, the likeliest first.
pub fn guesses(program: &Program, shapes: &mut Shapes, path: &[Shape]) -> Vec<Lemma> {
    // In a long path, the growth is at the end.
    let path = &path[path.len().saturating_sub(LONGEST_PATH)..];
    let mut pairs: Vec<_> =
        (0..path.len()).flat_map(|j| (0..j).rev().map(move |i| (i, j))).collect();
    pairs.retain(|&(i, j)| shapes.is_larger(path[i], path[j]));
    // Where arguments change places, a call shows again only after several rounds.
    pairs.sort_by_cached_key(|&(i, j)| {
        !path[j..].iter().step_by(j - i).any(|&later| shapes.has_grown(path[i], later))
    });

    // Calls that come at equal distances are probably rounds of one recursion. Taking them all in
    // keeps out what the first two share by chance.
    let rounds = |&(i, j): &(usize, usize)| {
        let calls = path[i..].iter().step_by(j - i).copied();
        calls.take_while(|&call| shapes.functor(call) == shapes.functor(path[i])).collect::<Parts>()
    };
    let two = |&(i, j): &(usize, usize)| Parts::from_slice(&[path[i], path[j]]);
    let (mut found, mut tuples) = (Vec::<Lemma>::new(), Vec::new());
    tuples.extend(pairs.iter().map(rounds).filter(|calls| calls.len() > 2));
    tuples.extend(pairs.iter().map(two));
    for (style, share) in
        [(Style::Least, 16), (Style::Universal, 20), (Style::Linear, MOST_GUESSES)]
    {
        for goals in tuples.iter().take(8 * MOST_GUESSES) {
            if found.len() < share
                && let Some(guess) = generalisation(program, shapes, goals.clone(), style)
                && !found.iter().any(|known| known.is_variant_of(&guess))
            {
                found.push(guess);
            }
        }
    }
    found
}
