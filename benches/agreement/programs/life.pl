% The game of life, and matrices.

near(X-Y,A-B) :- between(-1,1,I), between(-1,1,J), I-J \== 0-0, A is X+I, B is Y+J.
step(Live,Next) :- findall(Q,(member(P,Live), near(P,Q)),Qs), msort(Qs,S), clumped(S,Counts),
    findall(P,(member(P-N,Counts), (N =:= 3 ; N =:= 2, ord_memberchk(P,Live))),Next).
draw(Live) :- foreach(between(0,4,Y),(forall(between(0,4,X),(memberchk(X-Y,Live) -> put_char(#) ; put_char('.'))), nl)).

transpose([[]|_],[]) :- !.
transpose(M,[C|Cs]) :- maplist(nth0(0),M,C,R), transpose(R,Cs).
dot(U,V,D) :- foldl([A,B,S,T]>>(T is S+A*B),U,V,0,D).
times(A,B,C) :- transpose(B,T), maplist({T}/[R,Row]>>maplist(dot(R),T,Row),A,C).
print_matrix(M) :- forall(member(R,M),(forall(member(X,R),format("~|~t~1f~7+",[X])), nl)).
pascal(Row,Next) :- append([0],Row,A), append(Row,[0],B), maplist(plus,A,B,Next).

%? list_to_ord_set([1-0,2-1,0-2,1-2,2-2],_G), step(_G,_H), step(_H,I), draw(I)
%? times([[1,2],[3,4]],[[0.5,6],[7,8]],M), print_matrix(M)
%? length(_L,5), scanl([_,_A,_B]>>pascal(_A,_B),_L,[1],Rows)
%? length(M,2), maplist([_R]>>length(_R,2),M)
