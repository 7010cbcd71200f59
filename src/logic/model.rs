//! The model of finitely many ground rules: a greatest fixed point over the recurrent atoms, around
//! a least one over the inductive, around a greatest one over the coinductive.

use crate::program::Marked;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct AtomId(pub u32);

/// Rules are numbered as they are added.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct RuleId(pub u32);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Truth {
    /// The rules that the true atoms name form a proof that meets the cycle rule.
    True(RuleId),
    /// It is true only if some doubtful rule applies, or there was no time to tell.
    Unknown,
    False,
}

struct Rule {
    head: AtomId,
    /// Where its conditions end. They start where those of the rule before end.
    end: u32,
    /// Whether it has a further condition of which nothing is known.
    is_doubtful: bool,
}

#[derive(Default)]
pub struct Rules {
    marks: Vec<Marked>,
    rules: Vec<Rule>,
    conditions: Vec<AtomId>,
}

impl Rules {
    pub fn add_atom(&mut self, marked: Marked) -> AtomId {
        self.marks.push(marked);
        AtomId(self.marks.len() as u32 - 1)
    }

    pub fn add_rule(&mut self, head: AtomId, conditions: &[AtomId], is_doubtful: bool) {
        self.conditions.extend(conditions);
        self.rules.push(Rule { head, end: self.conditions.len() as u32, is_doubtful });
    }

    /// The truth of each atom, and the work that it took to tell. Where the markings alternate often
    /// that takes many passes, so all are unknown once `may_go_on` refuses the work so far.
    pub fn model(&self, may_go_on: &dyn Fn(u64) -> bool) -> (Vec<Truth>, u64) {
        let mut solver = Solver::new(self, may_go_on);
        let sure = solver.solve(false);
        let possible = self.rules.iter().any(|rule| rule.is_doubtful).then(|| solver.solve(true));
        if solver.has_given_up {
            return (vec![Truth::Unknown; self.marks.len()], solver.work);
        }
        let truth = |(atom, proof): (usize, &Option<RuleId>)| match (proof, &possible) {
            (Some(rule), _) => Truth::True(*rule),
            (None, Some(possible)) if possible[atom].is_some() => Truth::Unknown,
            (None, _) => Truth::False,
        };
        (sure.iter().enumerate().map(truth).collect(), solver.work)
    }

    fn conditions(&self, rule: usize) -> impl Iterator<Item = usize> {
        let start = rule.checked_sub(1).map_or(0, |before| self.rules[before].end);
        self.conditions[start as usize..self.rules[rule].end as usize]
            .iter()
            .map(|it| it.0 as usize)
    }

    fn head(&self, rule: usize) -> usize {
        self.rules[rule].head.0 as usize
    }
}

/// The rule that proves each atom, if one does.
type Proofs = Vec<Option<RuleId>>;

struct Solver<'a> {
    rules: &'a Rules,
    /// The rules that have atom `a` as a condition are `uses[starts[a]..starts[a + 1]]`.
    starts: Vec<u32>,
    uses: Vec<u32>,
    work: u64,
    may_go_on: &'a dyn Fn(u64) -> bool,
    has_given_up: bool,
}

impl<'a> Solver<'a> {
    fn new(rules: &'a Rules, may_go_on: &'a dyn Fn(u64) -> bool) -> Self {
        let mut starts = vec![0; rules.marks.len() + 1];
        rules.conditions.iter().for_each(|atom| starts[atom.0 as usize] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut uses = vec![0; rules.conditions.len()];
        for rule in 0..rules.rules.len() {
            for atom in rules.conditions(rule) {
                starts[atom] -= 1;
                uses[starts[atom] as usize] = rule as u32;
            }
        }
        Self { rules, starts, uses, work: 0, may_go_on, has_given_up: false }
    }

    fn uses(&self, atom: usize) -> impl Iterator<Item = usize> {
        let range = self.starts[atom] as usize..self.starts[atom + 1] as usize;
        self.uses[range].iter().map(|&rule| rule as usize)
    }

    fn solve(&mut self, trusts_doubtful: bool) -> Proofs {
        let marks = &self.rules.marks;
        let mut usable: Vec<_> =
            self.rules.rules.iter().map(|rule| trusts_doubtful || !rule.is_doubtful).collect();
        // Proofs without a cycle come first, since they earn the better word.
        let mut finite = vec![None; marks.len()];
        self.least(&usable, &mut finite, |_| false);
        let mut alive = vec![true; marks.len()];
        loop {
            // Each round but the last loses a recurrent atom.
            self.greatest(&mut usable, &mut alive);
            let is_assumed = |atom: usize| marks[atom] == Marked::Recurrent && alive[atom];
            let proofs = self.inner(&usable, finite.clone(), is_assumed);
            if self.has_given_up
                || (0..marks.len()).all(|atom| !is_assumed(atom) || proofs[atom].is_some())
            {
                return proofs;
            }
            alive = proofs.iter().map(Option::is_some).collect();
        }
    }

    /// The two inner fixed points, with some atoms taken to hold wherever they are conditions.
    fn inner(
        &mut self,
        usable: &[bool],
        mut proofs: Proofs,
        is_assumed: impl Fn(usize) -> bool,
    ) -> Proofs {
        let rules = self.rules;
        loop {
            self.least(usable, &mut proofs, &is_assumed);
            let is_open =
                |atom: usize| proofs[atom].is_none() && rules.marks[atom] == Marked::Coinductive;
            let mut alive: Vec<_> = (0..proofs.len()).map(is_open).collect();
            let may_hold = |atom: usize| alive[atom] || proofs[atom].is_some() || is_assumed(atom);
            let may_apply = |rule: usize| {
                usable[rule] && alive[rules.head(rule)] && rules.conditions(rule).all(may_hold)
            };
            let mut usable: Vec<_> = (0..usable.len()).map(may_apply).collect();
            let unsupported = self.drop_unsupported(&usable, &mut alive);
            self.propagate(&mut usable, &mut alive, unsupported);
            self.has_given_up |= !(self.may_go_on)(self.work);
            if self.has_given_up || !alive.contains(&true) {
                return proofs;
            }
            for rule in (0..usable.len()).filter(|&rule| usable[rule]) {
                proofs[rules.head(rule)].get_or_insert(RuleId(rule as u32));
            }
        }
    }

    /// Adds whatever follows by applying rules.
    fn least(&mut self, usable: &[bool], proofs: &mut Proofs, is_assumed: impl Fn(usize) -> bool) {
        self.work += (usable.len() + self.uses.len()) as u64;
        let is_missing = |&atom: &usize| proofs[atom].is_none() && !is_assumed(atom);
        let count = |rule| self.rules.conditions(rule).filter(is_missing).count() as u32;
        let mut missing: Vec<_> = (0..usable.len()).map(count).collect();
        let mut ready: Vec<_> = (0..usable.len()).filter(|&rule| missing[rule] == 0).collect();
        let mut next = 0;
        while let Some(&rule) = ready.get(next) {
            next += 1;
            let head = self.rules.head(rule);
            if !usable[rule] || proofs[head].is_some() {
                continue;
            }
            proofs[head] = Some(RuleId(rule as u32));
            for user in self.uses(head).filter(|_| !is_assumed(head)) {
                missing[user] -= 1;
                ready.extend((missing[user] == 0).then_some(user));
            }
        }
    }

    /// Keeps only the atoms that have a usable rule whose conditions are all kept.
    fn greatest(&mut self, usable: &mut [bool], alive: &mut [bool]) {
        self.drop_unsupported(usable, alive);
        let dead = (0..alive.len()).filter(|&atom| !alive[atom]).collect();
        self.propagate(usable, alive, dead);
    }

    fn supports(&self, usable: &[bool]) -> Vec<u32> {
        let mut supports = vec![0; self.rules.marks.len()];
        let rules = (0..usable.len()).filter(|&rule| usable[rule]);
        rules.for_each(|rule| supports[self.rules.head(rule)] += 1);
        supports
    }

    fn drop_unsupported(&self, usable: &[bool], alive: &mut [bool]) -> Vec<usize> {
        let supports = self.supports(usable);
        let dropped = |&atom: &usize| supports[atom] == 0 && std::mem::take(&mut alive[atom]);
        (0..supports.len()).filter(dropped).collect()
    }

    /// Drops the rules that need a dead atom, and so on with the atoms that lose their last rule.
    fn propagate(&mut self, usable: &mut [bool], alive: &mut [bool], mut dead: Vec<usize>) {
        self.work += (usable.len() + self.uses.len()) as u64;
        let mut supports = self.supports(usable);
        while let Some(atom) = dead.pop() {
            for rule in self.uses(atom).filter(|&rule| std::mem::take(&mut usable[rule])) {
                let head = self.rules.head(rule);
                supports[head] -= 1;
                if supports[head] == 0 && std::mem::take(&mut alive[head]) {
                    dead.push(head);
                }
            }
        }
    }
}
