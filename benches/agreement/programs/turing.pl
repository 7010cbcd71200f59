% A Turing machine, difference lists and queues.

rule(q0,1,1,right,q0).
rule(q0,b,1,stay,qf).
turing(T0,T) :- perform(q0,[],Ls,T0,Rs), reverse(Ls,L), append(L,Rs,T).
perform(qf,Ls,Ls,Rs,Rs) :- !.
perform(Q0,Ls0,Ls,Rs0,Rs) :- symbol(Rs0,S,Rest), once(rule(Q0,S,N,A,Q1)),
    action(A,Ls0,Ls1,[N|Rest],Rs1), perform(Q1,Ls1,Ls,Rs1,Rs).
symbol([],b,[]).
symbol([S|Rs],S,Rs).
action(stay,Ls,Ls,Rs,Rs).
action(right,Ls,[S|Ls],[S|Rs],Rs).

:- op(500,xfx,\).
qsort([],Xs\Xs).
qsort([P|Xs],Ys\Zs) :- partition(>(P),Xs,L,G), qsort(L,Ys\[P|Ws]), qsort(G,Ws\Zs).
enqueue(X,H\[X|T],H\T).
dequeue(X,H\T,R\T) :- H \== T, H = [X|R].
empty(Q\Q).

%? turing([1,1,1],T)
%? qsort([3,1,4,1,5,9,2,6],S\[])
%? empty(_Q), enqueue(a,_Q,_R), enqueue(b,_R,S), dequeue(X,S,U), write(U)
%? empty(Q), dequeue(X,Q,_)
%? clause(perform(_,_,_,_,_),B)
%? listing(perform), listing(qsort)
