//! The names that SWI-Prolog defines. Taking one for undefined would turn it into a failure, and
//! so into a wrong "no".

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Edition;
use crate::term::{Functor, Symbol};

// Each list holds sections: a title, then indented lines of `name/arity,arity`.
const SWI_PROLOG: &str = include_str!("predefined.txt");
const FIRST: &str = include_str!("library/first.txt");
const PRIMITIVES: &str = include_str!("library/primitives.txt");

/// Room for the names that every program has.
const USUAL_NAMES: usize = 3000;

/// A name that SWI-Prolog or the engine defines. It means the same in every program.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct PredefinedId(u32);

type Section = &'static [(Functor, PredefinedId)];

/// The sections that have been asked for. Most are libraries that few programs load, so each is
/// read on first use. Like the table of symbols, this only grows.
#[derive(Default)]
struct Names {
    functors: Vec<Functor>,
    ids: FxHashMap<Functor, PredefinedId>,
    sections: FxHashMap<String, Section>,
}

fn names() -> MutexGuard<'static, Names> {
    static NAMES: LazyLock<Mutex<Names>> = LazyLock::new(|| {
        let ids = FxHashMap::with_capacity_and_hasher(USUAL_NAMES, FxBuildHasher);
        Mutex::new(Names { ids, ..Names::default() })
    });
    NAMES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn section(list: &str, title: &str) -> Option<Section> {
    let Names { functors, ids, sections } = &mut *names();
    if let Some(&known) = sections.get(title) {
        return Some(known);
    }
    let (_, rest) = list.split_once(&format!("\n{title}\n"))?;
    let lines = rest.lines().filter(|line| !line.starts_with('%'));
    let entries = lines.take_while(|line| line.is_empty() || line.starts_with(' '));
    let mut found = Vec::new();
    for functor in entries.flat_map(str::split_ascii_whitespace).flat_map(entry) {
        let id = *ids.entry(functor).or_insert_with(|| {
            functors.push(functor);
            PredefinedId(functors.len() as u32 - 1)
        });
        found.push((functor, id));
    }
    Some(sections.entry(title.into()).or_insert(found.leak()))
}

fn entry(text: &str) -> impl Iterator<Item = Functor> {
    // Thousands are read at each start, and bytes are quicker to search than characters.
    let slash = text.bytes().rposition(|byte| byte == b'/').unwrap_or(text.len());
    let name = Symbol::new(&text[..slash]);
    let arities =
        text.as_bytes().get(slash + 1..).into_iter().flat_map(|it| it.split(|&byte| byte == b','));
    let number =
        |digits: &[u8]| digits.iter().fold(0, |sum, digit| 10 * sum + usize::from(digit - b'0'));
    arities.map(move |digits| Functor::new(name, number(digits)))
}

impl PredefinedId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Every such name that a program loaded so far can call, in the order of the ids.
    pub fn all() -> impl Iterator<Item = (Self, Functor)> {
        visible(Edition::Current);
        (0..).map(Self).zip(names().functors.clone())
    }
}

/// The names that a program has without asking.
pub(super) fn visible(edition: Edition) -> Vec<(Functor, PredefinedId)> {
    let titles: &[_] = match edition {
        Edition::First => &[(FIRST, "first")],
        Edition::Current => &[
            (SWI_PROLOG, "iso"),
            (SWI_PROLOG, "system"),
            (SWI_PROLOG, "autoload"),
            (FIRST, "first"),
            (PRIMITIVES, "primitives"),
        ],
    };
    titles.iter().filter_map(|(list, title)| section(list, title)).collect::<Vec<_>>().concat()
}

/// What a library such as `dcg/basics` exports, if SWI-Prolog has it.
pub fn library_exports(library: &str) -> Option<Section> {
    section(SWI_PROLOG, &format!("library({library})"))
}

fn is_in(title: &str, functor: Functor) -> bool {
    section(SWI_PROLOG, title).unwrap_or_default().iter().any(|&(known, _)| known == functor)
}

/// Whether the ISO standard defines a name, so that no program may assert it.
pub fn is_iso(functor: Functor) -> bool {
    is_in("iso", functor)
}

/// Whether SWI-Prolog has a name built in, rather than in a library.
pub fn is_system(functor: Functor) -> bool {
    is_iso(functor) || is_in("system", functor)
}
