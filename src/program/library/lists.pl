% Lists.

append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

append([], []).
append([Xs|Xss], Zs) :- append(Xs, Ys, Zs), append(Xss, Ys).

member(X, [X|_]).
member(X, [_|Xs]) :- member(X, Xs).

% succ/2 waits for either side, so these count up or down as the call requires.
length([], 0).
length([_|Xs], N) :- succ(M, N), length(Xs, M).

nth0(0, [X|_], X).
nth0(N, [_|Xs], X) :- succ(M, N), nth0(M, Xs, X).

nth1(N, Xs, X) :- succ(M, N), nth0(M, Xs, X).

select(X, [X|Xs], Xs).
select(X, [Y|Xs], [Y|Ys]) :- select(X, Xs, Ys).

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

% The lengths come first so that these end whichever list is given.
reverse(Xs, Ys) :- same_length(Xs, Ys), reverse_onto(Xs, [], Ys).

reverse_onto([], Ys, Ys).
reverse_onto([X|Xs], Acc, Ys) :- reverse_onto(Xs, [X|Acc], Ys).

permutation(Xs, Ys) :- same_length(Xs, Ys), select_each(Ys, Xs).

select_each([], []).
select_each([Y|Ys], Xs) :- select(Y, Xs, Rest), select_each(Ys, Rest).

last([X], X).
last([_|Xs], X) :- last(Xs, X).

nextto(X, Y, [X,Y|_]).
nextto(X, Y, [_|Zs]) :- nextto(X, Y, Zs).

numlist(N, N, [N]).
numlist(Low, High, [Low|Ns]) :- Low < High, Next is Low + 1, numlist(Next, High, Ns).

% Floats round differently in another order, so this adds from the left, as SWI-Prolog does.
sum_list(Xs, Sum) :- sum_onto(Xs, 0, Sum).

sum_onto([], Sum, Sum).
sum_onto([X|Xs], Acc, Sum) :- Next is Acc + X, sum_onto(Xs, Next, Sum).

max_list([X], X).
max_list([X,Y|Ys], Max) :- Z is max(X, Y), max_list([Z|Ys], Max).

min_list([X], X).
min_list([X,Y|Ys], Min) :- Z is min(X, Y), min_list([Z|Ys], Min).

maplist(_, []).
maplist(G, [X|Xs]) :- call(G, X), maplist(G, Xs).

maplist(_, [], []).
maplist(G, [X|Xs], [Y|Ys]) :- call(G, X, Y), maplist(G, Xs, Ys).

maplist(_, [], [], []).
maplist(G, [X|Xs], [Y|Ys], [Z|Zs]) :- call(G, X, Y, Z), maplist(G, Xs, Ys, Zs).

maplist(_, [], [], [], []).
maplist(G, [W|Ws], [X|Xs], [Y|Ys], [Z|Zs]) :- call(G, W, X, Y, Z), maplist(G, Ws, Xs, Ys, Zs).

foldl(_, [], Acc, Acc).
foldl(G, [X|Xs], Acc0, Acc) :- call(G, X, Acc0, Acc1), foldl(G, Xs, Acc1, Acc).

prefix([], _).
prefix([X|Xs], [X|Ys]) :- prefix(Xs, Ys).

select(X, [X|Xs], Y, [Y|Xs]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

sumlist(Xs, Sum) :- sum_list(Xs, Sum).

memberchk(X, [Y|Ys]) :- ( X = Y -> true ; memberchk(X, Ys) ).

delete([], _, []).
delete([X|Xs], Y, Kept) :- ( X \= Y -> Kept = [X|Rest] ; Kept = Rest ), delete(Xs, Y, Rest).

include(G, Xs, Ins) :- partition(G, Xs, Ins, _).

exclude(G, Xs, Outs) :- partition(G, Xs, _, Outs).

partition(_, [], [], []).
partition(G, [X|Xs], Ins, Outs) :-
    ( call(G, X) -> Ins = [X|Ins1], Outs = Outs1 ; Ins = Ins1, Outs = [X|Outs1] ),
    partition(G, Xs, Ins1, Outs1).
