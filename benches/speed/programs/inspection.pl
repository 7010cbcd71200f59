% Walking and rebuilding terms with functor and arg.
tree(0, leaf(a, 1)) :- !.
tree(N, node(L, N, R)) :- M is N-1, tree(M, L), tree(M, R).

replace(Old, New, Old, New) :- !.
replace(_, _, T, T) :- atomic(T), !.
replace(Old, New, T, U) :- functor(T, F, N), functor(U, F, N), replace_args(N, Old, New, T, U).

replace_args(0, _, _, _, _) :- !.
replace_args(N, Old, New, T, U) :-
    arg(N, T, A), arg(N, U, B), replace(Old, New, A, B), M is N-1, replace_args(M, Old, New, T, U).

size(T, 1) :- atomic(T), !.
size(T, S) :- functor(T, _, N), size_args(N, T, 1, S).

size_args(0, _, S, S) :- !.
size_args(N, T, S0, S) :- arg(N, T, A), size(A, K), S1 is S0+K, M is N-1, size_args(M, T, S1, S).

main :- tree(12, T), forall(between(1, 20, K), ( replace(a, f(K), T, U), size(U, S), print(S), nl )).
