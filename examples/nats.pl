% Streams of natural numbers: coinduction over induction.
% Try: Enter three times. The third closes a loop, and proves the stream.
:- coinductive nats/1.

nat(0).
nat(s(X)) :- nat(X).
nats(scons(X,Y)) :- nat(X), nats(Y).

?- nats(X).
