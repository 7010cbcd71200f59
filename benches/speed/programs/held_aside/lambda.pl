% An interpreter for a functional language, with environments and closures.
eval(N, _, N) :- integer(N), !.
eval(X, Env, V) :- atom(X), !, lookup(Env, X, V).
eval(fun(X, Body), Env, closure(X, Body, Env)).
eval(rec(F, X, Body), Env, recursive(F, X, Body, Env)).
eval(app(F, A), Env, V) :- eval(F, Env, G), eval(A, Env, W), applied(G, W, V).
eval(if(A < B, Then, Else), Env, V) :-
    eval(A, Env, X), eval(B, Env, Y), ( X < Y -> eval(Then, Env, V) ; eval(Else, Env, V) ).
eval(A+B, Env, V) :- eval(A, Env, X), eval(B, Env, Y), V is X+Y.
eval(A-B, Env, V) :- eval(A, Env, X), eval(B, Env, Y), V is X-Y.

applied(closure(X, Body, Env), W, V) :- eval(Body, [X=W|Env], V).
applied(recursive(F, X, Body, Env), W, V) :- eval(Body, [X=W, F=recursive(F, X, Body, Env)|Env], V).

lookup([Y=W|Env], X, V) :- ( X == Y -> V = W ; lookup(Env, X, V) ).

main :-
    Choose = rec(c, n, fun(k, if(k < 1, 1, if(n < k+1, 1, app(app(c, n-1), k-1) + app(app(c, n-1), k))))),
    eval(app(app(Choose, 18), 9), [], V), print(V), nl.
