% A text adventure.

:- dynamic i_am_at/1, at/2, holding/1.
:- retractall(at(_,_)), retractall(i_am_at(_)).

i_am_at(meadow).
path(meadow,n,cave) :- holding(lamp).
path(meadow,n,cave) :- write('Too dark!'), nl, !, fail.
path(meadow,s,hut). path(hut,n,meadow). path(cave,s,meadow).
at(lamp,hut). at(ruby,cave).

take(X) :- holding(X), write('You''re already holding it!'), !, nl.
take(X) :- i_am_at(P), retract(at(X,P)), assert(holding(X)), write('OK.'), !, nl.
take(_) :- write('I don''t see it here.'), nl.
go(D) :- i_am_at(H), path(H,D,T), retract(i_am_at(H)), assert(i_am_at(T)), !, look.
go(_) :- write('You can''t go that way.'), nl.
look :- i_am_at(P), format("You are in the ~w.~n",P), notice(P).
notice(P) :- at(X,P), format('There is a ~a here.~n',X), fail.
notice(_).

loop :- write('> '), read(C), ( C == end_of_file -> true ; C == quit -> writeln(bye)
    ; catch(C,error(existence_error(_,W),_),format("What is ~q?~n",[W])), loop ).

%? go(n), go(s), take(lamp), take(lamp), go(n), go(n), take(ruby), findall(_X,holding(_X),L)
%? loop
%< look.
%< dance(wildly).
%< go(s). take(lamp).
%< quit.
%? take(ruby)
%? listing(take/1)
