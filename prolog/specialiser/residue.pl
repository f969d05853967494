:- module(specialiser_residue,
          [ unknown/1,                  % @Term
            free/1,                     % @Term
            leave_unknown/1,            % ?Term
            free_variables/2,           % +Term, -Variables
            shared_variables/3,         % +Variables, +Term, -Shared
            residual//1,                % +Goal
            unified//2,                 % ?Left, ?Right
            fails/1,                    % +Code
            conjunction/2               % +Code, -Goal
          ]).

/** <module> What is left for run time

While a goal is specialised, each of its variables is of one of two kinds. A *free* variable is
one that no residual goal has mentioned, so it may be bound now, and at no cost. An *unknown* one
has whatever value the residual goals give it. It is marked by an attribute, and is never bound.

Code is a list of residual goals. It ends in `fail` if it is known to fail.
*/

%!  unknown(@Term) is semidet.
%!  free(@Term) is semidet.

unknown(Term) :-
    attvar(Term).

free(Term) :-
    var(Term),
    \+ attvar(Term).

%!  leave_unknown(?Term) is det.

leave_unknown(Term) :-
    term_variables(Term, Variables),
    mark_all(Variables).

mark_all([]).
mark_all([Variable|Variables]) :-
    put_attr(Variable, specialiser_residue, unknown),
    mark_all(Variables).

% Only trial unifications, which are undone at once, come here.
attr_unify_hook(_, _).

%!  free_variables(+Term, -Variables:list) is det.

free_variables(Term, Variables) :-
    term_variables(Term, All),
    only_free(All, Variables).

only_free([], []).
only_free([Variable|Variables], Free) :-
    ( unknown(Variable) -> Free = Rest ; Free = [Variable|Rest] ),
    only_free(Variables, Rest).

%!  shared_variables(+Variables:list, +Term, -Shared:list) is det.
%
%   Those of Variables that occur in Term.

shared_variables(Variables, Term, Shared) :-
    term_variables(Term, Present),
    variables_outside(Variables, Present, Absent),
    variables_outside(Variables, Absent, Shared).

variables_outside(Variables, Others, Outside) :-
    term_variables(Others, Start, Outside),
    term_variables(Others-Variables, Start).

%!  residual(+Goal)// is det.

residual(Goal) -->
    { leave_unknown(Goal) },
    [Goal].

%!  unified(?Left, ?Right)// is det.
%
%   Unify now what can be, and leave the rest for run time.

unified(Left, Right) -->
    (   { \+ unify_with_occurs_check(Left, Right) }
    ->  [fail]
    ;   equated(Left, Right)
    ).

equated(Left, Right) -->
    (   { Left == Right ; free(Left) ; free(Right) }
    ->  { Left = Right }
    ;   { unknown(Left) }
    ->  residual(Left = Right)
    ;   { unknown(Right) }
    ->  residual(Right = Left)
    ;   { Left =.. [_|Lefts], Right =.. [_|Rights] },
        all_equated(Lefts, Rights)
    ).

all_equated([], []) --> [].
all_equated([Left|Lefts], [Right|Rights]) -->
    equated(Left, Right),
    all_equated(Lefts, Rights).

%!  fails(+Code) is semidet.

fails([Goal|Goals]) :-
    ( Goals == [] -> Goal == fail ; fails(Goals) ).

%!  conjunction(+Code, -Goal) is det.

conjunction([], true).
conjunction([First|Rest], Goal) :-
    (   Rest == []
    ->  Goal = First
    ;   Goal = (First, Others),
        conjunction(Rest, Others)
    ).
