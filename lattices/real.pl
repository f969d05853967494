% Scores: any real number, from -inf (false) to +inf (true).

member(X) :- ( number(X) -> true ; X == -inf -> true ; X == +inf ).
members([-inf, -10, -2, -1, -0.5, 0, 0.5, 1, 2, 10, +inf]).
bot(-inf).
top(+inf).
leq(X, Y) :- X =< Y.
supremum(X, Y, Z) :- or_godel(X, Y, Z).
distance(X, Y, Z) :-
    (   X =:= Y
    ->  Z = 0
    ;   number(X), number(Y)
    ->  Z is abs(X - Y)
    ;   Z is inf
    ).

tnorm(godel).
tconorm(godel).

and_godel(X, Y, Z) :- ( X =< Y -> Z = X ; Z = Y ).
or_godel(X, Y, Z) :- ( X >= Y -> Z = X ; Z = Y ).

% A sum is an aggregator, since neither infinity is its identity.
agr_add(X, Y, Z) :- ( infinite(X, Y, Z) -> true ; Z is X + Y ).
agr_aver(X, Y, Z) :- ( infinite(X, Y, Z) -> true ; Z is (X + Y) / 2 ).

% An infinite argument decides the result, and false wins over true.
infinite(X, Y, -inf) :- ( X == -inf ; Y == -inf ).
infinite(X, Y, +inf) :- ( X == +inf ; Y == +inf ).
