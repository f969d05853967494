:- module(specialiser_repetition,
          [ ancestor/2,                 % +Goal, -Ancestor
            repeats/4                   % +Goal, +Ancestors, -General, -Numbers
          ]).

/** <module> Telling a loop from a walk over the query

A call repeats an ancestor if they differ only in numbers and variables. A call for a part of the
query never does, since that part is smaller.
*/

:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2]).

%!  ancestor(+Goal, -Ancestor) is det.
%
%   Goal as it is now, whatever becomes of its variables.

ancestor(Goal, Ancestor) :-
    copy_term_nat(Goal, Ancestor),
    term_variables(Ancestor, Variables),
    maplist(=('$any'), Variables).

%!  repeats(+Goal, +Ancestors:list, -General, -Numbers:list) is semidet.
%
%   General is Goal with a new variable for each number that has changed, so that a counter is
%   not unfolded for ever. Numbers has `Variable = Number` for each.

repeats(Goal, Ancestors, General, Numbers) :-
    functor(Goal, Name, Arity),
    functor(Ancestor, Name, Arity),
    member(Ancestor, Ancestors),
    generalised(Ancestor, Goal, General, Numbers, []),
    !.

generalised(Old, New, General) -->
    (   { compound(New) }
    ->  { Old =.. [Name|Olds], New =.. [Name|News] },
        all_generalised(Olds, News, Generals),
        { General =.. [Name|Generals] }
    ;   { Old == New }
    ->  { General = New }
    ;   { Old == '$any' ; number(Old) }
    ->  ( { number(New) } -> [General = New] ; { var(New), General = New } )
    ).

all_generalised([], [], []) --> [].
all_generalised([Old|Olds], [New|News], [General|Generals]) -->
    generalised(Old, New, General),
    all_generalised(Olds, News, Generals).
