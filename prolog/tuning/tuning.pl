:- module(tuning,
          [ best_choice/3,              % +Module, +Problem, -Result
            chosen/3                    % +Unknown, +Default, -Value
          ]).

/** <module> Choosing values for unknowns, by branch and bound

An unknown is a number, from 1. A test needs the unknowns that its runs have been seen to ask
for. Tests that share no unknown that is still open are tuned apart, at every level of the
search. If a run asks for more than its test was known to need, the search starts again.
*/

:- use_module(library(apply), [foldl/4, foldl/5, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, clumped/2, member/2, nth0/3, nth1/3, nth1/4]).
:- use_module(library(ordsets),
              [ord_add_element/3, ord_del_element/3, ord_disjoint/2, ord_union/3]).
:- use_module(library(pairs), [pairs_keys/2]).
:- use_module(fuzzylp(bridge/bridge), [callback/3, encoded/2]).
:- use_module(fuzzylp(lattice/bounds), [malp_leq/3]).
:- use_module(fuzzylp(malp/errors), [explained/1]).

% An error must be lower by this much to count as lower.
margin(1.0e-12).

%!  chosen(+Unknown, +Default, -Value) is det.
%
%   What the program under test calls for an unknown. One that is still open has its Default.

chosen(Unknown, Default, Value) :-
    (   nb_current(tuning_choice, Choice)
    ->  nb_getval(tuning_asked, Asked0),
        (   memberchk(Unknown, Asked0)
        ->  true
        ;   ord_add_element(Asked0, Unknown, Asked),
            nb_setval(tuning_asked, Asked)
        ),
        arg(Unknown, Choice, Chosen),
        ( nonvar(Chosen) -> Chosen = _-Value ; Value = Default )
    ;   Value = Default
    ).

%!  best_choice(+Module, +Problem, -Result:list) is semidet.
%
%   Problem is `problem(Candidates, Tests, Bound, OccursCheck, Watcher)`: a list of values for each
%   unknown, and `test(Goal, Degree, Expected)` terms. Watcher is `none`, or a callback that is
%   given results on the way. Result is [Error, Indexes, Degrees]: the
%   least total distance, if that is below Bound; the place of each unknown's value among its
%   candidates, or -1 if no test needs it; and each test's degree, encoded.

best_choice(Module, Problem, [Error, Indexes, Degrees]) :-
    Problem = problem(Candidates, Tests, Bound, OccursCheck, Watcher),
    set_prolog_flag(occurs_check, OccursCheck),
    length(Candidates, Count),
    functor(Choice, choice, Count),
    b_setval(tuning_choice, Choice),
    Search = search(Module, Candidates, Choice, watch(Watcher, Tests, Bound, 0)),
    explained(( maplist(with_needs(Module), Tests, Needs),
                glimpse(Search),
                settled(Needs, Search, Bound, Error),
                foldl(added_distance(Module), Tests, Degrees, 0, _)
              )),
    Choice =.. [_|Values],
    maplist(index_of, Values, Indexes).

index_of(Chosen, Index) :-
    ( var(Chosen) -> Index = -1 ; Chosen = Index-_ ).

% The search has no whole choice until it ends. So now and then, for a tenth of its work, the choice
% in hand is tried on every test, with the unknowns that are still open at their defaults.
glimpse(search(Module, _, Choice, Watch)) :-
    Watch = watch(Watcher, Tests, Least, Due),
    statistics(inferences, Before),
    (   ( Watcher == none ; Before < Due )
    ->  true
    ;   (   foldl(added_distance(Module), Tests, Degrees, 0, Error),
            Error < Least
        ->  nb_setarg(3, Watch, Error),
            Choice =.. [_|Values],
            maplist(index_of, Values, Indexes),
            callback(Watcher, [Error, Indexes, Degrees], _)
        ;   true
        ),
        statistics(inferences, After),
        Next is After + 9 * (After - Before),
        nb_setarg(4, Watch, Next)
    ).

added_distance(Module, Test, Data, Sum0, Sum) :-
    run(Module, Test, degree(Degree), _),
    encoded(Degree, Data),
    distance(Module, Test, Degree, Distance),
    Sum is Sum0 + Distance.

distance(Module, test(_, _, Expected), Degree, Distance) :-
    once(Module:distance(Expected, Degree, Distance)),
    Distance < inf.

with_needs(Module, Test, Asked-Test) :-
    run(Module, Test, _, Asked).

settled(Needs, Search, Bound, Error) :-
    findall(Each, nth1(Each, Needs, _), Numbers),
    maplist(open_test, Numbers, Needs, Open),
    plan(Open, Plan),
    catch(solved(Plan, Search, Bound, Error), needs(Number, More), true),
    (   var(More)
    ->  true
    ;   nth1(Number, Needs, _-Test, Others),
        nth1(Number, Wider, More-Test, Others),
        settled(Wider, Search, Bound, Error)
    ).

open_test(Number, Needed-Test, Needed-trial(Number, Needed, Test)).

%!  plan(+Open:list, -Plan:list) is det.
%
%   Open has a pair `Unknowns-Trial` for each test. Plan has the trials that need no more
%   unknowns, then a `choose(Unknown, Plan)` for each independent group of the rest.

plan(Open, Plan) :-
    findall(Trial, member([]-Trial, Open), Trials),
    findall([U|Us]-Trial, member([U|Us]-Trial, Open), Waiting),
    foldl(grouped, Waiting, [], Groups),
    maplist(group_plan, Groups, Choices),
    append([Trials, Choices], Plan).

grouped(Needed-Trial, Groups, [Joined|Apart]) :-
    partition(is_apart(Needed), Groups, Apart, Touched),
    foldl(joined, Touched, Needed-[Needed-Trial], Joined).

is_apart(Needed, Unknowns-_) :-
    ord_disjoint(Needed, Unknowns).

joined(Unknowns1-Open1, Unknowns2-Open2, Unknowns-Open) :-
    ord_union(Unknowns1, Unknowns2, Unknowns),
    append([Open2, Open1], Open).

% The most shared unknown goes first, since the rest may then fall apart.
group_plan(_-Open, choose(Unknown, Plan)) :-
    pairs_keys(Open, Sets),
    append(Sets, All),
    msort(All, Sorted),
    clumped(Sorted, Counts),
    sort(2, @>=, Counts, [Unknown-_|_]),
    maplist(without(Unknown), Open, Rest),
    plan(Rest, Plan).

without(Unknown, Needed-Trial, Rest-Trial) :-
    ord_del_element(Needed, Unknown, Rest).

%!  solved(+Plan, +Search, +Bound, -Error) is semidet.
%
%   Bind the unknowns of Plan for the least Error, if that is below Bound.

solved([], _, Bound, 0) :-
    margin(Margin),
    Bound > Margin.
solved([Part|Parts], Search, Bound, Error) :-
    part_solved(Part, Search, Bound, First),
    margin(Margin),
    Left is Bound - First,
    Left > Margin,
    solved(Parts, Search, Left, Rest),
    Error is First + Rest.

part_solved(trial(Number, Needed, Test), search(Module, _, _, _), _, Distance) :-
    run(Module, Test, Outcome, Asked),
    ord_union(Needed, Asked, More),
    (   More == Needed
    ->  Outcome = degree(Degree),
        distance(Module, Test, Degree, Distance)
    ;   throw(needs(Number, More))
    ).
part_solved(choose(Unknown, Plan), Search, Bound, Error) :-
    Search = search(_, Candidates, Choice, _),
    nth1(Unknown, Candidates, Values),
    Best = best(Bound, none),
    forall(( nth0(Index, Values, Value),
             arg(1, Best, Least),
             margin(Margin), Least > Margin,
             arg(Unknown, Choice, Index-Value),
             solved(Plan, Search, Least, Lower)
           ),
           ( nb_setarg(1, Best, Lower), nb_setarg(2, Best, Choice), glimpse(Search) )),
    Best = best(Error, Choice).

% A test's degree is that of its first answer. A choice for which arithmetic has no result,
% such as two weights of 0 in an average, is `undefined`.
run(Module, test(Goal, Degree, _), Outcome, Asked) :-
    nb_setval(tuning_asked, []),
    once(Module:bot(Bottom)),
    catch(( findall(Degree, once(( Module:Goal, \+ malp_leq(Module:leq, Degree, Bottom) )), Found),
            ( Found = [First] -> Outcome = degree(First) ; Outcome = degree(Bottom) )
          ),
          error(evaluation_error(_), _),
          Outcome = undefined),
    nb_getval(tuning_asked, Asked).
