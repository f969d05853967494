:- module(xpath_measures,
          [ closeness/4,                % +Text, +Centre, +Width, -Degree
            warn_not_a_number/1,        % +Text
            rule_arguments/2,           % +Values, -Arguments
            typed_text/2                % +Text, -Argument
          ]).

/** <module> Graded conditions on content */

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(xml/tree), [service/2]).
:- use_module(scalars, [normalised/2, text_number/2, use_ieee_arithmetic/1]).

%!  closeness(+Text, +Centre, +Width, -Degree) is semidet.
%
%   1 at Centre, falling in a line to nothing at Width from it.

closeness(Text, Centre, Width, Degree) :-
    text_number(Text, Number),
    (   Number =\= Number
    ->  warn_not_a_number(Text),
        fail
    ;   Number =:= Centre
    ->  Degree = 1.0
    ;   Width > 0,
        Degree is 1 - abs(Number - Centre) / Width,
        Degree > 1.0e-12
    ).

%!  warn_not_a_number(+Text) is det.

warn_not_a_number(Text) :-
    service([not_a_number, Text], _).

%!  rule_arguments(+Values, -Arguments) is det.
%
%   What a user's rule sees: a number where the text is one, whole if it can be, or else an atom.

rule_arguments([], []).
rule_arguments([Value|Values], [Argument|Arguments]) :-
    ( number(Value) -> Number = Value ; text_number(Value, Number) ),
    (   Number =\= Number, atom(Value)
    ->  normalised(Value, Argument)
    ;   abs(Number) < 9007199254740992.0, Number =:= truncate(Number)
    ->  Argument is truncate(Number)
    ;   Argument = Number
    ),
    rule_arguments(Values, Arguments).

%!  typed_text(+Text, -Argument) is det.
%
%   The same for one text, in an engine that holds no document.

typed_text(Text, Argument) :-
    use_ieee_arithmetic(_),
    rule_arguments([Text], [Argument]).
