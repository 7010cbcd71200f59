//! Random programs, and their models by the definitions.

use std::collections::BTreeSet;
use std::fmt;

use proptest::prelude::*;
use proptest::sample::select;

use super::Case;
use crate::debugger::Status;
use crate::engine::prolog::tests::outcome;
use crate::program::Marked;
use crate::testing::{config, debugger, script};

/// Goals `g0`, `g1` and so on.
#[derive(Clone)]
struct Ground {
    marks: Vec<Marked>,
    rules: Vec<(usize, Vec<usize>)>,
}

impl fmt::Debug for Ground {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (goal, marked) in self.marks.iter().enumerate() {
            writeln!(f, ":- dynamic g{goal}/0. :- {marked}(g{goal}/0).")?;
        }
        self.rules.iter().try_for_each(|(head, body)| {
            let body: String = body.iter().map(|goal| format!("g{goal}, ")).collect();
            writeln!(f, "g{head} :- {body}true.")
        })
    }
}

impl Ground {
    /// Iterates the goals of the first marking from `start`, with the inner ones solved each time.
    fn fixed_point(&self, levels: &[(Marked, bool)], holds: &mut [bool]) {
        let Some((&(marked, start), inner)) = levels.split_first() else { return };
        let own: Vec<_> = (0..holds.len()).filter(|&goal| self.marks[goal] == marked).collect();
        own.iter().for_each(|&goal| holds[goal] = start);
        loop {
            self.fixed_point(inner, holds);
            let before = holds.to_vec();
            for &goal in &own {
                let mut bodies = self.rules.iter().filter(|rule| rule.0 == goal);
                holds[goal] = bodies.any(|(_, body)| body.iter().all(|&it| before[it]));
            }
            if before == holds {
                return;
            }
        }
    }

    fn model(&self) -> Vec<bool> {
        use Marked::{Coinductive, Inductive, Recurrent};
        let mut holds = vec![false; self.marks.len()];
        self.fixed_point(&[(Recurrent, true), (Inductive, false), (Coinductive, true)], &mut holds);
        holds
    }
}

fn ground() -> impl Strategy<Value = Ground> {
    (2..=60_usize).prop_flat_map(|goals| {
        let body = prop_oneof![1 => Just(0), 24 => 1..=2_usize, 3 => Just(3)]
            .prop_flat_map(move |length| prop::collection::vec(0..goals, length));
        let marks = prop::collection::vec(select(&Marked::ALL[..]), goals);
        let rules = prop::collection::vec((0..goals, body), goals * 3 / 2..=goals * 3);
        (marks, rules).prop_map(|(marks, rules)| Ground { marks, rules })
    })
}

const CONSTANTS: usize = 4;
const VARIABLES: usize = 3;
/// Predicate 0 has the facts. A predicate's stratum is half its number, rounded up.
const PREDICATES: usize = 7;

/// Arguments below [`VARIABLES`] are variables, and the others constants.
type Atom = (usize, [usize; 2]);

#[derive(Clone)]
struct Datalog {
    facts: Vec<[usize; 2]>,
    /// A head, and goals that are true or negated.
    rules: Vec<(Atom, Vec<(bool, Atom)>)>,
}

fn written((pred, args): Atom) -> String {
    let [a, b] = args.map(|arg| match arg.checked_sub(VARIABLES) {
        Some(constant) => constant.to_string(),
        None => format!("_V{arg}"),
    });
    format!("p{pred}({a},{b})")
}

impl Datalog {
    /// `is_ordered` puts the goals that ground the variables before the negations, as Prolog needs.
    fn text(&self, is_ordered: bool) -> String {
        let mut text: String = (0..PREDICATES).map(|it| format!(":- table p{it}/2.\n")).collect();
        text.extend((0..CONSTANTS).map(|constant| format!("constant({constant}).\n")));
        text.extend(self.facts.iter().map(|[a, b]| format!("p0({a},{b}).\n")));
        for (head, body) in &self.rules {
            let atoms = || [*head].into_iter().chain(body.iter().map(|goal| goal.1));
            let is_bound = |var| body.iter().any(|(is_true, it)| *is_true && it.1.contains(&var));
            let free =
                (0..VARIABLES).filter(|&v| !is_bound(v) && atoms().any(|it| it.1.contains(&v)));
            let sign = |is_true| if is_true { "" } else { "\\+ " };
            let mut goals: Vec<_> = body
                .iter()
                .map(|&(is_true, it)| format!("{}{}", sign(is_true), written(it)))
                .collect();
            goals.extend(free.map(|var| format!("constant(_V{var})")));
            goals.sort_by_key(|goal| is_ordered && goal.starts_with('\\'));
            text += &format!("{} :- {}.\n", written(*head), goals.join(", "));
        }
        text
    }

    fn model(&self) -> BTreeSet<Atom> {
        let mut model: BTreeSet<_> = self.facts.iter().map(|&args| (0, args)).collect();
        for stratum in 1..=PREDICATES / 2 {
            let mut size = usize::MAX;
            while std::mem::replace(&mut size, model.len()) != model.len() {
                for (head, body) in self.rules.iter().filter(|it| it.0.0.div_ceil(2) == stratum) {
                    for values in 0..CONSTANTS.pow(VARIABLES as u32) {
                        let value = |arg: usize| {
                            let given = || values / CONSTANTS.pow(arg as u32) % CONSTANTS;
                            arg.checked_sub(VARIABLES).unwrap_or_else(given)
                        };
                        let ground = |(pred, args): Atom| (pred, args.map(value));
                        if body.iter().all(|&(is_true, it)| model.contains(&ground(it)) == is_true)
                        {
                            model.insert(ground(*head));
                        }
                    }
                }
            }
        }
        model
    }
}

impl fmt::Debug for Datalog {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text(false))
    }
}

fn datalog() -> impl Strategy<Value = Datalog> {
    let args =
        || [(); 2].map(|()| prop_oneof![6 => 0..VARIABLES, 1 => VARIABLES..VARIABLES + CONSTANTS]);
    let rule = (1..PREDICATES).prop_flat_map(move |head| {
        let top = head.div_ceil(2) * 2;
        let goal = prop_oneof![
            2 => (Just(true), (Just(0), args())),
            2 => (Just(true), (top - 1..=top, args())),
            1 => (Just(true), (0..=top, args())),
            1 => (Just(false), (0..=top - 2, args())),
        ];
        ((Just(head), args()), prop::collection::vec(goal, 1..=3))
    });
    let facts = prop::collection::vec([0..CONSTANTS, 0..CONSTANTS], 2..8);
    (facts, prop::collection::vec(rule, 6..20)).prop_map(|(facts, rules)| Datalog { facts, rules })
}

/// Whether `solve` leaves a checked proof in the tree. Otherwise it must say no, and show why.
fn solves(text: &str, query: &str) -> bool {
    let mut debugger = debugger(text, query);
    let said = script(&mut debugger, "solve");
    let is_proved = matches!(debugger.view().status(), Status::Proved(_));
    assert!(is_proved || said.starts_with("no: "), "{query}: {said}");
    if said.contains("`why`") {
        script(&mut debugger, "why");
    }
    is_proved
}

fn sorted(mut answers: Vec<String>) -> Vec<String> {
    answers.sort();
    answers
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_time: 3_000, ..config(32) })]

    #[test]
    fn ground_goals_hold_as_in_the_three_nested_fixed_points(program in ground()) {
        let (text, model) = (format!("{program:?}"), program.model());
        let case = Case::new(&text);
        for (goal, &holds) in model.iter().enumerate() {
            let answers = case.answers(&format!("g{goal}"));
            prop_assert_eq!(answers.len(), usize::from(holds), "g{}", goal);
            prop_assert!(answers.iter().all(|answer| answer.starts_with("yes")));
        }
        prop_assert_eq!(case.answers("\\+ g0").len(), usize::from(!model[0]));
        let tabled = format!(":- table g0/0, g1/0.\n{text}");
        prop_assert_eq!(solves(&tabled, "g0"), model[0]);
        prop_assert_eq!(solves(&tabled, "\\+ g1"), !model[1]);
    }

    #[test]
    fn function_free_programs_have_the_answers_of_bottom_up_evaluation(program in datalog()) {
        let (text, model) = (program.text(false), program.model());
        let case = Case::new(&text);
        for pred in 1..PREDICATES {
            let pairs = || model.iter().filter(|atom| atom.0 == pred).map(|atom| atom.1);
            let all = pairs().map(|[a, b]| format!("X = {a}, Y = {b}")).collect::<Vec<_>>();
            prop_assert_eq!(sorted(case.answers(&format!("p{pred}(X,Y)"))), all);
            let second = pairs().filter(|it| it[1] == 1).map(|[a, _]| format!("X = {a}"));
            prop_assert_eq!(sorted(case.answers(&format!("p{pred}(X,1)"))), second.collect::<Vec<_>>());
            if pred % 2 == 0 {
                prop_assert_eq!(solves(&text, &format!("p{pred}(0,Y)")), pairs().any(|it| it[0] == 0));
            }
        }
    }

    #[test]
    fn so_they_have_in_prologs_order(program in datalog()) {
        let model = program.model();
        let atoms = model.iter().map(|(pred, [a, b])| format!("{pred}-{a}-{b}"));
        let query = "findall(_P-_X-_Y, (between(0,6,_Q), _P is 6-_Q, atom_concat(p,_P,_N), \
            call(_N,_X,_Y)), _L), msort(_L,_S), write(_S)";
        let expected = format!("[{}]; yes", atoms.collect::<Vec<_>>().join(","));
        prop_assert_eq!(outcome(&program.text(true), query), expected);
    }
}
