:- module(specialiser,
          [ load_specialised/4,         % +Rules, +Goal, +Target, -Loaded
            specialised_text/3          % +Rules, +Goal, -Text
          ]).

/** <module> Rules, specialised to a goal that is partly known */

:- use_module(library(lists), [member/2]).
:- use_module(unfolding, [residual_program/3]).
:- autoload(library(listing), [portray_clause/1]).

%!  load_specialised(+Rules:atom, +Goal, +Target:atom, -Done) is semidet.
%
%   Make the empty module Target answer the instances of Goal as the module Rules does.

load_specialised(Rules, Goal, Target, done) :-
    specialised(Rules, Goal, Clauses),
    % The flag is this engine's own, and has arithmetic compiled.
    set_prolog_flag(optimise, true),
    forall(member(Clause, Clauses), assertz(Target:Clause)),
    findall(Name/Arity, ( member((Head :- _), Clauses), functor(Head, Name, Arity) ), Predicates),
    compile_predicates(Target:Predicates).

%!  specialised_text(+Rules:atom, +Goal, -Text:string) is semidet.

specialised_text(Rules, Goal, Text) :-
    specialised(Rules, Goal, Clauses),
    with_output_to(string(Text), forall(member(Clause, Clauses), portray_clause(Clause))).

% The limit bounds both the time and the size of the code. A typical query takes a twentieth of it.
specialised(Rules, Goal, Clauses) :-
    call_with_inference_limit(residual_program(Rules, Goal, Clauses), 1 000 000, Outcome),
    !,
    Outcome \== inference_limit_exceeded.
