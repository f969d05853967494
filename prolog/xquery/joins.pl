:- module(xquery_joins,
          [ index_nodes/3,              % :Keyed, ?Node, -Index
            indexed_node/4              % +Index, :Probe, -Node, -Degree
          ]).

/** <module> Indexes for joins on equal text

An index is a trie from a text to the nodes that have it, as `Key-Degree` in document order.
*/

:- use_module(fuzzylp(xml/tree), [node_at/2]).
:- autoload(library(lists), [member/2]).
:- autoload(library(pairs), [group_pairs_by_key/2]).

:- meta_predicate
    index_nodes(3, ?, -),
    indexed_node(+, 2, -, -).

%!  index_nodes(:Keyed, ?Node, -Index) is det.
%
%   Index the solutions of `call(Keyed, Node, Text, Degree)`. Node is left unbound.

index_nodes(Keyed, Node, Index) :-
    findall(Text-(Key-Degree), ( call(Keyed, Node, Text, Degree), arg(1, Node, Key) ), Pairs),
    sort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    trie_new(Index),
    forall(member(Text-Members, Groups), trie_insert(Index, Text, Members)).

%!  indexed_node(+Index, :Probe, -Node, -Degree) is nondet.
%
%   Each node that has a text of `call(Probe, Text, _)`, once, in document order.

indexed_node(Index, Probe, Node, Degree) :-
    findall(Member,
            ( call(Probe, Text, _), trie_lookup(Index, Text, Members), member(Member, Members) ),
            Found),
    sort(Found, InOrder),
    member(Key-Degree, InOrder),
    node_at(Key, Node).
