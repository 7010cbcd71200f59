% Built-in predicates that are written in Prolog. The trace does not show their insides.
% A name that begins with `$` is either a helper here or a primitive of the engine.

% Control.

once(Goal) :- call(Goal), !.

ignore(Goal) :- ( call(Goal) -> true ; true ).

forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).

apply(Closure, Arguments) :- Goal =.. [call, Closure|Arguments], call(Goal).

call_dcg(Body, List, Rest) :- phrase(Body, List, Rest).

catch_with_backtrace(Goal, Ball, Recovery) :- catch(Goal, Ball, Recovery).

call_cleanup(Goal, Cleanup) :- setup_call_cleanup(true, Goal, Cleanup).

% The engine cannot run a goal at a cut. That makes no difference to one that closes a stream.
setup_call_cleanup(Setup, Goal, Cleanup) :-
    once(Setup),
    must_be(callable, Cleanup),
    (   '$choices'(Before),
        catch(Goal, Ball, '$clean_up_and_throw'(Cleanup, Ball)),
        '$choices'(After),
        (   After =:= Before -> !, ignore(Cleanup)
        ;   \+ \+ Cleanup = close(_) -> true
        ;   '$unsupported'('cleans up after a goal that has left a choice point')
        )
    ;   ignore(Cleanup),
        fail
    ).

'$clean_up_and_throw'(Cleanup, Ball) :- ignore(catch(Cleanup, _, true)), throw(Ball).

when(Condition, Goal) :-
    (   '$holds'(Condition) -> call(Goal)
    ;   term_variables(Condition, Variables), '$await'(Variables, '$when'(Condition, Goal))
    ).

'$when'(Condition, Goal) :- when(Condition, Goal).

'$holds'(Condition) :- var(Condition), !, instantiation_error(Condition).
'$holds'(nonvar(Term)) :- !, nonvar(Term).
'$holds'(ground(Term)) :- !, ground(Term).
'$holds'(?=(A, B)) :- !, ?=(A, B).
'$holds'((A, B)) :- !, '$holds'(A), '$holds'(B).
'$holds'((A ; B)) :- !, ( '$holds'(A) -> true ; '$holds'(B) ).
'$holds'(Condition) :- domain_error(when_condition, Condition).

% All solutions.

bagof(Template, Qualified, Bag) :-
    '$free_variables'(Template^Qualified, Goal, Free),
    (   Free = []
    ->  findall(Template, Goal, [First|Rest]),
        Bag = [First|Rest]
    ;   findall(Free-Template, Goal, Pairs),
        '$bags'(Pairs, Bags),
        member(Free-Bag, Bags)
    ).

setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).

% Terms.

length(List, Length) :- '$length'(List, Length).

memberchk(X, List) :- '$skip_unlike'(X, List, [Y|Ys]), ( X = Y -> true ; memberchk(X, Ys) ).

?=(A, B) :- ( A == B -> true ; \+ unifiable(A, B, _) ).

nonground(Term, Variable) :- term_variables(Term, [Variable|_]).

compound_name_arguments(Term, Name, Arguments) :-
    '$has_arguments'(Term, Arguments == []),
    Term =.. [Name|Arguments].

compound_name_arity(Term, Name, Arity) :-
    '$has_arguments'(Term, Arity == 0),
    functor(Term, Name, Arity).

'$has_arguments'(Term, _) :- nonvar(Term), !, must_be(compound, Term).
'$has_arguments'(_, A == B) :-
    ( A == B -> '$unsupported'('builds a compound with no arguments') ; true ).

strip_module(Qualified, Module, Term) :- '$strip_module'(Qualified, user, Module, Term).

'$strip_module'(Qualified, Outer, Module, Term) :-
    (   nonvar(Qualified), Qualified = Inner:Rest, nonvar(Inner), atom(Inner)
    ->  '$strip_module'(Rest, Inner, Module, Term)
    ;   Module = Outer, Term = Qualified
    ).

numbervars(Term) :- numbervars(Term, 0, _).

subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

variant(A, B) :- A =@= B.

% Numbers.

plus(A, B, Sum) :-
    (   var(Sum) -> must_be(integer, A), must_be(integer, B), Sum is A + B
    ;   var(B) -> must_be(integer, A), must_be(integer, Sum), B is Sum - A
    ;   must_be(integer, B), must_be(integer, Sum), '$integer_or_var'(A), A is Sum - B
    ).

'$integer_or_var'(X) :- ( var(X) -> true ; must_be(integer, X) ).

divmod(Dividend, Divisor, Quotient, Remainder) :-
    must_be(integer, Dividend),
    must_be(integer, Divisor),
    Quotient is Dividend div Divisor,
    Remainder is Dividend mod Divisor.

% Text.

term_to_atom(Term, Atom) :-
    (   var(Atom) -> '$term_text'(Term, [quoted(true)], String), atom_string(Atom, String)
    ;   '$text_term'(Atom, Term, [])
    ).

term_string(Term, String) :- term_string(Term, String, []).

term_string(Term, String, Options) :-
    (   var(String) -> '$term_text'(Term, [quoted(true)|Options], String)
    ;   '$text_term'(String, Term, Options)
    ).

atom_to_term(Text, Term, Bindings) :- '$text_term'(Text, Term, [variable_names(Bindings)]).

read_term_from_atom(Text, Term, Options) :- '$text_term'(Text, Term, Options).

atomic_concat(A, B, Atom) :- atomic_list_concat([A, B], Atom).

atomics_to_string(List, String) :- atomics_to_string(List, '', String).

atomics_to_string(List, Separator, String) :-
    atomic_list_concat(List, Separator, Atom),
    atom_string(Atom, String).

atom_prefix(Atom, Prefix) :- sub_atom(Atom, 0, _, _, Prefix).

normalize_space(Target, Text) :- '$normalize_space'(Text, Atom), format(Target, '~a', [Atom]).

string_lines(String, Lines) :-
    (   var(String)
    ->  must_be(list, Lines), append(Lines, [''], Parts), atomics_to_string(Parts, '\n', String)
    ;   split_string(String, "\n", "", Parts),
        ( append(Lines, [Last], Parts), string_length(Last, 0) -> true ; Lines = Parts )
    ).

with_output_to(Sink, Goal) :-
    '$begin_capture'(Sink),
    (   catch(Goal, Ball, '$end_capture_and_throw'(Ball)) -> '$end_capture'(Sink)
    ;   '$end_capture', fail
    ).

'$end_capture_and_throw'(Ball) :- '$end_capture', throw(Ball).

% State.

flag(Key, Old, New) :-
    get_flag(Key, Old),
    ( atom(New) -> Value = New ; Value is New ),
    set_flag(Key, Value).

gensym(Base, Atom) :-
    atom_concat('$gensym ', Base, Key),
    flag(Key, Last, Last + 1),
    ( Last =:= 0 -> recordz('$gensym', Key) ; true ),
    Number is Last + 1,
    atom_concat(Base, Number, Atom).

reset_gensym :- ( recorded('$gensym', Key, Ref), erase(Ref), set_flag(Key, 0), fail ; true ).

reset_gensym(Base) :- atom_concat('$gensym ', Base, Key), set_flag(Key, 0).

% A record has a key, a reference, a value, and its number if it was added at the end.
:- dynamic '$record'/4.

recorda(Key, Value) :- recorda(Key, Value, _).

recorda(Given, Value, Ref) :-
    '$new_record'(Given, Key, Ref, _), asserta('$record'(Key, Ref, Value, -1)).

recordz(Key, Value) :- recordz(Key, Value, _).

recordz(Given, Value, Ref) :-
    '$new_record'(Given, Key, Ref, N), assertz('$record'(Key, Ref, Value, N)).

'$new_record'(Given, Key, Ref, Number) :-
    '$record_key'(Given, Key),
    must_be(var, Ref),
    flag('$record', Number, Number + 1),
    atomic_list_concat(['<record>(', Number, ')'], Ref).

% Only the name and arity of a compound count.
'$record_key'(Given, Key) :- functor(Given, Name, Arity), functor(Key, Name, Arity).

recorded(Key, Value) :- recorded(Key, Value, _).

recorded(Given, Value, Ref) :-
    (   nonvar(Ref) -> '$record'(Given, Ref, Value, _)
    ;   var(Given) -> '$unsupported'('lists the records of every key')
    ;   '$record_key'(Given, Key), '$records_from'(-1, Key, Ref, Found), Value = Found
    ).

% Unlike clauses, records that are added before the last one is reached are found too.
'$records_from'(First, Key, Ref, Value) :-
    get_flag('$record', Next),
    '$choices'(Before),
    '$record'(Key, ThisRef, This, Number),
    '$choices'(After),
    Number >= First,
    (   After =:= Before, \+ get_flag('$record', Next), '$record'(Key, _, _, Later), Later >= Next
    ->  ( Ref-Value = ThisRef-This ; '$records_from'(Next, Key, Ref, Value) )
    ;   Ref-Value = ThisRef-This
    ).

erase(Ref) :- must_be(atom, Ref), retract('$record'(_, Ref, _, _)), !.

instance(Ref, Value) :- must_be(atom, Ref), '$record'(_, Ref, Value, _), !.

% Time.

statistics(Key, Value) :-
    must_be(atom, Key),
    (   Key = inferences -> '$inferences'(Value)
    ;   '$clocks'(Cpu, Elapsed, Wall), '$statistic'(Key, Cpu, Elapsed, Wall, Found) -> Value = Found
    ;   '$unsupported'('reads that statistic')
    ).

'$statistic'(cputime, Cpu, _, _, Seconds) :- Seconds is Cpu / 1.0e6.
'$statistic'(process_cputime, Cpu, _, _, Seconds) :- Seconds is Cpu / 1.0e6.
'$statistic'(runtime, Cpu, _, _, Value) :- '$since_last'('$runtime', Cpu // 1000, Value).
'$statistic'(walltime, _, Elapsed, _, Value) :- '$since_last'('$walltime', Elapsed // 1000, Value).
'$statistic'(real_time, _, _, Wall, Value) :- '$since_last'('$real_time', Wall // 1000000, Value).

'$since_last'(Key, Reading, [Now, Since]) :-
    Now is Reading, flag(Key, Last, Now), Since is Now - Last.

time(Goal) :-
    '$inferences'(Before),
    ( call(Goal) *-> '$report_steps'(Before) ; '$report_steps'(Before), fail ).

'$report_steps'(Before) :- '$inferences'(Now), format(user_error, '% ~D steps~n', [Now - Before]).

% Messages, and goals that bear only on SWI-Prolog's own tools.

print_message(Kind, Message) :-
    (   \+ memberchk(Kind, [error, warning]) -> true
    ;   Message = format(Format, Arguments) -> format(user_error, Format, Arguments), nl(user_error)
    ;   format(user_error, '~w: ~q~n', [Kind, Message])
    ).

ansi_format(_, Format, Arguments) :- format(Format, Arguments).

assertion(Goal) :-
    (   \+ \+ catch(Goal, Ball, '$assertion_error'(Ball, Goal)) -> true
    ;   '$assertion_error'(fail, Goal)
    ).

'$assertion_error'(Reason, Goal) :- throw(error(assertion_error(Reason, user:Goal), _)).

debug(_).
debug(_, _, _).
nodebug(_).
debug.
nodebug.
notrace.
style_check(_).
garbage_collect.
garbage_collect_atoms.
trim_stacks.
prompt('|: ', _).
statistics.
prompt1(_).
sleep(Seconds) :- must_be(number, Seconds).
discontiguous(_).
