:- module(bridge_frames,
          [ error_frames/1,             % -Frames
            note_site/1                 % +Site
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
    frames_from(Frame, Frames),
    nb_setval(fuzzylp_error_frames, Frames),
    fail.

%!  note_site(+Site) is det.
%
%   For the error that is about to be raised: `[Site]`, if that is a number, and then its frames.

note_site(Site) :-
    prolog_current_frame(Frame),
    frames_from(Frame, Frames),
    (   integer(Site)
    ->  nb_setval(fuzzylp_error_frames, [[Site]|Frames])
    ;   nb_setval(fuzzylp_error_frames, Frames)
    ).

frames_from(Frame, Frames) :-
    findall(Found, ( above(Frame, 30, Above), running(Above, Found) ), Frames).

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
