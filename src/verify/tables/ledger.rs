//! The entries that the checker has read, and what it has found out about their answers.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::evidence::{Entry, Purpose};
use crate::logic::model::{AtomId, Rules, Truth};
use crate::program::{Callee, Marked, Recursion};
use crate::support::control::Control;
use crate::term::{Copier, Heap, Term, Variants, Word, most_general};
use crate::verify::given::Given;
use crate::verify::replay::Defect;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// It is of the component in hand.
    Pending(AtomId),
    True {
        has_cycle: bool,
    },
    Unknown,
    False,
}

pub(super) struct Table {
    pub purpose: Purpose,
    pub goals: Vec<Word>,
    pub width: usize,
    pub is_partial: bool,
    pub answers: IndexSet<Vec<Word>, FxBuildHasher>,
    pub standings: Vec<Standing>,
    /// The answers to go through: all while it is pending, and then those that may be true.
    pub candidates: Vec<usize>,
    /// The answers in the order in which its clauses first led to them.
    pub derived: IndexSet<usize, FxBuildHasher>,
    /// Whether that is the order in which Prolog would find them.
    pub is_in_order: bool,
}

/// What a derivation rests on, apart from pending answers.
#[derive(Clone, Copy, Default)]
pub(super) struct Premises {
    pub has_cycle: bool,
    pub has_unknown: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Verdict {
    Refuted,
    /// This is its first answer.
    Solved {
        answer: usize,
        has_cycle: bool,
    },
    Unknown,
}

pub(super) struct Ledger {
    pub variants: Variants,
    pub tables: Vec<Table>,
    by_goals: FxHashMap<(Purpose, Vec<Word>), usize>,
    /// Where the component in hand starts.
    pending_from: usize,
    rules: Rules,
    /// The same atoms taken as inductive, with the rules that bring in no cycle.
    finite_rules: Rules,
}

/// How a goal is marked, as far as that can matter.
pub(super) fn marked(given: Given, callee: Callee) -> Marked {
    match callee {
        Callee::Defined(pred) if given.program.predicate(pred).recursion != Recursion::None => {
            given.marking.of(pred)
        }
        _ => Marked::Inductive,
    }
}

impl Ledger {
    pub fn new(heap: &Heap) -> Self {
        Self {
            variants: Variants::new(heap),
            tables: Vec::new(),
            by_goals: FxHashMap::default(),
            pending_from: 0,
            rules: Rules::default(),
            finite_rules: Rules::default(),
        }
    }

    /// Reads the entries of a component, and returns their numbers.
    pub fn enter(
        &mut self,
        given: Given,
        heap: &mut Heap,
        from: &Heap,
        component: &[Entry],
        copier: &mut Copier,
    ) -> Result<Range<usize>, Defect> {
        for entry in component {
            let mut import = |heap: &mut Heap, terms: &[Term]| -> Vec<_> {
                terms.iter().map(|&term| copier.import(heap, from, term)).collect()
            };
            let goals = import(heap, &entry.goals);
            self.variants.write_goals(heap, &goals).map_err(|_| Defect::Wrong)?;
            let words = self.variants.words().to_vec();
            let width = if entry.purpose == Purpose::Any { 0 } else { self.variants.vars().len() };
            let marked = match (entry.purpose, &goals[..]) {
                (Purpose::Call, &[goal]) => marked(given, given.callee(heap, goal)),
                _ => Marked::Inductive,
            };
            let mut answers = IndexSet::default();
            for values in &entry.answers {
                let values = import(heap, values);
                self.variants.write_terms(heap, &values).map_err(|_| Defect::Wrong)?;
                if values.len() != width || !answers.insert(self.variants.words().to_vec()) {
                    return Err(Defect::Wrong);
                }
            }
            // A coinductive goal may hold by way of itself, so it cannot go without an atom.
            if entry.is_partial || marked.is_coinductive() {
                answers.insert(most_general(width));
            }
            let mut atom = |_| {
                self.finite_rules.add_atom(Marked::Inductive);
                Standing::Pending(self.rules.add_atom(marked))
            };
            self.by_goals.insert((entry.purpose, words.clone()), self.tables.len());
            self.tables.push(Table {
                purpose: entry.purpose,
                goals: words,
                width,
                is_partial: entry.is_partial,
                standings: (0..answers.len()).map(&mut atom).collect(),
                candidates: (0..answers.len()).collect(),
                answers,
                derived: IndexSet::default(),
                is_in_order: true,
            });
        }
        Ok(self.pending_from..self.tables.len())
    }

    /// The entry for some goals. It leaves their variables in `variants`.
    pub fn find(&mut self, heap: &mut Heap, purpose: Purpose, goals: &[Term]) -> Option<usize> {
        self.variants.write_goals(heap, goals).ok()?;
        self.by_goals.get(&(purpose, self.variants.words().to_vec())).copied()
    }

    pub fn is_pending(&self, entry: usize) -> bool {
        entry >= self.pending_from
    }

    pub fn is_last(&self, entry: usize) -> bool {
        entry + 1 == self.tables.len()
    }

    /// Records a derivation of an answer of the component in hand.
    pub fn derive(&mut self, entry: usize, answer: usize, from: &[AtomId], premises: Premises) {
        let table = &mut self.tables[entry];
        let Standing::Pending(head) = table.standings[answer] else { return };
        table.derived.insert(answer);
        table.is_in_order &= from.is_empty() && !premises.has_unknown;
        self.rules.add_rule(head, from, premises.has_unknown);
        if !premises.has_unknown && !premises.has_cycle {
            self.finite_rules.add_rule(head, from, false);
        }
    }

    /// Notes that an entry may have any answer at all.
    pub fn doubt(&mut self, entry: usize) {
        let table = &self.tables[entry];
        if let Some(general) = table.answers.get_index_of(&most_general(table.width)) {
            self.derive(entry, general, &[], Premises { has_unknown: true, has_cycle: false });
        }
    }

    /// Ends the component in hand, once all its rules are known.
    pub fn settle(&mut self, entries: Range<usize>, control: &Control) {
        let may_go_on = |_| !control.is_stopped();
        let (truths, _) = std::mem::take(&mut self.rules).model(&may_go_on);
        let (finite, _) = std::mem::take(&mut self.finite_rules).model(&may_go_on);
        for table in &mut self.tables[entries] {
            for standing in &mut table.standings {
                let Standing::Pending(AtomId(atom)) = *standing else { continue };
                *standing = match truths[atom as usize] {
                    Truth::True(_) => Standing::True {
                        has_cycle: !matches!(finite[atom as usize], Truth::True(_)),
                    },
                    Truth::Unknown => Standing::Unknown,
                    Truth::False => Standing::False,
                };
            }
            let derived = std::mem::take(&mut table.derived).into_iter();
            table.candidates =
                derived.filter(|&it| table.standings[it] != Standing::False).collect();
        }
        self.pending_from = self.tables.len();
    }

    pub fn verdict(&self, entry: usize) -> Verdict {
        let table = &self.tables[entry];
        let is_first = table.is_in_order || table.candidates.len() == 1;
        match table.candidates.first().map(|&answer| (answer, table.standings[answer])) {
            _ if self.is_pending(entry) => Verdict::Unknown,
            None => Verdict::Refuted,
            Some((answer, Standing::True { has_cycle })) if is_first => {
                Verdict::Solved { answer, has_cycle }
            }
            Some(_) => Verdict::Unknown,
        }
    }
}
