:- module(xpath_degrees,
          [ use_rules/1,                % +Rules
            in_scale/1,                 % +Goal
            joined/3,                   % +Degree, +Other, -Supremum
            keep_best/3,                % +Trie, +Key, +Degree
            scale_answer/3              % +Rules, +Question, -Answer
          ]).

/** <module> Degrees, for the predicates that gather the rules' solutions

Numbers compare as they are. A degree that is text is a matter for the rules' lattice_scale.pl.
*/

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(bridge/bridge), [encoded/2]).

use_rules(Rules) :-
    b_setval(xpath_rules, Rules).

in_scale(Goal) :-
    b_getval(xpath_rules, Rules),
    call(Rules:Goal).

joined(Degree, Other, Supremum) :-
    (   number(Degree), number(Other)
    ->  Supremum is max(Degree, Other)
    ;   in_scale(supremum(Degree, Other, Supremum))
    ).

%!  keep_best(+Trie, +Key, +Degree) is det.

keep_best(Trie, Key, Degree) :-
    ( trie_lookup(Trie, Key, Before) -> joined(Before, Degree, Best) ; Best = Degree ),
    trie_update(Trie, Key, Best).

%!  scale_answer(+Rules, +Question:list, -Answer) is det.

scale_answer(Rules, [term, Degree], [Data, Text]) :-
    Rules:as_term(Degree, Term),
    term_to_atom(Term, Text),
    encoded(Term, Data).
scale_answer(Rules, [supremum, Degree, Other], Supremum) :-
    Rules:supremum(Degree, Other, Supremum).
