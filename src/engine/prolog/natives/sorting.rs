//! The standard order: comparing, sorting, and the grouping that `bagof/3` does.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::arguments::{NIL, give_list, integer, is_compound, list, name};
use crate::engine::prolog::native::{Call, Natives, Reply};
use crate::engine::prolog::signal::{Signal, atom, count};
use crate::term::{Heap, Symbol, Term, sym};

pub const NATIVES: Natives = &[
    ("compare", 3, compare),
    ("@<", 2, |call| Ok(order(call).is_lt().into())),
    ("@>", 2, |call| Ok(order(call).is_gt().into())),
    ("@=<", 2, |call| Ok(order(call).is_le().into())),
    ("@>=", 2, |call| Ok(order(call).is_ge().into())),
    ("sort", 2, |call| sort(call, call.args(), By::Whole, Equals::Drop)),
    ("msort", 2, |call| sort(call, call.args(), By::Whole, Equals::Keep)),
    ("keysort", 2, |call| sort(call, call.args(), By::Key, Equals::Keep)),
    ("sort", 4, sort_as_asked),
    ("$free_variables", 3, free_variables),
    ("$bags", 2, bags),
];

fn order(call: &Call) -> Ordering {
    let [a, b] = call.args();
    call.heap.standard_order(a, b)
}

fn compare(call: &mut Call) -> Reply {
    let [result, a, b] = call.args();
    if !result.is_var() && !matches!(name(call.heap, result)?.as_str(), "<" | "=" | ">") {
        return Err(Signal::domain(call.heap, "order", result));
    }
    let sign = match call.heap.standard_order(a, b) {
        Ordering::Less => "<",
        Ordering::Equal => "=",
        Ordering::Greater => ">",
    };
    call.equate(result, atom(sign))
}

/// The part of an element that decides its place.
#[derive(Clone, Copy)]
enum By {
    Whole,
    /// That of a pair.
    Key,
    /// Counted from 1.
    Argument(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Equals {
    Keep,
    /// All but the first.
    Drop,
}

fn key(heap: &mut Heap, item: Term, by: By) -> Result<Term, Signal> {
    match by {
        By::Whole => Ok(item),
        By::Key => match heap.unpack(item, sym::MINUS) {
            Some([key, _]) => Ok(key),
            None => Err(Signal::wrong_type(heap, "pair", item)),
        },
        By::Argument(_) if !is_compound(heap, item) => {
            Err(Signal::wrong_type(heap, "compound", item))
        }
        By::Argument(at) => {
            let found = heap.args(item).nth(at - 1);
            let missing = [count(at), item];
            found.ok_or_else(|| Signal::formal(heap, "existence_error", &["argument"], &missing))
        }
    }
}

/// A stable merge sort. That of `std` may panic on an order that is not total, and the order of
/// cyclic terms is not.
fn merge_sort<T: Copy>(items: &mut Vec<T>, order: impl Fn(&T, &T) -> Ordering) {
    let (mut merged, mut width) = (Vec::with_capacity(items.len()), 1);
    while width < items.len() {
        for pair in items.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            while let (Some(a), Some(b)) = (left.first(), right.first()) {
                let side = if order(a, b).is_le() { &mut left } else { &mut right };
                merged.extend(side.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(items, &mut merged);
        merged.clear();
        width *= 2;
    }
}

/// The elements of a list, each after its key.
fn keyed(heap: &mut Heap, items: Term, by: By) -> Result<Vec<(Term, Term)>, Signal> {
    list(heap, items)?.into_iter().map(|item| Ok((key(heap, item, by)?, item))).collect()
}

fn sort(call: &mut Call, lists: [Term; 2], by: By, equals: Equals) -> Reply {
    sort_towards(call, lists, by, equals, |order| order)
}

fn sort_towards(
    call: &mut Call,
    [items, result]: [Term; 2],
    by: By,
    equals: Equals,
    direction: fn(Ordering) -> Ordering,
) -> Reply {
    let mut items = keyed(call.heap, items, by)?;
    let heap = &*call.heap;
    merge_sort(&mut items, |a, b| direction(heap.standard_order(a.0, b.0)));
    if equals == Equals::Drop {
        items.dedup_by(|a, b| heap.standard_order(a.0, b.0).is_eq());
    }
    give_list(call, result, &items.iter().map(|pair| pair.1).collect::<Vec<_>>())
}

fn sort_as_asked(call: &mut Call) -> Reply {
    let [position, order, items, result] = call.args();
    if is_compound(call.heap, position) {
        return Err(Signal::unsupported("sorts on a path of arguments"));
    }
    let by = match usize::try_from(integer(call.heap, position)?) {
        Ok(0) => By::Whole,
        Ok(at) => By::Argument(at),
        Err(_) => return Err(Signal::domain(call.heap, "not_less_than_one", position)),
    };
    let sign = name(call.heap, order)?.as_str();
    let equals = if sign.contains('=') { Equals::Keep } else { Equals::Drop };
    match sign.strip_prefix('@').unwrap_or(sign) {
        "<" | "=<" => sort(call, [items, result], by, equals),
        ">" | ">=" => sort_towards(call, [items, result], by, equals, Ordering::reverse),
        _ => Err(Signal::domain(call.heap, "order", order)),
    }
}

/// From `Template^Goal`: the goal without its `Variable^`, and a list of its free variables.
fn free_variables(call: &mut Call) -> Reply {
    let [mut goal, inner, free] = call.args();
    let (caret, mut bound, mut seen) = (Symbol::new("^"), Vec::new(), FxHashSet::default());
    while let Some([left, right]) =
        call.heap.unpack(goal, caret).or_else(|| call.heap.unpack(goal, sym::COLON))
    {
        if !seen.insert(goal) {
            return Err(Signal::formal(call.heap, "type_error", &["acyclic_term"], &[goal]));
        }
        bound.push(left);
        goal = right;
    }
    let bound = call.heap.list(&bound, NIL);
    let bound: FxHashSet<_> = call.heap.variables(bound).iter().copied().collect();
    let mut vars = call.heap.variables(goal).to_vec();
    vars.retain(|var| !bound.contains(var));
    call.unify(inner, goal);
    give_list(call, free, &vars)
}

/// From `Witness-Solution` pairs to `Witness-Solutions`, in the order of the witnesses. Those that
/// differ only in their variables become one.
fn bags(call: &mut Call) -> Reply {
    let [pairs, result] = call.args();
    let (mut pairs, mut shared) = (keyed(call.heap, pairs, By::Key)?, Vec::new());
    for &(witness, _) in &pairs {
        let vars = call.heap.variables(witness).to_vec();
        shared.iter().zip(&vars).for_each(|(&old, &new)| _ = call.unify(old, new));
        shared.extend(vars.iter().skip(shared.len()));
    }
    let heap = &*call.heap;
    merge_sort(&mut pairs, |a, b| heap.standard_order(a.0, b.0));
    let groups: Vec<_> = pairs.chunk_by(|a, b| heap.identical(a.0, b.0)).collect();
    let bag = |group: &[(Term, Term)]| {
        let solutions: Vec<_> = group.iter().map(|pair| call.heap.arg(pair.1, 1)).collect();
        let solutions = call.heap.list(&solutions, NIL);
        call.heap.compound(sym::MINUS, &[group[0].0, solutions])
    };
    let bags: Vec<_> = groups.into_iter().map(bag).collect();
    give_list(call, result, &bags)
}
