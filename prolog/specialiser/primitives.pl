:- module(specialiser_primitives,
          [ is_primitive/1,             % +Goal
            primitive//1                % +Goal
          ]).

/** <module> Running built-in predicates ahead of time

A built-in runs now if it has no side effect and enough of its arguments is known.
*/

:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(residue, [residual//1, unified//2]).

%!  is_primitive(+Goal) is semidet.
%
%   Goal calls a built-in predicate, whose meaning is the same in every module.

is_primitive(Goal) :-
    functor(Goal, Name, Arity),
    current_predicate(system:Name/Arity),
    \+ predicate_property(system:Goal, meta_predicate(_)).

%!  primitive(+Goal)// is det.
%
%   The code that is left of a call to a built-in predicate.

primitive(true) --> !.
primitive(Left = Right) --> !,
    unified(Left, Right).
primitive(Result is Expression) --> !,
    { folded(Expression, Folded) },
    (   { number(Folded) }
    ->  unified(Result, Folded)
    ;   { keeps_a_float(Folded, Operand) }
    ->  % Testing the type takes a fraction of the time of the arithmetic.
        residual(( float(Operand) -> Result = Operand ; Result is Folded ))
    ;   residual(Result is Folded)
    ).
primitive(arg(Index, Term, Argument)) -->
    { integer(Index), compound(Term), arg(Index, Term, Found) },
    !,
    unified(Argument, Found).
primitive(length(List, Length)) -->
    { is_list(List), length(List, Found) },
    !,
    unified(Length, Found).
primitive(Goal) -->
    { comparison(Goal), Goal =.. [Name|Sides] },
    !,
    { maplist(folded, Sides, Folded), Test =.. [Name|Folded] },
    ( { maplist(number, Folded) } -> outcome(Test) ; residual(Test) ).
primitive(Goal) -->
    ( { decided(Goal) } -> outcome(Goal) ; residual(Goal) ).

outcome(Test) -->
    ( { Test } -> [] ; residual(fail) ).

keeps_a_float(Expression, Operand) :-
    member(Form, [Operand * 1.0, 1.0 * Operand, Operand / 1.0]),
    subsumes_term(Form, Expression),
    Form = Expression,
    var(Operand).

comparison(_ < _).
comparison(_ =< _).
comparison(_ > _).
comparison(_ >= _).
comparison(_ =:= _).
comparison(_ =\= _).

% No value that a variable may get can change the test's outcome.
decided(Left == Right) :- ?=(Left, Right).
decided(Left \== Right) :- ?=(Left, Right).
decided(Left \= Right) :- ?=(Left, Right).
decided(atom(Term)) :- nonvar(Term).
decided(compound(Term)) :- nonvar(Term).
decided(float(Term)) :- nonvar(Term).
decided(integer(Term)) :- nonvar(Term).
decided(number(Term)) :- nonvar(Term).

% What raises an error here, such as a division by zero, is left to the flags of run time.
folded(Expression, Folded) :-
    (   compound(Expression)
    ->  compound_name_arguments(Expression, Name, Operands),
        maplist(folded, Operands, Values),
        compound_name_arguments(Simpler, Name, Values),
        (   memberchk(Name, [+, -, *, /, **, abs, float, max, min, truncate]),
            maplist(number, Values),
            catch(Value is Simpler, error(evaluation_error(_), _), fail)
        ->  Folded = Value
        ;   Folded = Simpler
        )
    ;   Folded = Expression
    ).
