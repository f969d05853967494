:- module(malp_errors,
          [ explained/1                 % :Goal
          ]).

/** <module> What a user reads when their own code raises an error
*/

:- use_module(library(lists), [member/2]).
:- use_module(fuzzylp(bridge/bridge), [fail_with/2, is_stop/1]).

:- meta_predicate explained(0).

%!  explained(:Goal) is nondet.
%
%   Call Goal, and put what it raises into words. A user's term never reaches Prolog's message
%   system, which would run the goals in a format string.

explained(Goal) :-
    catch(Goal, Ball, explain(Ball)).

explain(Ball), ( is_stop(Ball) ; Ball = fuzzylp_error(Text), string(Text) ) =>
    throw(Ball).
explain(Ball) =>
    (   Ball = error(Formal, Context),
        wording(Formal, Format, Terms)
    ->  true
    ;   Format = "uncaught exception: ~w", Terms = [Ball]
    ),
    findall(Text, ( member(Term, Terms), shown(Term, Text) ), Texts),
    format(string(Message), Format, Texts),
    advice(Ball, Advice),
    (   subsumes_term(context(system:_/_, _), Context),
        Context = context(_:Name/Arity, _),
        atom(Name),
        Name \== '<meta-call>'
    ->  fail_with("~w, in ~w/~w~w", [Message, Name, Arity, Advice])
    ;   fail_with("~w~w", [Message, Advice])
    ).

advice(error(type_error(evaluable, Text/0), _), Advice), atom(Text), has_digit(Text) =>
    (   sub_atom(Text, 4, 1, _, -)
    ->  Advice = "; dates such as this compare as texts, by @< and @>, in single quotes"
    ;   Advice = "; a price is read by amount() in a query, and from a CSV file by --columns PRED=NAME:number"
    ).
advice(_, Advice) =>
    Advice = "".

has_digit(Text) :- sub_atom(Text, _, 1, _, Character), char_type(Character, digit(_)), !.

wording(instantiation_error, Format, Terms) =>
    Format = "a variable has no value where one is needed", Terms = [].
wording(type_error(evaluable, Name/0), Format, Terms) =>
    Format = "expected a number, found ~w", Terms = [Name].
wording(type_error(evaluable, Function), Format, Terms) =>
    Format = "~w is not an arithmetic function", Terms = [Function].
wording(domain_error(degree, Term), Format, Terms) =>
    Format = "~w stands where a degree is needed, and is not in the lattice", Terms = [Term].
wording(domain_error(degree_of(Name/Arity), Term), Format, Terms) =>
    Format = "~w/~w gave the degree ~w, which is not in the lattice", Terms = [Name, Arity, Term].
wording(domain_error(fuzzy_set, Term), Format, Terms) =>
    Format = "~w is not a fuzzy set: write tri(A, B, C), trap(A, B, C, D), interval(A, B), \c
              fs(left, A, B) or fs(right, A, B), with the points in rising order, or \c
              gauss(Centre, Sigma), with Sigma above 0", Terms = [Term].
wording(indirect(Name/Arity), Format, Terms) =>
    Format = "~w/~w cannot be called through a variable; write it in a rule, and call that",
    Terms = [Name, Arity].
wording(Formal, Format, Terms),
        ( Formal = type_error(Type, Term) ; Formal = domain_error(Type, Term) ), nonvar(Type) =>
    Format = "expected ~w, found ~w", Terms = [Type, Term].
wording(evaluation_error(zero_divisor), Format, Terms) =>
    Format = "division by zero", Terms = [].
wording(evaluation_error(What), Format, Terms) =>
    Format = "arithmetic has no result (~w)", Terms = [What].
wording(existence_error(procedure, Qualified), Format, Terms) =>
    strip_module(Qualified, _, Predicate),
    Format = "unknown Prolog predicate ~w", Terms = [Predicate].
wording(existence_error(Kind, Culprit), Format, Terms) =>
    Format = "there is no ~w ~w", Terms = [Kind, Culprit].
wording(permission_error(Action, Kind, Qualified), Format, Terms) =>
    strip_module(Qualified, _, Culprit),
    Format = "no permission to ~w the ~w ~w", Terms = [Action, Kind, Culprit].
wording(_, _, _) =>
    fail.

shown(Term, Text) :-
    copy_term_nat(Term, Copy),
    numbervars(Copy, 0, _, [singletons(true)]),
    format(string(Text), "~W", [Copy, [quoted(true), numbervars(true), max_depth(10)]]).
