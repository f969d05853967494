:- module(xquery_atomics,
          [ converted/3,                % +Conversion, +Given, -Item
            operation/4,                % +Operation, +Left, +Right, -Item
            atomics_compare/5,          % +Operator, +Reading, +Place, +Left, +Right
            fuzzy_sets/5,               % +Left, +Right, +Labels, -A, -B
            truth/2,                    % +Item, -Degree
            selects/3                   % +Item, +Position, -Degree
          ]).

/** <module> Single items

Numbers are worked out here. What any other value means, xquery/atomics.py says. A Place is the
offsets in the query that an error points at, and a Reading is `strict` or `loose`.
*/

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(xml/tree), [add_tree/2, node_at/2, string_value/2]).
:- use_module(fuzzylp(xpath/functions), [function/3]).
:- use_module(fuzzylp(xpath/scalars), [compares/3, exact_number/2]).
:- use_module(sequences, [host/2]).
:- autoload(fuzzylp(xpath/trapezoids), [value_set/3]).
:- autoload(library(apply), [maplist/3]).

%!  converted(+Conversion, +Given, -Item) is det.

converted(atomised, Given, Item) :-
    (   number(Given)
    ->  node_at(Given, Node), string_value(Node, Text), Item = [untyped, Text]
    ;   Item = Given
    ).
converted(text, Given, Item) :-
    (   Given = [_, Value], number(Value)
    ->  host([[text], Given], Text), Item = [string, Text]
    ;   Item = Given
    ).
converted(typed, Given, Item) :-
    ( Given = [untyped, Text] -> Item = [string, Text] ; Item = Given ).
converted(declared(Type, Place), Given, Item) :-
    host([[declared|Place], Type, Given], Item).
converted(node(Place), Item, Item) :-
    ( Item = [_, _] -> host([[no_node|Place], Item], _) ; true ).
converted(settled, Given, Item) :-
    ( Given = [made|_] -> host([[adopted], Given], Columns), add_tree(Columns, Item) ; Item = Given ).
converted(marked, Item, [marked, Item]).
converted(sourced(Nodes), Item, [sourced, Keys, Item]) :-
    maplist(arg(1), Nodes, Keys).

%!  operation(+Operation, +Left, +Right, -Item) is nondet.

operation(arithmetic(Operator, Reading, Place), Left, Right, Item) :-
    operand(Left, Place, X),
    operand(Right, Place, Y),
    (   rational(X), rational(Y), exactly(Operator, X, Y, Z)
    ->  Item = [decimal, Z]
    ;   Operator == idiv, abs(X) < inf, abs(Y) > 0, abs(X / Y) < inf
    ->  Z is truncate(X / Y), Item = [decimal, Z]
    ;   ( Operator == idiv ; Reading == strict, rational(X), rational(Y) )
    ->  host([[undefined|Place]], _)
    ;   A is float(X), B is float(Y),
        function(Operator, [A, B], Z),
        Item = [double, Z]
    ).
operation(compare(Operator, Reading, Place), Left, Right, [boolean, Truth]) :-
    ( atomics_compare(Operator, Reading, Place, Left, Right) -> Truth = 1.0 ; Truth = 0.0 ).
operation(nodes(Operator), Left, Right, [boolean, Truth]) :-
    ( compares(Operator, Left, Right) -> Truth = 1.0 ; Truth = 0.0 ).
operation(to, [_, First], [_, Last], [decimal, Each]) :-
    between(First, Last, Each).

operand(Atomic, Place, Number) :-
    ( plain_number(Atomic, Plain) -> Number = Plain ; host([[number|Place], Atomic], [_, Number]) ).

plain_number([Kind, Value], Number) :-
    ( Kind == untyped -> exact_number(Value, Number) ; is_numeric(Kind), Number = Value ).

is_numeric(decimal).
is_numeric(double).
is_numeric(degree).

exactly(+, X, Y, Z) :- Z is X + Y.
exactly(-, X, Y, Z) :- Z is X - Y.
exactly(*, X, Y, Z) :- Z is X * Y.
exactly(div, X, Y, Z) :- Y =\= 0, Z is X rdiv Y.
exactly(idiv, X, Y, Z) :- Y =\= 0, Z is truncate(X rdiv Y).
exactly(mod, X, Y, Z) :- Y =\= 0, Z is X - Y * truncate(X rdiv Y).

%!  atomics_compare(+Operator, +Reading, +Place, +Left, +Right) is semidet.

atomics_compare(Operator, Reading, Place, Left, Right) :-
    (   \+ ( Left = [untyped, _], Right = [untyped, _], compares_texts(Reading, Operator) ),
        plain_number(Left, X), plain_number(Right, Y)
    ->  true
    ;   host([[comparable|Place], Operator, Left, Right], [X, Y])
    ),
    (   atom(X)
    ->  compares(text(Operator), X, Y)
    ;   rational(X), rational(Y)
    ->  compares(Operator, X, Y)
    ;   A is float(X), B is float(Y), compares(Operator, A, B)
    ).

compares_texts(strict, _).
compares_texts(loose, =).
compares_texts(loose, '!=').

%!  fuzzy_sets(+Left, +Right, +Labels, -A, -B) is semidet.
%
%   One of two values is written as a fuzzy set, and the other is a set or a number.

fuzzy_sets([_, Left], [_, Right], Labels, A, B) :-
    ( has_bracket(Left) -> true ; has_bracket(Right) ),
    maplist(as_set(Labels), [Left, Right], [A, B]).

has_bracket(Value) :-
    atom(Value),
    sub_atom_icasechk(Value, _, '(').

as_set(Labels, Value, Set) :-
    ( number(Value) -> Given is float(Value) ; Given = Value ),
    value_set(Given, Labels, Set).

%!  truth(+Item, -Degree) is semidet.
%!  selects(+Item, +Position, -Degree) is semidet.
%
%   The effective boolean value; and that of a predicate, in which a number is a position.

truth(Item, Degree) :-
    (   Item = [Kind, Value]
    ->  (   ( Kind == boolean ; Kind == degree )
        ->  Degree = Value
        ;   ( number(Value) -> abs(Value) > 0 ; Value \== '' ), Degree = 1.0
        )
    ;   Degree = 1.0
    ).

selects(Item, Position, Degree) :-
    (   ( Item = [decimal, Number] ; Item = [double, Number] )
    ->  Number =:= Position, Degree = 1.0
    ;   truth(Item, Degree)
    ).
