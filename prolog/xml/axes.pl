:- module(xml_axes,
          [ axis/4,                     % +Axis, +Test, +From, -Node
            counted_axis/5,             % +Axis, +Test, +From, -Node, -Passed
            child_element/3,            % +From, -Child, -Namesakes
            levels_between/3            % +Upper, +Lower, -Levels
          ]).

/** <module> XPath's axes and node tests

Crisp navigation over the nodes of xml_tree. Each axis gives its nodes in its own order.
*/

:- set_prolog_flag(optimise, true).
:- use_module(tree,
              [ attribute_node/2, children/2, earlier_children/2, is_shadowed/2,
                namespace_node/2, node_at/2, root_of/2
              ]).
:- autoload(library(assoc), [empty_assoc/1, get_assoc/3, list_to_assoc/2, put_assoc/4]).

%!  axis(+Axis, +Test, +From, -Node) is nondet.

axis(child, Test, From, Node) :-
    children(From, Children),
    passing_member(Children, Test, Node).
axis(descendant, Test, node(Key, _, Last, _), Node) :-
    integer(Key),
    Last > Key,
    First is Key + 1,
    passing_between(First, Last, Test, Node).
axis(descendant_or_self, Test, From, Node) :-
    (   axis(self, Test, From, Node)
    ;   axis(descendant, Test, From, Node)
    ).
axis(self, Test, Node, Node) :-
    passes(Test, Node).
axis(attribute, Test, From, Node) :-
    (   Test = attribute(Name)
    ->  Node = node(_, _, _, attribute(Name, _)),
        once(attribute_node(From, Node))
    ;   attribute_node(From, Node),
        passes(Test, Node)
    ).
axis(namespace, Test, From, Node) :-
    namespace_node(From, Node),
    axis(self, Test, Node, _).
axis(parent, Test, node(_, Parent, _, _), Node) :-
    node_at(Parent, Node),
    axis(self, Test, Node, _).
axis(ancestor, Test, node(_, Key, _, _), Node) :-
    node_at(Key, Parent),
    axis(ancestor_or_self, Test, Parent, Node).
axis(ancestor_or_self, Test, From, Node) :-
    (   axis(self, Test, From, Node)
    ;   axis(ancestor, Test, From, Node)
    ).
axis(following_sibling, Test, node(Key, Parent, Last, _), Node) :-
    integer(Key),
    Parent > 0,
    After is Last + 1,
    Next = node(_, Parent, _, _),
    node_at(After, Next),
    (   axis(self, Test, Next, Node)
    ;   axis(following_sibling, Test, Next, Node)
    ).
axis(preceding_sibling, Test, node(Key, Parent, _, _), Node) :-
    integer(Key),
    Parent > 0,
    Before is Key - 1,
    Before > Parent,
    child_above(Before, Parent, Previous),
    (   axis(self, Test, Previous, Node)
    ;   axis(preceding_sibling, Test, Previous, Node)
    ).
axis(following, Test, From, Node) :-
    From = node(Key, _, Last, _),
    number(Key),
    root_of(From, node(_, _, End, _)),
    First is Last + 1,
    passing_between(First, End, Test, Node).
axis(preceding, Test, From, Node) :-
    From = node(Key, _, _, _),
    number(Key),
    root_of(From, node(Root, _, _, _)),
    Here is truncate(Key),
    Farthest is Here - Root,
    between(1, Farthest, Distance),
    Before is Here - Distance,
    node_at(Before, Node),
    Node = node(_, _, Last, _),
    Last < Here,
    passes(Test, Node).

% Leaves no choice point on the last node, so that a walk down a deep tree runs in place.
passing_member([First|Rest], Test, Node) :-
    (   passes(Test, First)
    ->  (   Rest == []
        ->  Node = First
        ;   ( Node = First ; passing_member(Rest, Test, Node) )
        )
    ;   passing_member(Rest, Test, Node)
    ).

passing_between(First, Last, Test, Node) :-
    b_getval(xml_nodes, Table),
    between(First, Last, Key),
    arg(Key, Table, Node),
    passes(Test, Node).

child_above(Key, Parent, Child) :-
    node_at(Key, Node),
    Node = node(_, Above, _, _),
    (   Above == Parent
    ->  Child = Node
    ;   child_above(Above, Parent, Child)
    ).

%!  passes(+Test, +Node) is semidet.

passes(Test, node(Key, _, _, Item)) :-
    (   Test = local(Local)
    ->  Item = element(Name, _, _),
        (   Name == Local
        ->  true
        ;   Name = _-Local,
            \+ is_shadowed(Local, Key)
        )
    ;   item_passes(Test, Item)
    ).

item_passes(any_prefix(Local), element(Name, _, _)) :-
    ( Name == Local -> true ; Name = _-Local ).
item_passes(attribute_named(Local, Qualified), attribute(Name, _)) :-
    ( Name == Local -> true ; sub_atom(Name, _, _, 0, Qualified) ).
item_passes(name(Name), element(Name, _, _)).
item_passes(element_in(Uri), element(Uri-_, _, _)).
item_passes(element, element(_, _, _)).
item_passes(container, Item) :-
    (   Item = element(_, _, _)
    ->  true
    ;   Item = document(_)
    ).
item_passes(node, _).
item_passes(text, text(_)).
item_passes(filled(Test), Item) :-
    item_passes(Test, Item),
    \+ ( Item = text(Text), split_string(Text, "", " \t\r\n", [""]) ).
item_passes(leaf(Test), Item) :-
    Item \= element(_, _, _),
    item_passes(Test, Item).
item_passes(comment, comment(_)).
item_passes(instruction, instruction(_, _)).
item_passes(instruction(Target), instruction(Target, _)).
item_passes(attribute_in(Start), attribute(Name, _)) :-
    sub_atom(Name, 0, _, _, Start).
item_passes(namespace(Prefix), namespace(Prefix, _)).

%!  counted_axis(+Axis, +Test, +From, -Node, -Passed:integer) is nondet.
%
%   As axis/4, with the number of nodes that the axis gave before Node.

counted_axis(Axis, Test, From, Node, Passed) :-
    (   Axis == child
    ->  earlier_children(From, Counts),
        count_passing(Counts, Test, 0, Earlier)
    ;   Earlier = 0
    ),
    Counter = count(Earlier),
    axis(Axis, Test, From, Node),
    arg(1, Counter, Passed),
    Next is Passed + 1,
    nb_setarg(1, Counter, Next).

count_passing([], _, Total, Total).
count_passing([Name-Count|Counts], Test, Total0, Total) :-
    (   passes(Test, node(0, 0, 0, element(Name, [], [])))
    ->  Total1 is Total0 + Count
    ;   Total1 = Total0
    ),
    count_passing(Counts, Test, Total1, Total).

%!  child_element(+From, -Child, -Namesakes:integer) is nondet.
%
%   Child is a child element of From, with that many earlier siblings of its name.

child_element(From, Child, Namesakes) :-
    children(From, Children),
    Children \== [],
    earlier_children(From, Earlier),
    ( Earlier == [] -> empty_assoc(Counts) ; list_to_assoc(Earlier, Counts) ),
    numbered_element(Children, Counts, Child, Namesakes).

numbered_element([First|Rest], Counts0, Child, Namesakes) :-
    (   First = node(_, _, _, element(Name, _, _))
    ->  ( get_assoc(Name, Counts0, Count) -> true ; Count = 0 ),
        (   Rest == []
        ->  Child = First, Namesakes = Count
        ;   (   Child = First, Namesakes = Count
            ;   Next is Count + 1,
                put_assoc(Name, Counts0, Next, Counts),
                numbered_element(Rest, Counts, Child, Namesakes)
            )
        )
    ;   numbered_element(Rest, Counts0, Child, Namesakes)
    ).

%!  levels_between(+Upper, +Lower, -Levels) is det.
%
%   The number of elements on the way down from Upper to Lower, Lower included.

levels_between(Upper, Lower, Levels) :-
    Upper = node(Top, _, _, _),
    findall(Key, ( axis(ancestor_or_self, element, Lower, node(Key, _, _, _)), Key > Top ), Keys),
    length(Keys, Levels).
