% The two degrees of classical logic: false and true.

member(X) :- ( X == false -> true ; X == true ).
members([false, true]).
bot(false).
top(true).
leq(X, Y) :- ( X == false -> true ; Y == true ).
supremum(X, Y, Z) :- or_bool(X, Y, Z).
distance(X, Y, Z) :- ( X == Y -> Z = 0.0 ; Z = 1.0 ).

tnorm(bool).
tconorm(bool).

and_bool(X, Y, Z) :- ( X == true -> Z = Y ; Z = false ).
or_bool(X, Y, Z) :- ( X == true -> Z = true ; Z = Y ).

agr_xor(X, Y, Z) :- ( X == Y -> Z = false ; Z = true ).
agr_not(false, true).
agr_not(true, false).

% For XML queries: whatever holds at all is true.
from_unit(N, X) :- ( N > 0 -> X = true ; X = false ).
