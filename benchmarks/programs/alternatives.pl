% The designs that fuzzylp passed over, for alternatives.py.

:- use_module(library(sgml), [load_structure/3]).

% Answers cross as numbers and axes need parents, so what is read must also be numbered.
load_markup(Markup, done) :-
    set_prolog_flag(gc, false),
    open_string(Markup, Stream),
    load_structure(Stream, Document, [dialect(xml), space(preserve)]),
    phrase(numbered(Document, 0, 0, _, _), Nodes),
    compound_name_arguments(Table, nodes, Nodes),
    b_setval(nodes, Table),
    b_setval(document, Document),
    set_prolog_flag(gc, true).

numbered([], _, Last, Last, []) --> [].
numbered([Item|Items], Parent, Previous, End, [Node|Nodes]) -->
    [Node],
    { Key is Previous + 1 },
    (   { Item = element(Name, Attributes, Content) }
    ->  { Node = node(Key, Parent, Last, element(Name, Attributes, Children)) },
        numbered(Content, Key, Key, Last, Children)
    ;   { Node = node(Key, Parent, Key, text(Item)), Last = Key }
    ),
    numbered(Items, Parent, Last, End, Nodes).

% //book[@price < 30 avg @year < 2000]/title, written out by hand in both styles.

degree(Attributes, Degree) :-
    ( below(price, 30, Attributes) -> Cheap = 1 ; Cheap = 0 ),
    ( below(year, 2000, Attributes) -> Old = 1 ; Old = 0 ),
    Degree is (Cheap + Old) / 2.0.

below(Name, Bound, Attributes) :-
    memberchk(Name=Text, Attributes),
    atom_number(Text, Number),
    Number < Bound.

by_solutions(Degrees) :-
    b_getval(document, Document),
    findall(Degree, solution(Document, Degree), Degrees).

solution([Node|Siblings], Degree) :-
    (   Node = element(Name, Attributes, Children),
        (   Name == book,
            degree(Attributes, Degree),
            Degree > 0,
            memberchk(element(title, _, _), Children)
        ;   solution(Children, Degree)
        )
    ;   solution(Siblings, Degree)
    ).

by_tv_tree(Degrees) :-
    b_getval(document, Document),
    tv_tree(Document, Tree),
    phrase(degrees(Tree, 1.0), Degrees).

tv_tree([], []).
tv_tree([Node|Siblings], Tree) :-
    (   Node = element(Name, Attributes, Children)
    ->  (   Name == book,
            degree(Attributes, Degree),
            Degree > 0,
            memberchk(element(title, _, Title), Children)
        ->  Here = tv(Degree, [Title, [], []])
        ;   Here = []
        ),
        Tree = tv(1.0, [Here, Below, Beside]),
        tv_tree(Children, Below),
        tv_tree(Siblings, Beside)
    ;   tv_tree(Siblings, Tree)
    ).

degrees([], _) --> [].
degrees(tv(Factor, [Here, Below, Beside]), Sofar) -->
    { Product is Sofar * Factor },
    ( { Here = tv(Own, _), Degree is Product * Own } -> [Degree] ; [] ),
    degrees(Below, Product),
    degrees(Beside, Product).
