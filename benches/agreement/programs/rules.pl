% Rules with their own operators, chained forwards and backwards.

:- op(800,fx,if), op(700,xfx,then), op(300,xfy,or), op(200,xfy,and), op(800,xfx,<=).
:- dynamic fact/1.

if hall_wet and kitchen_dry then leak_in_bathroom.
if hall_wet and bathroom_dry then problem_in_kitchen.
if window_closed or no_rain then no_water_from_outside.
if problem_in_kitchen and no_water_from_outside then leak_in_kitchen.
fact(hall_wet). fact(bathroom_dry). fact(window_closed).

forward :- new_fact(P), !, write('Derived: '), write(P), nl, assert(fact(P)), forward
    ; write('No more facts').
new_fact(C) :- if Cond then C, \+ fact(C), holds(Cond).
holds(C) :- fact(C).
holds(A and B) :- holds(A), holds(B).
holds(A or B) :- holds(A) ; holds(B).

is_true(P,P) :- fact(P).
is_true(P,P <= Why) :- if C then P, is_true(C,Why).
is_true(A and B,X and Y) :- is_true(A,X), is_true(B,Y).
is_true(A or B,X) :- is_true(A,X) ; is_true(B,X).

%? forward
%? is_true(leak_in_kitchen,Why), write(Why), nl
%? if C then R, print(if C then R), nl, display(C), nl
%? current_op(P,T,then)
%? listing((if)/1)
