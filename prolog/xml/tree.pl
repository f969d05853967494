:- module(xml_tree,
          [ load_tree/5,                % +Loader, +Count, +Services, +Earlier, -Done
            build_tree/4,               % +Earlier, +Parents, +Labels, +Contents
            add_tree/2,                 % +Columns, -Key
            node_at/2,                  % +Key, -Node
            root_of/2,                  % +Node, -Root
            children/2,                 % +Node, -Children
            attribute_node/2,           % +Element, -Attribute
            namespace_node/2,           % +Element, -Namespace
            earlier_children/2,         % +Node, -Counts
            is_shadowed/2,              % +Local, +Key
            string_value/2,             % +Node, -Text
            service/2                   % +Request, -Reply
          ]).

/** <module> The loaded document

A node is `node(Key, ParentKey, LastKey, Item)`. Keys rise in document order, from 1 at the root,
and LastKey is that of the node's last descendant. An item is one of

  - `element(Name, Attributes, Children)`: Name is `Local` or `Uri-Local`, an attribute is
    `Name-Value` with its name as `{uri}local`, and the children are nodes;
  - `document(Children)`, `text(Text)`, `comment(Text)`, `instruction(Target, Text)`;
  - `attribute(Name, Value)`, `namespace(Prefix, Uri)`.

The last two are made when visited. Their keys are their element's plus a fraction, in steps of
2^-24: namespaces below a half, and attributes from there on. `services.py` decodes them too.
A value that stands among nodes has the key `[Kind, Value]` and the item `value(Kind, Value)`.
Nodes share their subtrees, so are never copied: collect keys instead.
*/

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(bridge/bridge), [callback/3]).

%!  load_tree(+Loader, +Count, +Services, +Earlier, -Done) is det.
%
%   Make this engine's document of Count nodes, of which the callback Services knows. Loader is
%   `native` or `columns`. Earlier is described at earlier_children/2.

load_tree(Loader, Count, Services, Earlier, done) :-
    b_setval(xml_services, Services),
    % Nearly all that is made here stays, so collecting garbage would only cost time.
    set_prolog_flag(gc, false),
    % Growing in one step spares moving the stack again and again.
    Cells is 24 * Count,
    set_prolog_stack(global, min_free(Cells)),
    load_by(Loader, Services, Earlier),
    set_prolog_stack(global, min_free(500000)),
    set_prolog_flag(gc, true).

% store/_native.c defines the module xml_native.
load_by(native, Services, Earlier) :-
    xml_native:native_table(Services, Table),
    keep_tree(Earlier, Table).
% Asking for the columns, rather than taking them as an argument, spares a copy.
load_by(columns, _, Earlier) :-
    service([columns], [Parents, Labels, Contents]),
    build_tree(Earlier, Parents, Labels, Contents).

% A node is the argument of Table that its key says.
keep_tree(Earlier, Table) :-
    b_setval(xml_nodes, Table),
    b_setval(xml_earlier, Earlier),
    trie_new(Shadowed),
    b_setval(xml_shadowed, Shadowed).

%!  build_tree(+Earlier, +Parents, +Labels, +Contents) is det.
%
%   The three columns have the last node first.

build_tree(Earlier, Parents, Labels, Contents) :-
    length(Parents, Count),
    nodes(Parents, Labels, Contents, Count, 0, Count, [], [], [], Nodes),
    compound_name_arguments(Table, nodes, Nodes),
    keep_tree(Earlier, Table).

% Siblings are the children gathered so far for Open, which is still to come; End is the key of
% its last descendant. Outer has the same for the parents above.
nodes([], [], [], _, _, _, _, _, Nodes, Nodes).
nodes([Parent|Parents], [Label|Labels], [Content|Contents], Key, Open, End, Siblings, Outer,
      Later, Nodes) :-
    Previous is Key - 1,
    (   Open == Key
    ->  Last = End, Children = Siblings,
        Outer = [family(Open1, End1, Siblings1)|Outer1]
    ;   Last = Key, Children = [],
        Open1 = Open, End1 = End, Siblings1 = Siblings, Outer1 = Outer
    ),
    (   integer(Label)
    ->  item(Label, Content, Children, Item)
    ;   Content == 0
    ->  Item = element(Label, [], Children)
    ;   Item = element(Label, Content, Children)
    ),
    Node = node(Key, Parent, Last, Item),
    (   Open1 == Parent
    ->  nodes(Parents, Labels, Contents, Previous, Parent, End1, [Node|Siblings1], Outer1,
              [Node|Later], Nodes)
    ;   nodes(Parents, Labels, Contents, Previous, Parent, Last, [Node],
              [family(Open1, End1, Siblings1)|Outer1], [Node|Later], Nodes)
    ).

item(0, _, Children, document(Children)).
item(1, Text, _, text(Text)).
item(2, Text, _, comment(Text)).
item(3, Target-Text, _, instruction(Target, Text)).
item(4, Name-Value, _, attribute(Name, Value)).

%!  add_tree(+Columns:list, -Key) is det.
%
%   Add a node that a query has made. It stays on backtracking, so it is copied off the trail.

add_tree([Parents, Labels, Contents], Key) :-
    b_getval(xml_nodes, Table),
    functor(Table, _, Room),
    ( nb_current(xml_last, Taken) -> true ; Taken = Room ),
    length(Parents, Count),
    Key is Taken + 1,
    Last is Taken + Count,
    nb_setval(xml_last, Last),
    nodes(Parents, Labels, Contents, Last, 0, Last, [], [], [], Built),
    duplicate_term(Built, Nodes),
    ( Last =< Room -> Roomy = Table ; larger_table(Table, Last, Roomy) ),
    forall(lists:member(Node, Nodes), ( arg(1, Node, Place), nb_linkarg(Place, Roomy, Node) )).

larger_table(Table, Spare, Larger) :-
    compound_name_arguments(Table, Name, Nodes),
    findall(none, between(1, Spare, _), Blanks),
    lists:append(Nodes, Blanks, All),
    compound_name_arguments(Larger, Name, All),
    nb_linkval(xml_nodes, Larger).

%!  node_at(+Key, -Node) is semidet.

node_at(Key, Node) :-
    b_getval(xml_nodes, Table),
    (   integer(Key)
    ->  arg(Key, Table, Node)
    ;   Key = [Kind, Value]
    ->  Node = node(Key, 0, 0, value(Kind, Value))
    ;   Owner is truncate(Key),
        arg(Owner, Table, node(_, _, _, element(_, Attributes, _))),
        Position is truncate((Key - Owner - 0.5) * 16777216),
        Node = node(Key, Owner, Owner, Item),
        fractional_item(Position, Key, Attributes, Item)
    ).

% Python finds a far attribute at once, where walking the list to each would be quadratic.
fractional_item(Position, Key, Attributes, Item) :-
    (   Position < 0
    ->  service([name_and_value, Key], [Prefix, Uri]),
        Item = namespace(Prefix, Uri)
    ;   Position < 64
    ->  once(slot(Attributes, 0, Name-Value, Position)),
        Item = attribute(Name, Value)
    ;   service([name_and_value, Key], [Name, Value]),
        Item = attribute(Name, Value)
    ).

%!  root_of(+Node, -Root) is det.
%
%   A query may join several documents. The keys of each then follow those of the one before.

root_of(Node, Root) :-
    Node = node(Key, Parent, _, _),
    node_at(1, First),
    (   ( \+ number(Key) ; arg(3, First, Last), Key < Last + 1 )
    ->  Root = First
    ;   node_at(Parent, Above)
    ->  root_of(Above, Root)
    ;   Root = Node
    ).

%!  children(+Node, -Children:list) is semidet.

children(node(_, _, _, Item), Children) :-
    (   Item = element(_, _, Children)
    ->  true
    ;   Item = document(Children)
    ).

%!  attribute_node(+Element, -Attribute) is nondet.
%!  namespace_node(+Element, -Namespace) is nondet.

attribute_node(node(Owner, _, _, element(_, Attributes, _)),
               node(Key, Owner, Owner, attribute(Name, Value))) :-
    slot(Attributes, 0, Name-Value, Slot),
    Key is Owner + 0.5 + Slot / 16777216.0.

namespace_node(node(Owner, _, _, element(_, _, _)),
               node(Key, Owner, Owner, namespace(Prefix, Uri))) :-
    service([namespaces, Owner], Namespaces),
    slot(Namespaces, 1, Prefix-Uri, Slot),
    Key is Owner + Slot / 16777216.0.

slot([First|Rest], Here, Pair, Slot) :-
    (   Pair = First, Slot = Here
    ;   Next is Here + 1, slot(Rest, Next, Pair, Slot)
    ).

%!  earlier_children(+Node, -Counts:list(pair)) is det.
%
%   The children that Node had in earlier batches of a streamed file, as `Name-Count`.

earlier_children(node(Key, _, _, _), Counts) :-
    b_getval(xml_earlier, Earlier),
    (   Earlier \== [],
        memberchk(Key-Found, Earlier)
    ->  Counts = Found
    ;   Counts = []
    ).

%!  is_shadowed(+Local, +Key) is semidet.
%
%   This element has a prefix, and a sibling of the same Local name has none.

is_shadowed(Local, Key) :-
    b_getval(xml_shadowed, Known),
    (   trie_lookup(Known, Local, _)
    ->  true
    ;   service([shadowed, Local], Keys),
        forall(lists:member(Each, [Local|Keys]), trie_insert(Known, Each, true))
    ),
    trie_lookup(Known, Key, _).

%!  string_value(+Node, -Text:atom) is det.

string_value(node(_, _, _, Item), Text) :-
    item_text(Item, Text).

item_text(element(_, _, Children), Text) :- joined_text(Children, Text).
item_text(document(Children), Text) :- joined_text(Children, Text).
item_text(text(Text), Text).
item_text(value(_, Text), Text).
item_text(comment(Text), Text).
item_text(instruction(_, Text), Text).
item_text(attribute(_, Text), Text).
item_text(namespace(_, Text), Text).

joined_text(Children, Text) :-
    (   Children = [node(_, _, _, text(Only))]
    ->  Text = Only
    ;   phrase(texts(Children), Texts),
        atomic_list_concat(Texts, Text)
    ).

texts([]) --> [].
texts([node(_, _, _, Item)|Nodes]) -->
    (   { Item = text(Text) }
    ->  [Text]
    ;   { Item = element(_, _, Children) }
    ->  texts(Children)
    ;   []
    ),
    texts(Nodes).

%!  service(+Request:list, -Reply) is det.
%
%   Ask Python for what is too seldom needed to load: `[Name|Arguments]`, see `services.py`.

service(Request, Reply) :-
    b_getval(xml_services, Services),
    callback(Services, Request, Reply).
