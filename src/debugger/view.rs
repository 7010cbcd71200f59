//! A derivation as the screen sees it, whichever store holds it.

use std::ops::Range;

pub use super::node::Node;
use super::{Command, Position, Status};
use crate::program::{ClauseId, Marked, Marking};
use crate::term::{Functor, Heap, Printer, Symbol, Term, Time};
use crate::trace::Output;

/// Which nodes get a row.
#[derive(Clone, Copy, Default)]
pub struct Filter {
    pub closed: bool,
    pub proof_only: bool,
    /// It has a row whatever the rest say, and so have the nodes above it.
    pub anchor: Option<Node>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Sign {
    Proved,
    /// Proved if the targets of its loops and citations are.
    Assumed,
    Failed,
    Looped,
    Citing,
    Open,
    Waiting,
    Unexplored,
    /// An exception, or a goal that cannot be run.
    Trouble,
    /// A clause that a cut has removed.
    Cut,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
pub enum Emphasis {
    #[default]
    Plain,
    InProof,
    Muted,
}

/// What a row of the tree says.
#[derive(Clone, Default)]
pub struct Row {
    pub sign: Option<Sign>,
    pub marked: Marked,
    pub text: String,
    /// The part of the text that the last step bound.
    pub fresh: Option<Range<usize>>,
    pub note: String,
    /// Where its clause is, such as `line 4`.
    pub place: String,
    /// The names of the variables that no step may bind.
    pub rigid: Vec<String>,
    pub changed: bool,
    pub emphasis: Emphasis,
}

/// How a line of the picker is meant.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Tone {
    Title,
    Detail,
    Warning,
    Muted,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum EntryKind {
    /// The goal that the entries after it belong to.
    Heading,
    /// Something that Enter can take.
    Move,
    Remark,
}

/// What the picker lists. An entry is named by its position here.
#[derive(Default)]
pub struct Listing {
    pub kinds: Vec<EntryKind>,
    /// The entry that Enter takes unless the user chooses another.
    pub preferred: usize,
}

/// An entry of the picker. Its first line is shown always, and the rest when it is selected.
pub struct Description {
    pub sign: Option<Sign>,
    /// How the entry stands, in a word or two.
    pub tag: &'static str,
    pub lines: Vec<(Tone, String)>,
}

/// What Enter would do, in a word or two, and the command for it.
pub type Take = (&'static str, Command);

/// A line of the history.
pub struct StepText {
    pub what: String,
    /// What it bound, or where its branch leads.
    pub aside: String,
}

/// Something that can be done only now and then.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Offer {
    Why,
    /// A coinductive goal seems to need a lemma.
    Generalise,
    Lemmas,
    NextAnswer,
    ProofOnly,
    Over,
    Out,
    Retry,
}

/// Reading never takes long. What would take a replay is left out and noted, and
/// [`View::complete`] fetches it.
pub trait View {
    fn position(&self) -> Position;
    /// Whether there seems to be a proof or a failure, which the checker does not accept.
    fn is_withheld(&self) -> bool {
        false
    }
    /// How many steps lie between the start and the step in view.
    fn now(&self) -> Time;
    /// The same for the last step of the line through it.
    fn end(&self) -> Time;
    /// It changes whenever nodes may have, other than by a move to another step.
    fn revision(&self) -> u64;
    fn status(&self) -> Status;
    /// What the header says after the status.
    fn remarks(&self) -> Vec<String>;
    /// What the step in view amounts to, if that is worth a line of its own.
    fn notice(&self) -> Option<String>;
    fn offers(&self, offer: Offer) -> bool;
    fn marking(&self) -> &Marking;

    fn is_incomplete(&self) -> bool {
        false
    }

    fn complete(&mut self) {}

    fn selected(&self) -> Node;
    fn select(&mut self, node: Node);
    /// Whether a node is part of the step in view. Rewinding makes nodes stale.
    fn holds(&self, node: Node) -> bool;
    fn first_root(&self) -> Node;
    /// The node whose row stands for this one: itself, or its goal if it has no row of its own.
    fn shown_as(&self, node: Node, filter: Filter) -> Node;
    fn parent(&self, node: Node, filter: Filter) -> Option<Node>;
    fn first_child(&self, node: Node, filter: Filter) -> Option<Node>;
    fn next_sibling(&self, node: Node, filter: Filter) -> Option<Node>;
    /// How many goals are above a goal, or above the goal of another node.
    fn depth(&self, node: Node) -> u32;
    /// The goal at a depth on the way to a node.
    fn ancestor(&self, node: Node, depth: u32) -> Node;
    /// The depth from which a node's ancestors are all in its own cycle of calls.
    fn recursion_start(&self, node: Node) -> u32;
    /// Whether a node off the way to the selection shows what is under it unasked.
    fn opens_by_itself(&self, node: Node) -> bool;
    /// The command that finds what is under a node, if that is not known yet, or that goes to the
    /// goal that it cites.
    fn exploration(&self, _node: Node) -> Option<Command> {
        None
    }
    /// The text, the note and the place together fit the width.
    fn row(&mut self, node: Node, filter: Filter, width: usize) -> Row;
    fn predicate(&self, node: Node) -> Option<Functor>;
    /// How a command can name a node, if that is short.
    fn address(&self, node: Node) -> Option<String>;
    /// What `step` can take at the selection.
    fn step_addresses(&self) -> Vec<String> {
        Vec::new()
    }
    /// The clause that a node uses, or else the nearest one above it.
    fn clause(&self, node: Node) -> Option<ClauseId>;

    /// Lists the entries of the selected goal, and perhaps those of the whole tree.
    fn list_entries(&mut self, whole_tree: bool) -> Listing;
    fn describe_entry(&mut self, entry: usize, width: usize) -> Description;
    fn entry_clause(&self, entry: usize) -> Option<ClauseId>;
    /// What Enter does: with the entry that the user chose, or else by itself.
    fn take(&self, chosen: Option<usize>) -> Option<Take>;

    /// The step at a time on the present line.
    fn step_at(&self, time: Time) -> Position;
    /// The first steps of the other branches that leave the line after a time.
    fn branches_after(&self, time: Time) -> Vec<Position>;
    /// A step beside the present one, or beside the nearest before it that has any.
    fn other_branch(&self, older: bool) -> Option<Position>;
    fn describe_step(&mut self, step: Position, width: usize) -> StepText;

    /// The query's variables that are bound, with their values in at most a width.
    fn answer(&self, most: usize, width: usize) -> Vec<(String, String)>;
    fn bound_count(&self) -> usize;
    /// The lemma that is being proved, with its number, unless the query is.
    fn lemma(&self) -> Option<String> {
        None
    }
    /// A lemma's rigid variables and premises.
    fn givens(&self) -> Vec<String> {
        Vec::new()
    }
    /// What the opaque terms in the answer stand for.
    fn definitions(&self) -> Vec<String> {
        Vec::new()
    }
    /// The value of an opaque term of the last [`View::exhibit`], if its lemma's derivation tells it.
    fn unfold(&mut self, _term: Term) -> Option<Term> {
        None
    }
    /// What the program has written. It is to be read as of [`View::now`].
    fn output(&self) -> Option<&Output> {
        None
    }

    /// Gets the selected goal and the query's variables ready for [`View::print`]. It may take long.
    fn exhibit(&mut self) -> (Term, Vec<(Symbol, Term)>);
    /// Lends the heap of the last [`View::exhibit`], and a printer for it.
    fn print(&self, ascii: bool, action: &mut dyn FnMut(&Heap, &mut Printer));
}
