% The library: maplist, foldl, association lists and sorting.
key(N, K) :- K is N*N mod 4099.
odd(N) :- N mod 2 =:= 1.
add(X, A, B) :- B is A+X.

tally(K, A, B) :- ( get_assoc(K, A, N) -> M is N+1 ; M = 1 ), put_assoc(K, A, M, B).

round(Size, Sum-Distinct) :-
    numlist(1, Size, Ns), maplist(key, Ns, Ks), include(odd, Ks, Odd), foldl(add, Odd, 0, Sum),
    empty_assoc(Empty), foldl(tally, Ks, Empty, Counts), assoc_to_keys(Counts, Keys),
    sort(Ks, Keys), length(Keys, Distinct).

main :- forall(member(Size, [20000, 30000, 40000]), ( round(Size, R), print(R), nl )).
