% Dynamic programming with asserted results, and a queue of work in the database.
:- dynamic known/3, queued/2, reached/1.

ways(_, 0, 1) :- !.
ways(0, _, 1) :- !.
ways(X, Y, N) :- known(X, Y, N), !.
ways(X, Y, N) :- A is X-1, B is Y-1, ways(A, Y, P), ways(X, B, Q), N is (P+Q) mod 1000003, assertz(known(X, Y, N)).

next(N, M) :- M is (2*N+1) mod 30011.
next(N, M) :- M is 3*N mod 30011.

spread(Last, Depth) :-
    (   retract(queued(N, D))
    ->  E is D+1,
        forall(( next(N, M), \+ reached(M) ), ( assertz(reached(M)), assertz(queued(M, E)) )),
        spread(D, Depth)
    ;   Depth = Last
    ).

main :- ways(150, 150, N), print(N), nl, assertz(queued(1, 0)), spread(0, D), print(D), nl.
