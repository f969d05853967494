% Costs that add up, the cheaper the truer: from inf (false) down to 0 (true).

member(X) :- ( number(X) -> X >= 0 ; X == inf ).
members([inf, 100, 50, 20, 10, 5, 4, 3, 2, 1, 0]).
bot(inf).
top(0).
leq(X, Y) :- X >= Y.
supremum(X, Y, Z) :- or_min(X, Y, Z).
distance(X, Y, Z) :-
    (   X =:= Y
    ->  Z = 0
    ;   number(X), number(Y)
    ->  Z is abs(X - Y)
    ;   Z is inf
    ).

tnorm(add).
tconorm(min).

% Pay for both, or only for the dearer one: the bottleneck.
and_add(X, Y, Z) :- ( number(X), number(Y) -> Z is X + Y ; Z = inf ).
and_max(X, Y, Z) :- ( X >= Y -> Z = X ; Z = Y ).

or_min(X, Y, Z) :- ( X =< Y -> Z = X ; Z = Y ).

agr_aver(X, Y, Z) :- ( number(X), number(Y) -> Z is (X + Y) / 2 ; Z = inf ).

% For XML queries: each halving of a degree costs 1, so that products become sums.
from_unit(N, X) :- ( N =:= 1 -> X = 0 ; N > 0 -> X is -log(N) / log(2) ; X = inf ).
to_unit(X, N) :- ( number(X) -> N is 2.0 ** (-X) ; N = 0.0 ).
weighted(V, X, W, Y, Z) :- ( number(X), number(Y) -> Z is (V * X + W * Y) / (V + W) ; Z = inf ).
