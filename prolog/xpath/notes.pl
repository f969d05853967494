:- module(xpath_notes,
          [ notes/1,                    % -Notes
            set_notes/1,                % +Notes
            open_note/1,                % -Outer
            close_note/3                % +Outer, +Label, +Factor
          ]).

/** <module> The record behind --explain

The notes of the derivation in hand, latest first, each `[Label, Factor, InnerNotes]`.
Backtracking takes them back. They stay empty unless the query has `noted` parts.
*/

notes(Notes) :-
    b_getval(xpath_notes, Notes).

set_notes(Notes) :-
    b_setval(xpath_notes, Notes).

%!  open_note(-Outer) is det.
%!  close_note(+Outer, +Label, +Factor) is det.
%
%   The notes taken between these two become the inner notes of a new one.

open_note(Outer) :-
    notes(Outer),
    set_notes([]).

close_note(Outer, Label, Factor) :-
    notes(Inner),
    set_notes([[Label, Factor, Inner]|Outer]).
