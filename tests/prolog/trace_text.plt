:- use_module(fuzzylp(trace/text)).

:- begin_tests(trace_text).

test(a_step_replaces_a_node, Goal-Bindings == "0.333333 &prod p(X, _)"-[['Y', "f(X)"]]) :-
    Third is 1 / 3.0,
    Operands = [node(attempt(atom(q)), node(degree(Third), _)), node(attempt(atom(p(X, _))), _)],
    Names = ['X' = X, 'Y' = f(X)],
    state_text(user, node(connective("&prod", and_prod, Operands, _), _), Names, Names, Goal, Bindings).

:- end_tests(trace_text).
