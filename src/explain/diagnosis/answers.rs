//! What the user has said. It is kept as text, so it holds for any derivation, and after a reload.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::claim::{Aspect, Claim, End, Entanglement};
use super::judge::{Judge, Symptom, Topic, Verdict};
use crate::explain::{Excerpt, Interrupted};
use crate::syntax::parse_term;
use crate::term::{Functor, Heap, Operators, indicator};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Kind {
    /// Each term is a right answer.
    Holds,
    /// The first term is a goal, and the others are exactly its answers.
    Exactly,
    /// The first term is a goal, and it should throw the second.
    Throws,
}

/// Two questions that differ only in the names of variables have the same statement.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub struct Statement {
    pub kind: Kind,
    pub terms: Vec<String>,
    /// Tells apart the states that it could be asked in, if they matter. Otherwise it is empty.
    pub state: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Reply {
    Right,
    Wrong,
    Skip,
}

#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Entry {
    Judged(Statement, Reply),
    Trusted(Functor),
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Holds, Self::Exactly, Self::Throws];

    pub fn word(self) -> &'static str {
        ["holds", "exactly", "throws"][self as usize]
    }
}

impl Reply {
    pub const ALL: [Self; 3] = [Self::Right, Self::Wrong, Self::Skip];

    pub fn word(self) -> &'static str {
        ["right", "wrong", "skip"][self as usize]
    }
}

impl Statement {
    pub fn new(operators: &Operators, claim: &Claim, topic: Topic) -> Self {
        let answers = claim.answers.iter().map(|answer| &answer.goal);
        let (kind, terms): (_, Vec<_>) = match (topic, &claim.end) {
            (Topic::Answer(number), _) => (Kind::Holds, vec![&claim.answers[number].goal]),
            (Topic::Whole, End::Complete) => {
                (Kind::Exactly, [&claim.called].into_iter().chain(answers).collect())
            }
            (Topic::Whole, End::Threw(ball)) => (Kind::Throws, vec![&claim.called, ball]),
            _ => (Kind::Holds, answers.collect()),
        };
        let state = match (claim.entanglement, &claim.setting) {
            (Some(Entanglement::HiddenState(step)), _) => format!("step {}", step.0),
            (_, Some(setting)) if claim.uses_database => {
                let setup = Excerpt::new(&setting.heap, setting.heap.arg(setting.term, 0));
                format!("database {:08x}", crc32fast::hash(setup.spelling(operators).as_bytes()))
            }
            _ => String::new(),
        };
        Self { kind, terms: terms.iter().map(|term| term.spelling(operators)).collect(), state }
    }

    /// The answers that are right if it is.
    fn answers(&self) -> &[String] {
        match self.kind {
            Kind::Holds => &self.terms,
            Kind::Exactly => self.terms.get(1..).unwrap_or_default(),
            Kind::Throws => &[],
        }
    }

    fn of_answer(&self, answer: &str) -> Self {
        Self { kind: Kind::Holds, terms: vec![answer.into()], state: self.state.clone() }
    }
}

impl Entry {
    /// For instance "wrong: sort([2,1],[1])".
    pub fn describe(&self) -> String {
        let (statement, reply) = match self {
            Self::Trusted(functor) => return format!("trust {}", indicator(*functor)),
            Self::Judged(statement, reply) => (statement, reply.word()),
        };
        match (statement.kind, &statement.terms[..]) {
            (Kind::Exactly, [goal]) => format!("{reply}: {goal} has no answer"),
            (Kind::Exactly, [goal, answers @ ..]) => {
                format!("{reply}: {goal} has just {}", answers.join(" and "))
            }
            (Kind::Throws, [goal, ball]) => format!("{reply}: {goal} throws {ball}"),
            (_, terms) => format!("{reply}: {}", terms.join(" and ")),
        }
    }
}

/// Whether one text spells an instance of the term that another spells.
fn covers(operators: &Operators, general: &str, specific: &str) -> bool {
    let name = |text: &str| text.split('(').next().map(str::to_owned);
    let mut heap = Heap::default();
    let mut parse = |text| parse_term(operators, &mut heap, text).ok();
    general == specific
        || name(general) == name(specific)
            && parse(general).zip(parse(specific)).is_some_and(|(a, b)| heap.is_instance(a, b))
}

/// Whether a statement that is right rules out a reply to another.
fn rules_out(operators: &Operators, right: &Statement, other: &Statement, reply: Reply) -> bool {
    let is_listed =
        |answer: &String| right.answers().iter().any(|it| covers(operators, it, answer));
    let is_excluded = |answer: &String| {
        let goal = right.terms.first().filter(|_| right.kind == Kind::Exactly);
        goal.is_some_and(|goal| covers(operators, goal, answer)) && !is_listed(answer)
    };
    right.state == other.state
        && match reply {
            Reply::Wrong => {
                right == other || other.kind == Kind::Holds && other.terms.iter().all(is_listed)
            }
            Reply::Right => other.answers().iter().any(is_excluded),
            Reply::Skip => false,
        }
}

/// In the order in which they were given.
#[derive(Clone, Default)]
pub struct Answers(Vec<Entry>);

impl Answers {
    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    pub fn add(&mut self, entry: Entry) {
        self.0.push(entry);
    }

    pub fn take_back(&mut self, position: usize) -> Option<Entry> {
        (position < self.0.len()).then(|| self.0.remove(position))
    }

    /// What was last said to exactly this.
    pub fn reply_to(&self, statement: &Statement) -> Option<Reply> {
        self.0.iter().rev().find_map(|entry| match entry {
            Entry::Judged(judged, reply) if judged == statement => Some(*reply),
            _ => None,
        })
    }

    /// The positions of two that cannot both be true, the earlier first.
    pub fn contradiction(&self, operators: &Operators) -> Option<[usize; 2]> {
        let clash = |a: usize, b: usize| match (&self.0[a], &self.0[b]) {
            (Entry::Judged(right, Reply::Right), Entry::Judged(other, reply)) => {
                rules_out(operators, right, other, *reply)
            }
            _ => false,
        };
        let mut pairs = (0..self.0.len()).flat_map(|later| (0..later).map(move |it| [it, later]));
        pairs.find(|&[a, b]| clash(a, b) || clash(b, a))
    }

    pub fn judge<'a>(&'a self, operators: &'a Operators) -> User<'a> {
        let mut replies = FxHashMap::default();
        for entry in &self.0 {
            let Entry::Judged(statement, reply) = entry else { continue };
            let implied = statement.answers().iter().filter(|_| *reply == Reply::Right);
            for each in implied.map(|it| statement.of_answer(it)).chain([statement.clone()]) {
                let known = replies.entry(each).or_insert(*reply);
                *known = if *reply == Reply::Skip { *known } else { *reply };
            }
        }
        User { entries: &self.0, operators, replies, verdicts: FxHashMap::default() }
    }
}

/// The user as a judge, by the answers so far.
pub struct User<'a> {
    entries: &'a [Entry],
    operators: &'a Operators,
    replies: FxHashMap<Statement, Reply>,
    /// Spelling a claim is slow. The claim is kept so that its address is not used again.
    verdicts: FxHashMap<*const Claim, (Arc<Claim>, Verdict)>,
}

impl User<'_> {
    fn reply(&self, claim: &Claim, topic: Topic) -> Option<Reply> {
        self.replies.get(&Statement::new(self.operators, claim, topic)).copied()
    }

    fn skipped() -> Verdict {
        Verdict::Unknown("you skipped it".into())
    }

    /// Whether each answer is right, given what was said of each alone.
    fn soundness(&self, claim: &Claim, each: &[Option<Reply>]) -> Verdict {
        let first_with = |reply| each.iter().position(|&it| it == reply);
        let together = if each.len() > 1 { self.reply(claim, Topic::EachAnswer) } else { None };
        match (first_with(None), together) {
            (None, _) if first_with(Some(Reply::Skip)).is_none() => Verdict::Right,
            (None, _) | (_, Some(Reply::Skip)) => Self::skipped(),
            (Some(_), None) if each.len() > 1 => Verdict::Unanswered(Topic::EachAnswer),
            (Some(number), _) => Verdict::Unanswered(Topic::Answer(number)),
        }
    }

    fn verdict(&self, claim: &Claim) -> Verdict {
        let each = (0..claim.answers.len()).map(|number| self.reply(claim, Topic::Answer(number)));
        let each: Vec<_> = each.collect();
        if let Some(number) = each.iter().position(|&reply| reply == Some(Reply::Wrong)) {
            return Verdict::Wrong(Symptom::WrongAnswer(number));
        }
        // A goal with no variables has all its answers once it has one.
        let is_settled = claim.called.is_ground() && !each.is_empty();
        match (&claim.end, self.reply(claim, Topic::Whole)) {
            (End::Open | End::Halted, _) => self.soundness(claim, &each),
            (End::Complete, _) if is_settled => self.soundness(claim, &each[..1]),
            (_, None) => Verdict::Unanswered(Topic::Whole),
            (_, Some(Reply::Right)) => Verdict::Right,
            (_, Some(Reply::Skip)) => Self::skipped(),
            (End::Threw(_), Some(Reply::Wrong)) => Verdict::Wrong(Symptom::Threw),
            (End::Complete, Some(Reply::Wrong)) => match self.soundness(claim, &each) {
                Verdict::Right => Verdict::Wrong(Symptom::Missing(None)),
                other => other,
            },
        }
    }
}

impl Judge for User<'_> {
    fn judge(&mut self, claim: &Arc<Claim>, _: Aspect) -> Result<Verdict, Interrupted> {
        if !self.verdicts.contains_key(&Arc::as_ptr(claim)) {
            self.verdicts.insert(Arc::as_ptr(claim), (claim.clone(), self.verdict(claim)));
        }
        Ok(self.verdicts[&Arc::as_ptr(claim)].1.clone())
    }

    fn is_program(&self) -> bool {
        false
    }

    fn trusts(&self, predicate: Functor) -> bool {
        self.entries.contains(&Entry::Trusted(predicate))
    }
}
