% A look-up that never ends: find the calls that repeat.
% Try: d shows the calls that repeat, and Enter goes to one.
price(Item, [Item-P|_], P).
price(Item, [Other-Q|Rest], P) :- Item \== Other, price(Item, [Other-Q|Rest], P).

total([], _, 0).
total([Item|Items], List, Sum) :-
    price(Item, List, P), !,
    total(Items, List, Rest),
    Sum is P + Rest.

?- total([tea,jam], [tea-3,jam-4], Sum).
