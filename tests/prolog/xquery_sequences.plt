:- use_module(fuzzylp(xquery/sequences)).

:- begin_tests(xquery_sequences).

item(_Floor, Sofar, [decimal, 2], Sofar).
item(_Floor, _, [string, a], 0.1).

test(entries_keep_their_degrees, Entries == [[1.0, [decimal, 2]], [0.1, [string, a]]]) :-
    entries(item, Entries).

:- end_tests(xquery_sequences).
