% Binary trees, and their spelling as strings.

add(X,nil,t(X,nil,nil)).
add(X,t(R,L,G),t(R,L1,G)) :- X @< R, add(X,L,L1).
add(X,t(R,L,G),t(R,L,G1)) :- X @> R, add(X,G,G1).
construct(L,T) :- foldl(add,L,nil,T).

cbal(0,nil) :- !.
cbal(N,t(x,L,R)) :- N > 0, N0 is N-1, N1 is N0//2, N2 is N0-N1,
    distrib(N1,N2,NL,NR), cbal(NL,L), cbal(NR,R).
distrib(N,N,N,N) :- !.
distrib(A,B,A,B).
distrib(A,B,B,A).

mirror(nil,nil).
mirror(t(_,A,B),t(_,C,D)) :- mirror(A,D), mirror(B,C).
sym_cbal(N,Ts) :- setof(T,L^R^(cbal(N,T), T = t(x,L,R), mirror(L,R)),Ts).

tree_string(T,S) :- nonvar(T), !, phrase(tree(T),L), !, atom_chars(S,L).
tree_string(T,S) :- atom_chars(S,L), phrase(tree(T),L).
tree(nil) --> [].
tree(t(X,nil,nil)) --> letter(X).
tree(t(X,L,R)) --> letter(X), ['('], tree(L), [','], tree(R), [')'].
letter(X) --> [X], { char_type(X,alpha) }.

show(nil,_).
show(t(X,L,R),D) :- E is D+2, show(R,E), tab(D), write(X), nl, show(L,E).

%? construct([3,2,5,7,1],T), show(T,0)
%? cbal(4,T)
%? sym_cbal(5,Ts)
%? tree_string(T,'a(b(d,e),c(,f(g,)))')
%? construct([d,b,f,a],T), tree_string(T,S)
