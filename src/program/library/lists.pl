% Lists. Those that the rewriting tree has too give its answers, in SWI-Prolog's order.

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

append(Lists, Joined) :- must_be(list, Lists), append_each(Lists, Joined).

append_each([], []).
append_each([Xs|Xss], Zs) :- append(Xs, Ys, Zs), append_each(Xss, Ys).

prefix([], _).
prefix([X|Xs], [X|Ys]) :- prefix(Xs, Ys).

% Looking one element ahead leaves no choice point after the last.
member(X, [Y|Ys]) :- member_from(Ys, Y, X).

member_from(_, X, X).
member_from([Y|Ys], _, X) :- member_from(Ys, Y, X).

select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).

select(X, [X|Xs], Y, [Y|Xs]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

selectchk(X, Xs, Rest) :- ( select(X, Xs, Found) -> Rest = Found ).

selectchk(X, Xs, Y, Ys) :- ( select(X, Xs, Y, Ys) -> true ).

nextto(X, Y, [X,Y|_]).
nextto(X, Y, [_|Zs]) :- nextto(X, Y, Zs).

delete([], _, []).
delete([X|Xs], Y, Kept) :- ( X \= Y -> Kept = [X|Rest] ; Kept = Rest ), delete(Xs, Y, Rest).

nth0(Index, List, X) :- nth_from(0, Index, List, X).

nth1(Index, List, X) :- nth_from(1, Index, List, X).

nth_from(First, Index, List, X) :-
    (   var(Index) -> List = [Y|Ys], each_position(Ys, Y, First, Index, X)
    ;   '$drop'(Index, First, List, [X|_])
    ).

each_position(_, X, Index, Index, X).
each_position([Y|Ys], _, Here, Index, X) :- Next is Here + 1, each_position(Ys, Y, Next, Index, X).

nth0(Index, List, X, Rest) :- select_nth(nonneg, 0, Index, List, X, Rest).

nth1(Index, List, X, Rest) :- select_nth(positive_integer, 1, Index, List, X, Rest).

select_nth(Type, First, Index, List, X, Rest) :-
    (   var(Index) -> select_counting(List, First, Index, X, Rest)
    ;   must_be(Type, Index),
        Skipped is Index - First,
        length(Before, Skipped),
        append(Before, [X|After], List),
        append(Before, After, Rest)
    ).

select_counting([X|Xs], Index, Index, X, Xs).
select_counting([Y|Xs], Here, Index, X, [Y|Ys]) :-
    Next is Here + 1,
    select_counting(Xs, Next, Index, X, Ys).

last([X|Xs], Last) :- last_from(Xs, X, Last).

last_from([], X, X).
last_from([X|Xs], _, Last) :- last_from(Xs, X, Last).

proper_length(List, Length) :- is_list(List), length(List, Found), Length = Found.

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

% The lengths come first so that it ends whichever list is given.
reverse(Xs, Ys) :- ( var(Ys), is_list(Xs) -> true ; same_length(Xs, Ys) ), reverse_onto(Xs, [], Ys).

reverse_onto([], Ys, Ys).
reverse_onto([X|Xs], Acc, Ys) :- reverse_onto(Xs, [X|Acc], Ys).

permutation(Xs, Ys) :-
    must_be(list_or_partial_list, Xs),
    must_be(list_or_partial_list, Ys),
    same_length(Xs, Ys),
    select_each(Ys, Xs).

select_each([], []).
select_each([Y|Ys], Xs) :- select(Y, Xs, Rest), select_each(Ys, Rest).

flatten(Nested, Flat) :- leaves_before(Nested, [], Leaves), Flat = Leaves.

leaves_before(Tree, End, Leaves) :-
    (   var(Tree) -> Leaves = [Tree|End]
    ;   Tree = [] -> Leaves = End
    ;   Tree = [First|Rest] -> leaves_before(First, Middle, Leaves), leaves_before(Rest, End, Middle)
    ;   Leaves = [Tree|End]
    ).

clumped([], []).
clumped([X|Xs], [X-Count|Counts]) :- run_length(Xs, X, 1, Count, Rest), clumped(Rest, Counts).

run_length(List, X, SoFar, Count, Rest) :-
    (   List = [Y|Ys], Y == X -> More is SoFar + 1, run_length(Ys, X, More, Count, Rest)
    ;   Count = SoFar, Rest = List
    ).

% Order.

max_member(Max, List) :-
    '$needs_list'(List, lists:max_member(Max, List)),
    max_member(@=<, Max, List).

min_member(Min, List) :-
    '$needs_list'(List, lists:min_member(Min, List)),
    min_member(@=<, Min, List).

max_member(AtMost, Max, List) :-
    '$needs_list'(List, lists:max_member(AtMost, Max, List)),
    List = [X|Xs],
    foldl(greater_by(AtMost), Xs, X, Max).

min_member(AtMost, Min, List) :-
    '$needs_list'(List, lists:min_member(AtMost, Min, List)),
    List = [X|Xs],
    foldl(lesser_by(AtMost), Xs, X, Min).

greater_by(AtMost, X, Best, Greater) :- ( call(AtMost, X, Best) -> Greater = Best ; Greater = X ).

lesser_by(AtMost, X, Best, Lesser) :- ( call(AtMost, Best, X) -> Lesser = Best ; Lesser = X ).

% A merge sort. Of elements that compare equal, only the first stays.
predsort(Compare, List, Sorted) :-
    must_be(list, List),
    sorted_by(List, Compare, Found),
    Sorted = Found.

sorted_by([], _, []) :- !.
sorted_by([X], _, [X]) :- !.
sorted_by([X,Y], Compare, Sorted) :- !,
    call(Compare, Order, X, Y),
    pair_in_order(Order, X, Y, Sorted).
sorted_by(List, Compare, Sorted) :-
    length(List, Length),
    Half is Length // 2,
    length(Front, Half),
    append(Front, Back, List),
    sorted_by(Front, Compare, Xs),
    sorted_by(Back, Compare, Ys),
    merged_by(Xs, Ys, Compare, Sorted).

pair_in_order(<, X, Y, [X,Y]).
pair_in_order(=, X, _, [X]).
pair_in_order(>, X, Y, [Y,X]).

merged_by([], Ys, _, Ys) :- !.
merged_by(Xs, [], _, Xs) :- !.
merged_by([X|Xs], [Y|Ys], Compare, [Z|Zs]) :-
    call(Compare, Order, X, Y),
    !,
    (   Order = (<) -> Z = X, merged_by(Xs, [Y|Ys], Compare, Zs)
    ;   Order = (>) -> Z = Y, merged_by([X|Xs], Ys, Compare, Zs)
    ;   Order = (=), Z = X, merged_by(Xs, Ys, Compare, Zs)
    ).

% Numbers. Floats round differently in another order, so the sum goes from the left.

sum_list(Xs, Sum) :- '$needs_list'(Xs, lists:sum_list(Xs, 0, Sum)), sum_onto(Xs, 0, Sum).

sumlist(Xs, Sum) :- sum_list(Xs, Sum).

sum_onto([], Sum, Sum).
sum_onto([X|Xs], Acc, Sum) :- Next is Acc + X, sum_onto(Xs, Next, Sum).

max_list(List, Max) :-
    '$needs_list'(List, lists:max_list(List, Max)),
    List = [X|Xs],
    max_onto(Xs, X, Max).

max_onto([], Max, Max).
max_onto([X|Xs], Acc, Max) :- Next is max(X, Acc), max_onto(Xs, Next, Max).

min_list(List, Min) :-
    '$needs_list'(List, lists:min_list(List, Min)),
    List = [X|Xs],
    min_onto(Xs, X, Min).

min_onto([], Min, Min).
min_onto([X|Xs], Acc, Min) :- Next is min(X, Acc), min_onto(Xs, Next, Min).

numlist(Low, High, Numbers) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    numbers_from(Low, High, Numbers).

numbers_from(Low, High, [Low|Numbers]) :-
    ( Low < High -> Next is Low + 1, numbers_from(Next, High, Numbers) ; Numbers = [] ).

% Sets, in any order.

is_set(List) :- is_list(List), sort(List, Set), same_length(List, Set).

% Of equal elements, the first stays.
list_to_set(List, Set) :-
    must_be(list, List),
    length(List, Length),
    numlist(0, Length, [_|Places]),
    pairs_keys_values(Placed, List, Places),
    sort(1, @<, Placed, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).

subset(Xs, Ys) :- '$needs_list'(Xs, lists:subset(Xs, Ys)), maplist(is_among(Ys), Xs).

intersection(Xs, Ys, Both) :-
    '$needs_list'(Xs, lists:intersection(Xs, Ys, Both)),
    include(is_among(Ys), Xs, Both).

subtract(Xs, Ys, Rest) :-
    '$needs_list'(Xs, lists:subtract(Xs, Ys, Rest)),
    exclude(is_among(Ys), Xs, Rest).

union(Xs, Ys, Either) :-
    '$needs_list'(Xs, lists:union(Xs, Ys, Either)),
    subtract(Xs, Ys, Others),
    append(Others, Ys, Either).

is_among(List, X) :- memberchk(X, List).
