% The database as memory.

:- dynamic known/2, counter/1.
counter(0).

fib(N,N) :- N < 2, !.
fib(N,F) :- known(N,F), !.
fib(N,F) :- A is N-1, B is N-2, fib(A,X), fib(B,Y), F is X+Y, asserta(known(N,F)).

next(N) :- retract(counter(M)), N is M+1, assertz(counter(N)).

maketable :- L = [0,1,2,3], member(X,L), member(Y,L), Z is X*Y, assert(product(X,Y,Z)), fail.
maketable.

all(X,G,_) :- asserta(found(mark)), call(G), asserta(found(item(X))), fail.
all(_,_,L) :- collect([],L).
collect(S,L) :- retract(found(T)), !, ( T = item(X) -> collect([X|S],L) ; L = S ).

gather(X,G,_) :- G, recordz(bag,X,_), fail.
gather(_,_,L) :- drain(L).
drain([X|L]) :- recorded(bag,X,R), erase(R), !, drain(L).
drain([]).

hanoi(0,_,_,_) :- !.
hanoi(N,A,B,C) :- M is N-1, hanoi(M,A,C,B), flag(moves,K,K+1), hanoi(M,C,B,A).

%? fib(100,F)
%? next(A), next(B), listing(counter)
%? maketable, product(X,Y,6)
%? all(X-Y,append(X,Y,[a,b]),L)
%? gather(X,member(X,[c,a,b]),L)
%? hanoi(8,l,r,m), flag(moves,N,N)
%? fib(5,_), abolish(known/2), fib(5,F)
%? assert(fib(1,1))
