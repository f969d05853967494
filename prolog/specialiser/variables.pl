:- module(specialiser_variables,
          [ unknown/1,                  % @Term
            free/1,                     % @Term
            leave_unknown/1,            % ?Term
            outputs/3,                  % +Term, +Later, -Outputs
            renamed/2,                  % +Term, -Copy
            occurs_in/2                 % +Variable, +Term
          ]).

/** <module> The two kinds of variable in a goal that is being specialised

A *free* variable is one that no residual goal has mentioned, so it may be bound now, at no cost.
An *unknown* one has whatever value the residual goals give it. It is marked by an attribute.
*/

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
    mark_all(Variables).

mark_all([]).
mark_all([Variable|Variables]) :-
    put_attr(Variable, specialiser_variables, unknown),
    mark_all(Variables).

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

%!  occurs_in(+Variable, +Term) is semidet.

occurs_in(Variable, Term) :-
    variables_outside(Variable, Term, []).

free_variables(Term, Free) :-
    term_attvars(Term, Unknown),
    variables_outside(Term, Unknown, Free).

% term_variables/2 lists variables as it meets them, so those of Others come first.
variables_outside(Term, Others, Outside) :-
    term_variables(Others, All, Outside),
    term_variables(Others-Term, All).
