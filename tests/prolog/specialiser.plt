:- use_module(fuzzylp(specialiser/unfolding)).

% Only modules with names like this one are unfolded.
xpath_sample:(scaled([], _, [])).
xpath_sample:(scaled([F|Fs], X, [Y|Ys]) :- Y is (F + 1) * X, scaled(Fs, X, Ys)).
xpath_sample:(from(N, Most, K) :- N =< Most, ( K = N ; M is N + 1, from(M, Most, K) )).
xpath_sample:(first(Most, K) :- from(1, Most, K), K > 2, !).
xpath_sample:(pairs(Most, A-B) :- between(1, 2, A), first(Most, B)).
xpath_sample:(graded(X, Y) :- ( X > 0 -> D = 1.0 ; D = 0.0 ), Y is (D + 1) / 2).
xpath_sample:(noisy(X) :- ( write(a), fail -> true ; write(X) ), 1 > 2).
xpath_sample:(bumped(Box) :- arg(1, Box, N), M is N + 1, nb_setarg(1, Box, M)).
xpath_sample:(twice(N) :- Box = box(0), nb_setarg(1, Box, 1), bumped(Box), arg(1, Box, N)).
xpath_sample:(infinite(X) :- X is 1.0 / 0.0).
xpath_sample:(dead_end(X, Y) :- ( X > 0 -> fail ; write(X), fail ), Y is Y + 1).

residual(Goal, Splits, Clauses) :-
    copy_term(Goal, Pattern),
    residual_program(xpath_sample, Pattern, Splits, Clauses).

% The solutions of Instance by the rules specialised to Goal.
solutions(Goal, Instance, Solutions) :-
    residual(Goal, 2, Clauses),
    in_temporary_module(Module,
                        forall(member(Clause, Clauses), assertz(Module:Clause)),
                        findall(Instance, Module:Instance, Solutions)).

:- begin_tests(specialiser).

test(a_known_list_is_unrolled,
     Clauses =@= [(scaled([1, 2], X, Ys) :- Ys = [A|As], A is 2 * X, As = [B|Bs], B is 3 * X,
                                            Bs = [])]) :-
    residual(scaled([1, 2], _, _), 0, Clauses).

test(a_counter_becomes_a_loop, Found == [from(1, 3, 1), from(1, 3, 2), from(1, 3, 3)]) :-
    solutions(from(1, _, _), from(1, 3, _), Found).

test(a_cut_stays_in_its_clause, Found == [pairs(9, 1-3), pairs(9, 2-3)]) :-
    solutions(pairs(9, _), pairs(9, _), Found).

test(arithmetic_is_done_by_cases, Clauses =@= [(graded(X, Y) :- X > 0 -> Y = 1.0 ; Y = 0.5)]) :-
    residual(graded(_, _), 1, Clauses).

test(side_effects_before_a_failure_stay, Found-Text == []-"ab") :-
    with_output_to(string(Text), solutions(noisy(b), noisy(b), Found)).

test(an_overwritten_term_is_not_taken_for_known, Found == [twice(2)]) :-
    solutions(twice(_), twice(_), Found).

test(a_goal_may_not_spell_out_an_overwritten_term, fail) :-
    residual(bumped(box(0)), 0, _).

test(an_error_is_left_for_run_time, Clauses =@= [(infinite(X) :- X is 1.0 / 0.0)]) :-
    residual(infinite(_), 0, Clauses).

test(nothing_follows_branches_that_all_fail,
     Clauses =@= [(dead_end(X, _) :- ( X > 0 -> fail ; write(X), fail ), fail)]) :-
    residual(dead_end(_, _), 0, Clauses).

:- end_tests(specialiser).
