% The stream of all numbers from a given one on.
% Try: :advance 1000000, and then :goto any step.
:- coinductive from/2.

from(X,scons(X,Y)) :- from(s(X),Y).

?- from(0,X).
