:- use_module(fuzzylp(xpath/trapezoids)).

:- begin_tests(xpath_trapezoids).

test(a_number_is_a_point, Set == set(2.5, 2.5, 2.5, 2.5)) :-
    value_set('2.5', [], Set).

test(membership_from_either_side, [X, Y] == [0.25, 0.25]) :-
    Point = set(1.0, 1.0, 1.0, 1.0),
    compatibility(Point, set(0.0, 4.0, 5.0, 6.0), X),
    compatibility(set(0.0, 4.0, 5.0, 6.0), Point, Y).

test(crossing_triangles, Degree == 0.25) :-
    compatibility(set(0.0, 2.0, 2.0, 4.0), set(2.0, 4.0, 4.0, 6.0), Degree).

test(sets_that_only_touch, Degree == 0.0) :-
    compatibility(set(0.0, 0.0, 1.0, 1.0), set(1.0, 1.0, 2.0, 2.0), Degree).

test(a_shoulder_on_the_right, Degree == 0.375) :-
    Far is -inf,
    compatibility(set(0.0, 0.0, 4.0, 4.0), set(Far, Far, 1.0, 2.0), Degree).

test(nested_sets_are_incomparable, fail) :-
    Inner = set(1.0, 2.0, 2.0, 3.0),
    Outer = set(0.0, 2.0, 2.0, 4.0),
    ( precedes(Inner, Outer) ; precedes(Outer, Inner) ).

:- end_tests(xpath_trapezoids).
