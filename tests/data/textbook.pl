% Pure programs of the kinds that Prolog textbooks use, for measuring the productivity check.
% They are model-written and model-labelled: no book was copied.
% Each program starts at a line "%% name: verdict" and is loaded alone.

%% append: productive
app([], Ys, Ys).
app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).

%% sublists: productive
prefix([], _).
prefix([X|Xs], [X|Ys]) :- prefix(Xs, Ys).
suffix(Xs, Xs).
suffix(Xs, [_|Ys]) :- suffix(Xs, Ys).
sublist(Xs, Ys) :- prefix(Ps, Ys), suffix(Xs, Ps).

%% naive reverse: productive
rev([], []).
rev([X|Xs], Zs) :- rev(Xs, Ys), append(Ys, [X], Zs).

%% palindrome: productive
pal(Xs) :- onto(Xs, [], Xs).
onto([], Ys, Ys).
onto([X|Xs], Acc, Ys) :- onto(Xs, [X|Acc], Ys).

%% permutation by selection: productive
perm([], []).
perm(Xs, [Y|Ys]) :- select(Y, Xs, Zs), perm(Zs, Ys).

%% permutation by insertion: productive
perm([], []).
perm([X|Xs], Zs) :- perm(Xs, Ys), put(X, Ys, Zs).
put(X, Ys, [X|Ys]).
put(X, [Y|Ys], [Y|Zs]) :- put(X, Ys, Zs).

%% subsets: productive
subseq([], []).
subseq([X|Xs], [X|Ys]) :- subseq(Xs, Ys).
subseq([_|Xs], Ys) :- subseq(Xs, Ys).

%% even and odd length: productive
evenlen([]).
evenlen([_|Xs]) :- oddlen(Xs).
oddlen([_|Xs]) :- evenlen(Xs).

%% interleave: productive
weave([], Ys, Ys).
weave([X|Xs], Ys, [X|Zs]) :- weave(Ys, Xs, Zs).

%% zip: productive
zip([], [], []).
zip([X|Xs], [Y|Ys], [X-Y|Ps]) :- zip(Xs, Ys, Ps).

%% compress: productive
squeeze([], []).
squeeze([X], [X]).
squeeze([X,X|Xs], Ys) :- squeeze([X|Xs], Ys).
squeeze([X,Y|Xs], [X|Ys]) :- dif(X, Y), squeeze([Y|Xs], Ys).

%% run-length decoding: productive
decode([], []).
decode([run(0,_)|Rs], Xs) :- decode(Rs, Xs).
decode([run(s(N),X)|Rs], [X|Xs]) :- decode([run(N,X)|Rs], Xs).

%% flatten with a stack: productive
flat(Xs, Ys) :- flat(Xs, [], Ys).
flat([leaf(X)|Xs], S, [X|Ys]) :- flat(Xs, S, Ys).
flat([list(L)|Xs], S, Ys) :- flat(L, [Xs|S], Ys).
flat([], [Xs|S], Ys) :- flat(Xs, S, Ys).
flat([], [], []).

%% flatten with difference lists: productive
flat([], Xs-Xs).
flat(atom(X), [X|Xs]-Xs).
flat([X|Xs], Ys-Zs) :- flat(X, Ys-Ws), flat(Xs, Ws-Zs).

%% transpose: productive
transpose([[]|_], []).
transpose(Rows, [Col|Cols]) :- firsts(Rows, Col, Rests), transpose(Rests, Cols).
firsts([], [], []).
firsts([[X|Xs]|Rows], [X|Col], [Xs|Rests]) :- firsts(Rows, Col, Rests).

%% rotations: productive
rotation(Xs, Xs).
rotation([X|Xs], Zs) :- append(Xs, [X], Ys), rotation(Ys, Zs).

%% queue: productive
run(Ops) :- run(Ops, Q-Q).
run([], _).
run([in(X)|Ops], Front-[X|Back]) :- run(Ops, Front-Back).
run([out(X)|Ops], [X|Front]-Back) :- run(Ops, Front-Back).

%% dutch flag: productive
flag(Xs, Rs) :- deal(Xs, Rs-Ws, Ws-Bs, Bs-[]).
deal([], R-R, W-W, B-B).
deal([red|Xs], [red|R]-R1, W, B) :- deal(Xs, R-R1, W, B).
deal([white|Xs], R, [white|W]-W1, B) :- deal(Xs, R, W-W1, B).
deal([blue|Xs], R, W, [blue|B]-B1) :- deal(Xs, R, W, B-B1).

%% peano arithmetic: productive
add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).
mul(0, _, 0).
mul(s(X), Y, Z) :- mul(X, Y, W), add(W, Y, Z).
pow(_, 0, s(0)).
pow(X, s(N), Z) :- pow(X, N, W), mul(W, X, Z).
fact(0, s(0)).
fact(s(N), F) :- fact(N, G), mul(s(N), G, F).

%% fibonacci: productive
fib(0, 0).
fib(s(0), s(0)).
fib(s(s(N)), F) :- fib(s(N), A), fib(N, B), add(A, B, F).
add(0, Y, Y).
add(s(X), Y, Z) :- add(X, s(Y), Z).

%% ackermann: productive
ack(0, N, s(N)).
ack(s(M), 0, R) :- ack(M, s(0), R).
ack(s(M), s(N), R) :- ack(s(M), N, T), ack(M, T, R).

%% remainder by subtraction: not-productive
less(0, s(_)).
less(s(X), s(Y)) :- less(X, Y).
add(0, Y, Y).
add(s(X), Y, s(Z)) :- add(X, Y, Z).
rest(X, Y, X) :- less(X, Y).
rest(X, Y, R) :- add(D, Y, X), rest(D, Y, R).

%% euclid: productive
gcd(X, 0, X).
gcd(X, s(Y), G) :- rest(X, s(Y), R), gcd(s(Y), R, G).

%% division by counting: productive
quot(X, Y, Q) :- quot(X, Y, Y, Q).
quot(0, s(_), s(_), 0).
quot(s(X), s(Y), Z, Q) :- quot(X, Y, Z, Q).
quot(X, 0, s(Z), s(Q)) :- quot(X, s(Z), s(Z), Q).

%% logarithm: productive
half(0, 0).
half(s(0), 0).
half(s(s(X)), s(Y)) :- half(X, Y).
log(s(0), 0).
log(s(s(X)), s(L)) :- half(X, H), log(s(H), L).

%% counting up: not-productive
upfrom(N, N).
upfrom(N, M) :- upfrom(s(N), M).

%% collatz: not-productive
reaches(s(0)).
reaches(N) :- next(N, M), reaches(M).

%% binary addition: productive
inc([], [1]).
inc([0|Bs], [1|Bs]).
inc([1|Bs], [0|Cs]) :- inc(Bs, Cs).
sum([], Ys, 0, Ys).
sum([], Ys, 1, Zs) :- inc(Ys, Zs).
sum([X|Xs], [], C, Zs) :- sum([], [X|Xs], C, Zs).
sum([X|Xs], [Y|Ys], C, [Z|Zs]) :- adder(X, Y, C, Z, D), sum(Xs, Ys, D, Zs).

%% insertion sort: productive
isort([], []).
isort([X|Xs], Zs) :- isort(Xs, Ys), insert(X, Ys, Zs).
insert(X, [], [X]).
insert(X, [Y|Ys], [X,Y|Ys]) :- le(X, Y).
insert(X, [Y|Ys], [Y|Zs]) :- le(s(Y), X), insert(X, Ys, Zs).
le(0, _).
le(s(X), s(Y)) :- le(X, Y).

%% quicksort: productive
qsort([], []).
qsort([P|Xs], Zs) :- part(Xs, P, L, G), qsort(L, Ls), qsort(G, Gs), append(Ls, [P|Gs], Zs).
part([], _, [], []).
part([X|Xs], P, [X|L], G) :- le(X, P), part(Xs, P, L, G).
part([X|Xs], P, L, [X|G]) :- gt(X, P), part(Xs, P, L, G).

%% merge sort: productive
msort([], []).
msort([X], [X]).
msort([X,Y|Xs], Zs) :- halve(Xs, A, B), msort([X|A], As), msort([Y|B], Bs), merge(As, Bs, Zs).
halve([], [], []).
halve([X|Xs], [X|A], B) :- halve(Xs, B, A).
merge([], Ys, Ys).
merge(Xs, [], Xs).
merge([X|Xs], [Y|Ys], [X|Zs]) :- le(X, Y), merge(Xs, [Y|Ys], Zs).
merge([X|Xs], [Y|Ys], [Y|Zs]) :- gt(X, Y), merge([X|Xs], Ys, Zs).

%% bubble sort: not-productive
bubble(Xs, Xs) :- ordered(Xs).
bubble(Xs, Zs) :- swap(Xs, Ys), bubble(Ys, Zs).
ordered([_]).
ordered([X,Y|Xs]) :- le(X, Y), ordered([Y|Xs]).
swap([X,Y|Xs], [Y,X|Xs]) :- gt(X, Y).
swap([X|Xs], [X|Ys]) :- swap(Xs, Ys).

%% selection sort: productive
ssort([], []).
ssort([X|Xs], [M|Ys]) :- least(Xs, X, M, Rest), ssort(Rest, Ys).
least([], M, M, []).
least([X|Xs], Y, M, [Y|R]) :- le(X, Y), least(Xs, X, M, R).
least([X|Xs], Y, M, [X|R]) :- gt(X, Y), least(Xs, Y, M, R).

%% search tree: productive
has(X, t(_,X,_)).
has(X, t(L,Y,_)) :- lt(X, Y), has(X, L).
has(X, t(_,Y,R)) :- lt(Y, X), has(X, R).
put(X, nil, t(nil,X,nil)).
put(X, t(L,Y,R), t(M,Y,R)) :- lt(X, Y), put(X, L, M).
put(X, t(L,Y,R), t(L,Y,M)) :- lt(Y, X), put(X, R, M).

%% tree isomorphism: productive
iso(nil, nil).
iso(t(A,X,B), t(C,X,D)) :- iso(A, C), iso(B, D).
iso(t(A,X,B), t(C,X,D)) :- iso(A, D), iso(B, C).

%% traversal by rotation: productive
leaves(leaf(X), [X]).
leaves(t(leaf(X),R), [X|Xs]) :- leaves(R, Xs).
leaves(t(t(A,B),C), Xs) :- leaves(t(A,t(B,C)), Xs).

%% breadth-first traversal: productive
levels([], []).
levels([nil|Q], Xs) :- levels(Q, Xs).
levels([t(L,X,R)|Q], [X|Xs]) :- append(Q, [L,R], Next), levels(Next, Xs).

%% traversal with an agenda: productive
count([], 0).
count([leaf|Ts], s(N)) :- count(Ts, N).
count([t(L,R)|Ts], N) :- count([L,R|Ts], N).

%% rose trees: productive
size(node(_,Ts), s(N)) :- sizes(Ts, N).
sizes([], 0).
sizes([T|Ts], N) :- size(T, A), sizes(Ts, B), add(A, B, N).

%% heapify: productive
heapify(nil, nil).
heapify(t(X,L,R), H) :- heapify(L, A), heapify(R, B), adjust(X, A, B, H).
adjust(X, L, R, t(X,L,R)) :- above(X, L), above(X, R).
adjust(X, t(Y,A,B), R, t(Y,L,R)) :- lt(X, Y), above(Y, R), adjust(X, A, B, L).
adjust(X, L, t(Y,A,B), t(Y,L,R)) :- lt(X, Y), above(Y, L), adjust(X, A, B, R).

%% skew heap: not-productive
meld(nil, H, H).
meld(H, nil, H).
meld(h(X,L,R), h(Y,A,B), h(X,M,L)) :- le(X, Y), meld(R, h(Y,A,B), M).
meld(h(X,L,R), h(Y,A,B), M) :- gt(X, Y), meld(h(Y,A,B), h(X,L,R), M).

%% huffman: productive
build([T], T).
build([w(A,L),w(B,R)|Ts], T) :- add(A, B, C), enqueue(w(C,t(L,R)), Ts, Us), build(Us, T).
code(leaf(X), X, []).
code(t(L,_), X, [0|Bs]) :- code(L, X, Bs).
code(t(_,R), X, [1|Bs]) :- code(R, X, Bs).

%% family: productive
parent(ann, bob).
parent(bob, cy).
male(bob).
father(X, Y) :- parent(X, Y), male(X).
grandparent(X, Z) :- parent(X, Y), parent(Y, Z).
sibling(X, Y) :- parent(P, X), parent(P, Y), dif(X, Y).

%% ancestor: not-productive
parent(ann, bob).
ancestor(X, Y) :- parent(X, Y).
ancestor(X, Y) :- parent(X, Z), ancestor(Z, Y).

%% same generation: not-productive
peer(X, X).
peer(X, Y) :- parent(A, X), peer(A, B), parent(B, Y).

%% symmetric relation: not-productive
married(ann, bob).
married(X, Y) :- married(Y, X).

%% path with its route: productive
edge(a, b).
route(X, X, [X]).
route(X, Y, [X|Ns]) :- edge(X, Z), route(Z, Y, Ns).

%% path with a visited list: not-productive
walk(X, X, _).
walk(X, Y, Seen) :- edge(X, Z), absent(Z, Seen), walk(Z, Y, [Z|Seen]).
absent(_, []).
absent(X, [Y|Ys]) :- dif(X, Y), absent(X, Ys).

%% bounded search: productive
within(_, S) :- goal(S).
within(s(D), S) :- move(S, T), within(D, T).

%% breadth-first search: productive
bfs([[S|P]|_], [S|P]) :- goal(S).
bfs([P|Ps], Found) :- extend(P, New), append(Ps, New, Qs), bfs(Qs, Found).

%% inheritance: not-productive
isa(canary, bird).
has(bird, wings).
has(X, P) :- isa(X, Y), has(Y, P).

%% circuits: productive
nand(0, 0, 1).
nand(0, 1, 1).
nand(1, 0, 1).
nand(1, 1, 0).
inv(A, B) :- nand(A, A, B).
and(A, B, C) :- nand(A, B, D), inv(D, C).
xor(A, B, C) :- nand(A, B, D), nand(A, D, E), nand(B, D, F), nand(E, F, C).
half(A, B, S, C) :- xor(A, B, S), and(A, B, C).

%% map colouring: productive
colour([], _).
colour([region(C,Ns)|Rs], Cs) :- select(C, Cs, Others), among(Ns, Others), colour(Rs, Cs).
among([], _).
among([X|Xs], Ys) :- member(X, Ys), among(Xs, Ys).

%% houses: productive
street(Hs) :- Hs = [_,_,_], member(h(red,dog), Hs), beside(h(blue,_), h(_,cat), Hs).
beside(A, B, Hs) :- nextto(A, B, Hs).
beside(A, B, Hs) :- nextto(B, A, Hs).

%% queens on diagonals: productive
place([], _, _, _).
place([Q|Qs], Cols, Ups, [_|Downs]) :- place(Qs, Cols, [_|Ups], Downs), put(Q, Cols, Ups, Downs).
put(Q, [Q|_], [Q|_], [Q|_]).
put(Q, [_|Cs], [_|Us], [_|Ds]) :- put(Q, Cs, Us, Ds).

%% hanoi: productive
hanoi(0, _, _, _, Ms, Ms).
hanoi(s(N), A, B, C, Ms, Rest) :- hanoi(N, A, C, B, Ms, [A-B|Ns]), hanoi(N, C, B, A, Ns, Rest).

%% monkey and banana: not-productive
gets(state(_,_,_,has)).
gets(S) :- move(S, _, T), gets(T).
move(state(mid,box,mid,no), grasp, state(mid,box,mid,has)).
move(state(P,floor,P,H), climb, state(P,box,P,H)).

%% river crossing: productive
cross([e,e,e,e], []).
cross(S, [M|Ms]) :- ferry(S, M, T), safe(T), cross(T, Ms).

%% water jugs: not-productive
jugs(s(s(0)), _).
jugs(_, B) :- jugs(0, B).
jugs(s(A), B) :- jugs(A, s(B)).

%% blocks by regression: not-productive
holds(on(a,table), start).
holds(on(X,Y), do(move(X,Y),S)) :- possible(move(X,Y), S).
holds(F, do(A,S)) :- holds(F, S), keeps(A, F).
holds(above(X,Y), S) :- holds(on(X,Z), S), holds(above(Z,Y), S).
possible(move(X,Y), S) :- holds(clear(X), S), holds(clear(Y), S).

%% situation calculus: productive
on(a, table, start).
on(X, Y, do(move(X,Y),S)) :- possible(move(X,Y), S).
on(X, Y, do(move(Z,_),S)) :- dif(X, Z), on(X, Y, S).
clear(X, do(move(Y,_),S)) :- on(Y, X, S).
possible(move(X,Y), S) :- clear(X, S), clear(Y, S).

%% automaton: productive
accepts(Q, []) :- final(Q).
accepts(Q, [X|Xs]) :- delta(Q, X, R), accepts(R, Xs).

%% automaton with silent moves: not-productive
accepts(Q, []) :- final(Q).
accepts(Q, [X|Xs]) :- delta(Q, X, R), accepts(R, Xs).
accepts(Q, Xs) :- silent(Q, R), accepts(R, Xs).

%% pushdown automaton: productive
pda(push, [X|Xs], S) :- pda(push, Xs, [X|S]).
pda(push, Xs, S) :- pda(pop, Xs, S).
pda(push, [_|Xs], S) :- pda(pop, Xs, S).
pda(pop, [X|Xs], [X|S]) :- pda(pop, Xs, S).
pda(pop, [], []).

%% turing machine: not-productive
tm(halt, L, R, L-R).
tm(Q, L, [X|R], Out) :- rule(Q, X, P, Y, right), tm(P, [Y|L], R, Out).
tm(Q, [Z|L], [X|R], Out) :- rule(Q, X, P, Y, left), tm(P, L, [Z,Y|R], Out).

%% regular expressions: not-productive
re(sym(X), [X|S], S).
re(alt(A,B), S, T) :- re(A, S, T) ; re(B, S, T).
re(seq(A,B), S, U) :- re(A, S, T), re(B, T, U).
re(star(_), S, S).
re(star(A), S, U) :- re(A, S, T), re(star(A), T, U).

%% a grammar for English: productive
s(A, C) :- np(A, B), vp(B, C).
np([the|A], B) :- noun(A, B).
np([the|A], C) :- noun(A, B), rel(B, C).
rel([that|A], B) :- vp(A, B).
vp([sees|A], B) :- np(A, B).
vp([sleeps|A], A).
noun([cat|A], A).

%% a grammar for sums: not-productive
expr(A, B) :- term(A, B).
expr(A, C) :- term(A, [+|B]), expr(B, C).
term([n|A], A).
term(['('|A], B) :- expr(A, [')'|B]).

%% balanced brackets: productive
balanced(A, A).
balanced([l|A], C) :- balanced(A, [r|B]), balanced(B, C).

%% shift-reduce parser: productive
parse([s], []).
parse(S, [W|Ws]) :- word(W, C), parse([C|S], Ws).
parse([vp,np|S], Ws) :- parse([s|S], Ws).
parse([n,det|S], Ws) :- parse([np|S], Ws).
parse([np,v|S], Ws) :- parse([vp|S], Ws).
parse([v|S], Ws) :- parse([vp|S], Ws).

%% differentiation: productive
d(x, 1).
d(c(_), 0).
d(U+V, A+B) :- d(U, A), d(V, B).
d(U*V, A*V+U*B) :- d(U, A), d(V, B).
d(U/V, (A*V-U*B)/(V*V)) :- d(U, A), d(V, B).
d(sin(U), cos(U)*A) :- d(U, A).
d(exp(U), exp(U)*A) :- d(U, A).

%% negation normal form: productive
nnf(v(X), v(X)).
nnf(neg(v(X)), neg(v(X))).
nnf(neg(neg(A)), B) :- nnf(A, B).
nnf(and(A,B), and(C,D)) :- nnf(A, C), nnf(B, D).
nnf(or(A,B), or(C,D)) :- nnf(A, C), nnf(B, D).
nnf(neg(and(A,B)), or(C,D)) :- nnf(neg(A), C), nnf(neg(B), D).
nnf(neg(or(A,B)), and(C,D)) :- nnf(neg(A), C), nnf(neg(B), D).

%% de morgan in place: productive
push(neg(and(A,B)), C) :- push(or(neg(A),neg(B)), C).
push(neg(or(A,B)), C) :- push(and(neg(A),neg(B)), C).
push(and(A,B), and(C,D)) :- push(A, C), push(B, D).
push(or(A,B), or(C,D)) :- push(A, C), push(B, D).
push(v(X), v(X)).

%% satisfiability: productive
sat(true).
sat(and(A,B)) :- sat(A), sat(B).
sat(or(A,B)) :- sat(A) ; sat(B).
sat(neg(A)) :- unsat(A).
unsat(false).
unsat(and(A,B)) :- unsat(A) ; unsat(B).
unsat(or(A,B)) :- unsat(A), unsat(B).
unsat(neg(A)) :- sat(A).

%% sequent prover: productive
seq([], [], Ls, Rs) :- member(X, Ls), member(X, Rs).
seq([v(X)|L], R, Ls, Rs) :- seq(L, R, [X|Ls], Rs).
seq([], [v(X)|R], Ls, Rs) :- seq([], R, Ls, [X|Rs]).
seq([neg(A)|L], R, Ls, Rs) :- seq(L, [A|R], Ls, Rs).
seq([], [neg(A)|R], Ls, Rs) :- seq([A], R, Ls, Rs).
seq([and(A,B)|L], R, Ls, Rs) :- seq([A,B|L], R, Ls, Rs).
seq([], [and(A,B)|R], Ls, Rs) :- seq([], [A|R], Ls, Rs), seq([], [B|R], Ls, Rs).

%% meta-interpreter: not-productive
solve(true).
solve(and(A,B)) :- solve(A), solve(B).
solve(G) :- rule(G, B), solve(B).

%% meta-interpreter on lists: productive
solve([]).
solve([G|Gs]) :- rule(G, B), append(B, Gs, Next), solve(Next).

%% simple types: productive
type(G, var(X), T) :- member(X-T, G).
type(G, lam(X,B), fn(S,T)) :- type([X-S|G], B, T).
type(G, app(F,A), T) :- type(G, F, fn(S,T)), type(G, A, S).

%% lambda evaluator: productive
eval(E, var(X), V) :- member(X-V, E).
eval(E, lam(X,B), clo(E,X,B)).
eval(E, app(F,A), V) :- eval(E, F, clo(D,X,B)), eval(E, A, W), eval([X-W|D], B, V).

%% combinators: not-productive
norm(ap(ap(k,X),_), N) :- norm(X, N).
norm(ap(i,X), N) :- norm(X, N).
norm(ap(ap(ap(s,X),Y),Z), N) :- norm(ap(ap(X,Z),ap(Y,Z)), N).
norm(ap(ap(w,X),Y), N) :- norm(ap(ap(X,Y),Y), N).

%% while language: not-productive
exec(skip, S, S).
exec(seq(A,B), S, U) :- exec(A, S, T), exec(B, T, U).
exec(while(C,_), S, S) :- value(C, S, false).
exec(while(C,B), S, T) :- value(C, S, true), exec(seq(B,while(C,B)), S, T).

%% stack machine: productive
compile(n(X), [push(X)|C], C).
compile(A+B, C, E) :- compile(A, C, D), compile(B, D, [add|E]).
run([], [V], V).
run([push(X)|C], S, V) :- run(C, [X|S], V).
run([add|C], [A,B|S], V) :- add(A, B, X), run(C, [X|S], V).

%% subtyping: productive
sub(_, top).
sub(fn(A,B), fn(C,D)) :- sub(C, A), sub(B, D).
sub(pair(A,B), pair(C,D)) :- sub(A, C), sub(B, D).

%% sieve: productive
primes([P|Xs], [P|Ps]) :- sift(P, Xs, Ys), primes(Ys, Ps).
sift(P, [X|Xs], Ys) :- divides(P, X), sift(P, Xs, Ys).
sift(P, [X|Xs], [X|Ys]) :- coprime(P, X), sift(P, Xs, Ys).

%% edit distance: productive
edits([], [], 0).
edits([X|Xs], [X|Ys], N) :- edits(Xs, Ys, N).
edits([_|Xs], Ys, s(N)) :- edits(Xs, Ys, N).
edits(Xs, [_|Ys], s(N)) :- edits(Xs, Ys, N).

%% nim: not-productive
wins(P) :- move(P, Q), loses(Q).
loses(P) :- moves(P, Qs), all_win(Qs).
loses(P) :- only_move(P, Q), wins(Q).
all_win([]).
all_win([Q|Qs]) :- wins(Q), all_win(Qs).
