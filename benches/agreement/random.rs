//! Seeded random programs with cut, negation, exceptions, output and changes to the database.
//!
//! A predicate calls only those with higher numbers, so every query ends.

const PREDICATES: usize = 5;

pub struct Generator(u64);

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1)
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.below(choices.len())].into()
    }

    fn term(&mut self) -> String {
        self.pick(&["X", "X", "X", "Y", "Y", "Z", "_", "a", "b", "1", "2", "f(a)", "[1,2]"])
    }

    /// Each capital of a pattern that is `T`, `G` or `P` becomes a term, a goal or a call.
    fn fill(&mut self, pattern: &str, level: usize, depth: usize) -> String {
        let part = |c| match c {
            'T' => self.term(),
            'G' => self.goal(level, depth + 1),
            'P' if level + 1 < PREDICATES => {
                let callee = level + 1 + self.below(PREDICATES - level - 1);
                format!("p{callee}({}, {})", self.term(), self.term())
            }
            'P' => format!("d({})", self.term()),
            _ => c.into(),
        };
        pattern.chars().map(part).collect()
    }

    fn goal(&mut self, level: usize, depth: usize) -> String {
        const SIMPLE: &[&str] = &[
            "P",
            "P",
            "P",
            "P",
            "P",
            "P",
            "!",
            "!",
            "true",
            "fail",
            "T = T",
            "T \\= T",
            "T == T",
            "var(T)",
            "nonvar(T)",
            "atom(T)",
            "d(T)",
            "d(T)",
            "member(T, [a,1,b])",
            "between(1, 2, _)",
            "assertz(d(T))",
            "asserta(d(T))",
            "retract(d(T))",
            "retractall(d(T))",
            "write(+)",
            "print(T)",
            "copy_term(T, T)",
            "dif(T, a)",
        ];
        const COMPOUND: &[&str] = &[
            "(G, G)",
            "(G ; G)",
            "(G ; G)",
            "(G -> G ; G)",
            "(G -> G)",
            "(G *-> G ; G)",
            "\\+ (G)",
            "call((G, G))",
            "once((G))",
            "ignore((G))",
            "forall((G), (G))",
            "findall(T, (G), T)",
            "catch((G, G), e(T), (G))",
            "catch((G, throw(e(T))), e(T), (G))",
        ];
        let patterns = if depth < 2 && self.below(3) == 0 { COMPOUND } else { SIMPLE };
        let pattern = self.pick(patterns);
        self.fill(&pattern, level, depth)
    }

    pub fn program(&mut self) -> String {
        let mut text = String::from(":- dynamic d/1.\nd(a).\nd(1).\n");
        for level in 0..PREDICATES {
            for _ in 0..2 + self.below(3) {
                let pattern =
                    self.pick(&["(T, T)", "(T, T) :- G", "(T, T) :- G, G", "(T, T) :- G, G, G"]);
                text += &format!("p{level}{}.\n", self.fill(&pattern, level, 0));
            }
        }
        text + "%? p0(A, B), findall(_D, d(_D), Ds)\n%? p1(a, B)\n%? p2(A, A), p1(A, B)\n"
    }
}
