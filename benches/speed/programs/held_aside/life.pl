% The game of life on a sorted list of cells.
around(X-Y, Cells, Rest) :-
    L is X-1, R is X+1, U is Y-1, D is Y+1,
    Cells = [L-U, X-U, R-U, L-Y, R-Y, L-D, X-D, R-D|Rest].

touched([], []).
touched([Cell|Cells], All) :- around(Cell, All, Rest), touched(Cells, Rest).

counts([], []).
counts([Cell|Cells], [Cell-N|Counts]) :- same(Cells, Cell, 1, N, Rest), counts(Rest, Counts).

same([Cell|Cells], Cell, N0, N, Rest) :- !, N1 is N0+1, same(Cells, Cell, N1, N, Rest).
same(Rest, _, N, N, Rest).

survivors([], _, []).
survivors([Cell-N|Counts], Alive, Next) :-
    (   ( N =:= 3 ; N =:= 2, memberchk(Cell, Alive) ) -> Next = [Cell|Rest] ; Next = Rest ),
    survivors(Counts, Alive, Rest).

after(0, Cells, Cells) :- !.
after(N, Cells, Last) :-
    touched(Cells, All), msort(All, Sorted), counts(Sorted, Counts), survivors(Counts, Cells, Next),
    M is N-1, after(M, Next, Last).

main :- after(400, [0-1, 1-0, 1-1, 1-2, 2-0], Cells), length(Cells, N), print(N), nl.
