:- module(malp_similarity,
          [ malp_weak/5                 % :Similar, ?Term, ?Other, +Degree0, -Degree
          ]).

/** <module> Weak unification

`fuzzylp compile` copies this file into its output, so it uses no library.
*/

:- meta_predicate malp_weak(5, ?, ?, +, -).

%!  malp_weak(:Similar, ?Term, ?Other, +Degree0, -Degree) is nondet.
%
%   Unify Term and Other, from left to right. Where two names differ,
%   `call(Similar, Name, OtherName, Arity, Degree0, Degree)` lowers the degree, or fails.
%   The least model has its own way with variables, which it leaves in `malp_weak_variable`.

malp_weak(Similar, Term, Other, Degree0, Degree) :-
    (   ( var(Term) ; var(Other) )
    ->  (   nb_current(malp_weak_variable, Match)
        ->  call(Match, Similar, Term, Other, Degree0, Degree)
        ;   Term = Other,
            Degree = Degree0
        )
    ;   Term == Other
    ->  Degree = Degree0
    ;   atom(Term)
    ->  atom(Other),
        once(call(Similar, Term, Other, 0, Degree0, Degree))
    ;   compound(Term),
        compound(Other),
        compound_name_arity(Term, Name, Arity),
        compound_name_arity(Other, OtherName, Arity),
        (   Name == OtherName
        ->  Degree1 = Degree0
        ;   once(call(Similar, Name, OtherName, Arity, Degree0, Degree1))
        ),
        malp_weak_arguments(1, Similar, Term, Other, Degree1, Degree)
    ).

malp_weak_arguments(Index, Similar, Term, Other, Degree0, Degree) :-
    (   arg(Index, Term, Argument)
    ->  arg(Index, Other, OtherArgument),
        malp_weak(Similar, Argument, OtherArgument, Degree0, Degree1),
        Next is Index + 1,
        malp_weak_arguments(Next, Similar, Term, Other, Degree1, Degree)
    ;   Degree = Degree0
    ).
