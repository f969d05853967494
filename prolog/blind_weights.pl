:- module(blind_weights,
          [ folded/4                    % +Lattice, +Connective, +Weights, -Weight
          ]).

/** <module> The weight of a path in a blind query

A lattice is the module that holds its file.
*/

%!  folded(+Lattice, +Connective:list, +Weights:list, -Weight) is det.
%
%   Weight aggregates Weights, of which there is at least one, from the left.
%   Connective is the name of one of the lattice's predicates, then its parameters.

folded(Lattice, Connective, [First|Rest], Weight) :-
    Closure =.. Connective,
    fold(Rest, Lattice:Closure, First, Weight).

fold([], _, Weight, Weight).
fold([Next|Rest], Closure, Before, Weight) :-
    call(Closure, Before, Next, After),
    fold(Rest, Closure, After, Weight).
