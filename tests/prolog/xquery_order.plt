:- use_module(fuzzylp(xquery/order)).

:- begin_tests(xquery_order).

row([[[1.0, [string, b]]]], 0.3, first, 0.3).
row([[[1.0, [string, a]]]], 0.30000000000000004, second, 0.30000000000000004).
row([[[1.0, [string, b]]]], 0.9, third, 0.9).

unkeyed([], Tuple, Item, Degree) :- row(_, Tuple, Item, Degree).

test(noise_breaks_no_tie, true(Entries = [[_, third], [_, first], [_, second]])) :-
    sorted_entries(unkeyed, order([], items), Entries).

test(equal_keys_go_best_first, true(Entries = [[_, second], [_, third], [_, first]])) :-
    sorted_entries(row, order([by(as_text, ascending, least)], tuples), Entries).

test(noise_reaches_a_threshold) :-
    reaches(0.29999999999999993, 0.3).

test(a_true_shortfall_does_not, fail) :-
    reaches(0.29999999999, 0.3).

:- end_tests(xquery_order).
