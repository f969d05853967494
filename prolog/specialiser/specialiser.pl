:- module(specialiser,
          [ load_specialised/4,         % +Rules, +Goal, +Target, -Done
            specialised_text/3          % +Rules, +Goal, -Text
          ]).

/** <module> Rules, specialised to a goal that is partly known */

:- use_module(library(lists), [member/2]).
:- use_module(unfolding, [residual_program/4]).
:- autoload(library(listing), [portray_clause/1]).

%!  load_specialised(+Rules:atom, +Goal, +Target:atom, -Done) is semidet.
%
%   Make the empty module Target answer the instances of Goal as the module Rules does.

load_specialised(Rules, Goal, Target, done) :-
    specialised(Rules, Goal, Clauses),
    % The flag is this engine's own, and has arithmetic compiled.
    set_prolog_flag(optimise, true),
    % Arithmetic on what is no number is refused here, though that branch may never run.
    forall(member(Clause, Clauses),
           catch(assertz(Target:Clause), error(type_error(_, _), _), fail)),
    findall(Name/Arity, ( member((Head :- _), Clauses), functor(Head, Name, Arity) ), Predicates),
    compile_predicates(Target:Predicates).

%!  specialised_text(+Rules:atom, +Goal, -Text:string) is semidet.

specialised_text(Rules, Goal, Text) :-
    specialised(Rules, Goal, Clauses),
    with_output_to(string(Text), forall(member(Clause, Clauses), portray_clause(Clause))).

specialised(Rules, Goal, Clauses) :-
    effort(Splits, Inferences),
    call_with_inference_limit(residual_program(Rules, Goal, Splits, Clauses), Inferences, Outcome),
    Outcome \== inference_limit_exceeded,
    !.

% effort(Splits, Inferences). The inferences bound both the time and the size of the code, so a
% long query is tried again without copying goals into branches.
effort(5, 200_000).
effort(0, 500_000).
