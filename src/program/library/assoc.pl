% Association lists, as AVL trees of the same shape as SWI-Prolog's. A tree is `t`, or
% `t(Key, Value, Lean, Left, Right)`, where `<` leans left, `>` leans right and `-` is level.

empty_assoc(t).

get_assoc(Key, Assoc, Value) :- must_be_assoc(Assoc), assoc_value(Assoc, Key, Value).

must_be_assoc(Assoc) :-
    (   var(Assoc) -> instantiation_error(Assoc)
    ;   Assoc = t(_, _, _, _, _) -> true
    ;   Assoc = t -> true
    ;   type_error(btree, Assoc)
    ).

assoc_value(t(K, V, _, L, R), Key, Value) :-
    compare(Order, Key, K),
    ( Order = (<) -> assoc_value(L, Key, Value) ; Order = (>) -> assoc_value(R, Key, Value) ; Value = V ).

get_assoc(Key, Assoc, Old, Changed, New) :-
    get_assoc(Key, Assoc, Old), put_assoc(Key, Assoc, New, Changed).

gen_assoc(Key, Assoc, Value) :-
    (   ground(Key) -> get_assoc(Key, Assoc, Value)
    ;   assoc_to_list(Assoc, Pairs), member(Key-Value, Pairs)
    ).

min_assoc(Assoc, Key, Value) :-
    must_be_assoc(Assoc),
    Assoc = t(K, V, _, L, _),
    ( L = t -> Key-Value = K-V ; min_assoc(L, Key, Value) ).

max_assoc(Assoc, Key, Value) :-
    must_be_assoc(Assoc),
    Assoc = t(K, V, _, _, R),
    ( R = t -> Key-Value = K-V ; max_assoc(R, Key, Value) ).

assoc_to_list(Assoc, Pairs) :- must_be(nonvar, Assoc), assoc_pairs(Assoc, [], Pairs).

assoc_pairs(t, Pairs, Pairs).
assoc_pairs(t(K, V, _, L, R), Later, Pairs) :-
    assoc_pairs(R, Later, Greater),
    assoc_pairs(L, [K-V|Greater], Pairs).

assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).

assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).

map_assoc(Goal, Assoc) :- assoc_to_values(Assoc, Values), maplist(Goal, Values).

map_assoc(Goal, Assoc, Mapped) :- must_be_assoc(Assoc), assoc_mapped(Assoc, Goal, Mapped).

assoc_mapped(t, _, t).
assoc_mapped(t(K, V, Lean, L, R), Goal, t(K, W, Lean, L1, R1)) :-
    assoc_mapped(L, Goal, L1),
    call(Goal, V, W),
    assoc_mapped(R, Goal, R1).

is_assoc(Assoc) :- assoc_height(Assoc, _), assoc_to_keys(Assoc, Keys), is_ordset(Keys).

assoc_height(Assoc, Height) :-
    nonvar(Assoc),
    (   Assoc = t -> Height = 0
    ;   Assoc = t(_, _, Lean, L, R),
        assoc_height(L, Left),
        assoc_height(R, Right),
        assoc_lean(Left, Right, Lean),
        Height is max(Left, Right) + 1
    ).

assoc_lean(Left, Right, Lean) :-
    ( Left > Right -> Lean = (<) ; Left < Right -> Lean = (>) ; Lean = (-) ).

list_to_assoc(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    ( assoc_of_sorted(Sorted, Found) -> Assoc = Found ; domain_error(unique_key_pairs, Pairs) ).

ord_list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    ( assoc_of_sorted(Pairs, Found) -> Assoc = Found ; domain_error(key_ordered_pairs, Pairs) ).

assoc_of_sorted(Pairs, Assoc) :-
    pairs_keys(Pairs, Keys),
    is_ordset(Keys),
    length(Pairs, Size),
    assoc_of_size(Size, Pairs, [], _, Assoc).

assoc_of_size(0, Pairs, Pairs, 0, t) :- !.
assoc_of_size(Size, Pairs, Rest, Height, t(K, V, Lean, L, R)) :-
    LeftSize is Size // 2,
    RightSize is Size - 1 - LeftSize,
    assoc_of_size(LeftSize, Pairs, [K-V|Greater], Left, L),
    assoc_of_size(RightSize, Greater, Rest, Right, R),
    assoc_lean(Left, Right, Lean),
    Height is Left + 1.

put_assoc(Key, Assoc, Value, New) :- must_be_assoc(Assoc), assoc_put(Assoc, Key, Value, New, _).

% The last argument says what became of the height: `same`, `higher` or `lower`.
assoc_put(t, Key, Value, t(Key, Value, -, t, t), higher).
assoc_put(t(K, V, Lean, L, R), Key, Value, New, Height) :-
    compare(Order, Key, K),
    (   Order = (<)
    ->  assoc_put(L, Key, Value, L1, Left), assoc_new_left(Left, t(K, V, Lean, L1, R), New, Height)
    ;   Order = (>)
    ->  assoc_put(R, Key, Value, R1, Right), assoc_new_right(Right, t(K, V, Lean, L, R1), New, Height)
    ;   New = t(K, Value, Lean, L, R), Height = same
    ).

del_assoc(Key, Assoc, Value, New) :- must_be_assoc(Assoc), assoc_del(Assoc, Key, Value, New, _).

assoc_del(t(K, V, Lean, L, R), Key, Value, New, Height) :-
    compare(Order, Key, K),
    (   Order = (<)
    ->  assoc_del(L, Key, Value, L1, Left), assoc_new_left(Left, t(K, V, Lean, L1, R), New, Height)
    ;   Order = (>)
    ->  assoc_del(R, Key, Value, R1, Right), assoc_new_right(Right, t(K, V, Lean, L, R1), New, Height)
    ;   Value = V, assoc_join(Lean, L, R, New, Height)
    ).

assoc_join(_, t, R, New, lower) :- !, New = R.
assoc_join(_, L, t, New, lower) :- !, New = L.
assoc_join(>, L, R, New, Height) :- !,
    min_assoc(R, K, V),
    assoc_del(R, K, _, R1, Right),
    assoc_new_right(Right, t(K, V, >, L, R1), New, Height).
assoc_join(Lean, L, R, New, Height) :-
    max_assoc(L, K, V),
    assoc_del(L, K, _, L1, Left),
    assoc_new_left(Left, t(K, V, Lean, L1, R), New, Height).

del_min_assoc(Assoc, Key, Value, New) :-
    min_assoc(Assoc, Key, Value), del_assoc(Key, Assoc, _, New).

del_max_assoc(Assoc, Key, Value, New) :-
    max_assoc(Assoc, Key, Value), del_assoc(Key, Assoc, _, New).

assoc_new_left(same, Tree, Tree, same).
assoc_new_left(higher, Tree, New, Height) :- assoc_tip(<, Tree, New), assoc_grown(New, Height).
assoc_new_left(lower, Tree, New, Height) :- assoc_tip(>, Tree, New), assoc_shrunk(New, Height).

assoc_new_right(same, Tree, Tree, same).
assoc_new_right(higher, Tree, New, Height) :- assoc_tip(>, Tree, New), assoc_grown(New, Height).
assoc_new_right(lower, Tree, New, Height) :- assoc_tip(<, Tree, New), assoc_shrunk(New, Height).

assoc_grown(t(_, _, Lean, _, _), Height) :- ( Lean = (-) -> Height = same ; Height = higher ).

assoc_shrunk(t(_, _, Lean, _, _), Height) :- ( Lean = (-) -> Height = lower ; Height = same ).

% Makes a tree lean one step further to a side, by a rotation if it leans that way already.
assoc_tip(Side, t(K, V, Lean, L, R), New) :-
    (   Lean = (-) -> New = t(K, V, Side, L, R)
    ;   Lean = Side -> assoc_rotate(Side, K, V, L, R, New)
    ;   New = t(K, V, -, L, R)
    ).

assoc_rotate(<, K, V, t(K1, V1, Lean, A, B), R, New) :-
    (   Lean = (<) -> New = t(K1, V1, -, A, t(K, V, -, B, R))
    ;   Lean = (-) -> New = t(K1, V1, >, A, t(K, V, <, B, R))
    ;   assoc_lift(B, K1-V1, A, K-V, R, New)
    ).
assoc_rotate(>, K, V, L, t(K1, V1, Lean, A, B), New) :-
    (   Lean = (>) -> New = t(K1, V1, -, t(K, V, -, L, A), B)
    ;   Lean = (-) -> New = t(K1, V1, <, t(K, V, >, L, A), B)
    ;   assoc_lift(A, K-V, L, K1-V1, B, New)
    ).

% Lifts the root of a middle tree above the entries on both sides of it.
assoc_lift(t(K, V, Lean, A, B), LK-LV, L, RK-RV, R, New) :-
    ( Lean = (>) -> Left = (<) ; Left = (-) ),
    ( Lean = (<) -> Right = (>) ; Right = (-) ),
    New = t(K, V, -, t(LK, LV, Left, L, A), t(RK, RV, Right, B, R)).
