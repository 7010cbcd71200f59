//! `strew prove`.

use anyhow::Result;
use serde_json::json;

use super::args::ProgramArgs;
use super::check::conclude;
use super::progress::watching;
use super::{Exit, load, warn};
use crate::evidence::Theory;
use crate::explain;
use crate::lemma::{Verdict, Workbench, establish};
use crate::program::{Lemmas, Order};
use crate::support::control::Control;
use crate::term::sanitise;

pub fn run(args: &ProgramArgs, json: bool) -> Result<Exit> {
    let source = load(&args.file, &args.marking, Order::Structural)?;
    let (program, control) = (&source.program, Control::default());
    let mut theory = Theory::new(Lemmas::stated(program, &program.heap));
    let all: Vec<_> = theory.lemmas().ids().collect();
    if all.is_empty() {
        warn(&format!("note: {} states no lemmas", sanitise(source.name())));
        return Ok(Exit::Yes);
    }
    let mut bench =
        Workbench::new(program.clone(), &source.marking, program.heap.clone(), control.clone());
    let verdicts = watching("proving", &control, |_| establish(&mut bench, &mut theory, &all));
    let lines = verdicts.iter().map(|(&id, verdict)| {
        let statement = theory.lemmas()[id].text(&program.operators, false);
        let why = explain::lemmas::verdict(program, verdict);
        match (verdict.is_proved(), json) {
            (true, true) => json!({ "lemma": statement, "proved": true }).to_string(),
            (false, true) => json!({ "lemma": statement, "proved": false }).to_string(),
            (true, false) => format!("proved, {why}: {statement}"),
            (false, false) => format!("not proved: {statement}\n  {why}"),
        }
    });
    let exit = if verdicts.values().all(Verdict::is_proved) { Exit::Yes } else { Exit::Undecided };
    conclude(&lines.collect::<Vec<_>>().join("\n"), exit)
}
