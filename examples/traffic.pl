% The infinite runs of a traffic light that can break down.
% Try: s finds the usual cycle, and ; finds other runs as branches of history.
:- coinductive run/2.

next(red, green).
next(green, amber).
next(amber, red).
next(amber, blinking).
next(blinking, blinking).

run(State, [State|Later]) :- next(State, Next), run(Next, Later).

?- run(red, Lights).
