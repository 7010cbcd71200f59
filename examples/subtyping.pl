% Subtyping of recursive types, which are cyclic terms here.
% Try: keep pressing Enter. A stream of naturals is a stream of integers.
:- coinductive sub/2.

base(nat, nat).
base(nat, int).
base(int, int).

sub(_, top).
sub(base(A), base(B)) :- base(A, B).
sub(pair(A1, A2), pair(B1, B2)) :- sub(A1, B1), sub(A2, B2).
sub(fun(A1, A2), fun(B1, B2)) :- sub(B1, A1), sub(A2, B2).

?- S = pair(base(nat), S), T = pair(base(int), T), sub(S, T).
