:- module(bridge_terms,
          [ encoded/2,                  % +Term, -Parts
            decoded/2                   % +Parts, -Term
          ]).

/** <module> Terms as the flat data that crosses janus

The other half, and the format, are in fuzzylp/terms.py.
*/

:- set_prolog_flag(optimise, true).

%!  decoded(+Parts:list, -Term) is det.

decoded(Parts, Term) :-
    fill(Parts, [Whole], _Variables),
    Term = Whole.

% Each part fills the first of the holes that the parts before it have left.
fill([], [], _).
fill([Part|Parts], [Hole|Holes0], Variables) :-
    (   Part = [Kind|Details]
    ->  part(Kind, Details, Variables, Hole, Members),
        pushed(Members, Holes0, Holes)
    ;   Hole = Part,
        Holes = Holes0
    ),
    fill(Parts, Holes, Variables).

part(compound, [Name, Arity], _, Term, Arguments) :-
    length(Arguments, Arity),
    compound_name_arguments(Term, Name, Arguments).
part(list, [Length], _, List, List) :-
    length(List, Length).
part(var, [Name], Variables, Variable, []) :-
    ( Name == '_' -> true ; memberchk(Name-Variable, Variables) ).
part(string, [Text], _, String, []) :-
    atom_string(Text, String).

pushed([], Stack, Stack).
pushed([Item|Items], Stack0, Stack) :-
    pushed(Items, [Item|Stack0], Stack).

%!  encoded(+Term, -Parts:list) is det.
%
%   Variables are named `_1`, `_2` and so on, in the order of their first appearance.

encoded(Term, Parts) :-
    % The name that `write` gives a variable is its address, which a garbage collection changes.
    copy_term_nat(Term, Copy),
    term_variables(Copy, Variables),
    name_variables(Variables, 1),
    parts([Copy], Parts).

name_variables([], _).
name_variables([Variable|Variables], Number) :-
    atom_concat('_', Number, Name),
    put_attr(Variable, bridge_terms, Name),
    Next is Number + 1,
    name_variables(Variables, Next).

parts([], []).
parts([Term|Pending0], [Part|Parts]) :-
    term_part(Term, Part, Members),
    pushed(Members, Pending0, Pending),
    parts(Pending, Parts).

term_part(Term, Part, Members) :-
    (   ( atom(Term) ; integer(Term) ; float(Term) )
    ->  Part = Term, Members = []
    ;   is_list(Term)
    ->  length(Term, Length),
        Part = [list, Length], Members = Term
    ;   compound(Term)
    ->  compound_name_arguments(Term, Functor, Members),
        format(atom(Name), "~w", [Functor]),
        length(Members, Arity),
        Part = [compound, Name, Arity]
    ;   string(Term)
    ->  Part = [string, Term], Members = []
    ;   get_attr(Term, bridge_terms, Name)
    ->  Part = [var, Name], Members = []
    ;   format(atom(Part), "~w", [Term]),
        Members = []
    ).
