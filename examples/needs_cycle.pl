% Only a cyclic term satisfies this.
% Try: after Enter, the occurs check closes the clause, but a loop is left.
:- coinductive p/2.

p(X,f(X)) :- p(X,X).

?- p(X,Y).
