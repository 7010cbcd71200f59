mod checker;
mod properties;
mod stated;

use std::sync::Arc;

use super::definitions::definitions;
use super::{Problem, Workbench, establish, infer};
use crate::evidence::{Evidence, Proof, Theory};
use crate::program::{LemmaId, Lemmas, Marking, Program, Query};
use crate::support::control::Control;
use crate::term::{Printer, Term};
use crate::testing::{load, query};

/// A program with its stated lemmas tried, and a query.
struct Case {
    program: Arc<Program>,
    marking: Marking,
    query: Query,
    bench: Workbench,
    theory: Theory,
    proved: Vec<LemmaId>,
}

impl Case {
    fn new(text: &str, goal: &str) -> Self {
        Self::within(text, goal, u64::MAX)
    }

    fn within(text: &str, goal: &str, steps: u64) -> Self {
        let loaded = load(text);
        let (query, marking) = (query(&loaded, goal), loaded.marking);
        let program = Arc::new(loaded.program);
        let mut theory = Theory::new(Lemmas::stated(&program, &query.heap));
        let mut bench =
            Workbench::new(program.clone(), &marking, query.heap.clone(), Control::default());
        let all: Vec<_> = theory.lemmas().ids().collect();
        let verdicts = bench.within(steps, |bench| establish(bench, &mut theory, &all));
        let proved = all.into_iter().filter(|id| verdicts[id].is_proved()).collect();
        Self { program, marking, query, bench, theory, proved }
    }

    fn problem(&self) -> Problem {
        Problem::query(&self.program, &self.query.heap, &self.query.goals)
    }

    fn infer(&mut self, steps: u64) {
        let (problem, offered) = (self.problem(), (&self.theory, &self.proved[..]));
        if let Some(theory) = self.bench.within(steps, |bench| infer(bench, offered, &problem)) {
            self.proved.extend(theory.lemmas().ids().skip(self.theory.lemmas().len()));
            self.theory = theory;
        }
    }

    fn values(&self) -> Vec<Term> {
        self.query.vars.iter().map(|&(_, var)| var).collect()
    }

    /// Looks at the first proof that the checker confirms.
    fn with_answer<T>(
        &mut self,
        mut look: impl FnMut(&mut Workbench, &Theory, Proof, Evidence) -> T,
    ) -> Option<T> {
        let problem = self.problem();
        let Self { bench, theory, proved, query, .. } = self;
        bench.within(20_000, |bench| {
            bench.solve((theory, proved), &problem, |bench, proof| {
                let evidence = bench.check_query(theory, query, &proof).ok()?;
                Some(look(bench, theory, proof, evidence))
            })
        })
    }

    /// The word, the bindings and the definitions.
    fn answer(&mut self) -> Option<String> {
        let (program, vars, values) =
            (self.program.clone(), self.query.vars.clone(), self.values());
        self.with_answer(|bench, theory, _, evidence| {
            let bindings = Printer::new(&bench.heap, &program.operators).bindings(&vars).unwrap();
            let mut parts = vec![evidence.word().to_owned()];
            parts.extend(bindings.iter().map(|(name, value)| format!("{name} = {value}")));
            parts.extend(
                definitions(theory, (&bench.heap, &values), &program.operators, false).unwrap(),
            );
            parts.join("; ")
        })
    }
}
