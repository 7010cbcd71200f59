% Type-class resolution for a nested data type, which no loop closes.
% Try: Enter proposes a lemma. Accept it and go on with Enter, or press !.
:- coinductive eq/1.

eq(int).
eq(pair(A,B)) :- eq(A), eq(B).
% data Nest a = Nil | Cons a (Nest (a, a))
eq(nest(A)) :- eq(A), eq(nest(pair(A,A))).

?- eq(nest(int)).
