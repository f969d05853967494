:- use_module(fuzzylp(lattice/samples)).

:- begin_tests(lattice_samples).

test(few_tuples_are_all_tried, Tuples == [[a, a], [a, b], [b, a], [b, b]]) :-
    findall(Tuple, tuple_of(2, degrees(finite, [a, b]), Tuple), Tuples).

test(a_scattered_sample_reaches_each_degree_at_each_place, Count == 100) :-
    numlist(1, 20, Degrees),
    setof(Place-X, Tuple^( tuple_of(5, degrees(sampled, Degrees), Tuple), nth1(Place, Tuple, X) ), Seen),
    length(Seen, Count).

test(rounding_is_forgiven) :-
    X is 0.1 + 0.2,
    nearly(f([X, 1]), f([0.3, 1.0])).

test(an_error_has_no_outcome, Outcome == undefined) :-
    outcome(system, succ, [a], Outcome).

:- end_tests(lattice_samples).
