:- module(malp_answer_sets,
          [ order_of/3,                 % +Lattice, +Round, -Order
            term_key/2,                 % +Term, -Key
            key_term/2,                 % +Key, ?Term
            plain_term/2,               % +Key, -Term
            improvements/6,             % :Goal, ?Instance, ?Degree, +Order, +Set, -Changes
            drained/3                   % +Changes, +Set, -Answers
          ]).

/** <module> Sets of answers, each at the best degree found for it so far

A set is a trie from keys to degrees. A ground term is its own key; any other has the key
`open(Plain, Goals)`, where Goals put back what was attached to its variables.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(fuzzylp(lattice/bounds), [malp_leq/3]).
:- use_module(fuzzylp(lattice/convergence), [risen/5]).
:- use_module(fuzzylp(lattice/order), [joined/4]).

:- meta_predicate improvements(0, ?, ?, +, +, -).

%!  order_of(+Lattice, +Round, -Order) is det.
%
%   Order is `Kind(Lattice, Bottom, Round)`. The compiler states the Kind in malp_order/1:
%   numbers that are truer when `rising` or `falling`, another `chain`, or a `partial` order.

order_of(Lattice, Round, Order) :-
    Lattice:malp_order(Kind),
    Lattice:bot(Bottom),
    !,
    Order =.. [Kind, Lattice, Bottom, Round].

%!  term_key(+Term, -Key) is det.
%!  key_term(+Key, ?Term) is semidet.

term_key(Term, Key) :-
    (   ground(Term)
    ->  Key = Term
    ;   term_attvars(Term, [])
    ->  Key = open(Term, [])
    ;   copy_term(Term, Plain, Goals),
        Key = open(Plain, Goals)
    ).

key_term(open(Term, Goals), Instance) :-
    !,
    Instance = Term,
    maplist(call, Goals).
key_term(Term, Term).

%!  plain_term(+Key, -Term) is det.
%
%   As key_term/2, without what was attached to the variables.

plain_term(Key, Term) :-
    (   Key = open(Plain, _)
    ->  Term = Plain
    ;   Term = Key
    ).

%!  improvements(:Goal, ?Instance, ?Degree, +Order, +Set, -Changes:list(pair)) is det.
%
%   Add the solutions of Goal to Set. Changes has `Key-Best` for each that changed it, in order.

improvements(Goal, Instance, Degree, Order, Set, Changes) :-
    findall(Change, improving(Goal, Instance, Degree, Order, Set, Change), Found),
    (   Order = partial(_, _, _),
        Found \== [],
        trie_gen(Set, open(_, _))
    ->  overlaps(Order, Set, Joined),
        append(Found, Joined, Changes)
    ;   Changes = Found
    ).

improving(Goal, Instance, Degree, Order, Set, Key-Best) :-
    call(Goal),
    (   ground(Instance)
    ->  Key = Instance
    ;   term_key(Instance, Key)
    ),
    (   trie_lookup(Set, Key, Old)
    ->  better(Order, Old, Degree, Best),
        trie_update(Set, Key, Best)
    ;   above_bottom(Order, Degree),
        trie_insert(Set, Key, Degree),
        Best = Degree
    ).

above_bottom(rising(_, Bottom, _), Degree) :- Degree > Bottom.
above_bottom(falling(_, Bottom, _), Degree) :- Degree < Bottom.
above_bottom(chain(Lattice, Bottom, _), Degree) :- \+ malp_leq(Lattice:leq, Degree, Bottom).
above_bottom(partial(Lattice, Bottom, _), Degree) :- \+ malp_leq(Lattice:leq, Degree, Bottom).

better(rising(Lattice, _, Round), Old, New, Best) :-
    New > Old,
    risen(Lattice, Round, Old, New, Best).
better(falling(Lattice, _, Round), Old, New, Best) :-
    New < Old,
    risen(Lattice, Round, Old, New, Best).
better(chain(Lattice, _, Round), Old, New, Best) :-
    \+ malp_leq(Lattice:leq, New, Old),
    risen(Lattice, Round, Old, New, Best).
better(partial(Lattice, _, Round), Old, New, Best) :-
    joined(Lattice, Old, New, Supremum),
    Supremum \== Old,
    risen(Lattice, Round, Old, Supremum, Best).

% Where degrees are incomparable, `p(a, _)` and `p(_, b)` each give only a part of the degree of
% `p(a, b)`, so that needs an answer of its own.
overlaps(Order, Set, Changes) :-
    findall(Key-Degree, trie_gen(Set, Key, Degree), Answers),
    findall(Change,
            improving(overlap(Answers, Instance, Degree), Instance, Degree, Order, Set, Change),
            Found),
    (   Found == []
    ->  Changes = []
    ;   overlaps(Order, Set, More),
        append(Found, More, Changes)
    ).

overlap(Answers, Instance, Degree) :-
    Open = open(_, _),
    member(Open-Degree, Answers),
    member(Other-_, Answers),
    Other \== Open,
    key_term(Open, Instance),
    key_term(Other, Instance),
    acyclic_term(Instance).

%!  drained(+Changes:list(pair), +Set, -Answers:list(pair)) is det.
%
%   Answers has `Key-Degree` for each key of Changes, where it first stands. They leave Set.

drained([], _, []).
drained([Key-_|Changes], Set, Answers) :-
    (   trie_delete(Set, Key, Degree)
    ->  Answers = [Key-Degree|Rest]
    ;   Answers = Rest
    ),
    drained(Changes, Set, Rest).
