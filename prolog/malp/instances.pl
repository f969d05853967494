:- module(malp_instances,
          [ every_instance/5            % :Similar, ?Term, ?Other, +Degree0, -Degree
          ]).

/** <module> Weak unification with a variable, in the least model

There a variable stands for every value, so it also takes each one that is only similar.
*/

:- use_module(library(apply), [maplist/2]).
:- use_module(fuzzylp(bridge/bridge), [fail_at/3]).
:- use_module(similarity, [malp_weak/5]).
:- autoload(library(occurs), [free_of_var/2, sub_term/2]).

%!  every_instance(:Similar, ?Term, ?Other, +Degree0, -Degree) is multi.
%
%   As malp_weak/5, where Term or Other is a variable.

every_instance(_, Term, Other, Degree0, Degree), Term == Other =>
    Degree = Degree0.
every_instance(Similar, Term, Other, Degree0, Degree), nonvar(Term) =>
    every_instance(Similar, Other, Term, Degree0, Degree).
every_instance(Similar, Variable, Other, Degree0, Degree), var(Other) =>
    (   Variable = Other,
        twins(Similar, Variable),
        Degree = Degree0
    ;   call(Similar, Variable, Other, 0, Degree0, Degree)
    ).
every_instance(Similar, Variable, Other, Degree0, Degree),
        compound(Other), free_of_var(Variable, Other) =>
    compound_name_arity(Other, OtherName, Arity),
    (   Name = OtherName
    ;   Similar = Module:_,
        Module:malp_closeness(OtherName, Name, Arity, _)
    ),
    compound_name_arity(Variable, Name, Arity),
    malp_weak(Similar, Variable, Other, Degree0, Degree).
every_instance(Similar, Variable, Other, Degree0, Degree) =>
    (   Variable = Other,
        Degree = Degree0
    ;   atom(Other),
        call(Similar, Other, Variable, 0, Degree0, Degree)
    ).

% The pairs of similar atoms can be listed, but not those of similar compound terms. So two
% variables that were made one must not become a term that has a similar one.
twins(Module:Similar, Term) :-
    (   compound(Term),
        sub_term(Part, Term),
        callable(Part),
        functor(Part, Name, Arity),
        Module:malp_closeness(Name, _, Arity, _)
    ->  fail_at(none, "under --best, two variables were matched by similarity while neither had \c
                       a value, so the terms similar to ~q would be missed; bind one first", [Term])
    ;   term_variables(Term, Variables),
        maplist(twinned(Module:Similar), Variables)
    ).

twinned(Similar, Variable) :-
    put_attr(Variable, malp_instances, Similar).

attr_unify_hook(Similar, Value) :-
    twins(Similar, Value).

attribute_goals(Variable) -->
    { get_attr(Variable, malp_instances, Similar) },
    [malp_instances:twins(Similar, Variable)].
