% An expert system that asks questions and remembers the replies.

:- dynamic yes/1, no/1.

go :- hypothesis(A), write('I guess: '), write(A), nl, undo.
hypothesis(cheetah) :- mammal, verify(has_tawny_color), verify(has_dark_spots), !.
hypothesis(tiger) :- mammal, verify(has_tawny_color), verify(has_stripes), !.
hypothesis(penguin) :- verify(has_feathers), verify(swims), !.
hypothesis(unknown).
mammal :- verify(has_hair), !.
mammal :- verify(gives_milk).

ask(Q) :- format('Is it true that it ~w? ',[Q]), read(R), nl,
    ( (R == yes ; R == y) -> assert(yes(Q)) ; assert(no(Q)), fail ).
verify(S) :- ( yes(S) -> true ; no(S) -> fail ; ask(S) ).
undo :- retract(yes(_)), fail.
undo :- retract(no(_)), fail.
undo.

%? go
%< y. y. n. yes.
%? go
%< n.
%< n.
%< y.
%< y.
%? hypothesis(A), listing(yes), listing(no)
%< n. y. y. y.
%? go
