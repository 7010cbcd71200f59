//! Running an entry's clauses against the listed answers, along every branch.

use rustc_hash::FxHashMap;

use super::ledger::{Ledger, Premises, Standing, Verdict, marked};
use crate::evidence::{Evidence, Purpose};
use crate::logic::builtin::{self, Outcome, Question, Reply};
use crate::logic::model::AtomId;
use crate::logic::prospect::is_refused;
use crate::logic::selection::{Ranges, Selector, Task};
use crate::program::{Callee, Candidates, PredId, Registers};
use crate::term::{Heap, Mark, Occurs, Term};
use crate::verify::given::Given;
use crate::verify::replay::Defect;

/// The steps for an entry that was left unfinished, and so may have no end.
const PARTIAL_STEPS: u64 = 1 << 25;

#[derive(Clone, Default)]
struct Branch {
    /// The first goal comes last.
    goals: Vec<Term>,
    conditions: Vec<AtomId>,
    premises: Premises,
}

/// What to do with a branch next. Its selected goal is no longer among its goals.
enum Next {
    Select,
    Clauses(Term, PredId, Candidates),
    Way(builtin::Branch),
    /// Bind these variables to the candidates of an entry, from a position on.
    Answers(Vec<Term>, usize, usize),
}

pub(super) struct Bodies<'a> {
    given: Given<'a>,
    selector: Selector,
    registers: Registers,
    has_only_facts: FxHashMap<PredId, bool>,
    doubts_occurs_check: bool,
    pending: Vec<(Mark, Branch, Next)>,
    /// The weakest word of any solution of a test so far.
    pub word: Evidence,
}

impl<'a> Bodies<'a> {
    pub fn new(given: Given<'a>, widest_range: Option<u32>) -> Self {
        Self {
            given,
            selector: Selector { ranges: Ranges::Test, widest_range },
            registers: Registers::new(given.program),
            has_only_facts: FxHashMap::default(),
            doubts_occurs_check: given.reach().doubts_occurs_check(given.program, given.marking),
            pending: Vec::new(),
            word: Evidence::Inductive,
        }
    }

    pub fn run(
        &mut self,
        heap: &mut Heap,
        ledger: &mut Ledger,
        entry: usize,
    ) -> Result<(), Defect> {
        let (start, table) = (heap.mark(), &ledger.tables[entry]);
        let (purpose, width, is_partial) = (table.purpose, table.width, table.is_partial);
        let goals = ledger.variants.build_reversed(heap, &table.goals).to_vec();
        let template = ledger.variants.vars()[..width].to_vec();
        match (purpose, &goals[..]) {
            (Purpose::Call, &[goal])
                if let Callee::Defined(pred) = self.given.callee(heap, goal) =>
            {
                self.resolve(heap, Branch::default(), goal, pred);
            }
            (Purpose::Call, _) => return Err(Defect::Wrong),
            _ => self.push(heap, Branch { goals, ..Branch::default() }, Next::Select),
        }
        let (mut steps, mut is_enough) = (0, false);
        while let Some((mark, branch, next)) = self.pending.pop() {
            steps += 1;
            if self.given.control.is_stopped() {
                return Err(Defect::Stopped);
            } else if is_enough || is_partial && steps > PARTIAL_STEPS {
                continue;
            }
            ledger.variants.interner.undo(heap, mark);
            match next {
                // Such a branch could only show what is granted anyway: that the goal may hold.
                _ if is_partial && width == 0 && branch.premises.has_unknown => {}
                Next::Select if branch.goals.is_empty() => {
                    is_enough = conclude(heap, ledger, entry, &template, &branch)?;
                }
                Next::Select => self.select(heap, ledger, entry, branch),
                Next::Clauses(goal, pred, rest) => self.clause(heap, branch, goal, pred, rest),
                Next::Way(way) => self.take(heap, branch, &way),
                Next::Answers(vars, from, at) => {
                    self.answer(heap, ledger, branch, vars, (from, at))
                }
            }
        }
        if is_partial && !is_enough {
            ledger.doubt(entry);
        }
        ledger.variants.interner.undo(heap, start);
        Ok(())
    }

    fn push(&mut self, heap: &Heap, branch: Branch, next: Next) {
        self.pending.push((heap.mark(), branch, next));
    }

    fn pass_over(&mut self, heap: &Heap, mut branch: Branch) {
        branch.premises.has_unknown = true;
        self.push(heap, branch, Next::Select);
    }

    fn select(&mut self, heap: &mut Heap, ledger: &mut Ledger, entry: usize, mut branch: Branch) {
        let program = self.given.program;
        let with_callee = |&goal| (heap.deref(goal), self.given.callee(heap, goal));
        let goals: Vec<_> = branch.goals.iter().rev().map(with_callee).collect();
        let Some((position, goal, task)) = self.selector.select(program, heap, goals.into_iter())
        else {
            branch.goals.pop();
            return self.pass_over(heap, branch);
        };
        branch.goals.remove(branch.goals.len() - 1 - position);
        ledger.tables[entry].is_in_order &= position == 0;
        match task {
            Task::Call(pred) if self.has_only_facts(pred) => self.resolve(heap, branch, goal, pred),
            Task::Call(pred) => {
                let found = ledger.find(heap, Purpose::Call, &[goal]);
                let vars = ledger.variants.vars().to_vec();
                let may_loop = marked(self.given, Callee::Defined(pred)).is_coinductive();
                let Some(callee) = found.filter(|_| !may_loop || vars.is_empty()) else {
                    return self.pass_over(heap, branch);
                };
                let table = &ledger.tables[callee];
                ledger.tables[entry].is_in_order &=
                    !ledger.is_pending(callee) && (table.is_in_order || table.candidates.len() < 2);
                self.push(heap, branch, Next::Answers(vars, callee, 0));
            }
            Task::Act(Outcome::Fail) => {}
            Task::Act(Outcome::Ways(first, second)) => {
                second.into_iter().for_each(|way| self.push(heap, branch.clone(), Next::Way(way)));
                self.take(heap, branch, &first);
            }
            Task::Act(Outcome::Ask(question)) if question.commits() => {
                self.test(heap, ledger, branch, question, Purpose::First);
            }
            Task::Act(Outcome::Ask(question)) | Task::Refute(question) => {
                self.test(heap, ledger, branch, question, Purpose::Any);
            }
            Task::Act(Outcome::Wait(_) | Outcome::Fault(_)) | Task::Ordered => {
                self.pass_over(heap, branch);
            }
        }
    }

    /// A predicate of facts needs no entry, since each of its goals ends in one step.
    fn has_only_facts(&mut self, pred: PredId) -> bool {
        let program = self.given.program;
        let is_fact = |&id| program.body(program.clause(id)).is_empty();
        let clauses = &program.predicate(pred).clauses;
        *self.has_only_facts.entry(pred).or_insert_with(|| clauses.iter().all(is_fact))
    }

    fn resolve(&mut self, heap: &Heap, branch: Branch, goal: Term, pred: PredId) {
        let (program, predicate) = (self.given.program, self.given.program.predicate(pred));
        self.registers.load(heap, goal);
        let args = self.registers.args(predicate.functor.arity());
        let candidates = program.candidates(predicate, heap, args);
        self.push(heap, branch, Next::Clauses(goal, pred, candidates));
    }

    fn clause(
        &mut self,
        heap: &mut Heap,
        mut branch: Branch,
        goal: Term,
        pred: PredId,
        mut rest: Candidates,
    ) {
        let program = self.given.program;
        let Some(id) = rest.next(program.predicate(pred)) else { return };
        if !rest.is_empty() {
            self.push(heap, branch.clone(), Next::Clauses(goal, pred, rest));
        }
        let (clause, mark) = (program.clause(id), heap.mark());
        self.registers.load(heap, goal);
        if clause.unify_head(heap, &mut self.registers, Occurs::Check) {
            let start = branch.goals.len();
            let body = program.body(clause).iter();
            branch.goals.extend(body.map(|goal| goal.build(heap, &mut self.registers)));
            branch.goals[start..].reverse();
            return self.push(heap, branch, Next::Select);
        }
        heap.undo(mark);
        if self.doubts_occurs_check && is_refused(program, heap, &mut self.registers, id) {
            self.pass_over(heap, branch);
        }
    }

    fn take(&mut self, heap: &mut Heap, mut branch: Branch, way: &builtin::Branch) {
        if way.enter(heap) {
            branch.goals.extend(way.body.iter().rev());
            self.push(heap, branch, Next::Select);
        }
    }

    fn answer(
        &mut self,
        heap: &mut Heap,
        ledger: &mut Ledger,
        mut branch: Branch,
        vars: Vec<Term>,
        (from, position): (usize, usize),
    ) {
        let table = &ledger.tables[from];
        let Some(&answer) = table.candidates.get(position) else { return };
        if position + 1 < table.candidates.len() {
            self.push(heap, branch.clone(), Next::Answers(vars.clone(), from, position + 1));
        }
        match table.standings[answer] {
            Standing::Pending(atom) => branch.conditions.push(atom),
            Standing::True { has_cycle } => branch.premises.has_cycle |= has_cycle,
            Standing::Unknown => branch.premises.has_unknown = true,
            Standing::False => return,
        }
        ledger.variants.bind(heap, &vars, &table.answers[answer]);
        self.push(heap, branch, Next::Select);
    }

    fn test(
        &mut self,
        heap: &mut Heap,
        ledger: &mut Ledger,
        branch: Branch,
        question: Question,
        purpose: Purpose,
    ) {
        let Some(entry) = ledger.find(heap, purpose, &question.goals) else {
            return self.pass_over(heap, branch);
        };
        let reply = match ledger.verdict(entry) {
            Verdict::Refuted => Reply::No,
            Verdict::Solved { answer, has_cycle } if question.unknowns(heap).is_empty() => {
                let vars = ledger.variants.vars().to_vec();
                ledger.variants.bind(heap, &vars, &ledger.tables[entry].answers[answer]);
                if has_cycle {
                    self.word = Evidence::Circular;
                }
                Reply::Yes(None)
            }
            _ => return self.pass_over(heap, branch),
        };
        if let Outcome::Ways(way, _) = question.answered(heap, reply) {
            self.take(heap, branch, &way);
        }
    }
}

/// Records the answer of a finished branch. Says whether the entry needs no other.
fn conclude(
    heap: &mut Heap,
    ledger: &mut Ledger,
    entry: usize,
    template: &[Term],
    branch: &Branch,
) -> Result<bool, Defect> {
    let (written, table) = (ledger.variants.write_terms(heap, template), &mut ledger.tables[entry]);
    let listed = written.ok().and_then(|()| table.answers.get_index_of(ledger.variants.words()));
    let Some(answer) = listed else {
        table.is_in_order = false;
        return if table.is_partial { Ok(false) } else { Err(Defect::Wrong) };
    };
    ledger.derive(entry, answer, &branch.conditions, branch.premises);
    let table = &ledger.tables[entry];
    let is_true = branch.conditions.is_empty() && !branch.premises.has_unknown;
    Ok(is_true && (table.width == 0 || table.purpose == Purpose::First && table.is_in_order))
}
