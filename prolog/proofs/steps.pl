:- module(proofs_steps,
          [ open_steps/3,               % +Module, +Options, -Done
            numbered_fact/3,            % +Module, +Fact, -Number
            hand_over_step/3,           % +Module, +Degree, +Callback
            best_degrees/3,             % +Module, +Calls, -Encoded
            answer_node/4,              % +Call, +Answer, +Degree, -Node
            fitting_steps/3,            % +Module, +Node, -Encoded
            node_count/1,               % ?Count
            node_step/4                 % +Module, +Node, -Degree, -Step
          ]).

/** <module> The steps by which an answer of the least model comes about

fuzzylp/proofs/recording.py says what a step is. A _node_ is a number for one answer to one call,
at one degree. The steps of a call are listed once, when a node first needs them, by running its
recording clauses over the finished tables.
*/

:- use_module(library(apply), [foldl/4, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [member/2]).
:- use_module(fuzzylp(bridge/bridge), [callback/3, encoded/2, fail_with/2]).
:- use_module(fuzzylp(lattice/bounds), [malp_leq/3]).
:- use_module(fuzzylp(lattice/order), [joined/4, same_degree/3]).
:- use_module(fuzzylp(malp/answers), [apply_option/2]).
:- use_module(fuzzylp(malp/errors), [explained/1]).
:- use_module(fuzzylp(malp/least_model), [open_least_model/0]).

:- thread_local
    term/2,                             % Number, Term
    listed/1,                           % Call
    step/5,                             % Hash, Call, Answer, Degree, Step
    fact_number/2.                      % Clause, Number

%!  open_steps(+Module, +Options:list, -Done) is det.
%
%   Prepare this engine for nodes. Options are those of a query.

open_steps(Module, Options, done) :-
    forall(member(Option, Options), apply_option(Option, Module)),
    open_least_model,
    trie_new(Numbers),
    nb_setval(proofs_numbers, Numbers).

%!  numbered_fact(+Module, +Fact, -Number) is nondet.
%
%   Enumerate the facts of a store. nth_clause/3 counts from the start, so all are counted at once.

numbered_fact(Module, Fact, Number) :-
    clause(Module:Fact, Body, Clause),
    call(Module:Body),
    (   fact_number(Clause, _)
    ->  true
    ;   forall(nth_clause(Module:Fact, Place, Each), assertz(fact_number(Each, Place)))
    ),
    once(fact_number(Clause, Number)).

%!  hand_over_step(+Module, +Degree, +Callback) is semidet.
%
%   Fails for a derivation that is no answer, of which there may be very many.

hand_over_step(Module, Degree, Callback) :-
    once(Module:bot(Bottom)),
    \+ malp_leq(Module:leq, Degree, Bottom),
    b_getval(malp_step, Step),
    must_be_finite(Step),
    encoded(Step, Data),
    callback(Callback, [Data], _).

must_be_finite(Step) :-
    (   acyclic_term(Step)
    ->  true
    ;   fail_with("a proof cannot show a term that holds itself, as in X = f(X)", [])
    ).

%!  best_degrees(+Module, +Calls:list, -Encoded) is det.
%
%   The supremum over the answers of each call of a recording predicate.

best_degrees(Module, Calls, Encoded) :-
    maplist(best_degree(Module), Calls, Degrees),
    encoded(Degrees, Encoded).

best_degree(Module, Call, Best) :-
    findall(Degree, solved(Module, Call, Degree), Degrees),
    once(Module:bot(Bottom)),
    foldl(joined(Module), Degrees, Bottom, Best).

solved(Module, Call, Degree) :-
    explained(call(Module:Call, run(0, first, true, none), Degree)).

%!  answer_node(+Call, +Answer, +Degree, -Node) is det.

answer_node(Call, Answer, Degree, Node) :-
    numbered(malp_asked(Call-[], Answer, Degree), Node).

numbered(Term, Number) :-
    nb_getval(proofs_numbers, Numbers),
    (   trie_lookup(Numbers, Term, Number)
    ->  true
    ;   node_count(Number),
        trie_insert(Numbers, Term, Number),
        assertz(term(Number, Term))
    ).

node_count(Count) :-
    nb_getval(proofs_numbers, Numbers),
    trie_property(Numbers, value_count(Count)).

%!  node_step(+Module, +Node, -Degree, -Step) is nondet.
%
%   Enumerate the steps that give the node's answer, or a more general one, at any degree. The slots
%   of their calls hold `malp_node(Node, Degree)`.

node_step(Module, Node, Degree, malp_step(Clause, Values, Cells)) :-
    term(Node, malp_asked(Asked, Answer, _)),
    numbered(Asked, Call),
    ( listed(Call) -> true ; list_steps(Module, Asked, Call) ),
    term_hash(Call-Answer, Hash),
    copy_term(Answer, Instance),
    step(Hash, Call, Instance, Degree, malp_step(Clause, Values, Slots)),
    Instance =@= Answer,
    maplist(cell, Slots, Cells).

% An answer with a variable has no hash, so it is found under every one.
list_steps(Module, Goal-Attached, Call) :-
    retractall(step(_, Call, _, _, _)),
    forall(( maplist(call, Attached), solved(Module, Goal, Degree) ),
           ( b_getval(malp_step, Step),
             must_be_finite(Step),
             term_hash(Call-Goal, Hash),
             assertz(step(Hash, Call, Goal, Degree, Step)) )),
    assertz(listed(Call)).

cell(Slot, Cell), Slot = malp_asked(_, _, Degree), nonvar(Degree) =>
    numbered(Slot, Node),
    Cell = malp_node(Node, Degree).
cell(Slot, Cell) =>
    Cell = Slot.

%!  fitting_steps(+Module, +Node, -Encoded) is det.
%
%   Encoded is `[Whole, Partial]`: the `Degree-Step`s that give the node's own degree, and the
%   others, in case only a supremum of those gives it.

fitting_steps(Module, Node, Encoded) :-
    term(Node, malp_asked(_, _, Wanted)),
    findall(Degree-Step, node_step(Module, Node, Degree, Step), Steps),
    partition(gives(Wanted), Steps, Whole, Others),
    ( Whole \== [], \+ Module:malp_order(partial) -> Partial = [] ; Partial = Others ),
    encoded([Whole, Partial], Encoded).

gives(Wanted, Degree-_) :-
    same_degree(1.0e-11, Wanted, Degree).
