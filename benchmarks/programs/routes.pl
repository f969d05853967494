% routes.fpl as a Prolog programmer would table it.

:- table route(_, _, max).

route(X, Y, D) :- road(X, Y, D).
route(X, Y, D) :- route(X, Z, A), road(Z, Y, B), D is A * B.

ranked(X, Ranked) :-
    findall([Y, D], route(X, Y, D), Routes),
    sort([2, 1], @>=, Routes, Ranked).
