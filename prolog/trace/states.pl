:- module(trace_states,
          [ start_tree/4,               % +Formula, +Names, +Settings, -Root
            recorded_tree/2,            % -States, -Endings
            setting/1,                  % ?Setting
            next_number/2,              % +Counter, -Number
            step//3,                    % +Kind, +Subject, +Rule
            renamed_apart//1,           % +Names
            within_depth//0,
            cut_off/0,
            cut_offs/1,                 % ?Count
            end_with_degree//1,         % +Degree
            end_with_error/0
          ]).

/** <module> Recording the states of a derivation tree

A position is `at(State, Depth, Names)`: a state's number, the steps that led to it, and the
names of the rules' variables so far. The rest is in global variables of the tracing engine.
*/

:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(fuzzylp(bridge/bridge), [encoded/2]).
:- use_module(fuzzylp(lattice/bounds), [malp_leq/3]).
:- use_module(fuzzylp(malp/answers), [written/3]).
:- use_module(text, [state_text/6]).

:- thread_local state/1, ending/1.

%!  start_tree(+Formula, +Names:list, +Settings:list, -Root) is det.
%
%   Record the goal as state 0. Names has `Name = Variable` for each variable of the goal.

start_tree(Formula, Names, Settings, at(0, 0, [])) :-
    b_setval(trace_settings, [goal(Formula, Names)|Settings]),
    forall(member(Counter, [trace_states, trace_calls, trace_cut_offs]), nb_setval(Counter, 0)),
    record(-1, goal, "", 0, [], _).

%!  recorded_tree(-States:list, -Endings:list) is det.
%
%   A state is [Parent, Kind, Subject, Rule, Goal, Bindings]. An ending is [State, Kind], with
%   a degree's [Data, Text] after them if there is one.

recorded_tree(States, Endings) :-
    findall(State, retract(state(State)), States),
    findall(Ending, retract(ending(Ending)), Endings).

%!  setting(?Setting) is semidet.

setting(Setting) :-
    b_getval(trace_settings, Settings),
    memberchk(Setting, Settings).

%!  next_number(+Counter, -Number) is det.

next_number(Counter, Number) :-
    nb_getval(Counter, Number),
    Next is Number + 1,
    nb_setval(Counter, Next).

%!  step(+Kind, +Subject, +Rule:integer)// is det.
%
%   Record the goal, as it now stands, as a child of the current state. Rule is 0 for none.

step(Kind, Subject, Rule, at(Parent, Depth0, Names), at(State, Depth, Names)) :-
    (   Kind == interpretive
    ->  Depth = Depth0
    ;   Depth is Depth0 + 1
    ),
    record(Parent, Kind, Subject, Rule, Names, State),
    (   setting(max_states(Most)), State >= Most
    ->  cut_off,
        throw(trace_is_full)
    ;   true
    ).

record(Parent, Kind, Subject, Rule, RuleNames, State) :-
    setting(goal(Formula, GoalNames)),
    setting(program(Module)),
    reverse(RuleNames, OldestFirst),
    append(GoalNames, OldestFirst, Names),
    state_text(Module, Formula, GoalNames, Names, Goal, Bindings),
    next_number(trace_states, State),
    nb_setval(trace_current, State),
    assertz(state([Parent, Kind, Subject, Rule, Goal, Bindings])).

%!  renamed_apart(+Names:list)// is det.
%
%   Name a rule's variables after the step that brings them in: Y becomes Y1.

renamed_apart(New, at(State, Depth, Names0), at(State, Depth, Names)) :-
    Step is Depth + 1,
    foldl(add_name(Step), New, Names0, Names).

add_name(Step, Name = Variable, Names, [Numbered = Variable|Names]) :-
    atom_concat(Name, Step, Plain),
    setting(goal(_, GoalNames)),
    (   ( memberchk(Plain = _, GoalNames) ; sub_atom(Name, _, 1, 0, Last), char_type(Last, digit) )
    ->  atomic_list_concat([Name, '_', Step], Numbered)
    ;   Numbered = Plain
    ).

%!  within_depth// is semidet.
%
%   Another step may be taken from here. If not, the branch is marked as cut off.

within_depth(Position, Position) :-
    Position = at(State, Depth, _),
    nb_setval(trace_current, State),
    (   setting(depth(Most)), Depth >= Most
    ->  cut_off,
        fail
    ;   true
    ).

%!  cut_off is det.

cut_off :-
    next_number(trace_cut_offs, _),
    end(cut, []).

%!  cut_offs(?Count) is semidet.
%
%   So many branches have been cut off.

cut_offs(Count) :-
    nb_getval(trace_cut_offs, Count).

%!  end_with_degree(+Degree)// is det.

end_with_degree(Degree, Position, Position) :-
    Position = at(State, _, _),
    nb_setval(trace_current, State),
    setting(program(Module)),
    encoded(Degree, Data),
    written(Module, Degree, Text),
    (   Module:bot(Bottom), malp_leq(Module:leq, Degree, Bottom)
    ->  end(bottom, [[Data, Text]])
    ;   end(answer, [[Data, Text]])
    ).

%!  end_with_error is det.

end_with_error :-
    end(error, []).

end(Kind, Details) :-
    nb_getval(trace_current, State),
    assertz(ending([State, Kind|Details])).
