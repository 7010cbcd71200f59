//! The goals that a text asks to have run: directives, `?-` lines and `initialization`.
//!
//! One of them becomes the default query. Those that can change the database are kept to be run
//! before any query. The rest could only print, and are skipped.

use crate::program::{Builder, Changes, Edition, Place};
use crate::term::{Functor, Printer, Symbol, Term, sym};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moment {
    AfterLoading,
    /// `initialization(G, main)`, which is the program's run and no part of loading it.
    Main,
}

pub struct Initialization {
    pub goal: Term,
    pub moment: Moment,
    pub place: Place,
}

#[derive(Default)]
pub struct Goals {
    changes: Changes,
    query: Option<String>,
    initializations: Vec<Initialization>,
}

impl Goals {
    /// Deals with a directive's goal, and says whether it has any effect.
    pub fn directive(&mut self, builder: &mut Builder, goal: Term, place: Place) -> bool {
        builder.program().edition != Edition::First
            && (builder.add_asserted(goal, place) || self.keep(builder, goal, place, None))
    }

    /// A `?-` line. `text` is given if it may be the default query.
    pub fn query_line(
        &mut self,
        builder: &mut Builder,
        goal: Term,
        place: Place,
        text: Option<&str>,
    ) {
        match text.filter(|_| self.query.is_none()) {
            Some(text) => {
                self.keep(builder, goal, place, Some(text));
                self.query = Some(text.into());
            }
            None => _ = self.directive(builder, goal, place),
        }
    }

    pub fn defer(&mut self, initialization: Initialization) {
        self.initializations.push(initialization);
    }

    fn keep(
        &mut self,
        builder: &mut Builder,
        goal: Term,
        place: Place,
        as_query: Option<&str>,
    ) -> bool {
        let program = builder.program();
        let matters = program.edition != Edition::First && self.changes.reached_by(program, goal);
        if matters {
            builder.add_startup(goal, place, as_query);
        }
        matters
    }

    /// The default query, and the places of the initializations that are skipped.
    pub fn finish(mut self, builder: &mut Builder) -> (Option<String>, Vec<Place>) {
        let all = std::mem::take(&mut self.initializations);
        let chosen = (0..all.len())
            .max_by_key(|&at| all[at].moment == Moment::Main)
            .filter(|_| self.query.is_none());
        let mut skipped = Vec::new();
        for (at, &Initialization { goal, moment, place }) in all.iter().enumerate() {
            let text = (Some(at) == chosen).then(|| query_text(builder, goal)).flatten();
            let is_kept =
                moment == Moment::AfterLoading && self.keep(builder, goal, place, text.as_deref());
            skipped.extend((!is_kept && text.is_none()).then_some(place));
            self.query = self.query.or(text);
        }
        (self.query, skipped)
    }
}

fn query_text(builder: &mut Builder, mut goal: Term) -> Option<String> {
    // SWI-Prolog's `main/0` passes the command line to the program's `main/1`.
    let main = Symbol::new("main");
    let owns = |arity| builder.program().owns(Functor::new(main, arity));
    if goal == Term::atom(main) && !owns(0) && owns(1) {
        goal = builder.heap().compound(main, &[Term::atom(sym::NIL)]);
    }
    let program = builder.program();
    Printer::new(&program.heap, &program.operators).source_names().goal(goal).ok()
}
