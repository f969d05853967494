:- module(xpath_derivations,
          [ close_use/4                 % +Outer, +Rule, +Head, +Degree
          ]).

/** <module> The notes behind `trace --xpath`: one for each use of a rule of fuzzyXPath
*/

:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(fuzzylp(bridge/bridge), [encoded/2]).
:- use_module(notes, [close_note/3]).

%!  close_use(+Outer, +Rule:integer, +Head, +Degree) is det.

close_use(Outer, Rule, Head, Degree) :-
    abridged(4, Head, Short),
    encoded(Short, Data),
    close_note(Outer, [use, Rule, Data], Degree).

% A node holds its whole subtree, and a step the rest of the query. What only prunes is left out.
abridged(_, Term, _), var(Term) => true.
abridged(_, floor(_), _) => true.
abridged(_, rule(_), Short) => Short = rule('$more').
abridged(Depth, holds(Condition, Focus, Need), Short), nonvar(Need) =>
    abridged(Depth, holds(Condition, Focus, _), Short).
abridged(Depth, focus(Node, 1.0, 1.0), Short) => abridged(Depth, Node, Short).
abridged(_, node(Key, _, _, _), Short) => Short = '$node'(Key).
abridged(_, Term, Short), ( atom(Term) ; number(Term) ; string(Term) ; Term == [] ) => Short = Term.
abridged(Depth, Term, Short), ( Depth =:= 0 ; \+ compound(Term) ) => Short = '$more'.
abridged(_, [First, Second], Short), maplist(plain, [First, Second]) => Short = [First, Second].
abridged(Depth, [First|Rest], Short) =>
    Inner is Depth - 1,
    abridged(Inner, First, Shown),
    ( ( Rest == [] ; Shown == '$more' ) -> Short = [Shown] ; Short = [Shown, '$more'] ).
abridged(Depth, Term, Short) =>
    compound_name_arguments(Term, Name, Arguments),
    Inner is Depth - 1,
    maplist(abridged(Inner), Arguments, Shown),
    compound_name_arguments(Short, Name, Shown).

plain(Term) :- ( atom(Term) ; number(Term) ), !.
