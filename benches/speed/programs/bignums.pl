% Integers of thousands of digits, and integers just too large for a word.
factorial(0, 1) :- !.
factorial(N, F) :- M is N-1, factorial(M, G), F is N*G.

scramble(0, X, X) :- !.
scramble(N, X, Z) :-
    Y is (X*6364136223846793005 + 1442695040888963407) mod 18446744073709551616,
    M is N-1, scramble(M, Y, Z).

main :- forall(between(1, 20, _), factorial(2000, _)), scramble(300000, 1, X), print(X), nl.
