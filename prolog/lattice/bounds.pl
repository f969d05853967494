:- module(lattice_bounds,
          [ malp_leq/3                  % :Leq, +Low, +High
          ]).

/** <module> Asking a lattice's order about its own bounds

`fuzzylp compile` copies this file into its output, so it uses no library.
*/

:- meta_predicate malp_leq(2, +, +).

%!  malp_leq(:Leq, +Low, +High) is semidet.
%
%   Many lattices give leq/2 a clause for bottom on the left and one for top on the right, and
%   then take both sides for numbers. A bound on the other side is then no error, but a no.

malp_leq(Lattice:Leq, Low, High) :-
    Lattice:bot(Bottom),
    Lattice:top(Top),
    !,
    (   ( Low == Bottom ; High == Top )
    ->  true
    ;   ( Low == Top ; High == Bottom )
    ->  catch(call(Lattice:Leq, Low, High), error(type_error(_, _), _), fail)
    ;   call(Lattice:Leq, Low, High)
    ),
    !.
