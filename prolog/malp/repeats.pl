:- module(malp_repeats,
          [ malp_row/3,                 % +Run, :Store, -Degree
            malp_first_row/2,           % +Run, +Store
            malp_repeated_row/3,        % +Run, :Store, -Degree
            malp_item/3,                % +Run, ?Item, ?List
            malp_repeats/2              % +Run, -Repeats
          ]).

/** <module> Equal rows of data, and equal items of a list, each count

In the least model they would be one answer. So in the goal of a findall or an aggregate, Run is
`counting(Uses)`, and each row or item that a derivation uses is added there as `Row-Earlier`,
with the number of equal ones before it. Any other Run counts nothing.
*/

:- use_module(library(lists), [append/3, member/2]).

:- meta_predicate
    malp_row(+, 1, -),
    malp_repeated_row(+, 1, -).

%!  malp_row(+Run, :Store, -Degree) is nondet.
%
%   Enumerate the facts of a store.

malp_row(Run, Store, Degree) :-
    (   is_counted(Run, Store)
    ->  numbered_row(Run, Store, Degree, _)
    ;   call(Store, Degree)
    ).

%!  malp_first_row(+Run, +Store) is det.
%!  malp_repeated_row(+Run, :Store, -Degree) is nondet.
%
%   Where a predicate has rules too, its table stands for the first of some equal rows. The rest
%   are enumerated from the store.

malp_first_row(Run, Store) :-
    ( Run = counting(_) -> used(Run, Store, 0) ; true ).

malp_repeated_row(Run, Store, Degree) :-
    is_counted(Run, Store),
    numbered_row(Run, Store, Degree, Earlier),
    Earlier > 0.

is_counted(counting(_), Module:Fact) :-
    functor(Fact, Name, _),
    current_predicate(Module:malp_has_rows/1),
    Module:malp_has_rows(Name),
    !.

numbered_row(Run, Module:Store, Degree, Earlier) :-
    Store =.. [Name|Arguments],
    append(Arguments, [Degree], WithDegree),
    Fact =.. [Name|WithDegree],
    trie_new(Seen),
    call_cleanup(( clause(Module:Fact, Body, Clause),
                   call(Module:Body),
                   ( Module:malp_stated(Clause) -> Earlier = 0 ; seen(Seen, Store, Earlier) )
                 ),
                 trie_destroy(Seen)),
    used(Run, Store, Earlier).

%!  malp_item(+Run, ?Item, ?List) is nondet.
%
%   As member/2.

malp_item(Run, Item, List) :-
    (   Run = counting(_)
    ->  trie_new(Seen),
        call_cleanup(( member(Item, List), seen(Seen, Item, Earlier) ), trie_destroy(Seen)),
        used(Run, [Item], Earlier)
    ;   member(Item, List)
    ).

seen(Seen, Term, Earlier) :-
    copy_term_nat(Term, Key),
    (   trie_lookup(Seen, Key, Earlier)
    ->  true
    ;   Earlier = 0
    ),
    Count is Earlier + 1,
    trie_update(Seen, Key, Count).

used(Run, Row, Earlier) :-
    arg(1, Run, Uses),
    setarg(1, Run, [Row-Earlier|Uses]).

%!  malp_repeats(+Run, -Repeats:list) is det.
%
%   What tells a derivation from those with other copies of its rows. A join may use one row
%   twice, so a repeat also says how often that row was used before.

malp_repeats(counting(Uses), Repeats) :-
    repeats(Uses, Repeats).

repeats([], []).
repeats([Row-Earlier|Before], Repeats) :-
    (   Earlier =:= 0
    ->  repeats(Before, Repeats)
    ;   findall(use, ( member(Other-_, Before), Other == Row ), Times),
        Repeats = [repeat(Row, Earlier, Times)|Rest],
        repeats(Before, Rest)
    ).
