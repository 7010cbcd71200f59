% The Fibonacci stream, which no loop can close.
% Try: Enter takes one transition, and o observes one more element.
:- coinductive fibs/3.

add(0,Y,Y).
add(s(X),Y,s(Z)) :- add(X,Y,Z).
fibs(X,Y,cons(X,S)) :- add(X,Y,Z), fibs(Y,Z,S).

?- fibs(0,s(0),X).
