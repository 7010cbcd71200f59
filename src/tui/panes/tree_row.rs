//! How one row of the tree looks, and the breadcrumb under the rows.

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use crate::debugger::Debugger;
use crate::evidence::Rule;
use crate::explain::{self, counted, grouped};
use crate::support::wrap::clip;
use crate::tree::{GoalId, GoalState, OrId, Phase};
use crate::tui::rows::{Item, Path, Rows};
use crate::tui::theme::{BOLD, Glyph, MUTED, PLAIN, Theme};

/// How the rows in view are indented, so that the deepest still has room for its text.
pub struct Indent {
    /// Levels that all rows share, and that are left out.
    shared: usize,
    step: usize,
    most_levels: usize,
}

impl Indent {
    pub fn new(visible: &[Path], width: usize) -> Self {
        let levels = || visible.iter().map(|path| path.len() - 1);
        let (least, most, room) =
            (levels().min().unwrap_or(0), levels().max().unwrap_or(0), width * 2 / 5);
        let shared = if 2 * most <= room { 0 } else { least.saturating_sub(1) };
        let step = if 2 * (most - shared) <= room { 2 } else { 1 };
        Self { shared, step, most_levels: (room / step).max(1) }
    }

    pub fn guides(&self, rows: &Rows, path: &Path, theme: Theme) -> String {
        let depth = path.len() - 1;
        let start = self.shared.max(depth.saturating_sub(self.most_levels));
        let guide = |level: usize| {
            let sign = match (level == depth, rows.sibling(&path[..=level]).is_some()) {
                _ if level == start + 1 && start > self.shared => "<",
                (true, true) => theme.glyph(Glyph::BRANCH),
                (true, false) => theme.glyph(Glyph::LAST),
                (false, true) => theme.glyph(Glyph::TRUNK),
                (false, false) => " ",
            };
            format!("{sign}{}", if self.step == 2 || level == depth { " " } else { "" })
        };
        (start + 1..=depth).map(guide).collect()
    }
}

/// What a row says, apart from where it is.
struct Content {
    signs: Vec<(Glyph, Style)>,
    /// A goal's text is made last, to fit what room is left.
    goal: Option<GoalId>,
    words: String,
    changed: bool,
    in_proof: bool,
    muted: bool,
}

fn goal_content(debugger: &Debugger, theme: Theme, goal: GoalId) -> Content {
    let (tree, standing) = (debugger.tree(), debugger.standing());
    let in_proof =
        tree.parent_or(goal).map_or(!standing.proof.is_empty(), |or| standing.proof.contains(&or));
    let (sign, words) = match tree.state(goal) {
        GoalState::Open => (None, String::new()),
        GoalState::Assuming(_) if !in_proof => {
            (Some((Glyph::ASSUMED, theme.good())), String::new())
        }
        GoalState::Proved | GoalState::Assuming(_) => {
            (Some((Glyph::PROVED, theme.good())), String::new())
        }
        GoalState::Looped(ancestor) => (
            Some((Glyph::LOOPED, theme.good())),
            format!("{} up", grouped(tree.depth(goal) - tree.depth(ancestor))),
        ),
        GoalState::Failed => (Some((Glyph::FAILED, theme.bad())), String::new()),
        GoalState::Waiting if tree.callee(goal).is_ordered() => {
            (Some((Glyph::WARNING, theme.bad())), "no meaning".into())
        }
        GoalState::Waiting => (Some((Glyph::WAITING, PLAIN)), "waiting".into()),
        GoalState::Unexplored => (Some((Glyph::UNEXPLORED, PLAIN)), "unexplored".into()),
    };
    let times = [
        Some(tree.born(goal)),
        tree.proved_at(goal),
        tree.failed_at(goal),
        tree.looped(goal).map(|(_, time)| time),
    ];
    let signs = sign
        .into_iter()
        .chain(tree.is_coinductive(goal).then_some((Glyph::COINDUCTIVE, theme.accent())))
        .collect();
    Content {
        signs,
        goal: Some(goal),
        words,
        changed: times.contains(&Some(tree.now())),
        in_proof,
        muted: false,
    }
}

fn or_content(debugger: &Debugger, theme: Theme, or: OrId) -> Content {
    let (tree, name) = (debugger.tree(), debugger.or_name(or));
    let (phase, in_proof) = (tree.phase(or), debugger.standing().proof.contains(&or));
    let assumes = |goal| matches!(tree.state(goal), GoalState::Assuming(_) | GoalState::Looped(_));
    let sign = match phase {
        Phase::Open => Some((Glyph::OPEN, PLAIN)),
        Phase::Waiting => Some((Glyph::WAITING, PLAIN)),
        _ if tree.or_is_dead(or) => Some((Glyph::FAILED, theme.bad())),
        _ if !tree.or_is_proved(or) => None,
        _ if !in_proof && tree.children(or).any(assumes) && assumes(tree.goal_of(or)) => {
            Some((Glyph::ASSUMED, theme.good()))
        }
        _ => Some((Glyph::PROVED, theme.good())),
    };
    let words = match phase {
        Phase::Clause => name,
        _ if tree.callee(tree.goal_of(or)).is_ordered() => "needs Prolog's order".into(),
        _ => format!("{name} {}", debugger.phase_word(or)),
    };
    Content {
        signs: sign.into_iter().collect(),
        goal: None,
        words,
        changed: tree.settled_at(or) == Some(tree.now()),
        in_proof,
        muted: phase.is_closed(),
    }
}

fn content(debugger: &Debugger, theme: Theme, item: Item) -> Content {
    let aside = |sign, words| Content {
        signs: vec![sign],
        goal: None,
        words,
        changed: false,
        in_proof: false,
        muted: true,
    };
    match item {
        Item::Goal(goal) => goal_content(debugger, theme, goal),
        Item::Or(or) => or_content(debugger, theme, or),
        Item::Closed { rule, .. } => {
            let name = if let Rule::Clause(id) = rule {
                explain::clause_name(&debugger.source().program, id)
            } else {
                String::new()
            };
            aside((Glyph::FAILED, MUTED), format!("{name} closed"))
        }
        Item::Gap { first, below } => {
            let levels = debugger.tree().depth(below) - debugger.tree().depth(first);
            aside(
                (Glyph::GAP, PLAIN),
                format!("{} from {}", counted(levels, "level"), debugger.predicate_name(first)),
            )
        }
    }
}

pub fn line(
    debugger: &Debugger,
    theme: Theme,
    item: Item,
    guides: String,
    (folded, selected): (bool, bool),
    width: usize,
) -> Line<'static> {
    let Content { signs, goal, words, changed, in_proof, muted } = content(debugger, theme, item);
    let margin = match (in_proof, changed && debugger.tree().now().index() > 0) {
        _ if selected => Span::raw(">"),
        (_, true) => Span::styled(theme.glyph(Glyph::CHANGED), theme.accent().patch(BOLD)),
        _ => Span::raw(" "),
    };
    let proof_bar =
        Span::styled(if in_proof { theme.glyph(Glyph::IN_PROOF) } else { " " }, theme.good());
    let mut line = Line::from(vec![margin, proof_bar, Span::styled(guides, MUTED)]);
    line.extend(
        signs
            .into_iter()
            .map(|(sign, style)| Span::styled(format!("{} ", theme.glyph(sign)), style)),
    );
    let fold = if folded { format!(" {}", theme.glyph(Glyph::FOLDED)) } else { String::new() };
    let room = width.saturating_sub(line.width() + fold.width());
    let style = if in_proof {
        BOLD
    } else if muted {
        MUTED
    } else {
        PLAIN
    };
    match goal {
        Some(goal) => {
            let text = debugger.goal_text(goal, room);
            let note = Some(format!("  {words}"))
                .filter(|note| !words.is_empty() && text.width() + note.width() <= room);
            line.extend([Span::styled(text, style), Span::styled(note.unwrap_or_default(), MUTED)]);
        }
        None => {
            line.push_span(Span::styled(clip(&words, room, theme.glyph(Glyph::ELLIPSIS)), style))
        }
    }
    line.push_span(fold);
    line
}

/// The selection's address, and the runs of calls that lead to it, as far as they fit.
pub fn breadcrumb(debugger: &Debugger, theme: Theme, width: usize) -> String {
    let (tree, goal) = (debugger.tree(), debugger.selected_goal());
    let place = match tree.depth(goal) {
        ..=5 => debugger.short_address(debugger.selected()),
        depth => format!("depth {}", grouped(depth)),
    };
    let (mut crumbs, mut end) = (String::new(), Some(goal));
    while let Some(last) = end {
        let first = tree.ancestor_at(last, tree.run_start(last));
        let name = debugger.predicate_name(first);
        let name = name.rsplit_once('/').map_or(&*name, |(name, _)| name);
        let length = tree.depth(last) - tree.depth(first) + 1;
        let crumb = if length > 1 {
            format!("{name} {}{}", theme.glyph(Glyph::TIMES), grouped(length))
        } else {
            name.into()
        };
        let longer = if crumbs.is_empty() {
            crumb
        } else {
            format!("{crumb} {} {crumbs}", theme.glyph(Glyph::THEN))
        };
        if place.width() + 3 + longer.width() > width {
            break;
        }
        (crumbs, end) = (longer, tree.parent(first));
    }
    if crumbs.is_empty() { place } else { format!("{place} {} {crumbs}", theme.glyph(Glyph::DOT)) }
}
