:- module(malp_facts,
          [ add_clauses/3,              % +Module, +Encoded, -Done
            malp_foreign/3              % +Callback, ?Arguments, -Degree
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

%!  malp_foreign(+Callback, ?Arguments:list, -Degree) is nondet.
%
%   Enumerate the rows that a Python function gives for Arguments.

malp_foreign(Callback, Arguments, Degree) :-
    encoded(Arguments, Data),
    callback(Callback, [Data], Rows),
    member(Row, Rows),
    decoded(Row, [Degree|Arguments]).
