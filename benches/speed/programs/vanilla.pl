% A meta-interpreter over clause/2.
:- dynamic app/3, rev/2, upto/2.
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
rev([], []).
rev([H|T], R) :- rev(T, S), app(S, [H], R).
upto(0, []).
upto(N, [N|T]) :- N > 0, M is N-1, upto(M, T).

solve(true) :- !.
solve((A, B)) :- !, solve(A), solve(B).
solve(A > B) :- !, A > B.
solve(A is B) :- !, A is B.
solve(Goal) :- clause(Goal, Body), solve(Body).

main :- forall(between(1, 60, _), solve((upto(120, L), rev(L, _)))), solve((upto(5, K), rev(K, R))), print(R), nl.
