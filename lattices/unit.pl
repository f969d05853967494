% Degrees from 0 (false) to 1 (true).

member(X) :- number(X), 0 =< X, X =< 1.
members([0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0]).
bot(0.0).
top(1.0).
leq(X, Y) :- X =< Y.
supremum(X, Y, Z) :- Z is max(X, Y).
distance(X, Y, Z) :- Z is abs(X - Y).

tnorm(godel).
tconorm(godel).

% Conjunctions. The margins of 1e-12 keep a rounding error from passing for
% a degree: (0.1 |luka 0.2) &luka 0.7 is 0, not 2e-16.
and_godel(X, Y, Z) :- Z is min(X, Y).
and_prod(X, Y, Z) :- Z is X * Y.
and_luka(X, Y, Z) :-
    S is min(X, Y) - (1 - max(X, Y)),
    ( S > 1.0e-12 * min(X, Y) -> Z = S ; Z = 0.0 ).
and_hamacher(X, Y, Z) :- ( X + Y =:= 0 -> Z = 0.0 ; Z is X * Y / (X + Y - X * Y) ).
and_drastic(X, Y, Z) :- ( 1 - max(X, Y) < 1.0e-12 -> Z is min(X, Y) ; Z = 0.0 ).

% Disjunctions, each the dual of the conjunction with its label.
or_godel(X, Y, Z) :- Z is max(X, Y).
or_prod(X, Y, Z) :- Z is X + Y - X * Y.
or_luka(X, Y, Z) :- Z is min(X + Y, 1.0).
or_hamacher(X, Y, Z) :-
    ( max(X, Y) >= 1 -> Z = 1.0 ; Z is (X * (1 - Y) + Y * (1 - X)) / (1 - X * Y) ).
or_drastic(X, Y, Z) :- ( min(X, Y) < 1.0e-12 -> Z is max(X, Y) ; Z = 1.0 ).

% Hedges, and negation.
agr_very(X, Z) :- Z is X * X.
agr_somewhat(X, Z) :- Z is sqrt(X).
agr_not(X, Z) :- ( abs(1 - X) < 1.0e-12 -> Z = 0.0 ; Z is 1.0 - X ).

% Averages: @wavg(W, X, Y) gives X the share W, and @wavg(3, X, 1, Y) counts
% X three times as much as Y.
agr_aver(X, Y, Z) :- Z is (X + Y) / 2.
agr_aver(X, Y, U, Z) :- Z is (X + Y + U) / 3.
agr_wavg(W, X, Y, Z) :- Z is W * X + (1 - W) * Y.
agr_wavg(V, X, W, Y, Z) :- Z is (V * X + W * Y) / (V + W).

% The compensatory means of Damiani, Tanca and Arcelli Fontana, with their
% parameter gamma, in [0, 1], first.
agr_a1(G, X, Y, Z) :- Z is G * max(X, Y) + (1 - G) * min(X, Y).
agr_a2(G, X, Y, Z) :- Z is float((X + Y - X * Y) ** G * (X * Y) ** (1 - G)).
agr_a3(G, X, Y, Z) :- Z is G * (X + Y - X * Y) + (1 - G) * X * Y.
agr_a4(G, X, Y, Z) :- Z is G * min(X, Y) + (1 - G) * (X + Y) / 2.
