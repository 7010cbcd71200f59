% The stream of zeros: the smallest coinductive proof.
% Try: Enter twice. The answer is a cyclic term.
:- coinductive zeros/1.

zeros(scons(0,X)) :- zeros(X).

?- zeros(X).
