//! Reading a file, the files that it includes and the library into one program.

use std::path::Path;
use std::rc::Rc;

use super::conditional::{self, Conditionals, Switch};
use super::diagnostic::{Diagnostic, Diagnostics, Severity};
use super::directive::{self, Directive, DirectiveError};
use super::files::Files;
use super::goals::{Goals, Initialization};
use super::lemmas::{self, Stated};
use super::lexer::{Dialect, is_coalp};
use super::marks::{self, Mark};
use super::problem::{Problem, excerpt};
use super::reader::{Input, Reader, Sentence};
use super::sources::Sources;
use super::token::Span;
use super::undefined;
use crate::program::{
    Builder, Edition, FileId, Marking, Order, Place, PredId, Program, conjunction, conjuncts,
};
use crate::term::{Symbol, Term, indicator, sym};

const MAX_INCLUDE_DEPTH: usize = 100;
/// A text with this many errors is not Prolog, and reading on would only take time.
const MAX_ERRORS: usize = 1000;

pub struct Loaded {
    pub program: Program,
    pub marking: Marking,
    /// The first `?-` line of the named file, or else the goal of its `initialization`.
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
    let mut sources = Sources::new(files);
    let main =
        sources.open(path).map_err(|why| Diagnostic::unplaced(Severity::Error, &why, None))?;
    let mut loader = Loader {
        sources,
        depth: 0,
        query_neck: Symbol::new("?-"),
        end_of_file: Term::atom(Symbol::new("end_of_file")),
        builder: Builder::new(order, edition),
        goals: Goals::default(),
        marks: Vec::new(),
        lemmas: Vec::new(),
        errors: Diagnostics::default(),
        warnings: Diagnostics::default(),
    };
    loader.read(main);
    loader.finish()
}

struct Loader<'a> {
    sources: Sources<'a>,
    /// How many includes lead to the file that is being read.
    depth: usize,
    query_neck: Symbol,
    end_of_file: Term,
    builder: Builder,
    goals: Goals,
    marks: Vec<Mark>,
    lemmas: Vec<Stated>,
    errors: Diagnostics,
    warnings: Diagnostics,
}

fn place(file: FileId, span: Span) -> Place {
    Place { file, start: span.start, end: span.end }
}

fn problem_at(place: Place, message: impl Into<String>) -> Problem {
    Problem::new(Span { start: place.start, end: place.end }, message)
}

impl Loader<'_> {
    fn error(&mut self, file: FileId, problem: Problem) {
        self.errors.push(|| Diagnostic::new(Severity::Error, self.sources.get(file), problem));
    }

    fn warn(&mut self, file: FileId, problem: Problem) {
        self.warnings.push(|| Diagnostic::new(Severity::Warning, self.sources.get(file), problem));
    }

    fn read(&mut self, file: FileId) {
        let (source, edition) = (Rc::clone(self.sources.get(file)), self.builder.program().edition);
        let mut reader = Reader::new(&source.text, Dialect::of(&source.name, edition), Input::File);
        let mut conditionals = Conditionals::default();
        while self.errors.len() < MAX_ERRORS {
            match reader.advance() {
                Ok(Some(_)) => {}
                Ok(None) => break,
                Err(problem) => return self.error(file, problem),
            }
            let is_skipping = conditionals.is_skipping();
            if let Some(line) = reader.marking_line() {
                let (marked, place) = (line.marked, place(file, line.span));
                let mark = |name| Mark { indicator: (name, None), marked, place };
                self.marks.extend(line.names.into_iter().filter(|_| !is_skipping).map(mark));
                continue;
            }
            let (heap, operators, double_quotes) = self.builder.reading();
            let sentence = match reader.sentence(heap, operators, double_quotes) {
                Ok(sentence) => sentence,
                // A branch that is not taken may be in another Prolog's syntax.
                Err(_) if is_skipping => continue,
                Err(problem) => {
                    self.error(file, problem);
                    continue;
                }
            };
            if let Some(switch) =
                Switch::of(heap, sentence.term).filter(|_| edition != Edition::First)
            {
                let decide = |condition| conditional::decide(&self.builder, condition);
                if let Err(message) = conditionals.obey(switch, sentence.span, decide) {
                    self.error(file, Problem::new(sentence.span, message));
                }
            } else if !is_skipping && sentence.term == self.end_of_file {
                break;
            } else if !is_skipping {
                self.sentence(file, &sentence, &reader);
            }
        }
        if let Some(span) = conditionals.unclosed() {
            self.error(file, Problem::new(span, "this `:- if` has no `:- endif` in its file"));
        }
    }

    fn sentence(&mut self, file: FileId, sentence: &Sentence, reader: &Reader<'_>) {
        let (Program { heap, edition, .. }, place) =
            (self.builder.program(), place(file, sentence.span));
        if let Some([goals]) = heap.unpack(sentence.term, sym::NECK) {
            return match self.stated_lemma(goals, place) {
                Some(stated) => self.lemmas.push(stated),
                None => self.directives(goals, place),
            };
        }
        if let Some([goals]) = heap.unpack(sentence.term, self.query_neck) {
            // Older Prologs write their directives with `?-`.
            if directive::interpret(heap, goals, *edition)
                .is_ok_and(|found| !found.iter().any(Directive::needs_its_own_neck))
            {
                return self.directives(goals, place);
            }
            let text = self.sources.get(file).text[sentence.content.range()].strip_prefix("?-");
            let text = text.map(str::trim).filter(|_| self.depth == 0);
            return self.goals.query_line(&mut self.builder, goals, place, text);
        }
        match self.builder.add_sentence(sentence.term, place) {
            Ok(caution) => {
                let caution = caution.map(|caution| problem_at(place, caution.to_string()));
                let singletons = singleton_warning(&reader.singletons());
                caution.into_iter().chain(singletons).for_each(|problem| self.warn(file, problem));
            }
            Err(error) => self.error(file, problem_at(place, error.to_string())),
        }
    }

    /// The lemma that a directive states, unless it calls the program's own `lemma/1`.
    fn stated_lemma(&self, goal: Term, place: Place) -> Option<Stated> {
        let Program { heap, edition, .. } = self.builder.program();
        let [statement] = heap.unpack(goal, lemmas::directive().name())?;
        let text = &self.sources.get(place.file).text[place.start as usize..place.end as usize];
        let is_bracketed = text.split_once("lemma").is_none_or(|(_, rest)| rest.starts_with('('));
        let is_a_call = is_bracketed && self.builder.is_loaded(lemmas::directive());
        (!is_a_call && *edition != Edition::First).then_some(Stated {
            statement,
            place,
            is_bracketed,
        })
    }

    fn directives(&mut self, goals: Term, place: Place) {
        let mut others = Vec::new();
        for goal in conjuncts(self.builder.heap(), goals).unwrap_or_else(|| vec![goals]) {
            let Program { heap, edition, .. } = self.builder.program();
            match directive::interpret(heap, goal, *edition) {
                Ok(found) => found.into_iter().for_each(|one| self.obey(one, place)),
                Err(DirectiveError::Unknown) => others.push(goal),
                Err(error) => self.error(place.file, problem_at(place, error.to_string())),
            }
        }
        let Some(&first) = others.first() else { return };
        let goal = conjunction(self.builder.heap(), &others);
        if !self.goals.directive(&mut self.builder, goal, place) {
            let name = self.builder.heap().functor(first).map(indicator);
            self.skip(&name.map(|name| format!(" {}", excerpt(&name))).unwrap_or_default(), place);
        }
    }

    fn skip(&mut self, name: &str, place: Place) {
        self.warn(
            place.file,
            problem_at(place, format!("the directive{name} is skipped, not run")),
        );
    }

    fn obey(&mut self, directive: Directive, place: Place) {
        match directive {
            Directive::Operator(operator) => self.builder.operators().define(operator),
            Directive::Library(name) => self.builder.use_library(name),
            Directive::Module(name) => self.builder.declare_module(name),
            Directive::Dynamic(functor) => self.builder.declare_dynamic(functor),
            Directive::Table(functor, modes) => self.builder.declare_tabled(functor, &modes),
            Directive::OccursCheck(value) => self.builder.flags().occurs_check = value,
            Directive::DoubleQuotes(value) => self.builder.flags().double_quotes = value,
            Directive::Initialization(goal, moment) => {
                self.goals.defer(Initialization { goal, moment, place })
            }
            Directive::Mark { indicator, marked } => {
                self.marks.push(Mark { indicator, marked, place })
            }
            Directive::Caution(message) => self.warn(place.file, problem_at(place, message)),
            Directive::Include(name) => {
                if let Err(message) = self.include(place.file, &name) {
                    self.error(place.file, problem_at(place, message));
                }
            }
        }
    }

    fn include(&mut self, from: FileId, name: &Path) -> Result<(), String> {
        if self.depth == MAX_INCLUDE_DEPTH {
            return Err(format!("includes are nested too deep: the limit is {MAX_INCLUDE_DEPTH}"));
        }
        if let Some(file) = self.sources.include(from, name)? {
            self.depth += 1;
            self.read(file);
            self.depth -= 1;
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Loaded, Diagnostics> {
        let (query, skipped) = std::mem::take(&mut self.goals).finish(&mut self.builder);
        skipped.into_iter().for_each(|place| self.skip(" initialization/1", place));
        let own_files = self.sources.len();
        for library in self.builder.end_own_text() {
            self.builder.begin_library(library.origin);
            let file = self.sources.add(library.name.into(), library.text.into());
            self.read(file);
        }
        if !self.errors.is_empty() {
            return Err(self.errors);
        }
        let mut program = self.builder.finish(self.sources.into_files(), own_files);
        let unmarked_coalp = self.marks.is_empty() && is_coalp(&program.files[0].name);
        // Those that change answers come first, in case there are too many to show.
        let mut warnings = Diagnostics::default();
        let (marking, unmarked) = marks::resolve(&program, &self.marks, &mut warnings);
        lemmas::resolve(&mut program, &self.lemmas, &mut warnings)?;
        warnings.append(undefined::program_warnings(&program));
        warnings.append(self.warnings);
        Ok(Loaded { program, marking, query, warnings, unmarked_coalp, unmarked })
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
