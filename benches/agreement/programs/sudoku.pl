% A small sudoku with waiting goals.

distinct_all([]).
distinct_all([X|Xs]) :- maplist(dif(X),Xs), distinct_all(Xs).
columns([[]|_],[]) :- !.
columns(Rows,[C|Cs]) :- maplist([[H|T],H,T]>>true,Rows,C,Rest), columns(Rest,Cs).
boxes([],[]).
boxes([[A,B,C,D],[E,F,G,H]|R],[[A,B,E,F],[C,D,G,H]|Bs]) :- boxes(R,Bs).

sudoku(Rows) :- columns(Rows,Cs), boxes(Rows,Bs), append([Rows,Cs,Bs],Groups),
    maplist(distinct_all,Groups), term_variables(Rows,Vs), maplist(between(1,4),Vs).

ordered([_]).
ordered([A,B|T]) :- when((nonvar(A),nonvar(B)),A =< B), ordered([B|T]).
slow_sort(L,S) :- same_length(L,S), ordered(S), permutation(L,S).

%? _R = [[1,_,_,_],[_,_,1,_],[_,4,_,_],[_,_,_,3]], sudoku(_R), maplist(portray_clause,_R)
%? slow_sort([3,1,4,1,5],S)
%? freeze(X,format("got ~w~n",[X])), member(X,[1,2])
%? findall(_R,(_R = [[1,2,3,4],[3,_,_,_],[_,_,_,_],[_,_,_,_]], sudoku(_R)),_L), length(_L,N)
