% Ciphers, words and numerals.

shift(K,C,D) :- ( code_type(C,lower) -> D is (C-0'a+K) mod 26+0'a
    ; code_type(C,upper) -> D is (C-0'A+K) mod 26+0'A ; D = C ).
caesar(K,S,T) :- string_codes(S,Cs), maplist(shift(K),Cs,Ds), string_codes(T,Ds).
palindrome(S) :- string_lower(S,L), string_chars(L,Cs), include([C]>>char_type(C,alpha),Cs,As), reverse(As,As).
capitalise(W,C) :- sub_atom(W,0,1,_,F), sub_atom(W,1,_,0,R), upcase_atom(F,U), atom_concat(U,R,C).
frequencies(Text,Top) :- split_string(Text," ",".,",Ws), msort(Ws,S), clumped(S,Ps), sort(2,@>=,Ps,Top).
plural(W,P) :- ( atom_concat(S,y,W) -> atom_concat(S,ies,P) ; name(W,Cs), append(Cs,`s`,Ds), name(P,Ds) ).
roman(0,'') :- !.
roman(N,R) :- member(V-S,[1000-'M',900-'CM',500-'D',400-'CD',100-'C',90-'XC',50-'L',40-'XL',10-'X',9-'IX',5-'V',4-'IV',1-'I']),
    N >= V, !, M is N-V, roman(M,T), atom_concat(S,T,R).

%? caesar(13,"Hello, World!",T), string_length(T,N)
%? palindrome("A man, a plan, a canal: Panama")
%? maplist(capitalise,[ada,lovelace],L), atomic_list_concat(L,' ',A), writeq(A)
%? frequencies("the cat, the hat and the cat.",T)
%? maplist(plural,[fly,dog],L), roman(1994,R)
%? sub_string("banana",B,_,_,"ana"), string_concat("at ",B,S)
%? with_output_to(string(S),(write(f('A',"b")),nl)), term_to_atom(T,'g(X,Y,X)')
