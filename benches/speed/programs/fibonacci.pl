% Doubly recursive arithmetic, with cuts.
fib(0, 1) :- !.
fib(1, 1) :- !.
fib(N, F) :- A is N-1, B is N-2, fib(A, FA), fib(B, FB), F is FA+FB.

main :- fib(30, F), print(F), nl.
