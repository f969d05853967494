:- use_module(fuzzylp(bridge/bridge)).

:- begin_tests(bridge).

test(round_trip, Copy =@= Term) :-
    Term = f(X, "text", [a, 1.5, []], g(X, _), '[]'),
    encoded(Term, Data),
    decoded(Data, Copy).

test(a_variable_keeps_its_name_across_garbage_collections, First == Last) :-
    numlist(1, 300000, Filler),
    encoded(f(X, Filler, X), [_, First|Parts]),
    last(Parts, Last).

test(a_limit_is_a_stop) :-
    is_stop(error(resource_error(memory), _)).

test(a_type_error_is_no_stop, fail) :-
    is_stop(error(type_error(number, a), _)).

test(an_unbound_ball_is_no_stop, fail) :-
    is_stop(_).

:- end_tests(bridge).
