//! Goals, clauses and bindings as short texts, for both stores.

use std::ops::Range;

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use crate::program::{ClauseId, Origin, Program, without_locals};
use crate::support::wrap::head;
use crate::term::{Heap, Printer, Symbol, Term, TooLarge, sanitise, sym};

/// How much of a clause is read to show it, or to find its variables.
const CLAUSE_COLUMNS: usize = 600;
const CLAUSE_NODES: usize = 400;

/// The start of something that the user typed, fit to be shown again.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((cut, _)) => format!("{}...", sanitise(&text[..cut])),
        None => sanitise(text).into_owned(),
    }
}

/// `X ↦ f(Y), Z ↦ a`, in about `width` columns. `name` names the variable of a binding.
pub fn resolvent<T>(
    printer: &mut Printer,
    bindings: &[(T, Term)],
    name: impl Fn(&mut Printer, &T) -> String,
    width: usize,
    ascii: bool,
) -> String {
    let (arrow, more) = if ascii { ("->", "...") } else { ("↦", "…") };
    let shown = bindings.len().min((width / 12).max(1));
    let pair = |(var, value): &(T, Term)| {
        let name = name(printer, var);
        let room = (width / shown)
            .saturating_sub(name.len() + arrow.chars().count() + 2 + 2 * usize::from(shown > 1));
        format!("{name} {arrow} {}", printer.brief(*value, room.max(4)))
    };
    let mut pairs: Vec<_> = bindings[..shown].iter().map(pair).collect();
    pairs.extend((shown < bindings.len()).then(|| more.to_owned()));
    pairs.join(", ")
}

/// A term in full, followed by the equations of the cycles that it mentions by name.
pub fn full_text(
    printer: &mut Printer,
    vars: &[(Symbol, Term)],
    term: Term,
) -> Result<String, TooLarge> {
    let mut text = printer.goal(term)?;
    let mut equations = printer.cycles()?;
    let is_named = |name: &str, text: &str| {
        text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name)
    };
    let mut unused = printer.bindings(vars)?;
    loop {
        text.extend(equations.drain(..).map(|(name, value)| format!(", {name} = {value}")));
        equations
            .extend(unused.extract_if(.., |(name, value)| name != value && is_named(name, &text)));
        if equations.is_empty() {
            return Ok(text);
        }
    }
}

/// A goal's arguments as texts, to tell which of them its children share.
pub fn arguments(printer: &mut Printer, heap: &Heap, goal: Term, width: usize) -> Vec<String> {
    let args = heap.args(without_locals(heap, goal).0).take(width / 2);
    args.map(|arg| printer.brief(arg, width)).collect()
}

/// A goal in a width. If it does not fit, the arguments that its parent has too give way first.
/// `parents` gives those, as [`arguments`] does.
pub fn fitted(
    printer: &mut Printer,
    heap: &Heap,
    goal: Term,
    width: usize,
    parents: impl FnOnce(&mut Printer) -> Vec<String>,
) -> String {
    let (plain, ellipsis) = (printer.brief(goal, width), printer.ellipsis());
    let goal = without_locals(heap, goal).0;
    let name = heap.functor(goal).map_or("", |functor| functor.name().as_str());
    // An operator's arguments may need brackets, which only the printer knows.
    let is_control = |arg| {
        let name = heap.functor(arg).map(|functor| functor.name());
        matches!(name, Some(sym::COMMA | sym::SEMICOLON | sym::ARROW | sym::NECK))
    };
    if !plain.contains(ellipsis)
        || !plain.starts_with(&format!("{name}("))
        || heap.args(goal).len() > width / 4
        || heap.args(goal).any(is_control)
    {
        return plain;
    }
    let (mut texts, shared) = (arguments(printer, heap, goal, width), parents(printer));
    let room = width.saturating_sub(name.width() + texts.len() + 1);
    let mut longest_first: Vec<_> = (0..texts.len()).collect();
    longest_first.sort_by_key(|&at| std::cmp::Reverse(texts[at].width()));
    let mut elided = false;
    for &at in &longest_first {
        let overflows = texts.iter().map(|text| text.width()).sum::<usize>() > room;
        if overflows && texts[at].width() > 8 && shared.contains(&texts[at]) {
            (texts[at], elided) = (ellipsis.into(), true);
        }
    }
    if !elided {
        return plain;
    }
    longest_first.sort_by_key(|&at| texts[at].width());
    let mut left = room;
    for (done, &at) in longest_first.iter().enumerate() {
        let share = left / (longest_first.len() - done);
        if texts[at].width() > share {
            texts[at] = printer.brief(heap.arg(goal, at), share.max(ellipsis.width()));
        }
        left = left.saturating_sub(texts[at].width());
    }
    format!("{name}({})", texts.join(","))
}

/// The part of a goal's text that differs from what it was, if any does.
pub fn difference(before: &str, after: &str) -> Option<Range<usize>> {
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let same = |(a, b): &(char, char)| a == b;
    let bytes = |(c, _): (char, char)| c.len_utf8();
    let start: usize = before.chars().zip(after.chars()).take_while(same).map(bytes).sum();
    let start = after[..start].trim_end_matches(is_name).len();
    let ends = before[start..].chars().rev().zip(after[start..].chars().rev());
    let end = after.len() - ends.take_while(same).map(bytes).sum::<usize>();
    let end = after.len() - after[end..].trim_start_matches(is_name).len();
    (before != after && start < end).then_some(start..end)
}

pub fn line_of(program: &Program, id: ClauseId) -> usize {
    let place = program.clause(id).place;
    program.files[place.file.index()].line_of(place.start as usize)
}

/// `line 4`, `lib.pl:4` in another file than the first, or `library`.
pub fn clause_place(program: &Program, id: ClauseId) -> String {
    let (clause, line) = (program.clause(id), line_of(program, id));
    match clause.place.file.index() {
        _ if program.predicate(clause.pred).origin != Origin::Own => "library".into(),
        0 => format!("line {line}"),
        file => {
            let name = std::path::Path::new(&program.files[file].name).file_name();
            format!("{}:{line}", excerpt(&name.unwrap_or_default().to_string_lossy()))
        }
    }
}

/// A clause as the user wrote it, on one line, after the number of the line where it starts.
pub fn clause_as_written(program: &Program, id: ClauseId) -> String {
    let place = program.clause(id).place;
    let text = &program.files[place.file.index()].text[place.start as usize..place.end as usize];
    // A `%` after a quote may be inside it.
    let code = head(text, CLAUSE_COLUMNS).lines().map(|line| match line.split_once('%') {
        Some((code, _)) if !code.contains(['\'', '"', '`']) => code,
        _ => line,
    });
    let words: Vec<_> = code.flat_map(str::split_whitespace).collect();
    let label = match clause_place(program, id) {
        place if place == "library" => "lib".into(),
        place => place.trim_start_matches("line ").to_owned(),
    };
    format!("{label} {}", sanitise(&words.join(" ")))
}

/// The values of a clause's variables, gathered from instances of its head and its goals.
#[derive(Default)]
pub struct Values {
    seen: FxHashSet<Symbol>,
    texts: Vec<String>,
}

impl Values {
    /// Adds those in one term of the clause, from its instance in the printer's heap.
    pub fn add(
        &mut self,
        program: &Program,
        written: Term,
        (heap, printer): (&Heap, &mut Printer),
        instance: Term,
        width: usize,
    ) {
        let mut pending = vec![(program.heap.deref(written), heap.deref(instance))];
        for _ in 0..CLAUSE_NODES {
            let Some((written, value)) = pending.pop() else { break };
            if !written.is_var() {
                pending.extend(program.heap.args(written).zip(heap.args(value)).take(64).rev());
            } else if !value.is_var()
                && !written.var_name().as_str().starts_with('_')
                && self.seen.insert(written.var_name())
            {
                let value = printer.brief(value, (width / 2).max(12));
                self.texts.push(format!("{} = {value}", written.var_name().as_str()));
            }
        }
    }

    pub fn text(self) -> Option<String> {
        (!self.texts.is_empty()).then(|| self.texts.join(", "))
    }
}

/// An I/O error without the number that the system gives it.
pub(super) fn reason(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::parse_term;
    use crate::term::Operators;

    #[test]
    fn what_a_goal_shares_with_its_parent_gives_way_first() {
        let (mut heap, operators) = (Heap::default(), Operators::default());
        let mut parse = |text| parse_term(&operators, &mut heap, text).unwrap();
        let parent = parse("type([x:int,y:bool,swap:arrow(a,b)],app(f,x),T)");
        let goal = parse("type([x:int,y:bool,swap:arrow(a,b)],snd(var(p)),prod(int,bool))");
        let text = fitted(&mut Printer::new(&heap, &operators), &heap, goal, 40, |printer| {
            arguments(printer, &heap, parent, 40)
        });
        assert_eq!(text, "type(…,snd(var(p)),prod(int,bool))");
    }

    #[test]
    fn a_difference_takes_in_whole_names() {
        let changed = |before, after: &'static str| difference(before, after).map(|it| &after[it]);
        assert_eq!(changed("f(a,Xs,b)", "f(a,[1|Xs1],b)"), Some("[1|Xs1]"));
        assert_eq!(changed("f(é,X1)", "f(é,X21)"), Some("X21"));
        assert_eq!(changed("f(a)", "f(a)"), None);
    }
}
