% A degree in [0, 1] with the labels of the rules that gave it: proof(0.8, [r1]).
%
% A plain number is a degree without labels. Labels play no part in the order.

member(X) :- parts(X, Degree, Labels), number(Degree), 0 =< Degree, Degree =< 1, is_list(Labels).
members([0.0, proof(0.2, [a]), proof(0.5, [a]), proof(0.5, [b, c]), 0.7, proof(0.9, [c]), 1.0]).
bot(0.0).
top(1.0).
leq(X, Y) :- parts(X, A, _), parts(Y, B, _), A =< B.
supremum(X, Y, Z) :- or_godel(X, Y, Z).
distance(X, Y, Z) :- parts(X, A, _), parts(Y, B, _), Z is abs(A - B).

tnorm(godel).
tconorm(godel).

and_godel(X, Y, Z) :- both(X, Y, A, B, Labels), labelled(min(A, B), Labels, Z).
and_prod(X, Y, Z) :- both(X, Y, A, B, Labels), labelled(A * B, Labels, Z).
and_luka(X, Y, Z) :-
    both(X, Y, A, B, Labels),
    % The margin keeps a rounding error from passing for a degree.
    ( A + B - 1 > 1.0e-12 -> labelled(A + B - 1, Labels, Z) ; Z = 0.0 ).

% The better proof alone; of two as good, the shorter, so that going round a
% cycle is never an improvement.
or_godel(X, Y, Z) :-
    parts(X, A, Left), length(Left, M),
    parts(Y, B, Right), length(Right, N),
    ( ( A > B ; A =:= B, M =< N ) -> Z = X ; Z = Y ).
or_prod(X, Y, Z) :- both(X, Y, A, B, Labels), labelled(A + B - A * B, Labels, Z).
or_luka(X, Y, Z) :- both(X, Y, A, B, Labels), labelled(min(A + B, 1), Labels, Z).

agr_aver(X, Y, Z) :- both(X, Y, A, B, Labels), labelled((A + B) / 2, Labels, Z).
agr_very(X, Z) :- parts(X, A, Labels), labelled(A * A, Labels, Z).
agr_somewhat(X, Z) :- parts(X, A, Labels), labelled(sqrt(A), Labels, Z).
agr_not(X, Z) :- parts(X, A, Labels), ( 1 - A > 1.0e-12 -> labelled(1 - A, Labels, Z) ; Z = 0.0 ).

% For XML queries, in which each condition that holds gives its text as a label.
from_unit(N, N).
to_unit(X, N) :- parts(X, N, _).
weighted(V, X, W, Y, Z) :- both(X, Y, A, B, Labels), labelled((V * A + W * B) / (V + W), Labels, Z).
from_condition(Text, X, Z) :- parts(X, Degree, _), labelled(Degree, [Text], Z).

parts(X, Degree, Labels) :- ( number(X) -> Degree = X, Labels = [] ; X = proof(Degree, Labels) ).

% The two degrees, and each label once, in the order of first use.
both(X, Y, A, B, Labels) :-
    parts(X, A, Left),
    parts(Y, B, Right),
    append(Left, Right, All),
    list_to_set(All, Labels).

labelled(Expression, Labels, Z) :-
    Degree is float(Expression),
    ( ( Degree =:= 0 ; Labels == [] ) -> Z = Degree ; Z = proof(Degree, Labels) ).
