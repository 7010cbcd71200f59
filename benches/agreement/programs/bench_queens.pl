% Benchmarks in the old style, with a timing loop.

queens(N,Qs) :- numlist(1,N,Ns), place(Ns,[],Qs).
place([],Qs,Qs).
place(Ns,Safe,Qs) :- select(Ns,Rest,Q), \+ attack(Q,1,Safe), place(Rest,[Q|Safe],Qs).
attack(X,N,[Y|_]) :- ( X =:= Y+N ; X =:= Y-N ), !.
attack(X,N,[_|Ys]) :- M is N+1, attack(X,M,Ys).
select([X|Xs],Xs,X).
select([Y|Ys],[Y|Zs],X) :- select(Ys,Zs,X).

tak(X,Y,Z,A) :- X =< Y, !, Z = A.
tak(X,Y,Z,A) :- X1 is X-1, Y1 is Y-1, Z1 is Z-1,
    tak(X1,Y,Z,A1), tak(Y1,Z,X,A2), tak(Z1,X,Y,A3), tak(A1,A2,A3,A).

nrev([],[]).
nrev([H|T],R) :- nrev(T,S), append(S,[H],R).

bench(G,N) :- statistics(runtime,[T0|_]), ( between(1,N,_), once(G), fail ; true ),
    statistics(runtime,[T1|_]), T is T1-T0, ( T >= 0 -> write(done) ; write(odd) ), nl.

board(Qs) :- length(Qs,N), forall(member(Q,Qs), (B is Q-1, A is N-Q, format("~*cQ~*c~n",[B,0'.,A,0'.]))).

%? queens(6,Qs), board(Qs)
%? tak(12,8,4,A)
%? numlist(1,30,_L), bench(nrev(_L,_),50)
%? time(queens(4,Qs))
%? permutation([1,2,3],P)
