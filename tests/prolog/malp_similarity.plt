:- use_module(fuzzylp(malp/similarity)).

halved(a, b, 0, Degree0, Degree) :- Degree is Degree0 / 2.
halved(f, g, 2, Degree0, Degree) :- Degree is Degree0 / 2.

:- begin_tests(malp_similarity).

test(each_difference_counts, X-Degree == 1-0.25) :-
    malp_weak(halved, f(a, X), g(b, 1), 1.0, Degree).

test(a_binding_is_compared_weakly, Degree == 0.5) :-
    malp_weak(halved, [X, X], [a, b], 1.0, Degree).

test(arities_must_agree, fail) :-
    malp_weak(halved, f(a), g(a), 1.0, _).

:- end_tests(malp_similarity).
