:- module(malp_sandbox,
          [ goal_refusal/3,             % +Module, +Goal, -Reason
            predicate_refusal/4,        % +Module, +Name, +Arity, -Reason
            silence/3                   % +Module, +Own, -Done
          ]).

/** <module> Whether a user's Prolog is safe to run

Every goal must be known before it runs: a predicate of the program's own, which is checked in its
turn, or one of `pure.pl`. Clauses are checked as they were loaded, after any expansion.
*/

:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(pure, [is_pure/2]).

%!  goal_refusal(+Module, +Goal, -Reason:string) is semidet.
%!  predicate_refusal(+Module, +Name, +Arity, -Reason:string) is semidet.
%
%   Reason says why this may not run in Module. Fails if it may.

goal_refusal(Module, Goal, Reason) :-
    catch(( check(Goal, Module, []), fail ), refused(Format, Arguments), true),
    format(string(Reason), Format, Arguments).

predicate_refusal(Module, Name, Arity, Reason) :-
    functor(Head, Name, Arity),
    body_of(Module:Head, Body),
    goal_refusal(Module, Body, Reason),
    !.

body_of(Module:Head, Body) :-
    rule(Module:Head, Rule),
    (   ( Rule = (_ :- Body) ; Rule = ?=>(_, Body) )
    ->  true
    ;   Rule = (Left => Right)
    ->  ( Left = (_, Guard) -> Body = (Guard, Right) ; Body = Right )
    ).

% Seen has the helpers being checked that the loader made of lambdas and of maplist.
check(Goal, _, _), \+ callable(Goal) =>
    unknown.
check(Library:Goal, Module, Seen) =>
    (   Library == Module
    ->  check(Goal, Module, Seen)
    ;   is_plain_library_goal(Library, Goal)
    ->  true
    ;   strip_module(Goal, _, Plain),
        ( callable(Plain) -> forbidden(Plain) ; unknown )
    ).
check(Goal, Module, Seen) =>
    functor(Goal, Name, Arity, _),
    (   \+ is_own(Module, Goal)
    ->  check_library(Goal, Module, Seen)
    ;   sub_atom(Name, 0, _, _, '__aux_'),
        \+ memberchk(Name/Arity, Seen)
    ->  functor(Head, Name, Arity),
        forall(body_of(Module:Head, Body), check(Body, Module, [Name/Arity|Seen]))
    ;   ( sub_atom(Name, 0, _, _, $) ; sub_atom(Name, _, _, _, ' ') )
    ->  forbidden(Goal)                 % Prolog's own helpers, and the compiler's.
    ;   true
    ).

is_own(Module, Goal) :-
    functor(Goal, Name, Arity, _),
    current_predicate(Module:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, implementation_module(Module)),
    \+ silenced(Module, Name, Arity).

is_plain_library_goal(Library, Goal) :-
    atom(Library),
    callable(Goal),
    functor(Goal, Name, Arity, _),
    is_pure(Name, Arity),
    \+ prints(Name, Arity),
    predicate_property(system:Goal, implementation_module(Library)),
    \+ predicate_property(system:Goal, meta_predicate(_)),
    \+ goal_arguments(Goal, _).

check_library(Goal, Module, Seen) :-
    functor(Goal, Name, Arity, _),
    (   goal_arguments(Goal, Goals)
    ->  true
    ;   is_pure(Name, Arity)
    ->  findall(Inner, meta_argument(Module:Goal, Inner), Goals)
    ;   predicate_property(Module:Goal, visible)
    ->  forbidden(Goal)
    ;   throw(refused("it calls ~q, which is not defined", [Name/Arity]))
    ),
    forall(member(Inner, Goals), check(Inner, Module, Seen)).

meta_argument(Module:Goal, Inner) :-
    predicate_property(Module:Goal, meta_predicate(Modes)),
    arg(Index, Modes, Mode),
    arg(Index, Goal, Argument),
    (   integer(Mode)
    ->  length(Extra, Mode),
        extended(Argument, Extra, Inner)
    ;   Mode == (^)
    ->  unquantified(Argument, Inner)
    ;   memberchk(Mode, [:, //])
    ->  forbidden(Goal)
    ).

extended(Closure, _, _), \+ callable(Closure) =>
    unknown.
extended(Library:Closure, Extra, Goal) =>
    Goal = Library:Inner,
    extended(Closure, Extra, Inner).
extended(Closure, Extra, Goal) =>
    (   compound(Closure)
    ->  compound_name_arguments(Closure, Name, Arguments)
    ;   Name = Closure, Arguments = []
    ),
    append(Arguments, Extra, All),
    Goal =.. [Name|All].

unquantified(_^Goal, Inner) => unquantified(Goal, Inner).
unquantified(Goal, Inner) => Inner = Goal.

%!  goal_arguments(+Goal, -Goals:list) is semidet.
%
%   Goal is safe for the arguments that it has, if Goals are.

goal_arguments((First '|' Second), Goals) =>
    Goals = [First, Second].
goal_arguments(Goal, Goals), compound(Goal), compound_name_arguments(Goal, >>, [Head, Body|Given]) =>
    (   nonvar(Head), ( Head = _/Parameters ; Parameters = Head ), is_list(Parameters)
    ->  length(Parameters, Count),
        ( length(Bound, Count), append(Bound, Extra, Given) -> true ; Extra = [] ),
        unquantified(Body, Closure),
        extended(Closure, Extra, Inner),
        Goals = [Inner]
    ;   unknown
    ).
goal_arguments(Goal, Goals), compound(Goal), compound_name_arguments(Goal, /, [_, Body|Given]) =>
    extended(Body, Given, Inner),
    Goals = [Inner].
goal_arguments(phrase(Grammar, List), Goals) =>
    goal_arguments(phrase(Grammar, List, []), Goals).
goal_arguments(phrase(Grammar, _, _), Goals) =>
    (   nonvar(Grammar),
        catch(dcg_translate_rule((start --> Grammar), (_ :- Body)), error(_, _), fail)
    ->  Goals = [Body]
    ;   unknown
    ).
goal_arguments(Goal, Goals), compound(Goal), compound_name_arguments(Goal, Name, [Fact|Rest]),
        memberchk(Name-Rest, [assert-[], asserta-[], assertz-[], retract-[], retractall-[],
                              clause-[_]]) =>
    (   is_plain_fact(Fact)
    ->  Goals = []
    ;   throw(refused("it calls ~w on something other than a fact of its own", [Name]))
    ).
goal_arguments(format(Text), Goals) =>
    goal_arguments(format(Text, []), Goals).
goal_arguments(format(Text, _), Goals) =>
    (   catch(text_to_string(Text, String), error(_, _), fail),
        string_codes(String, Codes),
        phrase(format_without_goals, Codes)
    ->  Goals = []
    ;   throw(refused("its format must be written out, and have no ~~@ or ~~W", []))
    ).
goal_arguments(format(Sink, Text, Arguments), Goals) =>
    must_be_text_sink(Sink),
    goal_arguments(format(Text, Arguments), Goals).
goal_arguments(with_output_to(Sink, Goal), Goals) =>
    must_be_text_sink(Sink),
    Goals = [Goal].
goal_arguments(Goal, Goals),
        ( Goal = normalize_space(Sink, _) ; Goal = format_time(Sink, _, _) ) =>
    must_be_text_sink(Sink),
    Goals = [].
goal_arguments(Goal, Goals), compound(Goal), compound_name_arguments(Goal, '.', [_, Key, _]),
        nonvar(Key), ( atomic(Key) ; Key = get(_) ; Key = get(_, _) ; Key = put(_) ; Key = put(_, _) ) =>
    Goals = [].
goal_arguments(_, _) =>
    fail.

is_plain_fact(Fact) :-
    callable(Fact),
    functor(Fact, Name, _, _),
    atom_codes(Name, [First|Codes]),
    code_type(First, csymf),
    maplist([Code]>>code_type(Code, csym), Codes),
    \+ sub_atom(Name, 0, _, _, malp_),
    \+ memberchk(Name, [term_expansion, goal_expansion, attr_unify_hook, portray]).

must_be_text_sink(Sink) :-
    (   nonvar(Sink),
        ( Sink = atom(_) ; Sink = string(_) ; Sink = codes(_) ; Sink = codes(_, _) ; Sink = chars(_) )
    ->  true
    ;   throw(refused("it writes to a stream; only atom(_), string(_), codes(_) and chars(_) \c
                       are allowed", []))
    ).

format_without_goals --> [].
format_without_goals --> "~", !, column_argument, ( ":" -> [] ; [] ), [Directive],
    { memberchk(Directive, `acdDefghiIknNpqrRstw+|~`) },
    format_without_goals.
format_without_goals --> [_], format_without_goals.

column_argument --> "`", !, [_].
column_argument --> "*", !.
column_argument --> digits.

digits --> [Digit], { between(0'0, 0'9, Digit) }, !, digits.
digits --> [].

forbidden(Goal) :-
    functor(Goal, Name, Arity, _),
    throw(refused("it calls ~q", [Name/Arity])).

unknown :-
    throw(refused("what it calls is only known when it runs", [])).

%!  silence(+Module, +Own:list, -Done) is det.
%
%   Have Module print nothing, except into with_output_to/2. Own has the `[Name, Arity]` that the
%   user defines there.

silence(Module, Own, done) :-
    forall(( prints(Name, Arity), \+ memberchk([Name, Arity], Own) ),
           ( functor(Head, Name, Arity),
             redefine_system_predicate(Module:Head),
             assertz(Module:(Head :- malp_sandbox:captured(system:Head))),
             compile_predicates([Module:Name/Arity])
           )).

silenced(Module, Name, Arity) :-
    prints(Name, Arity),
    functor(Head, Name, Arity),
    clause(Module:Head, malp_sandbox:captured(_)),
    !.

prints(Name, Arity) :-
    member(Name/Arity, [format/1, format/2, nl/0, print/1, put_char/1, tab/1, write/1,
                        write_canonical/1, writeln/1, writeq/1]).

captured(Goal) :-
    current_output(Stream),
    (   stream_property(Stream, alias(user_output))
    ->  true
    ;   call(Goal)
    ).
