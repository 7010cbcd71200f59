//! A loaded program with its marking: what derivations start from.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use super::Error;
use crate::engine::prolog::Inputs;
use crate::explain::Rerun;
use crate::productivity::{self, Verdict};
use crate::program::{
    Callee, Edition, Marked, Marking, Order, PredId, Program, Recursion, SourceFile,
};
use crate::support::control::Control;
use crate::syntax::{self, Diagnostics, Disk, Files, Stored};
use crate::term::{Functor, Symbol, indicator};

#[derive(Clone)]
pub struct Source {
    pub program: Arc<Program>,
    /// The marking at step 0.
    pub marking: Marking,
    /// The marking that the text itself asks for.
    written: Marking,
    /// The first `?-` line.
    pub query: Option<String>,
    /// The folder that the files' names are relative to. Built-in examples have none.
    pub folder: Option<PathBuf>,
    /// A CoALP file that marks nothing, and so means something else to CoALP.
    pub unmarked_coalp: bool,
    /// The program's own predicates that the text does not mark either way.
    unmarked: Vec<PredId>,
    productivity: Arc<OnceLock<Verdict>>,
}

/// Reads files by their names as if another folder were the current one.
struct Within<'a>(&'a Path);

impl Files for Within<'_> {
    fn read(&mut self, path: &Path) -> Result<String, syntax::FileError> {
        Disk.read(&self.0.join(path))
    }
}

impl Source {
    /// Loads a file, and returns its warnings too.
    pub fn open(path: &Path, order: Order) -> Result<(Self, Diagnostics), Diagnostics> {
        let folder = std::env::current_dir().unwrap_or_default();
        Self::load(path, &mut Disk, Some(folder), order, Edition::Current)
    }

    /// Loads texts that are in memory, by name. The first is the main one.
    pub fn stored(
        files: Vec<(String, String)>,
        folder: Option<PathBuf>,
    ) -> Result<(Self, Diagnostics), Diagnostics> {
        Self::stored_in(files, folder, Order::Structural, Edition::Current)
    }

    pub fn stored_in(
        files: Vec<(String, String)>,
        folder: Option<PathBuf>,
        order: Order,
        edition: Edition,
    ) -> Result<(Self, Diagnostics), Diagnostics> {
        let path = PathBuf::from(files.first().map_or("", |(name, _)| name));
        Self::load(&path, &mut Stored(files), folder, order, edition)
    }

    /// The same texts and marking, loaded for an order in the current edition.
    pub fn in_order(&self, order: Order) -> Result<Self, Diagnostics> {
        if (self.program.order, self.program.edition) == (order, Edition::Current) {
            return Ok(self.clone());
        }
        let files =
            self.files().iter().map(|file| (file.name.clone(), file.text.clone())).collect();
        let (mut new, _) = Self::stored_in(files, self.folder.clone(), order, Edition::Current)?;
        new.take_marks(self);
        new.query = self.query.clone().or(new.query);
        new.unmarked_coalp = self.unmarked_coalp;
        Ok(new)
    }

    /// What it takes to run a query of this program in Prolog's order, to explain it.
    pub fn rerun(
        &self,
        query: &str,
        inputs: &Inputs,
        control: &Control,
    ) -> Result<Rerun, Diagnostics> {
        let Self { program, marking, .. } = self.in_order(Order::Prolog)?;
        let (query, inputs, control) = (query.into(), inputs.clone(), control.clone());
        Ok(Rerun { program, marking, query, inputs, control })
    }

    /// The same for this program, which is loaded for Prolog's order, in the place of another.
    pub fn stand_in(self, other: &Self, rerun: &Rerun) -> Rerun {
        let own = self.query.filter(|_| other.query.as_ref() == Some(&rerun.query));
        let query = own.unwrap_or_else(|| rerun.query.clone());
        Rerun { program: self.program, marking: self.marking, query, ..rerun.clone() }
    }

    fn load(
        path: &Path,
        files: &mut dyn Files,
        folder: Option<PathBuf>,
        order: Order,
        edition: Edition,
    ) -> Result<(Self, Diagnostics), Diagnostics> {
        let loaded = syntax::load(path, files, order, edition)?;
        let source = Self {
            program: Arc::new(loaded.program),
            marking: loaded.marking.clone(),
            written: loaded.marking,
            query: loaded.query,
            folder,
            unmarked_coalp: loaded.unmarked_coalp,
            unmarked: loaded.unmarked,
            productivity: Arc::default(),
        };
        Ok((source, loaded.warnings))
    }

    /// Loads the files as they are now. Markings that did not come from the text are kept.
    pub fn reopen(&self) -> Result<(Self, Diagnostics), Error> {
        let folder = self
            .folder
            .as_deref()
            .ok_or_else(|| Error::refused("this program is built in, and has no file to reload"))?;
        let here = std::env::current_dir().is_ok_and(|current| current == folder);
        let files: &mut dyn Files = if here { &mut Disk } else { &mut Within(folder) };
        let (path, folder) = (Path::new(self.name()), self.folder.clone());
        let (mut new, warnings) =
            Self::load(path, files, folder, self.program.order, Edition::Current)?;
        new.take_marks(self);
        Ok((new, warnings))
    }

    /// Copies the markings that did not come from another source's text.
    fn take_marks(&mut self, old: &Self) {
        for (pred, marked) in old.unwritten_marks() {
            if let Callee::Defined(same) = self.program.lookup(old.program.predicate(pred).functor)
            {
                self.marking.set(same, marked);
            }
        }
    }

    /// Where the marking at step 0 differs from the one in the text.
    pub fn unwritten_marks(&self) -> impl Iterator<Item = (PredId, Marked)> {
        let marks = self.program.predicates().map(|(pred, _)| (pred, self.marking.of(pred)));
        marks.filter(|&(pred, marked)| marked != self.written.of(pred))
    }

    pub fn name(&self) -> &str {
        &self.program.files[0].name
    }

    /// The program's own files, without the library.
    pub fn files(&self) -> &[SourceFile] {
        self.program.own_files()
    }

    /// The predicates that `p/1,q/2`, a bare name, `all` or `unmarked` stands for.
    pub fn predicates(&self, text: &str) -> Result<Vec<PredId>, Error> {
        let mut own = self.program.predicates().filter(|(_, pred)| !pred.from_library);
        if text.trim() == "all" {
            return Ok(own.map(|(id, _)| id).collect());
        }
        if text.trim() == "unmarked"
            && own.all(|(_, pred)| pred.functor.name().as_str() != "unmarked")
        {
            return Ok(self.unmarked.clone());
        }
        let mut found = Vec::new();
        for (name, arity) in syntax::parse_indicators(text)? {
            let fits = |functor: Functor| {
                functor.name() == name && arity.is_none_or(|arity| arity == functor.arity())
            };
            let before = found.len();
            found.extend(
                self.program.predicates().filter(|(_, pred)| fits(pred.functor)).map(|(id, _)| id),
            );
            if found.len() == before {
                return Err(self.no_such_predicate(name, arity));
            }
        }
        Ok(found)
    }

    /// What to say beside a "no" that CoALP, which has the opposite default, might not give.
    pub fn coalp_caveat(&self) -> Option<&'static str> {
        let differs = |&pred: &PredId| {
            !self.marking.is_coinductive(pred)
                && self.program.predicate(pred).recursion != Recursion::None
        };
        (syntax::is_coalp(self.name()) && self.unmarked.iter().any(differs)).then_some(
            "strew takes unmarked predicates as inductive, while CoALP takes them as coinductive; for that, use --coinductive unmarked",
        )
    }

    fn no_such_predicate(&self, name: Symbol, arity: Option<usize>) -> Error {
        let functor = Functor::new(name, arity.unwrap_or(0));
        let full = indicator(functor);
        let shown = if arity.is_some() { &full } else { full.trim_end_matches("/0") };
        if matches!(self.program.lookup(functor), Callee::Builtin(_) | Callee::Ordered(_)) {
            return Error::refused(format!("{shown} is built in, and has no marking"));
        }
        let near: Vec<_> =
            syntax::near_names(&self.program, functor).into_iter().map(indicator).collect();
        let hint = if near.is_empty() {
            String::new()
        } else {
            format!("; did you mean {}?", near.join(" or "))
        };
        Error::refused(format!("the program defines no predicate {shown}{hint}"))
    }

    /// The productivity check's verdict. It is worked out once, by whichever thread asks first.
    pub fn productivity(&self) -> &Verdict {
        self.productivity.get_or_init(|| productivity::check(&self.program, &Control::default()))
    }

    pub fn known_productivity(&self) -> Option<&Verdict> {
        self.productivity.get()
    }

    /// What must be said beside an observation, unless the program is productive.
    pub fn observation_caveat(&self) -> Option<&'static str> {
        match self.productivity() {
            Verdict::Productive { .. } => None,
            Verdict::NotProductive { .. } => Some(
                "the program is not productive, so the theory does not vouch for this observation",
            ),
            Verdict::Unknown { .. } => Some(
                "the program is not known to be productive, so the theory does not vouch for this observation",
            ),
        }
    }
}
