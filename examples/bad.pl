% It rewrites for ever and builds nothing. Compare good.
% Try: Enter twice. The loop is not guarded, so the proof is only circular.
:- coinductive bad/1.

bad(f(X)) :- bad(f(X)).

?- bad(X).
