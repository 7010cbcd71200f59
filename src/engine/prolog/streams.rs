//! A run's open streams. It can read files and text, and write to the standard streams and to text.

use std::sync::Arc;

use imbl::OrdMap;

use crate::term::Symbol;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub struct StreamId(u64);

impl StreamId {
    pub const INPUT: Self = Self(0);
    pub const OUTPUT: Self = Self(1);
    pub const ERROR: Self = Self(2);

    /// The atom that a program knows it by.
    pub fn handle(self) -> Symbol {
        Symbol::new(&format!("<stream>({})", self.0))
    }

    fn of_handle(name: &str) -> Option<Self> {
        name.strip_prefix("<stream>(")?.strip_suffix(')')?.parse().ok().map(Self)
    }
}

#[derive(Clone, Default)]
pub struct Reader {
    /// `None` is standard input.
    pub text: Option<Arc<str>>,
    /// How many bytes have been read.
    pub position: usize,
    /// Its alias, or the name that `see/1` opened it by.
    pub name: Option<Symbol>,
    /// The input to go back to when it is closed.
    pub previous: Option<StreamId>,
}

/// What `with_output_to/2` collects.
#[derive(Clone)]
struct Capture {
    id: StreamId,
    text: String,
    column: usize,
    previous: StreamId,
}

#[derive(Clone)]
pub struct Streams {
    pub input: StreamId,
    pub output: StreamId,
    readers: OrdMap<StreamId, Reader>,
    /// Innermost last. Clones share each until it is written to.
    captures: Vec<Arc<Capture>>,
    /// The standard streams share it, as they share a terminal.
    column: usize,
    last: StreamId,
    bytes: usize,
}

/// What an open stream takes beside its text, roughly.
const STREAM_BYTES: usize = 128;

/// The column that a text ends in when it starts in another.
pub fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, c| match c {
        '\n' | '\r' => 0,
        '\t' => (column | 7) + 1,
        '\u{8}' => column.saturating_sub(1),
        _ => column + 1,
    })
}

impl Default for Streams {
    fn default() -> Self {
        Self {
            input: StreamId::INPUT,
            output: StreamId::OUTPUT,
            readers: OrdMap::unit(StreamId::INPUT, Reader::default()),
            captures: Vec::new(),
            column: 0,
            last: StreamId::ERROR,
            bytes: 0,
        }
    }
}

impl Streams {
    /// The texts that are read are not counted: the inputs and the table of names hold them.
    pub fn bytes(&self) -> usize {
        self.bytes + (self.readers.len() + self.captures.len()) * STREAM_BYTES
    }

    /// The open stream that has a handle or an alias.
    pub fn named(&self, name: Symbol) -> Option<StreamId> {
        match name.as_str() {
            "user_input" => Some(StreamId::INPUT),
            "user_output" => Some(StreamId::OUTPUT),
            "user_error" => Some(StreamId::ERROR),
            "current_input" => Some(self.input),
            "current_output" => Some(self.output),
            text => match StreamId::of_handle(text) {
                Some(id) => (self.is_input(id) || self.is_output(id)).then_some(id),
                None => self.readers.iter().find(|it| it.1.name == Some(name)).map(|it| *it.0),
            },
        }
    }

    pub fn is_input(&self, id: StreamId) -> bool {
        self.readers.contains_key(&id)
    }

    pub fn is_output(&self, id: StreamId) -> bool {
        matches!(id, StreamId::OUTPUT | StreamId::ERROR) || self.capture(id).is_some()
    }

    fn new_id(&mut self) -> StreamId {
        self.last.0 += 1;
        self.last
    }

    pub fn open(&mut self, reader: Reader) -> StreamId {
        let id = self.new_id();
        self.readers.insert(id, reader);
        id
    }

    pub fn reader(&self, id: StreamId) -> Option<&Reader> {
        self.readers.get(&id)
    }

    pub fn advance(&mut self, id: StreamId, bytes: usize) {
        self.readers.get_mut(&id).into_iter().for_each(|reader| reader.position += bytes);
    }

    /// The standard streams stay open.
    pub fn close(&mut self, id: StreamId) {
        let closed = (id != StreamId::INPUT).then(|| self.readers.remove(&id)).flatten();
        if id == self.input {
            let previous = closed.and_then(|reader| reader.previous);
            self.input = previous.filter(|&id| self.is_input(id)).unwrap_or(StreamId::INPUT);
        }
    }

    fn capture(&self, id: StreamId) -> Option<usize> {
        self.captures.binary_search_by_key(&id, |capture| capture.id).ok()
    }

    pub fn column(&self, id: StreamId) -> usize {
        self.capture(id).map_or(self.column, |at| self.captures[at].column)
    }

    /// Moves the column on, and keeps the text if the stream is a capture.
    pub(super) fn note_written(&mut self, id: StreamId, text: &str) {
        let column = column_after(self.column(id), text);
        let Some(at) = self.capture(id) else { return self.column = column };
        let capture = Arc::make_mut(&mut self.captures[at]);
        capture.column = column;
        capture.text += text;
        self.bytes += text.len();
    }

    pub fn begin_capture(&mut self) {
        let id = self.new_id();
        let previous = std::mem::replace(&mut self.output, id);
        self.captures.push(Arc::new(Capture { id, text: String::new(), column: 0, previous }));
    }

    pub fn end_capture(&mut self) -> String {
        let Some(capture) = self.captures.pop() else { return String::new() };
        self.output = capture.previous;
        self.bytes -= capture.text.len();
        Arc::unwrap_or_clone(capture).text
    }
}
