% Symbolic rewriting with cut: differentiate, then simplify.
d(U+V, X, A+B) :- !, d(U, X, A), d(V, X, B).
d(U-V, X, A-B) :- !, d(U, X, A), d(V, X, B).
d(U*V, X, A*V+U*B) :- !, d(U, X, A), d(V, X, B).
d(U/V, X, (A*V-U*B)/(V*V)) :- !, d(U, X, A), d(V, X, B).
d(log(U), X, A/U) :- !, d(U, X, A).
d(X, X, 1) :- !.
d(_, _, 0).

simple(E, E) :- atomic(E), !.
simple(log(U), log(V)) :- !, simple(U, V).
simple(E, S) :- E =.. [Op, A, B], simple(A, X), simple(B, Y), rule(Op, X, Y, S).

rule(+, 0, X, X) :- !.
rule(+, X, 0, X) :- !.
rule(-, X, 0, X) :- !.
rule(*, 0, _, 0) :- !.
rule(*, _, 0, 0) :- !.
rule(*, 1, X, X) :- !.
rule(*, X, 1, X) :- !.
rule(+, X, Y, Z) :- integer(X), integer(Y), !, Z is X+Y.
rule(Op, X, Y, E) :- E =.. [Op, X, Y].

nth(0, E, E) :- !.
nth(N, E, F) :- d(E, x, D), simple(D, S), M is N-1, nth(M, S, F).

main :- forall(between(1, 150, K), nth(4, log(x*x+K)/(x-K), _)), nth(2, x*x*x, F), print(F), nl.
