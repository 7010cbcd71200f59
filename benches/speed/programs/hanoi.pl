% A difference list that grows to a million cells, and a walk over it.
moves(0, _, _, _, Ms, Ms) :- !.
moves(N, A, B, C, Ms, Rest) :- M is N-1, moves(M, A, C, B, Ms, [A-B|Later]), moves(M, C, B, A, Later, Rest).

from_left([], 0).
from_left([A-_|Ms], N) :- from_left(Ms, M), ( A == left -> N is M+1 ; N = M ).

main :- moves(20, left, right, middle, Ms, []), from_left(Ms, N), print(N), nl.
