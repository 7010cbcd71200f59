% Joins over facts that the program asserts first.
:- dynamic employee/3, department/2, manages/2.

fill :-
    forall(between(1, 6000, E), ( D is E*7 mod 97, S is E*E mod 5003, assertz(employee(E, D, S)) )),
    forall(between(0, 96, D), ( F is D mod 9, assertz(department(D, F)) )),
    forall(between(2, 6000, E), ( M is E // 3 + 1, assertz(manages(M, E)) )).

earns_more(E) :- manages(M, E), employee(E, _, S), employee(M, _, T), S > T.

close_in_pay(A, B) :- department(D, _), employee(A, D, S), employee(B, D, T), A < B, abs(S-T) < 20.

main :-
    fill,
    findall(E, earns_more(E), Es), length(Es, N),
    findall(A-B, close_in_pay(A, B), Pairs), length(Pairs, M),
    print(N-M), nl.
