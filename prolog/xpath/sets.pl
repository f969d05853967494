:- module(xpath_sets,
          [ any_floor/1,                % -Floor
            node_set/4,                 % :Walk, +From, +Sofar, -Members
            distinct_node/6,            % :Walk, +From, +Floor, +Sofar, -Node, -Degree
            numbered_node/6,            % :Walk, +Direction, +From, +Sofar, -Focus, -Degree
            nth_node/6,                 % :Walk, +N, +From, +Sofar, -Node, -Degree
            solution_count/3,           % :Walk, +From, -Count
            swept_node/8,               % :Walk, +Direction, :Sweep, +From, +Floor, +Sofar, -Node, -Degree
            nodes_in_order/3,           % :Walk, +From, -Nodes
            best_degree/3,              % :Search, +Need, -Best
            value_table/4,              % :Walk, +Kind, +From, -Table
            each_value/4,               % :Walk, +Kind, +From, -Values
            graded_texts/3,             % :Walk, +From, -Entries
            distinct_text/4,            % :Walk, +From, -Text, -Degree
            remembered/4                % +Memory, +Key, :Compute, -Value
          ]).

/** <module> Whole node-sets

The rules of fuzzyXPath give one node per solution. These predicates gather the solutions
wherever a whole set matters: for duplicates, positions, and a condition's best node.

A Walk is called as `call(Walk, From, Floor, Sofar, Node, Degree)`. A floor is `floor(Least)`,
and may be raised while a search runs. A member of a set is `member(Key, Degree, Notes)`; the
notes are those of xpath_notes, which gathering would otherwise lose.
*/

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(xml/tree), [node_at/2]).
:- use_module(degrees, [joined/3, keep_best/3]).
:- use_module(functions, [node_value/3]).
:- use_module(notes, [notes/1, set_notes/1]).
:- autoload(library(lists), [member/2, reverse/2]).

:- meta_predicate
    node_set(5, +, +, -),
    distinct_node(5, +, +, +, -, -),
    numbered_node(5, +, +, +, -, -),
    nth_node(5, +, +, +, -, -),
    solution_count(5, +, -),
    swept_node(5, +, 5, +, +, +, -, -),
    nodes_in_order(5, +, -),
    best_degree(2, +, -),
    value_table(5, +, +, -),
    each_value(5, +, +, -),
    graded_texts(5, +, -),
    distinct_text(5, +, -, -),
    remembered(+, +, 1, -).

%!  any_floor(-Floor) is det.
%
%   The floor that every degree but 0 reaches.

any_floor(floor(5.0e-324)).

%!  node_set(:Walk, +From, +Sofar, -Members) is det.
%
%   Each node that Walk reaches, once, at its highest degree, in document order.

node_set(Walk, From, Sofar, Members) :-
    any_floor(Floor),
    node_set(Walk, From, Floor, Sofar, Members).

node_set(Walk, From, Floor, Sofar, Members) :-
    solutions(Walk, From, Floor, Sofar, Found),
    % Sorting is stable, and keeps the first of each key.
    sort(2, @>=, Found, BestFirst),
    (   BestFirst = [member(_, Best, _)|_], atom(Best)
    ->  sort(1, @=<, Found, InOrder),
        joined_members(InOrder, Members)
    ;   sort(1, @<, BestFirst, Members)
    ).

joined_members([member(Key, A, Notes), member(Key, B, Others)|Rest], Members) =>
    joined(A, B, Degree),
    ( Degree == B -> Kept = Others ; Kept = Notes ),
    joined_members([member(Key, Degree, Kept)|Rest], Members).
joined_members([Member|Rest], Members) =>
    Members = [Member|Later],
    joined_members(Rest, Later).
joined_members([], Members) =>
    Members = [].

solutions(Walk, From, Floor, Sofar, Members) :-
    findall(member(Key, Degree, Notes),
            ( call(Walk, From, Floor, Sofar, node(Key, _, _, _), Degree), notes(Notes) ),
            Members).

set_member([First|Rest], Node, Degree, Position) :-
    set_member(Rest, First, 1.0, Position, member(Key, Degree, Notes)),
    node_at(Key, Node),
    set_notes(Notes).

set_member(_, Member, Position, Position, Member).
set_member([Next|Rest], _, Here, Position, Member) :-
    There is Here + 1,
    set_member(Rest, Next, There, Position, Member).

%!  distinct_node(:Walk, +From, +Floor, +Sofar, -Node, -Degree) is nondet.

distinct_node(Walk, From, Floor, Sofar, Node, Degree) :-
    node_set(Walk, From, Floor, Sofar, Members),
    set_member(Members, Node, Degree, _).

%!  numbered_node(:Walk, +Direction, +From, +Sofar, -Focus, -Degree) is nondet.
%
%   Focus is `focus(Node, Position, Size)`. No floor applies: positions count every node.
%   Direction is `forward`, `backward`, or for values, `given`.

numbered_node(Walk, Direction, From, Sofar, focus(Node, Position, Size), Degree) :-
    (   Direction == given
    ->  any_floor(Floor),
        solutions(Walk, From, Floor, Sofar, Members)
    ;   node_set(Walk, From, Sofar, InOrder),
        directed(Direction, InOrder, Members)
    ),
    length(Members, Count),
    Size is float(Count),
    set_member(Members, Node, Degree, Position).

directed(forward, Members, Members).
directed(backward, Members, Reversed) :-
    reverse(Members, Reversed).

%!  nth_node(:Walk, +N, +From, +Sofar, -Node, -Degree) is semidet.
%
%   The Nth solution of a walk that is already in order. The rest is never visited.

nth_node(Walk, N, From, Sofar, Node, Degree) :-
    any_floor(Floor),
    (   N =:= 1
    ->  once(call(Walk, From, Floor, Sofar, Node, Degree))
    ;   Counter = count(0),
        call(Walk, From, Floor, Sofar, Node, Degree),
        arg(1, Counter, Passed),
        Position is Passed + 1,
        nb_setarg(1, Counter, Position),
        Position =:= N
    ->  true
    ).

%!  solution_count(:Walk, +From, -Count:float) is det.
%
%   The size of the set of a walk that reaches no node twice.

solution_count(Walk, From, Count) :-
    any_floor(Floor),
    Counter = count(0),
    (   call(Walk, From, Floor, 1.0, _, _),
        arg(1, Counter, Passed),
        Position is Passed + 1,
        nb_setarg(1, Counter, Position),
        fail
    ;   arg(1, Counter, Total),
        Count is float(Total)
    ).

%!  swept_node(:Walk, +Direction, :Sweep, +From, +Floor, +Sofar, -Node, -Degree) is nondet.
%
%   Run Sweep from each node of Walk, best first, and give each node once. Sweep follows an
%   axis on which all that lies past a node already reached has been reached too, so it stops
%   there. That makes `//a/following-sibling::b` linear.

swept_node(Walk, Direction, Sweep, From, Floor, Sofar, Node, Degree) :-
    node_set(Walk, From, Floor, Sofar, InOrder),
    directed(Direction, InOrder, Directed),
    sort(2, @>=, Directed, Starts),
    trie_new(Reached),
    set_member(Starts, Start, Before, _),
    until_reached(call(Sweep, Start, Floor, Before, Node, Degree), Node, Reached).

until_reached(Goal, Node, Reached) :-
    call(Goal),
    arg(1, Node, Key),
    (   trie_insert(Reached, Key)
    ->  true
    ;   !, fail
    ).

%!  nodes_in_order(:Walk, +From, -Nodes:list) is det.

nodes_in_order(Walk, From, Nodes) :-
    node_set(Walk, From, 1.0, Members),
    member_nodes(Members, Nodes).

member_nodes([], []).
member_nodes([member(Key, _, _)|Members], [Node|Nodes]) :-
    node_at(Key, Node),
    member_nodes(Members, Nodes).

%!  best_degree(:Search, +Need, -Best) is det.
%
%   The highest degree of `call(Search, Floor, Degree)`, or 0 if none reaches Need.
%   Each solution raises the floor, and one of degree 1 ends the search.

best_degree(Search, Need, Best) :-
    Least is max(Need, 5.0e-324),
    Floor = floor(Least),
    notes(Before),
    Found = best(0.0, Before),
    (   call(Search, Floor, Own),
        arg(1, Found, Previous),
        (   number(Own), number(Previous)
        ->  Own > Previous, Degree = Own, Raised is max(Degree, Least)
        ;   joined(Previous, Own, Degree), Degree \== Previous, Raised = Least
        ),
        notes(Notes),
        nb_setarg(1, Found, Degree),
        nb_setarg(2, Found, Notes),
        nb_setarg(1, Floor, Raised),
        Raised >= 1
    ->  Best = Degree
    ;   Found = best(Best, BestNotes),
        set_notes(BestNotes)
    ).

%!  value_table(:Walk, +Kind, +From, -Table) is det.
%
%   Table is a trie from each value among Walk's nodes to the best degree that it has.
%   Looking a value up there makes a join linear.

value_table(Walk, Kind, From, Table) :-
    node_set(Walk, From, 1.0, Members),
    trie_new(Table),
    forall(( set_member(Members, Node, Degree, _), node_value(Kind, Node, Value) ),
           keep_best(Table, Value, Degree)).

%!  each_value(:Walk, +Kind, +From, -Values:list) is det.
%!  graded_texts(:Walk, +From, -Entries:list) is det.

each_value(Walk, Kind, From, Values) :-
    any_floor(Floor),
    findall(Value, ( call(Walk, From, Floor, 1.0, Node, _), node_value(Kind, Node, Value) ), Values).

graded_texts(Walk, From, Entries) :-
    any_floor(Floor),
    findall([Degree, Text],
            ( call(Walk, From, Floor, 1.0, Node, Degree), node_value(string, Node, Text) ),
            Entries).

%!  distinct_text(:Walk, +From, -Text, -Degree) is nondet.
%
%   Each text among Walk's nodes where it first occurs, at the best degree that it has.

distinct_text(Walk, From, Text, Degree) :-
    graded_texts(Walk, From, Entries),
    trie_new(Best),
    forall(member([Own, Each], Entries), keep_best(Best, Each, Own)),
    member([_, Text], Entries),
    trie_delete(Best, Text, Degree).

%!  remembered(+Memory, +Key, :Compute, -Value) is det.
%
%   Value is that of `call(Compute, Value)`, which runs once for each Key. Memory starts as
%   `memory(empty)`, and is part of the query's term, so it goes with it.

remembered(Memory, Key, Compute, Value) :-
    (   Memory = memory(empty)
    ->  trie_new(Trie),
        nb_setarg(1, Memory, Trie)
    ;   Memory = memory(Trie)
    ),
    (   trie_lookup(Trie, Key, Known)
    ->  Value = Known
    ;   once(call(Compute, Value)),
        trie_insert(Trie, Key, Value)
    ).
