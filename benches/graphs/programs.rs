//! Programs whose goals form a graph. The query is `main`, and scale 10 gives about ten times the
//! goals and answers, or for the grammar the work.
//!
//! SWI-Prolog cannot table a coinductive goal, so it gets the inductive complement.

pub struct Programs {
    pub ours: String,
    pub theirs: String,
}

pub struct Workload {
    pub name: &'static str,
    pub write: fn(f64) -> Programs,
    pub succeeds: bool,
}

pub const WORKLOADS: [Workload; 5] = [
    Workload { name: "bisimulation", write: bisimulation, succeeds: true },
    Workload { name: "traits", write: traits, succeeds: false },
    Workload { name: "closure", write: closure, succeeds: false },
    Workload { name: "grammar", write: grammar, succeeds: false },
    Workload { name: "grid", write: grid, succeeds: true },
];

/// Each node with its two successors. The first make a ring, and the second are scattered.
fn edges(nodes: usize) -> impl Iterator<Item = (usize, usize, usize)> {
    let mut random = fastrand::Rng::with_seed(2015);
    (0..nodes).map(move |node| (node, (node + 1) % nodes, random.usize(..nodes)))
}

/// The same rules for both, but for the declaration.
fn declared(indicator: &str, text: String) -> Programs {
    Programs { theirs: format!(":- table {indicator}.\n{text}"), ours: text }
}

/// Two copies of an automaton of 50,000 states.
fn bisimulation(scale: f64) -> Programs {
    let states = |m| {
        let edges = edges((50_000.0 * scale) as usize);
        edges.map(move |(n, a, b)| format!("state({m}{n},{},{m}{a},{m}{b}).\n", n % 3))
    };
    let facts: String = states('p').chain(states('q')).collect();
    Programs {
        ours: format!(
            ":- coinductive same/2.
same(P,Q) :- state(P,O,P1,P2), state(Q,O,Q1,Q2), same(P1,Q1), same(P2,Q2).
main :- same(p0,q0).
{facts}"
        ),
        theirs: format!(
            ":- table differ/2.
differ(P,Q) :- state(P,O,P1,P2), state(Q,R,Q1,Q2), (O \\= R ; differ(P1,Q1) ; differ(P2,Q2)).
main :- \\+ differ(p0,q0).
{facts}"
        ),
    }
}

/// An auto trait over 50,000 mutually recursive types, the last of which lacks it.
fn traits(scale: f64) -> Programs {
    let last = (50_000.0 * scale) as usize - 1;
    let fields =
        |(n, a, b)| format!("fields({n},[{a},{}]).\n", if n + 1 == last { last } else { b });
    let facts: String = edges(last).map(fields).collect();
    Programs {
        ours: format!(
            ":- coinductive send/1, all_send/1.
send(T) :- fields(T,Fs), all_send(Fs).
all_send([]).
all_send([F|Fs]) :- send(F), all_send(Fs).
main :- send(0).
{facts}"
        ),
        theirs: format!(
            ":- table unsend/1.
unsend(T) :- \\+ fields(T,_).
unsend(T) :- fields(T,Fs), member(F,Fs), unsend(F).
main :- \\+ unsend(0).
{facts}"
        ),
    }
}

/// All 490,000 paths of a graph, by left recursion.
fn closure(scale: f64) -> Programs {
    let edges = edges((700.0 * scale.sqrt()) as usize);
    let facts: String =
        edges.map(|(n, a, b)| format!("edge({n},{a}).\nedge({n},{b}).\n")).collect();
    let rules = "path(X,Y) :- path(X,Z), edge(Z,Y).
path(X,Y) :- edge(X,Y).
main :- path(X,Y), X + Y < 0.";
    declared("path/2", format!("{rules}\n{facts}"))
}

/// An ambiguous, left-recursive grammar on 240 tokens that it does not accept.
fn grammar(scale: f64) -> Programs {
    let tokens = vec!["n,(+)"; (120.0 * scale.cbrt()) as usize].join(",");
    let text = format!("sum --> sum, [+], sum.\nsum --> [n].\nmain :- phrase(sum, [{tokens}]).\n");
    declared("sum//0", text)
}

/// Counts the ways across a grid of 300 by 300.
fn grid(scale: f64) -> Programs {
    let text = format!(
        "ways(0,_,1).
ways(X,0,1) :- X > 0.
ways(X,Y,N) :- X > 0, Y > 0, A is X-1, B is Y-1, ways(A,Y,P), ways(X,B,Q), N is (P+Q) mod 1000003.
main :- ways({0},{0},_).
",
        (300.0 * scale.sqrt()) as usize
    );
    declared("ways/3", text)
}
