% The subterms of a term. Those named for terms unify, and those named for variables compare.

sub_term(Term, Term).
sub_term(Part, Term) :- compound(Term), arg(_, Term, Argument), sub_term(Part, Argument).

sub_var(Part, Term) :- sub_term(Found, Term), Found == Part.

contains_term(Part, Term) :- once(sub_term(Part, Term)).

contains_var(Part, Term) :- once(sub_var(Part, Term)).

free_of_term(Part, Term) :- \+ sub_term(Part, Term).

free_of_var(Part, Term) :- \+ sub_var(Part, Term).

occurrences_of_term(Part, Term, Count) :- aggregate_all(count, sub_term(Part, Term), Count).

occurrences_of_var(Part, Term, Count) :- aggregate_all(count, sub_var(Part, Term), Count).

mapargs(Goal, Term, Mapped) :-
    (   nonvar(Term) -> functor(Term, Name, Arity), functor(Mapped, Name, Arity)
    ;   functor(Mapped, Name, Arity), functor(Term, Name, Arity)
    ),
    Term =.. [_|Arguments],
    Mapped =.. [_|Results],
    maplist(Goal, Arguments, Results).

% Where the goal succeeds on a subterm, it does not go further in.
mapsubterms(Goal, Term, Mapped) :-
    (   var(Term) -> Mapped = Term
    ;   call(Goal, Term, Mapped) -> true
    ;   compound(Term) -> mapargs(mapsubterms(Goal), Term, Mapped)
    ;   Mapped = Term
    ).
