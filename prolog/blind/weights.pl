:- module(blind_weights,
          [ folded/4                    % +Lattice, +Connective, +Paths, -Weights
          ]).

/** <module> The weights of paths in a blind query

A lattice is the module that holds its file.
*/

%!  folded(+Lattice, +Connective:list, +Paths:list(list), -Weights:list) is det.
%
%   Each of Weights aggregates the arcs of one of Paths, from the left.
%   Connective is the name of one of the lattice's predicates, then its parameters.

folded(Lattice, Connective, Paths, Weights) :-
    Closure =.. Connective,
    fold_each(Paths, Lattice:Closure, Weights).

fold_each([], _, []).
fold_each([[First|Rest]|Paths], Closure, [Weight|Weights]) :-
    fold(Rest, Closure, First, Weight),
    fold_each(Paths, Closure, Weights).

fold([], _, Weight, Weight).
fold([Next|Rest], Closure, Before, Weight) :-
    call(Closure, Before, Next, After),
    fold(Rest, Closure, After, Weight).
