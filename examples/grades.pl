% Four verdicts of a review, of which two cannot be compared.
%
%          accepted
%          /      \
%      sound      novel
%          \      /
%          rejected

members([rejected, sound, novel, accepted]).
member(X) :- members(All), memberchk(X, All).
bot(rejected).
top(accepted).
leq(X, Y) :- ( X == rejected ; Y == accepted ; X == Y ), !.
supremum(X, Y, Z) :- or_either(X, Y, Z).

and_both(X, Y, Z) :- ( leq(X, Y) -> Z = X ; leq(Y, X) -> Z = Y ; Z = rejected ).
or_either(X, Y, Z) :- ( leq(X, Y) -> Z = Y ; leq(Y, X) -> Z = X ; Z = accepted ).
