//! Interned names. The table is global and only grows, so a symbol means the same in every heap.

use std::fmt;
use std::hash::BuildHasher;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, PoisonError, RwLock};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

/// The name of an atom, a functor or a variable.
///
/// Its number depends on what was loaded first, so symbols are deliberately not ordered.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(pub(super) u32);

macro_rules! known_symbols {
    ($($name:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($name,)* }
        const KNOWN: &[&str] = &[$($text,)*];
        /// Symbols that the code names.
        pub mod sym {
            use super::{Known, Symbol};
            $(pub const $name: Symbol = Symbol(Known::$name as u32);)*
        }
    };
}

known_symbols! {
    // Reserved: no text interns to these, so no program can forge a term built from them.
    BIG = "$big",
    FLOAT = "$float",
    STRING = "$string",
    LOCAL = "$local",
    CLOSURE = "$closure",
    // Ordinary symbols.
    NIL = "[]",
    CONS = "[|]",
    CURLY = "{}",
    COMMA = ",",
    SEMICOLON = ";",
    BAR = "|",
    ARROW = "->",
    NECK = ":-",
    NOT = "\\+",
    EQUALS = "=",
    LESS = "<",
    GREATER = ">",
    SOFT_ARROW = "*->",
    COLON = ":",
    NOT_UNIFIABLE = "\\=",
    NOT_IDENTICAL = "\\==",
    CALL = "call",
    TRUE = "true",
    CUT = "!",
    MINUS = "-",
    PLUS = "+",
    SLASH = "/",
    ANONYMOUS = "_",
}

const RESERVED: u32 = sym::NIL.0;
/// The top bit of those that a term has for a symbol.
const OPAQUE: u32 = 1 << 28;
/// About as many as the predefined names and the library have.
const USUAL_NAMES: usize = 3500;
const CHUNK_BYTES: usize = 1 << 16;

struct Table {
    names: Vec<&'static str>,
    /// Each with its hash, so that growing the table need not read the names again.
    ids: HashTable<(u32, Symbol)>,
    /// Spare room for names, so that a million atoms are not a million allocations.
    spare: &'static mut [u8],
}

static TABLE: LazyLock<RwLock<Table>> = LazyLock::new(|| {
    let mut ids = HashTable::with_capacity(USUAL_NAMES);
    for (id, name) in (0..).zip(KNOWN).skip(RESERVED as usize) {
        ids.insert_unique(widened(hash(name)), (hash(name), Symbol(id)), |entry| widened(entry.0));
    }
    RwLock::new(Table { names: KNOWN.to_vec(), ids, spare: &mut [] })
});

fn hash(name: &str) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

/// The table reads both ends of a hash.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Table {
    fn keep(&mut self, name: &str) -> &'static str {
        if self.spare.len() < name.len() {
            self.spare = vec![0; name.len().max(CHUNK_BYTES)].leak();
        }
        let (room, rest) = std::mem::take(&mut self.spare).split_at_mut(name.len());
        self.spare = rest;
        room.copy_from_slice(name.as_bytes());
        std::str::from_utf8(room).expect("the bytes were copied from a string")
    }
}

/// What all names take. A program can make names as it runs, and they are never freed.
static BYTES: AtomicUsize = AtomicUsize::new(0);
/// What a name takes beside its text.
const ENTRY_BYTES: usize = 32;

impl Symbol {
    pub fn total_bytes() -> usize {
        BYTES.load(Relaxed)
    }

    pub fn new(name: &str) -> Self {
        let table = &mut *TABLE.write().unwrap_or_else(PoisonError::into_inner);
        let code = hash(name);
        let is_it =
            |&(hash, symbol): &(u32, Self)| hash == code && table.names[symbol.0 as usize] == name;
        if let Some(&(_, symbol)) = table.ids.find(widened(code), is_it) {
            return symbol;
        }
        let (symbol, kept) = (Self(table.names.len() as u32), table.keep(name));
        BYTES.fetch_add(name.len() + ENTRY_BYTES, Relaxed);
        table.names.push(kept);
        table.ids.insert_unique(widened(code), (code, symbol), |entry| widened(entry.0));
        symbol
    }

    /// Names are numbered as they are first read.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn as_str(self) -> &'static str {
        TABLE.read().unwrap_or_else(PoisonError::into_inner).names[(self.0 & !OPAQUE) as usize]
    }

    /// A name that is printed like this one, but that no text can be read as.
    pub fn opaque(self) -> Self {
        Self(self.0 | OPAQUE)
    }

    pub fn is_opaque(self) -> bool {
        self.0 & OPAQUE != 0
    }

    /// Whether this names a boxed constant: a big integer, a float or a string.
    pub(super) fn is_box(self) -> bool {
        self.0 <= sym::STRING.0
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_reaches_ordinary_symbols_but_not_reserved_ones() {
        assert_eq!(Symbol::new("[]"), sym::NIL);
        assert_eq!(Symbol::new("héllo").as_str(), "héllo");
        assert_ne!(Symbol::new("$big"), sym::BIG);
    }
}
