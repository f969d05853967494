:- module(malp_fuzzy_sets,
          [ malp_membership/3,          % +X, +Set, -Degree
            malp_height/3               % +Shape, +X, -Degree
          ]).
:- set_prolog_flag(optimise, true).

/** <module> How far a number belongs to a fuzzy set

A shape is `gauss(Centre, Sigma)`, or the trapezoid `set(A, B, C, D)`: 0 outside A..D, 1 on B..C,
and straight between. `fuzzylp compile` copies this file into its output, so it uses no library.
*/

%!  malp_membership(+X, +Set, -Degree:float) is det.
%
%   Set is as a rule writes it. Where defuzzify is probing at X, it is told of the shape.

malp_membership(X, Set, Degree) :-
    (   ground(X-Set)
    ->  ( atom(X) -> throw(error(type_error(evaluable, X/0), _)) ; malp_number(X, Number) )
    ;   throw(error(instantiation_error, _))
    ),
    (   malp_shape(Set, Shape)
    ->  malp_height(Shape, Number, Degree)
    ;   throw(error(domain_error(fuzzy_set, Set), _))
    ),
    (   nb_current(malp_probe, X-Shapes)
    ->  trie_update(Shapes, Shape, met)
    ;   true
    ).

malp_shape(tri(A, B, C), Shape) :- malp_shape(trap(A, B, B, C), Shape).
malp_shape(interval(A, B), Shape) :- malp_shape(trap(A, A, B, B), Shape).
malp_shape(fs(Side, A, B), Shape) :-
    (   Side == left
    ->  malp_shape(trap(-1.0Inf, -1.0Inf, A, B), Shape)
    ;   Side == right,
        malp_shape(trap(A, B, 1.0Inf, 1.0Inf), Shape)
    ).
malp_shape(trap(P, Q, R, S), set(A, B, C, D)) :-
    malp_number(P, A), malp_number(Q, B), malp_number(R, C), malp_number(S, D),
    A =< B, B =< C, C =< D.
malp_shape(gauss(C, S), gauss(Centre, Sigma)) :-
    malp_number(C, Centre), malp_number(S, Sigma),
    Sigma > 0.

% Prolog would take "7" or ['7'] for a character's code.
malp_number(Given, Number) :-
    (   number(Given)
    ->  Number = Given
    ;   ( string(Given) ; is_list(Given) )
    ->  throw(error(type_error(number, Given), _))
    ;   Number is Given
    ).

%!  malp_height(+Shape, +X:number, -Degree:float) is det.

malp_height(set(A, B, C, D), X, Degree) :-
    (   X < B
    ->  ( X > A -> Degree is float((X - A) / (B - A)) ; Degree = 0.0 )
    ;   X > C
    ->  ( X < D -> Degree is float((D - X) / (D - C)) ; Degree = 0.0 )
    ;   Degree = 1.0
    ).
malp_height(gauss(Centre, Sigma), X, Degree) :-
    Degree is exp(-(((X - Centre) / Sigma) ** 2) / 2).
