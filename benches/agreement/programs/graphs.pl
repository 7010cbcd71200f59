% Graphs: paths, colourings, spanning trees and orders.

edge(a,b,4). edge(a,c,1). edge(c,b,2). edge(b,d,5). edge(c,d,8). edge(d,e,3).
link(X,Y,W) :- edge(X,Y,W) ; edge(Y,X,W).
path(X,X,V,P,0) :- reverse(V,P).
path(X,Z,V,P,C) :- link(X,Y,W), \+ memberchk(Y,V), path(Y,Z,[Y|V],P,D), C is D+W.
shortest(X,Y,P,C) :- setof(D-Q,path(X,Y,[X],Q,D),[C-P|_]).
degree(X,D) :- aggregate(count,Y^W^link(X,Y,W),D).

colouring(Cs) :- setof(X,Y^W^link(X,Y,W),Xs), pairs_keys(Cs,Xs), !, colour(Cs,[]).
colour([],_).
colour([X-C|T],Done) :- member(C,[r,g,b]), \+ (link(X,Y,_), member(Y-C,Done)), colour(T,[X-C|Done]).

kruskal(Tree) :- findall(W-(X-Y),edge(X,Y,W),Es), keysort(Es,S), foldl(join,S,_-[],_-Tree).
join(_-(X-Y),Sets-T,Sets-U) :- memberchk(X-A,Sets), memberchk(Y-B,Sets), ( A == B -> U = T ; A = B, U = [X-Y|T] ).

order(L) :- findall(X-Y,edge(X,Y,_),Es), vertices_edges_to_ugraph([],Es,G), top_sort(G,L).

%? path(a,e,[a],P,C)
%? shortest(a,e,P,C)
%? degree(X,D)
%? limit(3,colouring(C))
%? kruskal(T), order(L)
%? order_by([desc(W)],edge(X,Y,W))
%? distinct(X,link(X,_,_))
