:- module(malp_answers,
          [ answers/3,                  % +Module, +Query, -Batch
            written/3,                  % +Module, +Term, -Text
            best_degree/4               % +Module, +Name, +Arguments, -Degree
          ]).

/** <module> Running a compiled goal, and handing its answers to Python
*/

:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(fuzzylp(bridge/bridge), [encoded/2, fail_with/2]).
:- use_module(fuzzylp(lattice/bounds), [malp_leq/3]).
:- use_module(errors, [explained/1]).
:- autoload(least_model, [open_least_model/0, ranked_answers/4]).
:- autoload(tables, [forget_tables/0]).
:- autoload(fuzzylp(lattice/order), [joined/4]).
:- autoload(threshold, [malp_reaches/1, set_threshold/3]).

%!  answers(+Module, +Query, -Batch:list) is nondet.
%
%   Query is `query(Kind, Options, Goal, Variables, Degree)`; Kind is `derivations` or `best`.
%   An answer in Batch is a row: the degree, then the value of each of Variables.
%   Derivations come one to a batch, as the next may never be found.

answers(Module, query(Kind, Options, Goal, Variables, Degree), Batch) :-
    forall(member(Option, Options), apply_option(Option, Module)),
    (   memberchk(threshold(_, _), Options)
    ->  Test = malp_reaches(Degree)
    ;   Test = true
    ),
    % What an escape has written comes before the answer, and is not lost at the end.
    (   explained(batch(Kind, Module:Goal, Test, Variables, Degree, Batch)),
        flush_output(user_output)
    ;   flush_output(user_output),
        fail
    ).

apply_option(threshold(Threshold, Floor), Module) :-
    set_threshold(Module, Threshold, Floor).
apply_option(occurs_check, _) :-
    set_prolog_flag(occurs_check, true).

batch(derivations, Module:Goal, Test, Variables, Degree, [Row]) :-
    once(Module:bot(Bottom)),
    call(Module:Goal),
    \+ malp_leq(Module:leq, Degree, Bottom),
    call(Test),
    row([Degree|Variables], Module, Row).
batch(best, Module:Goal, Test, Variables, Degree, Batch) :-
    setup_call_cleanup(open_least_model,
                       ranked_answers(Module:Goal, Variables, Degree, Ranked),
                       forget_tables),
    findnsols(512, Row,
              ( member(Variables-Degree, Ranked),
                call(Test),
                row([Degree|Variables], Module, Row)
              ),
              Batch).

% Numbers and atoms cross as they are. With any other term, a row is `[Texts, Data]`, and is
% encoded whole, so that its terms keep the variables that they share.
row(Terms, Module, Row) :-
    (   all_simple(Terms)
    ->  Row = Terms
    ;   cyclic_term(Terms)
    ->  fail_with("an answer holds itself, as in X = f(X); \c
                   `:- set_fasill_flag(occurs_check, true).` prevents that", [])
    ;   findall(Text, ( member(Term, Terms), written(Module, Term, Text) ), Texts),
        encoded(Terms, Data),
        Row = [Texts, Data]
    ).

all_simple([]).
all_simple([Term|Terms]) :-
    (   atom(Term) -> true ; integer(Term) -> true ; float(Term) ),
    all_simple(Terms).

%!  written(+Module, +Term, -Text:string) is det.
%
%   Text is as writeq/1 gives it, with `_` for each variable.

written(Module, Term, Text) :-
    copy_term_nat(Term, Copy),
    term_variables(Copy, Variables),
    maplist(anonymous, Variables, Names),
    format(string(Text), "~W", [Copy, [quoted(true), variable_names(Names), module(Module)]]).

anonymous(Variable, '_'=Variable).

%!  best_degree(+Module, +Name, +Arguments:list, -Degree) is det.
%
%   Degree is the supremum over the solutions of `Name(Arguments, Derived)`; bottom with none.

best_degree(Module, Name, Arguments, Degree) :-
    open_least_model,
    once(Module:bot(Bottom)),
    explained(findall(Derived, call(Module:Name, Arguments, Derived), Degrees)),
    foldl(raised(Module), Degrees, Bottom, Degree).

raised(Lattice, Derived, Degree0, Degree) :-
    joined(Lattice, Degree0, Derived, Degree).
