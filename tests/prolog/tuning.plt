:- use_module(fuzzylp(tuning/tuning)).

:- begin_tests(tuning).

test(an_open_unknown_has_its_default, Value == half) :-
    chosen(1, half, Value).

test(the_shared_unknown_goes_first_and_the_rest_fall_apart) :-
    tuning:plan([[]-known, [1, 3]-a, [2, 3]-b], [known, choose(3, Plan)]),
    msort(Plan, [choose(1, [a]), choose(2, [b])]).

:- end_tests(tuning).
