% Degrees known only within bounds: [Low, High] inside [0, 1].
%
% A number X stands for [X, X]. One interval is below another when both of its
% ends are, so [0.2, 0.9] and [0.4, 0.5] cannot be compared.

member(X) :- ends(X, Low, High), number(Low), number(High), 0 =< Low, Low =< High, High =< 1.
members([[0.0, 0.0], [0.0, 0.25], [0.0, 0.5], [0.0, 0.75], [0.0, 1.0],
         [0.25, 0.25], [0.25, 0.5], [0.25, 0.75], [0.25, 1.0],
         [0.5, 0.5], [0.5, 0.75], [0.5, 1.0],
         [0.75, 0.75], [0.75, 1.0],
         [1.0, 1.0]]).
bot([0.0, 0.0]).
top([1.0, 1.0]).
leq(X, Y) :- ends(X, A, B), ends(Y, C, D), A =< C, B =< D.
supremum(X, Y, Z) :- or_godel(X, Y, Z).
distance(X, Y, Z) :- ends(X, A, B), ends(Y, C, D), Z is (abs(A - C) + abs(B - D)) / 2.

tnorm(godel).
tconorm(godel).

and_godel(X, Y, Z) :- ends(X, A, B), ends(Y, C, D), interval(min(A, C), min(B, D), Z).
and_prod(X, Y, Z) :- ends(X, A, B), ends(Y, C, D), interval(A * C, B * D, Z).
and_luka(X, Y, Z) :- ends(X, A, B), ends(Y, C, D), luka(A, C, L), luka(B, D, H), interval(L, H, Z).

or_godel(X, Y, Z) :- ends(X, A, B), ends(Y, C, D), interval(max(A, C), max(B, D), Z).
or_prod(X, Y, Z) :- ends(X, A, B), ends(Y, C, D), interval(A + C - A * C, B + D - B * D, Z).
or_luka(X, Y, Z) :- ends(X, A, B), ends(Y, C, D), interval(min(A + C, 1), min(B + D, 1), Z).

agr_aver(X, Y, Z) :- ends(X, A, B), ends(Y, C, D), interval((A + C) / 2, (B + D) / 2, Z).
agr_very(X, Z) :- and_prod(X, X, Z).
agr_somewhat(X, Z) :- ends(X, A, B), interval(sqrt(A), sqrt(B), Z).
agr_not(X, Z) :- ends(X, A, B), rest(B, L), rest(A, H), interval(L, H, Z).

% For XML queries.
from_unit(N, X) :- interval(N, N, X).
to_unit(X, N) :- ends(X, N, High), N =:= High.
weighted(V, X, W, Y, Z) :-
    ends(X, A, B), ends(Y, C, D), interval((V * A + W * C) / (V + W), (V * B + W * D) / (V + W), Z).

ends(X, Low, High) :- ( number(X) -> Low = X, High = X ; X = [Low, High] ).

% Rounding must not leave the ends crossed.
interval(Low, High, [L, H]) :- H is float(High), L is min(float(Low), H).

% The margins keep a rounding error from passing for a degree.
luka(X, Y, Z) :- S is X + Y - 1, ( S > 1.0e-12 -> Z = S ; Z = 0.0 ).
rest(X, Z) :- ( 1 - X > 1.0e-12 -> Z is 1 - X ; Z = 0.0 ).
