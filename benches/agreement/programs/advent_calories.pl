% Groups of numbers in a file, read in three ways.

:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(pio)).

elves([E|Es]) --> items(E), ( "\n" -> elves(Es) ; eos, { Es = [] } ).
items([N|Ns]) --> integer(N), "\n", !, items(Ns).
items([]) --> [].

part1(Max) :- phrase_from_file(elves(Es),'calories.txt'), maplist(sum_list,Es,Ss), max_list(Ss,Max).
part2(Sum) :- phrase_from_file(elves(Es),'calories.txt'), maplist(sumlist,Es,Ss),
    sort(0,@>=,Ss,[A,B,C|_]), Sum is A+B+C.

lines(S,[]) :- at_end_of_stream(S), !.
lines(S,[L|Ls]) :- read_line_to_string(S,L), lines(S,Ls).
numbers(Ns) :- setup_call_cleanup(open('calories.txt',read,S),lines(S,Ls),close(S)),
    exclude(==(""),Ls,Ms), maplist(number_string,Ns,Ms).

groups(Gs) :- read_file_to_string('calories.txt',S,[]), atomic_list_concat(Ps,'\n\n',S),
    maplist([P,G]>>(split_string(P,"\n","\n",W), maplist(number_string,G,W)),Ps,Gs).

%? part1(X)
%? part2(X)
%? numbers(L)
%? groups(G)
%? phrase(sequence(integer,`,`,L),`3,4,-5`)
%? phrase_from_file(elves(E),'missing.txt')
