:- module(malp_free,
          [ malp_left_free/1,           % ?Term
            malp_unmarked/1,            % @Term
            malp_bound/2,               % @Term, +Site
            malp_check/3,               % :Check, +Site, -Pending
            malp_exact/7,               % :Goal, ?Variables, ?Derived, ?Shared, +Site, -Degree, -Pending
            malp_on/7,                  % as malp_exact/7
            malp_decided/3              % :Pending, ?Visible, +Degree
          ]).

/** <module> Tests that meet a free variable in the least model

A free variable stands for every value, so `X \== Y` or `\+ p(X)` may hold for some of its
instances and not for others. Such a test waits for the end of its rule, and is refused if it is
still undecided there. `var(X)` or `findall` may be meant to meet a free variable, so they wait or
refuse only for one that is _marked_: left free by taking an operand as bottom.

A Site is `Number-Text`: the compiler's number for a test's place, and its name.
*/

:- use_module(library(apply), [exclude/3, foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(fuzzylp(bridge/bridge), [fail_at/3]).
:- use_module(fuzzylp(lattice/bounds), [malp_leq/3]).
:- use_module(fuzzylp(lattice/order), [same_degree/3]).
:- use_module(answer_sets, [key_term/2]).
:- use_module(least_model, [least_answers/4]).

:- meta_predicate
    malp_check(:, +, -),
    malp_exact(0, ?, ?, ?, +, -, -),
    malp_on(0, ?, ?, ?, +, -, -),
    malp_decided(:, ?, +).

%!  malp_left_free(?Term) is semidet.
%
%   Mark the variables of Term. Fails if it has none.

malp_left_free(Term) :-
    term_variables(Term, [First|Rest]),
    maplist(marked, [First|Rest]).

marked(Variable) :-
    put_attr(Variable, malp_free, true).

attr_unify_hook(true, Value) :-
    ignore(malp_left_free(Value)).

attribute_goals(Variable) -->
    [ignore(malp_free:malp_left_free(Variable))].

%!  malp_unmarked(@Term) is semidet.
%!  malp_bound(@Term, +Site) is det.
%
%   Term has no marked variable. The second refuses the rule if it has.

malp_unmarked(Term) :-
    term_attvars(Term, Variables),
    \+ ( member(Variable, Variables), get_attr(Variable, malp_free, _) ).

malp_bound(Term, Site) :-
    (   malp_unmarked(Term)
    ->  true
    ;   refuse(Site)
    ).

refuse(Number-Text) :-
    fail_at(Number, "under --best, ~w meets a variable that has no value yet, so its answer \c
                     would be wrong for some values; bind the variable first, with a goal that \c
                     lists them", [Text]).

%!  malp_check(:Check, +Site, -Pending) is semidet.
%
%   Fail if Check is false. If that cannot be told yet, Pending has it for malp_decided/3.

malp_check(Check, Site, Pending) :-
    verdict(Check, Verdict),
    (   Verdict == unknown
    ->  Pending = pending(Check, Site)
    ;   Verdict == true
    ).

verdict(Module:test(IsDecided, Test), Verdict) =>
    (   Module:IsDecided
    ->  truth(Module:Test, Verdict)
    ;   Verdict = unknown
    ).
verdict(Module:absent(Goal, Shared), Verdict) =>
    (   \+ Module:Goal
    ->  Verdict = true
    ;   ( ground(Shared) ; \+ \+ leaves_free(Module:Goal, Shared) )
    ->  Verdict = false
    ;   Verdict = unknown
    ).
verdict(Module:degree(Goal, Variables, Derived, Shared, Degree), Verdict) =>
    least_answers(Module:Goal, Variables, Derived, Answers),
    (   member(Key-_, Answers),
        \+ leaves_free(key_term(Key, Variables), Shared)
    ->  Verdict = unknown
    ;   Answers == []
    ->  truth(is_bottom(Module, Degree), Verdict)
    ;   truth(( member(_-Final, Answers), same_degree(1.0e-13, Final, Degree) ), Verdict)
    ).

truth(Goal, Truth) :-
    (   \+ Goal
    ->  Truth = false
    ;   Truth = true
    ).

leaves_free(Goal, Term) :-
    copy_term_nat(Term, Before),
    call(Goal),
    copy_term_nat(Term, After),
    After =@= Before.

is_bottom(Lattice, Degree) :-
    once(Lattice:bot(Bottom)),
    malp_leq(Lattice:leq, Degree, Bottom).

%!  malp_exact(:Goal, ?Variables, ?Derived, ?Shared, +Site, -Degree, -Pending) is nondet.
%
%   Degree is the final one of an instance of Goal, bottom included. Shared are those of its
%   Variables that the rest of the rule has too. An answer that leaves some of them free may not
%   hold for the values that they get later, so Pending has it checked then.

malp_exact(Goal, Variables, Derived, Shared, Site, Degree, Pending) :-
    strip_module(Goal, Lattice, Plain),
    least_answers(Goal, Variables, Derived, Answers),
    (   member(Key-Degree, Answers),
        key_term(Key, Variables)
    ;   ( malp_left_free(Shared) -> true ; Answers == [] ),
        once(Lattice:bot(Degree))
    ),
    (   ground(Shared)
    ->  true
    ;   Pending = pending(Lattice:degree(Plain, Variables, Derived, Shared, Degree), Site)
    ).

%!  malp_on(:Goal, ?Variables, ?Derived, ?Shared, +Site, -Degree, -Pending) is nondet.
%
%   `on` lists the answers of its goal, and gives bottom only if there are none.

malp_on(Goal, Variables, Derived, Shared, Site, Degree, Pending) :-
    (   malp_unmarked(Shared)
    ->  malp_exact(Goal, Variables, Derived, [], Site, Degree, Pending)
    ;   malp_exact(Goal, Variables, Derived, Shared, Site, Degree, Pending)
    ).

%!  malp_decided(:Pending:list, ?Visible, +Degree) is semidet.
%
%   The checks that waited hold, at the end of a derivation of this Degree. A variable that is not
%   among the Visible ones needs only some value, and one that nothing mentions is tried.

malp_decided(Lattice:Pending, Visible, Degree) :-
    exclude(var, Pending, Waiting),
    (   Waiting == []
    ->  true
    ;   \+ is_bottom(Lattice, Degree),
        foldl(undecided, Waiting, Undecided, []),
        (   Undecided = [pending(_, Site)|_],
            \+ ( hidden_named(Undecided, Visible), foldl(undecided, Undecided, [], []) )
        ->  refuse(Site)
        ;   true
        )
    ).

% A connective that MALP requires to be monotone has the Site `monotone`, and needs no refusal.
undecided(pending(Check, Site), Undecided, Rest) :-
    verdict(Check, Verdict),
    (   Verdict == unknown,
        Site \== monotone
    ->  Undecided = [pending(Check, Site)|Rest]
    ;   Verdict \== false,
        Undecided = Rest
    ).

hidden_named(Undecided, Visible) :-
    maplist(tested, Undecided, Tested),
    term_variables(Visible, Kept),
    term_variables(Kept-Tested, All),
    append(Kept, Hidden, All),
    foldl(named, Hidden, 1, _).

tested(pending(_:test(_, Test), _), Test).
tested(pending(_:absent(_, Shared), _), Shared).
tested(pending(_:degree(_, _, _, Shared, _), _), Shared).

named(Variable, Number, Next) :-
    atom_concat('a value that nothing mentions ', Number, Variable),
    Next is Number + 1.
