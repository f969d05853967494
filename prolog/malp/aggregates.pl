:- module(malp_aggregates,
          [ malp_aggregate/4            % :Aggregate, +Group, +Site, -Result
          ]).

/** <module> One value from all the answers of a goal in the least model

The compiler hands each goal over as `Goal-Degree`, whose solutions are its answers above bottom.
A Site is as in `free.pl`, and In is `in(Lattice, Bottom, Top, Site)`.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module(fuzzylp(bridge/bridge), [fail_at/3]).
:- use_module(fuzzylp(lattice/order), [at_most/3, joined/4]).
:- use_module(answer_sets, [term_key/2]).
:- use_module(fuzzy_sets, [malp_height/3]).
:- use_module(least_model, [in_least_model/1]).
:- autoload(defuzzification, [defuzzified/6]).

:- meta_predicate malp_aggregate(:, +, +, -).

%!  malp_aggregate(:Aggregate, +Group:list, +Site, -Result) is semidet.
%
%   Group has the variables that the rule writes in Aggregate. Under --best the result is kept
%   among the tables, so a group that is asked for again is not added up again.

malp_aggregate(Lattice:Aggregate, Group, Site, Result) :-
    Lattice:bot(Bottom),
    Lattice:top(Top),
    !,
    In = in(Lattice, Bottom, Top, Site),
    (   nb_current(malp_tables, tables(Tables, _, _))
    ->  term_key(Group, Key),
        (   trie_lookup(Tables, group(Lattice, Site, Key), Results)
        ->  true
        ;   findall(Found, result(Aggregate, In, Found), Results),
            trie_update(Tables, group(Lattice, Site, Key), Results)
        ),
        Results = [Result|_]
    ;   in_least_model(result(Aggregate, In, Result))
    ).

result(aggregate_all(Kind, Goal-Degree), In, Result), In = in(Lattice, _, _, _) =>
    gathered(Kind, Lattice:Goal, Degree, In, Result).
result(forall(Domain-_, Goal), In, Least), In = in(Lattice, _, Top, _) =>
    findall(Degree, ( Lattice:Domain, best(In, Goal, Degree) ), Degrees),
    foldl(lower(Lattice), Degrees, Top, Least),
    (   member(Other, Degrees), \+ at_most(Lattice, Least, Other)
    ->  refuse(In, "has no least degree: ~q and ~q cannot be compared", [Least, Other])
    ;   true
    ).
result(proportion(Domain-Degree, Goal), In, Proportion), In = in(Lattice, _, _, _) =>
    Both = ( Lattice:Domain, weight(In, Degree, Weight), best_weight(In, Goal, Best) ),
    gathered(mean(min(1, Best / Weight)), Both, Degree, In, Proportion).
result(most(Domain, Goal), In, Degree) =>
    result(proportion(Domain, Goal), In, Proportion),
    most(Proportion, Degree).
result(few(Domain, Goal), In, Degree) =>
    result(proportion(Domain, Goal), In, Proportion),
    most(1 - Proportion, Degree).
result(defuzzify(Method, X, Range, Goal), In, Value), In = in(_, _, _, Site) =>
    defuzzified(Method, X, Range, malp_aggregates:best_weight(In, Goal), Site, Value).

% Rounding must not leave a trace of a degree at the foot of the slope.
most(Proportion, Degree) :-
    Rounded is round(Proportion * 1.0e12) / 1.0e12,
    malp_height(set(0.3, 0.8, 1.0, 1.0), Rounded, Degree).

lower(Lattice, Degree, Other, Lower) :-
    ( at_most(Lattice, Degree, Other) -> Lower = Degree ; Lower = Other ).

gathered(count, Goal, Degree, In, Count) =>
    gathered(sum(1), Goal, Degree, In, Count).
gathered(sum(X), Goal, Degree, In, Sum) =>
    valued(X, Goal, In, Value, Valued),
    findall(Value-Degree, Valued, Answers),
    totals(Answers, In, 0, _, 0, Sum).
gathered(mean(X), Goal, Degree, In, Mean) =>
    valued(X, Goal, In, Value, Valued),
    findall(Value-Degree, Valued, Answers),
    totals(Answers, In, 0, Count, 0, Sum),
    Count > 0,
    Mean is float(Sum / Count).
gathered(bag(X), Goal, _, _, Bag) =>
    findall(X, Goal, Bag).
gathered(set(X), Goal, _, _, Set) =>
    findall(X, Goal, Bag),
    sort(Bag, Set).
gathered(max(X), Goal, _, In, Most) => extreme(@>=, X, none, Goal, In, Most-_).
gathered(min(X), Goal, _, In, Least) => extreme(@=<, X, none, Goal, In, Least-_).
gathered(max(X, Y), Goal, _, In, Most) => extreme(@>=, X, Y, Goal, In, A-B), Most = max(A, B).
gathered(min(X, Y), Goal, _, In, Least) => extreme(@=<, X, Y, Goal, In, A-B), Least = min(A, B).
gathered(Kind, _, _, In, _) =>
    refuse(In, "takes count, sum(X), mean(X), max(X), min(X), bag(X), set(X), max(X, Witness) \c
                or min(X, Witness), not ~q", [Kind]).

% A variable's values are taken as they are. Any other X is arithmetic.
valued(X, Goal, In, Value, Valued) :-
    (   compound(X)
    ->  term_variables(X, Variables),
        Valued = ( Goal, maplist(must_be_arithmetic(In), Variables), Value is X )
    ;   Valued = Goal, Value = X
    ).

% Prolog would take the text e for a constant, and "7" or ['7'] for a character's code.
must_be_arithmetic(In, X) :-
    (   \+ number(X), ( atomic(X) ; is_list(X) )
    ->  refuse(In, "expected a number, found ~q", [X])
    ;   true
    ).

totals([], _, Count, Count, Sum, Sum).
totals([X-Degree|Answers], In, Count0, Count, Sum0, Sum) :-
    ( number(X) -> true ; must_be_arithmetic(In, X) ),
    weight(In, Degree, Weight),
    Count1 is Count0 + Weight,
    Sum1 is Sum0 + Weight * X,
    totals(Answers, In, Count1, Count, Sum1, Sum).

extreme(Order, X, Witness, Goal, In, First-FirstWitness) :-
    valued(X, Goal, In, Value, Valued),
    findall(Value-Witness, Valued, Pairs),
    sort(1, Order, Pairs, [First-FirstWitness|Rest]),
    last([First-_|Rest], Last-_),
    (   ( number(First) -> number(Last) ; \+ number(Last), ground(First-Last) )
    ->  true
    ;   refuse(In, "cannot compare ~q with ~q", [First, Last])
    ).

best(in(Lattice, Bottom, _, _), Goal-Degree, Best) :-
    findall(Degree, Lattice:Goal, Degrees),
    foldl(joined(Lattice), Degrees, Bottom, Best).

best_weight(In, Goal, Weight) :-
    best(In, Goal, Best),
    weight(In, Best, Weight).

% What an answer counts for. A whole 1 keeps the sums of crisp data whole.
weight(In, Degree, Weight) :-
    In = in(Lattice, Bottom, Top, _),
    (   Degree == Top
    ->  Weight = 1
    ;   number(Degree), number(Bottom), number(Top), Bottom =:= 0, Top =:= 1
    ->  Weight = Degree
    ;   current_predicate(Lattice:distance/3),
        Lattice:distance(Bottom, Top, Whole),
        Whole =:= 1
    ->  once(Lattice:distance(Bottom, Degree, Weight))
    ;   refuse(In, "cannot weigh an answer of degree ~q: that needs a lattice from 0 to 1, or one \c
                    whose distance/3 from bottom to top is 1", [Degree])
    ).

refuse(in(_, _, _, Number-Name), Format, Arguments) :-
    string_concat("~w ", Format, Message),
    fail_at(Number, Message, [Name|Arguments]).
