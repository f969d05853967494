:- module(xpath_answers,
          [ node_answers/6,             % +Rules, +Goal, +Context, +Batch, +Sink, -Done
            value_answer/4,             % +Rules, +Goal, +Context, -Answer
            forget_tables/1             % -Done
          ]).

/** <module> Running a query's goal, and handing its answers to Python

An answer crosses as a key and a degree, never as a subtree, and many cross at once.
*/

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(bridge/bridge), [callback/3]).
:- use_module(fuzzylp(xml/tree), [node_at/2]).
:- use_module(degrees, [use_rules/1]).
:- use_module(notes, [notes/1, set_notes/1]).
:- use_module(scalars, [number_text/2]).

%!  node_answers(+Rules:atom, +Goal, +Context, +First:integer, +Sink, -Done) is det.
%
%   Run a fuzzyXPath/6 goal of the module Rules from the node with the key Context. The callback
%   Sink takes the First answers, then ever larger batches. It replies with the least degree
%   that is still wanted, which ends the search if it is above 1.

node_answers(Rules, Goal, Context, First, Sink, done) :-
    Goal = fuzzyXPath(_, From, Floor, _, node(Key, _, _, _), Degree),
    node_at(Context, From),
    set_notes([]),
    use_rules(Rules),
    Batch = count(First),
    (   findnsols(Batch, answer(Key, Degree, Notes), ( Rules:Goal, notes(Notes) ), Answers),
        columns(Answers, Keys, Degrees, Noted),
        callback(Sink, [Keys, Degrees, Noted], Least),
        nb_setarg(1, Floor, Least),
        arg(1, Batch, Size),
        Larger is max(Size, min(2 * Size, 4096)),
        nb_setarg(1, Batch, Larger),
        Least > 1
    ->  true
    ;   true
    ).

columns([], [], [], []).
columns([answer(Key, Degree, Notes)|Answers], [Key|Keys], [Degree|Degrees], Noted) :-
    (   Notes == []
    ->  Noted = Rest
    ;   Noted = [[Key, Degree, Notes]|Rest]
    ),
    columns(Answers, Keys, Degrees, Rest).

%!  value_answer(+Rules:atom, +Goal, +Context, -Answer:list) is det.
%
%   Answer is the value of a value/4 goal, its text and its notes.

value_answer(Rules, Goal, Context, [Value, Text, Notes]) :-
    Goal = value(_, focus(From, _, _), Value, _),
    node_at(Context, From),
    set_notes([]),
    use_rules(Rules),
    Rules:Goal,
    notes(Notes),
    (   number(Value)
    ->  Float is float(Value),
        number_text(Float, Text)
    ;   atom(Value)
    ->  Text = Value
    ;   Text = ''
    ).

%!  forget_tables(-Done) is det.
%
%   Drop what a user's rules have tabled in this engine, which may outlive them.

forget_tables(done) :-
    abolish_private_tables,
    (   current_predicate(malp_tables:forget_tables/0)
    ->  malp_tables:forget_tables
    ;   true
    ).
