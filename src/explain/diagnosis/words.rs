//! Questions and findings in words, and findings as JSON.

use serde_json::{Value, json};

use super::answers::Answers;
use super::claim::{Claim, End};
use super::finding::{Finding, Harm, MissingAnswer, Suspect, WrongClause};
use super::judge::Topic;
use crate::explain::{Excerpt, Page, Target, Writer, counted};
use crate::program::ClauseId;
use crate::term::{Functor, indicator, sanitise};

const LISTED_ANSWERS: usize = 10;
const LISTED_CLAUSES: usize = 6;
/// How much of a program's output is quoted, before and after the first difference.
const QUOTED: usize = 30;

/// A question in two parts: the goals that it is about, and then the question itself.
#[derive(Clone)]
pub struct Wording {
    pub lines: Vec<String>,
    pub question: &'static str,
}

pub fn question(writer: Writer, claim: &Claim, topic: Topic) -> Wording {
    let (called, count) = (writer.goal(&claim.called), claim.answers.len());
    let with_answers = |first: String| {
        let listed = claim.answers.iter().take(LISTED_ANSWERS);
        let listed = listed.map(|answer| format!("  {}", writer.answer(&answer.goal)));
        let more =
            (count > LISTED_ANSWERS).then(|| format!("  and {} more", count - LISTED_ANSWERS));
        [first].into_iter().chain(listed).chain(more).collect()
    };
    let (mut lines, question): (Vec<_>, _) = match (topic, &claim.end) {
        (Topic::Answer(number), _) => {
            (vec![writer.answer(&claim.answers[number].goal)], "Is this goal right?")
        }
        (Topic::Whole, End::Threw(ball)) => (
            vec![called, format!("  throws {}", writer.goal(ball))],
            "Should this call throw that?",
        ),
        (Topic::Whole, End::Complete) if count == 0 => {
            (vec![format!("{called}  has no answer")], "Is it right to fail?")
        }
        (Topic::Whole, End::Complete) => (
            with_answers(format!("{called}  has just {}:", counted(count, "answer"))),
            "Is that right, with none missing?",
        ),
        _ => (with_answers(format!("{called}  has these answers:")), "Is each of them right?"),
    };
    if claim.uses_database && claim.setting.is_some() {
        lines.push("  (with the database as it was at this call)".into());
    }
    Wording { lines, question }
}

/// The answers so far, numbered from 1.
pub fn answers(writer: Writer, answers: &Answers, positions: impl Iterator<Item = usize>) -> Page {
    let mut page = Page::default();
    for at in positions {
        let text = sanitise(&answers.entries()[at].describe()).into_owned();
        page.say(format!("{:>3}  {}", at + 1, writer.clip(&text, 220)));
    }
    page
}

fn quoted(text: &str, agreed: usize) -> String {
    let start = text[..agreed].char_indices().rev().take(QUOTED).last().map_or(agreed, |it| it.0);
    let shown: String = text[start..].chars().take(2 * QUOTED).collect();
    format!("{}{shown:?}", if start > 0 { "..." } else { "" })
}

fn wrong_clause(writer: Writer, wrong: &WrongClause, page: &mut Page) {
    let WrongClause { clause, harm, goals, .. } = wrong;
    writer.source(page, *clause);
    page.say(match harm {
        Harm::Answer(_) if goals.body.is_empty() => "It gives a wrong answer:",
        Harm::Answer(_) => "It gives a wrong answer from goals that are right:",
        Harm::Exception(_) => "It leads to an exception, though what it calls does as it should:",
        Harm::Form => "Its answer is bound further than the oracle's, or has other goals waiting:",
        Harm::Order => "Its answers come in another order or number than the oracle's:",
        Harm::Database => "It changes the database otherwise than the oracle does:",
        Harm::Output { .. } => "It writes something else than the oracle does:",
        Harm::Asserted => "It adds the clause that gives this wrong answer:",
    });
    page.say(format!("  wrong  {}", writer.answer(&goals.head)));
    for (at, goal) in goals.body.iter().enumerate().take(2 * LISTED_CLAUSES) {
        let throws = matches!(harm, Harm::Exception(_)) && at + 1 == goals.body.len();
        page.say(format!("  {}  {}", if throws { "throw" } else { "right" }, writer.answer(goal)));
    }
    match harm {
        Harm::Answer(Some(expected)) => {
            page.say(format!("The oracle has {}", writer.answer(expected)))
        }
        Harm::Exception(ball) => page.say(format!("The exception is {}", writer.goal(ball))),
        Harm::Output { agreed, written, expected } => {
            page.say(format!("It writes       {}", quoted(written, *agreed)));
            page.say(format!("and the oracle  {}", quoted(expected, *agreed)));
        }
        _ => {}
    }
    if !wrong.cut_away.is_empty() {
        page.say("Its cut keeps later clauses that fit the call from being tried:");
        wrong.cut_away.iter().take(LISTED_CLAUSES).for_each(|&id| writer.one_line(page, id));
    }
}

fn missing_answer(writer: Writer, lack: &MissingAnswer, page: &mut Page) {
    let called = writer.goal(&lack.called);
    match (&lack.missing, lack.answers.len()) {
        (Some(missing), _) => page.say(format!("No clause gives  {}", writer.answer(missing))),
        (None, 0) => page.say(format!("No clause gives an answer to  {called}")),
        (None, count) => page.say(format!("{called}  has only {}", counted(count, "answer"))),
    }
    if lack.nearest.is_empty() {
        page.say(format!("{} has no clauses. It is called from", indicator(lack.predicate)));
        return lack.caller.map_or_else(|| {}, |caller| writer.source(page, caller));
    }
    page.say("A clause is missing, or one of the nearest is too strict:");
    let cut = lack.attempts.iter().find(|attempt| attempt.has_cut).map(|attempt| attempt.clause);
    for miss in lack.nearest.iter().take(LISTED_CLAUSES) {
        miss.write(writer, page);
        let attempt = lack.attempts.iter().rfind(|attempt| attempt.clause == miss.clause);
        let note = match (attempt.map(|attempt| &attempt.stopped_at), cut) {
            _ if !miss.differences.is_empty() => continue,
            (Some(Some(goal)), _) => format!("fits, but stops at {}", writer.goal(goal)),
            (Some(None), _) => "fits, and gives other answers".into(),
            (None, Some(cut)) => format!("fits, but the cut at {} rules it out", writer.line(cut)),
            (None, None) => continue,
        };
        page.say(format!("         {note}"));
    }
}

fn suspects(writer: Writer, suspects: &[Suspect], page: &mut Page) {
    for Suspect { predicate, clause, goal, reason } in suspects {
        let name = predicate.map_or("the query".into(), indicator);
        let place = clause.map_or(String::new(), |id| format!(", {}", writer.place(id)));
        page.link(format!("  {name}{place}: {}", writer.goal(goal)), clause.map(Target::Clause));
        page.say(format!("      {}", reason.as_deref().unwrap_or("it is wrong")));
    }
}

impl Finding {
    /// One line.
    pub fn headline(&self, writer: Writer) -> String {
        let name = self.predicate(writer.program).map(indicator).unwrap_or_default();
        let place = self.clause(writer.program).map_or("the query".into(), |id| writer.place(id));
        match self {
            Self::WrongClause(_) => format!("{place}: this clause of {name} is wrong"),
            Self::MissingAnswer(_) => format!("{place}: {name} misses an answer"),
            Self::Endless(repetition, _) if repetition.is_certain => {
                format!("{place}: {name} makes the run endless")
            }
            Self::Endless(..) => format!("{place}: {name} seems to make the run endless"),
            Self::Marking(_) => format!("{place}: the fault is that {name} is marked coinductive"),
            Self::Query => "each goal of the query does what it should, so check the query".into(),
            Self::NoFault(remark) => format!("no fault was found{remark}"),
            Self::Undecided(why, _) => format!("undecided: {why}"),
        }
    }

    pub fn page(&self, writer: Writer) -> Page {
        let mut page = Page::default();
        page.link(self.headline(writer), self.clause(writer.program).map(Target::Clause));
        match self {
            Self::WrongClause(wrong) => wrong_clause(writer, wrong, &mut page),
            Self::MissingAnswer(lack) => missing_answer(writer, lack, &mut page),
            Self::Endless(repetition, astray) => {
                if let Some(astray) = astray.filter(|&it| repetition.clauses != [it]) {
                    writer.source(&mut page, astray);
                    page.say("This clause is the first to go another way than the oracle.");
                }
                page.append(repetition.page(writer));
            }
            Self::Marking(goals) => {
                page.say("These wrong goals support each other round a loop, and rest on nothing else that is wrong:");
                suspects(writer, goals, &mut page);
                page.say("Without the marking a loop proves nothing. If the marking is meant, one of their clauses lacks a condition.");
            }
            Self::Undecided(_, listed) if !listed.is_empty() => {
                page.say("The suspects are:");
                suspects(writer, listed, &mut page);
            }
            _ => {}
        }
        page
    }

    pub fn json(&self, writer: Writer, questions: usize) -> Value {
        let (program, name) = (writer.program, |functor: Option<Functor>| functor.map(indicator));
        let text = |goal: &Excerpt| goal.text(&program.operators);
        let position = self.clause(program).map(|id| writer.position(id));
        let (file, line) =
            (position.map_or(&*program.files[0].name, |it| it.0), position.map(|it| it.1));
        let predicate = name(self.predicate(program));
        let lines = |clauses: Vec<ClauseId>| {
            let lines = clauses.into_iter().map(|id| writer.position(id).1);
            Vec::from_iter(lines.collect::<indexmap::IndexSet<_>>())
        };
        match self {
            Self::WrongClause(wrong) => json!({
                "fault": "wrong-clause", "predicate": predicate, "file": file, "line": line,
                "instance": text(&wrong.instance), "questions": questions,
            }),
            Self::MissingAnswer(lack) => json!({
                "fault": "missing-answer", "predicate": predicate, "file": file, "line": line,
                "goal": text(lack.missing.as_ref().unwrap_or(&lack.called)), "questions": questions,
            }),
            Self::Endless(repetition, astray) => json!({
                "fault": "endless", "predicate": predicate, "file": file,
                "lines": lines(astray.iter().chain(&repetition.clauses).copied().collect()),
                "goals": Vec::from_iter(repetition.rounds.iter().map(|round| text(&round.goal))),
                "certain": repetition.is_certain,
            }),
            Self::Marking(goals) => json!({
                "fault": "marking", "predicate": predicate, "file": file,
                "lines": lines(goals.iter().filter_map(|goal| goal.clause).collect()),
                "goals": Vec::from_iter(goals.iter().map(|it| text(&it.goal))), "questions": questions,
            }),
            Self::Query | Self::NoFault(_) => json!({ "fault": "none", "questions": questions }),
            Self::Undecided(why, suspects) => {
                let names = suspects.iter().filter_map(|suspect| name(suspect.predicate));
                let names = Vec::from_iter(names.collect::<indexmap::IndexSet<_>>());
                json!({ "fault": "undecided", "reason": why, "suspects": names, "questions": questions })
            }
        }
    }
}
