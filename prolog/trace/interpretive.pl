:- module(trace_interpretive,
          [ interpreted//1              % +Formula
          ]).

/** <module> The interpretive steps, by which a formula of degrees becomes one degree

The search has already computed each connective. These steps show it, in the size that is set:
`large` (all at once), `medium` (a connective each) or `small` (an arithmetic operation each).
*/

:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3]).
:- use_module(fuzzylp(malp/builtins), [malp_extended/3]).
:- use_module(states, [setting/1, step//3]).
:- use_module(text, [current_form/3]).
:- autoload(library(terms), [mapsubterms/3]).

%!  interpreted(+Formula)// is det.

interpreted(Formula) -->
    { current_form(Formula, Form, Next), setting(steps(Size)) },
    (   { Form = connective(Written, Predicate, Operands, Degree) }
    ->  (   { Size == large }
        ->  result(Degree, "evaluate", Next)
        ;   foldl(interpreted, Operands),
            (   { Size == small, definition(Predicate, Operands, Degree, Definition) }
            ->  calculation(Definition, Written, Degree, Next)
            ;   result(Degree, Written, Next)
            )
        )
    ;   []
    ).

result(Degree, Subject, node(degree(Degree), _)) -->
    step(interpretive, Subject, 0).

calculation(Term, Subject, Degree, Next) -->
    (   { reduced(Term, Operation, Simpler) }
    ->  { mapsubterms(unmarked, Term, Expression), Next = node(arithmetic(Expression), Later) },
        step(interpretive, Subject, 0),
        calculation(Simpler, Operation, Degree, Later)
    ;   result(Degree, Subject, Next)
    ).

unmarked('$is'(Expression), Expression).

% Do the leftmost innermost operation of the arithmetic that is marked in Term.
reduced('$is'(Expression), Operation, Simpler) =>
    operated(Expression, Operation, Result),
    Simpler = '$is'(Result).
reduced(Term, Operation, Simpler) =>
    in_first_argument(reduced, Term, Operation, Simpler).

operated(Expression, Operation, Simpler) :-
    (   in_first_argument(operated, Expression, Operation, Simpler)
    ->  true
    ;   compound(Expression),
        compound_name_arity(Expression, Name, _),
        atom_string(Name, Operation),
        Simpler is Expression
    ).

in_first_argument(Rewrite, Term, Operation, Simpler) :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    append(Before, [Argument|After], Arguments),
    nonvar(Argument),
    call(Rewrite, Argument, Operation, Rewritten),
    !,
    append(Before, [Rewritten|After], Changed),
    compound_name_arguments(Simpler, Name, Changed).

% Definition is the connective's result with its arithmetic left undone. The lattice's clauses
% run on the real degrees, and a shadow copy of each gathers what is/2 would have computed.
definition(Predicate, Operands, Degree, Definition) :-
    maplist(degree_of, Operands, Degrees),
    Call =.. [Predicate|Degrees],
    malp_extended(Call, [Result], Goal),
    malp_extended(Call, [Definition], Shadow),
    setting(program(Module)),
    catch(call_with_inference_limit(shadowed(Goal, Shadow, Module), 5000, Outcome),
          error(_, _),
          fail),
    !,
    Outcome \== inference_limit_exceeded,
    Result == Degree.

degree_of(Formula, Degree) :-
    current_form(Formula, degree(Degree), _).

shadowed((A, B), (ShadowA, ShadowB), Module) =>
    shadowed(A, ShadowA, Module),
    shadowed(B, ShadowB, Module).
shadowed((If -> Then ; Else), (ShadowIf -> ShadowThen ; ShadowElse), Module) =>
    (   shadowed(If, ShadowIf, Module)
    ->  shadowed(Then, ShadowThen, Module)
    ;   shadowed(Else, ShadowElse, Module)
    ).
shadowed(X is Expression, Shadow is ShadowExpression, _), var(Shadow) =>
    X is Expression,
    mapsubterms(unmarked, ShadowExpression, Whole),
    Shadow = '$is'(Whole).
shadowed(X = Y, ShadowX = ShadowY, _) =>
    X = Y,
    ignore(ShadowX = ShadowY).
shadowed(Goal, Shadow, Module), predicate_property(Module:Goal, implementation_module(Module)) =>
    clause(Module:Goal, Body, Reference),
    clause(Module:Head, ShadowBody, Reference),
    (   Head = Shadow
    ->  shadowed(Body, ShadowBody, Module)
    ;   call(Module:Body),
        filled(Shadow, Goal)
    ).
shadowed(Goal, Shadow, Module) =>
    call(Module:Goal),
    filled(Shadow, Goal).

% What a goal has bound is bound in its shadow too.
filled(Shadow, Term) :-
    (   var(Shadow)
    ->  copy_term(Term, Shadow)
    ;   compound(Shadow), compound(Term), Shadow =.. [Name|Shadows], Term =.. [Name|Terms]
    ->  ignore(maplist(filled, Shadows, Terms))
    ;   true
    ).
