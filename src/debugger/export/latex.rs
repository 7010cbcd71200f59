//! A figure as a LaTeX document, with the bussproofs package.

use rustc_hash::FxHashMap;

use super::figure::{Figure, Item, Kind, Link};
use crate::debugger::Error;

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

/// An item whose premises are being written.
struct Pending {
    item: usize,
    /// The item itself, or the goal that it is an or-node of.
    goal: usize,
    premises: usize,
}

struct Writer<'a> {
    items: &'a [Item],
    /// The number that marks each goal that a loop or a citation leads to.
    targets: FxHashMap<usize, usize>,
    text: String,
}

impl Writer<'_> {
    fn finish(&mut self, Pending { item, goal, premises }: Pending) {
        let tag = self.targets.get(&goal).map(|number| format!("$^{{({number})}}$"));
        let conclusion = typewriter(&self.items[goal].text) + &tag.unwrap_or_default();
        let label = &self.items[item].text.replace('_', "\\_");
        match self.items[item].kind {
            // The inference of a lone or-node stands for its goal too.
            Kind::Goal { .. } if premises == 1 => {}
            Kind::Goal { .. } if premises > 1 => {
                infer(&mut self.text, premises, "or", "\\dashedLine", &conclusion)
            }
            Kind::Goal { state, link, .. } => {
                let label = link.map_or(state.into(), |Link { word, target }| {
                    format!("{word} ({})", self.targets[&target])
                });
                infer(&mut self.text, 0, &label, "\\dottedLine", &conclusion);
            }
            Kind::Or { matched: true, .. } => {
                infer(&mut self.text, premises, label, "", &conclusion)
            }
            Kind::Or { .. } => infer(&mut self.text, 0, label, "\\dottedLine", &conclusion),
        }
    }
}

fn fits_a_page(figure: &Figure) -> bool {
    let items = &figure.items;
    let is_leaf = |at: usize| items.get(at + 1).is_none_or(|next| next.level <= items[at].level);
    let columns = figure.with_parents().filter(|&(at, _)| is_leaf(at)).map(|(at, parent)| {
        let goal = parent.filter(|_| matches!(items[at].kind, Kind::Or { .. })).unwrap_or(at);
        typewriter_width(&items[goal].text) + 20
    });
    items.len() <= MOST_NODES && columns.sum::<usize>() <= MOST_LEAF_COLUMNS
}

pub fn render(figure: &Figure) -> Result<String, Error> {
    if !fits_a_page(figure) {
        return Err(Error::refused(
            "this is too large for LaTeX to set; export the proof alone, or use dot",
        ));
    }
    let items = &figure.items[..];
    let mut writer = Writer { items, targets: FxHashMap::default(), text: PREAMBLE.into() };
    for item in items {
        if let Kind::Goal { link: Some(Link { target, .. }), .. } = item.kind {
            let next = writer.targets.len() + 1;
            writer.targets.entry(target).or_insert(next);
        }
    }
    let equations = figure
        .answer
        .iter()
        .map(|(name, value)| format!(", {}", typewriter(&format!("{name} = {value}"))));
    writer.text += &format!("\\noindent {}{}\n", figure.status, equations.collect::<String>());

    let mut stack: Vec<Pending> = Vec::new();
    for next in (0..items.len()).map(Some).chain([None]) {
        let is_done =
            |top: &mut Pending| next.is_none_or(|next| items[next].level <= items[top.item].level);
        while let Some(done) = stack.pop_if(is_done) {
            writer.finish(done);
            match stack.last_mut() {
                Some(parent) => parent.premises += 1,
                None => writer.text += "\\DisplayProof}\n",
            }
        }
        if let Some(item) = next {
            writer.text += if stack.is_empty() { "\\fitted{%\n" } else { "" };
            let above = stack.last().filter(|_| matches!(items[item].kind, Kind::Or { .. }));
            stack.push(Pending { item, goal: above.map_or(item, |above| above.item), premises: 0 });
        }
    }
    Ok(writer.text + "\\end{document}\n")
}

fn typewriter_width(text: &str) -> usize {
    text.chars().map(|c| if c.is_ascii() { 1 } else { 7 }).sum()
}
