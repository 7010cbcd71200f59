% Truth tables, Gray codes and Huffman codes.

:- op(900, fy, not).
:- op(910, yfx, and).
:- op(920, yfx, or).
:- op(930, yfx, equ).
:- dynamic gray_c/2.

and(A,B) :- A, B.
or(A,_) :- A.
or(_,B) :- B.
equ(A,B) :- A and B or not A and not B.

bind(true).
bind(fail).

truth(Vars,Expr) :- maplist(bind,Vars), row(Vars,Expr), fail.
row(Vars,_) :- member(V,Vars), write(V), write('  '), fail.
row(_,Expr) :- (Expr -> write(true) ; write(fail)), nl.

gray(1,['0','1']) :- !.
gray(N,C) :- gray_c(N,C), !.
gray(N,C) :- N > 1, N1 is N-1, gray(N1,C1), reverse(C1,C2),
    maplist(atom_concat('0'),C1,A), maplist(atom_concat('1'),C2,B), append(A,B,C),
    asserta(gray_c(N,C)).

huffman(Fs,Hs) :-
    findall(n(F,S), member(fr(S,F),Fs), Ns), sort(Ns,Sorted), tree(Sorted,T),
    setof(hc(S,C), code(T,'',S,C), Hs).
tree([T],T).
tree([n(F1,X),n(F2,Y)|Ns],T) :- F is F1+F2, msort([n(F,s(n(F1,X),n(F2,Y)))|Ns],Ms), tree(Ms,T).
code(n(_,S),C,S,C) :- atom(S).
code(n(_,s(L,R)),P,S,C) :- member(B-T,[0-L,1-R]), atom_concat(P,B,Q), code(T,Q,S,C).

%? truth([A,B],A and (A or not B))
%? truth([A,B,C],A and (B or C) equ A and B or A and C)
%? gray(3,C), listing(gray_c/2)
%? huffman([fr(a,45),fr(b,13),fr(c,12),fr(d,16),fr(e,9),fr(f,5)],H)
%? X = (not a and (b or c)), print(X), nl, write_canonical(X)
