% A fact with a variable: its answers stand for many terms.
% Try: Enter. Then :query anySuccessor(s(Y)), which holds for all Y at once.
anySuccessor(s(_)).

?- anySuccessor(X).
