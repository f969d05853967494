:- module(xpath_scalars,
          [ use_ieee_arithmetic/1,      % -Done
            text_number/2,              % +Text, -Number
            exact_number/2,             % +Text, -Number
            attribute_number/3,         % +Attributes, +Name, -Number
            number_text/2,              % +Number, -Text
            normalised/2,               % +Text, -Normalised
            words/2,                    % +Text, -Words
            compares/3                  % +Operator, +Left, +Right
          ]).

/** <module> XPath's numbers and strings

A number is always a float, and a string an atom. XPath 1.0 reads and writes numbers in its own way:
no exponents, no `+`, no `0x1F`, and NaN for all that it cannot read.
*/

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(xml/tree), [service/2]).

%!  use_ieee_arithmetic(-Done) is det.
%
%   Let this engine compute infinities and NaN, where Prolog would raise an error.

use_ieee_arithmetic(done) :-
    set_prolog_flag(float_overflow, infinity),
    set_prolog_flag(float_zero_div, infinity),
    set_prolog_flag(float_undefined, nan).

%!  text_number(+Text, -Number:float) is det.
%
%   The dialect reads a few more forms than exact_number/2, and warns of the rest.

text_number(Text, Number) :-
    (   exact_number(Text, Exact)
    ->  Number = Exact
    ;   split_string(Text, "0123456789", "", [_, _|_])
    ->  service([loose_number, Text], Number)
    ;   Number is nan
    ).

%!  exact_number(+Text, -Number:float) is semidet.

exact_number(Text, Number) :-
    (   numeral(Text, Known)
    ->  Number = Known
    ;   read_number(Text, Number)
    ).

read_number(Text, Number) :-
    (   split_string(Text, "", "0123456789.", [""]),
        atom_number(Text, Read)
    ->  Number is float(Read),
        remember_numeral(Text, Number)
    ;   split_string(Text, "", " \t\r\n", [Trimmed]),
        signed_number(Trimmed, Number)
    ).

% Years and prices repeat, and looking one up is six times faster than checking and reading it.
% The table stops growing at a few megabytes.
:- dynamic numeral/2.

remember_numeral(Text, Number) :-
    (   get_flag(xpath_numerals, Count),
        Count < 20000,
        atom_length(Text, Length),
        Length =< 8
    ->  assertz(numeral(Text, Number)),
        Next is Count + 1,
        set_flag(xpath_numerals, Next)
    ;   true
    ).

signed_number(Text, Number) :-
    (   string_concat("-", Digits, Text)
    ->  unsigned_number(Digits, Magnitude),
        Number is -Magnitude
    ;   unsigned_number(Text, Number)
    ).

unsigned_number(Text, Number) :-
    split_string(Text, "", "0123456789.", [""]),
    split_string(Text, ".", "", Parts),
    (   Parts = [Whole]
    ->  Fraction = ""
    ;   Parts = [Whole, Fraction]
    ),
    Whole-Fraction \== ""-"",
    atomic_list_concat([0, Whole, '.', Fraction, 0], Complete),
    atom_number(Complete, Number).

%!  attribute_number(+Attributes:list(pair), +Name, -Number) is det.
%
%   Number is a float, or `absent`.

attribute_number([], _, absent).
attribute_number([Key-Text|Attributes], Name, Number) :-
    (   Key == Name
    ->  text_number(Text, Number)
    ;   attribute_number(Attributes, Name, Number)
    ).

%!  number_text(+Number:float, -Text:atom) is det.

number_text(Number, Text) :-
    (   Number =\= Number
    ->  Text = 'NaN'
    ;   Number < 0
    ->  Magnitude is -Number,
        number_text(Magnitude, Digits),
        atom_concat(-, Digits, Text)
    ;   Number =:= inf
    ->  Text = 'Infinity'
    ;   Number =:= 0
    ->  Text = '0'
    ;   shortest_digits(Number, Digits, Places),
        format(atom(Text), "~*d", [Places, Digits])
    ).

% Number is Digits / 10^Places, with no more digits than identify the float.
shortest_digits(Number, Digits, Places) :-
    format(string(Written), "~w", [Number]),
    split_string(Written, ".e", "+", [Whole, Fraction|Rest]),
    (   Rest = [Power]
    ->  number_string(Exponent, Power)
    ;   Exponent = 0
    ),
    string_concat(Whole, Fraction, All),
    number_string(Integer, All),
    string_length(Fraction, Length),
    Shift is Length - Exponent,
    without_zeros(Integer, Shift, Digits, Places).

without_zeros(Integer, Shift, Digits, Places) :-
    (   Shift =< 0
    ->  Digits is Integer * 10 ** (-Shift), Places = 0
    ;   Integer mod 10 =:= 0
    ->  Tenth is Integer // 10, Less is Shift - 1,
        without_zeros(Tenth, Less, Digits, Places)
    ;   Digits = Integer, Places = Shift
    ).

%!  normalised(+Text, -Normalised:atom) is det.

normalised(Text, Normalised) :-
    words(Text, Words),
    atomic_list_concat(Words, ' ', Normalised).

%!  words(+Text, -Words:list(string)) is det.

words(Text, Words) :-
    % Where the separators are also the padding, a run of them counts as one.
    split_string(Text, " \t\r\n", " \t\r\n", Parts),
    (   Parts == [""]
    ->  Words = []
    ;   Words = Parts
    ).

%!  compares(+Operator, +Left, +Right) is semidet.
%
%   `same`, `different` and `text(Operator)` compare strings, and plain operators numbers.
%   `loose(Operator)` takes two strings as dates if both are, and otherwise as numbers.

compares(text(Operator), Left, Right) :-
    compare(Order, Left, Right),
    order_sign(Order, Sign),
    compares(Operator, Sign, 0).
compares(loose(Operator), Left, Right) :-
    (   exact_number(Left, X), exact_number(Right, Y)
    ->  true
    ;   service([magnitudes, Left, Right], [X, Y])
    ),
    compares(Operator, X, Y).
compares(same, Left, Right) :- Left == Right.
compares(different, Left, Right) :- Left \== Right.
compares(=, Left, Right) :- Left =:= Right.
compares('!=', Left, Right) :- Left =\= Right.
compares(<, Left, Right) :- Left < Right.
compares('<=', Left, Right) :- Left =< Right.
compares(>, Left, Right) :- Left > Right.
compares(>=, Left, Right) :- Left >= Right.

order_sign(<, -1).
order_sign(=, 0).
order_sign(>, 1).
