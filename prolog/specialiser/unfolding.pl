:- module(specialiser_unfolding,
          [ residual_program/4          % +Module, +Goal, +Splits, -Clauses
          ]).

/** <module> A partial evaluator for Prolog

A goal is run from left to right, as far as its known parts allow. What cannot be decided is left
as code, in the same order, so solutions and side effects keep theirs.

A call is replaced by the clauses that match it. One that repeats a call above it, or whose
clauses cut, becomes a *version*: a new predicate, for calls with just those known parts.

  - A task is `Goal-Scope`, and a scope `scope(Module, Ancestors)`.
  - Rest is `rest(Tasks, Later, Run)`: the tasks that follow a goal. Later is any term with the
    variables that are looked at after those.
  - Run is `run(Splits, Versions)`. Versions is an open list of `Pattern-Clause`.
*/

:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(branches, [joined//6]).
:- use_module(definitions, [cuts/1, definition/3, is_function/1, plain_call/3]).
:- use_module(primitives, [is_primitive/1, primitive//1]).
:- use_module(repetition, [ancestor/2, repeats/4]).
:- use_module(residue, [failed/1, forked/2, function_call//2, residual//1, residue_goal/2]).
:- use_module(variables, [free/1, leave_unknown/1, outputs/3, renamed/2]).

%!  residual_program(+Module, +Goal, +Splits:integer, -Clauses:list) is semidet.
%
%   Clauses answer any instance of Goal as Module does. The first has Goal as its head.
%   No goal is copied into the branches of more than Splits nested tests.
%   Fails if Goal spells out a term that is to be overwritten, which must be left a variable.

residual_program(Module, Goal, Splits, Clauses) :-
    leave_unknown(Goal),
    body(Goal-scope(Module, []), run(Splits, Versions), Body),
    once(length(Versions, _)),
    findall(Clause, ( Clause = (Goal :- Body) ; member(_-Clause, Versions) ), Marked),
    copy_term_nat(Marked, Clauses).

body(Task, Run, Body) :-
    fork([Task], [], Run, Residue, residue([], []), _),
    residue_goal(Residue, Body).

proceed(rest(Tasks, Later, Run), Residue0, Residue) :-
    (   Tasks = [Goal-Scope|Others],
        \+ failed(Residue0)
    ->  goal(Goal, Scope, rest(Others, Later, Run), Residue0, Residue)
    ;   Residue = Residue0
    ).

goal((First, Second), Scope, rest(Tasks, Later, Run)) --> !,
    goal(First, Scope, rest([Second-Scope|Tasks], Later, Run)).
goal((If -> Then ; Else), Scope, Rest) --> !,
    if_then_else(If, Then, Else, Scope, Rest).
goal((Left ; Right), Scope, Rest) --> !,
    { Left \= (_ *-> _) },
    disjunction(Left, Right, Scope, Rest).
goal(Module:Goal, scope(_, Ancestors), Rest) --> !,
    { atom(Module) },
    goal(Goal, scope(Module, Ancestors), Rest).
goal(findall(Template, Goal, List), Scope, Rest) --> !,
    { version(Goal, Scope, Template, Rest, Call) },
    residual(findall(Template, Call, List)),
    proceed(Rest).
% The body of a version, whose own call is unfolded even if it repeats or cuts.
goal('$clauses'(Goal), scope(Module, Ancestors), Rest) --> !,
    { ( definition(Module, Goal, Body) -> true ; Body = Goal ),
      ancestor(Goal, Ancestor)
    },
    goal(Body, scope(Module, [Ancestor|Ancestors]), Rest).
goal('$overwritten'(Terms), _, Rest) --> !,
    { maplist(var, Terms), leave_unknown(Terms) },
    proceed(Rest).
goal(Goal, Scope, Rest) -->
    { Scope = scope(Module, _) },
    (   { simpler(Goal, Simpler) }
    ->  goal(Simpler, Scope, Rest)
    ;   { is_primitive(Goal) }
    ->  primitive(Goal),
        proceed(Rest)
    ;   { definition(Module, Goal, Body) }
    ->  unfolded(Goal, Body, Scope, Rest)
    ;   { plain_call(Module, Goal, Call) },
        ( { is_function(Call) } -> function_call(Call, Goal) ; residual(Call) ),
        proceed(Rest)
    ).

simpler((If -> Then), (If -> Then ; fail)).
simpler(\+ Goal, (Goal -> fail ; true)).
simpler(once(Goal), (Goal -> true ; fail)).
simpler(Call, Goal) :-
    Call =.. [call, Closure|Extra],
    extended(Closure, Extra, Goal),
    \+ cuts(Goal).

extended(Closure, Extra, Goal) :-
    callable(Closure),
    (   Closure = Module:Inner
    ->  atom(Module),
        extended(Inner, Extra, Extended),
        Goal = Module:Extended
    ;   Closure =.. Parts,
        append(Parts, Extra, All),
        Goal =.. All
    ).

% Branches

if_then_else(If, Then, Else, Scope, Rest) -->
    { divided(Else, Rest, Copied, Run, After),
      After = rest(Following, Later, _),
      Taken = [If-Scope, Then-Scope|Copied],
      outputs(Taken-Else, Following-Later, Outputs),
      renamed(Outputs-Taken, Values-[Condition|Consequence])
    },
    fork([Condition], Consequence-Values, Run, Tested),
    { residue_goal(Tested, Test) },
    (   { Test == true }
    ->  { Outputs-Taken = Values-[Condition|Consequence] },
        goal(Then, Scope, Rest)
    ;   { Test == fail }
    ->  goal(Else, Scope, Rest)
    ;   { ( failed(Tested) -> Reached = [fail-Scope] ; Reached = Consequence ),
          fork(Reached, Values, Run, Passed, Tested, _)
        },
        branch([Else-Scope|Copied], Outputs, Run, Otherwise),
        joined(Outputs, Values-Passed, Otherwise, Yes, No, (Test -> Yes ; No)),
        proceed(After)
    ).

% Where a test picks a constant, such as the degree 1 or 0, the tasks that follow are copied
% into its branches. The arithmetic on that degree is then done here.
divided(Else, Rest, Copied, Inner, After) :-
    Rest = rest(Tasks, Later, run(Splits, Versions)),
    (   Splits > 0,
        Else = (Variable = Constant),
        free(Variable),
        atomic(Constant)
    ->  Fewer is Splits - 1,
        Inner = run(Fewer, Versions),
        Copied = Tasks,
        After = rest([], Later, Inner)
    ;   Inner = run(Splits, Versions),
        Copied = [],
        After = Rest
    ).

disjunction(Left, Right, Scope, Rest) -->
    { Rest = rest(Tasks, Later, Run),
      outputs(Left-Right, Tasks-Later, Outputs)
    },
    branch([Left-Scope], Outputs, Run, First),
    branch([Right-Scope], Outputs, Run, Second),
    joined(Outputs, First, Second, Either, Or, (Either ; Or)),
    proceed(Rest).

branch(Tasks, Outputs, Run, Values-Fork) -->
    { renamed(Outputs-Tasks, Values-Own) },
    fork(Own, Values, Run, Fork).

fork(Tasks, Later, Run, Fork, Residue, Residue) :-
    forked(Residue, Empty),
    once(proceed(rest(Tasks, Later, Run), Empty, Fork)).

% Calls

unfolded(Goal, Body, Scope, Rest) -->
    { Scope = scope(Module, Ancestors),
      Rest = rest(Tasks, Later, Run)
    },
    (   { repeats(Goal, Ancestors, General, Numbers)
        ; cuts(Body), General = Goal, Numbers = []
        }
    ->  { version('$clauses'(General), Scope, Numbers-Tasks-Later, Rest, Call),
          maplist(call, Numbers)
        },
        residual(Call),
        proceed(Rest)
    ;   { ancestor(Goal, Ancestor), Inner = scope(Module, [Ancestor|Ancestors]) },
        % The cases of one result are worth following up in the caller, but not those of a step.
        (   { outputs(Goal, Tasks-Later, [_, _|_]) }
        ->  goal(Body, Inner, rest([], Tasks-Later, Run)),
            proceed(Rest)
        ;   goal(Body, Inner, Rest)
        )
    ).

% Call runs Goal through a version, which is made unless there is one already.
version(Goal, Scope, Later, rest(_, _, Run), Call) :-
    Scope = scope(Module, _),
    Run = run(_, Versions),
    term_attvars(Goal, Inputs),
    outputs(Goal, Later, Outputs),
    append(Inputs, Outputs, Arguments),
    copy_term_nat(Arguments-(Module:Goal), Pattern),
    version_name(Versions, 1, Pattern, Scope, Run, Name),
    Call =.. [Name|Arguments].

version_name(Versions, Number, Pattern, Scope, Run, Name) :-
    (   var(Versions)
    ->  copy_term(Pattern, Parameters-(_:Goal)),
        ( Goal = '$clauses'(Called) -> functor(Called, Stem, _) ; Stem = gathered ),
        atomic_list_concat([Stem, '_', Number], Name),
        Head =.. [Name|Parameters],
        Versions = [Pattern-(Head :- Body)|_],
        leave_unknown(Parameters),
        body(Goal-Scope, Run, Body)
    ;   Versions = [Known-(Head :- _)|_],
        Known =@= Pattern
    ->  functor(Head, Name, _)
    ;   Versions = [_|Others],
        Next is Number + 1,
        version_name(Others, Next, Pattern, Scope, Run, Name)
    ).
