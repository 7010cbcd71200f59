% Grades with a cut in the wrong place: find the faulty clause.
% Try: d asks whether goals are right. An average of 63 deserves a second.
mark(ann, logic, 72).
mark(ann, algebra, 55).

grade(M, first) :- M >= 70, !.
grade(M, third) :- M >= 40, !.
grade(M, second) :- M >= 55, !.
grade(_, fail).

average(Student, A) :-
    findall(M, mark(Student, _, M), Ms),
    sum_list(Ms, Sum), length(Ms, N),
    A is Sum // N.

result(Student, A, G) :- average(Student, A), grade(A, G).

?- result(ann, A, G).
