% Throwing ISO's errors, and checking types.

instantiation_error(_) :- throw(error(instantiation_error, _)).
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).
type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).
existence_error(Kind, Culprit, Among) :- throw(error(existence_error(Kind, Culprit, Among), _)).
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).
representation_error(Limit) :- throw(error(representation_error(Limit), _)).
resource_error(Resource) :- throw(error(resource_error(Resource), _)).
syntax_error(Message) :- throw(error(syntax_error(Message), _)).

must_be(Type, Term) :- ( is_of_type(Type, Term) -> true ; '$complain'(Type, Term) ).

is_of_type(Type, Term) :-
    (   var(Type) -> instantiation_error(Type)
    ;   var(Term) -> memberchk(Type, [any, var, list_or_partial_list, acyclic])
    ;   '$has_type'(Type, Term)
    ).

'$has_type'(any, _) :- !.
'$has_type'(nonvar, _) :- !.
'$has_type'(var, _) :- !, fail.
'$has_type'(atom, X) :- !, atom(X).
'$has_type'(symbol, X) :- !, atom(X).
'$has_type'(atomic, X) :- !, atomic(X).
'$has_type'(constant, X) :- !, atomic(X).
'$has_type'(callable, X) :- !, callable(X).
'$has_type'(compound, X) :- !, compound(X).
'$has_type'(string, X) :- !, string(X).
'$has_type'(number, X) :- !, number(X).
'$has_type'(float, X) :- !, float(X).
'$has_type'(integer, X) :- !, integer(X).
'$has_type'(rational, X) :- !, integer(X).
'$has_type'(nonneg, X) :- !, integer(X), X >= 0.
'$has_type'(positive_integer, X) :- !, integer(X), X >= 1.
'$has_type'(negative_integer, X) :- !, integer(X), X =< -1.
'$has_type'(between(Low, High), X) :- !,
    ( integer(Low) -> integer(X), between(Low, High, X) ; number(X), Low =< X, X =< High ).
'$has_type'(boolean, X) :- !, memberchk(X, [true, false]).
'$has_type'(oneof(Choices), X) :- !, ground(X), \+ \+ memberchk(X, Choices).
'$has_type'(ground, X) :- !, ground(X).
'$has_type'(cyclic, X) :- !, cyclic_term(X).
'$has_type'(acyclic, X) :- !, acyclic_term(X).
'$has_type'(pair, X) :- !, X = _-_.
'$has_type'(stream, X) :- !, is_stream(X).
'$has_type'(char, X) :- !, atom(X), atom_length(X, 1).
'$has_type'(code, X) :- !, integer(X), between(0, 0x10ffff, X).
'$has_type'(chars, X) :- !, '$has_type'(list(char), X).
'$has_type'(codes, X) :- !, '$has_type'(list(code), X).
'$has_type'(text, X) :- !, member(Type, [atom, string, chars, codes]), '$has_type'(Type, X), !.
'$has_type'(list, X) :- !, is_list(X).
'$has_type'(proper_list, X) :- !, is_list(X).
'$has_type'(list(Type), X) :- !, is_list(X), \+ ( member(Item, X), \+ is_of_type(Type, Item) ).
'$has_type'(list_or_partial_list, X) :- !, '$skip_list'(_, X, End), \+ End \= [].
'$has_type'(_, _) :- '$unsupported'('checks a type of the program\'s own').

'$complain'(var, Term) :- !, uninstantiation_error(Term).
'$complain'(_, Term) :- var(Term), !, instantiation_error(Term).
'$complain'(chars, Term) :- !, '$complain'(list(char), Term).
'$complain'(codes, Term) :- !, '$complain'(list(code), Term).
'$complain'(list_or_partial_list, Term) :- !, type_error(list, Term).
'$complain'(cyclic, Term) :- !, domain_error(cyclic_term, Term).
'$complain'(acyclic, Term) :- !, domain_error(acyclic_term, Term).
'$complain'(list(Type), Term) :- is_list(Term), !, member(Item, Term), must_be(Type, Item), fail.
'$complain'(Type, Term) :-
    (   memberchk(Type, [list, list(_)])
    ->  '$skip_list'(_, Term, End), var(End)
    ;   memberchk(Type, [ground, oneof(_), stream, text, string, rational]), \+ ground(Term)
    ),
    !,
    instantiation_error(Term).
'$complain'(Type, Term) :- type_error(Type, Term).

% Where SWI-Prolog has `=>` rules, an argument that is not a list matches none of them.
'$needs_list'(List, Goal) :- ( is_list(List) -> true ; existence_error(matching_rule, Goal) ).
