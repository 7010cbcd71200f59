% An ambiguous grammar with agreement: all the parses of a sentence.
s(s(NP, VP)) --> np(Number, NP), vp(Number, VP).
np(Number, NP) --> det(Number, D), adjectives(As), noun(Number, N), attached(np(D, As, N), NP).
vp(Number, VP) --> verb(Number, V), np(_, NP), attached(vp(V, NP), VP).
attached(T, T) --> [].
attached(T, U) --> [P], { preposition(P) }, np(_, NP), attached(with(T, P, NP), U).
adjectives([A|As]) --> [A], { adjective(A) }, adjectives(As).
adjectives([]) --> [].
det(Number, D) --> [D], { word(D, det, Number) }.
noun(Number, N) --> [N], { word(N, noun, Number) }.
verb(Number, V) --> [V], { word(V, verb, Number) }.

word(the, det, _). word(a, det, one). word(some, det, many).
word(owl, noun, one). word(owls, noun, many). word(hill, noun, one). word(barns, noun, many).
word(sees, verb, one). word(see, verb, many).
preposition(on). preposition(near).
adjective(old). adjective(grey).

sentence(Words) :-
    findall([on,a,grey,hill,near,some,old,barns], between(1, 5, _), Places),
    append([[the,old,grey,owl,sees,some,owls]|Places], Words).

main :- sentence(Words), aggregate_all(count, phrase(s(_), Words), N), print(N), nl.
