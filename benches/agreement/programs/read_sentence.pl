% Reading a sentence a character at a time, and a small conversation.

read_in([W|Ws]) :- get0(C), readword(C,W,C1), restsent(W,C1,Ws).
restsent(W,_,[]) :- lastword(W), !.
restsent(_,C,[W|Ws]) :- readword(C,W,C1), restsent(W,C1,Ws).
readword(C,W,C1) :- single(C), !, name(W,[C]), get0(C1).
readword(C,W,C2) :- in_word(C,N), !, get0(C1), restword(C1,Cs,C2), name(W,[N|Cs]).
readword(_,W,C2) :- get0(C1), readword(C1,W,C2).
restword(C,[N|Cs],C2) :- in_word(C,N), !, get0(C1), restword(C1,Cs,C2).
restword(C,[],C).
single(44). single(46). single(63). single(33).
in_word(C,C) :- C > 96, C < 123.
in_word(C,L) :- C > 64, C < 91, L is C+32.
in_word(C,C) :- C > 47, C < 58.
lastword('.'). lastword('!'). lastword('?').

change(you,i). change(are,[am,not]). change(french,german). change(do,no). change(X,X).
alter([],[]).
alter([H|T],[X|Y]) :- once(change(H,X)), alter(T,Y).
chat :- repeat, read_in(S), alter(S,A), flatten(A,F),
    forall(member(W,F),(write(W),put(32))), nl, S = [bye|_], !.

cube :- write('Next: '), read(X), process(X).
process(stop) :- !.
process(N) :- C is N*N*N, write(C), nl, cube.

%? read_in(S)
%< The man, who is 42, saw John!
%? chat
%< You are a computer.
%< Do you speak French?
%< Bye.
%? cube
%< 5.
%< 12. stop.
%? cube
%< five.
