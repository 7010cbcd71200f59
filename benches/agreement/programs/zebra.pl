% Puzzles: the zebra, and a sum in letters.

right_of(A,B,[B,A|_]).
right_of(A,B,[_|T]) :- right_of(A,B,T).
next_to(A,B,L) :- right_of(A,B,L) ; right_of(B,A,L).
houses(Hs) :- length(Hs,5),
    member(h(red,english,_,_),Hs), member(h(_,spanish,dog,_),Hs), member(h(green,_,_,coffee),Hs),
    member(h(_,ukrainian,_,tea),Hs), right_of(h(green,_,_,_),h(ivory,_,_,_),Hs),
    nth1(3,Hs,h(_,_,_,milk)), Hs = [h(_,norwegian,_,_)|_],
    next_to(h(_,norwegian,_,_),h(blue,_,_,_),Hs), member(h(yellow,_,fox,_),Hs),
    member(h(_,japanese,zebra,_),Hs).
print_houses([]).
print_houses([H|T]) :- write(H), nl, print_houses(T).

sum(A,B,C) :- numlist(0,9,Ds), add(A,B,C,0,Ds,_).
add([],[],[],0,Ds,Ds).
add([A|As],[B|Bs],[C|Cs],Out,D0,D) :- add(As,Bs,Cs,In,D0,D1),
    pick(A,D1,D2), pick(B,D2,D3), pick(C,D3,D), S is A+B+In, C =:= S mod 10, Out is S // 10.
add([],[],[],1,_,_) :- fail.
pick(X,L,L) :- nonvar(X), !.
pick(X,L,R) :- select(X,L,R).

%? houses(Hs), print_houses(Hs)
%? sum([0,S,E,N,D],[0,M,O,R,E],[M,O,N,E,Y]), M > 0
%? dif(X,Y), member(X,[a,b]), member(Y,[a,b])
