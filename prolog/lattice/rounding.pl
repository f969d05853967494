:- module(lattice_rounding,
          [ rounded/2                   % +Degree, -Rounded
          ]).

/** <module> Degrees without the noise of binary arithmetic, as in fuzzylp/support/degrees.py */

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [maplist/3]).

%!  rounded(+Degree, -Rounded) is det.
%
%   Each float in Degree, at 12 significant digits.

rounded(Degree, Rounded), float(Degree), abs(Degree) > 1.0e-10, abs(Degree) < 1.0e11,
        Scale is 10.0 ** (11 - floor(log10(abs(Degree)))),
        Digits is round(Degree * Scale),
        abs(Degree * Scale - Digits) < 0.49 =>
    % Both numbers are exact, so this is the float that the digits would be read as.
    Rounded is Digits / Scale.
rounded(Degree, Rounded), float(Degree), abs(Degree) < inf =>
    format(atom(Digits), "~11e", [Degree]),
    atom_number(Digits, Rounded).
rounded(Degree, Rounded), compound(Degree) =>
    compound_name_arguments(Degree, Name, Arguments),
    maplist(rounded, Arguments, RoundedArguments),
    compound_name_arguments(Rounded, Name, RoundedArguments).
rounded(Degree, Rounded) =>
    Rounded = Degree.
