:- module(specialiser_unfolding,
          [ residual_program/3          % +Module, +Goal, -Clauses
          ]).

/** <module> A partial evaluator for Prolog

A goal is run as far as its known parts allow, from left to right. What cannot be decided is left
as code, in the same order, so solutions and side effects keep theirs.

A call is replaced by the clauses that match it. One that repeats a call above it, or whose
clauses cut, becomes a *version*: a new predicate, for calls with just those known parts.

A context is `in(Module, Ancestors, Versions)`. Versions is an open list of `Pattern-Clause`.
Later is any term that holds the variables which the goals still to come may look at.
*/

:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(definitions, [changed_terms/2, definition/4, has_cut/1, plain_call/3]).
:- use_module(primitives, [primitive//1]).
:- use_module(residue,
              [ conjunction/2, fails/1, free_variables/2, leave_unknown/1, residual//1,
                shared_variables/3, unified//2, unknown/1
              ]).

%!  residual_program(+Module, +Goal, -Clauses:list) is semidet.
%
%   Clauses answer any instance of Goal as Module does. The first has Goal as its head.
%   Fails if Goal spells out a term that is to be overwritten: that must be left a variable.

residual_program(Module, Goal, Clauses) :-
    leave_unknown(Goal),
    body(Goal, in(Module, [], Versions), Body),
    version_clauses(Versions, Others),
    copy_term_nat([(Goal :- Body)|Others], Clauses).

version_clauses(Versions, Clauses) :-
    (   var(Versions)
    ->  Clauses = []
    ;   Versions = [_-Clause|Rest],
        Clauses = [Clause|Others],
        version_clauses(Rest, Others)
    ).

body(Goal, Context, Body) :-
    code(Goal, Context, [], Code),
    conjunction(Code, Body).

code(Goal, Context, Later, Code) :-
    goal(Goal, Context, Later, Code, []),
    !.

% Control

goal(Goal, in(Module, _, _), _) -->
    { var(Goal) },
    !,
    residual(call(Module:Goal)).
goal((First, Second), Context, Later) --> !,
    { code(First, Context, Second-Later, Code) },
    goals(Code),
    ( { fails(Code) } -> [] ; goal(Second, Context, Later) ).
goal((If -> Then ; Else), Context, Later) --> !,
    if_then_else(If, Then, Else, Context, Later).
goal((If -> Then), Context, Later) --> !,
    if_then_else(If, Then, fail, Context, Later).
goal(\+ Goal, Context, Later) --> !,
    if_then_else(Goal, fail, true, Context, Later).
goal(once(Goal), Context, Later) --> !,
    if_then_else(Goal, true, fail, Context, Later).
goal((Left ; Right), Context, Later) --> !,
    { Left \= (_ *-> _) },
    disjunction(Left, Right, Context, Later).
goal(Module:Goal, in(_, Ancestors, Versions), Later) -->
    { atom(Module) },
    !,
    goal(Goal, in(Module, Ancestors, Versions), Later).
goal(findall(Template, Goal, List), Context, _) --> !,
    { version(Goal, Context, Template, Call) },
    residual(findall(Template, Call, List)).
goal('$overwritten'(Terms), _, _) --> !,
    { maplist(var, Terms), leave_unknown(Terms) }.
goal(Goal, Context, Later) -->
    { applied(Goal, Applied) },
    !,
    goal(Applied, Context, Later).
goal(Goal, Context, Later) -->
    { Context = in(Module, _, _) },
    (   { definition(Module, Goal, Home, Clauses) }
    ->  unfolded(Goal, Home, Clauses, Context, Later)
    ;   { is_primitive(Goal) }
    ->  primitive(Goal)
    ;   { plain_call(Module, Goal, Call) },
        residual(Call)
    ).

goals(Goals, Code, Rest) :-
    append(Goals, Rest, Code).

is_primitive(Goal) :-
    functor(Goal, Name, Arity),
    current_predicate(system:Name/Arity),
    \+ predicate_property(system:Goal, meta_predicate(_)).

% call/N of a closure that is known.
applied(Goal, Applied) :-
    Goal =.. [call, Closure|Extra],
    extended(Closure, Extra, Applied).

extended(Closure, Extra, Goal) :-
    callable(Closure),
    (   Closure = Module:Inner
    ->  Goal = Module:Extended,
        extended(Inner, Extra, Extended)
    ;   Closure =.. Parts,
        append(Parts, Extra, All),
        Goal =.. All
    ).

% Branches
%
% Each branch works on its own copy of the free variables. It is `Values-Code`, where Values are
% what it has made of those that matter later.

if_then_else(If, Then, Else, Context, Later) -->
    { outputs(If-Then-Else, Later, Outputs),
      renamed(Outputs-If-Then, Values-OwnIf-OwnThen),
      code(OwnIf, Context, OwnThen-Values, Test)
    },
    (   { Test == [] }
    ->  { Outputs = Values },
        goal(OwnThen, Context, Later)
    ;   { Test == [fail] }
    ->  goal(Else, Context, Later)
    ;   { ( fails(Test) -> Code = [fail] ; code(OwnThen, Context, Values, Code) ),
          branch(Else, Context, Outputs, Otherwise),
          joined(Outputs, Values-Code, Otherwise, ThenGoal, ElseGoal),
          conjunction(Test, IfGoal)
        },
        [(IfGoal -> ThenGoal ; ElseGoal)]
    ).

disjunction(Left, Right, Context, Later) -->
    { outputs(Left-Right, Later, Outputs),
      branch(Left, Context, Outputs, Values-Code)
    },
    (   { Code == [fail] }
    ->  goal(Right, Context, Later)
    ;   { branch(Right, Context, Outputs, Second) },
        (   { Second = _-[Only], Only == fail }
        ->  { Outputs = Values },
            goals(Code)
        ;   { joined(Outputs, Values-Code, Second, LeftGoal, RightGoal) },
            [(LeftGoal ; RightGoal)]
        )
    ).

outputs(Goals, Later, Outputs) :-
    free_variables(Goals, Free),
    shared_variables(Free, Later, Outputs).

renamed(Term, Copy) :-
    free_variables(Term, Free),
    copy_term(Free, Term, _, Copy).

branch(Goal, Context, Outputs, Values-Code) :-
    renamed(Outputs-Goal, Values-Own),
    code(Own, Context, Values, Code).

% What the branches agree on stays known. Each assigns the rest as it ends.
joined(Outputs, Values1-Code1, Values2-Code2, Goal1, Goal2) :-
    (   fails(Code1)
    ->  Outputs = Values2
    ;   fails(Code2)
    ->  Outputs = Values1
    ;   maplist(agreed, Outputs, Values1, Values2)
    ),
    assigned(Outputs, Values1, Code1, Goal1),
    assigned(Outputs, Values2, Code2, Goal2).

agreed(Output, Value1, Value2) :-
    ( Value1 == Value2 -> Output = Value1 ; leave_unknown(Output) ).

assigned(Outputs, Values, Code, Goal) :-
    (   fails(Code)
    ->  All = Code
    ;   unified(Outputs, Values, Assignments, []),
        append(Code, Assignments, All)
    ),
    conjunction(All, Goal).

% Calls

unfolded(Goal, Home, Clauses, in(Module, Ancestors, Versions), Later) -->
    (   { Ancestors \= [entering|_],
          member(Ancestor, Ancestors),
          generalised(Ancestor, Goal, General, Numbers, [])
        }
    ->  { version(General, in(Module, [entering|Ancestors], Versions), Numbers-Later, Call),
          maplist(call, Numbers)
        },
        residual(Call)
    ;   { Ancestors \= [entering|_], member(_-Body, Clauses), has_cut(Body) }
    ->  { version(Goal, in(Module, [entering|Ancestors], Versions), Later, Call) },
        residual(Call)
    ;   { copy_term_nat(Goal, Called),
          alternatives(Clauses, Alternatives),
          ( Ancestors = [entering|Above] -> true ; Above = Ancestors )
        },
        goal(Alternatives, in(Home, [Called|Above], Versions), Later)
    ).

alternatives([], fail).
alternatives([Equation-Body|Clauses], Goal) :-
    changed_terms(Body, Changed),
    First = (Equation, '$overwritten'(Changed), Body),
    (   Clauses == []
    ->  Goal = First
    ;   Goal = (First ; Rest),
        alternatives(Clauses, Rest)
    ).

% New repeats Old if they differ only in numbers and variables. General has a new variable for
% each number that differs, and the list says which. So a counter cannot be unfolded for ever.
generalised(Old, New, General) -->
    (   { compound(New) }
    ->  { compound(Old),
          compound_name_arguments(New, Name, News),
          compound_name_arguments(Old, Name, Olds)
        },
        all_generalised(Olds, News, Generals),
        { compound_name_arguments(General, Name, Generals) }
    ;   { Old == New }
    ->  { General = New }
    ;   { var(Old) ; number(Old) }
    ->  ( { number(New) } -> [General = New] ; { var(New), General = New } )
    ).

all_generalised([], [], []) --> [].
all_generalised([Old|Olds], [New|News], [General|Generals]) -->
    generalised(Old, New, General),
    all_generalised(Olds, News, Generals).

% Call runs Goal through a version, which is made unless there is one already.
version(Goal, Context, Later, Call) :-
    Context = in(Module, _, Versions),
    term_attvars(Goal, Inputs),
    outputs(Goal, Later, Outputs),
    append(Inputs, Outputs, Arguments),
    copy_term_nat(Arguments-(Module:Goal), Pattern),
    version_name(Versions, 1, Pattern, Context, Name),
    Call =.. [Name|Arguments].

version_name(Versions, Number, Pattern, Context, Name) :-
    (   var(Versions)
    ->  copy_term(Pattern, Parameters-(_:Goal)),
        functor(Goal, Stem, _),
        ( Stem == (',') -> atom_concat(goal_, Number, Name) ; atomic_list_concat([Stem, '_', Number], Name) ),
        Head =.. [Name|Parameters],
        Versions = [Pattern-(Head :- Body)|_],
        leave_unknown(Parameters),
        body(Goal, Context, Body)
    ;   Versions = [Known-(Head :- _)|_],
        Known =@= Pattern
    ->  functor(Head, Name, _)
    ;   Versions = [_|Rest],
        Next is Number + 1,
        version_name(Rest, Next, Pattern, Context, Name)
    ).
