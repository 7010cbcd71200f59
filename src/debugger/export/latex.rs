//! The tree as a LaTeX document, with the bussproofs package.

use rustc_hash::FxHashMap;

use crate::debugger::words::state_word;
use crate::debugger::{Debugger, Error};
use crate::tree::{GoalId, GoalState, Node, Phase};

const TERM_WIDTH: usize = 70;
/// TeX cannot measure a box wider than about 5 metres, nor stack more than so many premises.
const MOST_NODES: usize = 600;
const MOST_LEAF_COLUMNS: usize = 2_500;
const INFERENCES: [&str; 5] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];

const PREAMBLE: &str = r"\documentclass{article}
\usepackage[landscape,margin=1cm]{geometry}
\usepackage{bussproofs}
\usepackage{graphicx}
\pagestyle{empty}
% Shrinks a proof that does not fit the page.
\newcommand{\fitted}[1]{\sbox0{#1}%
  \ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi
  \ifdim\dimexpr\ht0+\dp0>0.85\textheight\sbox0{\resizebox*{!}{0.85\textheight}{\usebox0}}\fi
  \begin{center}\usebox0\end{center}}
\begin{document}
";

/// Typewriter text. What the font may lack is written as the escape that Prolog has for it.
fn typewriter(text: &str) -> String {
    let escape = |c: char| match c {
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' => {
            format!("\\symbol{{{}}}", c as u32)
        }
        '\'' => "\\symbol{13}".into(),
        '`' => "\\symbol{18}".into(),
        ' ' => "\\ ".into(),
        '!'..='}' => c.into(),
        _ => format!("\\symbol{{92}}x{:X}\\symbol{{92}}", c as u32),
    };
    format!("\\texttt{{{}}}", text.chars().map(escape).collect::<String>())
}

/// Joins the last `premises` subproofs under a conclusion.
fn infer(text: &mut String, mut premises: usize, label: &str, line: &str, conclusion: &str) {
    if premises == 0 {
        *text += "\\AxiomC{}\n";
        premises = 1;
    }
    // The package has no rule with more than five premises.
    while premises > INFERENCES.len() {
        *text += "\\noLine\\QuinaryInfC{}\n";
        premises -= INFERENCES.len() - 1;
    }
    let label = if label.is_empty() {
        String::new()
    } else {
        format!("\\RightLabel{{\\scriptsize {label}}}")
    };
    *text += &format!("{label}{line}\\{}InfC{{{conclusion}}}\n", INFERENCES[premises - 1]);
}

/// A node whose premises are being written.
struct Pending {
    node: Node,
    premises: usize,
}

struct Writer<'a> {
    debugger: &'a Debugger,
    goals: FxHashMap<GoalId, String>,
    /// The number that marks each goal that a loop closes on.
    targets: FxHashMap<GoalId, usize>,
    text: String,
}

impl Writer<'_> {
    fn conclusion(&self, goal: GoalId) -> String {
        let tag = self.targets.get(&goal).map(|number| format!("$^{{({number})}}$"));
        typewriter(&self.goals[&goal]) + &tag.unwrap_or_default()
    }

    fn finish(&mut self, Pending { node, premises }: Pending) {
        let tree = self.debugger.tree();
        let conclusion = self.conclusion(tree.goal_at(node));
        match node {
            // The inference of a lone or-node stands for its goal too.
            Node::Goal(_) if premises == 1 => {}
            Node::Goal(_) if premises > 1 => {
                infer(&mut self.text, premises, "or", "\\dashedLine", &conclusion)
            }
            Node::Goal(goal) => {
                let label = match tree.state(goal) {
                    GoalState::Looped(ancestor) => format!("loop ({})", self.targets[&ancestor]),
                    state => state_word(state).into(),
                };
                infer(&mut self.text, 0, &label, "\\dottedLine", &conclusion);
            }
            Node::Or(or) if tree.phase(or) == Phase::Clause => {
                infer(&mut self.text, premises, &self.debugger.or_name(or), "", &conclusion)
            }
            Node::Or(or) => {
                let label =
                    format!("{}, {}", self.debugger.or_name(or), self.debugger.phase_word(or));
                infer(&mut self.text, 0, &label, "\\dottedLine", &conclusion);
            }
        }
    }
}

pub fn render(debugger: &Debugger, nodes: &[Node]) -> Result<String, Error> {
    let tree = debugger.tree();
    let too_large =
        || Error::refused("this is too large for LaTeX to set; export the proof alone, or use dot");
    if nodes.len() > MOST_NODES {
        return Err(too_large());
    }
    let goals = || {
        nodes.iter().filter_map(|&node| if let Node::Goal(goal) = node { Some(goal) } else { None })
    };
    let (answer, texts): (_, FxHashMap<_, _>) = tree.print(true, |printer| {
        (
            printer.brief_bindings(tree.query_vars(), TERM_WIDTH),
            goals().map(|goal| (goal, printer.brief(tree.term(goal), TERM_WIDTH))).collect(),
        )
    });
    let level = |node| 2 * tree.depth(tree.goal_at(node)) + u32::from(matches!(node, Node::Or(_)));
    let leaves = nodes
        .iter()
        .enumerate()
        .filter(|&(at, &node)| nodes.get(at + 1).is_none_or(|&next| level(next) <= level(node)));
    if leaves.map(|(_, &node)| typewriter_width(&texts[&tree.goal_at(node)]) + 20).sum::<usize>()
        > MOST_LEAF_COLUMNS
    {
        return Err(too_large());
    }
    let mut writer =
        Writer { debugger, goals: texts, targets: FxHashMap::default(), text: PREAMBLE.into() };
    for (ancestor, _) in goals().filter_map(|goal| tree.looped(goal)) {
        let next = writer.targets.len() + 1;
        writer.targets.entry(ancestor).or_insert(next);
    }
    let equations = answer
        .iter()
        .filter(|(name, value)| name != value)
        .map(|(name, value)| format!(", {}", typewriter(&format!("{name} = {value}"))));
    writer.text +=
        &format!("\\noindent {}{}\n", debugger.status_text(), equations.collect::<String>());

    let mut stack: Vec<Pending> = Vec::new();
    for next in nodes.iter().copied().map(Some).chain([None]) {
        while let Some(done) =
            stack.pop_if(|top| next.is_none_or(|next| level(next) <= level(top.node)))
        {
            writer.finish(done);
            match stack.last_mut() {
                Some(parent) => parent.premises += 1,
                None => writer.text += "\\DisplayProof}\n",
            }
        }
        if let Some(node) = next {
            writer.text += if stack.is_empty() { "\\fitted{%\n" } else { "" };
            stack.push(Pending { node, premises: 0 });
        }
    }
    Ok(writer.text + "\\end{document}\n")
}

fn typewriter_width(text: &str) -> usize {
    text.chars().map(|c| if c.is_ascii() { 1 } else { 7 }).sum()
}
