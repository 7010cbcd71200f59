% Very deep arithmetic recursion, and a loop with conditions.
ack(0, N, R) :- !, R is N+1.
ack(M, 0, R) :- !, K is M-1, ack(K, 1, R).
ack(M, N, R) :- K is M-1, L is N-1, ack(M, L, S), ack(K, S, R).

collatz(1, S, S) :- !.
collatz(N, S, T) :- ( N mod 2 =:= 0 -> M is N // 2 ; M is 3*N+1 ), R is S+1, collatz(M, R, T).

main :-
    ack(3, 8, R), print(R), nl,
    aggregate_all(max(S), ( between(1, 10000, N), collatz(N, 0, S) ), Longest), print(Longest), nl.
