% A finite answer that rests on an infinite computation.
% Try: press o a few times. The depth grows while Y stays unbound.
:- coinductive from/2.

from(X,scons(X,Y)) :- from(s(X),Y).
p(Y) :- from(0,X).

?- p(Y).
