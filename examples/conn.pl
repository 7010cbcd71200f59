% Paths in a graph, with an infinite rewriting tree.
% Try: one Enter finds a finite proof inside it. Then p shows the proof alone.
conn(X,Y) :- conn(X,Z), conn(Z,Y).
conn(a,b).
conn(b,c).

?- conn(a,c).
