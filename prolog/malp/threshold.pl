:- module(malp_threshold,
          [ set_threshold/2,            % +Lattice, +Threshold
            malp_reaches/1              % +Degree
          ]).

/** <module> The threshold of the running query

It is kept in global variables, which belong to the query's own engine.
*/

:- use_module(fuzzylp(lattice/order), [at_most/3]).

%!  set_threshold(+Lattice, +Threshold) is det.
%
%   Also sets `malp_floor`, which pruning compares numbers with: a little less true than
%   Threshold, so that no rounding error on the way loses an answer.

set_threshold(Lattice, Threshold) :-
    nb_setval(malp_threshold, Lattice-Threshold),
    (   float(Threshold),
        abs(Threshold) < 1.0e300,
        Margin is 1.0e-9 * abs(Threshold) + 1.0e-15,
        ( Floor is Threshold - Margin ; Floor is Threshold + Margin ),
        Lattice:leq(Floor, Threshold)
    ->  nb_setval(malp_floor, Floor)
    ;   nb_setval(malp_floor, Threshold)
    ).

%!  malp_reaches(+Degree) is semidet.

malp_reaches(Degree) :-
    nb_getval(malp_threshold, Lattice-Threshold),
    at_most(Lattice, Threshold, Degree).
