% Trait resolution: a type can be sent to another thread if all of its fields can.
% Try: s proves it. Then :query send(widget), s, and w for the field at fault.
:- coinductive send/1, all_send/1.

send(int).
send(box(T)) :- send(T).
send(vec(T)) :- send(T).
send(T) :- fields(T, Fields), all_send(Fields).

all_send([]).
all_send([T|Ts]) :- send(T), all_send(Ts).

% A syntax tree, whose types all refer to each other.
fields(module, [vec(item), vec(expr)]).
fields(item, [box(module), type, block, vec(pattern)]).
fields(block, [vec(stmt), box(expr)]).
fields(stmt, [item, pattern, type, expr]).
fields(expr, [int, box(expr), block, vec(arm), type]).
fields(arm, [pattern, expr, block]).
fields(pattern, [vec(pattern), box(expr), type]).
fields(type, [vec(type), box(expr), box(item)]).

% No clause lets a counted reference, rc(T), be sent.
fields(widget, [module, vec(widget), window]).
fields(window, [int, box(widget), rc(int)]).

?- send(module).
