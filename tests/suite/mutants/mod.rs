//! Diagnosis must blame the predicate that was changed, with the original as its oracle.

mod mutate;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proptest::test_runner::{RngAlgorithm, TestRng};

use self::mutate::mutate;
use crate::{read, strew_in};

/// Every original ends well within this many steps.
const LIMIT: &str = "20000";

/// Each exercise with its name, after the textbook's program of that name if there is one.
fn exercises() -> Vec<(String, String)> {
    let sections = |path| {
        let section = |text: &str| {
            let (title, body) = text.split_once('\n').unwrap();
            (title.split(':').next().unwrap().to_owned(), format!("{}\n", body.trim_end()))
        };
        read(path).split("\n%% ").skip(1).map(section).collect::<Vec<_>>()
    };
    let textbook = BTreeMap::from_iter(sections("tests/data/textbook.pl"));
    let whole = |(name, text): (String, String)| {
        let text = textbook.get(&name).cloned().unwrap_or_default() + &text;
        (name, text)
    };
    sections("tests/data/exercises.pl").into_iter().map(whole).collect()
}

/// What `strew run` shows of a program, apart from the order and number of equal answers.
#[derive(PartialEq, Debug)]
struct Behaviour {
    answers: BTreeSet<String>,
    output: String,
    end: String,
}

/// Numbers the variables of an answer in order.
fn renamed(answer: &str) -> String {
    let mut names = Vec::new();
    let rename = |word: &str| {
        let name = word.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '_');
        if !name.starts_with(|c: char| c.is_uppercase() || c == '_') {
            return word.to_owned();
        }
        names.push(name.to_owned());
        format!("V{}{}", names.iter().position(|it| it == name).unwrap(), &word[name.len()..])
    };
    answer.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_').map(rename).collect()
}

fn behaviour(folder: &Path, file: &str) -> Behaviour {
    let args = ["run", file, "--prolog", "--answers", "20", "--limit", LIMIT, "--json"];
    let lines = strew_in(folder, &args, "").json();
    let field = |name| lines.iter().filter_map(move |line| line.get(name));
    Behaviour {
        answers: field("bindings").map(|bindings| renamed(&bindings.to_string())).collect(),
        output: field("output").filter_map(|text| text.as_str()).collect(),
        end: field("end").filter_map(|word| word.as_str()).collect(),
    }
}

#[derive(Default)]
struct Score {
    programs: usize,
    mutants: usize,
    different: usize,
    by_fault: BTreeMap<String, usize>,
    questions: Vec<u64>,
    missed: Vec<String>,
    false_accusations: Vec<String>,
}

impl Score {
    /// Tries up to `each` mutants of every `stride`th program.
    fn of(seed: u8, stride: usize, each: usize) -> Self {
        let (mut score, folder) = (Self::default(), tempfile::tempdir().unwrap());
        let mut rng = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        for (name, text) in exercises().into_iter().step_by(stride) {
            let folder = folder.path();
            std::fs::write(folder.join("good.pl"), &text).unwrap();
            let good = behaviour(folder, "good.pl");
            assert!(
                !good.answers.is_empty() && ["exhausted", "stopped"].contains(&&*good.end),
                "{name}: {good:?}"
            );
            score.programs += 1;
            let mut seen = BTreeSet::new();
            let mutants = (0..20 * each).filter_map(|_| mutate(&mut rng, &text));
            for mutant in mutants.filter(|mutant| seen.insert(mutant.text.clone())).take(each) {
                std::fs::write(folder.join("bad.pl"), &mutant.text).unwrap();
                let args =
                    ["diagnose", "bad.pl", "--oracle", "good.pl", "--limit", LIMIT, "--json"];
                let (differs, outcome) =
                    (behaviour(folder, "bad.pl") != good, strew_in(folder, &args, ""));
                let story = format!("{name}: {}: {}", mutant.change, outcome.out.trim_end());
                assert!(outcome.code != 2 && outcome.code <= 3, "{story}{}", outcome.err);
                let finding = &outcome.json()[0];
                score.mutants += 1;
                score.different += usize::from(differs);
                if outcome.code == 0 && finding["predicate"] != *mutant.predicate {
                    score.false_accusations.push(story);
                } else if differs && outcome.code == 0 {
                    *score
                        .by_fault
                        .entry(finding["fault"].as_str().unwrap().into())
                        .or_default() += 1;
                    score.questions.extend(finding["questions"].as_u64());
                } else if differs {
                    score.missed.push(story);
                }
            }
        }
        score.questions.sort_unstable();
        score
    }

    fn check(&self) {
        let Self { programs, mutants, different, by_fault, questions, missed, .. } = self;
        let blamed: usize = by_fault.values().sum();
        missed.iter().for_each(|story| println!("missed: {story}"));
        self.false_accusations.iter().for_each(|story| println!("FALSE: {story}"));
        println!("{programs} programs, {mutants} mutants, {different} behave differently");
        println!(
            "{blamed} blamed rightly ({:.1}%): {by_fault:?}",
            100.0 * blamed as f64 / *different as f64
        );
        println!("{} blamed on another predicate", self.false_accusations.len());
        let [median, tail, most] =
            [50, 95, 100].map(|share| questions[(questions.len() - 1) * share / 100]);
        println!("questions: median {median}, 95th percentile {tail}, most {most}");
        assert!(self.false_accusations.is_empty());
        assert!(100 * blamed >= 95 * different);
    }
}

#[test]
fn a_slice_of_the_mutants_is_blamed_rightly() {
    Score::of(1, 2, 2).check();
}

/// `MUTANT_SEED` draws other mutants.
#[test]
#[ignore = "it takes minutes"]
fn all_mutants_are_blamed_rightly() {
    let seed = std::env::var("MUTANT_SEED").map_or(2, |seed| seed.parse().unwrap());
    Score::of(seed, 1, 20).check();
}
