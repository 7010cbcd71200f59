% A tokeniser and a parser as grammar rules, and an evaluator.
tokens(Ts) --> [0' ], !, tokens(Ts).
tokens([n(N)|Ts]) --> digit(D), !, digits(D, N), tokens(Ts).
tokens([T|Ts]) --> [C], !, { symbol(C, T) }, tokens(Ts).
tokens([]) --> [].

digit(D) --> [C], { C >= 0'0, C =< 0'9, D is C - 0'0 }.
digits(A, N) --> digit(D), !, { B is A*10+D }, digits(B, N).
digits(N, N) --> [].

symbol(0'+, plus). symbol(0'*, times). symbol(0'(, open). symbol(0'), close).

sum(T) --> product(A), sums(A, T).
sums(A, T) --> [plus], !, product(B), sums(add(A, B), T).
sums(T, T) --> [].
product(T) --> factor(A), products(A, T).
products(A, T) --> [times], !, factor(B), products(mul(A, B), T).
products(T, T) --> [].
factor(n(N)) --> [n(N)].
factor(T) --> [open], sum(T), [close].

value(n(N), N).
value(add(A, B), V) :- value(A, X), value(B, Y), V is (X+Y) mod 10007.
value(mul(A, B), V) :- value(A, X), value(B, Y), V is X*Y mod 10007.

text(0, `1`) :- !.
text(N, Text) :- M is N-1, text(M, Rest), append(`(123 + 45*6) * 78 + `, Rest, Text).

run(Text, V) :- phrase(tokens(Ts), Text), phrase(sum(T), Ts), value(T, V).

main :- text(500, Text), forall(between(1, 100, _), run(Text, _)), run(Text, V), print(V), nl.
