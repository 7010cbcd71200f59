% A first piece of coursework.

parent(pam,bob). parent(tom,bob). parent(tom,liz).
parent(bob,ann). parent(bob,pat). parent(pat,jim).
female(pam). female(liz). female(ann). female(pat).
age(ann,7). age(pat,25). age(jim,2). age(liz,25). age(bob,47).

male(X) :- (parent(X,_) ; parent(_,X)), not(female(X)).
sister(X,Y) :- parent(Z,X), parent(Z,Y), female(X), X \== Y.
ancestor(X,Y) :- parent(X,Y).
ancestor(X,Y) :- parent(X,Z), ancestor(Z,Y).
oldest(X) :- age(X,A), \+ (age(_,B), B > A).
mean_age(M) :- findall(A,age(_,A),As), sumlist(As,S), length(As,N), M is S/N.

report :- format("~w~t~12|~w~n~`-t~20|~n",[name,age]),
    forall(age(P,A), format("~a~t~12|~t~d~3+~n",[P,A])).

%? sister(X,Y)
%? setof(X,male(X),L)
%? bagof(C,parent(P,C),Cs)
%? setof(A-Ps,setof(P,age(P,A),Ps),L)
%? oldest(X), mean_age(M)
%? report
%? listing(ancestor), listing(male/1), listing(female)
%? cousin(X,Y)
