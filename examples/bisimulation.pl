% Two vending machines that match each other for ever.
% Try: s proves it. Then :query bisimilar(m0, broken0), s, and w to see why not.
:- coinductive bisimilar/2, matched/2.

moves(m0, [coin-m1]).
moves(m1, [tea-m0, coffee-m0]).

% The same machine, unrolled once.
moves(n0, [coin-n1]).
moves(n1, [tea-n2, coffee-n0]).
moves(n2, [coin-n1]).

% This one runs out of coffee.
moves(broken0, [coin-broken1]).
moves(broken1, [tea-broken0]).

% The machines are deterministic, and list their moves in one order.
bisimilar(P, Q) :- moves(P, Ps), moves(Q, Qs), matched(Ps, Qs).

matched([], []).
matched([Action-P|Ps], [Action-Q|Qs]) :- bisimilar(P, Q), matched(Ps, Qs).

?- bisimilar(m0, n0).
