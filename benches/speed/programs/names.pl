% Making atoms and taking them apart.
total(0, Sum, Sum) :- !.
total(N, Sum0, Sum) :-
    atom_concat(item, N, Name), atom_length(Name, Length),
    atom_codes(Name, [_,_,_,_|Digits]), number_codes(Number, Digits),
    Sum1 is Sum0 + Length + Number, M is N-1, total(M, Sum1, Sum).

main :- total(150000, 0, Sum), print(Sum), nl.
