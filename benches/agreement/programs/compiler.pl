% A tokeniser, a parser and a compiler for a small language.

:- set_prolog_flag(double_quotes,codes).

tokens(Ts) --> [C], { code_type(C,space) }, !, tokens(Ts).
tokens([T|Ts]) --> token(T), !, tokens(Ts).
tokens([]) --> [].
token(num(N)) --> run(digit,[D|Ds]), { number_codes(N,[D|Ds]) }.
token(id(A)) --> run(alpha,[C|Cs]), { atom_codes(A,[C|Cs]) }.
token(:=) --> ":=".
token(A) --> [C], { member(C,"+-*/();"), char_code(A,C) }.
run(T,[C|Cs]) --> [C], { code_type(C,T) }, !, run(T,Cs).
run(_,[]) --> [].

stmts([X := E|Ss]) --> [id(X),:=], expr(E), ( [;] -> stmts(Ss) ; { Ss = [] } ).
expr(E) --> term(T), chain([+,-],term,T,E).
term(E) --> factor(F), chain([*,/],factor,F,E).
chain(Ops,P,L,E) --> [Op], { memberchk(Op,Ops) }, !, call(P,R), { T =.. [Op,L,R] }, chain(Ops,P,T,E).
chain(_,_,E,E) --> [].
factor(N) --> [num(N)] | [id(N)] | ['('], expr(N), [')'].

lookup(K,[K-V|_],W) :- !, V = W.
lookup(K,[_|D],V) :- lookup(K,D,V).
code([],_) --> [halt].
code([X := E|Ss],D) --> push(E,D), { lookup(X,D,A) }, [store(A)], code(Ss,D).
push(N,_) --> { number(N) }, !, [const(N)].
push(X,D) --> { atom(X), !, lookup(X,D,A) }, [load(A)].
push(E,D) --> { E =.. [Op,A,B] }, push(A,D), push(B,D), [op(Op)].
allocate([],_) :- !.
allocate([_-N|D],N) :- M is N+1, allocate(D,M).

parse(Text,Ss) :- phrase(tokens(Ts),Text), ( phrase(stmts(Ss),Ts) -> true ; throw(syntax(Ts)) ).
compile(Text) :- parse(Text,Ss), phrase(code(Ss,D),Is), allocate(D,100),
    forall(nth1(N,Is,I),format("~|~` t~d~3+  ~q~n",[N,I])).

%? parse("x := 1 - (2 - 3) * 4; y := x / 2",S), print(S)
%? compile("a := 2; b := a * (a + 1)")
%? catch(parse("x := (",_),syntax(T),true)
%? parse("1",_)
%? phrase(tokens(T),"a1 + ?",Rest), format("~s~n",[Rest])
