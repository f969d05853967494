:- module(xquery_sequences,
          [ query_entries/5,            % +Rules, +Query, +Host, +Least, -Entries
            host/2,                     % +Request, -Reply
            entries/2,                  % :Items, -Entries
            filled_parts/3,             % +Parts, :Fill, -Filled
            entry_focus/4,              % +Entries, -Key, -Degree, -Focus
            check_count/5,              % +Entries, +Least, +Most, +Rule, +Place
            enter_function/5,           % +Number, +Name, +Arguments, -Body, -Depth
            leave_function/1,           % +Depth
            raise_floor/3               % +Floor, +InOrder, +Degree
          ]).

/** <module> Whole sequences

The rules of fuzzy XQuery give one item per solution. Gathered, a sequence is a list of entries
`[Degree, Item]`; xquery/items.fpl describes the items.
*/

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(bridge/bridge), [callback/3]).
:- use_module(fuzzylp(xml/tree), [node_at/2]).
:- use_module(fuzzylp(xpath/degrees), [use_rules/1]).
:- use_module(fuzzylp(xpath/functions), [function/3]).
:- use_module(fuzzylp(xpath/notes), [set_notes/1]).
:- use_module(fuzzylp(xpath/sets), [any_floor/1]).
:- autoload(library(lists), [nth1/3]).

:- meta_predicate
    entries(4, -),
    filled_parts(+, 2, -).

%!  query_entries(+Rules:atom, +Query, +Host, +Least:float, -Entries:list) is det.
%
%   The entries of `query(Roots, Shared-Functions, Prelude, Items)` that reach Least, by the module
%   Rules. Roots are variables, one for each loaded document. Shared has all those that a function
%   can see, and each function is `Shared-(Parameters-Body)`.

query_entries(Rules, query(Roots, Shared-Functions, Prelude, Items), Host, Least, Entries) :-
    copy_term(Functions, Unbound),
    b_setval(xquery_functions, Shared-Unbound),
    b_setval(xquery_depth, 0),
    b_setval(xquery_host, Host),
    roots(Roots, 1),
    node_at(1, First),
    set_notes([]),
    use_rules(Rules),
    findall([Degree, Item],
            Rules:answer(Prelude, Items, focus(First, 1.0, 1.0), floor(Least), Item, Degree),
            Entries).

roots([], _).
roots([Root|Roots], Key) :-
    node_at(Key, Root),
    arg(3, Root, Last),
    Next is Last + 1,
    roots(Roots, Next).

%!  host(+Request:list, -Reply) is det.
%
%   Ask xquery/host.py. Request is `[[Name|Place]|Arguments]`.

host(Request, Reply) :-
    b_getval(xquery_host, Host),
    callback(Host, Request, Reply).

%!  entries(:Items, -Entries:list) is det.
%
%   Every solution of `call(Items, Floor, Sofar, Item, Degree)`.

entries(Items, Entries) :-
    any_floor(Floor),
    findall([Degree, Item], call(Items, Floor, 1.0, Item, Degree), Entries).

%!  filled_parts(+Parts:list, :Fill, -Filled:list) is det.
%
%   Not by maplist/3, which would hide Fill from the specialiser.

filled_parts([], _, []).
filled_parts([Items|Parts], Fill, [Entries|Rest]) :-
    call(Fill, Items, Entries),
    filled_parts(Parts, Fill, Rest).

%!  entry_focus(+Entries, -Key, -Degree, -Focus) is nondet.
%
%   Each item of a sequence, with its position there.

entry_focus(Entries, Key, Degree, focus(Node, Position, Size)) :-
    function(count, [Entries], Size),
    nth1(Index, Entries, [Degree, Key]),
    Position is float(Index),
    node_at(Key, Node).

%!  check_count(+Entries, +Least, +Most, +Rule, +Place) is det.

check_count(Entries, Least, Most, Rule, Place) :-
    length(Entries, Count),
    ( Count >= Least, Count =< Most -> true ; host([[miscounted|Place], Rule, Count], _) ).

%!  enter_function(+Number, +Name, +Arguments, -Body, -Depth) is det.
%!  leave_function(+Depth) is det.
%
%   Body is that of a declared function, with variables of its own. The limit on Depth stops an
%   endless recursion, and keeps what is made shallow enough for janus.

enter_function(Number, Name, Arguments, Body, Depth) :-
    b_getval(xquery_depth, Depth),
    ( Depth < 3000 -> Deeper is Depth + 1 ; host([[too_deep], Name, Depth], _) ),
    b_setval(xquery_depth, Deeper),
    b_getval(xquery_functions, Shared-Functions),
    arg(Number, Functions, Function),
    copy_term(Function, Fresh),
    Fresh = Shared-(Arguments-Body).

leave_function(Depth) :-
    b_setval(xquery_depth, Depth).

%!  raise_floor(+Floor, +InOrder, +Degree) is det.
%
%   Ties go to the earlier answer, so if they come InOrder, nothing can beat a full list of 1s.

raise_floor(Floor, InOrder, Degree) :-
    host([[answered], Degree, InOrder], Wanted),
    arg(1, Floor, Least),
    ( Wanted > Least -> nb_setarg(1, Floor, Wanted) ; true ).
