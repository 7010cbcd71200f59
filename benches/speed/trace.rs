//! The trace of about ten million steps, against a plain run of the same query.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::Wanted;
use crate::contest::{Contestant, STREW, print_header, scratch};

const JUMPS: u64 = 30;
const ROUNDS: usize = 7;

const PROGRAMS: [(&str, &str); 7] = [
    (
        "steady",
        "app([],L,L).  app([H|T],L,[H|R]) :- app(T,L,R).
rev([],[]).  rev([H|T],R) :- rev(T,S), app(S,[H],R).
main :- numlist(1,30,L), between(1,10000,I), rev(L,_), I =:= 10000.
",
    ),
    (
        "queens",
        "pick(X,[X|T],T).  pick(X,[H|T],[H|R]) :- pick(X,T,R).
safe(_,_,[]).  safe(Q,D,[R|Rs]) :- Q =\\= R+D, Q =\\= R-D, E is D+1, safe(Q,E,Rs).
place([],Qs,Qs).  place(Free,Qs,All) :- pick(Q,Free,Rest), safe(Q,1,Qs), place(Rest,[Q|Qs],All).
main :- numlist(1,10,L), between(1,2,_), place(L,[],_), fail.
main.
",
    ),
    (
        "loop",
        "count(0) :- !.  count(N) :- N > 0, M is N-1, count(M).
main :- count(1670000).
",
    ),
    (
        "recursion",
        "sum(0,0) :- !.  sum(N,S) :- M is N-1, sum(M,T), S is T+N.
main :- sum(1670000,_).
",
    ),
    (
        "list",
        "block(0,L,L) :- !.  block(N,[N|L],T) :- M is N-1, block(M,L,T).
blocks(0,[]) :- !.  blocks(N,L) :- block(1000,L,T), M is N-1, blocks(M,T).
main :- blocks(2500,L), length(L,_).
",
    ),
    (
        "interpreter",
        concat!(
            include_str!("../../tests/cases/debugging/interpreter.pl"),
            "main :- main(125000,_).\n"
        ),
    ),
    (
        "database",
        ":- dynamic seen/2.
steps(1,0) :- !.
steps(N,S) :- seen(N,S), !.
steps(N,S) :- ( N mod 2 =:= 0 -> M is N//2 ; M is 3*N+1 ), steps(M,T), S is T+1, assertz(seen(N,S)).
main :- forall(between(1,260000,N), steps(N,_)).
",
    ),
];

fn perform(script: &mut Contestant, commands: &str) -> Result<()> {
    script.read_from(Path::new(&scratch("commands.txt", commands)?))?;
    script.run(true)
}

/// The number in the `step N:` of the last line.
fn last_step(output: &str) -> Option<u64> {
    output.lines().last()?.strip_prefix("step ")?.split(':').next()?.parse().ok()
}

fn row(name: &str, text: &str) -> Result<()> {
    let (file, journal) = (scratch(&format!("{name}.pl"), text)?, scratch("trace.strew", "")?);
    let mut run = Contestant::strew("run", STREW, &file, "prolog");
    let args = ["script", &file, "main", "--prolog", "--journal", &journal];
    let mut solve = Contestant::new("solve", STREW, &args);
    let mut reopen = Contestant::new("reopen", STREW, &["script", &journal]);
    let mut steps = 0;
    for _ in 0..ROUNDS {
        run.run(true)?;
        std::fs::remove_file(&journal)?;
        // On a slow machine one `solve` may reach its limit on time. The next goes on from there.
        perform(&mut solve, "solve\nsolve\nsolve\nsolve\nstatus\n")?;
        ensure!(solve.output.contains("answer 1"), "no answer:\n{}", solve.output);
        steps = last_step(&solve.output).context("the status has no step")?;
        // Multiples of the golden ratio scatter evenly.
        let scattered = (1..=JUMPS).map(|n| (n as f64 * 0.618_034).fract() * steps as f64);
        let jumps: String = scattered.map(|step| format!("goto {}\n", step as u64)).collect();
        perform(&mut reopen, &jumps)?;
    }
    println!(
        "| {name} | {steps} | {:.2} | {:.1} | {} | {:.1} |",
        run.seconds(),
        solve.ratio_to(&run),
        solve.peak_bytes.saturating_sub(run.peak_bytes) / steps,
        reopen.ratio_to(&run),
    );
    Ok(())
}

pub fn measure(wanted: &Wanted) -> Result<()> {
    let chosen: Vec<_> = PROGRAMS.iter().filter(|(name, _)| wanted.has("trace", name)).collect();
    if !chosen.is_empty() {
        print_header(&[
            "trace",
            "steps",
            "`run`, seconds",
            "`solve` to `run`",
            "bytes a step more",
            "reopening and 30 jumps to `run`",
        ]);
    }
    chosen.into_iter().try_for_each(|(name, text)| row(name, text).context(*name))
}
