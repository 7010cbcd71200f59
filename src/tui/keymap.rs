//! The keys, as data. The footer, the help and the manual's table all come from this one table.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::scroll::Motion;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Action {
    Take,
    Back,
    Forward,
    ToggleMarking,
    Solve,
    SolveGoal,
    NextAnswer,
    Observe,
    Generalise,
    Infer,
    Lemmas,
    Why,
    Diagnose,
    Overview,
    Yes,
    No,
    Skip,
    Trust,
    Undo,
    SelectionIsRight,
    SelectionIsWrong,
    Over,
    Out,
    Retry,
    SwitchOrder,
    Fill,
    Edit,
    Move(Motion),
    Pick(Motion),
    Left,
    Right,
    Fold,
    NextPane,
    PreviousPane,
    Default,
    WholeTree,
    ShowClosed,
    ProofOnly,
    Zoom,
    Unzoom,
    Inspect,
    Copy,
    Find,
    FindNext,
    FindPrevious,
    Made,
    Settled,
    Break,
    Continue,
    Reverse,
    Bookmark,
    Jump,
    Source,
    Predicates,
    Reductions,
    Witness,
    NewQuery,
    Reload,
    Examples,
    Messages,
    Command,
    Dismiss,
    Help,
    Quit,
}

pub struct Binding {
    pub keys: &'static [KeyCode],
    pub action: Action,
    pub help: &'static str,
}

const fn bind(keys: &'static [KeyCode], action: Action, help: &'static str) -> Binding {
    Binding { keys, action, help }
}

use KeyCode::Char;

/// `[`, `O` and the letters that end an arrow key stay free, in case a slow link splits one.
pub const SECTIONS: &[(&str, &[Binding])] = &[
    (
        "Deriving",
        &[
            bind(
                &[KeyCode::Enter],
                Action::Take,
                "take the picker's selected move; after a failure, go back",
            ),
            bind(&[Char('J')], Action::Pick(Motion::Down), "select the picker's next move"),
            bind(&[Char('K')], Action::Pick(Motion::Up), "select the picker's previous move"),
            bind(&[Char('u')], Action::Back, "go back one step; nothing is lost"),
            bind(&[Char('r')], Action::Forward, "go forward one step"),
            bind(
                &[Char('c')],
                Action::ToggleMarking,
                "mark the goal's predicate coinductive, then recurrent, then inductive",
            ),
            bind(&[Char('s')], Action::Solve, "solve the query from here"),
            bind(&[Char('S')], Action::SolveGoal, "solve the selected goal alone"),
            bind(&[Char(';')], Action::NextAnswer, "find the next answer, as a new branch"),
            bind(&[Char('o')], Action::Observe, "observe one level more"),
            bind(
                &[Char('a')],
                Action::Generalise,
                "propose a lemma from the selected goal, to edit and accept",
            ),
            bind(&[Char('!')], Action::Infer, "guess lemmas, and prove the query with them"),
            bind(
                &[Char('#')],
                Action::Lemmas,
                "list the lemmas, and move between their derivations",
            ),
        ],
    ),
    (
        "Finding a fault",
        &[
            bind(
                &[Char('d')],
                Action::Diagnose,
                "diagnose: find the faulty clause by answering questions",
            ),
            bind(
                &[Char('w')],
                Action::Why,
                "why: the failed goals after a \"no\", or the calls that repeat",
            ),
            bind(
                &[Char('I')],
                Action::Overview,
                "an overview of the run: counts, unused clauses and depth",
            ),
        ],
    ),
    (
        "In Prolog's order",
        &[
            bind(
                &[Char('T')],
                Action::SwitchOrder,
                "reopen the query in the other order: Prolog's, or structural",
            ),
            bind(&[Char(']')], Action::Over, "step over: go to the end of the call"),
            bind(&[Char('}')], Action::Out, "step out: go to the end of its caller"),
            bind(&[Char('{')], Action::Retry, "retry: go back to the start of the call"),
        ],
    ),
    (
        "Moving",
        &[
            bind(&[KeyCode::Up, Char('k')], Action::Move(Motion::Up), "up"),
            bind(&[KeyCode::Down, Char('j')], Action::Move(Motion::Down), "down"),
            bind(
                &[KeyCode::Left, Char('h')],
                Action::Left,
                "fold, or go to the parent; in the history, an older branch",
            ),
            bind(
                &[KeyCode::Right, Char('l')],
                Action::Right,
                "unfold and explore; in the history, a newer branch",
            ),
            bind(&[Char(' ')], Action::Fold, "fold or unfold"),
            bind(&[KeyCode::PageUp], Action::Move(Motion::PageUp), "a page up"),
            bind(&[KeyCode::PageDown], Action::Move(Motion::PageDown), "a page down"),
            bind(&[Char('g'), KeyCode::Home], Action::Move(Motion::First), "to the top"),
            bind(&[Char('G'), KeyCode::End], Action::Move(Motion::Last), "to the bottom"),
            bind(&[Char('.')], Action::Default, "to the goal of the next move"),
            bind(&[KeyCode::Tab], Action::NextPane, "the next pane"),
            bind(&[KeyCode::BackTab], Action::PreviousPane, "the previous pane"),
        ],
    ),
    (
        "Looking",
        &[
            bind(
                &[Char('t')],
                Action::WholeTree,
                "list the moves of the whole tree, or of one goal",
            ),
            bind(&[Char('x')], Action::ShowClosed, "show or hide closed or-nodes"),
            bind(&[Char('p')], Action::ProofOnly, "show only the proof, or the whole tree"),
            bind(&[Char('z')], Action::Zoom, "zoom to the selected goal"),
            bind(&[Char('Z')], Action::Unzoom, "zoom out"),
            bind(&[Char('i')], Action::Inspect, "inspect the goal and the answer, part by part"),
            bind(
                &[Char('y')],
                Action::Copy,
                "copy the goal or the inspected term to the clipboard",
            ),
            bind(&[Char('v')], Action::Source, "view the source, at the current clause"),
            bind(&[Char('V')], Action::Edit, "open the current clause in $VISUAL or $EDITOR"),
            bind(&[Char('f')], Action::Fill, "let the pane fill the screen, or share it again"),
            bind(&[Char('P')], Action::Predicates, "list the predicates and their marking"),
            bind(
                &[Char('R')],
                Action::Reductions,
                "compare SLD, rewriting and structural reduction",
            ),
            bind(
                &[Char('M')],
                Action::Messages,
                "read the last message and the program's warnings in full",
            ),
        ],
    ),
    (
        "Finding",
        &[
            bind(&[Char('/')], Action::Find, "find a goal by pattern; in the history, a step"),
            bind(&[Char('n')], Action::FindNext, "find the next"),
            bind(&[Char('N')], Action::FindPrevious, "find the previous"),
            bind(&[Char('(')], Action::Made, "go to the step that made the node"),
            bind(&[Char(')')], Action::Settled, "go to the step that proved, closed or failed it"),
            bind(&[Char('b')], Action::Break, "set a breakpoint"),
            bind(&[Char('>')], Action::Continue, "run forward to a breakpoint"),
            bind(&[Char('<')], Action::Reverse, "run backward to a breakpoint"),
            bind(&[Char('m')], Action::Bookmark, "bookmark this step"),
            bind(&[Char('\'')], Action::Jump, "go to a bookmark or a step"),
        ],
    ),
    (
        "The rest",
        &[
            bind(&[Char('e')], Action::NewQuery, "enter a new query"),
            bind(
                &[Char('W')],
                Action::Witness,
                "open the goal that shows the program is not productive",
            ),
            bind(&[Char('L')], Action::Reload, "reload the source and replay the steps"),
            bind(&[Char('E')], Action::Examples, "open a built-in example"),
            bind(&[Char(':')], Action::Command, "type a command; Tab completes it"),
            bind(&[KeyCode::Esc], Action::Dismiss, "close a view or a message, or stop long work"),
            bind(&[Char('?')], Action::Help, "this help"),
            bind(&[Char('q')], Action::Quit, "quit, or close a view; the journal keeps every step"),
        ],
    ),
];

/// While a diagnosis has a question, these come before the others.
pub const IN_A_QUESTION: &[Binding] = &[
    bind(&[Char('y')], Action::Yes, "yes: what the question shows is right"),
    bind(&[Char('n')], Action::No, "no: it is wrong"),
    bind(&[Char('s')], Action::Skip, "skip the question"),
    bind(&[Char('t')], Action::Trust, "trust the predicate that it is about"),
    bind(&[Char('u')], Action::Undo, "take back the last answer"),
    bind(
        &[Char('Y')],
        Action::SelectionIsRight,
        "the selected goal is right, though it was not asked about",
    ),
    bind(&[Char('N')], Action::SelectionIsWrong, "the selected goal is wrong"),
];

pub fn answer(key: KeyEvent) -> Option<Action> {
    let mut plain = IN_A_QUESTION.iter().filter(|_| !key.modifiers.contains(KeyModifiers::CONTROL));
    plain.find(|binding| binding.keys.contains(&key.code)).map(|binding| binding.action)
}

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    SECTIONS.iter().flat_map(|(_, bindings)| *bindings)
}

pub fn action(key: KeyEvent) -> Option<Action> {
    if key.modifiers.contains(KeyModifiers::CONTROL) {
        return match key.code {
            Char('c') => Some(Action::Quit),
            // A line feed is what some links send for Enter.
            Char('j') => Some(Action::Take),
            _ => None,
        };
    }
    bindings().find(|binding| binding.keys.contains(&key.code)).map(|binding| binding.action)
}

pub fn key_name(key: KeyCode) -> String {
    match key {
        Char(' ') => "Space".into(),
        KeyCode::PageUp => "PgUp".into(),
        KeyCode::PageDown => "PgDn".into(),
        KeyCode::BackTab => "Shift-Tab".into(),
        KeyCode::Enter => "Enter".into(),
        other => other.to_string(),
    }
}

/// The name of an action's first key.
pub fn key_of(action: Action) -> String {
    bindings()
        .chain(IN_A_QUESTION)
        .find(|binding| binding.action == action)
        .map_or_else(String::new, |binding| key_name(binding.keys[0]))
}
