% The TV trees in which Almendros-Jimenez, Luna and Moreno gather XPath's answers.
%
% A tree is tv(Factor, []) or tv(Factor, [Node, Children, Siblings]). Node is an
% answer or [], and Children and Siblings are trees or []. An answer's degree is
% the product of the factors from the root down to it. Trees are ordered by
% their roots.

member(tv(X, Content)) :-
    number(X), 0 =< X, X =< 1,
    nonvar(Content), ( Content = [] -> true ; Content = [_, _, _] ).
members([tv(0.0, []), tv(0.2, []), tv(0.5, []), tv(0.5, [a, [], []]), tv(0.8, []),
         tv(0.9, [[], tv(0.5, [b, [], []]), []]), tv(1.0, [c, [], []]), tv(1.0, [])]).
bot(tv(0.0, [])).
top(tv(1.0, [])).
leq(tv(X, _), tv(Y, _)) :- X =< Y.
supremum(X, Y, Z) :- ( leq(Y, X) -> Z = X ; Z = Y ).
distance(tv(X, _), tv(Y, _), Z) :- Z is abs(X - Y).

tnorm(prod).
tconorm(prod).

% Each of these works on the roots, and keeps the answers of both trees.
and_prod(tv(X, A), tv(Y, B), Z) :- joined(X * Y, A, B, Z).
and_godel(tv(X, A), tv(Y, B), Z) :- joined(min(X, Y), A, B, Z).
and_luka(tv(X, A), tv(Y, B), Z) :-
    % The margin keeps a rounding error from passing for a degree.
    ( X + Y - 1 > 1.0e-12 -> joined(X + Y - 1, A, B, Z) ; bot(Z) ).

or_prod(tv(X, A), tv(Y, B), Z) :- joined(X + Y - X * Y, A, B, Z).
or_godel(tv(X, A), tv(Y, B), Z) :- joined(max(X, Y), A, B, Z).
or_luka(tv(X, A), tv(Y, B), Z) :- joined(min(X + Y, 1), A, B, Z).

% The weights of an average come last, as trees whose roots are not both 0.
agr_avg(tv(X, A), tv(Y, B), Z) :- joined((X + Y) / 2, A, B, Z).
agr_avg(tv(X, A), tv(Y, B), tv(V, _), tv(W, _), Z) :- joined((V * X + W * Y) / (V + W), A, B, Z).

% @fuse(Here, Children, Siblings) hangs two trees under the root and node of a third.
agr_fuse(tv(X, Here), Children, Siblings, Z) :-
    ( Here = [Node, _, _] -> true ; Node = [] ),
    branch(Children, Below),
    branch(Siblings, After),
    (   [Node, Below, After] == [[], [], []]
    ->  tree(X, [], Z)
    ;   tree(X, [Node, Below, After], Z)
    ).
agr_fuse(Children, Siblings, Z) :- top(Here), agr_fuse(Here, Children, Siblings, Z).

% A tree without answers is left out.
branch(tv(X, Content), Branch) :-
    ( ( X =:= 0 ; Content == [] ) -> Branch = [] ; Branch = tv(X, Content) ).

joined(Root, A, B, Z) :-
    (   A == []
    ->  tree(Root, B, Z)
    ;   B == []
    ->  tree(Root, A, Z)
    ;   tree(Root, [[], tv(1.0, A), tv(1.0, B)], Z)
    ).

tree(Root, Content, Z) :-
    X is float(Root),
    ( X =:= 0 -> bot(Z) ; Z = tv(X, Content) ).
