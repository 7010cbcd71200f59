% Clausal form, with old operators and generated names.

:- op(200,fx,~), op(400,xfy,#), op(400,xfy,&), op(700,xfy,=>>), op(700,xfy,<->).

translate(X) :- implout(X,A), negin(A,B), skolem(B,C,[]), conjn(C,D), clausify(D,Cs,[]),
    numbervars(Cs,23,_), maplist(pclause,Cs).
implout(P <-> Q,(A & B) # (~A & ~B)) :- !, implout(P,A), implout(Q,B).
implout(P =>> Q,~A # B) :- !, implout(P,A), implout(Q,B).
implout(F,G) :- F =.. [Q,X,P], memberchk(Q,[all,exists]), !, implout(P,A), G =.. [Q,X,A].
implout(P & Q,A & B) :- !, implout(P,A), implout(Q,B).
implout(P,P).
negin(~P,A) :- !, neg(P,A).
negin(all(X,P),all(X,A)) :- !, negin(P,A).
negin(exists(X,P),exists(X,A)) :- !, negin(P,A).
negin(P & Q,A & B) :- !, negin(P,A), negin(Q,B).
negin(P # Q,A # B) :- !, negin(P,A), negin(Q,B).
negin(P,P).
neg(~P,A) :- !, negin(P,A).
neg(P & Q,A # B) :- !, neg(P,A), neg(Q,B).
neg(P # Q,A & B) :- !, neg(P,A), neg(Q,B).
neg(P,~P).
skolem(all(X,P),A,Vs) :- !, skolem(P,A,[X|Vs]).
skolem(exists(X,P),A,Vs) :- !, gensym(f,F), X =.. [F|Vs], skolem(P,A,Vs).
skolem(P # Q,A # B,Vs) :- !, skolem(P,A,Vs), skolem(Q,B,Vs).
skolem(P & Q,A & B,Vs) :- !, skolem(P,A,Vs), skolem(Q,B,Vs).
skolem(P,P,_).
conjn(P # Q,R) :- !, conjn(P,A), conjn(Q,B), dist(A # B,R).
conjn(P & Q,A & B) :- !, conjn(P,A), conjn(Q,B).
conjn(P,P).
dist((P & Q) # R,A & B) :- !, conjn(P # R,A), conjn(Q # R,B).
dist(P # (Q & R),A & B) :- !, conjn(P # Q,A), conjn(P # R,B).
dist(P,P).
clausify(P & Q,A,C) :- !, clausify(P,A,B), clausify(Q,B,C).
clausify(P,[P|C],C).
pclause(C) :- write(C), write('.'), nl.

%? translate(all(X,man(X) =>> exists(Y,woman(Y) & loves(X,Y))))
%? translate(p <-> q)
%? implout((a & b) =>> ~c,F), negin(F,G), print(F-G)
