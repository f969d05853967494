:- encoding(utf8).
:- use_module(fuzzylp(xml/axes)).
:- use_module(fuzzylp(xml/tree)).
:- use_module(fuzzylp(xpath/functions)).
:- use_module(fuzzylp(xpath/notes)).
:- use_module(fuzzylp(xpath/sets)).

% <r><a i="1">x</a><b/><a>y</a></r>, with the keys r 2, a 3, x 4, b 5, a 6 and y 7.
% Two more a children of r came in an earlier batch.
sample(Key, Node) :-
    build_tree([2-[a-2]], [6, 2, 2, 3, 2, 1, 0], [1, a, b, 1, a, r, 0],
               [y, [], [], x, [i-'1'], [], 0]),
    set_notes([]),
    node_at(Key, Node).

keys(Axis, Test, From, Keys) :-
    sample(From, Start),
    findall(Key, axis(Axis, Test, Start, node(Key, _, _, _)), Keys).

% A walk that reaches the node 5 twice.
twice(_, _, _, Node, Degree) :-
    member(Key-Degree, [5-0.2, 3-0.5, 5-0.8]),
    node_at(Key, Node).

:- begin_tests(xml_axes).

test(descendant, Keys == [3, 6]) :- keys(descendant, local(a), 1, Keys).
test(following, Keys == [5, 6, 7]) :- keys(following, node, 3, Keys).
test(preceding_skips_ancestors, Keys == [5, 4, 3]) :- keys(preceding, node, 7, Keys).
test(preceding_sibling, Keys == [5, 3]) :- keys(preceding_sibling, element, 6, Keys).

test(an_attribute_is_found_again_by_its_key, Text == '1') :-
    keys(attribute, attribute(i), 3, [Key]),
    Key > 3, Key < 4,
    node_at(Key, Attribute),
    string_value(Attribute, Text).

test(namesakes_count_on_from_earlier_batches, all(Key-Count == [3-2, 5-0, 6-3])) :-
    sample(2, Top),
    child_element(Top, node(Key, _, _, _), Count).

test(string_of_nodes, Text == xy) :-
    sample(2, Top),
    function(string_of_nodes, [[Top]], Text).

test(a_set_keeps_the_best_of_each_node, Set == [member(3, 0.5, []), member(5, 0.8, [])]) :-
    sample(1, Root),
    node_set(twice, Root, 1.0, Set).

test(contains_minds_the_case, all(Part == ['', 'É', 'Σa', 'aB'])) :-
    member(Part, ['', 'É', 'é', 'Σa', 'σa', 'aB', ab]),
    crisp_test(contains, ['ÉΣaB', Part]).

test(a_count_is_of_solutions, Count == 3.0) :-
    sample(1, Root),
    solution_count(twice, Root, Count).

:- end_tests(xml_axes).
