:- module(malp_facts,
          [ add_clauses/3,              % +Module, +Encoded, -Done
            add_rows/4,                 % +Module, +Store, +Rows, -Done
            expect_rows/4,              % +Module, +Store, +Arity, -Done
            malp_foreign/3,             % +Callback, ?Arguments, -Degree
            malp_texts/4                % +Callback, +Text, +Other, -Degree
          ]).

/** <module> Facts that come from Python, as data and never as source text
*/

:- use_module(library(lists), [member/2]).
:- use_module(fuzzylp(bridge/bridge), [callback/3, decoded/2, encoded/2]).

%!  add_clauses(+Module, +Encoded:list, -Done) is det.

add_clauses(Module, Encoded, done) :-
    forall(member(Data, Encoded),
           ( decoded(Data, Clause),
             assertz(Module:Clause)
           )).

%!  add_rows(+Module, +Store, +Rows:list, -Done) is det.
%
%   The bulk path: each row is a tuple of constants, which janus makes a compound.

add_rows(Module, Store, [First|Rows], done) :-
    compound_name_arity(First, Tuple, Arity),
    length(Arguments, Arity),
    Row =.. [Tuple|Arguments],
    Fact =.. [Store|Arguments],
    forall(member(Row, [First|Rows]), assertz(Module:Fact)).

%!  expect_rows(+Module, +Store, +Arity, -Done) is det.
%
%   What Store gets from now on are rows of data. Its facts so far are kept apart from them, by
%   `malp_stated(Clause)`, as only rows count twice when they are equal.

expect_rows(Module, Store, Arity, done) :-
    dynamic([Module:malp_has_rows/1, Module:malp_stated/1]),
    (   Module:malp_has_rows(Store)
    ->  true
    ;   WithDegree is Arity + 1,
        functor(Fact, Store, WithDegree),
        forall(clause(Module:Fact, _, Clause), assertz(Module:malp_stated(Clause))),
        assertz(Module:malp_has_rows(Store))
    ).

%!  malp_foreign(+Callback, ?Arguments:list, -Degree) is nondet.
%
%   Enumerate the rows that a Python function gives for Arguments.

malp_foreign(Callback, Arguments, Degree) :-
    encoded(Arguments, Data),
    callback(Callback, [Data], Rows),
    member(Row, Rows),
    decoded(Row, [Degree|Arguments]).

%!  malp_texts(+Callback, +Text, +Other, -Degree) is det.
%
%   Degree is what a Python function gives for two texts. A number stands for its digits.

malp_texts(Callback, Text, Other, Degree) :-
    atom_string(Text, First),
    atom_string(Other, Second),
    callback(Callback, [First, Second], Degree).
