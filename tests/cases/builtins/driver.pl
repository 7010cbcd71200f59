% Runs a query and writes how it went. strew and SWI-Prolog both run this text.

transcribe(Text, Most) :-
    term_string(Goal, Text, [variable_names(Names)]),
    catch(forall(limit(Most, user:Goal), answer(Names)), Ball, thrown(Ball)).

answer(Names) :-
    exclude(is_private, Names, Shown),
    sort(1, @<, Shown, Sorted),
    copy_term_nat(Sorted, Copy),
    numbervars(Copy, 0, _),
    format('<'),
    forall(member(Name = Value, Copy), format(' ~w=~q', [Name, Value])),
    format(' >').

is_private(Name = _) :- sub_atom(Name, 0, 1, _, '_').

% An error's context is left out, and so is the wording of a syntax error.
thrown(error(syntax_error(_), _)) :- !, format('<throws syntax_error>').
thrown(Ball) :-
    ( Ball = error(Formal, _) -> true ; Formal = Ball ),
    numbervars(Formal, 0, _),
    format('<throws ~q>', [Formal]).
