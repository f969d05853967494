:- use_module(fuzzylp(xpath/scalars)).
:- use_ieee_arithmetic(_).

:- begin_tests(xpath_scalars).

test(reads_xpath_numbers, Numbers == [12.0, -0.5, 5.0]) :-
    maplist(exact_number, ['12', ' -.5\n', '5.'], Numbers).

test(refuses_prolog_numbers, forall(member(Text, ['0x1F', '1e3', '+1', '0\'a', '1r3', '']))) :-
    \+ exact_number(Text, _).

test(writes_no_exponent, Texts == ['100000000000000000000', '0.0000001', '-2.5']) :-
    maplist(number_text, [1.0e20, 1.0e-7, -2.5], Texts).

test(normalises_only_xml_white_space, Text == 'a b\u00a0') :-
    normalised(' a \t\n b\u00a0 ', Text).

:- end_tests(xpath_scalars).
