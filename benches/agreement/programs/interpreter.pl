% Meta-interpreters: plain, with proof trees, and tracing.

:- dynamic app/3, len/2, grand/2, par/2.
app([],L,L).
app([H|T],L,[H|R]) :- app(T,L,R).
len([],0).
len([_|T],N) :- len(T,M), N is M+1.
par(a,b). par(b,c). par(b,d).
grand(X,Z) :- par(X,Y), par(Y,Z).
both(X) :- member(X,[a,b]), par(X,_).

solve(true) :- !.
solve((A,B)) :- !, solve(A), solve(B).
solve(G) :- predicate_property(G,built_in), !, call(G).
solve(G) :- clause(G,B), solve(B).

proof(true,true) :- !.
proof((A,B),(P,Q)) :- !, proof(A,P), proof(B,Q).
proof(G,(G:-P)) :- clause(G,B), proof(B,P).

show(true,_) :- !.
show((A,B),D) :- !, show(A,D), show(B,D).
show(G,D) :- clause(G,B), tab(D), \+ \+ (numbervars(G,0,_), print(G)), nl, E is D+2, show(B,E).

vanilla(true).
vanilla((A,B)) :- vanilla(A), vanilla(B).
vanilla(G) :- clause(G,B), vanilla(B).

%? solve(app(X,Y,[1,2]))
%? solve(len([a,b],N))
%? proof(grand(a,Z),P), portray_clause(P)
%? show(grand(a,Z),0)
%? vanilla(par(b,X))
%? solve(both(X))
