:- module(runner, [failures/2]).
:- use_module(library(plunit)).

%!  failures(+File, -Count) is semidet.
%
%   Run the tests of File. Fails if it has none, or does not load cleanly.

failures(File, Count) :-
    load_files(user:File, []),
    statistics(errors, 0),
    statistics(warnings, 0),
    set_test_options([format(log)]),
    run_tests(all, [summary(Summary)]),
    Summary.total > 0,
    Count is Summary.failed + Summary.timeout + Summary.blocked.
