//! The benchmark programs. Each loads in strew and in SWI-Prolog, and its query is `main`.
//! Scale 10 gives about ten times the work.

pub struct Workload {
    pub name: &'static str,
    pub write: fn(f64) -> String,
    pub succeeds: bool,
    /// Whether SWI-Prolog is also timed with the occurs check, which strew always makes.
    pub with_check: bool,
}

pub const WORKLOADS: [Workload; 6] = [
    Workload { name: "reverse", write: reverse, succeeds: true, with_check: true },
    Workload { name: "queens", write: queens, succeeds: false, with_check: true },
    Workload { name: "ring", write: ring, succeeds: true, with_check: false },
    Workload { name: "facts", write: facts, succeeds: true, with_check: false },
    Workload { name: "sort", write: sort, succeeds: true, with_check: true },
    Workload { name: "types", write: types, succeeds: false, with_check: true },
];

/// Naive reverse: 4.5 million steps with no backtracking.
fn reverse(scale: f64) -> String {
    let items: Vec<_> = (0..(3000.0 * scale.sqrt()) as usize).map(|n| format!("e{n}")).collect();
    format!(
        "app([],L,L).
app([H|T],L,[H|R]) :- app(T,L,R).
rev([],[]).
rev([H|T],R) :- rev(T,S), app(S,[H],R).
main :- rev([{}],_).
",
        items.join(",")
    )
}

fn peano(n: usize) -> String {
    format!("{}0{}", "s(".repeat(n), ")".repeat(n))
}

/// Every placement of n queens by unification alone, then failure.
fn queens(scale: f64) -> String {
    let n = peano(if scale < 10.0 { 11 } else { 12 });
    format!(
        "board(0,[]).
board(s(N),[_|T]) :- board(N,T).
place(0,_,_,_).
place(s(N),Cs,Us,[_|Ds]) :- place(N,Cs,[_|Us],Ds), put_queen(s(N),Cs,Us,Ds).
put_queen(Q,[Q|_],[Q|_],[Q|_]).
put_queen(Q,[_|Cs],[_|Us],[_|Ds]) :- put_queen(Q,Cs,Us,Ds).
stop(yes).
done(_,X) :- stop(X).
main :- board({n},B), place({n},B,_,_), done(B,no).
"
    )
}

/// A coinductive run around a ring of states: one long loop.
fn ring(scale: f64) -> String {
    let n = (10_000.0 * scale) as usize;
    let edges: String = (0..n).map(|i| format!("edge(q{i},a,q{}).\n", (i + 1) % n)).collect();
    format!(
        ":- use_module(library(coinduction)).
:- coinductive run/2.
run(S,[X|T]) :- edge(S,X,N), run(N,T).
main :- run(q0,_).
{edges}"
    )
}

/// Loads a large table and walks it by its second argument.
fn facts(scale: f64) -> String {
    let n = (200_000.0 * scale) as usize;
    let table: String = (0..n).map(|i| format!("link(n{},n{i}).\n", i + 1)).collect();
    format!("reach(n{n}).\nreach(X) :- link(Y,X), reach(Y).\nmain :- reach(n0).\n{table}")
}

/// Merge sort of pseudo-random numbers: arithmetic and if-then-else. Not tuned on.
fn sort(scale: f64) -> String {
    format!(
        "numbers(0,_,[]).
numbers(N,S,[S|T]) :- N > 0, M is N-1, R is (S*1103515245+12345) mod 2147483648, numbers(M,R,T).
halves([],[],[]).
halves([X|T],[X|A],B) :- halves(T,B,A).
join([],B,B).
join([X|A],[],[X|A]).
join([X|A],[Y|B],[Z|C]) :- ( X =< Y -> Z = X, join(A,[Y|B],C) ; Z = Y, join([X|A],B,C) ).
order([],[]).
order([X],[X]).
order([X,Y|T],S) :- halves([X,Y|T],A,B), order(A,SA), order(B,SB), join(SA,SB,S).
sorted([_]).
sorted([X,Y|T]) :- X =< Y, sorted([Y|T]).
main :- numbers({},42,L), order(L,S), sorted(S).
",
        (4_000.0 * scale) as usize
    )
}

/// Infers the type of every lambda term of one size, then fails. Not tuned on.
fn types(scale: f64) -> String {
    format!(
        "index(z,[T|_],T).
index(s(I),[_|G],T) :- index(I,G,T).
typed(var(I),G,T,N,N) :- index(I,G,T).
typed(lam(B),G,fun(A,R),s(N),M) :- typed(B,[A|G],R,N,M).
typed(app(F,X),G,R,s(N),M) :- typed(F,G,fun(A,R),N,K), typed(X,G,A,K,M).
wanted(none).
main :- typed(E,[],_,{},0), wanted(E).
",
        peano(if scale < 10.0 { 9 } else { 10 })
    )
}
