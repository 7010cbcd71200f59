% Sets as lists in the standard order, with no duplicates.

is_ordset(List) :- is_list(List), sort(List, Set), Set == List.

list_to_ord_set(List, Set) :- sort(List, Set).

ord_empty([]).

ord_seteq(Xs, Ys) :- Xs == Ys.

% It skips four elements at a time, and then two. That shows only on a list that is not in order.
ord_memberchk(X, Set) :-
    (   Set = [A,B,C,D|Later]
    ->  ( X @> D -> ord_memberchk(X, Later) ; X == D -> true ; X @> B -> X == C ; ord_either(X, A, B) )
    ;   Set = [A,B|Later] -> ( X @> B -> ord_memberchk(X, Later) ; ord_either(X, A, B) )
    ;   Set = [A], X == A
    ).

ord_either(X, A, B) :- ( X == A -> true ; X == B ).

ord_add_element(Set, X, Larger) :- ord_union(Set, [X], Larger).

ord_del_element(Set, X, Smaller) :- ord_subtract(Set, [X], Smaller).

ord_selectchk(X, Set, Rest) :-
    (   Set = [Y|Ys], Rest = [Y|Others], Y @< X -> ord_selectchk(X, Ys, Others)
    ;   Set = [X|Rest], \+ ( Rest = [Next|_], Next @=< X )
    ).

ord_subset(Xs, Ys) :- ord_subtract(Xs, Ys, []).

ord_disjoint(Xs, Ys) :- ord_intersection(Xs, Ys, []).

ord_intersect(Xs, Ys) :- \+ ord_disjoint(Xs, Ys).

ord_intersect(Xs, Ys, Both) :- ord_intersection(Xs, Ys, Both).

ord_union(Xs, Ys, Set) :- ord_merge(Xs, Ys, keep, keep, keep, Set).

ord_intersection(Xs, Ys, Set) :- ord_merge(Xs, Ys, drop, keep, drop, Set).

ord_subtract(Xs, Ys, Set) :- ord_merge(Xs, Ys, keep, drop, drop, Set).

ord_symdiff(Xs, Ys, Set) :- ord_merge(Xs, Ys, keep, drop, keep, Set).

ord_union(Xs, Ys, Set, New) :- ord_union(Xs, Ys, Set), ord_subtract(Ys, Xs, New).

ord_intersection(Xs, Ys, Set, Rest) :- ord_intersection(Xs, Ys, Set), ord_subtract(Ys, Xs, Rest).

ord_union(Sets, Set) :- append(Sets, All), sort(All, Set).

ord_intersection(Sets, Set) :-
    must_be(list, Sets),
    Sets = [First|Others],
    foldl(ord_intersection, Others, First, Set).

% The three words say what becomes of the elements of the left set only, of both, and of the right.
ord_merge(Xs, Ys, Left, Both, Right, Set) :-
    (   var(Xs) -> instantiation_error(Xs)
    ;   Xs = [] -> ( Right = keep -> Set = Ys ; Set = [] )
    ;   var(Ys) -> instantiation_error(Ys)
    ;   Ys = [] -> ( Left = keep -> Set = Xs ; Set = [] )
    ;   Xs = [X|Xs1], Ys = [Y|Ys1]
    ->  compare(Order, X, Y),
        (   Order = (<) -> ord_take(Left, X, Set, Rest), ord_merge(Xs1, Ys, Left, Both, Right, Rest)
        ;   Order = (>) -> ord_take(Right, Y, Set, Rest), ord_merge(Xs, Ys1, Left, Both, Right, Rest)
        ;   ord_take(Both, X, Set, Rest), ord_merge(Xs1, Ys1, Left, Both, Right, Rest)
        )
    ;   must_be(list, Xs), must_be(list, Ys)
    ).

ord_take(keep, X, [X|Rest], Rest).
ord_take(drop, _, Rest, Rest).
