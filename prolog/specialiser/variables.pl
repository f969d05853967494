:- module(specialiser_variables,
          [ unknown/1,                  % @Term
            free/1,                     % @Term
            leave_unknown/1,            % ?Term
            outputs/3,                  % +Term, +Later, -Outputs
            renamed/2                   % +Term, -Copy
          ]).

/** <module> The two kinds of variable in a goal that is being specialised

A *free* variable is one that no residual goal has mentioned, so it may be bound now, at no cost.
An *unknown* one has whatever value the residual goals give it. It is marked by an attribute.
*/

:- use_module(library(apply), [maplist/2]).

%!  unknown(@Term) is semidet.
%!  free(@Term) is semidet.

unknown(Term) :-
    attvar(Term).

free(Term) :-
    var(Term),
    \+ attvar(Term).

%!  leave_unknown(?Term) is det.
%
%   Make every variable of Term unknown.

leave_unknown(Term) :-
    term_variables(Term, Variables),
    maplist(mark, Variables).

mark(Variable) :-
    put_attr(Variable, specialiser_variables, unknown).

% Only trial unifications, which are undone at once, come here.
attr_unify_hook(_, _).

%!  outputs(+Term, +Later, -Outputs:list) is det.
%
%   The free variables of Term that also occur in Later.

outputs(Term, Later, Outputs) :-
    free_variables(Term, Free),
    variables_outside(Free, Later, Local),
    variables_outside(Free, Local, Outputs).

%!  renamed(+Term, -Copy) is det.
%
%   Copy has new free variables, and the same unknown ones.

renamed(Term, Copy) :-
    free_variables(Term, Free),
    copy_term(Free, Term, _, Copy).

free_variables(Term, Free) :-
    term_attvars(Term, Unknown),
    variables_outside(Term, Unknown, Free).

% term_variables/2 lists variables as it meets them, so those of Others come first.
variables_outside(Term, Others, Outside) :-
    term_variables(Others, All, Outside),
    term_variables(Others-Term, All).
