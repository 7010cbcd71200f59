% Planning in the blocks world, over sets.

action(move(B,F,T),[clear(B),clear(T),on(B,F)],[on(B,T),clear(F)],[on(B,F),clear(T)]).

plan(State,Goals,Plan) :- between(0,5,N), length(Plan,N), steps(Plan,State,End), subset(Goals,End), !.
steps([],S,S).
steps([A|As],S,End) :- action(A,Pre,Add,Del), all_in(Pre,S), A = move(B,_,T), B \== T,
    subtract(S,Del,S1), union(Add,S1,S2), steps(As,S2,End).
all_in([],_).
all_in([X|Xs],S) :- member(X,S), all_in(Xs,S).
start([clear(2),clear(4),clear(b),clear(c),on(a,1),on(b,3),on(c,a)]).

powerset([],[]).
powerset([H|T],[H|P]) :- powerset(T,P).
powerset([_|T],P) :- powerset(T,P).
by_size(O,A,B) :- length(A,M), length(B,N), compare(O,M-A,N-B).

%? start(_S), plan(_S,[on(a,b),on(b,c)],P), maplist(writeln,P)
%? start(_S), steps([A],_S,_)
%? findall(_P,powerset([c,a,b],_P),_Ps), predsort(by_size,_Ps,S)
%? intersection([a,b,c],[c,a],I), list_to_set([a,b,a],S), delete([a,b,a],a,D), sumlist([],Z)
