:- module(tuning_instances,
          [ instances/4                 % +Module, +Count, +Calls, -Result
          ]).

/** <module> Every step that some calls rest on, as tables of numbers
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module(fuzzylp(proofs/steps), [answer_node/4, node_count/1, node_step/4]).

%!  instances(+Module, +Count, +Calls:list, -Result:list) is det.
%
%   Result is [Nodes, Size, Tables, Hidden]: the node of each call; how many nodes there are; for
%   each clause, `Number-Rows` with a node and the slots in each row; and which of the Count
%   unknowns were asked for their value, as they are only by rules that do not record.

instances(Module, Count, Calls, [Nodes, Size, Tables, Hidden]) :-
    functor(Choice, choice, Count),
    nb_setval(tuning_choice, Choice),
    nb_setval(tuning_asked, []),
    maplist(call_node, Calls, Nodes),
    findall(Row, row(Module, Row), Rows),
    keysort(Rows, Sorted),
    group_pairs_by_key(Sorted, Tables),
    node_count(Size),
    nb_getval(tuning_asked, Hidden).

call_node(Call, Node) :-
    answer_node(Call, Call, any, Node).

% Listing one node's steps makes more nodes.
row(Module, Clause-[Node|Cells]) :-
    between(0, inf, Node),
    ( node_count(Node) -> !, fail ; true ),
    node_step(Module, Node, _, malp_step(Clause, _, Slots)),
    maplist(cell, Slots, Cells).

cell(Slot, Cell), var(Slot) => Cell = 1.5NaN.
cell(malp_node(Node, _), Cell) => Cell = Node.
cell(Number, Cell) => Cell = Number.
