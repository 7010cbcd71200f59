% Goals over all the solutions of another. A cell holds a value that backtracking does not undo.

aggregate_all(Template, _, _) :- var(Template), !, instantiation_error(Template).
aggregate_all(count, Goal, Count) :- !, '$fold_solutions'(Goal, 0, N, N + 1, Count).
aggregate_all(sum(X), Goal, Sum) :- !, '$fold_solutions'(Goal, 0, N, N + X, Sum).
aggregate_all(Template, Goal, Result) :-
    '$aggregated'(Template, Item),
    '$free_variables'(Item^Goal, Inner, _),
    findall(Item, Inner, Items),
    '$check_witnesses'(Template, Items),
    '$aggregate'(Template, Items, Result).

'$fold_solutions'(Goal, Start, SoFar, Expression, Result) :-
    '$new_cell'(Cell, Start),
    (   call(Goal), '$cell'(Cell, SoFar), Next is Expression, '$set_cell'(Cell, Next), fail
    ;   '$cell'(Cell, Final), '$drop_cell'(Cell), Result = Final
    ).

'$check_witnesses'(Template, Items) :-
    (   memberchk(Template, [max(_, _), min(_, _)]), Items = [First-_|_], \+ number(First)
    ->  type_error(number, First)
    ;   true
    ).

aggregate_all(Template, Distinct, Goal, Result) :-
    '$aggregated'(Template, Item),
    '$free_variables'(Item^Goal, Inner, _),
    findall(Distinct-Item, Inner, Pairs),
    sort(Pairs, Set),
    pairs_values(Set, Items),
    '$aggregate'(Template, Items, Result).

aggregate(Template, Goal, Result) :-
    '$aggregated'(Template, Item),
    bagof(Item, Goal, Items),
    '$aggregate'(Template, Items, Result).

aggregate(Template, Distinct, Goal, Result) :-
    '$aggregated'(Template, Item),
    setof(Distinct-Item, Goal, Pairs),
    pairs_values(Pairs, Items),
    '$aggregate'(Template, Items, Result).

% What a template needs of each solution. One such as `r(count, sum(X))` needs a list.
'$aggregated'(Template, Item) :-
    (   '$operation'(Template, Item) -> true
    ;   compound(Template) -> Template =.. [_|Parts], maplist('$part', Parts, Item)
    ;   '$bad_template'(Template)
    ).

'$part'(Template, Item) :- ( '$operation'(Template, Item) -> true ; '$bad_template'(Template) ).

'$bad_template'(Template) :-
    (   callable(Template) -> domain_error(aggregate_template, Template)
    ;   type_error(aggregate_template, Template)
    ).

'$operation'(Template, _) :- var(Template), !, '$unsupported'('aggregates by an unbound template').
'$operation'(count, 1).
'$operation'(sum(X), X).
'$operation'(bag(X), X).
'$operation'(set(X), X).
'$operation'(max(X), X).
'$operation'(min(X), X).
'$operation'(max(X, Witness), X-Witness).
'$operation'(min(X, Witness), X-Witness).

'$aggregate'(count, Items, Count) :- !, length(Items, Count).
'$aggregate'(sum(_), Items, Sum) :- !, sum_list(Items, Sum).
'$aggregate'(bag(_), Items, Bag) :- !, Bag = Items.
'$aggregate'(set(_), Items, Set) :- !, sort(Items, Set).
'$aggregate'(max(_), Items, Max) :- !, Items = [First|_], max_list([First|Items], Max).
'$aggregate'(min(_), Items, Min) :- !, Items = [First|_], min_list([First|Items], Min).
'$aggregate'(max(_, _), Items, max(Max, Witness)) :- !, '$best'(Items, 1, Max-Witness).
'$aggregate'(min(_, _), Items, min(Min, Witness)) :- !, '$best'(Items, -1, Min-Witness).
'$aggregate'(Template, Rows, Result) :-
    Template =.. [Name|Parts],
    '$aggregate_columns'(Parts, Rows, Results),
    Result =.. [Name|Results].

'$aggregate_columns'([], _, []).
'$aggregate_columns'([Part|Parts], Rows, [Result|Results]) :-
    maplist('$first_and_rest', Rows, Column, Rests),
    '$aggregate'(Part, Column, Result),
    '$aggregate_columns'(Parts, Rests, Results).

'$first_and_rest'([First|Rest], First, Rest).

% The first pair whose value, times a sign, is greatest.
'$best'([Expression-Witness|Pairs], Sign, Best) :-
    Value is Expression,
    foldl('$better'(Sign), Pairs, Value-Witness, Best).

'$better'(Sign, Expression-Witness, Old-OldWitness, Best) :-
    Value is Expression,
    ( Sign * Value > Sign * Old -> Best = Value-Witness ; Best = Old-OldWitness ).

foreach(Generator, Goal) :-
    '$instances'(Generator, Goal, Instances),
    maplist(call, Instances).

% A copy of a term for each solution of a generator. They share the variables that it lacks.
'$instances'(Generator, Term, Instances) :-
    '$free_variables'(Generator^f(Term), _, Shared),
    findall(Shared-Term, Generator, Pairs),
    pairs_keys_values(Pairs, Copies, Instances),
    maplist(=(Shared), Copies).

call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  '$new_cell'(Cell, 0), call(Goal), '$cell'(Cell, Last), Next is Last + 1,
        '$set_cell'(Cell, Next), Nth = Next
    ;   must_be(integer, Nth), Nth < 1 -> domain_error(not_less_than_one, Nth)
    ;   call_nth(Goal, Count), Count =:= Nth -> true
    ).

limit(Most, Goal) :-
    (   Most == infinite -> call(Goal)
    ;   Most > 0, call_nth(Goal, Count), ( Count =:= Most -> ! ; true )
    ).

offset(Skipped, Goal) :-
    (   Skipped < 0 -> domain_error(not_less_than_zero, Skipped)
    ;   call_nth(Goal, Count), Count > Skipped
    ).

distinct(Goal) :- distinct(Goal, Goal).

distinct(Witness, Goal) :- '$new_cell'(Cell, []), call(Goal), '$is_news'(Cell, Witness).

order_by(Orders, Goal) :-
    must_be(list, Orders),
    ( Orders = [] -> domain_error(non_empty_list, []) ; true ),
    maplist('$ordering', Orders, Signs, Keys),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    '$sort_rows'(Signs, 2, Rows, Sorted),
    member(Row, Sorted).

'$ordering'(Order, Sign, Key) :-
    (   must_be(nonvar, Order), memberchk(Order-Sign, [asc(Term)-(@=<), desc(Term)-(@>=)])
    ->  term_variables(Term, Key)
    ;   domain_error(order_specifier, Order)
    ).

% The sort is stable, so the key that matters least goes first.
'$sort_rows'([], _, Rows, Rows).
'$sort_rows'([Sign|Signs], Column, Rows, Sorted) :-
    Next is Column + 1,
    '$sort_rows'(Signs, Next, Rows, Partly),
    sort(Column, Sign, Partly, Sorted).

group_by(By, Template, Goal, Bag) :-
    '$free_variables'((By-Template)^f(Goal), _, Others),
    bagof(Template, Others^Goal, Bag).

findnsols(Size, Template, Goal, Solutions) :- findnsols(Size, Template, Goal, Solutions, []).

% The last solutions come with the goal's exit if it leaves no choice point, or else its failure.
findnsols(Size, Template, Goal, Solutions, End) :-
    must_be(nonneg, Size),
    copy_term(Template-Goal, Item-Copy),
    '$new_cell'(Cell, 0),
    (   Size > 0,
        '$choices'(Before), call_nth(Copy, Count), '$choices'(After),
        assertz('$chunk'(Cell, Item)),
        Count mod Size =:= 0,
        ( After =:= Before -> ! ; true )
    ;   true
    ),
    findall(Found, retract('$chunk'(Cell, Found)), Solutions, End).

% The terms that have been collected for a cell.
:- dynamic '$chunk'/2.

% Sets that backtracking does not undo.

empty_nb_set(Set) :-
    ( var(Set) -> '$new_cell'(Cell, []), Set = nb_set(Cell) ; size_nb_set(Set, 0) ).

add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).

add_nb_set(Key, nb_set(Cell), IsNew) :-
    (   IsNew == false -> once(( '$chunk'(Cell, Known), Known =@= Key ))
    ;   '$is_news'(Cell, Key) -> assertz('$chunk'(Cell, Key)), IsNew = true
    ;   IsNew = false
    ).

nb_set_to_list(nb_set(Cell), Keys) :- findall(Key, '$chunk'(Cell, Key), All), sort(All, Keys).

gen_nb_set(Set, Key) :- nb_set_to_list(Set, Keys), member(Key, Keys).

size_nb_set(nb_set(Cell), Size) :- aggregate_all(count, '$chunk'(Cell, _), Size).
