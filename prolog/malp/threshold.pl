:- module(malp_threshold,
          [ set_threshold/3,            % +Lattice, +Threshold, +Floor
            malp_reaches/1              % +Degree
          ]).

/** <module> The threshold of the running query

It is kept in global variables, which belong to the query's own engine.
*/

:- use_module(fuzzylp(lattice/order), [at_most/3]).

%!  set_threshold(+Lattice, +Threshold, +Floor) is det.
%
%   Floor is what pruning compares numbers with.

set_threshold(Lattice, Threshold, Floor) :-
    nb_setval(malp_threshold, Lattice-Threshold),
    nb_setval(malp_floor, Floor).

%!  malp_reaches(+Degree) is semidet.

malp_reaches(Degree) :-
    nb_getval(malp_threshold, Lattice-Threshold),
    at_most(Lattice, Threshold, Degree).
