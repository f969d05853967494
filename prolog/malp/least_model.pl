:- module(malp_least_model,
          [ malp_least/4,               % :Goal, ?Variables, ?Derived, -Degree
            least_answers/4,            % :Goal, ?Variables, ?Derived, -Answers
            ranked_answers/4,           % :Goal, ?Variables, ?Derived, -Ranked
            ranked_call/3,              % :Call, +Wanted, -Ranked
            open_least_model/0,
            in_least_model/1            % :Goal
          ]).

/** <module> The answers of a whole goal in the least model

A goal's module holds its lattice.
*/

:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module(fuzzylp(lattice/order), [at_most/3, ranked/3]).
:- use_module(answer_sets).
:- use_module(ranking, [ranked_keys/3]).
:- use_module(tables, [forget_tables/0, open_tables/0, table_answers/3]).
:- autoload(instances, [every_instance/5]).
:- autoload(library(pairs), [pairs_values/2]).

:- meta_predicate
    in_least_model(0),
    malp_least(0, ?, ?, -),
    least_answers(0, ?, ?, -),
    ranked_answers(0, ?, ?, -),
    ranked_call(2, +, -).

%!  open_least_model is det.
%
%   Prepare this engine for the `best` variants of predicates.

open_least_model :-
    open_tables,
    nb_setval(malp_weak_variable, malp_least_model:every_instance).

%!  in_least_model(:Goal) is semidet.
%
%   The same, only for as long as Goal runs.

in_least_model(Goal) :-
    setup_call_cleanup(open_least_model,
                       once(Goal),
                       ( forget_tables, nb_delete(malp_weak_variable) )).

%!  malp_least(:Goal, ?Variables, ?Derived, -Degree) is nondet.
%
%   Enumerate the least_answers/4.

malp_least(Goal, Variables, Derived, Degree) :-
    least_answers(Goal, Variables, Derived, Answers),
    member(Key-Degree, Answers),
    key_term(Key, Variables).

%!  least_answers(:Goal, ?Variables, ?Derived, -Answers:list(pair)) is det.
%
%   Answers has one `Key-Degree` for each instance of Variables, in the order of first derivation,
%   with the supremum of the degrees Derived for it. It leaves out bottom, and an instance that is
%   no truer than a more general one.

least_answers(Goal, Variables, Derived, Answers) :-
    strip_module(Goal, Lattice, _),
    order_of(Lattice, 0, Order),
    trie_new(Set),
    improvements(Goal, Variables, Derived, Order, Set, Changes),
    drained(Changes, Set, All),
    trie_destroy(Set),
    uncovered(Lattice, All, Answers).

uncovered(Lattice, All, Answers) :-
    (   memberchk(open(_, _)-_, All)
    ->  findall(Place-(Term-Degree), nth1(Place, All, open(Term, _)-Degree), Open),
        findall(Answer,
                ( nth1(Place, All, Answer), \+ is_covered(Answer, Place, Open, Lattice) ),
                Answers)
    ;   Answers = All
    ).

% Of two that cover each other, the first stays.
is_covered(Key-Degree, Place, Open, Lattice) :-
    plain_term(Key, Instance),
    member(Other-(General-Stated), Open),
    Other \== Place,
    subsumes_term(General, Instance),
    at_most(Lattice, Degree, Stated),
    \+ ( General =@= Instance, Other > Place, at_most(Lattice, Stated, Degree) ).

%!  ranked_answers(:Goal, ?Variables, ?Derived, -Ranked:list(pair)) is det.
%
%   The least_answers/4 as `Instance-Degree`, best first. Ties are in the standard order of terms.

ranked_answers(Goal, Variables, Derived, Ranked) :-
    least_answers(Goal, Variables, Derived, Answers),
    strip_module(Goal, Lattice, _),
    ranked_instances(Lattice, Answers, Ranked).

%!  ranked_call(:Call, +Wanted, -Ranked:list(pair)) is det.
%
%   The same for a goal that is one tabled call, whose own table has the answers. An instance is
%   `v(Variables...)`. Only the first Wanted are sure to be right, unless that is `all`.

ranked_call(Lattice:Call, Wanted, Ranked) :-
    table_answers(Lattice:Call, Wanted, All),
    uncovered(Lattice, All, Answers),
    ranked_instances(Lattice, Answers, Ranked).

ranked_instances(Lattice, Answers, Ranked) :-
    (   memberchk(open(_, _)-_, Answers)
    ->  maplist(with_sort_key, Answers, Keyed),
        keysort(Keyed, Pairs),
        pairs_values(Pairs, Sorted),
        ranked(Lattice, Sorted, Ranked)
    ;   ranked_keys(Lattice, Answers, Ranked)
    ).

with_sort_key(Key-Degree, SortKey-(Instance-Degree)) :-
    plain_term(Key, Instance),
    copy_term(Instance, SortKey),
    numbervars(SortKey, 0, _, [functor_name('$malp_variable')]).
