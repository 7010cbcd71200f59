use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use proptest::prelude::*;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::app::App;
use super::canvas::Canvas;
use super::input::{Reassembly, Signal};
use super::job::Host;
use super::keymap::{self, Action, key_name};
use super::theme::Theme;
use crate::debugger::examples::{EXAMPLES, Example};
use crate::debugger::{COMMANDS, Debugger, OrderChoice, Source};
use crate::support::control::Control;
use crate::testing::{self, answer};

/// The screen without a terminal.
struct Bench {
    app: App,
    host: Inline,
    theme: Theme,
    size: (u16, u16),
}

#[derive(Default)]
struct Inline {
    clipboard: String,
    edited: Option<(PathBuf, usize)>,
}

impl Host for Inline {
    fn run<T: Send>(&mut self, _: &Control, work: impl FnOnce() -> T + Send) -> T {
        work()
    }

    fn copy(&mut self, text: &str) {
        self.clipboard = text.into();
    }

    fn edit(&mut self, path: &Path, line: usize) -> io::Result<()> {
        self.edited = Some((path.into(), line));
        Ok(())
    }
}

impl Bench {
    fn new(debugger: Debugger, ascii: bool) -> Self {
        let theme = Theme { ascii, colour: true };
        debugger.source().productivity();
        Self {
            app: App::new(debugger, Control::default(), theme, Vec::new()),
            host: Inline::default(),
            theme,
            size: (80, 24),
        }
    }

    fn example(name: &str) -> Self {
        Self::new(Example::named(name).unwrap().start(Control::default()).unwrap(), false)
    }

    fn screen(&mut self) -> String {
        let mut buffer = Buffer::empty(Rect::new(0, 0, self.size.0, self.size.1));
        self.app.prepare(buffer.area, self.theme, &mut self.host);
        let mut canvas = Canvas { buffer: &mut buffer, theme: self.theme, cursor: None };
        self.app.draw(&mut canvas);
        canvas.finish();
        let row = |y| {
            (0..self.size.0)
                .map(|x| buffer[(x, y)].symbol())
                .collect::<String>()
                .trim_end()
                .to_owned()
                + "\n"
        };
        (0..self.size.1).map(row).collect()
    }

    fn send(&mut self, event: Event) {
        self.app.handle(event, &mut self.host);
    }

    /// Types keys, with a frame before each, and returns the screen after them.
    fn keys(&mut self, keys: &str) -> String {
        for key in keys.chars() {
            self.screen();
            let special = [
                ('\r', KeyCode::Enter),
                ('\t', KeyCode::Tab),
                ('\x1b', KeyCode::Esc),
                ('↑', KeyCode::Up),
            ];
            self.send(Event::Key(
                special
                    .iter()
                    .find(|pair| pair.0 == key)
                    .map_or(KeyCode::Char(key), |pair| pair.1)
                    .into(),
            ));
        }
        self.screen()
    }

    fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) {
        self.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
    }

    /// Clicks on the first place where a text is shown.
    fn click(&mut self, text: &str) {
        let screen = self.screen();
        let (row, line) = screen
            .lines()
            .enumerate()
            .find(|(_, line)| line.contains(text))
            .unwrap_or_else(|| panic!("{text}:\n{screen}"));
        self.mouse(
            MouseEventKind::Down(MouseButton::Left),
            line[..line.find(text).unwrap()].chars().count() as u16,
            row as u16,
        );
    }
}

#[test]
fn the_tutorial_on_lemmas_can_be_followed_key_by_key() {
    let mut nest = Bench::example("nest");
    assert!(nest.screen().contains("Enter generalise"));
    assert!(nest.keys("\r").contains(":lemma eq(A) -> eq(nest(A))"));
    insta::assert_snapshot!("a_stuck_goal", nest.keys("\x1b:lemma eq(nest(A))\r\r"));
    let proved = nest.keys("\r\r\r");
    assert!(proved.contains("step 4 · circular") && proved.contains("rigid: A; premise 1: eq(A)"));
    assert!(nest.keys("\r\r").contains("step 1 · circular"));
    assert!(nest.keys("#j\r").contains("lemma 1: eq(nest(A))"));

    let mut streams = Bench::example("streams");
    assert!(streams.keys("a\r\r\r\r\r").contains("step 4 · circular"));
    assert!(streams.keys("\r\r").contains("step 1 · circular"));

    let mut from = Bench::example("from");
    assert!(from.keys("!").contains("where from_S(N) = scons(N,from_S(s(N)))"));
    assert!(from.keys("ij\rjj\r").contains("scons(s(0),from_S(s(s(0))))"));
}

#[test]
fn screens() {
    for (name, example, keys) in [
        ("a_loop_on_offer", "nats", "\r\r"),
        ("a_proof_with_a_branch", "nats", "\r\ruJ\r\r\r"),
        ("a_move_that_fails", "from_error", ""),
        ("a_failed_derivation", "from_error", "\r"),
        ("an_infinite_tree", "conn", "x"),
        ("a_proof_in_an_infinite_tree", "conn", "\r"),
        ("a_long_derivation", "fibs", ":advance 5000\r"),
        ("the_whole_trees_moves", "fibnats", "\r\rt"),
        ("help", "nat", "?"),
        ("source", "nats", "\rv"),
        ("predicates", "fibnats", "P"),
        ("inspector", "fibs", ":observe 12\rij\rjjj"),
        ("reductions", "nats", "R"),
    ] {
        insta::assert_snapshot!(name, Bench::example(example).keys(keys));
    }
    let mut small =
        Bench::new(Example::named("nats").unwrap().start(Control::default()).unwrap(), true);
    small.size = (40, 16);
    insta::assert_snapshot!("small_and_ascii", small.keys("\r\r\r"));
}

#[test]
fn each_examples_advice_works() {
    for (example, keys, shown) in [
        ("nat", "\ruJ\r", "X = s(X1)"),
        ("zeros", "\r\r", "step 2 · productive"),
        ("nats", "\r\r\r", "step 3 · productive"),
        ("fibs", "\ro", "observed to depth 1"),
        ("conn", "\rp", "proof only"),
        ("overlap", "R", "no reduction succeeds"),
        ("good", "\r\r", "step 2 · productive"),
        ("bad", "\r\r", "step 2 · circular"),
        ("needs_cycle", "\r", "occurs check"),
        ("implied", "ooo", "observed to depth 3"),
        ("fibnats", ":observe 3\rt", "whole tree"),
        ("any_successor", ":query anySuccessor(s(Y))\r", "for all values"),
        ("traffic", "s", "Lights = [red,green,amber|Lights]"),
        ("traffic", "s;", "answer 2"),
        ("automata", "s", "· circular"),
        ("automata", ":query same(p0, q1)\rsw", "out(q1,no)"),
        ("bisimulation", "s", "· circular"),
        ("bisimulation", ":query bisimilar(m0, broken0)\rsw", "matched([coffee-m0],[])"),
        ("subtyping", "\r\r\r", "· productive"),
        ("typeclass", "s", "no: there is no proof"),
        ("typeclass", "cs", "· circular"),
        ("traits", "s", "· circular"),
        ("traits", ":query send(widget)\rsw", "rc(int)"),
        ("buchi", "s", "W = [r,g,a|W]"),
        ("buchi", ":query W = [a|W], often(idle,W)\rs", "no: there is no proof"),
    ] {
        let screen = Bench::example(example).keys(keys);
        assert!(screen.contains(shown), "{example}:\n{screen}");
    }
}

#[test]
fn the_command_line_completes_and_remembers() {
    let mut bench = Bench::example("nats");
    assert!(
        bench.keys(":s\t").contains("save  select  set  settled  show  skip  solve  status  step")
    );
    assert!(bench.keys("\x1b:ma\tr\tnat/\tco\t").ends_with(":mark nat/1 coinductive\n"));
    bench.keys("\r:adv\t2\r");
    assert_eq!(bench.app.debugger.view().position().step.0, 3);
    assert!(bench.keys(":↑↑").ends_with(":mark nat/1 coinductive\n"));
}

#[test]
fn the_mouse_selects_takes_and_travels() {
    let mut bench = Bench::example("nat");
    bench.click("4 nat(s(X))");
    bench.click("4 nat(s(X))");
    assert_eq!(answer(&bench.app.debugger), "X = s(X1)");
    bench.click("line 3 open");
    bench.click("line 3 open");
    assert_eq!(answer(&bench.app.debugger), "X = s(0)");
    bench.click("0 start");
    assert_eq!(bench.app.debugger.view().position().step.0, 0);
    bench.mouse(MouseEventKind::ScrollDown, 60, 17);
    assert_eq!(bench.app.debugger.view().position().step.0, 1);
}

#[test]
fn a_part_of_the_answer_leads_to_its_step_and_copies_so_that_it_reads_back() {
    let mut bench = Bench::example("from");
    bench.keys(":advance 9\rij\rjjj(");
    assert_eq!(bench.app.debugger.view().position().step.0, 4);
    let mut zeros = Bench::example("zeros");
    zeros.keys("\r\ry");
    assert_eq!(zeros.host.clipboard, "zeros(X), X = scons(0,X)");
}

#[test]
fn a_folded_chain_opens_and_zooming_hides_what_is_above() {
    let mut bench = Bench::example("from");
    assert!(bench.keys(":advance 1000\r").contains("996 levels"));
    assert!(bench.keys("gjl").contains("depth 996"));
    let zoomed = bench.keys("z");
    assert!(
        zoomed.contains("zoomed") && zoomed.lines().nth(2).unwrap().contains("from(s^996(0)"),
        "{zoomed}"
    );
}

#[test]
fn control_characters_never_reach_the_screen() {
    let mut bench =
        Bench::new(testing::debugger("p('a\\e[2Jb'). % \u{1b}[2J\u{7}\n", "p(X)"), false);
    assert!(bench.keys("\r").contains(r"X = 'a\x1B\[2Jb'"));
    assert!(
        Bench::new(testing::debugger("p(é).", "p(X)"), true).keys("\r").contains(r"X = '\xE9\'")
    );
    assert!(!bench.keys("v").replace('\n', "").contains(char::is_control));
}

#[test]
fn a_split_arrow_key_is_an_arrow_key_and_closes_nothing() {
    let (mut bench, mut reassembly, start) =
        (Bench::example("nat"), Reassembly::default(), Instant::now());
    let mut split = |bench: &mut Bench, last, ms: [u64; 3]| {
        for (code, ms) in
            [KeyCode::Esc, KeyCode::Char('['), KeyCode::Char(last)].into_iter().zip(ms)
        {
            for signal in reassembly.feed(code.into(), start + Duration::from_millis(ms)) {
                if let Signal::Input(event) = signal {
                    bench.send(event)
                } else {
                    bench.app.take_back_escape()
                }
            }
        }
    };
    bench.keys(":ac");
    split(&mut bench, 'D', [0, 300, 600]);
    assert!(bench.keys("b").ends_with(":abc\n"));
    bench.keys("\x1b?");
    split(&mut bench, 'B', [1000, 1020, 1020]);
    assert!(bench.screen().contains("Help") && !bench.screen().contains("To begin with"));
    split(&mut bench, 'B', [2000, 9000, 9000]);
    assert!(!bench.screen().contains("Help"));
}

#[test]
fn a_long_cycle_is_shown_as_its_smallest_equation_and_a_high_tower_by_its_height() {
    assert!(Bench::example("zeros").keys(":advance 600\r\r").contains("│X = scons(0,X)  "));
    let mut from = Bench::example("from");
    assert!(from.keys(":query from(A,X)\r:advance 70000\r").contains("from(s^70000(A),"));
    assert!(from.keys(":goto 4321\r").contains("from(s^4321(A),"));
    let mut fibs = Bench::example("fibs");
    assert!(fibs.keys(":observe 22\r").contains("fibs(s^17711(0),s^28657(0),"));
    assert!(fibs.keys("uu\r").contains("fibs(s^17711(0),s^10946(Z"));
}

#[test]
fn towers_keep_their_height_through_jumps_and_branches() {
    let mut from = Bench::new(testing::debugger("up(s(X)) :- up(X). up(z).", "up(N)"), false);
    from.keys(":advance 3000\r");
    for (keys, shown) in [
        (":goto 1234\r", "N = s^1234(X1233)"),
        ("J\r", "N = s^1234(z)"),
        (":goto 2999\r", "N = s^2999(X2998)"),
        ("u\r\r\r", "N = s^3001(X3000)"),
        (":goto 40\r", "N = s^40(X39)"),
    ] {
        let screen = from.keys(keys);
        assert!(screen.contains(shown), "{screen}");
    }
}

#[test]
fn the_source_of_a_proved_goal_is_the_clause_that_proves_it() {
    let text = "m(X, Y, X) :- X < Y.\nm(X, Y, Y) :- X >= Y.\n";
    let mut bench = Bench::new(testing::debugger(text, "m(2, 1, M)"), false);
    let screen = bench.keys("sgv");
    assert!(screen.contains(">2 m(X, Y, Y)"), "{screen}");
}

#[test]
fn a_run_in_prologs_order_is_stepped_and_its_output_leads_to_its_step() {
    let text = "max(X, Y, X) :- X >= Y, !.\nmax(_, Y, Y).\n\
        go(M) :- write(one), nl, max(2, 1, M), write(two), nl.\n";
    let (source, _) = Source::stored(vec![("max.pl".into(), text.into())], None).unwrap();
    let debugger = Debugger::open(source, "go(M)", OrderChoice::AsNeeded, Control::default());
    let mut bench = Bench::new(debugger.unwrap(), false);
    insta::assert_snapshot!("a_clause_that_a_cut_removed", bench.keys(":find max/3\r]"));
    assert!(bench.keys("s").contains("│two"));
    bench.click("one  ");
    bench.click("one  ");
    assert_eq!(bench.app.debugger.view().now().0, 3);
    assert!(!bench.screen().contains("│two"));
    assert!(bench.keys("T").contains("Rewriting tree"));
}

#[test]
fn enter_says_why_a_proof_is_withheld() {
    let text = "sign(X,S) :- X > 0, !, S = plus. sign(_,minus).";
    let mut bench = Bench::new(testing::debugger(text, "sign(1,minus)"), false);
    let screen = bench.keys("\r");
    assert!(
        screen.contains("passes over a cut") && screen.contains("T Prolog's order"),
        "{screen}"
    );
    assert!(bench.app.message.is_some_and(|message| message.is_error));
}

#[test]
fn a_warning_does_not_hide_why_the_order_is_prologs() {
    let (source, _) =
        Source::stored(vec![("p.pl".into(), "p(_) :- !, fail.".into())], None).unwrap();
    let debugger = Debugger::open(source, "p(X)", OrderChoice::AsNeeded, Control::default());
    let mut bench = Bench::new(debugger.unwrap(), false);
    let warnings = vec!["the first warning".into(), "another".into()];
    bench.app = App::new(bench.app.debugger, Control::default(), bench.theme, warnings);
    let screen = bench.screen();
    for text in ["the first warning", "M shows 1 warning more", "This opens in Prolog's order"] {
        assert!(screen.contains(text), "{screen}");
    }
    assert!(bench.keys("s").contains("│none "));
}

#[test]
fn a_run_goes_on_once_it_has_its_input() {
    let text = "sum(S) :- read(A), read(B), S is A + B.";
    let mut bench = Bench::new(testing::traced(text, "sum(S)"), false);
    assert!(bench.keys("s3.\r").ends_with("input:\n"));
    assert!(bench.keys("4.\r").contains("S = 7"));
}

#[test]
fn a_preview_from_the_past_names_variables_as_the_move_would() {
    let mut traffic = Bench::example("traffic");
    assert!(traffic.keys("s;;:goto 0\r").contains("Lights ↦ [red|Later] "));
    assert!(traffic.keys("\r").contains("Lights = [red|Later] "));
}

#[test]
fn no_key_is_bound_twice_or_is_part_of_an_arrow_key() {
    let keys: Vec<_> = keymap::bindings().flat_map(|binding| binding.keys).collect();
    assert_eq!(keys.iter().collect::<std::collections::HashSet<_>>().len(), keys.len());
    assert!("[OABCDHF~".chars().all(|c| !keys.contains(&&KeyCode::Char(c))));
}

#[test]
fn the_manual_lists_every_key_and_every_command() {
    let manual = include_str!("../../docs/debugger.md");
    let keys = keymap::bindings().map(|binding| {
        let names: Vec<_> =
            binding.keys.iter().map(|&key| format!("`{}`", key_name(key))).collect();
        format!("| {} | {} |", names.join(" "), binding.help)
    });
    let commands = COMMANDS
        .iter()
        .map(|(usage, effect)| format!("| `{}` | {effect} |", usage.replace('|', "\\|")));
    let missing: Vec<_> = keys.chain(commands).filter(|row| !manual.contains(row)).collect();
    assert!(missing.is_empty(), "docs/debugger.md lacks:\n{}", missing.join("\n"));
}

proptest! {
    #![proptest_config(testing::config(60))]

    #[test]
    fn any_keys_at_any_size_leave_a_selection_in_the_tree(
        example in 0..EXAMPLES.len(),
        moves in prop::collection::vec((0..1000usize, 0..100u16, 0..30u16), 80),
    ) {
        let mut bench = Bench::new(EXAMPLES[example].start(Control::default()).unwrap(), example % 2 == 0);
        testing::script(&mut bench.app.debugger, "set limit 2000");
        let keys: Vec<_> = keymap::bindings().filter(|binding| !matches!(binding.action, Action::Continue | Action::Command)).collect();
        for (choice, x, y) in moves {
            match choice % 10 {
                0 => bench.size = (x, y),
                1 => bench.mouse(MouseEventKind::Down(MouseButton::Left), x, y),
                2 | 3 => _ = bench.keys("\r"),
                _ => bench.send(Event::Key(keys[choice / 10 % keys.len()].keys[0].into())),
            }
            // Keys may pile up without a frame between them.
            if x % 3 > 0 {
                prop_assert!(bench.screen().is_ascii() || !bench.theme.ascii);
            }
            bench.app.prompt = None;
            let view = bench.app.debugger.view();
            prop_assert!(view.holds(view.selected()));
        }
    }
}
