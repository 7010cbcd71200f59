% Queries for the programs of textbook.pl, with the helpers that they leave out, and more programs
% with cut, negation, findall, grammars, the database and output. All are model-written.
% Each starts at a line "%% name", and has one clause on each line.

%% append
?- app(X, Y, [a,b,c]).

%% sublists
?- sublist(X, [a,b,c]).

%% naive reverse
?- rev([a,b,c,d,e], R).

%% palindrome
?- member(L, [[a,b,a],[a,b],[a,b,c,b,a],[a,b,c,a]]), pal(L).

%% permutation by selection
?- perm([a,b,c], P).

%% permutation by insertion
?- perm([a,b,c], P).

%% subsets
?- subseq([a,b,c,d], S).

%% even and odd length
?- member(L, [[],[a],[a,b],[a,b,c],[a,b,c,d]]), evenlen(L).

%% interleave
?- weave([a,b,c], [1,2,3,4], W).

%% zip
?- zip([a,b,c], [1,2,3], Z).

%% compress
?- squeeze([a,a,b,c,c,c,a], S).

%% run-length decoding
?- decode([run(s(s(0)),a),run(s(0),b),run(s(s(s(0))),c)], L).

%% flatten with a stack
?- flat([leaf(a),list([leaf(b),list([leaf(c)]),leaf(d)]),leaf(e)], L).

%% flatten with difference lists
?- flat([atom(a),[atom(b),[atom(c)],[]],atom(d)], L-[]).

%% transpose
?- transpose([[1,2,3],[4,5,6]], T).

%% queue
?- run([in(a),in(b),out(X),in(c),out(Y),out(Z)]).

%% dutch flag
?- flag([blue,red,white,red,blue,white], F).

%% peano arithmetic
?- fact(s(s(s(0))), F), pow(s(s(0)), s(s(s(0))), P).

%% fibonacci
?- fib(s(s(s(s(s(s(0)))))), F).

%% ackermann
?- ack(s(s(0)), s(s(0)), R).

%% remainder by subtraction
?- rest(s(s(s(s(s(s(s(0))))))), s(s(s(0))), R).

%% division by counting
?- quot(s(s(s(s(s(s(0)))))), s(s(0)), Q).

%% logarithm
?- log(s(s(s(s(s(s(s(s(s(0))))))))), L).

%% binary addition
adder(X, Y, C, Z, D) :- S is X + Y + C, Z is S mod 2, D is S // 2.
?- sum([1,1,0,1,1], [1,0,1], 0, S), sum([1], [1,1,1], 0, T).

%% insertion sort
?- isort([s(s(0)),0,s(s(s(0))),s(0),s(s(0))], S).

%% quicksort
le(X, Y) :- X =< Y.
gt(X, Y) :- X > Y.
?- qsort([5,2,8,2,9,1,7], S).

%% merge sort
le(X, Y) :- X =< Y.
gt(X, Y) :- X > Y.
?- msort([5,2,8,2,9,1,7], S).

%% bubble sort
le(X, Y) :- X =< Y.
gt(X, Y) :- X > Y.
?- bubble([3,1,4,2], S).

%% selection sort
le(X, Y) :- X =< Y.
gt(X, Y) :- X > Y.
?- ssort([5,2,8,2,9,1], S).

%% search tree
lt(X, Y) :- X < Y.
?- put(5, nil, A), put(2, A, B), put(8, B, C), put(4, C, D), between(1, 9, X), has(X, D).

%% tree isomorphism
?- iso(t(t(nil,b,nil),a,t(nil,c,t(nil,d,nil))), T).

%% traversal by rotation
?- leaves(t(t(t(leaf(a),leaf(b)),leaf(c)),t(leaf(d),leaf(e))), L).

%% breadth-first traversal
?- levels([t(t(t(nil,d,nil),b,nil),a,t(nil,c,t(nil,e,nil)))], L).

%% traversal with an agenda
?- count([t(t(leaf,leaf),t(leaf,t(leaf,leaf)))], N).

%% rose trees
add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).
?- size(node(a,[node(b,[node(c,[])]),node(d,[]),node(e,[node(f,[])])]), N).

%% skew heap
le(X, Y) :- X =< Y.
gt(X, Y) :- X > Y.
?- meld(h(1,h(4,nil,nil),h(6,nil,nil)), h(2,h(3,nil,nil),h(5,nil,nil)), H).

%% family
parent(bob, di).
parent(ann, eve).
male(cy).
?- father(X, Y) ; grandparent(X, Y) ; sibling(X, Y).

%% ancestor
parent(bob, cy).
parent(cy, di).
parent(ann, eve).
?- ancestor(X, Y).

%% path with its route
edge(b, c).
edge(a, c).
edge(c, d).
?- route(a, d, R).

%% path with a visited list
edge(a, b).
edge(b, c).
edge(c, a).
edge(c, d).
?- walk(a, Y, [a]).

%% inheritance
isa(bird, animal).
has(animal, skin).
?- has(canary, P).

%% circuits
?- half(A, B, S, C).

%% map colouring
?- colour([region(A,[B,C]),region(B,[A,C]),region(C,[A,B])], [red,green,blue]).

%% houses
?- street(Hs).

%% queens on diagonals
?- Qs = [_,_,_,_,_], place([1,2,3,4,5], Qs, _, _).

%% hanoi
?- hanoi(s(s(s(0))), a, b, c, Ms, []).

%% automaton
final(q2).
delta(q0, a, q1).
delta(q1, b, q2).
delta(q1, a, q1).
delta(q2, a, q0).
?- member(N, [2,3,5]), length(W, N), accepts(q0, W).

%% pushdown automaton
?- member(W, [[a,b,a],[a,b,b,a],[a,b],[a,b,c,a]]), pda(push, W, []).

%% regular expressions
?- re(seq(star(alt(sym(a),sym(b))),sym(c)), [a,b,a,c,d], T).

%% a grammar for English
?- member(N, [3,5,7]), length(S, N), s(S, []).

%% a grammar for sums
?- expr([n,+,'(',n,+,n,')',+,n], R).

%% balanced brackets
?- balanced([l,l,r,r,l,r], R).

%% differentiation
?- d(sin(x*x)+exp(x)/c(2), D).

%% negation normal form
?- nnf(neg(and(or(v(p),neg(v(q))),neg(or(v(r),and(v(s),neg(v(t))))))), N).

%% satisfiability
?- member(X, [true,false]), member(Y, [true,false]), sat(and(or(X,Y),neg(and(X,neg(or(neg(Y),false)))))).

%% simple types
?- type([], lam(f,lam(x,app(var(f),app(var(f),var(x))))), T).

%% lambda evaluator
?- eval([z-0], app(app(lam(x,lam(y,var(x))),var(z)),lam(w,var(w))), V).

%% stack machine
add(A, B, X) :- X is A + B.
?- compile(n(1)+(n(2)+n(4))+n(8), C, []), run(C, [], V).

%% subtyping
?- sub(pair(fn(top,pair(top,top)),top), T).

%% edit distance
?- edits([a,b,c], [a,c,d], N).

%% factorial and binomials
fact(0, 1).
fact(N, F) :- N > 0, M is N - 1, fact(M, G), F is N * G.
choose(N, K, C) :- fact(N, A), fact(K, B), M is N - K, fact(M, D), C is A // (B * D).
?- choose(6, 2, C).

%% maximum with a cut
max(X, Y, X) :- X >= Y, !.
max(_, Y, Y).
largest([X], X) :- !.
largest([X|Xs], M) :- largest(Xs, N), max(X, N, M).
?- largest([3,9,4,7], A), largest([1,2], B).

%% grades
mark(ann, logic, 72).
mark(ann, algebra, 55).
mark(bob, logic, 38).
mark(bob, algebra, 50).
mark(cy, logic, 90).
student(ann).
student(bob).
student(cy).
grade(M, first) :- M >= 70, !.
grade(M, second) :- M >= 55, !.
grade(M, third) :- M >= 40, !.
grade(_, fail).
sum([], 0).
sum([X|Xs], S) :- sum(Xs, T), S is T + X.
average(S, A) :- findall(M, mark(S,_,M), Ms), sum(Ms, T), length(Ms, N), A is T // N.
result(S, G) :- student(S), average(S, A), grade(A, G).
?- result(S, G).

%% sets with negation
in(X, [X|_]).
in(X, [_|Ys]) :- in(X, Ys).
minus([], _, []).
minus([X|Xs], Ys, [X|Zs]) :- \+ in(X, Ys), minus(Xs, Ys, Zs).
minus([X|Xs], Ys, Zs) :- in(X, Ys), minus(Xs, Ys, Zs).
unique([], []).
unique([X|Xs], Ys) :- in(X, Xs), !, unique(Xs, Ys).
unique([X|Xs], [X|Ys]) :- unique(Xs, Ys).
?- unique([a,b,a,c,d,b], U), minus(U, [b,c], M).

%% bachelors
man(al).
man(ben).
man(carl).
wife(ben, dora).
married(X) :- wife(X, _).
young(carl).
bachelor(X) :- man(X), \+ married(X), \+ young(X).
?- bachelor(X).

%% primes
divides(D, N) :- 0 is N mod D.
composite(N) :- M is N - 1, between(2, M, D), divides(D, N).
prime(N) :- N > 1, \+ composite(N).
primes(N, Ps) :- findall(P, (between(1, N, P), prime(P)), Ps).
?- primes(20, Ps).

%% queens with negation
queens(N, Qs) :- numlist(1, N, Ns), place(Ns, [], Qs).
place([], Qs, Qs).
place(Ns, Safe, Qs) :- select(Q, Ns, Rest), \+ attacks(Q, 1, Safe), place(Rest, [Q|Safe], Qs).
attacks(Q, D, [R|_]) :- abs(Q - R) =:= D.
attacks(Q, D, [_|Rs]) :- E is D + 1, attacks(Q, E, Rs).
?- queens(5, Qs).

%% a game
move(N, M) :- N >= 1, M is N - 1.
move(N, M) :- N >= 2, M is N - 2.
wins(N) :- move(N, M), \+ wins(M).
?- between(0, 7, N), wins(N).

%% conditionals
gcd(A, B, G) :- ( B =:= 0 -> G = A ; R is A mod B, gcd(B, R, G) ).
even(N) :- 0 =:= N mod 2.
next(N, M) :- ( even(N) -> M is N // 2 ; M is 3 * N + 1 ).
steps(1, 0) :- !.
steps(N, S) :- next(N, M), steps(M, T), S is T + 1.
?- gcd(84, 36, G), steps(G, S).

%% bagof and setof
likes(ann, tea).
likes(bob, tea).
likes(bob, beer).
likes(cy, wine).
fans(D, Ps) :- bagof(P, likes(P, D), Ps).
drinks(Ds) :- setof(D, P^likes(P, D), Ds).
shared(D) :- drinks(Ds), member(D, Ds), fans(D, [_,_|_]).
?- shared(D) ; fans(D, Ps).

%% forall
needs(cake, flour).
needs(cake, egg).
needs(bread, flour).
needs(soup, leek).
have(flour).
have(leek).
dish(cake).
dish(bread).
dish(soup).
can_make(D) :- dish(D), forall(needs(D, I), have(I)).
?- can_make(D).

%% higher order
square(X, Y) :- Y is X * X.
odd(X) :- 1 is X mod 2.
add(X, A, B) :- B is A + X.
odd_squares(Xs, S) :- include(odd, Xs, Os), maplist(square, Os, Qs), foldl(add, Qs, 0, S).
?- odd_squares([1,2,3,4,5], S).

%% a grammar with agreement
sentence(s(A,B)) --> np(N, A), vp(N, B).
np(N, np(D,W)) --> det(N, D), noun(N, W).
vp(N, vp(V,O)) --> verb(N, V), np(_, O).
det(_, the) --> [the].
det(sg, a) --> [a].
noun(sg, cat) --> [cat].
noun(pl, mouse) --> [mice].
verb(sg, see) --> [sees].
verb(pl, see) --> [see].
?- phrase(sentence(T), W).

%% a calculator
expr(V) --> term(A), sums(A, V).
sums(A, V) --> [+], !, term(B), { C is A + B }, sums(C, V).
sums(A, V) --> [-], !, term(B), { C is A - B }, sums(C, V).
sums(V, V) --> [].
term(V) --> factor(A), products(A, V).
products(A, V) --> [*], !, factor(B), { C is A * B }, products(C, V).
products(V, V) --> [].
factor(N) --> [N], { integer(N) }.
factor(V) --> [open], expr(V), [close].
?- phrase(expr(V), [2,*,open,7,-,3,close,+,5,*,3]).

%% flatten with tests
flat(X, [X]) :- \+ is_list(X), !.
flat([], []).
flat([H|T], F) :- flat(H, A), flat(T, B), append(A, B, F).
encode([], []).
encode([X|Xs], [N-X|Ys]) :- run(X, Xs, N, Rest), encode(Rest, Ys).
run(X, [X|Xs], N, Rest) :- !, run(X, Xs, M, Rest), N is M + 1.
run(_, Rest, 1, Rest).
?- flat([a,[a,b],[[b],b],c], F), encode(F, E).

%% a memo table
:- dynamic known/2.
fib(0, 0) :- !.
fib(1, 1) :- !.
fib(N, F) :- known(N, F), !.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y, remember(N, F).
remember(N, F) :- assertz(known(N, F)).
?- fib(12, F).

%% a stack in the database
:- dynamic item/1.
push(X) :- asserta(item(X)).
pop(X) :- retract(item(X)), !.
push_all([]).
push_all([X|Xs]) :- push(X), push_all(Xs).
drain([X|Xs]) :- pop(X), !, drain(Xs).
drain([]).
?- push_all([a,b,c]), drain(L).

%% a table of squares
row(N) :- S is N * N, write(N), write(' '), write(S), nl.
rows(N, M) :- N > M, !.
rows(N, M) :- row(N), K is N + 1, rows(K, M).
colour(red).
colour(blue).
colours :- colour(C), write(C), nl, fail.
colours.
?- rows(1, 4), colours.

%% exceptions
check(X) :- X < 0, throw(negative(X)).
check(X) :- X >= 0.
root(X, R) :- check(X), R is truncate(sqrt(X)).
safe(X, R) :- catch(root(X, R), negative(Y), R = none(Y)).
?- maplist(safe, [9,-4,17], Rs).

%% a while language
exec(set(X,A), E, F) :- value(A, E, V), update(X, V, E, F).
exec(seq(A,B), E, G) :- exec(A, E, F), exec(B, F, G).
exec(while(A,B,S), E, G) :- value(A, E, X), value(B, E, Y), X < Y, !, exec(S, E, F), exec(while(A,B,S), F, G).
exec(while(_,_,_), E, E).
value(n(N), _, N).
value(v(X), E, V) :- memberchk(X=V, E).
value(add(A,B), E, V) :- value(A, E, X), value(B, E, Y), V is X + Y.
update(X, V, [X=_|E], [X=V|E]) :- !.
update(X, V, [P|E], [P|F]) :- update(X, V, E, F).
?- exec(while(v(i),n(20),seq(set(s,add(v(s),v(i))),set(i,add(v(i),n(1))))), [i=0,s=0], E).
