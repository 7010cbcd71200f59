% A Buchi automaton: a word is accepted if it visits an accepting state infinitely often.
% Try: s finds a word. Then :query W = [a|W], often(idle,W) and s rejects that.
:- recurrent often/2.

% A request (r) is granted (g) after any number of other actions (a).
move(idle, r, waiting).
move(idle, a, idle).
move(waiting, g, served).
move(waiting, a, waiting).
move(served, a, idle).

accepting(served).

% Recurrent, so its loops may run through soon/2.
often(S, W) :- soon(S, W).

% Inductive, so accepting cannot be put off for ever.
soon(S, [A|W]) :- move(S, A, T), accepting(T), often(T, W).
soon(S, [A|W]) :- move(S, A, T), soon(T, W).

?- often(idle, W).
