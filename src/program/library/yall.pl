% Lambda expressions: `[X,Y]>>Goal`, or `{Free}/[X,Y]>>Goal` to share variables between calls.

'>>'(Head, Body) :- '$lambda'(Head, Body, []).
'>>'(Head, Body, A) :- '$lambda'(Head, Body, [A]).
'>>'(Head, Body, A, B) :- '$lambda'(Head, Body, [A,B]).
'>>'(Head, Body, A, B, C) :- '$lambda'(Head, Body, [A,B,C]).
'>>'(Head, Body, A, B, C, D) :- '$lambda'(Head, Body, [A,B,C,D]).
'>>'(Head, Body, A, B, C, D, E) :- '$lambda'(Head, Body, [A,B,C,D,E]).
'>>'(Head, Body, A, B, C, D, E, F) :- '$lambda'(Head, Body, [A,B,C,D,E,F]).
'>>'(Head, Body, A, B, C, D, E, F, G) :- '$lambda'(Head, Body, [A,B,C,D,E,F,G]).

'/'(Free, Body) :- '$lambda'(Free/[], Body, []).
'/'(Free, Body, A) :- '$lambda'(Free/[], Body, [A]).
'/'(Free, Body, A, B) :- '$lambda'(Free/[], Body, [A,B]).
'/'(Free, Body, A, B, C) :- '$lambda'(Free/[], Body, [A,B,C]).
'/'(Free, Body, A, B, C, D) :- '$lambda'(Free/[], Body, [A,B,C,D]).

'$lambda'(Head, Body, Arguments) :-
    must_be(nonvar, Head),
    ( Head = Free/Parameters -> '$check_free'(Free) ; Free = {}, Parameters = Head ),
    must_be(list, Parameters),
    copy_term_nat(Free-Parameters-Body, Free-Fresh-Closure),
    '$pass'(Fresh, Arguments, Extra, Head>>(user:Body)),
    apply(Closure, Extra).

'$check_free'(Free) :-
    must_be(nonvar, Free),
    ( memberchk(Free, [{}, {_}]) -> true ; type_error(lambda_free, Free) ).

'$pass'([], Extra, Extra, _).
'$pass'([Parameter|Parameters], Arguments, Extra, Lambda) :-
    (   Arguments = [Argument|Rest] -> Parameter = Argument, '$pass'(Parameters, Rest, Extra, Lambda)
    ;   domain_error(lambda_parameters, Lambda)
    ).
