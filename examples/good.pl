% Each round builds one more f. Compare bad.
% Try: Enter twice. The loop is guarded, so the proof is productive.
:- coinductive good/1.

good(f(X)) :- good(X).

?- good(X).
