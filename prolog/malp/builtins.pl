:- module(malp_builtins,
          [ malp_caught/2,              % +Ball, ?Catcher
            malp_collected/5,           % :Connective, +Empty, +Pairs, -Instances, -Degree
            malp_extended/3,            % +Closure, +Arguments, -Goal
            malp_is_degree/2,           % :Member, @Term
            malp_must_be_degree/3,      % :Member, +Giver, @Term
            malp_unknown/1              % @Term
          ]).

/** <module> What compiled built-ins call

`fuzzylp compile` copies this file into its output, so it imports nothing.
*/

:- meta_predicate
    malp_collected(3, +, +, -, -),
    malp_is_degree(1, ?),
    malp_must_be_degree(1, +, ?).

%!  malp_caught(+Ball, ?Catcher) is det.
%
%   Throw Ball on unless it is the Catcher's. A limit or an interrupt never is.

malp_caught(Ball, Catcher) :-
    (   \+ nb_current(fuzzylp_stop, _),
        Ball \= fuzzylp_error(_),
        Ball \= unwind(_),
        \+ subsumes_term(error(resource_error(_), _), Ball),
        Ball = Catcher
    ->  true
    ;   throw(Ball)
    ).

%!  malp_collected(:Connective, +Empty, +Pairs, -Instances, -Degree) is semidet.
%
%   Split `Instance-Degree` Pairs, and combine their degrees; with no pair, Degree is Empty.

malp_collected(_, Empty, [], [], Empty) :-
    !.
malp_collected(_, _, [Instance-Degree], [Instance], Degree) :-
    !.
malp_collected(Connective, Empty, [Instance-First|Pairs], [Instance|Instances], Degree) :-
    malp_collected(Connective, Empty, Pairs, Instances, Rest),
    once(call(Connective, First, Rest, Degree)).

%!  malp_extended(+Closure, +Arguments:list, -Goal) is det.

malp_extended(Closure, Arguments, Goal) :-
    (   callable(Closure)
    ->  Closure =.. Parts,
        lists:append(Parts, Arguments, AllParts),
        Goal =.. AllParts
    ;   malp_unknown(Closure)
    ).

%!  malp_is_degree(:Member, @Term) is semidet.
%
%   Term satisfies Member, which may be a test that takes its argument for a number.

malp_is_degree(Member, Term) :-
    nonvar(Term),
    \+ \+ catch(call(Member, Term), error(_, _), fail).

%!  malp_must_be_degree(:Member, +Giver, @Term) is det.
%
%   Giver is the Name/Arity of the predicate, in Prolog or Python, that gave Term; or else ''.

malp_must_be_degree(Member, Giver, Term) :-
    (   malp_is_degree(Member, Term)
    ->  true
    ;   Giver == ''
    ->  throw(error(domain_error(degree, Term), _))
    ;   throw(error(domain_error(degree_of(Giver), Term), _))
    ).

%!  malp_unknown(@Term)
%
%   Raise the error for a variable in a body that holds neither a degree nor a goal.

malp_unknown(Term) :-
    (   var(Term)
    ->  throw(error(instantiation_error, _))
    ;   callable(Term)
    ->  functor(Term, Name, Arity),
        throw(error(existence_error(predicate, Name/Arity), _))
    ;   throw(error(domain_error(degree, Term), _))
    ).
