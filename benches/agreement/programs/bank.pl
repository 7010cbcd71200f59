% Exceptions, checks and clean-up.

:- dynamic balance/2.
balance(ann,100). balance(bob,20.5).

withdraw(Who,N) :- must_be(positive_integer,N),
    ( balance(Who,B) -> true ; existence_error(account,Who) ),
    ( B >= N -> true ; throw(insufficient(Who,B)) ),
    retract(balance(Who,B)), C is B-N, assertz(balance(Who,C)).
try(G) :- catch((G -> writeln(ok) ; writeln(failed)),E,explain(E)).
explain(error(F,_)) :- !, format("error: ~p~n",[F]).
explain(E) :- print_message(informational,E), format("refused: ~w~n",[E]).
logged(G) :- setup_call_cleanup(writeln(begin),once(G),writeln(end)).
statement :- forall(balance(W,B),format("~w~`.t~12|~t~2f~10+~n",[W,B])).
safe_div(A,B,C) :- catch(C is A/B,error(evaluation_error(Why),_),C = Why).

%? try(withdraw(ann,30)), try(withdraw(bob,30)), try(withdraw(cy,1)), try(withdraw(ann,-1)), statement
%? try(logged(withdraw(bob,99)))
%? safe_div(1,0,A), safe_div(1,4,B), safe_div(0.0,0,C)
%? maplist(try,[atom_length(_,_),_ is a+1,arg(x,f(a),_),nothing,atom_length(1,2)])
%? catch(atom_length(_,_),error(E,context(Where,_)),true)
%? withdraw(bob,50)
