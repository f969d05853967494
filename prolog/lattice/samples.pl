:- module(lattice_samples,
          [ sample_degrees/3,           % +Lattice, +Connectives, -Degrees
            tuple_of/3,                 % +Length, +Degrees, -Tuple
            tries_every_tuple/2,        % +Length, +Degrees
            outcome/4,                  % +Lattice, +Predicate, +Arguments, -Outcome
            holds/2,                    % +Lattice, +Goal
            to_nine_places/2,           % +Term, -Rounded
            nearly/2                    % @Term1, @Term2
          ]).

/** <module> The degrees on which a lattice's laws are tried

A Lattice is the module that holds its file. Its predicates may be wrong in any way,
so they are called only through holds/2 and outcome/4.
*/

:- use_module(library(apply), [include/3, maplist/2, maplist/3, foldl/4]).
:- use_module(library(lists), [append/3, member/2, nth0/3, reverse/2]).
:- autoload(library(solution_sequences), [limit/2]).
:- autoload(library(terms), [mapsubterms/3]).

most_enumerated(200).
most_derived(8).
most_tuples(finite, 1_000_000).
most_tuples(sampled, 8_000).

%!  sample_degrees(+Lattice, +Connectives:list, -Degrees) is det.
%
%   Degrees is degrees(Extent, List). Extent is `finite` if neither the connectives, each
%   Predicate/Arity, nor a few telling numbers lead outside the degrees that the lattice lists.

sample_degrees(Lattice, Connectives, degrees(Extent, Degrees)) :-
    listed(Lattice, Listed),
    findall(Degree, unlisted(Lattice, Connectives, Listed, Degree), Found),
    (   Found == []
    ->  Extent = finite,
        Degrees = Listed
    ;   Extent = sampled,
        distinct(Found, Distinct),
        most_derived(Count),
        spread(Count, Distinct, Derived),
        append(Listed, Derived, Degrees)
    ).

listed(Lattice, Degrees) :-
    (   holds(Lattice, members(Members)), is_list(Members)
    ->  true
    ;   most_enumerated(Most),
        catch(findall(Member, limit(Most, Lattice:member(Member)), Members), error(_, _), fail)
    ->  true
    ;   Members = []
    ),
    findall(Bound, ( holds(Lattice, bot(Bound)) ; holds(Lattice, top(Bound)) ), Bounds),
    append(Members, Bounds, All),
    include(ground, All, Ground),
    distinct(Ground, Degrees).

unlisted(Lattice, Connectives, Listed, Degree) :-
    findall(Number, ( probe(Number), holds(Lattice, member(Number)) ), Numbers),
    (   member(Degree, Numbers)
    ;   member(Predicate/2, Connectives),
        member(X, Listed),
        member(Y, Listed),
        outcome(Lattice, Predicate, [X, Y], value(Degree)),
        holds(Lattice, member(Degree))
    ),
    \+ ( member(Known, Listed), nearly(Known, Degree) ).

probe(Number) :-
    member(Number, [0.5, 0.25, 0.75, 0.1, 0.9, 0.37, 0.01, 0.99, 2, 3, 7, 250, -1, -3.5]).

distinct(Terms, Distinct) :-
    foldl(add_new, Terms, [], Reversed),
    reverse(Reversed, Distinct).

add_new(Term, Seen, All) :-
    (   member(Known, Seen), nearly(Known, Term)
    ->  All = Seen
    ;   All = [Term|Seen]
    ).

% At most Count of the items, evenly spaced.
spread(Count, Items, Some) :-
    length(Items, Length),
    Step is (Length + Count - 1) // Count,
    findall(Item, ( nth0(Index, Items, Item), Index mod Step =:= 0 ), Some).

%!  tuple_of(+Length, +Degrees, -Tuple:list) is nondet.
%
%   Every tuple of the degrees. When those are too many, the tuples of the first three
%   degrees, which make readable counter-examples, and then always the same scattered few.

tuple_of(Length, degrees(Extent, Degrees), Tuple) :-
    length(Tuple, Length),
    (   tries_every_tuple(Length, degrees(Extent, Degrees))
    ->  maplist(one_of(Degrees), Tuple)
    ;   Length =< 8,
        Degrees = [First, Second, Third|_],
        maplist(one_of([First, Second, Third]), Tuple)
    ;   most_tuples(sampled, Most),
        between(1, Most, Number),
        Scattered is Number * (2 ** 127 - 1),
        foldl(digit(Degrees), Tuple, Scattered, _)
    ).

one_of(Degrees, Degree) :-
    member(Degree, Degrees).

digit(Degrees, Degree, Number, Rest) :-
    length(Degrees, Base),
    divmod(Number, Base, Rest, Index),
    nth0(Index, Degrees, Degree).

%!  tries_every_tuple(+Length, +Degrees) is semidet.

tries_every_tuple(Length, degrees(Extent, Degrees)) :-
    length(Degrees, Count),
    most_tuples(Extent, Most),
    Count ** Length =< Most.

%!  holds(+Lattice, +Goal) is semidet.
%
%   Goal's first solution. An error counts as failure.

holds(Lattice, Goal) :-
    catch(Lattice:Goal, error(Error, Context), unless_stop(error(Error, Context))),
    !.

unless_stop(Ball) :-
    bridge:is_stop(Ball),
    throw(Ball).

%!  outcome(+Lattice, +Predicate, +Arguments:list, -Outcome) is det.
%
%   Outcome is value(Result) or `undefined`.

outcome(Lattice, Predicate, Arguments, Outcome) :-
    append(Arguments, [Result], All),
    Goal =.. [Predicate|All],
    (   holds(Lattice, Goal), ground(Result)
    ->  Outcome = value(Result)
    ;   Outcome = undefined
    ).

%!  to_nine_places(+Term, -Rounded) is det.
%
%   Term without the noise of binary arithmetic in its floats.

to_nine_places(Term, Rounded) :-
    mapsubterms(rounded_float, Term, Rounded).

rounded_float(Float, Rounded) :-
    float(Float),
    abs(Float) < 1.0e6,
    Rounded is round(Float * 1.0e9) / 1.0e9.

%!  nearly(@Term1, @Term2) is semidet.
%
%   The terms differ at most in how their numbers are written or rounded.

nearly(X, Y), X == Y =>
    true.
nearly(X, Y), number(X), number(Y) =>
    catch(abs(X - Y) < 1.0e-9, error(evaluation_error(_), _), fail).
nearly(X, Y), compound(X), compound(Y) =>
    X =.. [Name|Xs],
    Y =.. [Name|Ys],
    maplist(nearly, Xs, Ys).
nearly(_, _) =>
    fail.
