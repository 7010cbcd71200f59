% Exercises on lists.

my_last(X,[X]).
my_last(X,[_|L]) :- my_last(X,L).

my_flatten(X,[X]) :- \+ is_list(X).
my_flatten([],[]).
my_flatten([X|Xs],Zs) :- my_flatten(X,Y), my_flatten(Xs,Ys), append(Y,Ys,Zs).

pack([],[]).
pack([X|Xs],[Z|Zs]) :- transfer(X,Xs,Ys,Z), pack(Ys,Zs).
transfer(X,[],[],[X]).
transfer(X,[Y|Ys],[Y|Ys],[X]) :- X \= Y.
transfer(X,[X|Xs],Ys,[X|Zs]) :- transfer(X,Xs,Ys,Zs).

encode(L,E) :- pack(L,P), findall([N,X], (member(R,P), R = [X|_], length(R,N)), E).

rotate(L,N,R) :- length(L,Len), K is N mod Len, length(F,K), append(F,B,L), append(B,F,R).

combination(0,_,[]).
combination(K,L,[X|Xs]) :- K > 0, append(_,[X|R],L), K1 is K-1, combination(K1,R,Xs).

lsort(In,Out) :- map_list_to_pairs(length,In,Ps), keysort(Ps,S), pairs_values(S,Out).

lfsort(In,Out) :-
    map_list_to_pairs(length,In,Ps), keysort(Ps,S), group_pairs_by_key(S,G),
    pairs_values(G,Vs), lsort(Vs,Sorted), append(Sorted,Out).

%? my_last(X,[a,b,c])
%? my_flatten([a,[b,[c,d],e]],X)
%? encode([a,a,a,b,c,c,a],X)
%? rotate([a,b,c,d,e],-2,X)
%? combination(3,[a,b,c,d,e],L)
%? lfsort([[a,b,c],[d,e],[f,g,h],[d,e],[i,j,k,l],[m,n],[o]],L)
