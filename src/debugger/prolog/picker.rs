//! What the picker lists for a call: its clauses, and why each is or is not the one taken.

use super::clauses::{Listed, Standing, Text};
use super::run::Run;
use super::scene::Scene;
use super::shape::calling_clause;
use crate::debugger::text::{Values, clause_as_written};
use crate::debugger::view::{Description, EntryKind, Listing, Sign, Tone};
use crate::engine::prolog::{CallId, ClauseRef, PortKind};
use crate::explain::{self, counted};
use crate::program::{Callee, ClauseId, Origin};
use crate::term::{Printer, Term, Time, indicator, sym};

/// How many of a clause's calls are read for the values of its variables.
const CALLS_READ: usize = 12;

#[derive(Clone)]
enum Entry {
    Clause(Listed),
    /// The clause that a call without clauses of its own was made from.
    Calling(CallId, ClauseId),
    Note(String),
}

#[derive(Default)]
pub struct Picker {
    call: CallId,
    entries: Vec<Entry>,
}

impl Standing {
    fn describe(self) -> (Option<Sign>, &'static str) {
        match self {
            Self::Tried => (Some(Sign::Failed), "tried"),
            Self::InUse => (None, "in use"),
            Self::Next => (Some(Sign::Open), "next"),
            Self::Later => (Some(Sign::Open), "later"),
            Self::CutAway => (Some(Sign::Cut), "cut away"),
            Self::Matches => (None, "matches"),
            Self::Clashes => (Some(Sign::Failed), "no match"),
        }
    }
}

/// The values of the variables of the clause that a call is in.
fn values(
    scene: &mut Scene,
    run: &Run,
    call: CallId,
    id: ClauseId,
    width: usize,
) -> Option<String> {
    let (program, index) = (scene.program.clone(), run.trace.index());
    let mut written = program.calls(program.clause(id)).map(|(goal, _)| goal).take(64);
    let mut pairs = vec![(program.clause(id).head, call)];
    for child in scene.shape.standing(index, call, CALLS_READ) {
        let is_it = |goal: &Term| program.heap.functor(*goal) == Some(index.functor(child));
        // `\+` has a call of its own, but is not among the plain goals.
        if index.functor(child).name() != sym::NOT {
            pairs.extend(written.find(is_it).map(|goal| (goal, child)));
        }
    }
    let mut values = Values::default();
    for (written, call) in pairs {
        if let Some(goal) = scene.goal(run, call) {
            values.add(
                &program,
                written,
                (&goal.heap, &mut scene.printer(&goal)),
                goal.term,
                width,
            );
        }
    }
    values.text()
}

impl Picker {
    pub fn list(&mut self, scene: &mut Scene, run: &mut Run, call: CallId) -> Listing {
        let (clauses, unlisted) = scene.clauses(run, call);
        self.call = call;
        self.entries = clauses.into_iter().map(Entry::Clause).collect();
        if unlisted > 0 {
            self.entries
                .push(Entry::Note(format!("and {} not listed", counted(unlisted, "clause"))));
        } else if run.trace.now() == Time::START {
            self.entries.push(Entry::Note("the query has not been called yet".into()));
        } else if self.entries.is_empty() {
            let (index, functor) = (run.trace.index(), run.trace.index().functor(call));
            let is_dynamic = run.trace.machine().world().database.has(functor);
            let remark = match scene.program.lookup(functor) {
                _ if call == CallId::QUERY && functor.name() == sym::COMMA => {
                    "is the query's conjunction"
                }
                Callee::Undefined if !is_dynamic => "is not defined",
                Callee::Undefined => "has no clauses",
                Callee::Defined(pred) if scene.program.predicate(pred).origin != Origin::System => {
                    "has no clauses"
                }
                _ => "is built in",
            };
            if let (Some(caller), Some(ClauseRef::Written(id))) =
                (index.parent(call), calling_clause(index, call))
            {
                self.entries.push(Entry::Calling(caller, id));
            }
            self.entries.push(Entry::Note(format!("{} {remark}", indicator(functor))));
        }
        let with = |wanted| {
            self.entries
                .iter()
                .position(|it| matches!(it, Entry::Clause(it) if it.standing == wanted))
        };
        let preferred = [Standing::Next, Standing::InUse].into_iter().find_map(with);
        let kind = |entry: &Entry| match entry {
            Entry::Clause(clause) if clause.standing != Standing::Clashes => EntryKind::Move,
            _ => EntryKind::Remark,
        };
        Listing {
            kinds: self.entries.iter().map(kind).collect(),
            preferred: preferred.unwrap_or(0),
        }
    }

    pub fn clause(&self, entry: usize) -> Option<ClauseId> {
        match self.entries.get(entry)? {
            Entry::Clause(Listed { text: Text::Written(id), .. }) | Entry::Calling(_, id) => {
                Some(*id)
            }
            _ => None,
        }
    }

    /// The call and the position of a clause that is not the one that Prolog takes or took.
    pub fn departure(&self, entry: usize) -> Option<(CallId, usize)> {
        let Entry::Clause(Listed { position, standing, .. }) = self.entries.get(entry)? else {
            return None;
        };
        let is_other = !matches!(standing, Standing::Next | Standing::InUse | Standing::Clashes);
        is_other.then_some((self.call, *position))
    }

    pub fn describe(
        &self,
        scene: &mut Scene,
        run: &mut Run,
        entry: usize,
        width: usize,
    ) -> Description {
        let (call, ascii) = (self.call, scene.ascii);
        let Listed { text, standing, .. } = match &self.entries[entry] {
            Entry::Note(note) => {
                return Description {
                    sign: None,
                    tag: "",
                    lines: vec![(Tone::Muted, note.clone())],
                };
            }
            &Entry::Calling(caller, id) => {
                let mut lines = vec![(Tone::Title, clause_as_written(&scene.program, id))];
                lines.extend(values(scene, run, caller, id, width).map(|it| (Tone::Detail, it)));
                return Description { sign: None, tag: "", lines };
            }
            Entry::Clause(listed) => listed,
        };
        let title = match text {
            Text::Written(id) => clause_as_written(&scene.program, *id),
            Text::Asserted(_) => run.trace.machine_mut().trial(|heap, world| {
                let clause = text.instance(&scene.program, heap);
                let (head, body) = (heap.arg(clause, 0), heap.arg(clause, 1));
                let body = if body == Term::atom(sym::TRUE) { &[][..] } else { &[body] };
                Printer::new(heap, &world.operators).ascii(ascii).clause(head, body, 2 * width)
            }),
        };
        let (mut sign, tag) = standing.describe();
        let outcome = scene.shape.outcome(run.trace.index(), call).map(|it| it.port);
        let detail = match (standing, text) {
            (Standing::InUse, Text::Written(id)) => {
                sign = (outcome == Some(PortKind::Exit)).then_some(Sign::Proved);
                values(scene, run, call, *id, width)
            }
            (Standing::Clashes, _) => scene
                .with_called(run, call, |program, run, goal| {
                    run.trace.machine_mut().trial(|heap, world| {
                        let goal = goal.in_heap(heap);
                        let place = text.clash(program, heap, goal)?;
                        Some(explain::mismatch(
                            &mut Printer::new(heap, &world.operators).ascii(ascii),
                            &place,
                        ))
                    })
                })
                .flatten(),
            _ => None,
        };
        let is_out = matches!(standing, Standing::Tried | Standing::CutAway | Standing::Clashes);
        let tones = if is_out { [Tone::Muted; 2] } else { [Tone::Title, Tone::Detail] };
        Description {
            sign,
            tag,
            lines: tones.into_iter().zip([title].into_iter().chain(detail)).collect(),
        }
    }

    /// What `moves` prints.
    pub fn page(
        &mut self,
        scene: &mut Scene,
        run: &mut Run,
        call: CallId,
        width: usize,
    ) -> Vec<String> {
        let mut lines = vec![scene.goal_text(run, call, width)];
        for entry in 0..self.list(scene, run, call).kinds.len() {
            let number = match &self.entries[entry] {
                Entry::Clause(Listed { text: Text::Written(id), .. }) => {
                    format!("clause {}, line ", scene.program.clause(*id).number)
                }
                Entry::Clause(clause) => format!("clause {}, asserted: ", clause.position),
                Entry::Calling(..) => "called from line ".into(),
                Entry::Note(_) => String::new(),
            };
            let Description { tag, lines: described, .. } = self.describe(scene, run, entry, width);
            lines.extend(described.into_iter().enumerate().map(|(at, (_, line))| match at {
                0 if !tag.is_empty() => format!("  {number}{line}  ({tag})"),
                0 => format!("  {number}{line}"),
                _ => format!("    {line}"),
            }));
        }
        lines
    }
}
