:- module(trace_search,
          [ derivation_tree/4           % +Module, +Rules, +Request, -Tree
          ]).

/** <module> The search for a goal's derivations, step by step

An interpreter for the formulas that fuzzylp/tracing/lowering.py makes. A formula is
`node(Form, Next)`, and a step rewrites it by binding Next, so the root always shows the current
goal and backtracking undoes the step. Built-ins arrive as compiled Prolog.

The nonterminals thread the position in the tree, which belongs to trace/states.pl.
*/

:- use_module(fuzzylp(malp/errors), [explained/1]).
:- use_module(states).
:- use_module(interpretive, [interpreted//1]).

%!  derivation_tree(+Module, +Rules, +Request, -Tree:list) is det.
%
%   Search in the program's Module, with the rule/5 facts of the module Rules. Request is
%   `request(Formula, Cut, Names, Options)`, and Tree is [States, Endings, Error].

derivation_tree(Module, Rules, request(Formula, Cut, Names, Options), [States, Endings, Error]) :-
    memberchk(occurs_check(OccursCheck), Options),
    set_prolog_flag(occurs_check, OccursCheck),
    start_tree(Formula, Names, [program(Module), rules(Rules)|Options], Root),
    catch(( explained(explore(Formula, Cut, Root)), Error = "" ), Ball, stopped(Ball, Error)),
    recorded_tree(States, Endings).

explore(Formula, Cut, Root) :-
    catch(forall(cutting(Cut, answer(Formula), Root, _), true), trace_is_full, true).

stopped(fuzzylp_error(Text), Error) =>
    Error = Text,
    end_with_error.
stopped(Ball, _) =>
    throw(Ball).

answer(Formula) -->
    solve(Formula, strict, derived(Degree)),
    interpreted(Formula),
    end_with_degree(Degree).

%!  solve(+Formula, +Mode, -Outcome)// is nondet.
%
%   Outcome is derived(Degree). Where Mode is `recovering`, not `strict`, a part with no
%   derivation gives `abandoned` instead of failing.

solve(node(Form, Next), Mode, Outcome) -->
    form(Form, Next, Mode, Outcome).

form(degree(Degree), _, _, derived(Degree)) -->
    [].
form(connective(_, Predicate, Operands, Degree), _, Mode, Outcome) -->
    operands(Operands, Mode, Degrees),
    {   is_list(Degrees)
    ->  setting(program(Module)),
        Connective =.. [Predicate|Degrees],
        once(call(Module:Connective, Degree)),
        Outcome = derived(Degree)
    ;   Outcome = abandoned
    }.
form(surviving(Formula), Next, _, derived(Degree)) -->
    solve(Formula, recovering, Outcome),
    (   { Outcome = derived(Degree) }
    ->  []
    ;   { once(in_program(bot(Degree))) },
        becomes(Next, Degree, failure, "")
    ).
form(guarded(before, escape(_, Goal), Formula), Formula, Mode, Outcome) -->
    escape(Goal),
    solve(Formula, Mode, Outcome).
form(guarded(after, escape(_, Goal), Formula), Next, Mode, Outcome) -->
    solve(Formula, Mode, Outcome),
    (   { Outcome == abandoned }
    ->  []
    ;   { Next = Formula },
        escape(Goal)
    ).
form(on(Formula, Named), Next, Mode, Outcome) -->
    solve(Formula, strict, derived(Degree)),
    interpreted(Formula),
    attempt(Mode, named(Named, Degree, Next), Outcome).
form(firm(Form), Next, _, derived(Degree)) -->
    within_depth,
    rewritten(Form, Next, Degree).
form(attempt(Form), Next, Mode, Outcome) -->
    within_depth,
    attempt(Mode, rewritten(Form, Next), Outcome).

% The list of degrees ends in `abandoned` if an operand does.
operands([], _, []) -->
    [].
operands([Operand|Operands], Mode, Degrees) -->
    solve(Operand, Mode, Outcome),
    (   { Outcome = derived(Degree) }
    ->  { Degrees = [Degree|Rest] },
        operands(Operands, Mode, Rest)
    ;   { Degrees = abandoned }
    ).

% A search that was cut off has not shown that there is no derivation.
attempt(strict, Search, derived(Degree)) -->
    call(Search, Degree).
attempt(recovering, Search, Outcome) -->
    { cut_offs(Before) },
    (   call(Search, Degree)
    *-> { Outcome = derived(Degree) }
    ;   { cut_offs(Before), Outcome = abandoned }
    ).

%!  rewritten(+Form, -Next, -Degree)// is nondet.

rewritten(atom(Atom), Next, Degree) -->
    { setting(rules(Rules)) },
    cutting(Cut, resolved(Rules, Atom, Cut, Next, Degree)).
rewritten(compiled(Step, Subject, _, Goal, Degree), Next, Degree) -->
    { in_program(Goal) },
    becomes(Next, Degree, Step, Subject).
rewritten(variable(Variable, Goal, Degree), Next, Degree) -->
    { in_program(Goal) },
    (   { Variable == Degree }
    ->  { Next = node(degree(Degree), _) }
    ;   becomes(Next, Degree, builtin, "call/1")
    ).
rewritten(either(First, Second), Next, Degree) -->
    { Next = First ; Next = Second },
    step(builtin, ";", 0),
    solve(Next, strict, derived(Degree)).
rewritten(if(_, Condition, Then, Else), Next, Degree) -->
    { in_program(Condition) -> Next = Then, Subject = "then" ; Next = Else, Subject = "else" },
    step(builtin, Subject, 0),
    solve(Next, strict, derived(Degree)).

resolved(Rules, Atom, Cut, Next, Degree) -->
    {   Rules:rule(Atom, Number, Names, RuleCut, match(Match, Closeness, Close, Body)),
        in_program(Match),
        ( setting(top(Top)), Closeness == Top -> Next = Body ; Next = Close ),
        functor(Atom, Name, Arity),
        format(string(Subject), "~q/~w", [Name, Arity])
    },
    renamed_apart(Names),
    (   step(admissible, Subject, Number),
        { RuleCut == none -> true ; RuleCut = Cut },
        solve(Next, strict, derived(Degree))
    ;   % The branch that was cut off may have reached the rule's cut.
        { RuleCut \== none, Cut = cut(_, Before), \+ cut_offs(Before), prune(Cut) }
    ).

named(Named, Degree, Next, Top) -->
    { Named = Degree, setting(top(Top)) },
    becomes(Next, Top, builtin, "on/2").

escape(Goal) -->
    within_depth,
    { in_program(Goal) },
    step(builtin, "escape", 0).

becomes(node(degree(Degree), _), Degree, Step, Subject) -->
    step(Step, Subject, 0).

in_program(Goal) :-
    setting(program(Module)),
    call(Module:Goal).

% Cuts

cutting(cut(Number, CutOffs), Search, Position0, Position) :-
    next_number(trace_calls, Number),
    cut_offs(CutOffs),
    catch(call(Search, Position0, Position), trace_cut(Number), fail).

%!  commit(+Cut) is nondet.
%
%   What stands for `!`. After a cut-off, the true search may have committed elsewhere.

commit(Cut) :-
    Cut = cut(_, Before),
    (   cut_offs(Before)
    ->  ( true ; prune(Cut) )
    ;   cut_off,
        prune(Cut)
    ).

prune(cut(Number, _)) :-
    throw(trace_cut(Number)).
