:- module(xquery_sequences,
          [ query_entries/4,            % +Rules, +Query, +Least, -Entries
            entries/2,                  % :Items, -Entries
            filled_groups/3,            % +Groups, :Fill, -Filled
            entry_focus/4,              % +Entries, -Key, -Degree, -Focus
            entries_sum/2,              % +Entries, -Sum
            value_text/3,               % +Kind, +Value, -Text
            node_keys/2                 % +Nodes, -Keys
          ]).

/** <module> Whole sequences

The rules of fuzzy XQuery give one item per solution. Gathered, a sequence is a list of entries
`[Degree, Item]`; xquery/items.fpl describes the items.
*/

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(xml/tree), [node_at/2]).
:- use_module(fuzzylp(xpath/functions), [function/3, node_value/3]).
:- use_module(fuzzylp(xpath/notes), [set_notes/1]).
:- use_module(fuzzylp(xpath/scalars), [number_text/2, text_number/2]).
:- use_module(fuzzylp(xpath/sets), [any_floor/1]).
:- autoload(library(apply), [foldl/4, maplist/3]).
:- autoload(library(lists), [nth1/3]).

:- meta_predicate
    entries(4, -),
    filled_groups(+, 2, -).

%!  query_entries(+Rules:atom, +Query, +Least:float, -Entries:list) is det.
%
%   The entries of `query(Roots, Prelude, Items)` that reach Least, by the module Rules.
%   Roots are variables, one for each loaded document.

query_entries(Rules, query(Roots, Prelude, Items), Least, Entries) :-
    roots(Roots, 1),
    node_at(1, First),
    set_notes([]),
    findall([Degree, Item],
            Rules:answer(Prelude, Items, focus(First, 1.0, 1.0), floor(Least), Item, Degree),
            Entries).

roots([], _).
roots([Root|Roots], Key) :-
    node_at(Key, Root),
    arg(3, Root, Last),
    Next is Last + 1,
    roots(Roots, Next).

%!  entries(:Items, -Entries:list) is det.
%
%   Every solution of `call(Items, Floor, Sofar, Item, Degree)`.

entries(Items, Entries) :-
    any_floor(Floor),
    findall([Degree, Item], call(Items, Floor, 1.0, Item, Degree), Entries).

%!  filled_groups(+Groups:list(list), :Fill, -Filled:list(list)) is det.
%
%   Not by maplist/3, which would hide Fill from the specialiser.

filled_groups([], _, []).
filled_groups([Parts|Groups], Fill, [Filled|Rest]) :-
    filled_parts(Parts, Fill, Filled),
    filled_groups(Groups, Fill, Rest).

filled_parts([], _, []).
filled_parts([Items|Parts], Fill, [Entries|Rest]) :-
    call(Fill, Items, Entries),
    filled_parts(Parts, Fill, Rest).

%!  entry_focus(+Entries, -Key, -Degree, -Focus) is nondet.
%
%   Each node of a sequence, with its position there.

entry_focus(Entries, Key, Degree, focus(Node, Position, Size)) :-
    function(count, [Entries], Size),
    nth1(Index, Entries, [Degree, Key]),
    Position is float(Index),
    node_at(Key, Node).

%!  entries_sum(+Entries, -Sum:float) is det.

entries_sum(Entries, Sum) :-
    foldl(add_entry, Entries, 0.0, Sum).

add_entry([_, Item], Sum0, Sum) :-
    (   Item = [_, Value, _]
    ->  ( number(Value) -> Number = Value ; text_number(Value, Number) )
    ;   node_at(Item, Node),
        node_value(number, Node, Number)
    ),
    Sum is Sum0 + Number.

%!  value_text(+Kind, +Value, -Text:atom) is det.

value_text(string, Text, Text).
value_text(number, Number, Text) :-
    Float is float(Number),
    number_text(Float, Text).
value_text(boolean, Degree, Text) :-
    function(string_of_degree, [Degree], Text).

%!  node_keys(+Nodes:list, -Keys:list) is det.

node_keys(Nodes, Keys) :-
    maplist(arg(1), Nodes, Keys).
