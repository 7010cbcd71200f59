% Arithmetic on floats.
escape(_, _, _, _, 60, 60) :- !.
escape(X, Y, _, _, N, N) :- X*X + Y*Y > 4.0, !.
escape(X, Y, A, B, N, R) :- U is X*X - Y*Y + A, V is 2.0*X*Y + B, M is N+1, escape(U, V, A, B, M, R).

point(N) :-
    between(0, 159, I), between(0, 159, J),
    A is I/60.0 - 2.0, B is J/60.0 - 1.3,
    escape(0.0, 0.0, A, B, 0, N).

main :- aggregate_all(sum(N), point(N), Sum), print(Sum), nl.
