:- module(malp_answers,
          [ answers/3,                  % +Module, +Query, -Batch
            apply_option/2,             % +Option, +Module
            written/3,                  % +Module, +Term, -Text
            all_written/2,              % +Terms, -Texts
            best_degree/4               % +Module, +Name, +Arguments, -Degree
          ]).

/** <module> Running a compiled goal, and handing its answers to Python
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(fuzzylp(bridge/bridge), [encoded/2, fail_with/2]).
:- use_module(fuzzylp(lattice/bounds), [malp_leq/3]).
:- use_module(errors, [explained/1]).
:- autoload(least_model, [in_least_model/1, open_least_model/0, ranked_answers/4, ranked_call/3]).
:- autoload(fuzzylp(lattice/order), [joined/4]).
:- autoload(threshold, [malp_reaches/1, set_threshold/3]).

%!  answers(+Module, +Query, -Batch:list) is nondet.
%
%   Query is `query(Kind, Options, Goal, Variables, Degree)`; Kind is `derivations`, `best`, or
%   `table(Wanted)` for a Goal as ranked_call/3 takes it.
%   Batch has a row of cells for each answer, end to end: the degree, then each of Variables.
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

batch(derivations, Module:Goal, Test, Variables, Degree, Cells) :-
    once(Module:bot(Bottom)),
    call(Module:Goal),
    \+ malp_leq(Module:leq, Degree, Bottom),
    call(Test),
    row([Degree|Variables], Module, Cells, []).
batch(best, Module:Goal, Test, Variables, Degree, Batch) :-
    Instance =.. [v|Variables],
    in_least_model(ranked_answers(Module:Goal, Instance, Degree, Ranked)),
    ranked_batch(Ranked, Module, Test, Batch).
batch(table(Wanted), Module:Call, Test, _, _, Batch) :-
    in_least_model(ranked_call(Module:Call, Wanted, Ranked)),
    ranked_batch(Ranked, Module, Test, Batch).

% Each batch is made after backtracking over the one before, so it leaves no garbage.
ranked_batch(Ranked, Module, Test, Batch) :-
    Next = next(_),
    (   rows(Ranked, 2048, Module, Test, Batch, Next)
    ;   arg(1, Next, Rest),
        Rest = [_|_],
        ranked_batch(Rest, Module, Test, Batch)
    ).

rows([Instance-Degree|Ranked], Room, Module, Test, Cells, Next), Room > 0 =>
    (   ( Test == true ; malp_reaches(Degree) )
    ->  Instance =.. [_|Values],
        row([Degree|Values], Module, Cells, Later)
    ;   Cells = Later
    ),
    Left is Room - 1,
    rows(Ranked, Left, Module, Test, Later, Next).
rows(Rest, _, _, _, Cells, Next) =>
    Cells = [],
    nb_linkarg(1, Next, Rest).

% Numbers and atoms cross as they are. With any other term, the row's first cell is `[Texts, Data]`
% and the others are blanks: it is encoded whole, so that its terms keep the variables they share.
row(Terms, Module, Cells, Later) :-
    (   constants(Terms, Cells, Later)
    ->  true
    ;   cyclic_term(Terms)
    ->  fail_with("an answer holds itself, as in X = f(X); \c
                   `:- set_fasill_flag(occurs_check, true).` prevents that", [])
    ;   findall(Text, ( member(Term, Terms), written(Module, Term, Text) ), Texts),
        encoded(Terms, Data),
        Terms = [_|Values],
        findall(0, member(_, Values), Blanks, Later),
        Cells = [[Texts, Data]|Blanks]
    ).

constants([], Later, Later).
constants([Term|Terms], [Term|Cells], Later) :-
    (   atom(Term) -> true ; float(Term) -> true ; integer(Term) ),
    constants(Terms, Cells, Later).

%!  all_written(+Terms:list, -Texts:list(string)) is det.

all_written(Terms, Texts) :-
    maplist(written(system), Terms, Texts).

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
