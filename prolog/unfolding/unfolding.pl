:- module(unfolding,
          [ unifier/2                   % +Problem, -Result
          ]).

/** <module> The unifiers that fuzzylp/unfolding.py needs
*/

:- use_module(fuzzylp(bridge/bridge), [encoded/2]).

%!  unifier(+Problem, -Result) is semidet.
%
%   Problem is `unify(Term, Other, Variables)`. Result encodes the values of Variables under the
%   most general unifier, or is `cyclic` if some value would hold itself.

unifier(unify(Term, Term, Variables), Result) :-
    (   acyclic_term(Variables)
    ->  encoded(Variables, Result)
    ;   Result = cyclic
    ).
