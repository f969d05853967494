:- module(xquery_order,
          [ sorted_entries/3,           % :Rows, +Order, -Entries
            higher_floor/3,             % +Own, +Wanted, -Floor
            reaches/2                   % +Degree, +Threshold
          ]).

/** <module> Ranking, `threshold` and `order by`

Degrees are compared at 12 digits, as everywhere else. Sorting is stable.
*/

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(xpath/degrees), [in_scale/1]).
:- use_module(fuzzylp(xpath/scalars), [normalised/2]).
:- use_module(sequences, [host/2]).
:- autoload(fuzzylp(xpath/trapezoids), [value_set/3]).
:- autoload(fuzzylp(lattice/rounding), [rounded/2]).
:- autoload(library(apply), [maplist/3, maplist/4]).

:- meta_predicate sorted_entries(4, +, -).

%!  sorted_entries(:Rows, +Order, -Entries:list) is det.
%
%   The entries `[Degree, Item]` of `call(Rows, KeyValues, TupleDegree, Item, Degree)`.
%   Order is `order(Keys, Ranked)`: by the Keys, then best first by the degrees of Ranked,
%   `tuples`, `items` or `neither`. A key is `by(Untyped, ascending|descending, least|greatest)`.

sorted_entries(Rows, order(Keys, Ranked), Entries) :-
    findall(row([Degree, Item], Level, Places),
            (   call(Rows, Values, Tuple, Item, Degree),
                ranking_level(Ranked, Tuple, Degree, Level),
                maplist(place, Keys, Values, Listed),
                compound_name_arguments(Places, places, Listed)
            ),
            Found),
    sort(2, @>=, Found, ByLevel),
    (   ByLevel = [row(_, Best, _)|_], atom(Best)
    ->  findall(Row-Level, ( lists:member(Row, Found), arg(2, Row, Level) ), Pairs),
        in_scale(best_first(Pairs, BestFirst))
    ;   BestFirst = ByLevel
    ),
    sort_by(Keys, 1, BestFirst, Sorted),
    maplist(arg(1), Sorted, Entries).

ranking_level(tuples, Tuple, _, Level) :- level(Tuple, Level).
ranking_level(items, _, Degree, Level) :- level(Degree, Level).
ranking_level(neither, _, _, 1.0).

% The first key is sorted by last, so that it counts most.
sort_by([], _, Rows, Rows).
sort_by([by(_, Direction, _)|Keys], Index, Rows, Sorted) :-
    Next is Index + 1,
    sort_by(Keys, Next, Rows, ByLaterKeys),
    ( Direction == ascending -> Relation = (@=<) ; Relation = (@>=) ),
    sort([3, Index], Relation, ByLaterKeys, Sorted),
    (   has_key(Sorted, Index, number, _), has_key(Sorted, Index, atom, Text)
    ->  host([[sorted_apart], Text], _)
    ;   true
    ).

has_key(Rows, Index, Type, Key) :-
    lists:member(row(_, _, Places), Rows),
    arg(Index, Places, 1-Key),
    call(Type, Key),
    !.

% A term whose standard order is the value's: numbers, then texts, with no value at either end.
place(by(Untyped, _, Empty), Entries, Place) :-
    (   Entries = [[_, Atomic]|_],
        sort_key(Atomic, Untyped, Key)
    ->  Place = 1-Key
    ;   Empty == least
    ->  Place = 0-none
    ;   Place = 2-none
    ).

sort_key([Kind, Value], Untyped, Key) :-
    (   number(Value)
    ->  Value =:= Value,
        number_key(Value, Key)
    ;   Kind-Untyped = untyped-measured(Labels)
    ->  measured_key(Value, Labels, Key)
    ;   ( Kind == date ; Kind == dateTime )
    ->  host([[sort_key], [Kind, Value]], Key)
    ;   Key = Value
    ).

% Equal numbers need equal keys: 1 and 1.0, or 0.0 and -0.0. A float cannot hold every integer.
number_key(Number, Key) :-
    (   abs(Number) > 2 ** 53, abs(Number) < inf
    ->  Key is rational(Number)
    ;   Key is Number + 0.0
    ).

% The mean of its corners puts a set after all that precede it in Bodenhofer's order.
measured_key(Text, Labels, Key) :-
    (   value_set(Text, Labels, set(A, B, C, D))
    ->  Key is (A / 4 + B / 4) + (C / 4 + D / 4) + 0.0
    ;   sub_atom(Text, _, 1, _, Character), char_type(Character, digit(_))
    ->  host([[order_key], Text], Key)
    ;   normalised(Text, Key),
        Key \== ''
    ).

%!  higher_floor(+Own, +Wanted, -Floor) is det.

higher_floor(Own, Wanted, Floor) :-
    arg(1, Own, Least),
    ( Least >= Wanted -> Floor = Own ; Floor = floor(Wanted) ).

%!  reaches(+Degree, +Threshold) is semidet.

reaches(Degree, Threshold) :-
    (   atom(Degree)
    ->  in_scale(at_least(Degree, Threshold))
    ;   Degree >= Threshold
    ->  true
    ;   level(Degree, Level),
        level(Threshold, Level)
    ).

level(Degree, Level) :-
    (   ( atom(Degree) ; Degree == 1.0 )
    ->  Level = Degree
    ;   rounded(Degree, Level)
    ).
