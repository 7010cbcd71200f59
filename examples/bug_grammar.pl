% A grammar that rejects a good sentence: find out why.
% Try: s says no. Then w lists the near misses, and d finds the line.
sentence --> noun_phrase(N), verb_phrase(N).
noun_phrase(N) --> [the], noun(N).
verb_phrase(N) --> verb(N), noun_phrase(_).
noun(sg) --> [cat].
noun(pl) --> [cats].
noun(sg) --> [mouse].
noun(sg) --> [mice].
verb(sg) --> [sees].
verb(pl) --> [see].

?- phrase(sentence, [the,mice,see,the,cat]).
