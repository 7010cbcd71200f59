% Type-class resolution for mutually recursive data types.
% Try: eq/1 is inductive, so s finds no proof. Mark it with c, and s again.

% instance Eq Int
eq(int).
% instance (Eq a, Eq b) => Eq (a, b)
eq(pair(A, B)) :- eq(A), eq(B).
% data Odd a = Odd a (Even a)
eq(odd(A)) :- eq(A), eq(even(A)).
% data Even a = Nil | Even a (Odd a)
eq(even(A)) :- eq(A), eq(odd(A)).

?- eq(odd(pair(int, int))).
