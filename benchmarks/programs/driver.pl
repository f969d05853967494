% Runs a program's work/2.

solutions(Solutions) :-
    findall([Answer, Degree], work(Answer, Degree), Solutions).

exhausted(Times, done) :-
    (   between(1, Times, _),
        work(_, _),
        fail
    ;   true
    ).
