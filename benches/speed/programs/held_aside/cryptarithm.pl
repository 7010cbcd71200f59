% Generate and test: a sum in letters, solved a column at a time.
column(A, B, In, Digit, Out) :- S is A+B+In, Digit is S mod 10, Out is S // 10.

puzzle([D,O,N,A,L,D] + [G,E,R,A,L,D] = [R,O,B,E,R,T]) :-
    select(D, [0,1,2,3,4,5,6,7,8,9], S1), column(D, D, 0, T, C1), select(T, S1, S2),
    select(L, S2, S3), column(L, L, C1, R, C2), select(R, S3, S4),
    select(A, S4, S5), column(A, A, C2, E, C3), select(E, S5, S6),
    select(N, S6, S7), column(N, R, C3, B, C4), select(B, S7, S8),
    select(O, S8, [G]), column(O, E, C4, O, C5), column(D, G, C5, R, 0).

magic([A,B,C,D,E,F,G,H,I]) :-
    permutation([1,2,3,4,5,6,7,8,9], [A,B,C,D,E,F,G,H,I]),
    A+B+C =:= 15, D+E+F =:= 15, A+D+G =:= 15, B+E+H =:= 15, A+E+I =:= 15, C+E+G =:= 15.

main :- forall(between(1, 100, _), findall(P, puzzle(P), [_])), findall(M, magic(M), Ms), print(Ms), nl.
