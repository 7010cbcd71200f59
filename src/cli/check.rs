//! `strew check` and `strew verify`.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use serde_json::json;

use super::args::ProgramArgs;
use super::progress::watching;
use super::{Exit, load, warn};
use crate::debugger::journal::Access;
use crate::debugger::{
    BranchId, Command, Debugger, Destination, LemmaCommand, StepId, Verification,
};
use crate::explain::{self, counted};
use crate::productivity::Verdict;
use crate::program::{LemmaId, Order};
use crate::support::control::Control;
use crate::term::indicator;

/// Prints a verdict. A closed pipe must not turn it into another exit code.
pub(super) fn conclude(text: &str, exit: Exit) -> Result<Exit> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(exit),
    }
}

pub fn productivity(args: &ProgramArgs, json: bool) -> Result<Exit> {
    let source = load(&args.file, &args.marking, Order::Structural)?;
    let verdict = source.productivity();
    let word = verdict.word();
    let (exit, object) = match verdict {
        Verdict::Productive { reasons } => {
            (Exit::Yes, json!({ "verdict": word, "reasons": reasons }))
        }
        Verdict::NotProductive { witness, clauses } => {
            let numbers: Vec<_> =
                clauses.iter().map(|&id| source.program.clause(id).number).collect();
            (Exit::No, json!({ "verdict": word, "witness": witness, "clauses": numbers }))
        }
        Verdict::Unknown { cycle, why } => {
            let cycle: Vec<_> = cycle.iter().copied().map(indicator).collect();
            (Exit::Undecided, json!({ "verdict": word, "cycle": cycle, "reasons": [why] }))
        }
    };
    conclude(
        &if json {
            object.to_string()
        } else {
            explain::productivity(&source.program, verdict).join("\n")
        },
        exit,
    )
}

pub fn verify(journal: &Path, step: Option<u32>, lemma: Option<u32>, json: bool) -> Result<Exit> {
    let control = Control::default();
    let (mut debugger, notices) = watching("replaying", &control, |_| {
        Debugger::resume(journal, Access::Read, control.clone())
    })?;
    notices.iter().for_each(|notice| warn(&format!("note: {notice}")));
    if lemma.is_some() || debugger.view().lemma().is_some() {
        let branch = lemma.map_or(BranchId::MAIN, |number| BranchId::of_lemma(LemmaId(number - 1)));
        debugger.execute(Command::Lemma(LemmaCommand::Open(branch)))?;
    }
    if let Some(step) = step {
        debugger.execute(Command::Goto(Destination::Step(StepId(step))))?;
    }
    let derivation = debugger.derivation_mut();
    let (mut object, step) = (derivation.status_json()?, derivation.position());
    let claim = format!("{}: {}", derivation.status().word(), derivation.meaning());
    let verification = derivation.verification();
    object["verified"] = matches!(verification, Verification::Holds(..)).into();
    let (exit, text) = match verification {
        Verification::Holds(evidence, goals) => {
            object["evidence"] = evidence.word().into();
            (Exit::Yes, format!("the proof at step {step} holds, in {}\n{claim}", counted(goals, "goal")))
        }
        Verification::NoProof => (Exit::No, format!("there is no proof at step {step}\n{claim}")),
        Verification::Undecided => (Exit::Undecided, format!("there is no proof at step {step}\n{claim}")),
        Verification::OnlyARun => (
            Exit::No,
            "this is a run in Prolog's order, which keeps no proof; `order structural` opens the query in the tree".into(),
        ),
    };
    conclude(&if json { object.to_string() } else { text }, exit)
}
