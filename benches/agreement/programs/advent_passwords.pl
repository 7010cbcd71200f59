% Checking passwords against their policies.

read_lines(File,Lines) :- open(File,read,S), read_line_to_codes(S,L), more(L,S,Lines), close(S).
more(end_of_file,_,[]) :- !.
more(Cs,S,[A|As]) :- atom_codes(A,Cs), read_line_to_codes(S,L), more(L,S,As).

parse(Line,p(Lo,Hi,C,P)) :- split_string(Line,"- ",":",[L,H,S,W]),
    number_string(Lo,L), number_codes(Hi,H), string_chars(S,[C]), string_chars(W,P).
valid1(p(Lo,Hi,C,P)) :- include(=(C),P,Cs), length(Cs,N), between(Lo,Hi,N).
valid2(p(I,J,C,P)) :- nth1(I,P,A), nth1(J,P,B), ( A == C -> B \== C ; B == C ).

solve(Test,N) :- read_lines('passwords.txt',Ls), maplist(parse,Ls,Ps),
    aggregate_all(count,(member(P,Ps), call(Test,P)),N).
main :- solve(valid1,A), solve(valid2,B), format("Part 1: ~d~nPart 2: ~d~n",[A,B]).

seat(Code,Id) :- string_chars(Code,Cs), maplist([C,B]>>(memberchk(C,['B','R']) -> B = '1' ; B = '0'),Cs,Bs),
    atomic_list_concat(['0b'|Bs],A), atom_number(A,Id).
marker(S,N,At) :- sub_atom(S,B,N,_,W), atom_chars(W,Cs), is_set(Cs), !, At is B+N.

%? main
%? parse("2-9 c: ccc",P)
%? seat("FBFBBFFRLR",Id), format("~2r ~16r~n",[Id,Id])
%? marker(mjqjpqmgbljsphdztnvjfqwrcgsmlb,4,At)
%? see('passwords.txt'), get_char(A), peek_char(B), seen
