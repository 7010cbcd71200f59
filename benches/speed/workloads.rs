//! The benchmark programs. Each loads in strew and in SWI-Prolog, and its query is `main`.
//! Scale 10 gives about ten times the work.

pub struct Workload {
    pub name: &'static str,
    pub write: fn(f64) -> String,
    pub succeeds: bool,
    /// Whether SWI-Prolog is also timed with the occurs check, which strew always makes.
    pub with_check: bool,
}

pub const WORKLOADS: [Workload; 10] = [
    Workload { name: "reverse", write: reverse, succeeds: true, with_check: true },
    Workload { name: "queens", write: queens, succeeds: false, with_check: true },
    Workload { name: "ring", write: ring, succeeds: true, with_check: false },
    Workload { name: "facts", write: facts, succeeds: true, with_check: false },
    Workload { name: "primes", write: primes, succeeds: true, with_check: true },
    Workload { name: "zebra", write: zebra, succeeds: false, with_check: true },
    Workload { name: "interpreter", write: interpreter, succeeds: true, with_check: true },
    Workload { name: "parser", write: parser, succeeds: true, with_check: true },
    Workload { name: "derive", write: derive, succeeds: true, with_check: true },
    Workload { name: "trees", write: trees, succeeds: true, with_check: true },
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

/// Solves the zebra puzzle in full, many times over, and fails.
fn zebra(scale: f64) -> String {
    format!(
        "among(X,[X|_]).
among(X,[_|T]) :- among(X,T).
right_of(A,B,[B,A|_]).
right_of(A,B,[_|T]) :- right_of(A,B,T).
beside(A,B,L) :- right_of(A,B,L).
beside(A,B,L) :- right_of(B,A,L).
street([h(_,norwegian,_,_,_),_,h(_,_,_,milk,_),_,_]).
solved(Hs) :- street(Hs),
    among(h(red,english,_,_,_),Hs), among(h(_,spanish,dog,_,_),Hs),
    among(h(green,_,_,coffee,_),Hs), among(h(_,ukrainian,_,tea,_),Hs),
    right_of(h(green,_,_,_,_),h(ivory,_,_,_,_),Hs),
    among(h(_,_,snails,_,chess),Hs), among(h(yellow,_,_,_,poker),Hs),
    beside(h(_,_,_,_,bridge),h(_,_,fox,_,_),Hs), beside(h(_,_,_,_,poker),h(_,_,horse,_,_),Hs),
    among(h(_,_,_,juice,darts),Hs), among(h(_,japanese,_,_,go),Hs),
    beside(h(_,norwegian,_,_,_),h(blue,_,_,_,_),Hs).
main :- between(1,{},_), solved(Hs), among(h(_,english,zebra,_,_),Hs).
",
        (100.0 * scale) as usize
    )
}

/// Sifts out the primes, with arithmetic and if-then-else.
fn primes(scale: f64) -> String {
    format!(
        "range(N,M,L) :- ( N > M -> L = [] ; L = [N|T], K is N+1, range(K,M,T) ).
strike([],_,[]).
strike([X|T],P,L) :- ( X mod P =:= 0 -> L = R ; L = [X|R] ), strike(T,P,R).
sift([],[]).
sift([P|T],[P|Ps]) :- strike(T,P,R), sift(R,Ps).
main :- range(2,{},L), sift(L,_).
",
        (15_000.0 * scale.sqrt()) as usize
    )
}

/// Runs a loop of a small imperative language.
fn interpreter(scale: f64) -> String {
    format!(
        "get(K,[N=W|T],V) :- ( K == N -> V = W ; get(K,T,V) ).
put(K,V,[N=W|T],E) :- ( K == N -> E = [N=V|T] ; E = [N=W|R], put(K,V,T,R) ).
value(num(N),_,N).
value(var(X),E,V) :- get(X,E,V).
value(add(A,B),E,V) :- value(A,E,X), value(B,E,Y), V is X+Y.
value(mul(A,B),E,V) :- value(A,E,X), value(B,E,Y), V is X*Y mod 9973.
exec(set(X,A),E,F) :- value(A,E,V), put(X,V,E,F).
exec(seq(S,T),E,G) :- exec(S,E,F), exec(T,F,G).
exec(while(A,S),E,G) :- value(A,E,V), ( V > 0 -> exec(S,E,F), exec(while(A,S),F,G) ; G = E ).
main :- exec(while(var(n), seq(set(s,add(var(s),mul(var(n),var(n)))), set(n,add(var(n),num(-1))))),
    [a=0,s=0,n={}], _).
",
        (100_000.0 * scale) as usize
    )
}

/// Parses a long expression with grammar rules, many times over.
fn parser(scale: f64) -> String {
    format!(
        "sum(T) --> product(A), more(plus,A,T).
product(T) --> factor(A), more(times,A,T).
more(plus,A,T) --> [plus], product(B), more(plus,A+B,T).
more(times,A,T) --> [times], factor(B), more(times,A*B,T).
more(_,T,T) --> [].
factor(N) --> [n(N)].
factor(T) --> [open], sum(T), [close].
tokens(0,[n(0)]).
tokens(N,[open,n(N),plus,n(1),close,times,n(2),plus|T]) :- N > 0, M is N-1, tokens(M,T).
main :- tokens(200,Ts), between(1,{0},I), phrase(sum(_),Ts), I =:= {0}.
",
        (300.0 * scale) as usize
    )
}

/// Differentiates an expression five times over, again and again. The engine was not tuned on it.
fn derive(scale: f64) -> String {
    format!(
        "d(x,n(1)).
d(n(_),n(0)).
d(U+V,DU+DV) :- d(U,DU), d(V,DV).
d(U*V,DU*V+U*DV) :- d(U,DU), d(V,DV).
d(sin(U),cos(U)*DU) :- d(U,DU).
d(cos(U),n(-1)*sin(U)*DU) :- d(U,DU).
again(0).
again(N) :- N > 0, d(sin(x*x+n(N))*x,A), d(A,B), d(B,C), d(C,D), d(D,_), M is N-1, again(M).
main :- again({}).
",
        (1_000.0 * scale) as usize
    )
}

/// Fills a search tree with scattered keys and lists them. The engine was not tuned on it.
fn trees(scale: f64) -> String {
    format!(
        "insert(nil,K,t(nil,K,nil)).
insert(t(L,K,R),K,t(L,K,R)).
insert(t(L,X,R),K,t(M,X,R)) :- K < X, insert(L,K,M).
insert(t(L,X,R),K,t(L,X,M)) :- K > X, insert(R,K,M).
fill(0,T,T).
fill(N,T,V) :- N > 0, K is N*N mod 1000003, insert(T,K,U), M is N-1, fill(M,U,V).
keys(nil,Ks,Ks).
keys(t(L,K,R),Ks,Rest) :- keys(L,Ks,[K|More]), keys(R,More,Rest).
main :- fill({},nil,T), keys(T,_,[]).
",
        (3_000.0 * scale) as usize
    )
}
