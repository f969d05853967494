:- module(lattice_rounding,
          [ rounded/2                   % +Degree, -Rounded
          ]).

/** <module> Degrees without the noise of binary arithmetic, as in fuzzylp/support/degrees.py */

:- use_module(library(apply), [maplist/3]).

%!  rounded(+Degree, -Rounded) is det.
%
%   Each float in Degree, at 12 significant digits.

rounded(Degree, Rounded), float(Degree), abs(Degree) < inf =>
    format(atom(Digits), "~11e", [Degree]),
    atom_number(Digits, Rounded).
rounded(Degree, Rounded), compound(Degree) =>
    compound_name_arguments(Degree, Name, Arguments),
    maplist(rounded, Arguments, RoundedArguments),
    compound_name_arguments(Rounded, Name, RoundedArguments).
rounded(Degree, Rounded) =>
    Rounded = Degree.
