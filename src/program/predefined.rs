//! The names that SWI-Prolog defines. Taking one for undefined would turn it into a failure, and
//! so into a wrong "no".

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Edition;
use crate::term::{Functor, Symbol};

/// Each holds sections: a title, then indented lines of `name/arity,arity`.
const LISTS: [&str; 3] = [
    include_str!("predefined.txt"),
    include_str!("library/first.txt"),
    include_str!("library/primitives.txt"),
];

/// A name that SWI-Prolog or the engine defines. It means the same in every program.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct PredefinedId(u32);

#[derive(Default)]
struct Names {
    functors: Vec<Functor>,
    ids: FxHashMap<Functor, PredefinedId>,
    sections: FxHashMap<&'static str, Vec<PredefinedId>>,
}

static NAMES: LazyLock<Names> = LazyLock::new(|| {
    let (mut names, mut title) = (Names::default(), "");
    for line in LISTS.iter().flat_map(|list| list.lines()).filter(|line| !line.starts_with('%')) {
        let is_title = !line.is_empty() && !line.contains('/') || line.starts_with("library(");
        if is_title {
            title = line;
        }
        let section = names.sections.entry(title).or_default();
        for functor in line.split_ascii_whitespace().filter(|_| !is_title).flat_map(functors) {
            section.push(*names.ids.entry(functor).or_insert_with(|| {
                names.functors.push(functor);
                PredefinedId(names.functors.len() as u32 - 1)
            }));
        }
    }
    names
});

fn functors(entry: &str) -> impl Iterator<Item = Functor> {
    let (name, arities) = entry.rsplit_once('/').unwrap_or((entry, ""));
    let name = Symbol::new(name);
    arities.split(',').filter_map(move |arity| Some(Functor::new(name, arity.parse().ok()?)))
}

impl PredefinedId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn functor(self) -> Functor {
        NAMES.functors[self.index()]
    }

    /// Every such name, in the order of the ids.
    pub fn all() -> impl Iterator<Item = (Self, Functor)> {
        (0..).map(Self).zip(NAMES.functors.iter().copied())
    }
}

/// The names that a program has without asking.
pub(super) fn visible(edition: Edition) -> impl Iterator<Item = PredefinedId> {
    let titles: &[_] = match edition {
        Edition::First => &["first"],
        Edition::Current => &["iso", "system", "autoload", "first", "primitives"],
    };
    titles.iter().flat_map(|title| NAMES.sections[title].iter().copied())
}

/// What a library such as `dcg/basics` exports, if SWI-Prolog has it.
pub fn library_exports(library: &str) -> Option<&'static [PredefinedId]> {
    NAMES.sections.get(format!("library({library})").as_str()).map(Vec::as_slice)
}

fn is_in(title: &str, functor: Functor) -> bool {
    NAMES.ids.get(&functor).is_some_and(|id| NAMES.sections[title].contains(id))
}

/// Whether the ISO standard defines a name, so that no program may assert it.
pub fn is_iso(functor: Functor) -> bool {
    is_in("iso", functor)
}

/// Whether SWI-Prolog has a name built in, rather than in a library.
pub fn is_system(functor: Functor) -> bool {
    is_iso(functor) || is_in("system", functor)
}
