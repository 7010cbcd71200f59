% Noughts and crosses by minimax.

line(1,2,3). line(4,5,6). line(7,8,9). line(1,4,7). line(2,5,8). line(3,6,9). line(1,5,9). line(3,5,7).
wins(P,B) :- line(I,J,K), forall(member(N,[I,J,K]),nth1(N,B,P)), !.
other(x,o). other(o,x).
move(P,B,N,C) :- nth1(N,B,-,R), nth1(N,C,P,R).

value(P,B,-1) :- other(P,Q), wins(Q,B), !.
value(_,B,0) :- \+ memberchk(-,B), !.
value(P,B,V) :- best(P,B,_,V).
best(P,B,N,V) :- other(P,Q),
    aggregate_all(max(W,M),(move(P,B,M,C), value(Q,C,U), W is -U),max(V,N)).

show([]).
show([A,B,C|T]) :- format(" ~w | ~w | ~w~n",[A,B,C]), ( T == [] -> true ; format("~`-t~11|~n") ), show(T).
play(P,B) :- show(B), nl, other(P,Q),
    (   wins(Q,B) -> upcase_atom(Q,U), format("~w wins~n",U)
    ;   best(P,B,N,_) -> once(move(P,B,N,C)), play(Q,C)
    ;   writeln(draw) ).

%? best(x,[x,o,x,-,o,-,-,-,-],N,V)
%? play(x,[x,o,-,-,x,-,-,-,o])
%? move(o,[x,-,x,o,-,o,x,o,-],N,B)
