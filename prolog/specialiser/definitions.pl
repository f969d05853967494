:- module(specialiser_definitions,
          [ definition/3,               % +Module, +Goal, -Body
            cuts/1,                     % +Body
            never_changes/1,            % +Term
            is_function/1,              % +Call
            plain_call/3                % +Module, +Goal, -Call
          ]).

/** <module> What the specialiser knows of the program

Only fuzzylp's own rules and helpers are unfolded. What a user wrote, be it a rule or a
connective of a lattice, may do anything, so it stays a call.
*/

:- use_module(library(apply), [maplist/4]).
:- use_module(library(lists), [member/2]).

%!  never_changes(+Term) is semidet.
%
%   Term is a part of the document, so nothing overwrites its arguments.

never_changes(node(_, _, _, _)).
never_changes(element(_, _, _)).

%!  is_function(+Call) is semidet.
%
%   Call has one solution and no side effect, and its last argument depends only on the others.

is_function(xpath_scalars:attribute_number(_, _, _)).

%!  definition(+Module, +Goal, -Body) is semidet.
%
%   Body does what a call of Goal in Module does: it is a disjunction of the clauses that may
%   match. Each starts by naming the terms that it overwrites, as `'$overwritten'(Terms)`.
%   Fails if Goal is better left as a call.

definition(Module, Goal, Home:Body) :-
    is_ours(Module, Goal, Home),
    qualified(Module, Goal, Call),
    copy_term_nat(Call, Probe),
    findall(Head-Own, ( clause(Home:Probe, _, Clause), clause(Home:Head, Own, Clause) ), Clauses),
    worth_unfolding(Call, Clauses),
    alternatives(Clauses, Call, Body).

alternatives([], _, fail).
alternatives([Head-Own|Clauses], Call, Body) :-
    goals(Own, Goals, []),
    overwritten(Goals, Terms),
    First = (Call = Head, '$overwritten'(Terms), Own),
    (   Clauses == []
    ->  Body = First
    ;   Body = (First ; Rest),
        alternatives(Clauses, Call, Rest)
    ).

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
worth_unfolding(Call, Clauses) :-
    (   Clauses = [_, _|_]
    ->  arg(1, Call, First),
        nonvar(First)
    ;   Clauses = [_-Body],
        \+ ( arg(_, Call, Argument), nonvar(Argument) )
    ->  is_short(Body)
    ;   true
    ).

is_short(Body) :-
    goals(Body, Goals, []),
    length(Goals, Count),
    Count =< 5.

%!  cuts(+Body) is semidet.

cuts(Body) :-
    goals(Body, Goals, []),
    memberchk(!, Goals).

overwritten([], []).
overwritten([Goal|Goals], Terms) :-
    ( Goal = nb_setarg(_, Term, _) -> Terms = [Term|Rest] ; Terms = Rest ),
    overwritten(Goals, Rest).

goals((First, Second)) --> !, goals(First), goals(Second).
goals((Left ; Right)) --> !, goals(Left), goals(Right).
goals((If -> Then)) --> !, goals(If), goals(Then).
goals(\+ Goal) --> !, goals(Goal).
goals(_:Goal) --> { nonvar(Goal) }, !, goals(Goal).
goals(Goal) --> [Goal].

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
