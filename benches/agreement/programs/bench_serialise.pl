% Benchmarks that lean on variables: numbering by a tree, and structure unification.

serialise(L,R) :- pairlists(L,R,A), arrange(A,T), numbered(T,1,_).
pairlists([X|L],[Y|R],[pair(X,Y)|A]) :- pairlists(L,R,A).
pairlists([],[],[]).
arrange([X|L],tree(T1,X,T2)) :- split(L,X,L1,L2), arrange(L1,T1), arrange(L2,T2).
arrange([],void).
split([X|L],X,L1,L2) :- !, split(L,X,L1,L2).
split([X|L],Y,[X|L1],L2) :- before(X,Y), !, split(L,Y,L1,L2).
split([X|L],Y,L1,[X|L2]) :- before(Y,X), !, split(L,Y,L1,L2).
split([],_,[],[]).
before(pair(X,_),pair(Y,_)) :- X < Y.
numbered(tree(T1,pair(_,N1),T2),N0,N) :- numbered(T1,N0,N1), N2 is N1+1, numbered(T2,N2,N).
numbered(void,N,N).

unify(X,Y) :- var(X), var(Y), !, X = Y.
unify(X,Y) :- var(X), !, \+ occurs(X,Y), X = Y.
unify(X,Y) :- var(Y), !, unify(Y,X).
unify(X,Y) :- X =.. [F|As], Y =.. [F|Bs], maplist(unify,As,Bs).
occurs(X,T) :- term_variables(T,Vs), member(V,Vs), V == X.

varset(T,S) :- term_variables(T,Vs), sort(Vs,S).
freeze_term(T,F) :- copy_term(T,F), numbervars(F,0,_).

%? atom_codes('ABLE WAS I ERE I SAW ELBA',_C), serialise(_C,R)
%? unify(f(X,g(Y),Y),f(a,Z,X))
%? unify(X,f(X))
%? freeze_term(p(X,[Y|X],_),F), write(F), nl, write_canonical(F), nl, writeq(F)
%? varset(f(A,B,A),_S), length(_S,N)
