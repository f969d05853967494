:- use_module(fuzzylp(malp/builtins)).

:- begin_tests(malp_builtins).

test(degrees_are_combined, Instances-Degree == [a, b]-3) :-
    malp_collected(plus, 0, [a-1, b-2], Instances, Degree).

test(a_limit_is_not_caught,
     [ setup(nb_setval(fuzzylp_stop, limit)), cleanup(nb_delete(fuzzylp_stop)),
       throws(fuzzylp_stop)
     ]) :-
    malp_caught(fuzzylp_stop, _).

test(a_closure_is_extended, Goal == p(a, b)) :-
    malp_extended(p(a), [b], Goal).

test(a_member_test_that_raises_says_no, fail) :-
    malp_is_degree(<(0), word).

:- end_tests(malp_builtins).
