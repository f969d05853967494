:- module(malp_iteration,
          [ malp_iterated/3,            % +Group, :Rules, -Degree
            forget_iterations/0
          ]).

/** <module> Least models of rules that recurse more than once

SWI-Prolog's tabling suits a rule with one recursive call. With two, every better degree for the
first leaves another suspended copy of the second, so a fixpoint that is approached slowly takes
polynomial time; and in 9.2 it can crash, or stop short with degrees that are too low.

Here each call has a table too, but nothing is suspended. A call reads what is known so far, and
its caller is run again whenever that improves.
*/

:- use_module(library(lists), [member/2]).
:- use_module(least_model, [improved/4]).

:- meta_predicate malp_iterated(+, 1, -).

:- thread_local
    known/3,                            % Call, Run, Table
    rules/2,                            % Table, Rules
    entry/4,                            % Table, Key, Instance, Degree
    reader/3,                           % Link, Table, Reader
    stale/2,                            % Run, Table
    finished/2.                         % Call, Table

%!  malp_iterated(+Group, :Rules, -Degree) is nondet.
%
%   Enumerate the answers of `call(Rules, Degree)`, one for each instance. Predicates that call
%   one another share a Group. A call from outside it starts a run, and gets final degrees.

malp_iterated(Group, Rules, Degree) :-
    variant_sha1(Rules, Call),
    (   finished(Call, Table)
    ->  true
    ;   nb_current(malp_iteration, within(Group, Run, Reader))
    ->  demanded(Call, Rules, Group, Run, Table),
        Link is Table << 28 + Reader,
        (   reader(Link, _, _)
        ->  true
        ;   assertz(reader(Link, Table, Reader))
        )
    ;   run(Call, Rules, Group, Table)
    ),
    entry(Table, _, Rules, Degree).

% A run is named by its first call, which a final degree cannot depend on.
run(Run, Rules, Group, Table) :-
    (   known(Run, Run, _)
    ->  throw(error(unstratified, _))
    ;   call_cleanup(fixpoint(Run, Rules, Group, Table),
                     ( retractall(known(_, Run, _)), retractall(stale(Run, _)) ))
    ).

fixpoint(Run, Rules, Group, Table) :-
    demanded(Run, Rules, Group, Run, Table),
    repeat,
    (   retract(stale(Run, Stale))
    ->  rules(Stale, StaleRules),
        evaluate(StaleRules, Group, Run, Stale),
        fail
    ;   !,
        forall(known(Call, Run, Final), assertz(finished(Call, Final)))
    ).

demanded(Call, Rules, Group, Run, Table) :-
    (   known(Call, Run, Table)
    ->  true
    ;   (   nb_current(malp_tables, Count)
        ->  Table is Count + 1
        ;   Table = 1
        ),
        nb_setval(malp_tables, Table),
        assertz(known(Call, Run, Table)),
        assertz(rules(Table, Rules)),
        evaluate(Rules, Group, Run, Table)
    ).

evaluate(Rules, Group, Run, Table) :-
    findall(Rules-Degree,
            ( b_setval(malp_iteration, within(Group, Run, Table)),
              call(Rules, Degree)
            ),
            Answers),
    findall(x, ( member(Instance-Degree, Answers), improves(Table, Instance, Degree) ), Changes),
    forall(( Changes \== [], reader(_, Table, Reader), \+ stale(Run, Reader) ),
           assertz(stale(Run, Reader))).

improves(Table, Instance, Degree) :-
    variant_sha1(Table-Instance, Key),
    (   entry(_, Key, _, Old)
    ->  Instance = Lattice:_,
        improved(Lattice, Old, Degree, Best),
        Best \=@= Old,
        retractall(entry(_, Key, _, _))
    ;   Best = Degree
    ),
    assertz(entry(Table, Key, Instance, Best)).

%!  forget_iterations is det.
%
%   Drop this engine's tables, as abolish_private_tables/0 does SWI-Prolog's.

forget_iterations :-
    forall(member(Fact, [rules(_, _), entry(_, _, _, _), reader(_, _, _), finished(_, _)]),
           retractall(Fact)).
