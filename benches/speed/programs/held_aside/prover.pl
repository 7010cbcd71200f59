% Rewriting with cut, functor and arg: normal forms, and a check of tautologies by splitting.
normal(not(not(A)), B) :- !, normal(A, B).
normal(not(and(A, B)), C) :- !, normal(or(not(A), not(B)), C).
normal(not(or(A, B)), C) :- !, normal(and(not(A), not(B)), C).
normal(not(iff(A, B)), C) :- !, normal(iff(not(A), B), C).
normal(iff(A, B), C) :- !, normal(and(or(not(A), B), or(A, not(B))), C).
normal(T, U) :- functor(T, F, 2), !, functor(U, F, 2), part(1, T, U), part(2, T, U).
normal(T, T).

part(N, T, U) :- arg(N, T, A), normal(A, B), arg(N, U, B).

valid([and(A, B)|Fs], Ls) :- !, valid([A|Fs], Ls), valid([B|Fs], Ls).
valid([or(A, B)|Fs], Ls) :- !, valid([A,B|Fs], Ls).
valid([L|_], Ls) :- opposite(L, M), memberchk(M, Ls), !.
valid([L|Fs], Ls) :- valid(Fs, [L|Ls]).

opposite(not(A), A) :- !.
opposite(A, not(A)).

chain([P], p(P)) :- !.
chain([P|Ps], iff(p(P), F)) :- chain(Ps, F).

theorem(N) :- numlist(1, N, Ps), reverse(Ps, Qs), chain(Ps, A), chain(Qs, B), normal(iff(A, B), F), valid([F], []).

main :- forall(between(1, 100, _), theorem(6)), print(valid), nl.
