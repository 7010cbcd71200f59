% Grammar rules for common pieces of text, over lists of codes.

eos([], []).

eol --> ( [0'\n] -> [] ; [0'\r, 0'\n] -> [] ; eos ).

remainder(Rest, Rest, []).

% As few codes as will do.
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

string_without(Ends, Codes) -->
    { string(Ends) -> string_codes(Ends, Stops) ; Stops = Ends },
    longest_run(code_outside(Stops), Codes).

code_outside(Stops, Code) --> [Code], { \+ memberchk(Code, Stops) }.

code_of_type(Type, Code) --> [Code], { code_type(Code, Type) }.

% As many items as there are, unless the list that is given says otherwise.
longest_run(Item, [X|Xs]) --> call(Item, X), !, longest_run(Item, Xs).
longest_run(_, []) --> [].

% Layout is only read. Where a text is being made, these add none.
white --> [Code], { nonvar(Code), code_type(Code, white) }.

whites --> ( white -> whites ; [] ).

blank --> [Code], { nonvar(Code), code_type(Code, space) }.

blanks --> ( blank -> blanks ; [] ).

blanks_to_nl --> ( [0'\n] -> [] ; blank -> blanks_to_nl ; eos ).

nonblank(Code) --> code_of_type(graph, Code).

nonblanks(Codes) --> longest_run(code_of_type(graph), Codes).

alpha_to_lower(Lower) -->
    [Code],
    { var(Code) -> Code = Lower ; code_type(Code, alpha), code_type(Code, to_upper(Lower)) }.

prolog_var_name(Name) -->
    code_of_type(prolog_var_start, First),
    !,
    longest_run(code_of_type(prolog_identifier_continue), Rest),
    { atom_codes(Name, [First|Rest]) }.

% Numbers. One that is given is written out.

digit(Code) --> code_of_type(digit, Code).

digits(Codes) --> longest_run(code_of_type(digit), Codes).

xdigit(Weight) --> xdigit_weight(Weight).

xdigits(Weights) --> longest_run(xdigit_weight, Weights).

xdigit_weight(Weight) --> code_of_type(xdigit(Weight), _).

atom(Term) --> { must_be(ground, Term) }, formatted_codes('~w', Term).

formatted_codes(Format, Value, Codes, Rest) :- format(codes(Codes, Rest), Format, [Value]).

integer(Value) -->
    (   { var(Value) } -> signed_digits(Codes), { number_codes(Value, Codes) }
    ;   formatted_codes('~d', Value)
    ).

signed_digits([Sign,First|Rest]) --> optional_sign(Sign), digit(First), digits(Rest).

optional_sign(Sign) --> ( [0'-] -> { Sign = 0'- } ; [0'+] -> { Sign = 0'+ } ; { Sign = 0'+ } ).

number(Value) --> { nonvar(Value) }, !, { must_be(number, Value) }, formatted_codes('~w', Value).
number(Value) -->
    signed_digits(Whole),
    ( [0'.], digit(First) -> digits(Rest), { Fraction = [0'.,First|Rest] } ; { Fraction = [] } ),
    ( ( [0'e] ; [0'E] ) -> signed_digits(Power), { Exponent = [0'e|Power] } ; { Exponent = [] } ),
    { append([Whole, Fraction, Exponent], Codes), number_codes(Value, Codes) }.

float(Value) --> number(Value), { float(Value) }.

xinteger(Value) --> { nonvar(Value), integer(Value) }, !, formatted_codes('~16r', Value).
xinteger(Value) -->
    optional_sign(Sign),
    xdigit(First),
    xdigits(Rest),
    { foldl(with_xdigit, Rest, First, Size), ( Sign = 0'- -> Value is -Size ; Value = Size ) }.

with_xdigit(Weight, SoFar, Value) :- Value is 16 * SoFar + Weight.
