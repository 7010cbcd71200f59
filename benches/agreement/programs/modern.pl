% A module in today's style.

:- module(modern,[main/0, depth/2, fib/2, index/2, path/2]).
:- use_module(library(lists),[max_list/2]).
:- use_module(library(apply)).
:- use_module(library(rbtrees)).
:- table fib/2, path/2.

depth(leaf,D) => D = 0.
depth(node(Ts),D), is_list(Ts) => maplist(depth,Ts,Ds), max_list([0|Ds],M), D is M+1.

fib(0,0).
fib(1,1).
fib(N,F) :- N > 1, A is N-1, B is N-2, fib(A,X), fib(B,Y), F is X+Y.

arc(a,b). arc(b,a).
path(X,Y) :- path(X,Z), arc(Z,Y).
path(X,Y) :- arc(X,Y).

index(Ws,Ps) :- rb_new(T0), foldl([W,A,B]>>(atom_length(W,N), rb_insert(A,W,N,B)),Ws,T0,T), rb_visit(T,Ps).

main :- forall(between(1,5,N),(format(string(S),"~`*t~*|",[N]), writeln(S))).

%? main
%? depth(node([leaf,node([leaf])]),D)
%? depth(_,D)
%? fib(15,F)
%? setof(Y,path(a,Y),L)
%? index([pear,fig,apple],P)
