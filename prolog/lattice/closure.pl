:- module(lattice_closure,
          [ closure_row/4               % +Lattice, +Conjunction, +Equations, -Row
          ]).

/** <module> The symmetric and transitive closure of similarity equations

Tables and equations belong to the engine that runs closure_row/4, and end with it.
*/

:- use_module(library(lists), [member/2]).
:- use_module(fuzzylp(bridge/bridge), [encoded/2]).
:- use_module(fuzzylp(malp/errors), [explained/1]).
:- use_module(order, [joined/4, same_degree/3]).

:- thread_local equation/3.
:- table similar(_, _, lattice(stronger/3)).

%!  closure_row(+Lattice, +Conjunction, +Equations:list, -Row:list) is nondet.
%
%   Equations are `[Symbol, Other, Degree]`, over numbered symbols. Row has such a triple,
%   with its degree encoded, for each symbol that one Symbol is similar to.

closure_row(Lattice, Conjunction, Equations, Row) :-
    nb_setval(lattice_closure, Lattice:Conjunction),
    forall(member([X, Y, Degree], Equations),
           ( assertz(equation(X, Y, Degree)), assertz(equation(Y, X, Degree)) )),
    setof(X, Y^Degree^equation(X, Y, Degree), Symbols),
    member(Symbol, Symbols),
    explained(findall([Symbol, Other, Data],
                      ( similar(Symbol, Other, Closeness),
                        Other \== Symbol,
                        encoded(Closeness, Data)
                      ),
                      Row)),
    abolish_private_tables.

similar(X, Y, Degree) :-
    equation(X, Y, Degree).
similar(X, Z, Degree) :-
    similar(X, Y, First),
    Y \== X,
    equation(Y, Z, Second),
    nb_getval(lattice_closure, Conjunction),
    once(call(Conjunction, First, Second, Degree)).

stronger(Old, New, Best) :-
    nb_getval(lattice_closure, Lattice:_),
    joined(Lattice, Old, New, Supremum),
    (   same_degree(1.0e-13, Old, Supremum)
    ->  Best = Old
    ;   Best = Supremum
    ).
