:- use_module(fuzzylp(lattice/convergence)).
:- use_module(fuzzylp(malp/least_model)).
:- use_module(fuzzylp(malp/tables)).

unit:malp_order(rising).
unit:bot(0).
unit:top(9).
unit:leq(X, Y) :- X =< Y.
unit:climb(_, 1).
unit:climb(Run, Degree) :-
    malp_tables:malp_tabled(Run, last, unit:climb, Lower),
    Degree is min(5, Lower + 1).

:- begin_tests(malp_least_model).

test(answers_are_merged_in_the_order_of_first_derivation, Answers == [a-2, b-3]) :-
    least_answers(unit:member(X-D, [a-1, b-3, a-2, c-0]), X, D, Answers).

test(answers_are_merged_and_ranked, Ranked == [b-3, a-2]) :-
    ranked_answers(unit:member(X-D, [a-1, b-3, a-2, c-0]), X, D, Ranked).

test(a_general_answer_hides_one_no_truer, Ranked =@= [b-3, _-2]) :-
    ranked_answers(unit:member(X-D, [a-2, b-3, _-2]), X, D, Ranked).

test(a_rise_within_rounding_is_none, fail) :-
    risen(unit, 1, 0.5, 0.50000000000000011, _).

test(a_slow_approach_ends_at_its_round_limit, Best == 0.5) :-
    risen(unit, 3000, 0.49999999999986, 0.4999999999998612, Best).

test(iteration_reaches_the_fixpoint,
     [all(Degree == [5]), setup(open_tables), cleanup(forget_tables)]) :-
    malp_tabled(final, last, unit:climb, Degree).

:- end_tests(malp_least_model).
