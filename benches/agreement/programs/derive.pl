% Symbolic differentiation and simplification.

d(U+V,X,DU+DV) :- !, d(U,X,DU), d(V,X,DV).
d(U-V,X,DU-DV) :- !, d(U,X,DU), d(V,X,DV).
d(U*V,X,DU*V+U*DV) :- !, d(U,X,DU), d(V,X,DV).
d(U/V,X,(DU*V-U*DV)/V^2) :- !, d(U,X,DU), d(V,X,DV).
d(U^N,X,DU*N*U^M) :- !, integer(N), M is N-1, d(U,X,DU).
d(-U,X,-DU) :- !, d(U,X,DU).
d(log(U),X,DU/U) :- !, d(U,X,DU).
d(X,X,1) :- !.
d(_,_,0).

simp(E,E) :- atomic(E), !.
simp(E,S) :- E =.. [Op|As], maplist(simp,As,Bs), F =.. [Op|Bs], ( rule(F,R,_,_) -> S = R ; S = F ).
rule(F,V,_,_) :- F =.. [_|As], maplist(number,As), V is F.
rule(X+0,X,_,_). rule(0+X,X,_,_). rule(X-0,X,_,_). rule(_*0,0,_,_). rule(0*_,0,_,_).
rule(1*X,X,_,_). rule(X*1,X,_,_). rule(X^1,X,_,_).

subst(Old,New,Old,New) :- !.
subst(_,_,T,T) :- atomic(T), !.
subst(Old,New,T,U) :- functor(T,F,N), functor(U,F,N), subst(N,Old,New,T,U).
subst(0,_,_,_,_) :- !.
subst(N,Old,New,T,U) :- arg(N,T,A), subst(Old,New,A,B), arg(N,U,B), M is N-1, subst(M,Old,New,T,U).

%? d((x+1)*((x^2+2)*(x^3+3)),x,D), write(D), nl
%? d(log(log(x))/x - -x,x,D), writeq(D), nl, simp(D,S), print(S)
%? d(3*x^2+x^(-1),x,_D), simp(_D,S), subst(x,2.0,S,E), V is E, write(E=V)
%? simp(1/0+x,S)
