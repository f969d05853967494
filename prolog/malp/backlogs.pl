:- module(malp_backlogs,
          [ best_share/4,               % +Job, +Backlog, -Batch, -Rest
            is_enough/5                 % +Job, +Batch, +Wanted0, -Wanted, -IsEnough
          ]).

/** <module> Which of a table's changed answers to follow up next

A predicate _fades_ if its degrees are numbers, and no answer is truer than a recursive call that it
rests on; the compiler says so in malp_fades/1. Nothing can then improve on the best of a backlog,
as in Dijkstra's algorithm. Taking a share of the best at once is cheaper than a heap, and few of
them have to be followed up twice. Jobs are described in tables.pl.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(lists), [nth1/3]).
:- use_module(fuzzylp(lattice/order), [at_most/3]).
:- use_module(answer_sets, [plain_term/2]).
:- use_module(ranking, [truest_first/3]).
:- autoload(library(solution_sequences), [call_nth/2]).

%!  best_share(+Job, +Backlog:list(pair), -Batch:list(pair), -Rest:list(pair)) is det.
%
%   Batch is the whole Backlog unless the predicate fades.

best_share(Job, Backlog, Batch, Rest) :-
    arg(2, Job, Lattice),
    length(Backlog, Count),
    (   Count > 64,
        fades(Job)
    ->  pivot(Lattice, Backlog, Count, Pivot),
        once(Lattice:malp_order(Order)),
        split(Backlog, Order, Pivot, Share, Rest),
        grouped(Share, Batch)
    ;   truest_first(Lattice, Backlog, Batch),
        Rest = []
    ).

% About a third of the answers are at least as true as Pivot.
pivot(Lattice, Backlog, Count, Pivot) :-
    compound_name_arguments(Array, backlog, Backlog),
    findall(Answer, ( between(1, 30, Step), At is Step * Count // 30, arg(At, Array, Answer) ),
            Sample),
    truest_first(Lattice, Sample, Sorted),
    nth1(10, Sorted, _-Pivot).

split([], _, _, [], []).
split([Answer|Answers], Order, Pivot, Batch, Rest) :-
    Answer = _-Degree,
    (   ( Order == rising -> Degree >= Pivot ; Degree =< Pivot )
    ->  Batch = [Answer|Better],
        split(Answers, Order, Pivot, Better, Rest)
    ;   Rest = [Answer|Worse],
        split(Answers, Order, Pivot, Batch, Worse)
    ).

% Answers that start alike lead to keys that lie near each other, and waiting on memory is most of
% the work. That counts for more than having the very best first.
grouped(Share, Batch) :-
    (   Share = [Key-_|_],
        functor(Key, v, Arity),
        Arity > 1
    ->  sort([1, 1], @=<, Share, Batch)
    ;   Batch = Share
    ).

fades(job(_, Lattice, CallKey, _)) :-
    plain_term(CallKey, Call),
    functor(Call, Name, _),
    current_predicate(Lattice:malp_fades/1),
    Lattice:malp_fades(Name).

%!  is_enough(+Job, +Batch:list(pair), +Wanted0, -Wanted, -IsEnough:boolean) is det.
%
%   Whether the best answers are final, as Batch is the best of what is left to follow up.
%   In `wanted(Count, Size)`, Count is how many, or `all`. They are counted again only when the
%   table has outgrown Size, so that counting takes linear time in all.

is_enough(Job, Batch, wanted(Count, Size0), wanted(Count, Size), IsEnough) :-
    Job = job(_, Lattice, _, Set),
    (   Count \== all,
        trie_property(Set, value_count(Known)),
        Known > max(Count, Size0),
        fades(Job)
    ->  Size is Known + Known // 4,
        truest_first(Lattice, Batch, [_-Best|_]),
        % An open answer may cover others, which then would not count.
        (   \+ trie_gen(Set, open(_, _)),
            call_nth(( trie_gen(Set, _, Degree), \+ at_most(Lattice, Degree, Best) ), Count)
        ->  IsEnough = true
        ;   IsEnough = false
        )
    ;   Size = Size0,
        IsEnough = false
    ).
