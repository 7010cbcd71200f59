//! Changing one variable, constant or clause of a program that has one clause on each line.

use proptest::prelude::Rng;
use proptest::test_runner::TestRng;

pub struct Mutant {
    pub text: String,
    /// The predicate that was changed, as `name/arity`.
    pub predicate: String,
    pub change: String,
}

/// Operators that may stand in for each other.
const OPERATORS: [&[&str]; 2] = [&["<", ">", "=<", ">=", "=:="], &["+", "-", "*"]];

fn tokens(line: &str) -> Vec<&str> {
    let class = |c: char| match c {
        _ if c.is_alphanumeric() || c == '_' => 1,
        _ if "+-*/\\^<>=:.?".contains(c) => 2,
        _ => 0,
    };
    let (mut tokens, mut rest) = (Vec::new(), line);
    while let Some(first) = rest.chars().next() {
        let length = match class(first) {
            _ if first == '\'' => rest[1..].find('\'').unwrap() + 2,
            0 => 1,
            same => rest.find(|c| class(c) != same).unwrap_or(rest.len()),
        };
        tokens.push(&rest[..length]);
        rest = &rest[length..];
    }
    tokens
}

/// How many brackets are open after each token.
fn depths(tokens: &[&str]) -> Vec<i32> {
    let step = |depth: &mut i32, token: &&str| {
        *depth += i32::from("([{".contains(token)) - i32::from(")]}".contains(token));
        Some(*depth)
    };
    tokens.iter().scan(0, step).collect()
}

fn neck(tokens: &[&str]) -> usize {
    tokens.iter().position(|token| [":-", "-->"].contains(token)).unwrap_or(tokens.len())
}

fn predicate(line: &str) -> String {
    let tokens = tokens(line);
    let head = tokens[..neck(&tokens)].iter().zip(depths(&tokens));
    let commas = head.filter(|&(token, depth)| *token == "," && depth == 1).count();
    let arity = commas + usize::from(tokens[1] == "(") + 2 * usize::from(tokens.contains(&"-->"));
    format!("{}/{arity}", tokens[0])
}

fn is_variable(token: &str) -> bool {
    token.starts_with(|c: char| c.is_uppercase() || c == '_')
}

/// The positions of the atoms that are arguments.
fn atoms(tokens: &[&str]) -> Vec<usize> {
    let depths = depths(tokens);
    let is_atom = |&at: &usize| {
        tokens[at].starts_with(char::is_lowercase)
            && depths[at] > 0
            && tokens[at + 1] != "("
            && !["is", "mod"].contains(&tokens[at])
    };
    (0..tokens.len()).filter(is_atom).collect()
}

fn pick<T: Clone>(rng: &mut TestRng, items: &[T]) -> Option<T> {
    (!items.is_empty()).then(|| items[rng.next_u32() as usize % items.len()].clone())
}

fn change_variable(rng: &mut TestRng, line: &str) -> Option<String> {
    let mut tokens = tokens(line);
    let places: Vec<_> = (0..tokens.len()).filter(|&at| is_variable(tokens[at])).collect();
    let others: Vec<_> = places.iter().map(|&at| tokens[at]).chain(["_"]).collect();
    tokens[pick(rng, &places)?] = pick(rng, &others)?;
    Some(tokens.concat())
}

fn change_constant(rng: &mut TestRng, line: &str, lines: &[&str]) -> Option<String> {
    let known = lines.iter().map(|line| tokens(line));
    let known = known.flat_map(|all| atoms(&all).into_iter().map(move |at| all[at]));
    let known: Vec<_> = known.chain(["[]"]).collect();
    let (tokens, mut changes) = (tokens(line), Vec::new());
    for (at, token) in tokens.iter().enumerate() {
        if let Ok(number) = token.parse::<i64>() {
            changes.push((at, (number + pick(rng, &[-1, 1])?).abs().to_string()));
        } else if let Some(family) = OPERATORS.iter().find(|family| family.contains(token)) {
            changes.push((at, pick(rng, family)?.into()));
        } else if *token == "[" && tokens[at + 1] == "]" {
            changes.push((at, "[_".into()));
        } else if atoms(&tokens).contains(&at) {
            changes.push((at, pick(rng, &known)?.into()));
        }
    }
    let (at, new) = pick(rng, &changes)?;
    Some([&tokens[..at].concat(), &*new, &tokens[at + 1..].concat()].concat())
}

fn drop_goal(rng: &mut TestRng, line: &str) -> Option<String> {
    let tokens = tokens(line.strip_suffix('.')?);
    let (neck, depths) = (neck(&tokens), depths(&tokens));
    let commas = (neck..tokens.len()).filter(|&at| tokens[at] == "," && depths[at] == 0);
    let cuts: Vec<_> = [neck].into_iter().chain(commas).chain([tokens.len()]).collect();
    let goals = cuts.windows(2).filter(|_| cuts.len() > 2);
    let mut goals: Vec<_> = goals.map(|pair| tokens[pair[0] + 1..pair[1]].concat()).collect();
    goals.remove(pick(rng, &(0..goals.len()).collect::<Vec<_>>())?);
    Some(format!("{}{}.", tokens[..=neck].concat(), goals.join(",")))
}

/// `None` if the change that was drawn does not apply to the clause that was drawn.
pub fn mutate(rng: &mut TestRng, text: &str) -> Option<Mutant> {
    let lines: Vec<_> = text.lines().collect();
    let is_clause =
        |at: &usize| lines.get(*at).is_some_and(|it| it.starts_with(char::is_lowercase));
    let at = pick(rng, &(0..lines.len()).filter(is_clause).collect::<Vec<_>>())?;
    let (line, mut end) = (lines[at], at + 1);
    let new = match rng.next_u32() % 9 {
        0..3 => change_variable(rng, line)?,
        3..6 => change_constant(rng, line, &lines)?,
        6 => String::new(),
        7 => drop_goal(rng, line)?,
        _ if is_clause(&end) && predicate(lines[end]) == predicate(line) => {
            end += 1;
            format!("{}\n{line}", lines[at + 1])
        }
        _ => return None,
    };
    (new != line).then(|| Mutant {
        text: [&lines[..at], &[&*new], &lines[end..], &[""]].concat().join("\n"),
        predicate: predicate(line),
        change: format!("`{line}` became `{new}`"),
    })
}
