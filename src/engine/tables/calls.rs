//! The steps for goals that have tables: calling, waiting, and giving and taking answers.

use super::basis::Scope;
use super::branch::{Alternative, Branch, Support, Values};
use super::consumers::Suspended;
use super::derivations::Choice;
use super::ids::{AnswerId, ConsumerId, TableId};
use super::machine::{Machine, with_callee};
use super::notes::Call;
use super::store::Status;
use crate::evidence::Purpose;
use crate::logic::builtin::{Outcome, Reply, examine};
use crate::program::{Callee, Marked, PredId};
use crate::term::{Term, Unwieldy, most_general, sym};

impl Machine {
    /// Makes a table for the goals that were written last. Returns its branch, without goals yet.
    pub fn open_table(&mut self, kind: (Purpose, Marked), vars: Values, depth: u32) -> Branch {
        let width = self.stacks.values(vars).len();
        let table = self.store.add_table(kind, self.variants.words(), width, depth);
        self.completion.open(table, &self.consumers);
        self.notes.begin_table(self.ticks());
        let support = Support::Finite;
        Branch { table, template: vars, goals: None, last: None, length: 0, support }
    }

    /// The table for the goals that were written last, if there is one that will do at a depth.
    fn find_table(&mut self, purpose: Purpose, depth: u32) -> Option<TableId> {
        let id = self.store.find(purpose, self.variants.words())?;
        let table = &self.store[id];
        if table.is_open {
            self.notes.has_cycles = true;
        } else if self.scope.depth().is_some() && depth < table.depth && self.store.has_unknown(id)
        {
            self.store.retire(id);
            return None;
        } else {
            self.notes.reuse_table(id);
        }
        Some(id)
    }

    fn is_too_deep(&mut self, depth: u32) -> bool {
        let is_too_deep = self.scope.depth().is_some_and(|bound| depth > bound);
        self.notes.has_cut_off |= is_too_deep;
        is_too_deep
    }

    pub fn call(
        &mut self,
        branch: Branch,
        goal: Term,
        pred: PredId,
        marked: Marked,
    ) -> Option<Branch> {
        let depth = self.store[branch.table].depth + 1;
        // Loops that bind variables are the search's business.
        if self.variants.write_goals(&mut self.heap, &[goal]).is_err()
            || marked.is_coinductive() && !self.variants.vars().is_empty()
        {
            return self.skip(branch);
        }
        let vars = self.variables(Purpose::Call);
        if let Some(table) = self.find_table(Purpose::Call, depth) {
            return self.use_table(branch, vars, table);
        } else if self.is_too_deep(depth) {
            return self.skip(branch);
        }
        self.notes.has_coinduction |= marked.is_coinductive();
        let mut inner = self.open_table((Purpose::Call, marked), vars, depth);
        self.push_frame(branch, Alternative::Return(vars, inner.table));
        inner.goals = Some(self.stacks.push_goal((goal, Callee::Defined(pred)), None));
        self.resolve(inner, pred, None)
    }

    /// Starts on the test of the first goal, which is a negation or a condition.
    pub fn ask(&mut self, branch: Branch, purpose: Purpose, goals: &[Term]) -> Option<Branch> {
        let depth = self.store[branch.table].depth + 1;
        if self.variants.write_goals(&mut self.heap, goals).is_err() {
            return self.skip(branch);
        }
        let vars = self.variables(purpose);
        if let Some(table) = self.find_table(purpose, depth) {
            return self.use_test(branch, vars, table);
        } else if self.is_too_deep(depth) {
            return self.skip(branch);
        }
        let inner = self.open_table((purpose, Marked::Inductive), vars, depth);
        self.push_frame(branch, Alternative::Return(vars, inner.table));
        Some(self.with_goals(inner, goals))
    }

    /// A table has tried its clauses. If it is a leader, it first runs its component to the end.
    pub fn come_back(&mut self, caller: Branch, vars: Values, table: TableId) -> Option<Branch> {
        if let Some(older) = self.completion.led_by(table) {
            if let Some(consumer) = self.consumers.pop_ready(older) {
                self.push_frame(caller, Alternative::Return(vars, table));
                return self.resume(consumer);
            }
            self.complete(table);
        }
        match self.store[table].purpose {
            Purpose::Call => self.use_table(caller, vars, table),
            _ => self.use_test(caller, vars, table),
        }
    }

    pub fn complete(&mut self, leader: TableId) {
        let work = self.completion.complete(
            &mut self.store,
            &mut self.consumers,
            &self.derivations,
            self.basis.most_work,
        );
        self.heap.add_work(work / 4);
        self.notes.end_table(leader, self.ticks());
    }

    fn use_table(&mut self, branch: Branch, vars: Values, id: TableId) -> Option<Branch> {
        let table = &self.store[id];
        let (is_open, is_ground, first) = (table.is_open, table.width == 0, table.first);
        let is_assumed = is_ground
            && (self.scope == Scope::PastFailures || is_open && table.marked.is_coinductive());
        if is_open || !table.is_in_order && table.count > 1 {
            self.store[branch.table].is_in_order = false;
        }
        if first.is_none_or(|first| self.store[first].status != Status::True) {
            self.note_call(branch, id);
        }
        if is_open {
            self.completion.depend_on(id);
        }
        if is_assumed || is_ground && is_open && first.is_some() {
            let answer = first.unwrap_or_else(|| self.assume(id));
            return Some(self.take_answer(branch, vars, answer));
        } else if !is_open {
            return self.next_answer(branch, vars, first);
        }
        match self.suspend(branch, vars, id) {
            Ok(()) => None,
            Err(Unwieldy) => self.skip(branch),
        }
    }

    fn note_call(&mut self, branch: Branch, callee: TableId) {
        if self.notes.is_new_caller(branch.table, callee) {
            let after = self.derivations.keep(branch.last);
            let has_later_goals = self.stacks.rest(branch.goals).is_some();
            self.notes.calls.push(Call { caller: branch.table, callee, after, has_later_goals });
        }
    }

    /// Gives a ground goal an answer that no derivation supports yet.
    fn assume(&mut self, table: TableId) -> AnswerId {
        let (answer, _) = self.store.add_answer(table, &[]);
        if self.store[table].is_open {
            self.completion.add_rule(answer, None);
            self.consumers.wake(&mut self.store, table);
        } else {
            self.store[answer].status = Status::False;
        }
        answer
    }

    fn suspend(&mut self, branch: Branch, vars: Values, producer: TableId) -> Result<(), Unwieldy> {
        let Self { variants, heap, stacks, .. } = self;
        variants.write_terms(heap, stacks.values(vars))?;
        stacks.values(branch.template).iter().try_for_each(|&term| variants.push(heap, term))?;
        let mut later = stacks.goals(branch.goals).skip(1);
        later.try_for_each(|(goal, _)| variants.push_goal(heap, goal))?;
        drop(later);
        let Branch { table, length, support, .. } = branch;
        let suspended =
            Suspended { table, last: self.derivations.keep(branch.last), length, support };
        self.consumers.add(&mut self.store, producer, suspended, self.variants.words());
        Ok(())
    }

    /// Builds a consumer's branch again, and gives it its next answer.
    fn resume(&mut self, consumer: ConsumerId) -> Option<Branch> {
        let (Suspended { table, last, length, support }, producer, words) =
            self.consumers.get(consumer);
        if self.store[table].is_cut_short {
            return None;
        }
        let mut terms = self.variants.build_reversed(&mut self.heap, words).iter().rev().copied();
        let vars =
            self.stacks.push_values(terms.by_ref().take(self.store[producer].width as usize));
        let template =
            self.stacks.push_values(terms.by_ref().take(self.store[table].width as usize));
        let later = terms.map(|goal| with_callee(&self.basis.program, &self.heap, goal));
        let later = self.stacks.prepend(later, None);
        // Only the variables of the call are needed again, so anything can stand for it.
        let call = (Term::atom(sym::TRUE), Callee::Undefined);
        let goals = Some(self.stacks.push_goal(call, later));
        let last = last.map(|link| self.derivations.resume(link));
        self.consume(Branch { table, template, goals, last, length, support }, vars, consumer)
    }

    #[inline]
    pub fn consume(&mut self, branch: Branch, vars: Values, id: ConsumerId) -> Option<Branch> {
        let answer = self.consumers.next_answer(&mut self.store, id)?;
        self.push_frame(branch, Alternative::Consume(vars, id));
        Some(self.take_answer(branch, vars, answer))
    }

    /// Goes on with the first answer of a complete table, from this one on, that is not false.
    #[inline]
    pub fn next_answer(
        &mut self,
        branch: Branch,
        vars: Values,
        from: Option<AnswerId>,
    ) -> Option<Branch> {
        let mut answers = std::iter::successors(from, |&id| self.store[id].next);
        let answer = answers.find(|&id| self.store[id].status != Status::False)?;
        if let Some(next) = self.store[answer].next {
            self.push_frame(branch, Alternative::Answers(vars, next));
        }
        Some(self.take_answer(branch, vars, answer))
    }

    #[inline]
    fn take_answer(&mut self, branch: Branch, vars: Values, id: AnswerId) -> Branch {
        self.variants.bind(&mut self.heap, self.stacks.values(vars), self.store.values(id));
        let support = match (self.store[id].status, self.store[id].may_loop) {
            (Status::True, false) => Support::Finite,
            (Status::True, true) => Support::Looping,
            _ => Support::Conditional,
        };
        Branch { support: support.max(branch.support), ..self.after(branch, Choice::Answer(id)) }
    }

    /// What the complete table of a test says: its solution, none, or `Err` if that is unknown.
    pub fn solution(&self, table: TableId) -> Result<Option<AnswerId>, ()> {
        let is_possible = |&id: &AnswerId| self.store[id].status != Status::False;
        let mut possible = self.store.answers(table).filter(is_possible);
        let Some(first) = possible.next() else { return Ok(None) };
        let is_first = self.store[table].is_in_order || possible.next().is_none();
        (is_first && self.store[first].status == Status::True).then_some(Some(first)).ok_or(())
    }

    fn use_test(&mut self, branch: Branch, vars: Values, table: TableId) -> Option<Branch> {
        let (goal, Callee::Builtin(builtin)) = self.first_goal(branch)? else { return None };
        let flags = self.basis.program.flags;
        let Outcome::Ask(question) = examine(builtin, &mut self.heap, goal, flags) else {
            return self.skip(branch);
        };
        // An open table depends on a goal above its own negation.
        let solution = if self.store[table].is_open { Err(()) } else { self.solution(table) };
        let (choice, reply) = match solution {
            Ok(None) => (Choice::Refuted, Reply::No),
            Ok(Some(answer)) if question.unknowns(&mut self.heap).is_empty() => {
                let (vars, values) = (self.stacks.values(vars), self.store.values(answer));
                self.variants.bind(&mut self.heap, vars, values);
                self.notes.has_looped_in_test |= self.store[answer].may_loop;
                (Choice::Solved(answer), Reply::Yes(None))
            }
            _ => return self.skip(branch),
        };
        let Outcome::Ways(way, _) = question.answered(&mut self.heap, reply) else {
            return self.fail(branch);
        };
        let branch = self.after(branch, choice);
        Some(self.with_goals(branch, &way.body))
    }

    /// A branch has no goals left, so its table has an answer.
    #[inline]
    pub fn conclude(&mut self, branch: Branch) {
        let id = branch.table;
        let is_full = self.scope.width().is_some_and(|most| self.store[id].count >= most);
        let values = self.stacks.values(branch.template);
        if is_full || self.variants.write_terms(&mut self.heap, values).is_err() {
            return self.give_up(branch);
        }
        let (answer, is_new) = self.store.add_answer(id, self.variants.words());
        if is_new {
            self.consumers.wake(&mut self.store, id);
        } else if self.store[answer].status == Status::True {
            return;
        }
        let derivation = self.derivations.keep(branch.last);
        if branch.support == Support::Conditional {
            self.store[id].is_in_order = false;
            return self.completion.add_rule(answer, derivation);
        }
        let proved = &mut self.store[answer];
        (proved.status, proved.proof) = (Status::True, derivation);
        proved.may_loop = branch.support == Support::Looping;
        let table = &mut self.store[id];
        table.is_cut_short =
            table.width == 0 || table.purpose == Purpose::First && table.is_in_order;
    }

    /// Ends the work on a table with one unknown answer that covers all others.
    #[cold]
    fn give_up(&mut self, branch: Branch) {
        (self.notes.has_doubts, self.notes.has_cut_off) = (true, true);
        let table = &mut self.store[branch.table];
        (table.is_cut_short, table.is_in_order) = (true, false);
        let values = most_general(table.width as usize);
        let (answer, _) = self.store.add_answer(branch.table, &values);
        let unknown = self.derivations.step(None, Choice::Unknown);
        self.completion.add_rule(answer, self.derivations.keep(Some(unknown)));
        self.consumers.wake(&mut self.store, branch.table);
    }
}
