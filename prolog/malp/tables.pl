:- module(malp_tables,
          [ malp_tabled/4,              % +Run, +Place, :Call, -Degree
            malp_first_run/1,           % +Run
            table_answers/3,            % :Call, +Wanted, -Answers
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

A table is known by its number. Its job is `job(Table, Lattice, CallKey, Set)`.

SWI-Prolog's own tabling can stop short of the fixpoint when a body has two recursive calls.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(fuzzylp(bridge/bridge), [fail_with/2]).
:- use_module(answer_sets).
:- use_module(backlogs, [best_share/4, is_enough/5]).
:- use_module(ranking, [ranked_keys/3, truest_first/3]).
:- autoload(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- autoload(library(pairs), [group_pairs_by_key/2]).
:- autoload(library(terms), [term_size/2]).

:- meta_predicate malp_tabled(+, +, 2, -), table_answers(2, +, -).

% The first two have their latest entry first.
:- thread_local
    unfinished/4,                       % Table, Lattice, CallKey, Set
    stale/1,                            % Table
    news/3.                             % Reader, Table, Answers

%!  open_tables is det.
%!  forget_tables is det.
%
%   This engine's tables are one trie, from `Lattice:CallKey` to `complete(Answers)` or
%   `growing(Table, Set)`. It also has a key `reader(Table, Reader)` for each dependency, and
%   the results of `aggregates.pl`.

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
               itself through a negation, a condition, findall, an aggregate, on, a cut, or a \c
               connective that is not monotone", []).

older(Table, Other, Oldest) :-
    (   Table == none
    ->  Oldest = Other
    ;   Other == none
    ->  Oldest = Table
    ;   Oldest is min(Table, Other)
    ).

%!  table_answers(:Call, +Wanted, -Answers:list(pair)) is det.
%
%   Answers has each `Key-Degree` of the one call that an engine is to answer, in no order. Wanted
%   is `all`, or how many of the best must be right; the others may then be missing or too low.

table_answers(Lattice:Call, Wanted, Answers) :-
    nb_getval(malp_tables, State),
    term_key(Call, CallKey),
    new_job(State, Lattice, CallKey, Job),
    ran(Job, first, 0, Changes, Read),
    settled(State, Job, Changes, Read, Wanted, _),
    arg(4, Job, Set),
    findall(Key-Degree, trie_gen(Set, Key, Degree), Answers).

new_job(State, Lattice, CallKey, job(Table, Lattice, CallKey, Set)) :-
    State = tables(Tables, Count, _),
    Table is Count + 1,
    nb_setarg(2, State, Table),
    trie_new(Set),
    trie_insert(Tables, Lattice:CallKey, growing(Table, Set)).

new_table(State, Lattice, CallKey, Entry, Oldest) :-
    new_job(State, Lattice, CallKey, Job),
    arg(1, State, Tables),
    arg(1, Job, Table),
    setup_call_catcher_cleanup(
        true,
        filled(State, Job, Entry, Oldest),
        exception(_),
        ( abandon_from(Table, Tables), ignore(trie_delete(Tables, Lattice:CallKey, _)) )),
    !.

filled(State, Job, Entry, Oldest) :-
    arg(1, State, Tables),
    Job = job(Table, Lattice, CallKey, Set),
    ran(Job, first, 0, Changes, Read),
    (   Read == none
    ->  drained(Changes, Set, Answers),
        charge(State, CallKey-Answers),
        completed(Tables, Lattice, CallKey, Set, Answers),
        Entry = complete(Answers),
        Oldest = none
    ;   settled(State, Job, Changes, Read, all, Oldest),
        ( Oldest == none -> complete_from(Table, Tables) ; true ),
        trie_lookup(Tables, Lattice:CallKey, Entry)
    ).

ran(job(Table, Lattice, CallKey, Set), News, Round, Changes, Oldest) :-
    copy_term(CallKey, Copy),
    key_term(Copy, Call),
    instance_of(Call, Instance),
    order_of(Lattice, Round, Order),
    ( News == first -> IsFresh = true ; IsFresh = false ),
    Run = run(Table, News, IsFresh, none),
    improvements(call(Lattice:Call, Run, Degree), Instance, Degree, Order, Set, Changes),
    arg(4, Run, Oldest).

% Go on from a table's first run until nothing is new, or until it reads an older table.
settled(State, Job, Changes, Read, Wanted, Oldest) :-
    Job = job(Table, Lattice, CallKey, Set),
    asserta(unfinished(Table, Lattice, CallKey, Set)),
    charge(State, Changes),
    (   Read == none
    ->  Oldest = none
    ;   alone(Changes, State, Job, 1, Read, wanted(Wanted, 0), Oldest)
    ).

% While a table depends on itself alone, what it has yet to follow up stays here, as a backlog.
alone(Backlog, State, Job, Round, Read, Wanted, Oldest) :-
    Job = job(Table, _, _, _),
    (   Backlog \== [],
        Read == Table,
        \+ has_younger(Table)
    ->  best_share(Job, Backlog, Batch, Rest),
        is_enough(Job, Batch, Wanted, StillWanted, IsEnough),
        (   IsEnough == true
        ->  Oldest = none
        ;   ord_list_to_assoc([Table-[Batch]], News),
            ran(Job, News, Round, Changes, AlsoRead),
            charge(State, Changes),
            append(Changes, Rest, Later),
            older(Read, AlsoRead, Older),
            Next is Round + 1,
            alone(Later, State, Job, Next, Older, StillWanted, Oldest)
        )
    ;   announce(State, Job, Backlog),
        iterated(State, Table, Round, Read, Oldest)
    ).

has_younger(Table) :-
    once(( unfinished(Other, _, _, _), Other \== Table )),
    Other > Table.

% Leader runs the tables from its own on, unless one of them reads an older one.
iterated(State, Leader, Round, Read, Oldest) :-
    (   Read < Leader
    ->  Oldest = Read
    ;   findall(Table, latest_from(Leader, stale(Table)), Latest),
        Latest \== []
    ->  reverse(Latest, Stale),
        reran(Stale, State, Round, Read, Older),
        Next is Round + 1,
        iterated(State, Leader, Next, Older, Oldest)
    ;   Oldest = none
    ).

complete_from(Leader, Tables) :-
    forall(latest_from(Leader, unfinished(_, Lattice, CallKey, Set)),
           ( findall(Key-Degree, trie_gen(Set, Key, Degree), Found),
             ranked_keys(Lattice, Found, Answers),
             completed(Tables, Lattice, CallKey, Set, Answers) )).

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
    Job = job(Table, Lattice, CallKey, Set),
    ran(Job, News, Round, Changes, Oldest),
    charge(State, Changes),
    announce(State, Job, Changes).

% The best answers go first, so that fewer of those that follow need improving on.
announce(_, _, []) :-
    !.
announce(State, job(Table, Lattice, _, _), Changes) :-
    arg(1, State, Tables),
    truest_first(Lattice, Changes, Batch),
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
