% Two streams that are equal, though neither ever repeats.
% Try: a proposes a lemma. Accept it, and go on with Enter.
:- coinductive bisim/2.

bisim(A,B) :- next(A,H,A1), next(B,H,B1), bisim(A1,B1).

% next(Stream,Head,Tail). up(N) counts from N, and inc(S) adds one to each element.
next(up(N),N,up(s(N))).
next(inc(S),s(H),inc(T)) :- next(S,H,T).

?- bisim(inc(up(0)),up(s(0))).
