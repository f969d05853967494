:- module(malp_sandbox,
          [ refusal/3                   % +Module, +Goal, -Reason
          ]).

/** <module> Asking library(sandbox) whether a user's Prolog is safe to run
*/

:- use_module(library(lists), [last/2, member/2]).
:- use_module(library(sandbox), [safe_goal/1]).
:- use_module(fuzzylp(bridge/bridge), [is_stop/1]).

%!  refusal(+Module, +Goal, -Reason:string) is semidet.
%
%   Reason says why Goal may not run in Module. Fails if it may.

refusal(Module, Goal, Reason) :-
    (   catch(safe_goal(Module:Goal), Ball, true)
    ->  nonvar(Ball),
        (   is_stop(Ball)
        ->  throw(Ball)
        ;   reason(Ball, Reason)
        )
    ;   reason(failed, Reason)
    ).

reason(error(permission_error(_, _, Culprit), Context), Reason) =>
    outermost(Culprit, Context, Predicate),
    format(string(Reason), "it calls ~q", [Predicate]).
reason(error(existence_error(_, Culprit), _), Reason) =>
    indicator(Culprit, Predicate),
    format(string(Reason), "it calls ~q, which is not defined", [Predicate]).
reason(_, Reason) =>
    Reason = "what it calls is only known when it runs".

% The user wrote shell/1, and has never heard of what that calls.
outermost(Culprit, Context, Predicate) :-
    (   Context = sandbox(_, Callers),
        is_list(Callers),
        findall(Caller, ( member(Caller, Callers), is_library(Caller) ), Libraries),
        last(Libraries, Goal)
    ->  indicator(Goal, Predicate)
    ;   indicator(Culprit, Predicate)
    ).

is_library(Goal) :-
    predicate_property(Goal, implementation_module(Module)),
    \+ module_property(Module, class(temporary)),
    \+ ( predicate_property(Goal, meta_predicate(Shape)), arg(_, Shape, 0) ).

indicator(Qualified, Name/Arity) :-
    strip_module(Qualified, _, Goal),
    (   callable(Goal)
    ->  functor(Goal, Name, Arity)
    ;   Name/Arity = call/1
    ).
