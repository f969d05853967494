:- module(lattice_questions,
          [ value/4,                    % +Lattice, +Name, +Arguments, -Data
            is_below/4,                 % +Lattice, +Low, +High, -Truth
            supremum/4,                 % +Lattice, +Degree, +Other, -Data
            ranking/3,                  % +Lattice, +Degrees, -Indexes
            reaching/4,                 % +Lattice, +Floors, +Degrees, -Indexes
            non_members/3,              % +Lattice, +Terms, -Indexes
            law/4                       % +Lattice, +Samples, +Law, -Truth
          ]).

/** <module> Questions that fuzzylp/lattice/definition.py puts to a lattice

A lattice is the module that holds its file.
*/

:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2, nth0/3]).
:- autoload(library(pairs), [pairs_keys/2]).
:- use_module(fuzzylp(bridge/bridge), [encoded/2, is_stop/1]).
:- use_module(fuzzylp(malp/errors), [explained/1]).
:- use_module(bounds, [malp_leq/3]).
:- use_module(order, [at_most/3, joined/4, ranked/3, same_degree/3]).

%!  value(+Lattice, +Name, +Arguments:list, -Data) is semidet.
%
%   Data encodes the last argument of Name, in its first solution.

value(Lattice, Name, Arguments, Data) :-
    explained(result(Lattice, Name, Arguments, Value)),
    encoded(Value, Data).

result(Lattice, Name, Arguments, Value) :-
    Closure =.. [Name|Arguments],
    once(call(Lattice:Closure, Value)).

%!  is_below(+Lattice, +Low, +High, -Truth) is semidet.

is_below(Lattice, Low, High, true) :-
    explained(malp_leq(Lattice:leq, Low, High)).

%!  supremum(+Lattice, +Degree, +Other, -Data) is det.

supremum(Lattice, Degree, Other, Data) :-
    explained(joined(Lattice, Degree, Other, Supremum)),
    encoded(Supremum, Data).

%!  ranking(+Lattice, +Degrees:list, -Indexes:list) is det.
%
%   Indexes, from 0, are those of Degrees, best first.

ranking(Lattice, Degrees, Indexes) :-
    findall(Index-Degree, nth0(Index, Degrees, Degree), Pairs),
    explained(ranked(Lattice, Pairs, Ranked)),
    pairs_keys(Ranked, Indexes).

%!  reaching(+Lattice, +Floors:list, +Degrees:list, -Indexes:list) is det.
%
%   Indexes, from 0, are those of the Degrees that are above bottom, and at least each floor.

reaching(Lattice, Floors, Degrees, Indexes) :-
    once(Lattice:bot(Bottom)),
    explained(findall(Index,
                      (   nth0(Index, Degrees, Degree),
                          \+ malp_leq(Lattice:leq, Degree, Bottom),
                          forall(member(Floor, Floors), malp_leq(Lattice:leq, Floor, Degree))
                      ),
                      Indexes)).

%!  non_members(+Lattice, +Terms:list, -Indexes:list) is det.
%
%   Indexes, from 0, are those of the Terms that are not members.

non_members(Lattice, Terms, Indexes) :-
    findall(Index, ( nth0(Index, Terms, Term), \+ quietly(Lattice:member(Term)) ), Indexes).

quietly(Goal) :-
    catch(Goal, Ball, ( is_stop(Ball), throw(Ball) )).

%!  law(+Lattice, +Samples:list, +Law, -Truth) is semidet.
%
%   Law holds for all Samples. A connective that fails or raises an error breaks it.

law(Lattice, Samples, Law, true) :-
    once(Lattice:bot(Bottom)),
    once(Lattice:top(Top)),
    quietly(obeys(Law, Lattice, Samples, Bottom-Top)).

obeys(chain, L, Samples, _) :-
    for_all([X, Y], Samples, ( malp_leq(L:leq, X, Y) ; malp_leq(L:leq, Y, X) )).
obeys(identity(Name), L, Samples, _-Top) :-
    for_all([X], Samples,
            ( result(L, Name, [Top, X], Left), alike(Left, X),
              result(L, Name, [X, Top], Right), alike(Right, X) )).
obeys(bounded(Name), L, Samples, _) :-
    for_all([X, Y], Samples,
            ( result(L, Name, [X, Y], Z), at_most(L, Z, X), at_most(L, Z, Y) )).
obeys(associative(Name), L, Samples, _) :-
    for_all([X, Y, Z], Samples,
            ( result(L, Name, [X, Y], XY), result(L, Name, [XY, Z], Left),
              result(L, Name, [Y, Z], YZ), result(L, Name, [X, YZ], Right),
              alike(Left, Right) )).
obeys(absorbs(Name, Arity, Position), L, Samples, Bottom-_) :-
    operands(Arity, Position, Bottom, Others, Operands),
    for_all(Others, Samples, ( result(L, Name, Operands, Z), malp_leq(L:leq, Z, Bottom) )).
obeys(parameter(Name, Arity, Position), L, Samples, _) :-
    operands(Arity, Position, 1024, Others, Operands),
    for_all(Others, Samples, ( result(L, Name, Operands, Z), L:member(Z) )).
obeys(monotone(Name, Arity, Position), L, Samples, _) :-
    operands(Arity, Position, X, Others, Lower),
    operands(Arity, Position, Y, Others, Higher),
    for_all([X, Y|Others], Samples,
            (   malp_leq(L:leq, X, Y),
                quietly(( result(L, Name, Lower, Low), result(L, Name, Higher, High) ))
            ->  at_most(L, Low, High)
            ;   true
            )).

% Subtraction leaves errors that are small beside its operands, but not beside its result.
alike(X, Y) :-
    (   same_degree(1.0e-13, X, Y)
    ->  true
    ;   float(X), float(Y), abs(X - Y) < 1.0e-14
    ).

for_all(Variables, Samples, Goal) :-
    forall(maplist(one_of(Samples), Variables), Goal).

one_of(Samples, Sample) :-
    member(Sample, Samples).

% Operands has Operand at Position, from 0, and the Others around it.
operands(Arity, Position, Operand, Others, Operands) :-
    length(Operands, Arity),
    length(Before, Position),
    append(Before, [Operand|After], Operands),
    append(Before, After, Others).
