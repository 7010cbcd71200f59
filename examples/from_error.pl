% A stream in which each element needs a goal that fails.
% Try: read the warning under the only move, and take it anyway.
:- coinductive from/2.

from(X,scons(X,Y)) :- from(s(X),Y), error(0).

?- from(0,X).
