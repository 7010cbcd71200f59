//! The primitives of `library/tabling.pl`.

use crate::engine::prolog::native::{Call, Natives, Outcome, Reply};
use crate::engine::prolog::signal::{Signal, atom, count};
use crate::engine::prolog::tables::{TableId, Variant};
use crate::engine::prolog::world::Purity;
use crate::term::{Term, canonical};

pub const NATIVES: Natives = &[
    ("abolish_all_tables", 0, |call| {
        call.world.tables.abolish();
        Ok(Outcome::Succeed)
    }),
    ("$clauses", 1, |call| {
        call.world.tables.is_bypassed = true;
        Ok(Outcome::Run(call.heap.arg(call.goal, 0)))
    }),
    ("$table_enter", 4, enter),
    ("$table_leave", 1, |call| {
        let table = running(call)?;
        Ok(call.world.tables.leave(table).into())
    }),
    ("$table_add", 2, |call| {
        let (table, answer) = (running(call)?, call.heap.arg(call.goal, 1));
        let key = variant(call, answer);
        match call.world.tables.value(table, key.clone()) {
            Some(_) => Ok(Outcome::Succeed),
            None => put(call, table, key, answer),
        }
    }),
    ("$table_put", 3, |call| {
        let ([_, key, answer], table) = (call.args(), running(call)?);
        let key = variant(call, key);
        put(call, table, key, answer)
    }),
    ("$table_is_news", 2, |call| {
        let (table, derived) = (running(call)?, variant(call, call.heap.arg(call.goal, 1)));
        Ok(call.world.tables.is_news(table, derived).into())
    }),
    ("$table_value", 3, |call| {
        let ([_, key, result], table) = (call.args(), running(call)?);
        let key = variant(call, key);
        let value = call.world.tables.value(table, key).map(|value| call.heap.restore(value));
        value.map_or(Ok(Outcome::Fail), |value| call.equate(result, value))
    }),
    ("$table_answer", 2, answer),
    ("$table_is_settled", 1, |call| {
        let goal = variant(call, call.heap.arg(call.goal, 0));
        Ok(call.world.tables.is_settled(&goal).into())
    }),
];

fn variant(call: &mut Call, term: Term) -> Variant {
    let words = canonical(call.heap, &[term]);
    call.heap.add_work(words.len() as u64);
    words.into()
}

/// The table in the first argument, if that is not `none`.
fn table(call: &Call) -> Option<TableId> {
    let number = u32::try_from(call.heap.arg(call.goal, 0).as_small()?).ok()?;
    Some(TableId(number)).filter(|&id| call.world.tables.has(id))
}

/// The table in the first argument, whose clauses are being run.
fn running(call: &mut Call) -> Result<TableId, Signal> {
    let missing =
        |call: &mut Call| Signal::existence(call.heap, "table", call.heap.arg(call.goal, 0));
    let table = table(call).ok_or_else(|| missing(call))?;
    call.world.tables.return_to(Some(table));
    Ok(table)
}

fn enter(call: &mut Call) -> Reply {
    let [_, goal, result, state] = call.args();
    call.check_copyable(goal)?;
    // A negation may look at a table that is not complete, so the logic vouches for nothing.
    call.world.purity = Purity::Ordered;
    let (caller, goal) = (table(call), variant(call, goal));
    call.world.tables.return_to(caller);
    let (table, is_fresh) = call.world.tables.enter(goal);
    call.unify(result, count(table.0 as usize));
    call.equate(state, atom(if is_fresh { "fresh" } else { "known" }))
}

fn put(call: &mut Call, table: TableId, key: Variant, answer: Term) -> Reply {
    call.check_copyable(answer)?;
    let answer = call.heap.store(answer, call.world.lasting);
    call.world.tables.put(table, key, answer);
    Ok(Outcome::Succeed)
}

fn answer(call: &mut Call) -> Reply {
    let Some(table) = table(call) else { return Ok(Outcome::Fail) };
    let (mut from, mark) = (Some(call.attempt as u32), call.heap.mark());
    while let Some((answer, next)) = from.and_then(|from| call.world.tables.answer(table, from)) {
        let answer = call.heap.restore(&answer);
        if call.unify(call.heap.arg(call.goal, 1), answer) {
            return Ok(next.map_or(Outcome::Succeed, |next| Outcome::More(next.into())));
        }
        call.heap.undo(mark);
        from = next;
    }
    Ok(Outcome::Fail)
}
