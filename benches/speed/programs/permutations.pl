% Generate and test: queens, placed by selecting from the free rows.
pick(X, [X|Xs], Xs).
pick(X, [Y|Xs], [Y|Ys]) :- pick(X, Xs, Ys).

safe(_, _, []).
safe(Q, D, [P|Ps]) :- Q =\= P+D, Q =\= P-D, E is D+1, safe(Q, E, Ps).

place([], Qs, Qs).
place(Free, Placed, Qs) :- pick(Q, Free, Rest), safe(Q, 1, Placed), place(Rest, [Q|Placed], Qs).

main :- numlist(1, 10, Rows), findall(Qs, place(Rows, [], Qs), All), length(All, N), print(N), nl.
