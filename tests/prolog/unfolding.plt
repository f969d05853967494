:- use_module(fuzzylp(unfolding/unfolding)).

:- begin_tests(unfolding).

test(values, Values == [a, f(a)]) :-
    unifier(unify(p(X, f(X)), p(a, Y), [X, Y]), Data),
    bridge:decoded(Data, Values).

test(a_value_that_holds_itself, Result == cyclic) :-
    unifier(unify(X, f(X), [X]), Result).

:- end_tests(unfolding).
