:- module(specialiser_residue,
          [ residual//1,                % +Goal
            unified//2,                 % ?Left, ?Right
            function_call//2,           % +Call, +Goal
            failed/1,                   % +Residue
            forked/2,                   % +Residue, -Fork
            residue_goal/2              % +Residue, -Goal
          ]).

/** <module> What is left for run time

The grammar rules here pass on `residue(Goals, Facts)`. Goals are the residual goals, latest
first. Facts say what those, and the goals that lead up to them, have found out, so that no node
is taken apart twice.
*/

:- use_module(library(lists), [append/3, member/2]).
:- use_module(definitions, [never_changes/1]).
:- use_module(variables, [free/1, leave_unknown/1, unknown/1]).

%!  residual(+Goal)// is det.

residual(Goal, Residue0, Residue) :-
    (   failed(Residue0)
    ->  Residue = Residue0
    ;   leave_unknown(Goal),
        Residue0 = residue(Goals, Facts),
        Residue = residue([Goal|Goals], Facts)
    ).

learnt(Fact, residue(Goals, Facts), residue(Goals, [Fact|Facts])).

recalled(Subject, Value, Residue, Residue) :-
    Residue = residue(_, Facts),
    member(Known-Value, Facts),
    Known == Subject,
    !.

%!  unified(?Left, ?Right)// is det.
%
%   Unify now what can be, and leave the rest for run time.

unified(Left, Right) -->
    (   { Left == Right }
    ->  []
    ;   { free(Left) ; free(Right) }
    ->  { unify_with_occurs_check(Left, Right) }
    ;   { unknown(Left) }
    ->  matched(Left, Right)
    ;   { unknown(Right) }
    ->  matched(Right, Left)
    ;   { Left =.. [Name|Lefts], Right =.. [Name|Rights], \+ Left \= Right }
    ->  all_unified(Lefts, Rights)
    ;   residual(fail)
    ).

all_unified([], []) --> [].
all_unified([Left|Lefts], [Right|Rights]) -->
    unified(Left, Right),
    all_unified(Lefts, Rights).

matched(Unknown, Term) -->
    (   { nonvar(Term) },
        recalled(Unknown, Shape)
    ->  unified(Shape, Term)
    ;   residual(Unknown = Term),
        ( { nonvar(Term), never_changes(Term) } -> learnt(Unknown-Term) ; [] )
    ).

%!  function_call(+Call, +Goal)// is det.
%
%   Leave Call, unless it was made before. It runs Goal, whose last argument is a function of
%   the others.

function_call(Call, Goal) -->
    { Goal =.. Parts,
      once(append(Inputs, [Result], Parts))
    },
    (   recalled(Inputs, Known)
    ->  unified(Result, Known)
    ;   residual(Call),
        learnt(Inputs-Result)
    ).

%!  failed(+Residue) is semidet.
%
%   Its goals are known to fail.

failed(residue([fail|_], _)).

%!  forked(+Residue, -Fork) is det.
%
%   A fork gathers the goals of a branch, and knows the same facts.

forked(residue(_, Facts), residue([], Facts)).

%!  residue_goal(+Residue, -Goal) is det.

residue_goal(residue([], _), true).
residue_goal(residue([Last|Earlier], _), Goal) :-
    conjunction(Earlier, Last, Goal).

conjunction([], Goal, Goal).
conjunction([Previous|Earlier], Later, Goal) :-
    conjunction(Earlier, (Previous, Later), Goal).
