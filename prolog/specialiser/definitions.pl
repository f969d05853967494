:- module(specialiser_definitions,
          [ definition/4,               % +Module, +Goal, -Home, -Clauses
            has_cut/1,                  % +Body
            changed_terms/2,            % +Body, -Terms
            plain_call/3                % +Module, +Goal, -Call
          ]).

/** <module> Which calls are unfolded, and with which clauses

Only fuzzylp's own rules and helpers are. What a user wrote, be it a rule or a connective of a
lattice, may do anything, so it stays a call.
*/

:- use_module(library(apply), [maplist/4]).
:- use_module(library(lists), [member/2]).

%!  definition(+Module, +Goal, -Home, -Clauses:list) is semidet.
%
%   Clauses are those that may match a call of Goal in Module. Each is `Equation-Body`, where
%   Equation unifies the call with the head, and Body runs in Home. Fails if Goal is better
%   left as a call.

definition(Module, Goal, Home, Clauses) :-
    is_ours(Module, Goal, Home),
    qualified(Module, Goal, Call),
    functor(Call, Name, Arity),
    functor(Head, Name, Arity),
    findall(Head-Body, ( clause(Home:Head, Body), \+ Head \= Call ), Matching),
    worth_unfolding(Call, Matching),
    with_equations(Matching, Call, Clauses).

with_equations([], _, []).
with_equations([Head-Body|Matching], Call, [(Call = Head)-Body|Clauses]) :-
    with_equations(Matching, Call, Clauses).

is_ours(Module, Goal, Home) :-
    predicate_property(Module:Goal, number_of_clauses(_)),
    predicate_property(Module:Goal, implementation_module(Home)),
    (   module_property(Home, class(temporary))
    ->  functor(Goal, Name, _),
        \+ starts_with(Name, [and_, or_, agr_])
    ;   starts_with(Home, [xml_, xpath_, xquery_])
    ),
    \+ ( member(Property, [dynamic, tabled, ssu]), predicate_property(Home:Goal, Property) ).

starts_with(Name, Prefixes) :-
    member(Prefix, Prefixes),
    sub_atom(Name, 0, _, _, Prefix),
    !.

% A closure belongs to the module of the caller.
qualified(Module, Goal, Call) :-
    (   predicate_property(Module:Goal, meta_predicate(Declaration))
    ->  Goal =.. [Name|Arguments],
        Declaration =.. [_|Modes],
        maplist(qualified_argument(Module), Modes, Arguments, Qualified),
        Call =.. [Name|Qualified]
    ;   Call = Goal
    ).

qualified_argument(Module, Mode, Argument, Qualified) :-
    (   integer(Mode),
        \+ subsumes_term(_:_, Argument)
    ->  Qualified = Module:Argument
    ;   Qualified = Argument
    ).

% Prolog's own indexing is the fastest way to choose a clause by a first argument that is unknown.
worth_unfolding(Call, Matching) :-
    (   Matching = [_, _|_]
    ->  arg(1, Call, First),
        nonvar(First)
    ;   Matching = [_-Body],
        \+ ( arg(_, Call, Argument), nonvar(Argument) )
    ->  is_short(Body)
    ;   true
    ).

is_short(Body) :-
    findall(Goal, goal_in(Body, Goal), Goals),
    length(Goals, Count),
    Count =< 8.

%!  has_cut(+Body) is semidet.

has_cut(Body) :-
    once(goal_in(Body, !)).

%!  changed_terms(+Body, -Terms:list) is det.
%
%   The terms whose arguments Body overwrites.

changed_terms(Body, Terms) :-
    findall(Body-Term, goal_in(Body, nb_setarg(_, Term, _)), Copies),
    originals(Copies, Body, Terms).

originals([], _, []).
originals([Body-Term|Copies], Body, [Term|Terms]) :-
    originals(Copies, Body, Terms).

goal_in(Body, Goal) :-
    (   control(Body)
    ->  arg(_, Body, Part),
        goal_in(Part, Goal)
    ;   Goal = Body
    ).

control((_, _)).
control((_ ; _)).
control((_ -> _)).
control(\+ _).

%!  plain_call(+Module, +Goal, -Call) is det.
%
%   Call runs Goal as Module would, from any other module.

plain_call(Module, Goal, Call) :-
    (   predicate_property(Module:Goal, transparent)
    ->  Home = Module
    ;   predicate_property(Module:Goal, implementation_module(Home))
    ),
    % No clause may name a predicate of another temporary module.
    (   module_property(Home, class(temporary))
    ->  Call = call(Home:Goal)
    ;   Call = Home:Goal
    ).
