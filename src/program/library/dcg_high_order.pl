% Grammar rules that take other rules.

sequence(Item, [X|Xs]) --> call(Item, X), sequence(Item, Xs).
sequence(_, []) --> [].

sequence(Item, Separator, List) -->
    (   { nonvar(List) } -> given_sequence(List, Item, Separator)
    ;   open_sequence(List, Item, Separator, may_be_empty)
    ).

sequence(Start, Item, Separator, End, List) --> Start, sequence(Item, Separator, List), End, !.

given_sequence([], _, _) --> [].
given_sequence([X|Xs], Item, Separator) -->
    call(Item, X),
    ( { Xs == [] } -> [] ; Separator, sequence(Item, Separator, Xs) ).

% A separator commits to the item before it, and another must follow.
open_sequence(List, Item, Separator, Place) -->
    (   call(Item, X)
    *-> { List = [X|Xs] },
        ( Separator -> !, open_sequence(Xs, Item, Separator, after_separator) ; { Xs = [] } )
    ;   { Place = may_be_empty, List = [] }
    ).

optional(Wanted, Otherwise) --> ( Wanted -> [] ; Otherwise -> [] ).

foreach(Generator, Rule) --> foreach(Generator, Rule, []).

foreach(Generator, Rule, Separator) -->
    { '$instances'(Generator, Rule-Separator, Instances) },
    separated_instances(Instances).

separated_instances([]) --> [].
separated_instances([Rule-Separator|Rest]) -->
    Rule,
    ( { Rest = [] } -> [] ; Separator, separated_instances(Rest) ).
