:- module(bridge_frames,
          [ error_frames/1              % -Frames
          ]).

/** <module> Which of a program's clauses were running when an error was raised

By the time that an error is caught its frames are gone, so a hook notes them first.
*/

:- multifile prolog:prolog_exception_hook/5.
:- dynamic prolog:prolog_exception_hook/5.

% Our own balls only put an earlier one into words.
prolog:prolog_exception_hook(Ball, _, Frame, _, _) :-
    nb_current(fuzzylp_solving, true),
    Ball \= fuzzylp_error(_),
    findall(Found, ( above(Frame, 20, Above), running(Above, Found) ), Frames),
    nb_setval(fuzzylp_error_frames, Frames),
    fail.

above(Frame, _, Frame).
above(Frame, Levels, Above) :-
    Levels > 0,
    Fewer is Levels - 1,
    prolog_frame_attribute(Frame, parent, Parent),
    above(Parent, Fewer, Above).

running(Frame, [Name, Arity, Number, Count]) :-
    prolog_frame_attribute(Frame, clause, Clause),
    nth_clause(Module:Head, Number, Clause),
    module_property(Module, class(temporary)),
    predicate_property(Module:Head, number_of_clauses(Count)),
    functor(Head, Name, Arity).

%!  error_frames(-Frames:list) is det.
%
%   For this engine's last error, innermost first: `[Name, Arity, ClauseNumber, ClauseCount]`.

error_frames(Frames) :-
    (   nb_current(fuzzylp_error_frames, Noted)
    ->  Frames = Noted
    ;   Frames = []
    ).
