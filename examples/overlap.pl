% Two clauses overlap, and the one that matches fails.
% Try: R shows structural reduction missing the proof that Enter finds.
p(c).
p(X) :- q(X).

?- p(X).
