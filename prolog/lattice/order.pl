:- module(lattice_order,
          [ at_most/3,                  % +Lattice, +Low, +High
            same_degree/3,              % +Tolerance, +Degree, +Other
            joined/4,                   % +Lattice, +Degree, +Other, -Supremum
            ranked/3                    % +Lattice, +Pairs, -Ranked
          ]).

/** <module> The order of a lattice's degrees

A lattice is the module that holds its file. Degrees are compared when rounded.
*/

:- set_prolog_flag(optimise, true).

:- use_module(bounds, [malp_leq/3]).
:- use_module(rounding, [rounded/2]).
:- autoload(library(lists), [member/2]).
:- autoload(library(pairs), [group_pairs_by_key/2, pairs_values/2]).
:- autoload(library(sort), [predsort/3]).

%!  at_most(+Lattice, +Low, +High) is semidet.

at_most(Lattice, Low, High) :-
    (   malp_leq(Lattice:leq, Low, High)
    ->  true
    ;   float(Low), float(High), abs(Low) < 1.0e300, abs(High) < 1.0e300,
        abs(Low - High) > 1.0e-10 * abs(Low)
    ->  fail
    ;   rounded(Low, RoundedLow),
        rounded(High, RoundedHigh),
        malp_leq(Lattice:leq, RoundedLow, RoundedHigh)
    ->  true
    ).

%!  same_degree(+Tolerance, +Degree, +Other) is semidet.
%
%   The two differ by no more than this share of their size.

same_degree(_, Degree, Other), Degree == Other =>
    true.
same_degree(Tolerance, Degree, Other), number(Degree), number(Other) =>
    Size is max(abs(Degree), abs(Other)),
    Size < inf,
    abs(Degree - Other) =< Tolerance * Size.
same_degree(Tolerance, Degree, Other), compound(Degree), compound(Other) =>
    compound_name_arity(Degree, Name, Arity),
    compound_name_arity(Other, Name, Arity),
    forall(arg(Index, Degree, Part),
           ( arg(Index, Other, Twin), same_degree(Tolerance, Part, Twin) )).
same_degree(_, _, _) =>
    fail.

%!  joined(+Lattice, +Degree, +Other, -Supremum) is det.
%
%   Without supremum/3, the supremum of incomparable degrees is sought among members/1.

joined(Lattice, Degree, Other, Supremum) :-
    (   malp_leq(Lattice:leq, Other, Degree)
    ->  Supremum = Degree
    ;   malp_leq(Lattice:leq, Degree, Other)
    ->  Supremum = Other
    ;   current_predicate(Lattice:supremum/3),
        Lattice:supremum(Degree, Other, Least)
    ->  Supremum = Least
    ;   upper_bound(Lattice, Degree, Other, Least),
        forall(upper_bound(Lattice, Degree, Other, Bound), malp_leq(Lattice:leq, Least, Bound))
    ->  Supremum = Least
    ;   format(string(Text), "the lattice needs a supremum/3 that joins ~q and ~q",
               [Degree, Other]),
        throw(fuzzylp_error(Text))
    ).

upper_bound(Lattice, Degree, Other, Bound) :-
    current_predicate(Lattice:members/1),
    once(Lattice:members(Members)),
    member(Bound, Members),
    malp_leq(Lattice:leq, Degree, Bound),
    malp_leq(Lattice:leq, Other, Bound).

%!  ranked(+Lattice, +Pairs:list(pair), -Ranked:list(pair)) is det.
%
%   Ranked has the `Answer-Degree` of Pairs, none after one with a lower degree. Equal degrees
%   keep their order.

ranked(Lattice, Pairs, Ranked) :-
    rank_keys(Pairs, Keyed, numbers, Kind),
    (   Kind == numbers,
        sort(1, @>=, Keyed, Descending),
        (   descends(Descending, Lattice)
        ->  Sorted = Descending
        ;   keysort(Keyed, Sorted),
            descends(Sorted, Lattice)
        )
    ->  pairs_values(Sorted, Ranked)
    ;   keysort(Keyed, Sorted),
        group_pairs_by_key(Sorted, Groups),
        best_first(Lattice, Groups, Ordered),
        findall(Pair, ( member(_-Group, Ordered), member(Pair, Group) ), Ranked)
    ).

rank_keys([], [], Kind, Kind).
rank_keys([Answer-Degree|Pairs], [Key-(Answer-Degree)|Keyed], Kind0, Kind) :-
    rounded(Degree, Key),
    (   number(Key)
    ->  rank_keys(Pairs, Keyed, Kind0, Kind)
    ;   rank_keys(Pairs, Keyed, terms, Kind)
    ).

descends([High-_, Low-Value|Pairs], Lattice) =>
    malp_leq(Lattice:leq, Low, High),
    descends([Low-Value|Pairs], Lattice).
descends(_, _) =>
    true.

% A sort suffices if the degrees form a chain; else each is placed by how many lie above it.
best_first(Lattice, Groups, Ordered) :-
    predsort(higher(Lattice), Groups, Ordered),
    descends(Ordered, Lattice),
    !.
best_first(Lattice, Groups, Ordered) :-
    findall(Count-(Degree-Group),
            ( member(Degree-Group, Groups),
              findall(x, ( member(Other-_, Groups), malp_leq(Lattice:leq, Degree, Other) ), Above),
              length(Above, Count)
            ),
            Counted),
    keysort(Counted, Sorted),
    pairs_values(Sorted, Ordered).

higher(Lattice, Order, Degree-_, Other-_) :-
    (   malp_leq(Lattice:leq, Other, Degree)
    ->  Order = (<)
    ;   Order = (>)
    ).
