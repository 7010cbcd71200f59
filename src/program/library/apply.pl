% Applying a goal to the elements of lists.

maplist(_, []).
maplist(G, [X|Xs]) :- call(G, X), maplist(G, Xs).

maplist(_, [], []).
maplist(G, [X|Xs], [Y|Ys]) :- call(G, X, Y), maplist(G, Xs, Ys).

maplist(_, [], [], []).
maplist(G, [X|Xs], [Y|Ys], [Z|Zs]) :- call(G, X, Y, Z), maplist(G, Xs, Ys, Zs).

maplist(_, [], [], [], []).
maplist(G, [W|Ws], [X|Xs], [Y|Ys], [Z|Zs]) :- call(G, W, X, Y, Z), maplist(G, Ws, Xs, Ys, Zs).

convlist(_, [], []).
convlist(G, [X|Xs], Ys) :- ( call(G, X, Y) -> Ys = [Y|Rest] ; Ys = Rest ), convlist(G, Xs, Rest).

include(_, [], []).
include(G, [X|Xs], Ins) :- ( call(G, X) -> Ins = [X|Rest] ; Ins = Rest ), include(G, Xs, Rest).

exclude(_, [], []).
exclude(G, [X|Xs], Outs) :- ( call(G, X) -> Outs = Rest ; Outs = [X|Rest] ), exclude(G, Xs, Rest).

partition(_, [], [], []).
partition(G, [X|Xs], Ins, Outs) :-
    ( call(G, X) -> Ins = [X|Ins1], Outs = Outs1 ; Ins = Ins1, Outs = [X|Outs1] ),
    partition(G, Xs, Ins1, Outs1).

partition(_, [], [], [], []).
partition(G, [X|Xs], Less, Equal, Greater) :-
    call(G, X, Order),
    (   Order = (<) -> Less = [X|Rest], partition(G, Xs, Rest, Equal, Greater)
    ;   Order = (=) -> Equal = [X|Rest], partition(G, Xs, Less, Rest, Greater)
    ;   Order = (>) -> Greater = [X|Rest], partition(G, Xs, Less, Equal, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

foldl(_, [], Acc, Acc).
foldl(G, [X|Xs], Acc0, Acc) :- call(G, X, Acc0, Acc1), foldl(G, Xs, Acc1, Acc).

foldl(_, [], [], Acc, Acc).
foldl(G, [X|Xs], [Y|Ys], Acc0, Acc) :- call(G, X, Y, Acc0, Acc1), foldl(G, Xs, Ys, Acc1, Acc).

foldl(_, [], [], [], Acc, Acc).
foldl(G, [X|Xs], [Y|Ys], [Z|Zs], Acc0, Acc) :-
    call(G, X, Y, Z, Acc0, Acc1),
    foldl(G, Xs, Ys, Zs, Acc1, Acc).

foldl(_, [], [], [], [], Acc, Acc).
foldl(G, [W|Ws], [X|Xs], [Y|Ys], [Z|Zs], Acc0, Acc) :-
    call(G, W, X, Y, Z, Acc0, Acc1),
    foldl(G, Ws, Xs, Ys, Zs, Acc1, Acc).

scanl(_, [], Acc, [Acc]).
scanl(G, [X|Xs], Acc, [Acc,Next|Accs]) :- call(G, X, Acc, Next), scanl(G, Xs, Next, [Next|Accs]).

scanl(_, [], [], Acc, [Acc]).
scanl(G, [X|Xs], [Y|Ys], Acc, [Acc,Next|Accs]) :-
    call(G, X, Y, Acc, Next),
    scanl(G, Xs, Ys, Next, [Next|Accs]).
