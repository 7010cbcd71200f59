//! Reading a file, the files that it includes and the library into one program.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::diagnostic::{Diagnostic, Diagnostics, Severity};
use super::directive::{self, Directive, DirectiveError, Indicator};
use super::files::{FileError, Files, MAX_FILE_BYTES, normalised};
use super::lexer::Dialect;
use super::problem::{Problem, excerpt};
use super::reader::{Input, Reader, Sentence};
use super::token::Span;
use super::undefined;
use crate::program::{
    Builder, Edition, FileId, Marking, Order, Place, PredId, Program, SourceFile, conjuncts,
    grammar_rule, library_texts,
};
use crate::term::{Operators, Priority, Symbol, Term, indicator, sym};

const MAX_INCLUDE_DEPTH: usize = 100;
const MAX_FILES: usize = 10_000;
/// A text with this many errors is not Prolog, and reading on would only take time.
const MAX_ERRORS: usize = 1000;

pub struct Loaded {
    pub program: Program,
    pub marking: Marking,
    /// The first `?-` line of the named file, without `?-` and the stop.
    pub query: Option<String>,
    pub warnings: Diagnostics,
    /// Whether it is a `.logic` file that marks nothing. CoALP would take all of it as coinductive.
    pub unmarked_coalp: bool,
    /// The program's own predicates that no marking names.
    pub unmarked: Vec<PredId>,
}

/// Loads a program, or reports all its errors.
pub fn load(
    path: &Path,
    files: &mut dyn Files,
    order: Order,
    edition: Edition,
) -> Result<Loaded, Diagnostics> {
    let mut loader = Loader::new(files, Builder::new(order, edition));
    let path = normalised(path);
    if let Err(error) = loader.file(&path) {
        return Err(Diagnostic::unplaced(Severity::Error, &unreadable(&path, &error), None).into());
    }
    loader.finish(order, edition)
}

fn unreadable(path: &Path, error: &FileError) -> String {
    format!("cannot read {}: {error}", path.display())
}

/// A marking, kept until all the predicates that it may name are known.
struct Mark {
    indicator: Indicator,
    coinductive: bool,
    place: Place,
}

/// The symbols that make a sentence more than a clause.
struct Keywords {
    query: Symbol,
    grammar: Symbol,
    single_sided: Symbol,
    end_of_file: Symbol,
}

struct Loader<'a> {
    files: &'a mut dyn Files,
    sources: Vec<Rc<SourceFile>>,
    paths: FxHashSet<PathBuf>,
    identities: FxHashSet<PathBuf>,
    bytes: usize,
    depth: usize,
    keywords: Keywords,
    builder: Builder,
    operators: Operators,
    marks: Vec<Mark>,
    libraries: Vec<String>,
    query: Option<String>,
    errors: Diagnostics,
    warnings: Diagnostics,
}

fn place(file: FileId, span: Span) -> Place {
    Place { file, start: span.start, end: span.end }
}

impl<'a> Loader<'a> {
    fn new(files: &'a mut dyn Files, builder: Builder) -> Self {
        let [query, grammar, single_sided, end_of_file] =
            ["?-", "-->", "=>", "end_of_file"].map(Symbol::new);
        Self {
            files,
            sources: Vec::new(),
            paths: FxHashSet::default(),
            identities: FxHashSet::default(),
            bytes: 0,
            depth: 0,
            keywords: Keywords { query, grammar, single_sided, end_of_file },
            builder,
            operators: Operators::default(),
            marks: Vec::new(),
            libraries: Vec::new(),
            query: None,
            errors: Diagnostics::default(),
            warnings: Diagnostics::default(),
        }
    }

    fn error(&mut self, file: FileId, problem: Problem) {
        self.errors.push(|| Diagnostic::new(Severity::Error, &self.sources[file.index()], problem));
    }

    fn warn(&mut self, file: FileId, problem: Problem) {
        let source = &self.sources[file.index()];
        self.warnings.push(|| Diagnostic::new(Severity::Warning, source, problem));
    }

    /// Reads a file, unless it has been read.
    fn file(&mut self, path: &Path) -> Result<(), FileError> {
        if self.paths.contains(path) {
            return Ok(());
        }
        // A second name for a file is listed with no text, so that a stored copy loads alike.
        let identity = self.files.identity(path);
        let is_known = self.identities.contains(&identity);
        let text = if is_known { String::new() } else { self.files.read(path)? };
        if self.bytes + text.len() > MAX_FILE_BYTES {
            return Err(FileError::TooLarge);
        }
        self.bytes += text.len();
        self.paths.insert(path.to_owned());
        self.identities.insert(identity);
        self.source(SourceFile::new(path.to_string_lossy().into_owned(), text));
        Ok(())
    }

    fn source(&mut self, source: SourceFile) {
        let (file, source) = (FileId(self.sources.len() as u32), Rc::new(source));
        self.sources.push(Rc::clone(&source));
        let mut reader = Reader::new(&source.text, Dialect::of(&source.name), Input::File);
        while self.errors.len() < MAX_ERRORS {
            match reader.advance() {
                Ok(Some(_)) => {}
                Ok(None) => return,
                Err(problem) => return self.error(file, problem),
            }
            if let Some(line) = reader.marking_line() {
                let (coinductive, place) = (line.coinductive, place(file, line.span));
                let mark = |name| Mark { indicator: (name, None), coinductive, place };
                self.marks.extend(line.names.into_iter().map(mark));
                continue;
            }
            match reader.sentence(self.builder.heap(), &self.operators, Default::default()) {
                Ok(last) if last.term == Term::atom(self.keywords.end_of_file) => return,
                Ok(sentence) => self.sentence(file, &sentence, &reader),
                Err(problem) => self.error(file, problem),
            }
        }
    }

    fn sentence(&mut self, file: FileId, sentence: &Sentence, reader: &Reader<'_>) {
        let heap = self.builder.heap();
        if let Some([goals]) = heap.unpack(sentence.term, sym::NECK) {
            self.directives(file, goals, sentence.span);
        } else if let Some([goals]) = heap.unpack(sentence.term, self.keywords.query) {
            // Older Prologs write their directives with `?-`.
            let is_directive = directive::interpret(heap, goals).is_ok();
            let text = self.sources[file.index()].text[sentence.content.range()].strip_prefix("?-");
            if is_directive {
                self.directives(file, goals, sentence.span);
            } else if self.depth == 0 && self.query.is_none() {
                self.query = text.map(|text| text.trim().to_owned());
            }
        } else if let Err(message) = self.clause(sentence.term, place(file, sentence.span)) {
            self.error(file, Problem::new(sentence.span, message));
        } else if let Some(problem) = singleton_warning(&reader.singletons()) {
            self.warn(file, problem);
        }
    }

    fn clause(&mut self, mut clause: Term, place: Place) -> Result<(), String> {
        let (heap, single_sided) = (self.builder.heap(), self.keywords.single_sided);
        if let Some([head, body]) = heap.unpack(clause, self.keywords.grammar) {
            clause = grammar_rule(heap, head, body).map_err(|error| error.to_string())?;
        } else if heap.unpack::<2>(clause, single_sided).is_some()
            && self
                .operators
                .roles(single_sided)
                .infix
                .is_some_and(|op| op.priority == Priority::CLAUSE)
        {
            return Err("`=>` rules commit like a cut and have no meaning here; use `:-`".into());
        }
        self.builder.add_clause(clause, place).map_err(|error| error.to_string())
    }

    fn directives(&mut self, file: FileId, goals: Term, span: Span) {
        let mut skipped = None;
        for goal in conjuncts(self.builder.heap(), goals).unwrap_or_else(|| vec![goals]) {
            match directive::interpret(self.builder.heap(), goal) {
                Ok(found) => found.into_iter().for_each(|one| self.obey(file, one, span)),
                Err(DirectiveError::Unknown) => skipped = skipped.or(Some(goal)),
                Err(error) => self.error(file, Problem::new(span, error.to_string())),
            }
        }
        if let Some(goal) = skipped {
            let name = self.builder.heap().functor(goal).map(indicator);
            let name = name.map(|name| format!(" {}", excerpt(&name))).unwrap_or_default();
            let problem = Problem::new(span, format!("the directive{name} is skipped, not run"));
            self.warn(file, problem);
        }
    }

    fn obey(&mut self, file: FileId, directive: Directive, span: Span) {
        match directive {
            Directive::Operator(operator) => self.operators.define(operator),
            Directive::Library(name) => {
                if name.ends_with("clpfd") {
                    self.operators.define_finite_domains();
                }
                self.libraries.push(name);
            }
            Directive::Dynamic(functor) => self.builder.declare_dynamic(functor),
            Directive::Mark { indicator, coinductive } => {
                self.marks.push(Mark { indicator, coinductive, place: place(file, span) });
            }
            Directive::Include(name) => {
                if let Err(message) = self.include(file, &name) {
                    self.error(file, Problem::new(span, message));
                }
            }
        }
    }

    fn include(&mut self, from: FileId, name: &Path) -> Result<(), String> {
        if self.depth == MAX_INCLUDE_DEPTH {
            return Err(format!("includes are nested too deep: the limit is {MAX_INCLUDE_DEPTH}"));
        }
        if self.sources.len() >= MAX_FILES {
            return Err(format!("too many files are included: the limit is {MAX_FILES}"));
        }
        let from = Path::new(&self.sources[from.index()].name);
        let path = normalised(&from.parent().unwrap_or(from).join(name));
        self.depth += 1;
        let result = match self.file(&path.with_added_extension("pl")) {
            Err(FileError::Missing | FileError::Folder) => self.file(&path),
            other => other,
        };
        self.depth -= 1;
        result.map_err(|error| unreadable(&path, &error))
    }

    fn finish(mut self, order: Order, edition: Edition) -> Result<Loaded, Diagnostics> {
        let operators = std::mem::take(&mut self.operators);
        let own_files = self.sources.len();
        for library in library_texts(order, edition, &self.libraries) {
            self.builder.begin_library(library.origin);
            self.source(SourceFile::new(library.name.into(), library.text.into()));
        }
        if !self.errors.is_empty() {
            return Err(self.errors);
        }
        let sources: Vec<_> = self.sources.into_iter().map(Rc::unwrap_or_clone).collect();
        let unmarked_coalp =
            self.marks.is_empty() && Dialect::of(&sources[0].name) == Dialect::Coalp;
        let program = self.builder.finish(sources, own_files, operators);
        // Those that change answers come first, in case there are too many to show.
        let mut warnings = Diagnostics::default();
        let (marking, unmarked) = marking(&program, &self.marks, &mut warnings);
        warnings.append(undefined::program_warnings(&program));
        warnings.append(self.warnings);
        Ok(Loaded { program, marking, query: self.query, warnings, unmarked_coalp, unmarked })
    }
}

fn singleton_warning(singletons: &[(Symbol, Span)]) -> Option<Problem> {
    let &(first, span) = singletons.first()?;
    let names: Vec<_> = singletons.iter().map(|(name, _)| name.as_str()).collect();
    let plural = if names.len() > 1 { "s" } else { "" };
    let message = format!("singleton variable{plural} {}", excerpt(&names.join(", ")));
    let hint = format!("write _{} if it is meant to occur only once", excerpt(first.as_str()));
    Some(Problem::new(span, message).advise(hint))
}

fn marking(
    program: &Program,
    marks: &[Mark],
    warnings: &mut Diagnostics,
) -> (Marking, Vec<PredId>) {
    let mut named: FxHashMap<_, Vec<_>> = FxHashMap::default();
    named.extend(marks.iter().map(|mark| (mark.indicator, Vec::new())));
    for (id, predicate) in program.predicates() {
        let functor = predicate.functor;
        for indicator in [(functor.name(), None), (functor.name(), Some(functor.arity()))] {
            named.entry(indicator).and_modify(|found| found.push(id));
        }
    }
    let mut marking = Marking::default();
    let mut near = undefined::Suggester::new(program);
    for mark in marks {
        let found = &named[&mark.indicator];
        found.iter().for_each(|&pred| marking.set(pred, mark.coinductive));
        if found.is_empty() {
            warnings.push(|| near.unknown_marking(mark.indicator, mark.place));
        }
    }
    let marked: FxHashSet<_> = named.values().flatten().collect();
    let own = program.predicates().filter(|(_, pred)| !pred.from_library).map(|(id, _)| id);
    (marking, own.filter(|id| !marked.contains(id)).collect())
}
