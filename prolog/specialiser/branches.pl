:- module(specialiser_branches,
          [ joined//6                   % ?Outputs, +Branch1, +Branch2, -Goal1, -Goal2, +Choice
          ]).

/** <module> Where two branches of residual code meet again

Each branch has worked on its own copy of the free variables. It is `Values-Residue`, where Values
are what it has made of the Outputs, which are those that matter later.
*/

:- use_module(library(apply), [maplist/4]).
:- use_module(residue, [failed/1, residual//1, residue_goal/2, unified//2]).
:- use_module(variables, [leave_unknown/1]).

%!  joined(?Outputs:list, +Branch1, +Branch2, -Goal1, -Goal2, +Choice)// is det.
%
%   Leave Choice, a control construct around the two goals. What the branches agree on stays
%   known, and each goal assigns the other Outputs as it ends.

joined(Outputs, Values1-Residue1, Values2-Residue2, Goal1, Goal2, Choice) -->
    {   (   failed(Residue1)
        ->  Outputs = Values2
        ;   failed(Residue2)
        ->  Outputs = Values1
        ;   maplist(agreed, Outputs, Values1, Values2)
        ),
        assigned(Outputs, Values1, Residue1, Goal1),
        assigned(Outputs, Values2, Residue2, Goal2)
    },
    residual(Choice),
    ( { failed(Residue1), failed(Residue2) } -> residual(fail) ; [] ).

agreed(Output, Value1, Value2) :-
    ( Value1 == Value2 -> Output = Value1 ; leave_unknown(Output) ).

assigned(Outputs, Values, Residue0, Goal) :-
    ( failed(Residue0) -> Residue = Residue0 ; unified(Outputs, Values, Residue0, Residue) ),
    residue_goal(Residue, Goal).
