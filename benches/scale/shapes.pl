% Runs without end: one call with ever more children, and ever more calls that are running.
wide :- candidate(N), N < 0.

candidate(N) :- between(1, inf, M), N is M * M.

deep(N, [N|Rest]) :- M is N + 1, deep(M, Rest), true.
