% Random choices.

random(X) :- X is random_float.

random(Low, High, X) :-
    must_be(number, Low),
    must_be(number, High),
    (   integer(Low), integer(High) -> X is Low + random(High - Low)
    ;   X is Low + (High - Low) * random_float
    ).

random_between(Low, High, X) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    X is Low + random(High - Low + 1).

maybe :- maybe(1, 2).

maybe(Chance) :- must_be(between(0.0, 1.0), Chance), random_float < Chance.

maybe(Wins, Tries) :- must_be(between(0, Tries), Wins), random(Tries) < Wins.

random_member(X, List) :- '$random_place'(List, Place), nth1(Place, List, X).

random_select(X, List, Rest) :-
    ( is_list(List) -> '$random_place'(List, Place) ; '$random_place'([X|Rest], Place) ),
    nth1(Place, List, X, Rest).

'$random_place'(List, Place) :-
    must_be(list, List), length(List, Length), random_between(1, Length, Place).

random_permutation(List, Shuffled) :-
    (   \+ is_list(List), is_list(Shuffled) -> random_permutation(Shuffled, List)
    ;   must_be(list, List),
        pairs_keys_values(Pairs, Keys, List),
        maplist(random, Keys),
        keysort(Pairs, Sorted),
        pairs_values(Sorted, Shuffled)
    ).

randseq(Size, Most, Numbers) :- randset(Size, Most, Set), random_permutation(Set, Numbers).

randset(Size, Most, Set) :-
    must_be(nonneg, Size),
    Size =< Most,
    First is Most - Size + 1,
    findall(Bound, between(First, Most, Bound), Bounds),
    foldl('$sample', Bounds, [], Set).

% A step of Floyd's method.
'$sample'(Bound, Set, Larger) :-
    random_between(1, Bound, Drawn),
    ( ord_memberchk(Drawn, Set) -> New = Bound ; New = Drawn ),
    ord_add_element(Set, New, Larger).
