:- module(xpath_functions,
          [ function/3,                 % +Name, +Arguments, -Value
            crisp_test/2,               % +Name, +Arguments
            node_value/3                % +Kind, +Node, -Value
          ]).

/** <module> XPath's functions and operators

Arguments arrive converted to the types that `functions.py` declares. A node-set is a list in
document order.
*/

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(bridge/bridge), [fail_with/2]).
:- use_module(fuzzylp(xml/axes), [axis/4]).
:- use_module(fuzzylp(xml/tree), [service/2, string_value/2]).
:- use_module(measures, [reading/3]).
:- use_module(scalars, [compares/3, exact_number/2, normalised/2, number_text/2, text_number/2]).
:- autoload(fuzzylp(lattice/rounding), [rounded/2]).
:- autoload(library(apply), [foldl/4]).

%!  node_value(+Kind, +Node, -Value) is det.

node_value(node, Node, Node).
node_value(string, Node, Text) :-
    string_value(Node, Text).
node_value(normalised, Node, Normalised) :-
    string_value(Node, Text),
    normalised(Text, Normalised).
node_value(number, Node, Number) :-
    string_value(Node, Text),
    text_number(Text, Number).
node_value(days, Node, Days) :-
    string_value(Node, Text),
    reading(days, Text, Days).
node_value(amount, Node, Amount) :-
    string_value(Node, Text),
    reading(amount, Text, Amount).
node_value(key, node(Key, _, _, _), Key).

%!  function(+Name, +Arguments, -Value) is det.

function(count, [Nodes], Count) :-
    length(Nodes, Length),
    Count is float(Length).
function(sum, [Numbers], Sum) :-
    foldl(combined(+), Numbers, 0.0, Sum).
function(min, [Numbers], Least) :-
    ( Numbers = [First|Rest] -> foldl(combined(min), Rest, First, Least) ; Least is nan ).
function(max, [Numbers], Greatest) :-
    ( Numbers = [First|Rest] -> foldl(combined(max), Rest, First, Greatest) ; Greatest is nan ).
function(reading(Scale), [Text], Number) :-
    reading(Scale, Text, Number).
function(extent, [Texts], Extent) :-
    service([extent, Texts], Extent).
function(of_texts(Name), Texts, Result) :-
    service([of_texts, Name|Texts], Result).
function('string-join', [Texts|Rest], Joined) :-
    ( Rest = [Separator] -> true ; Separator = '' ),
    atomic_list_concat(Texts, Separator, Joined).
function(abs, [X], Y) :- Y is abs(X).
function(string_of_nodes, [Nodes], Text) :-
    ( Nodes = [Node|_] -> string_value(Node, Text) ; Text = '' ).
function(string_of_number, [Number], Text) :-
    number_text(Number, Text).
function(string_of_degree, [Degree], Text) :-
    ( Degree > 0 -> Text = true ; Text = false ).
function(number_of_string, [Text], Number) :-
    text_number(Text, Number).
function(number, [Text], Number) :-
    ( exact_number(Text, Exact) -> Number = Exact ; service([no_number, Text], Number) ).
function(rounded_degree, [Degree], Rounded) :-
    rounded(Degree, Rounded).
function('local-name', [Nodes], Local) :-
    first_name(Nodes, _, Local).
function('namespace-uri', [Nodes], Uri) :-
    first_name(Nodes, Uri, _).
function(name, [Nodes], Name) :-
    first_name(Nodes, Uri, Local),
    (   Uri \== '',
        Nodes = [node(Key, _, _, _)|_],
        service([prefix, Key], Prefix),
        Prefix \== ''
    ->  atomic_list_concat([Prefix, :, Local], Name)
    ;   Name = Local
    ).
function(concat, Texts, Text) :-
    atomic_list_concat(Texts, Text).
function('substring-before', [Text, Part], Before) :-
    ( sub_atom(Text, Length, _, _, Part) -> sub_atom(Text, 0, Length, _, Before) ; Before = '' ).
function('substring-after', [Text, Part], After) :-
    ( sub_atom(Text, _, _, Length, Part) -> sub_atom(Text, _, Length, 0, After) ; After = '' ).
function(substring, [Text, Start|Rest], Part) :-
    nearest(Start, First),
    ( Rest = [Length] -> nearest(Length, Count), End is First + Count ; End is inf ),
    slice(Text, First, End, Part).
function('string-length', [Text], Number) :-
    atom_length(Text, Length),
    Number is float(Length).
function('normalize-space', [Text], Normalised) :-
    normalised(Text, Normalised).
function(translate, [Text, From, To], Translated) :-
    atom_chars(Text, Characters),
    translated(Characters, From, To, Parts),
    atomic_list_concat(Parts, Translated).
function(raise, [Message], _) :-
    fail_with("~w", [Message]).
function(floor, [X], Y) :- ( fractional(X) -> Y is float(floor(X)) ; Y = X ).
function(ceiling, [X], Y) :- ( fractional(X) -> Y is copysign(float(ceiling(X)), X) ; Y = X ).
function(round, [X], Y) :- nearest(X, Y).
function(negated, [X], Y) :- Y is -X.
function(+, [X, Y], Z) :- Z is X + Y.
function(-, [X, Y], Z) :- Z is X - Y.
function(*, [X, Y], Z) :- Z is X * Y.
function(div, [X, Y], Z) :-
    (   Y =:= 0
    ->  Z is X * copysign(inf, Y)
    ;   Z is X / Y
    ).
function(mod, [X, Y], Z) :-
    (   \+ ( abs(X) < inf, abs(Y) > 0 )
    ->  Z is nan
    ;   abs(Y) =:= inf
    ->  Z = X
    ;   Times is truncate(rational(X) rdiv rational(Y)),
        Z is copysign(float(rational(X) - rational(Y) * Times), X)
    ).

combined(+, X, Y, Z) :- Z is Y + X.
combined(min, X, Y, Z) :- Z is min(X, Y).
combined(max, X, Y, Z) :- Z is max(X, Y).

first_name(Nodes, Uri, Local) :-
    (   Nodes = [node(_, _, _, Item)|_],
        item_name(Item, Name)
    ->  ( Name = Uri-Local -> true ; Uri = '', Local = Name )
    ;   Uri = '', Local = ''
    ).

item_name(element(Name, _, _), Name).
item_name(instruction(Target, _), Target).
item_name(namespace(Prefix, _), Prefix).
item_name(attribute(Written, _), Name) :-
    (   atom_concat('{', Rest, Written),
        atomic_list_concat([Uri, Local], '}', Rest)
    ->  Name = Uri-Local
    ;   Name = Written
    ).

% From 2^52 on, every float is whole.
fractional(X) :-
    X =\= 0,
    abs(X) < 4503599627370496.0.

% Halves round up, and a negative number that rounds to zero keeps its sign.
nearest(X, Y) :-
    (   fractional(X)
    ->  Below is floor(X),
        ( X - Below >= 0.5 -> Y is copysign(Below + 1.0, X) ; Y is float(Below) )
    ;   Y = X
    ).

% The characters at positions First =< P < End. Either bound may be infinite or NaN.
slice(Text, First, End, Part) :-
    atom_length(Text, Length),
    (   First < End, First =< Length, End > 1
    ->  Skipped is truncate(max(First, 1.0)) - 1,
        Taken is truncate(min(End, Length + 1.0)) - 1 - Skipped,
        sub_atom(Text, Skipped, Taken, _, Part)
    ;   Part = ''
    ).

translated([], _, _, []).
translated([Character|Characters], From, To, [Part|Parts]) :-
    (   sub_atom(From, Index, 1, _, Character)
    ->  ( sub_atom(To, Index, 1, _, Part) -> true ; Part = '' )
    ;   Part = Character
    ),
    translated(Characters, From, To, Parts).

%!  crisp_test(+Name, +Arguments) is semidet.

crisp_test(present, _).
crisp_test(of_texts(Name), Texts) :-
    service([of_texts, Name|Texts], Found),
    Found =:= 1.
crisp_test(compare(Operator), [Left, Right]) :-
    compares(Operator, Left, Right).
crisp_test(true_number, [Number]) :-
    abs(Number) > 0.
crisp_test(contains, [Text, Part]) :-
    % This looser search is four times as fast, and most texts do not pass it.
    sub_atom_icasechk(Text, _, Part),
    once(sub_atom(Text, _, _, _, Part)).
crisp_test('starts-with', [Text, Start]) :-
    sub_atom(Text, 0, _, _, Start).
crisp_test('ends-with', [Text, End]) :-
    sub_atom(Text, _, _, 0, End).
crisp_test(lang, [Wanted, [Node]]) :-
    once(( axis(ancestor_or_self, element, Node, node(_, _, _, element(_, Attributes, _))),
           memberchk('{http://www.w3.org/XML/1998/namespace}lang'-Language, Attributes)
         )),
    downcase_atom(Language, Declared),
    downcase_atom(Wanted, Start),
    atom_concat(Start, Rest, Declared),
    ( Rest == '' -> true ; sub_atom(Rest, 0, 1, _, -) ).
