//! Handing things to other programs: a term to the clipboard, and a clause to the editor.

use super::job::Host;
use crate::debugger::{Debugger, Source, text};
use crate::explain::counted;
use crate::program::{ClauseId, Origin};
use crate::support::control::Control;
use crate::term::{Symbol, Term, sanitise};

/// Most terminals refuse a longer OSC 52 sequence.
const LONGEST_COPY: usize = 74_000;

/// Returns what to tell the user either way.
pub fn copy(
    debugger: &mut Debugger,
    (term, vars): (Term, &[(Symbol, Term)]),
    control: &Control,
    host: &mut impl Host,
) -> Result<String, String> {
    let mut full = None;
    host.run(control, || {
        let view = debugger.view_mut();
        view.print(false, &mut |_, printer| full = text::full_text(printer, vars, term).ok());
    });
    let text = full
        .filter(|text| text.len() <= LONGEST_COPY)
        .ok_or("the term is too long for a terminal's clipboard; `export json PATH` writes it")?;
    host.copy(&text);
    Ok(format!("sent {} to the clipboard", counted(text.chars().count(), "character")))
}

/// Opens the editor at a clause, or at the top of the program if the clause is not the user's.
pub fn edit(source: &Source, clause: Option<ClauseId>, host: &mut impl Host) -> Result<(), String> {
    let program = &source.program;
    let is_own = |&id: &_| program.predicate(program.clause(id).pred).origin == Origin::Own;
    let (file, line) = clause
        .filter(is_own)
        .map_or((0, 1), |id| (program.clause(id).place.file.index(), text::line_of(program, id)));
    let folder = (source.folder.as_ref())
        .ok_or("this program is built in; `strew examples NAME` prints a copy to edit")?;
    host.edit(&folder.join(&program.files[file].name), line)
        .map_err(|error| format!("the editor did not work: {}", sanitise(&error.to_string())))
}
