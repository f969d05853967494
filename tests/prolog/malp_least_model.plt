:- use_module(fuzzylp(malp/iteration)).
:- use_module(fuzzylp(malp/least_model)).

unit:bot(0).
unit:leq(X, Y) :- X =< Y.
unit:climb(1).
unit:climb(Degree) :-
    malp_iteration:malp_iterated(climb, unit:climb, Lower),
    Degree is min(5, Lower + 1).

:- begin_tests(malp_least_model).

test(answers_are_merged_and_ranked, Ranked == [b-3, a-2]) :-
    least_answers(unit:member(X-D, [a-1, b-3, a-2, c-0]), X, D, Ranked).

test(a_general_answer_hides_one_no_truer, Ranked =@= [b-3, _-2]) :-
    least_answers(unit:member(X-D, [a-2, b-3, _-2]), X, D, Ranked).

test(a_rise_within_rounding_is_none, Best == 0.5) :-
    malp_risen(0.5, 0.50000000000000011, Best).

test(iteration_reaches_the_fixpoint, [all(Degree == [5]), cleanup(forget_iterations)]) :-
    malp_iterated(climb, unit:climb, Degree).

:- end_tests(malp_least_model).
