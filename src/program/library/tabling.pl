% Tabled predicates. The machine sends their goals here, and `$clauses` sends one back.
% A table is filled by running its clauses again for as long as some goal has missed an answer.

'$call_tabled'(Goal) :-
    term_variables(Goal, Variables),
    '$table_for'(Goal, Table, '$add_answers'(Table, Goal, Variables)),
    '$table_answer'(Table, Variables).

'$call_tabled'(Goal, Modes) :-
    Goal =.. [_|Arguments],
    '$split_modes'(Modes, Arguments, Indexed, Joins, Values),
    term_variables(Indexed, Variables),
    '$table_for'(Goal, Table, '$join_answers'(Table, Goal, Variables, Joins, Values)),
    '$table_answer'(Table, Variables-Values).

% An exception takes `$table` back to an earlier value, which tells what it has abandoned.
'$table_for'(Goal, Table, Round) :-
    ( nb_current('$table', Caller) -> true ; Caller = none ),
    '$table_enter'(Caller, Goal, Table, State),
    (   State == known -> true
    ;   \+ \+ ( b_setval('$table', Table), '$fill_table'(Table, Round) )
    ).

'$fill_table'(Table, Round) :- repeat, \+ '$table_round'(Round), '$table_leave'(Table), !.

% A goal without variables needs no second answer.
'$table_round'('$add_answers'(Table, Goal, Variables)) :-
    (   Variables == []
    ->  \+ '$table_value'(Table, [], _), ( '$clauses'(Goal) -> '$table_add'(Table, []) )
    ;   '$clauses'(Goal), '$table_add'(Table, Variables)
    ),
    fail.
'$table_round'('$join_answers'(Table, Goal, Variables, Joins, Values)) :-
    '$clauses'(Goal),
    '$table_is_news'(Table, Variables-Values),
    (   '$table_value'(Table, Variables, Variables-Old)
    ->  '$join_values'(Joins, Old, Values, Joined), Joined \=@= Old
    ;   Joined = Values
    ),
    '$table_put'(Table, Variables, Variables-Joined),
    fail.

'$split_modes'([], [], [], [], []).
'$split_modes'([Mode|Modes], [Argument|Arguments], Indexed, Joins, Values) :-
    (   Mode == index
    ->  Indexed = [Argument|Others], '$split_modes'(Modes, Arguments, Others, Joins, Values)
    ;   var(Argument)
    ->  Joins = [Mode|MoreJoins], Values = [Argument|MoreValues],
        '$split_modes'(Modes, Arguments, Indexed, MoreJoins, MoreValues)
    ;   throw(error(uninstantiation_error(Argument), _))
    ).

'$join_values'([], [], [], []).
'$join_values'([Join|Joins], [Old|Olds], [New|News], [Value|Values]) :-
    '$join_value'(Join, Old, New, Value), !,
    '$join_values'(Joins, Olds, News, Values).

'$join_value'(first, Old, _, Old).
'$join_value'(last, _, New, New).
'$join_value'(min, Old, New, Value) :- ( New @< Old -> Value = New ; Value = Old ).
'$join_value'(max, Old, New, Value) :- ( New @> Old -> Value = New ; Value = Old ).
'$join_value'(lattice(Join), Old, New, Value) :- call(Join, Old, New, Value).

tnot(Goal) :-
    (   call(Goal), '$table_is_settled'(Goal) -> fail
    ;   '$table_is_settled'(Goal) -> true
    ;   '$unsupported'('negates a goal that is not tabled, or that depends on its own negation')
    ).
