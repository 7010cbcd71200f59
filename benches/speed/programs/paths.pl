% Search with negation: every path of a knight on a small board that repeats no square.
jump(1, 2). jump(2, 1). jump(-1, 2). jump(-2, 1). jump(1, -2). jump(2, -1). jump(-1, -2). jump(-2, -1).

move(X/Y, U/V) :- jump(A, B), U is X+A, U >= 1, U =< 5, V is Y+B, V >= 1, V =< 4.

among(X, [X|_]).
among(X, [_|Xs]) :- among(X, Xs).

tour(0, _, Path, Path).
tour(N, From, Seen, Path) :- N > 0, move(From, To), \+ among(To, Seen), M is N-1, tour(M, To, [To|Seen], Path).

main :- forall(member(S, [1/1, 1/2, 2/2]), ( aggregate_all(count, tour(19, S, [S], _), N), print(N), nl )).
