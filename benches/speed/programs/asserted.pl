% Rules that the program asserts before it runs them.
learn :-
    assertz(app([], L, L)),
    assertz((app([H|T], L, [H|R]) :- app(T, L, R))),
    assertz(rev([], [])),
    assertz((rev([H|T], R) :- rev(T, S), app(S, [H], R))).

main :-
    learn, numlist(1, 30, L),
    forall(between(1, 4000, _), rev(L, _)),
    rev(L, [First|_]), print(First), nl.
