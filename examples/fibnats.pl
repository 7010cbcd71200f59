% Two streams at once. A sound observation advances both alike.
% Try: :observe 3, then t to list the moves of the whole tree.
:- coinductive nats/1, fibs/3.

nat(0).
nat(s(X)) :- nat(X).
nats(scons(X,Y)) :- nat(X), nats(Y).
add(0,Y,Y).
add(s(X),Y,s(Z)) :- add(X,Y,Z).
fibs(X,Y,cons(X,S)) :- add(X,Y,Z), fibs(Y,Z,S).
fibnats(X,Y) :- fibs(0,s(0),X), nats(Y).

?- fibnats(X,Y).
