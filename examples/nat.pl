% The natural numbers: an ordinary inductive predicate.
% Try: Enter binds X to 0. Rewind with u and take the other or-node.
nat(0).
nat(s(X)) :- nat(X).

?- nat(X).
