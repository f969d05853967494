:- module(specialiser_branches,
          [ joined/6                    % ?Outputs, +Outside, +Branch1, +Branch2, -Goal1, -Goal2
          ]).

/** <module> Where two branches of residual code meet again

Each branch has worked on its own copy of the free variables. It is `Values-Residue`, where Values
are what it has made of those that matter later.
*/

:- use_module(library(apply), [maplist/3, maplist/4]).
:- use_module(residue, [failed/1, residue_goal/2, unified//2]).
:- use_module(variables, [leave_unknown/1, occurs_in/2, unknown/1]).

%!  joined(?Outputs:list, +Outside, +Branch1, +Branch2, -Goal1, -Goal2) is det.
%
%   What the branches agree on stays known, and each of the goals assigns the other Outputs.
%   Outside holds the unknown variables that the branches were given.

joined(Outputs, Outside, Values1-Residue1, Values2-Residue2, Goal1, Goal2) :-
    (   failed(Residue1)
    ->  Outputs = Values2
    ;   failed(Residue2)
    ->  Outputs = Values1
    ;   maplist(agreed, Outputs, Values1, Values2),
        maplist(adopted(Outputs-Outside), Outputs, Values1),
        maplist(adopted(Outputs-Outside), Outputs, Values2)
    ),
    assigned(Outputs, Values1, Residue1, Goal1),
    assigned(Outputs, Values2, Residue2, Goal2).

agreed(Output, Value1, Value2) :-
    ( Value1 == Value2 -> Output = Value1 ; leave_unknown(Output) ).

% A branch's own variable can be the output itself, which spares an assignment.
adopted(Taken, Output, Value) :-
    ( unknown(Value), \+ occurs_in(Value, Taken) -> Value = Output ; true ).

assigned(Outputs, Values, Residue0, Goal) :-
    ( failed(Residue0) -> Residue = Residue0 ; unified(Outputs, Values, Residue0, Residue) ),
    residue_goal(Residue, Goal).
