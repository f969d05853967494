:- module(malp_ranking,
          [ truest_first/3,             % +Lattice, +Answers, -Sorted
            ranked_keys/3               % +Lattice, +Answers, -Ranked
          ]).

/** <module> Ordering many answers, each `Key-Degree`
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(lists), [append/3, last/2]).
:- use_module(fuzzylp(lattice/order), [ranked/3]).
:- use_module(fuzzylp(lattice/rounding), [rounded/2]).

%!  truest_first(+Lattice, +Answers:list(pair), -Sorted:list(pair)) is det.
%
%   A quick order, which is right where degrees are numbers.

truest_first(Lattice, Answers, Sorted) :-
    (   Lattice:malp_order(rising)
    ->  sort(2, @>=, Answers, Sorted)
    ;   sort(2, @=<, Answers, Sorted)
    ).

%!  ranked_keys(+Lattice, +Answers:list(pair), -Ranked:list(pair)) is det.
%
%   As ranked/3, with ties in the standard order of their keys.

ranked_keys(Lattice, Answers, Ranked) :-
    (   ( Lattice:malp_order(rising) ; Lattice:malp_order(falling) ),
        truest_first(Lattice, Answers, Sorted),
        Sorted = [_-First|_],
        last(Sorted, _-Last),
        is_moderate(First),
        is_moderate(Last)
    ->  ties_sorted(Sorted, Lattice, Ranked)
    ;   keysort(Answers, ByKey),
        ranked(Lattice, ByKey, Ranked)
    ).

is_moderate(Degree) :-
    number(Degree),
    abs(Degree) < 1.0e300.

% Only neighbours that nearly agree can tie, so only they need rounding, or their keys compared.
ties_sorted([], _, []).
ties_sorted([Answer|Answers], Lattice, Ranked) :-
    Answer = _-First,
    near(Answers, First, Near, Last, Rest),
    (   Near == []
    ->  Ranked = [Answer|Later]
    ;   keysort([Answer|Near], ByKey),
        (   ( First == Last ; rounded(First, Rounded), rounded(Last, Rounded) )
        ->  Tied = ByKey
        ;   ranked(Lattice, ByKey, Tied)
        ),
        append(Tied, Later, Ranked)
    ),
    ties_sorted(Rest, Lattice, Later).

near(Answers, Degree, Near, Last, Rest) :-
    (   Answers = [Answer|Others],
        Answer = _-Next,
        abs(Degree - Next) =< 1.0e-10 * abs(Degree)
    ->  Near = [Answer|More],
        near(Others, Next, More, Last, Rest)
    ;   Near = [], Last = Degree, Rest = Answers
    ).
