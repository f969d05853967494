:- module(lattice_convergence,
          [ risen/5                     % +Lattice, +Round, +Old, +New, -Best
          ]).

/** <module> Ending a fixpoint that is only approached
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [maplist/4]).
:- use_module(order, [at_most/3, same_degree/3]).

%!  risen(+Lattice, +Round:integer, +Old, +New, -Best) is semidet.
%
%   Best takes the place of Old, which the truer New improves on in some Round of an iteration.
%   Fails if the step is as small as a rounding error. That grows with the rounds, so that the
%   slowest approach ends too.

risen(Lattice, Round, Old, New, Best) :-
    Tolerance is 1.0e-18 * max(Round, 1000),
    (   \+ same_degree(Tolerance, Old, New)
    ->  Best = New
    ;   Round > 20,
        limit(Round, Old, New, Best),
        Best \== Old,
        at_most(Lattice, New, Best)
    ).

% What is left to go is less than the last step, taken twice as often again. A round number that
% near is no coincidence: it is the limit.
limit(Round, Old, New, Limit), float(Old), float(New), Old =\= New =>
    Left is 2 * Round * abs(New - Old),
    Digits is max(0, floor(log10(max(abs(New), abs(Old)) / Left)) - 3),
    format(atom(Text), "~*e", [Digits, New]),
    atom_number(Text, Rounded),
    (   abs(Rounded - New) =< Left
    ->  Limit = Rounded
    ;   Limit = Old
    ).
limit(Round, Old, New, Limit), compound(Old) =>
    compound_name_arguments(Old, Name, OldParts),
    compound_name_arguments(New, Name, NewParts),
    maplist(limit(Round), OldParts, NewParts, Parts),
    compound_name_arguments(Limit, Name, Parts).
limit(_, Old, _, Limit) =>
    Limit = Old.
