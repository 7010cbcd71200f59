% Names from older Prologs, which SWI-Prolog still has.

checklist(Goal, List) :- maplist(Goal, List).
sublist(Goal, List, Kept) :- include(Goal, List, Kept).
merge_set(Xs, Ys, Set) :- ord_union(Xs, Ys, Set).

merge(Xs, Ys, Zs) :-
    (   Xs = [], Zs = Ys -> true
    ;   Ys = [], Zs = Xs -> true
    ;   Xs = [X|Xs1], Ys = [Y|Ys1],
        ( X @=< Y -> Zs = [X|Rest], merge(Xs1, Ys, Rest) ; Zs = [Y|Rest], merge(Xs, Ys1, Rest) )
    ).

concat(A, B, Atom) :- atom_concat(A, B, Atom).
concat_atom(Parts, Atom) :-
    ( Parts = [A,B] -> atom_concat(A, B, Atom) ; atomic_list_concat(Parts, Atom) ).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).
string_to_atom(String, Atom) :- atom_string(Atom, String).
string_to_list(String, Codes) :- string_codes(String, Codes).
sformat(String, Format) :- format(string(String), Format, []).
sformat(String, Format, Arguments) :- format(string(String), Format, Arguments).
write_ln(Term) :- writeln(Term).
flush :- flush_output.
display(Term) :- display(current_output, Term).
display(Stream, Term) :-
    write_term(Stream, Term, [quoted(true), ignore_ops(true), no_lists(true), brace_terms(false)]).

'C'([X|Rest], X, Rest).
genarg(Position, Term, Argument) :- arg(Position, Term, Argument).
simple(Term) :- \+ ( nonvar(Term), compound(Term) ).
proper_list(List) :- is_list(List).
raise_exception(Ball) :- throw(Ball).
on_exception(Ball, Goal, Recovery) :- catch(Goal, Ball, Recovery).

abs(X, Y) :- Y is abs(X).
sign(X, Y) :- Y is sign(X).
sqrt(X, Y) :- Y is sqrt(X).
pow(X, Power, Y) :- Y is X ** Power.
log(X, Y) :- Y is log(X).
log10(X, Y) :- Y is log10(X).
floor(X, Y) :- Y is floor(X).
ceiling(X, Y) :- Y is ceiling(X).
round(X, Y) :- Y is round(X).
sin(X, Y) :- Y is sin(X).
cos(X, Y) :- Y is cos(X).
tan(X, Y) :- Y is tan(X).
asin(X, Y) :- Y is asin(X).
acos(X, Y) :- Y is acos(X).
atan(X, Y) :- Y is atan(X).
atan2(Y, X, Angle) :- Angle is atan2(Y, X).

is_alpha(C) :- code_type(C, alpha).
is_csym(C) :- code_type(C, csym).
is_alnum(C) :- code_type(C, alnum).
is_digit(C) :- code_type(C, digit).
is_lower(C) :- code_type(C, lower).
is_upper(C) :- code_type(C, upper).
is_space(C) :- code_type(C, space).
is_white(C) :- code_type(C, white).
is_punct(C) :- code_type(C, punct).

option(Option, Options) :- '$option'(Option, Options, Found), Option = Found.

option(Option, Options, Default) :-
    ( '$option'(Option, Options, Found) -> Option = Found ; arg(1, Option, Default) ).

'$option'(Option, Options, Found) :-
    must_be(list, Options),
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    ( memberchk(Found, Options) -> true ; Found =.. [_, Value], memberchk(Name=Value, Options) ).

writef(Format) :- writef(Format, []).

writef(Format, Arguments) :-
    string_codes(Format, Codes), ignore(\+ \+ '$writef'(Arguments, Codes, [])).

swritef(String, Format) :- swritef(String, Format, []).

swritef(String, Format, Arguments) :- with_output_to(string(String), writef(Format, Arguments)).

'$writef'(Arguments) --> [0'%], '$writef_field'(Arguments, Rest), !, '$writef'(Rest).
'$writef'(Arguments) --> [0'\\], '$writef_escape'(Code), !, { put(Code) }, '$writef'(Arguments).
'$writef'(Arguments) --> [Code], !, { put(Code) }, '$writef'(Arguments).
'$writef'(_) --> [].

'$writef_field'([X|Xs], Xs) --> [0'w], { write(X) }.
'$writef_field'([X|Xs], Xs) --> [0'q], { writeq(X) }.
'$writef_field'([X|Xs], Xs) --> [0'd], { write_canonical(X) }.
'$writef_field'([X|Xs], Xs) --> ( [0'p] ; [0't] ), { print(X) }.
'$writef_field'([X|Xs], Xs) --> [0'n], { put(X) }.
'$writef_field'([X|Xs], Xs) --> [0's], { maplist(put, X) }.
'$writef_field'([X,Times|Xs], Xs) -->
    [0'r], { Times > 0 -> forall(between(1, Times, _), write(X)) ; true }.
'$writef_field'(Xs, Xs) --> [0'f].
'$writef_field'([X|Xs], Xs) -->
    '$writef_number'(Width),
    [Letter],
    {   code_type(Letter, to_upper(Side)),
        (   is_of_type(list(between(9, 126)), X) -> string_codes(Text, X)
        ;   format(string(Text), '~w', [X])
        ),
        string_length(Text, Length),
        '$writef_margins'(Side, Width - Length, Left, Right),
        tab(Left), write(Text), tab(Right)
    }.

'$writef_margins'(0'l, Spare, 0, max(1, Spare)).
'$writef_margins'(0'r, Spare, max(1, Spare), 0).
'$writef_margins'(0'c, Spare, Left, max(1, Spare - Left)) :- Left = max(1, round(Spare / 2)).

'$writef_escape'(Code) -->
    [Letter],
    { memberchk(Letter-Code, [0'n-10, 0'l-10, 0'r-10, 0't-9, 0'\\ - 0'\\, 0'% - 0'%]) }.
'$writef_escape'(Code) --> '$writef_number'(Code), { Code < 128 }.

'$writef_number'(Number, Codes, Rest) :-
    member(Digits, [[_,_,_], [_,_], [_]]),
    append(Digits, Rest, Codes),
    maplist(is_digit, Digits),
    !,
    number_codes(Number, Digits).
