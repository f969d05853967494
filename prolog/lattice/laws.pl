:- module(lattice_laws,
          [ laws_report/4               % +Lattice, +Connectives, +Declared, -Report
          ]).

/** <module> Looking for counter-examples to the laws of a multi-adjoint lattice
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [max_list/2, member/2, nth1/4]).
:- use_module(samples).

%!  laws_report(+Lattice, +Connectives:list, +Declared:list, -Report:list) is det.
%
%   Each connective is [Written, Predicate, Arity], such as ['&prod', and_prod, 2]. Report is
%   [DegreeCount, Coverage, Findings]: Coverage is `all` or `some`, and each finding is
%   [Subject, Law, CounterExample], the last being "" where the law holds.

laws_report(Lattice, Connectives, Declared, [Count, Coverage, Findings]) :-
    findall(Predicate/Arity, member([_, Predicate, Arity], Connectives), Indicators),
    sample_degrees(Lattice, Indicators, Degrees),
    Degrees = degrees(Extent, List),
    length(List, Count),
    findall(Length, ( member(_/Arity, Indicators), Length is Arity + 1 ), Lengths),
    max_list([3|Lengths], Longest),
    (   Extent == finite, tries_every_tuple(Longest, Degrees)
    ->  Coverage = all
    ;   Coverage = some
    ),
    findall([Subject, Name, Example],
            (   (   law(Lattice, Connectives, Subject, Name, Law)
                ;   member(Declaration, Declared),
                    format(atom(Subject), "~q", [law(Declaration)]),
                    declared_law(Declaration, Connectives, Name, Law)
                ),
                counter_example(Law, Lattice, Degrees, Example)
            ),
            Findings).

law(_, _, order, Law, Law) :-
    member(Law, [members, reflexive, antisymmetric, transitive, bounds]).
law(Lattice, _, order, supremum, supremum) :-
    current_predicate(Lattice:supremum/3).
law(_, Connectives, Subject, Name, Law) :-
    member([Written, Predicate, Arity], Connectives),
    format(atom(Subject), "~w/~w", [Written, Arity]),
    connective_law(connective(Written, Predicate, Arity), Name, Law).

connective_law(Connective, closed, closed(Connective)).
connective_law(Connective, Name, monotone(Connective, Position)) :-
    Connective = connective(_, _, Arity),
    between(1, Arity, Position),
    format(atom(Name), "monotone in argument ~w", [Position]).
connective_law(Connective, identity, identity(Connective, Bound)) :-
    Connective = connective(Written, _, 2),
    member(Sign-Bound, ['&'-top, '|'-bot]),
    sub_atom(Written, 0, 1, _, Sign).

declared_law(Declaration, Connectives, Name, Law) :-
    (   nonvar(Declaration),
        known_law(Declaration, Connectives, Name, Law)
    *-> true
    ;   Name = declaration,
        Law = unknown
    ).

known_law(chain, _, comparable, chain).
known_law(associative(Predicate), Connectives, associative, associative(Written, Predicate)) :-
    member([Written, Predicate, 2], Connectives).
known_law(monotone(Predicate), Connectives, Name, monotone(Connective, Position)) :-
    member([Written, Predicate, Arity], Connectives),
    Connective = connective(Written, Predicate, Arity),
    connective_law(Connective, Name, monotone(Connective, Position)).

counter_example(Law, Lattice, Degrees, Example) :-
    (   broken(Law, Lattice, Degrees, Format-Arguments)
    ->  to_nine_places(Arguments, Rounded),
        format(string(Example), Format, Rounded)
    ;   Example = ""
    ).

%!  broken(+Law, +Lattice, +Degrees, -Message) is nondet.

broken(unknown, _, _, "a law is chain, or associative or monotone of a connective, \c
                       such as associative(and_prod)"-[]).
broken(chain, Lattice, Degrees, "neither of ~q and ~q is below the other"-[X, Y]) :-
    tuple_of(2, Degrees, [X, Y]),
    \+ holds(Lattice, leq(X, Y)),
    \+ holds(Lattice, leq(Y, X)).
broken(associative(Written, Predicate), Lattice, Degrees,
       "(~q ~w ~q) ~w ~q = ~q, but grouped to the right it is ~q"-
       [X, Written, Y, Written, Z, Left, Right]) :-
    tuple_of(3, Degrees, [X, Y, Z]),
    outcome(Lattice, Predicate, [X, Y], value(First)),
    outcome(Lattice, Predicate, [First, Z], value(Left)),
    outcome(Lattice, Predicate, [Y, Z], value(Last)),
    outcome(Lattice, Predicate, [X, Last], value(Right)),
    \+ nearly(Left, Right).
broken(members, Lattice, Degrees, "~q is listed, but member/1 refuses it"-[X]) :-
    tuple_of(1, Degrees, [X]),
    \+ holds(Lattice, member(X)).
broken(reflexive, Lattice, Degrees, "leq(~q, ~q) is false"-[X, X]) :-
    tuple_of(1, Degrees, [X]),
    \+ holds(Lattice, leq(X, X)).
broken(antisymmetric, Lattice, Degrees, "~q and ~q differ, but each is below the other"-[X, Y]) :-
    tuple_of(2, Degrees, [X, Y]),
    holds(Lattice, leq(X, Y)),
    holds(Lattice, leq(Y, X)),
    \+ same(Lattice, X, Y).
broken(transitive, Lattice, Degrees, "~q =< ~q =< ~q, but leq(~q, ~q) is false"-[X, Y, Z, X, Z]) :-
    tuple_of(3, Degrees, [X, Y, Z]),
    holds(Lattice, leq(X, Y)),
    holds(Lattice, leq(Y, Z)),
    \+ holds(Lattice, leq(X, Z)).
broken(bounds, Lattice, Degrees, "~q is not between bot (~q) and top (~q)"-[X, Bot, Top]) :-
    holds(Lattice, bot(Bot)),
    holds(Lattice, top(Top)),
    tuple_of(1, Degrees, [X]),
    \+ ( holds(Lattice, leq(Bot, X)), holds(Lattice, leq(X, Top)) ).
broken(supremum, Lattice, Degrees, Message) :-
    broken(closed(connective(supremum, supremum, 2)), Lattice, Degrees, Message).
broken(supremum, Lattice, Degrees, "supremum(~q, ~q) = ~q is not above both"-[X, Y, Z]) :-
    tuple_of(2, Degrees, [X, Y]),
    outcome(Lattice, supremum, [X, Y], value(Z)),
    \+ ( below(Lattice, X, Z), below(Lattice, Y, Z) ).
broken(supremum, Lattice, Degrees,
       "supremum(~q, ~q) = ~q is not below their upper bound ~q"-[X, Y, Z, Upper]) :-
    tuple_of(3, Degrees, [X, Y, Upper]),
    holds(Lattice, leq(X, Upper)),
    holds(Lattice, leq(Y, Upper)),
    outcome(Lattice, supremum, [X, Y], value(Z)),
    \+ below(Lattice, Z, Upper).
broken(closed(connective(Written, Predicate, Arity)), Lattice, Degrees, Message) :-
    tuple_of(Arity, Degrees, Arguments),
    outcome(Lattice, Predicate, Arguments, Outcome),
    (   Outcome = value(Z)
    ->  \+ holds(Lattice, member(Z)),
        \+ ( to_nine_places(Z, Rounded), holds(Lattice, member(Rounded)) ),
        Message = "~w = ~q, which is not a degree"-[Call, Z]
    ;   Message = "~w has no value"-[Call]
    ),
    call_text(Written, Arguments, Call).
broken(monotone(connective(Written, Predicate, Arity), Position), Lattice, Degrees,
       "~w = ~q, but ~w = ~q"-[LowCall, Low, HighCall, High]) :-
    Length is Arity + 1,
    tuple_of(Length, Degrees, [X, Y|Others]),
    X \== Y,
    holds(Lattice, leq(X, Y)),
    nth1(Position, Lower, X, Others),
    nth1(Position, Higher, Y, Others),
    outcome(Lattice, Predicate, Lower, value(Low)),
    outcome(Lattice, Predicate, Higher, value(High)),
    \+ below(Lattice, Low, High),
    call_text(Written, Lower, LowCall),
    call_text(Written, Higher, HighCall).
broken(identity(connective(Written, Predicate, _), Bound), Lattice, Degrees,
       "~w = ~q, not ~q"-[Call, Z, X]) :-
    outcome(Lattice, Bound, [], value(Identity)),
    tuple_of(1, Degrees, [X]),
    member(Arguments, [[Identity, X], [X, Identity]]),
    outcome(Lattice, Predicate, Arguments, value(Z)),
    \+ same(Lattice, X, Z),
    call_text(Written, Arguments, Call).

% leq/2, forgiving rounding.
below(Lattice, X, Y) :-
    (   holds(Lattice, leq(X, Y))
    ;   nearly(X, Y)
    ;   to_nine_places(leq(X, Y), Goal), holds(Lattice, Goal)
    ),
    !.

% Terms at no distance are one degree, so a degree may carry notes that the order ignores.
same(Lattice, X, Y) :-
    (   nearly(X, Y)
    ->  true
    ;   outcome(Lattice, distance, [X, Y], value(Distance)),
        nearly(Distance, 0)
    ).

call_text(Written, Arguments, Text) :-
    to_nine_places(Arguments, Rounded),
    maplist(quoted, Rounded, Texts),
    atomic_list_concat(Texts, ', ', Inside),
    format(string(Text), "~w(~w)", [Written, Inside]).

quoted(Term, Text) :-
    format(atom(Text), "~q", [Term]).
