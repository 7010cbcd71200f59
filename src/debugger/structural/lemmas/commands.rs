//! The commands about lemmas.

use std::path::Path;

use super::carry::carry_to_successor;
use super::desk::Desk;
use super::search::{Answers, generalise, infer};
use super::words::{list, proved};
use crate::debugger::output::{spare_the_source, write_file};
use crate::debugger::permissions::Readers;
use crate::debugger::structural::hypotheses::statement;
use crate::debugger::structural::locate::locate_goal;
use crate::debugger::structural::words::{INLINE_WIDTH, goal_text};
use crate::debugger::{BranchId, Error, LemmaCommand, Reply};
use crate::evidence::Hypothesis;
use crate::explain::{self, counted};
use crate::program::PremiseId;
use crate::term::sanitise;
use crate::tree::{Choice, GoalId};

/// `answers` is the latest search with lemmas, which `infer` replaces.
pub fn execute(
    desk: &mut Desk,
    answers: &mut Option<Answers>,
    command: LemmaCommand,
) -> Result<Reply, Error> {
    match command {
        LemmaCommand::State(text) => {
            let id = desk.read(&text).and_then(|lemma| desk.find_or_add(&lemma))?;
            open(desk, BranchId::of_lemma(id))
        }
        LemmaCommand::List => Ok(Reply::Page("Lemmas", list(desk))),
        LemmaCommand::Open(branch) if desk.has(branch) => open(desk, branch),
        LemmaCommand::Open(_) => Err(Error::refused("there is no such lemma; `lemmas` lists them")),
        LemmaCommand::Use(location, hypothesis) => {
            let goal = locate_goal(desk.work, desk.basis, &location)?;
            let choice = Choice::Use { goal, hypothesis };
            desk.work.arriving(desk.basis, |work, basis| work.timeline.choose(basis, choice))
        }
        LemmaCommand::Premise(location) => {
            let goal = locate_goal(desk.work, desk.basis, &location)?;
            add_premise(desk, goal)
        }
        LemmaCommand::Generalise(location) => {
            let goal = locate_goal(desk.work, desk.basis, &location)?;
            generalise(desk, goal)
        }
        LemmaCommand::Infer => {
            let (reply, rest) = infer(desk)?;
            *answers = rest;
            Ok(reply)
        }
        LemmaCommand::Export { path, overwrite } => export(desk, &path, overwrite),
    }
}

fn heading(desk: &Desk) -> String {
    match desk.work.branch().lemma() {
        Some(id) => format!("{}: {}", Hypothesis::Lemma(id), statement(desk.basis, id)),
        None => "the query".into(),
    }
}

fn open(desk: &mut Desk, branch: BranchId) -> Result<Reply, Error> {
    desk.open(branch)?;
    Ok(Reply::Restarted(format!("opened {}", heading(desk))))
}

/// States the lemma in view again with a goal as a further premise, and takes its steps over.
/// The old one stays, since other derivations may have used it.
fn add_premise(desk: &mut Desk, goal: GoalId) -> Result<Reply, Error> {
    let tree = &mut desk.work.timeline.tree;
    let Some(claim) = tree.hypotheses().claim.clone() else {
        return Err(Error::refused(
            "only a lemma has premises, and this is the query's derivation",
        ));
    };
    let (old, term) = (&desk.basis.theory.lemmas()[claim.lemma], tree.term(goal));
    let text = goal_text(tree, desk.basis, goal, INLINE_WIDTH);
    let refuse = |why| Err(Error::refused(format!("{text} cannot become a premise: {why}")));
    let stronger =
        match tree.trial(|program, heap| claim.with_premises(program, heap, old, &[term])) {
            _ if tree.depth(goal) == 0 => return refuse("it is the conclusion"),
            None => return refuse("that takes a single atom, with no cyclic or opaque term"),
            Some(same) if same.is_variant_of(old) => return refuse("it is one; `assume` uses it"),
            Some(stronger) => stronger,
        };
    let (premise, reference) = (PremiseId(old.premise_count() as u32), tree.refer(goal));
    let new = desk.find_or_add(&stronger)?;
    if desk.has_opened(BranchId::of_lemma(new)) {
        return open(desk, BranchId::of_lemma(new));
    }
    let carried = carry_to_successor(desk, (claim.lemma, new), &reference).and_then(|goal| {
        let hypothesis = Hypothesis::Premise(premise);
        desk.work.timeline.choose(desk.basis, Choice::Use { goal, hypothesis })
    });
    desk.work.arrive(desk.basis);
    let halt = carried.err().map(|why| format!("; not all steps could be taken over: {why}"));
    let replaced = Hypothesis::Lemma(claim.lemma);
    Ok(Reply::Restarted(format!(
        "in place of {replaced}, {}{}",
        heading(desk),
        halt.unwrap_or_default()
    )))
}

/// Writes the proved lemmas as lines for the program's file.
fn export(desk: &mut Desk, path: &Path, overwrite: bool) -> Result<Reply, Error> {
    let (ids, operators) = (proved(desk), &desk.basis.source.program.operators);
    let line =
        |&id| explain::lemmas::directive(&desk.basis.theory.lemmas()[id].text(operators, false));
    let lines: Vec<_> = ids.iter().map(line).collect();
    if lines.is_empty() {
        return Err(Error::refused("no lemma is proved yet"));
    } else if path == Path::new("-") {
        return Ok(Reply::Page("Export", lines));
    }
    spare_the_source(&desk.basis.source, path)?;
    write_file(path, (lines.join("\n") + "\n").as_bytes(), Readers::Usual, overwrite, "export!")?;
    let (count, path) = (counted(lines.len(), "lemma"), path.to_string_lossy());
    Ok(Reply::Message(format!("wrote {count} to {}", sanitise(&path))))
}
