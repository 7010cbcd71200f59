% A merge sort that loses an element: find the faulty clause.
% Try: d asks whether goals are right. Answer y or n until it names a line.
sort_([], []).
sort_([X], [X]).
sort_([X,Y|Zs], Sorted) :-
    split([X,Y|Zs], Left, Right),
    sort_(Left, A), sort_(Right, B),
    merge(A, B, Sorted).

split([], [], []).
split([X|Xs], [X|Ys], Zs) :- split(Xs, Zs, Ys).

merge([], Ys, Ys).
merge([X|Xs], [], [X|Xs]).
merge([X|Xs], [Y|Ys], [X|Zs]) :- X < Y, merge(Xs, [Y|Ys], Zs).
merge([X|Xs], [Y|Ys], [X|Zs]) :- X =:= Y, merge(Xs, Ys, Zs).
merge([X|Xs], [Y|Ys], [Y|Zs]) :- X > Y, merge([X|Xs], Ys, Zs).

?- sort_([3,1,9,9], S).
