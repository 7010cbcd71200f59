% A grammar with agreement and parse trees, and a printer for them.

s(s(NP,VP)) --> np(N,subject,NP), vp(N,VP).
np(N,_,np(D,W)) --> word(det,N,D), word(n,N,W).
np(N,C,np(P)) --> word(pro(C),N,P).
vp(N,vp(V,NP)) --> word(v,N,V), np(_,object,NP).
vp(N,vp(V)) --> word(v,N,V).
word(Cat,N,T) --> [W], { lex(W,Cat,N), functor(Cat,F,_), T =.. [F,W] }.

lex(the,det,_). lex(a,det,sg). lex(woman,n,sg). lex(men,n,pl).
lex(shoots,v,sg). lex(shoot,v,pl). lex(she,pro(subject),sg). lex(her,pro(object),sg).

pptree(T) :- pptree(T,0), nl.
pptree(T,I) :- T =.. [_,W], atomic(W), !, tab(I), write(T).
pptree(T,I) :- T =.. [F|As], tab(I), write(F), write('('), J is I+2, ppargs(As,J), write(')').
ppargs([],_).
ppargs([A|As],I) :- nl, pptree(A,I), ppargs(As,I).

words(Text,Ws) :- downcase_atom(Text,L), atomic_list_concat(Ws,' ',L).

%? s(T,[the,woman,shoots,her],[]), pptree(T)
%? phrase(s(_),S)
%? words('The men shoot a woman',W), phrase(s(T),W)
%? phrase(s(T),[her,shoots])
%? findall(_S,phrase(s(_),_S),_L), length(_L,N)
