% Quicksort and merge sort of scattered numbers.
numbers(0, _, []) :- !.
numbers(N, S, [X|Xs]) :- T is (S*1103515245+12345) mod 2147483648, X is T >> 8, M is N-1, numbers(M, T, Xs).

quick([], R, R).
quick([X|Xs], R, R0) :- split(Xs, X, Small, Large), quick(Large, R1, R0), quick(Small, R, [X|R1]).

split([], _, [], []).
split([X|Xs], P, [X|Ss], Ls) :- X =< P, !, split(Xs, P, Ss, Ls).
split([X|Xs], P, Ss, [X|Ls]) :- split(Xs, P, Ss, Ls).

halves([], [], []).
halves([X|Xs], [X|As], Bs) :- halves(Xs, Bs, As).

merged([], Ys, Ys) :- !.
merged(Xs, [], Xs) :- !.
merged([X|Xs], [Y|Ys], [Z|Zs]) :-
    ( X @=< Y -> Z = X, merged(Xs, [Y|Ys], Zs) ; Z = Y, merged([X|Xs], Ys, Zs) ).

by_merging([], []) :- !.
by_merging([X], [X]) :- !.
by_merging(Xs, Zs) :- halves(Xs, As, Bs), by_merging(As, Cs), by_merging(Bs, Ds), merged(Cs, Ds, Zs).

main :- numbers(50000, 1, Xs), quick(Xs, S, []), by_merging(Xs, S), last(S, Max), print(Max), nl.
