% Routes by A*, and the water jugs breadth first.

road(s,a,2). road(a,b,2). road(b,c,2). road(c,d,3). road(d,t,3).
road(s,e,2). road(e,f,5). road(f,g,2). road(g,t,2).
h(s,6). h(a,5). h(b,4). h(c,4). h(d,3). h(e,7). h(f,4). h(g,2). h(t,0).

astar(S,Path,Cost) :- search([0-p(0,[S])],R,Cost), reverse(R,Path).
search([_-p(G,[t|P])|_],[t|P],G).
search([_-p(G,[N|P])|Rest],R,C) :-
    findall(F-p(G1,[M,N|P]), (road(N,M,D), \+ member(M,P), G1 is G+D, h(M,H), F is G1+H), New),
    append(Rest,New,All), keysort(All,Q), search(Q,R,C).

pour(_-B,4-B). pour(A-_,A-3). pour(_-B,0-B). pour(A-_,A-0).
pour(A-B,C-D) :- M is min(A,3-B), C is A-M, D is B+M.
pour(A-B,C-D) :- M is min(B,4-A), C is A+M, D is B-M.
jugs(Path) :- bfs([[0-0]],[0-0],R), reverse(R,Path).
bfs([[2-B|P]|_],_,[2-B|P]) :- !.
bfs([[S|P]|Q],Seen,R) :-
    ( setof(T,(pour(S,T), \+ ord_memberchk(T,Seen)),Ts) -> true ; Ts = [] ),
    ord_union(Seen,Ts,Seen1), findall([T,S|P],member(T,Ts),New), append(Q,New,Q1), bfs(Q1,Seen1,R).

deepening(Path) :- length(Path,_), walk(0-0,Path), !.
walk(2-_,[]).
walk(S,[T|P]) :- pour(S,T), T \== S, walk(T,P).

%? astar(s,P,C)
%? jugs(P), forall(nth0(_I,P,_S),format("~d: ~p~n",[_I,_S]))
%? deepening(P)
