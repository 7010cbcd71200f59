% Arithmetic exercises.

is_prime(2).
is_prime(3).
is_prime(P) :- integer(P), P > 3, P mod 2 =\= 0, \+ has_factor(P,3).
has_factor(N,L) :- N mod L =:= 0.
has_factor(N,L) :- L*L < N, L2 is L+2, has_factor(N,L2).

factors(1,_,[]) :- !.
factors(N,F,[F|L]) :- R is N // F, N =:= R*F, !, factors(R,F,L).
factors(N,F,L) :- G is F+1, factors(N,G,L).

goldbach(N,A,B) :- between(2,N,A), is_prime(A), B is N-A, is_prime(B), !.
goldbach_list(L,H) :-
    forall((between(L,H,N), N mod 2 =:= 0), (goldbach(N,A,B), writef('%w = %w + %w\n',[N,A,B]))).

fact(0,1) :- !.
fact(N,F) :- M is N-1, fact(M,G), F is N*G.
digit_sum(N,S) :- number_codes(N,Cs), foldl([C,A,B]>>(B is A+C-0'0),Cs,0,S).

newton(X,G,G) :- abs(G*G-X) < 1.0e-9, !.
newton(X,G,R) :- H is (G+X/G)/2, newton(X,H,R).

%? factors(315,2,L), clumped(L,M)
%? goldbach_list(9,20)
%? fact(30,F), digit_sum(F,S), format("~D~n",[F])
%? newton(2,1,R), format("~6f ~e~n",[R,R]), sqrt(2,Q)
%? aggregate_all(count,(between(1,500,X),is_prime(X)),N)
%? fact(N,6)
