use super::*;
use crate::testing::{load, query};

const NATS: &str = include_str!("../../../tests/cases/programs/nats.pl");
const OVERLAP: &str = include_str!("../../../tests/cases/programs/overlap.pl");
const CONN: &str = include_str!("../../../tests/cases/programs/conn.pl");

fn columns(program: &str, goals: &str, steps: usize) -> [Column; 3] {
    let loaded = load(program);
    compare(&loaded.program, &query(&loaded, goals), steps, &Control::default())
}

/// Each column as its rows after the first, and then its ending.
fn lines(program: &str, goals: &str, steps: usize) -> [Vec<String>; 3] {
    columns(program, goals, steps).map(|column| {
        let rows = column.rows[1..].iter().map(|Row { kind, clause, goals, resolvent }| {
            let clause = clause.map_or(String::new(), |number| format!(" {number}"));
            format!("{kind:?}{clause} {goals} {resolvent}").trim_end().to_owned()
        });
        rows.chain([column.ending.to_string()]).collect()
    })
}

fn endings(program: &str, goals: &str) -> [String; 3] {
    columns(program, goals, 100).map(|column| column.ending.to_string())
}

#[test]
fn structural_resolution_takes_a_stream_apart_into_substitutions_and_rewritings() {
    let [sld, rewriting, structural] = lines(NATS, "nats(X)", 4);
    assert_eq!(
        sld,
        [
            "Resolve 2 [nat(X1), nats(Y)] X = scons(X1,Y)",
            "Resolve 0 [nats(Y)] X1 = 0",
            "Resolve 2 [nat(X2), nats(Y1)] Y = scons(X2,Y1)",
            "Resolve 0 [nats(Y1)] X2 = 0",
            "still going after 4 steps",
        ]
    );
    assert_eq!(rewriting, [Ending::Stuck.to_string()]);
    assert_eq!(
        structural,
        [
            "Substitute 2 [nats(scons(X1,Y))] X = scons(X1,Y)",
            "Rewrite 2 [nat(X1), nats(Y)]",
            "Substitute 0 [nat(0), nats(Y)] X1 = 0",
            "Rewrite 0 [nats(Y)]",
            "still going after 4 steps",
        ]
    );
}

#[test]
fn structural_resolution_misses_the_answer_of_an_overlapping_program() {
    let [sld, rewriting, structural] = lines(OVERLAP, "p(X)", 10);
    assert_eq!(sld, ["Resolve 0 [] X = c", "success: X = c"]);
    assert_eq!(rewriting, ["Rewrite 1 [q(X)]", &Ending::Stuck.to_string()]);
    assert_eq!(structural, ["Rewrite 1 [q(X)]", &Ending::NoSuccess.to_string()]);
}

#[test]
fn an_endless_reduction_is_cut_short_and_its_rows_stay_narrow() {
    for column in columns(CONN, "conn(a,c)", 2000) {
        assert_eq!(column.ending, Ending::StillGoing { steps: 2000 });
        assert_eq!(column.rows[1].goals, "[conn(a,Z), conn(Z,c)]");
        let last = &column.rows[2000].goals;
        assert!(last.ends_with("…]") && last.chars().count() < 210, "{last}");
    }
}

#[test]
fn backtracking_shows_the_goals_that_it_returns_to() {
    let [sld, _, structural] = lines("p(a). p(b). q(b).", "p(X), q(X)", 10);
    let back = "Backtrack [p(X), q(X)]";
    let done = "success: X = b";
    assert_eq!(
        sld,
        ["Resolve 0 [q(a)] X = a", back, "Resolve 1 [q(b)] X = b", "Resolve 2 []", done]
    );
    assert_eq!(
        structural[2..],
        [back, "Substitute 1 [p(b), q(b)] X = b", "Rewrite 1 [q(b)]", "Rewrite 2 []", done]
    );
}

#[test]
fn any_goal_may_be_rewritten_before_the_leftmost_is_substituted() {
    let [_, _, structural] = lines(NATS, "nat(X), nat(s(0))", 3);
    assert_eq!(structural[..2], ["Rewrite 1 [nat(X), nat(0)]", "Rewrite 0 [nat(X)]"]);
}

#[test]
fn the_limit_is_reported_only_if_there_is_another_step() {
    assert_eq!(lines(NATS, "nat(s(0))", 2)[0][2], "success");
    assert_eq!(lines(NATS, "nat(s(a))", 1)[0][1], Ending::NoSuccess.to_string());
}

#[test]
fn built_in_goals_reduce_wait_or_say_why_not() {
    let [sld, rewriting, structural] = endings("", "Y is X + 1, (X = 1 ; X = 2), Y > 2");
    assert_eq!([sld, structural], ["success: Y = 3, X = 2"; 2]);
    assert_eq!(rewriting, Ending::Stuck.to_string());
    assert_eq!(endings("", "X = [a|X]")[2], "success: X = [a|X]");
    assert_eq!(endings("", "X > 0")[0], "undecided: X>0 waits for a binding");
    for goal in ["\\+ p", "write(a)", "1 < 1/0"] {
        assert!(endings("", goal).iter().all(|ending| ending.starts_with("undecided")), "{goal}");
    }
}

#[test]
fn a_stopped_comparison_claims_nothing() {
    let (loaded, control) = (load(NATS), Control::default());
    control.stop();
    let columns = compare(&loaded.program, &query(&loaded, "nat(0)"), 10, &control);
    assert!(columns.iter().all(|column| column.ending == Ending::Stopped));
}
