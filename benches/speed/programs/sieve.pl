% A sieve and a counter in the database: assert and retract.
:- dynamic candidate/1, prime/1, count/1.

fill(I, N) :- I > N, !.
fill(I, N) :- assertz(candidate(I)), J is I+1, fill(J, N).

strike(I, _, N) :- I > N, !.
strike(I, P, N) :- ( retract(candidate(I)) -> true ; true ), J is I+P, strike(J, P, N).

sift(N) :-
    retract(candidate(P)), !,
    assertz(prime(P)), retract(count(C)), D is C+1, assertz(count(D)),
    Square is P*P, strike(Square, P, N), sift(N).
sift(_).

main :- assertz(count(0)), fill(2, 80000), sift(80000), count(C), print(C), nl.
