:- use_module(fuzzylp(xquery/sequences)).

:- begin_tests(xquery_sequences).

item(_Floor, Sofar, [number, 2.0, '2'], Sofar).
item(_Floor, _, [string, ' 0.5', ' 0.5'], 0.1).

test(a_sum_ignores_degrees, Sum == 2.5) :-
    entries(item, Entries),
    entries_sum(Entries, Sum).

test(texts, [Number, Truth] == ['3', false]) :-
    value_text(number, 3.0, Number),
    value_text(boolean, 0.0, Truth).

:- end_tests(xquery_sequences).
