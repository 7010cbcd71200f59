% The cheapest way across a grid.

:- use_module(library(assoc)).
:- use_module(library(heaps)).

grid(G) :- read_file_to_string('grid.txt',S,[]), split_string(S,"\n","",Ls),
    findall((X-Y)-V,(nth0(Y,Ls,L), string_codes(L,Cs), nth0(X,Cs,C), code_type(C,digit(V))),Ps),
    list_to_assoc(Ps,G).
near(X-Y,A-B) :- member(DX/DY,[1/0,-1/0,0/1,0/(-1)]), A is X+DX, B is Y+DY.

cheapest(Cost) :- grid(G), max_assoc(G,End,_), singleton_heap(H,0,0-0), empty_assoc(S), go(H,S,G,End,Cost).
go(H,Seen,G,End,Cost) :- get_from_heap(H,D,P,H1),
    (   P == End -> Cost = D
    ;   get_assoc(P,Seen,_) -> go(H1,Seen,G,End,Cost)
    ;   put_assoc(P,Seen,D,Seen1),
        findall(E-Q,(near(P,Q), get_assoc(Q,G,V), E is D+V),Ns),
        foldl([E-Q,A,B]>>add_to_heap(A,E,Q,B),Ns,H1,H2), go(H2,Seen1,G,End,Cost) ).

low(G,P) :- gen_assoc(P,G,V), forall((near(P,Q), get_assoc(Q,G,W)),W > V).
histogram(H) :- grid(G), assoc_to_values(G,Vs), msort(Vs,S), clumped(S,H).

%? cheapest(C)
%? grid(_G), low(_G,P)
%? histogram(H), transpose_pairs(H,T), last(T,Most), max_member(M,H)
%? grid(_G), aggregate_all(r(count,sum(_V),max(_V)),gen_assoc(_,_G,_V),R)
