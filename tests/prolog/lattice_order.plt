:- use_module(fuzzylp(lattice/order)).

numbers:leq(X, Y) :- X =< Y.
numbers:bot(0).
numbers:top(1).
costs:leq(X, Y) :- X >= Y.
costs:bot(inf).
costs:top(0).
sets:leq(X, Y) :- subset(X, Y).
sets:bot([]).
sets:top([a, b, c]).
sets:members([[], [a], [b], [a, b], [a, b, c]]).

:- begin_tests(lattice_order).

test(rounding_does_not_count) :-
    Sum is 0.1 + 0.2,
    at_most(numbers, Sum, 0.3).

test(the_twelfth_digit_counts, fail) :-
    at_most(numbers, 0.300000000001, 0.3).

test(supremum_among_members, Supremum == [a, b]) :-
    joined(sets, [a], [b], Supremum).

test(ties_keep_their_order, Ranked == [y-0.9, x-0.5, z-0.5]) :-
    ranked(numbers, [x-0.5, y-0.9, z-0.5], Ranked).

test(a_reversed_order, Ranked == [y-1, x-5]) :-
    ranked(costs, [x-5, y-1], Ranked).

test(incomparable_degrees, Ranked == [y-[a, b], z-[a], x-[b]]) :-
    ranked(sets, [x-[b], y-[a, b], z-[a]], Ranked).

:- end_tests(lattice_order).
