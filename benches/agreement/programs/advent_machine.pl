% A register machine whose program is text.

source("cpy 41 a\ninc a\ninc a\ndec a\njnz a 2\ndec a\ncpy a b").

token(S,T) :- ( number_string(N,S) -> T = N ; atom_string(T,S) ).
load(Code) :- source(S), split_string(S,"\n","",Ls),
    findall(I,(member(L,Ls), split_string(L," ","",Ws), maplist(token,Ws,Ts), I =.. Ts),Is),
    Code =.. [code|Is].
val(N,N) :- integer(N), !.
val(R,V) :- nb_getval(R,V).
exec(cpy(X,R),1) :- val(X,V), nb_setval(R,V).
exec(inc(R),1) :- val(R,V), succ(V,W), nb_setval(R,W).
exec(dec(R),1) :- val(R,V), plus(W,1,V), nb_setval(R,W).
exec(jnz(X,D),J) :- val(X,V), ( V =:= 0 -> J = 1 ; J = D ).
run(Code,PC) :- ( arg(PC,Code,I) -> exec(I,J), Next is PC+J, run(Code,Next) ; true ).

say([],[]).
say(L,S) :- L = [_|_], clumped(L,Cs), foldl([D-N,[N,D|T],T]>>true,Cs,S,[]).
fish(0,L,L) :- !.
fish(N,[A,B,C,D,E,F,G,H,I],R) :- J is H+A, M is N-1, fish(M,[B,C,D,E,F,G,J,I,A],R).

tally(L,T) :- T = count(0,0), forall(member(X,L),(I is X mod 2+1, arg(I,T,N), M is N+1, nb_setarg(I,T,M))).

%? load(C), run(C,1), nb_getval(b,B)
%? exec(inc(z),_)
%? numlist(1,6,_Ns), foldl([_,_A,_B]>>say(_A,_B),_Ns,[1],_L), atomic_list_concat(_L,A)
%? fish(256,[0,1,1,2,1,0,0,0,0],_R), sum_list(_R,S)
%? tally([1,2,3],T)
