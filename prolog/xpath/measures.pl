:- module(xpath_measures,
          [ closeness/4,                % +Text, +Centre, +Width, -Degree
            standing/4,                 % +End, +Text, +Extent, -Degree
            reading/3,                  % +Scale, +Text, -Number
            rule_arguments/2,           % +Values, -Arguments
            typed_text/2                % +Text, -Argument
          ]).

/** <module> Graded conditions on content */

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(xml/tree), [service/2]).
:- use_module(scalars, [exact_number/2, normalised/2, use_ieee_arithmetic/1]).

%!  closeness(+Text, +Centre, +Width, -Degree) is semidet.
%
%   1 at Centre, a number or a text, falling in a line to nothing at Width from it.

closeness(Text, Centre, Width, Degree) :-
    (   ( number(Centre) -> Middle = Centre ; exact_number(Centre, Middle) )
    ->  reading(amount, Text, Number),
        ( Number =:= Middle -> Distance = 0.0 ; Distance is abs(Number - Middle) )
    ;   service([distance, Text, Centre], Distance)
    ),
    (   Distance =:= 0
    ->  Degree = 1.0
    ;   Width > 0,
        Degree is 1 - Distance / Width,
        Degree > 1.0e-12
    ).

%!  standing(+End, +Text, +Extent:list, -Degree) is semidet.
%
%   1 at that End of the Extent, `low` or `high`, falling in a line to nothing at the other.

standing(End, Text, [Scale, Least, Greatest], Degree) :-
    reading(Scale, Text, Number),
    Number =:= Number,
    ( End == low -> Ahead is Greatest - Number ; Ahead is Number - Least ),
    (   Least =:= Greatest
    ->  Degree = 1.0
    ;   Ahead > 0,
        Degree is min(Ahead / (Greatest - Least), 1.0)
    ).

%!  reading(+Scale, +Text, -Number:float) is det.
%
%   Text as an `amount` or in `days`; or NaN, with a warning.

reading(Scale, Text, Number) :-
    (   Scale == amount,
        exact_number(Text, Exact)
    ->  Number = Exact
    ;   service([Scale, Text], Number)
    ).

%!  rule_arguments(+Values, -Arguments) is semidet.
%
%   What a user's rule sees: a number where the text is one, whole if it can be, or else an atom.
%   Fails for NaN, of which no rule holds.

rule_arguments([], []).
rule_arguments([Value|Values], [Argument|Arguments]) :-
    (   ( number(Value) -> Number = Value ; exact_number(Value, Number) )
    ->  Number =:= Number,
        (   abs(Number) < 9007199254740992.0, Number =:= truncate(Number)
        ->  Argument is truncate(Number)
        ;   Argument = Number
        )
    ;   normalised(Value, Argument)
    ),
    rule_arguments(Values, Arguments).

%!  typed_text(+Text, -Argument) is det.
%
%   The same for one text, in an engine that holds no document.

typed_text(Text, Argument) :-
    use_ieee_arithmetic(_),
    rule_arguments([Text], [Argument]).
