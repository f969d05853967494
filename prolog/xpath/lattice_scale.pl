% What the rules of fuzzyXPath run in, where the query's lattice is not one of numbers from 0 to 1.
%
% A degree is then a number, which stands for what from_unit/2 makes of it, or the text of one of
% the lattice's own. Top and bottom are always 1.0 and 0.0. So the rules' constants and measures
% serve as they are, and any degree crosses to Python. Nothing is pruned but bottom.
%
% A fact `scale(Module, Name, And, Or)` is added, with the lattice and its default connectives.

:- use_module(fuzzylp(lattice/order), []).
:- use_module(library(pairs), []).
:- dynamic scale/4.

member(X) :- atomic(X).
bot(0.0).
top(1.0).
leq(X, Y) :- as_term(X, A), as_term(Y, B), asked(leq(A, B)).
tnorm(times).

and_times(X, Y, Z) :- ( X == 1.0, ( atom(Y) ; Y == 1.0 ) -> Z = Y ; and_prod(X, Y, Z) ).

and_godel(X, Y, Z) :-
    (   \+ has(and_godel/3), ( leq(X, Y) -> Lesser = X ; leq(Y, X), Lesser = Y )
    ->  Z = Lesser
    ;   connective(and_godel, [X, Y], Z)
    ).
and_prod(X, Y, Z) :- scale(_, _, And, _), own_or(And, and_prod, X, Y, Z).
and_luka(X, Y, Z) :- scale(_, _, And, _), own_or(And, and_luka, X, Y, Z).
or_godel(X, Y, Z) :- ( has(or_godel/3) -> connective(or_godel, [X, Y], Z) ; supremum(X, Y, Z) ).
or_prod(X, Y, Z) :- scale(_, _, _, Or), own_or(Or, or_prod, X, Y, Z).
or_luka(X, Y, Z) :- scale(_, _, _, Or), own_or(Or, or_luka, X, Y, Z).
agr_aver(X, Y, Z) :- connective(agr_aver, [X, Y], Z).
agr_wavg(V, X, W, Y, Z) :- as_term(X, A), as_term(Y, B), answer(weighted(V, A, W, B, C), C, Z).
agr_complement(X, Z) :-
    ( X == 0.0 -> Z = 1.0 ; X == 1.0 -> Z = 0.0 ; negated(X, Z) ).

negated(X, Z) :-
    (   has(agr_not/2)
    ->  connective(agr_not, [X], Z)
    ;   scale(_, Name, _, _),
        bridge:fail_with("the lattice ~w lacks agr_not/2, which not() needs for a graded condition", [Name])
    ).

own_or(Default, Name, X, Y, Z) :-
    ( has(Name/3) -> Chosen = Name ; Chosen = Default ),
    connective(Chosen, [X, Y], Z).

has(Predicate) :- scale(Lattice, _, _, _), current_predicate(Lattice:Predicate).

connective(Name, Degrees, Degree) :-
    as_terms(Degrees, Terms, [Term]),
    Goal =.. [Name|Terms],
    answer(Goal, Term, Degree).

labelled(Text, X, Z) :- as_term(X, A), answer(from_condition(Text, A, B), B, Z).

supremum(X, Y, Z) :-
    scale(Lattice, _, _, _), as_term(X, A), as_term(Y, B),
    lattice_order:joined(Lattice, A, B, C),
    taken_in(C, Z).

% Pairs are `Answer-Degree`.
best_first(Pairs, Answers) :-
    scale(Lattice, _, _, _),
    findall(Answer-Term, ( lists:member(Answer-Degree, Pairs), as_term(Degree, Term) ), Terms),
    lattice_order:ranked(Lattice, Terms, Ranked),
    pairs:pairs_keys(Ranked, Answers).

at_least(Degree, Least) :-
    scale(Lattice, _, _, _), as_term(Degree, A), as_term(Least, B),
    lattice_order:at_most(Lattice, B, A).

meets(Degree, Least) :- ( Degree == 0.0 -> Least =:= 0 ; true ).
needed(Least, _, Least).

as_number(Degree, Number) :-
    (   ( Degree == 0.0 ; Degree == 1.0 )
    ->  Number = Degree
    ;   as_term(Degree, Term), must(to_unit(Term, Share)), Number is float(Share)
    ).

as_term(Degree, Term) :-
    ( atom(Degree) -> term_to_atom(Term, Degree) ; must(from_unit(Degree, Term)) ).

as_terms([], Rest, Rest).
as_terms([Degree|Degrees], [Term|Terms], Rest) :- as_term(Degree, Term), as_terms(Degrees, Terms, Rest).

taken_in(Term, Degree) :-
    (   asked(bot(Bottom)), asked(leq(Term, Bottom))
    ->  Degree = 0.0
    ;   asked(top(Top)), ( Term == Top ; number(Term), number(Top), Term =:= Top )
    ->  Degree = 1.0
    ;   term_to_atom(Term, Degree)
    ).

answer(Goal, Term, Degree) :- must(Goal), taken_in(Term, Degree).

asked(Goal) :- scale(Lattice, _, _, _), once(Lattice:Goal).

must(Goal) :-
    scale(Lattice, Named, _, _),
    functor(Goal, Name, Arity),
    (   \+ current_predicate(Lattice:Name/Arity)
    ->  (   Goal = from_unit(Number, Number)
        ->  true
        ;   bridge:fail_with("the lattice ~w lacks ~w/~w, which this query needs", [Named, Name, Arity])
        )
    ;   catch(Lattice:Goal, error(_, _), fail)
    ->  true
    ;   Goal =.. Parts, lists:append(Given, [_], Parts), Shown =.. Given,
        bridge:fail_with("~q has no value in the lattice ~w", [Shown, Named])
    ).
