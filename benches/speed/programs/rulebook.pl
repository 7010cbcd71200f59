% A rule compiler: it turns a table into clauses with tests and cuts, and then runs them.
band(0, 0). band(900, 10). band(3800, 22). band(8400, 32). band(16000, 37). band(40000, 45).

learn :-
    forall(band(From, Rate),
        asserta((tax(Income, Tax) :- Income > From, !, tax(From, Below), Tax is Below + (Income-From)*Rate//100))),
    assertz(tax(0, 0)),
    assertz((total(0, Sum, Sum) :- !)),
    assertz((total(N, Sum0, Sum) :-
        Income is N*7919 mod 60000, tax(Income, Tax), Sum1 is Sum0+Tax, M is N-1, total(M, Sum1, Sum))).

main :- learn, total(200000, 0, Sum), print(Sum), nl.
