:- module(malp_tables,
          [ malp_tabled/4,              % +Run, +Place, :Call, -Degree
            malp_first_run/1,           % +Run
            open_tables/0,
            forget_tables/0
          ]).

/** <module> The least model, computed on demand and semi-naively

Each distinct call has a table, which a _run_ of its rules fills. A run that meets no unfinished
table completes its own at once. Tables that depend on each other are found as in Tarjan's
algorithm, and each is run again on what is new in those that it reads, until nothing is.

A run is `run(Table, News, IsFresh, Oldest)`. News has the changed answers of each table that it
reads. IsFresh says whether the derivation in hand has used one yet, as it must to give anything
new. Oldest is the lowest number among the unfinished tables that it has read, or `none`. In place
of a run, any other term asks for final degrees only.

SWI-Prolog's own tabling can stop short of the fixpoint when a body has two recursive calls.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(fuzzylp(bridge/bridge), [fail_with/2]).
:- use_module(fuzzylp(lattice/order), [ranked/3]).
:- use_module(answer_sets).
:- autoload(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- autoload(library(pairs), [group_pairs_by_key/2]).
:- autoload(library(terms), [term_size/2]).

:- meta_predicate malp_tabled(+, +, 2, -).

% The first two have their latest entry first.
:- thread_local
    unfinished/4,                       % Table, Lattice, CallKey, Set
    stale/1,                            % Table
    news/3.                             % Reader, Table, Answers

%!  open_tables is det.
%!  forget_tables is det.
%
%   This engine's tables are one trie, from `Lattice:CallKey` to `complete(Answers)` or
%   `growing(Table, Set)`. It also has a key `reader(Table, Reader)` for each dependency.

open_tables :-
    (   nb_current(malp_tables, _)
    ->  true
    ;   trie_new(Tables),
        nb_setval(malp_tables, tables(Tables, 0, 0))
    ).

forget_tables :-
    (   nb_current(malp_tables, tables(Tables, _, _))
    ->  nb_delete(malp_tables),
        abandon_from(0, Tables),
        trie_destroy(Tables)
    ;   true
    ).

%!  malp_first_run(+Run) is semidet.
%
%   A clause that makes no recursive call has nothing to add later.

malp_first_run(run(_, first, _, _)).

%!  malp_tabled(+Run, +Place, :Call, -Degree) is nondet.
%
%   Enumerate the answers of `call(Call, Run, Degree)`. Place is `last` if no recursive call
%   follows this one in its body, and otherwise `inner`.

malp_tabled(Run, Place, Lattice:Call, Degree) :-
    nb_getval(malp_tables, State),
    arg(1, State, Tables),
    term_key(Call, CallKey),
    instance_of(Call, Instance),
    (   trie_lookup(Tables, Lattice:CallKey, Entry)
    ->  true
    ;   new_table(State, Lattice, CallKey, Entry, Oldest),
        depends(Run, Oldest)
    ),
    answer(Entry, Run, Place, Tables, Key, Degree),
    key_term(Key, Instance).

instance_of(Call, Instance) :-
    term_variables(Call, Variables),
    Instance =.. [v|Variables].

answer(complete(Answers), _, _, _, Key, Degree) :-
    member(Key-Degree, Answers).
answer(growing(Table, Set), Run, Place, Tables, Key, Degree) :-
    depends(Run, Table),
    Run = run(Reader, News, IsFresh, _),
    ignore(trie_insert(Tables, reader(Table, Reader), true)),
    (   IsFresh == false,
        get_assoc(Table, News, Batches),
        setarg(3, Run, true),
        member(Batch, Batches),
        member(Key-Degree, Batch),
        % An answer that has improved since will come again.
        trie_lookup(Set, Key, Current),
        Current == Degree
    ;   ( IsFresh == true -> true ; Place == inner ),
        findall(Key-Degree, trie_gen(Set, Key, Degree), Answers),
        member(Key-Degree, Answers)
    ).

depends(_, none) =>
    true.
depends(Run, Table), Run = run(_, _, _, Before) =>
    older(Before, Table, Oldest),
    nb_setarg(4, Run, Oldest).
depends(_, _) =>
    fail_with("this program has no least model that can be computed: a predicate depends on \c
               itself through a negation, a condition, findall, on, a cut, or a connective that \c
               is not monotone", []).

older(Table, Other, Oldest) :-
    (   Table == none
    ->  Oldest = Other
    ;   Other == none
    ->  Oldest = Table
    ;   Oldest is min(Table, Other)
    ).

new_table(State, Lattice, CallKey, Entry, Oldest) :-
    State = tables(Tables, Count, _),
    Table is Count + 1,
    nb_setarg(2, State, Table),
    trie_new(Set),
    trie_insert(Tables, Lattice:CallKey, growing(Table, Set)),
    setup_call_catcher_cleanup(
        true,
        filled(State, Table, Lattice, CallKey, Set, Entry, Oldest),
        exception(_),
        ( abandon_from(Table, Tables), ignore(trie_delete(Tables, Lattice:CallKey, _)) )),
    !.

filled(State, Table, Lattice, CallKey, Set, Entry, Oldest) :-
    arg(1, State, Tables),
    ran(run(Table, first, true, none), Lattice, CallKey, Set, 0, Keys, Read),
    (   Read == none
    ->  drained(Keys, Set, Answers),
        charge(State, CallKey-Answers),
        completed(Tables, Lattice, CallKey, Set, Answers),
        Entry = complete(Answers),
        Oldest = none
    ;   asserta(unfinished(Table, Lattice, CallKey, Set)),
        announce(State, Table, Lattice, Set, Keys),
        iterated(State, Table, 1, Read, Oldest),
        trie_lookup(Tables, Lattice:CallKey, Entry)
    ).

ran(Run, Lattice, CallKey, Set, Round, Keys, Oldest) :-
    copy_term(CallKey, Copy),
    key_term(Copy, Call),
    instance_of(Call, Instance),
    order_of(Lattice, Round, Order),
    improved_keys(call(Lattice:Call, Run, Degree), Instance, Degree, Order, Set, Keys),
    arg(4, Run, Oldest).

% Leader finishes the tables from its own on, unless one of them reads an older one.
iterated(State, Leader, Round, Read, Oldest) :-
    (   Read < Leader
    ->  Oldest = Read
    ;   findall(Table, latest_from(Leader, stale(Table)), Latest),
        Latest \== []
    ->  reverse(Latest, Stale),
        reran(Stale, State, Round, Read, Older),
        Next is Round + 1,
        iterated(State, Leader, Next, Older, Oldest)
    ;   arg(1, State, Tables),
        forall(latest_from(Leader, unfinished(_, Lattice, CallKey, Set)),
               ( findall(Key-Degree, trie_gen(Set, Key, Degree), Found),
                 msort(Found, Sorted),
                 ranked(Lattice, Sorted, Answers),
                 completed(Tables, Lattice, CallKey, Set, Answers) )),
        Oldest = none
    ).

% Take the facts about the tables from First on. They are the latest.
latest_from(First, Fact) :-
    clause(Fact, true, Clause),
    arg(1, Fact, Table),
    (   Table >= First
    ->  erase(Clause)
    ;   !, fail
    ).

reran([], _, _, Oldest, Oldest).
reran([Table|Stale], State, Round, Oldest0, Oldest) :-
    findall(Read, rerun(State, Table, Round, Read), [Read]),
    older(Oldest0, Read, Oldest1),
    reran(Stale, State, Round, Oldest1, Oldest).

rerun(State, Table, Round, Oldest) :-
    findall(Read-Batch, retract(news(Table, Read, Batch)), Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    ord_list_to_assoc(Groups, News),
    once(unfinished(Table, Lattice, CallKey, Set)),
    ran(run(Table, News, false, none), Lattice, CallKey, Set, Round, Keys, Oldest),
    announce(State, Table, Lattice, Set, Keys).

% The best answers go first, so that fewer of those that follow need improving on.
announce(_, _, _, _, []) :-
    !.
announce(State, Table, Lattice, Set, Keys) :-
    arg(1, State, Tables),
    sort(Keys, Distinct),
    findall(Key-Degree, ( member(Key, Distinct), trie_lookup(Set, Key, Degree) ), Changes),
    (   Lattice:malp_order(rising)
    ->  sort(2, @>=, Changes, Batch)
    ;   sort(2, @=<, Changes, Batch)
    ),
    charge(State, Batch),
    forall(( trie_gen(Tables, reader(Table, Reader)), unfinished(Reader, _, _, _) ),
           ( ( news(Reader, _, _) -> true ; asserta(stale(Reader)) ),
             assertz(news(Reader, Table, Batch)) )).

completed(Tables, Lattice, CallKey, Set, Answers) :-
    trie_update(Tables, Lattice:CallKey, complete(Answers)),
    trie_destroy(Set).

% Endless answers must meet the same limit as an endless recursion. A cell takes about this many
% bytes in a trie.
charge(State, Term) :-
    term_size(Term, Cells),
    arg(3, State, Before),
    Bytes is Before + 24 * Cells,
    nb_setarg(3, State, Bytes),
    current_prolog_flag(table_space, Limit),
    (   Bytes =< Limit
    ->  true
    ;   throw(error(resource_error(private_table_space), _))
    ).

% After an exception, which a rule may catch, no unfinished table can be trusted.
abandon_from(First, Tables) :-
    forall(latest_from(First, stale(_)), true),
    forall(latest_from(First, unfinished(Table, Lattice, CallKey, Set)),
           ( retractall(news(Table, _, _)),
             ignore(trie_delete(Tables, Lattice:CallKey, _)),
             trie_destroy(Set) )).
