% Type inference for a small functional language, with let-polymorphism by copying.
type(_, num(_), int).
type(Env, var(X), T) :- bound(X, Env, Scheme), instance(Scheme, T).
type(Env, fun(X, Body), (A -> B)) :- type([X-mono(A)|Env], Body, B).
type(Env, app(F, Arg), B) :- type(Env, F, (A -> B)), type(Env, Arg, A).
type(Env, pair(L, R), A * B) :- type(Env, L, A), type(Env, R, B).
type(Env, let(X, Value, Body), T) :- type(Env, Value, V), type([X-poly(V)|Env], Body, T).

bound(X, [Y-S|Env], Scheme) :- ( X == Y -> Scheme = S ; bound(X, Env, Scheme) ).

instance(mono(T), T).
instance(poly(T), Copy) :- copy_term(T, Copy).

nested(0, num(0)) :- !.
nested(N, app(app(var(twice), var(id)), app(app(var(first), Inner), pair(num(N), var(id))))) :-
    M is N-1, nested(M, Inner).

program(let(id, fun(x, var(x)), let(first, fun(x, fun(y, var(x))),
        let(twice, fun(f, fun(x, app(var(f), app(var(f), var(x))))), Body)))) :- nested(40, Body).

main :- program(P), forall(between(1, 2000, _), type([], P, _)), type([], P, T), print(T), nl.
