% Two automata that both accept an even number of a.
% Try: s proves it. Then :query same(p0, q1), s, and w to see why not.
:- coinductive same/2.

same(P,Q) :- out(P,O), out(Q,O),
    next(P,a,Pa), next(Q,a,Qa), same(Pa,Qa),
    next(P,b,Pb), next(Q,b,Qb), same(Pb,Qb).

out(p0,yes). next(p0,a,p1). next(p0,b,p0).
out(p1,no).  next(p1,a,p0). next(p1,b,p1).

out(q0,yes). next(q0,a,q1). next(q0,b,q2).
out(q1,no).  next(q1,a,q2). next(q1,b,q1).
out(q2,yes). next(q2,a,q1). next(q2,b,q0).

?- same(p0,q0).
