% Reading whole lines and files.

read_line_to_string(Stream, Line) :-
    read_string(Stream, '\n', '\r', End, Text),
    ( End = -1, string_length(Text, 0) -> Line = end_of_file ; Line = Text ).

read_line_to_codes(Stream, Line) :-
    read_string(Stream, '\n', '', End, Text),
    string_codes(Text, Codes),
    (   End = -1, Codes = [] -> Line = end_of_file
    ;   End = 0'\n, append(Kept, [0'\r], Codes) -> Line = Kept
    ;   Line = Codes
    ).

% The line keeps its end.
read_line_to_codes(Stream, Codes, Rest) :-
    read_string(Stream, '\n', '', End, Text),
    (   End = -1 -> string_codes(Text, Codes), Rest = []
    ;   format(codes(Codes, Rest), '~s~n', [Text])
    ).

set_stream(Stream, Property) :-
    must_be(stream, Stream),
    must_be(ground, Property),
    (   memberchk(Property, [encoding(utf8), buffer(_), tty(_)]) -> true
    ;   '$unsupported'('sets that property of a stream')
    ).

read_stream_to_codes(Stream, Codes) :- read_stream_to_codes(Stream, Codes, []).

read_stream_to_codes(Stream, Codes, End) :-
    read_string(Stream, _, Text),
    format(codes(Codes, End), '~s', [Text]).

read_file_to_string(File, String, Options) :-
    open(File, read, Stream, Options),
    read_string(Stream, _, Text),
    close(Stream),
    String = Text.

read_file_to_codes(File, Codes, Options) :-
    read_file_to_string(File, Text, Options),
    ( memberchk(tail(End), Options) -> true ; End = [] ),
    format(codes(Codes, End), '~s', [Text]).

read_file_to_terms(File, Terms, Options) :-
    ( memberchk(tail(End), Options) -> true ; End = [] ),
    open(File, read, Stream, Options),
    '$read_terms'(Stream, Found, End),
    close(Stream),
    Terms = Found.

'$read_terms'(Stream, Terms, End) :-
    read(Stream, Term),
    ( Term == end_of_file -> Terms = End ; Terms = [Term|Rest], '$read_terms'(Stream, Rest, End) ).

phrase_from_file(Grammar, File) :- phrase_from_file(Grammar, File, []).

phrase_from_file(Grammar, File, Options) :-
    read_file_to_codes(File, Codes, Options),
    phrase(Grammar, Codes).

phrase_from_stream(Grammar, Stream) :- read_stream_to_codes(Stream, Codes), phrase(Grammar, Codes).

read_from_chars(Codes, Term) :- '$text_term'(Codes, Term, []).

read_term_from_chars(Codes, Term, Options) :- '$text_term'(Codes, Term, Options).
