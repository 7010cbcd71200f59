% Type inference with polymorphic let.

type(G,v(X),T) :- memberchk(X-S,G), instance_of(S,T).
type(_,N,int) :- integer(N).
type(G,lam(X,B),(A->T)) :- type([X-mono(A)|G],B,T).
type(G,app(F,X),T) :- type(G,F,U), type(G,X,A), unify_with_occurs_check(U,(A->T)).
type(G,let(X,E,B),T) :- type(G,E,A), term_variables(G,Fixed), type([X-poly(Fixed,A)|G],B,T).
instance_of(mono(T),U) :- unify_with_occurs_check(T,U).
instance_of(poly(Fixed,T),U) :- copy_term(Fixed-T,Fixed-U).

pretty(T) :- \+ \+ ( term_variables(T,Vs), foldl(letter,Vs,0'a,_), write(T), nl ).
letter(V,C,D) :- format(atom(V),"'~c",[C]), D is C+1.

%? type([],lam(f,lam(g,lam(x,app(v(f),app(v(g),v(x)))))),T), pretty(T)
%? type([],lam(x,app(v(x),v(x))),T)
%? type([],let(i,lam(x,v(x)),app(app(v(i),v(i)),3)),T)
%? type([],lam(x,lam(y,v(x))),T), T =@= (A->_->A), subsumes_term(T,(int->int->int)), portray_clause(k(T))
