:- module(malp_source,
          [ source_terms/3,             % +Module, +Text, -Terms
            reserved_names/2,           % +Candidates, -Reserved
            library_names/2             % +Candidates, -Found
          ]).

/** <module> Plain Prolog, as the compiler needs to see it

Lattices and `$ ... $` escapes are Prolog, so Prolog's own reader reads them.
*/

:- use_module(library(lists), [member/2]).
:- use_module(fuzzylp(bridge/bridge), [encoded/2]).

%!  source_terms(+Module, +Text, -Terms:list) is det.
%
%   Terms has `[Start, End, Kind, Data]` for each sentence of Text: a `term`, encoded, or an
%   `error` with its message. Nothing runs, except that operators are declared in Module.

source_terms(Module, Text, Terms) :-
    setup_call_cleanup(open_string(Text, Stream),
                       stream_terms(Stream, Module, Terms),
                       close(Stream)).

stream_terms(Stream, Module, Terms) :-
    catch(read_term(Stream, Term, [module(Module), term_position(Position), quasi_quotations(_)]),
          error(syntax_error(What), stream(_, _, _, Offset)),
          true),
    (   nonvar(What)
    ->  format(atom(Message), "~w", [What]),
        Terms = [[Offset, Offset, error, Message]|Rest],
        stream_terms(Stream, Module, Rest)
    ;   Term == end_of_file
    ->  Terms = []
    ;   stream_position_data(char_count, Position, Start),
        character_count(Stream, End),
        declare_operators(Term, Module),
        encoded(Term, Data),
        Terms = [[Start, End, term, Data]|Rest],
        stream_terms(Stream, Module, Rest)
    ).

declare_operators((?- Directive), Module) =>
    declare_operators((:- Directive), Module).
declare_operators((:- op(Priority, Type, Names)), Module),
        ( atom(Names) ; is_list(Names), forall(member(Name, Names), atom(Name)) ) =>
    catch(op(Priority, Type, Module:Names), error(_, _), true).
declare_operators(_, _) =>
    true.

%!  reserved_names(+Candidates:list, -Reserved:list) is det.
%
%   Reserved are those `[Name, Arity]` that are built into Prolog, or are its hooks.

reserved_names(Candidates, Reserved) :-
    findall([Name, Arity],
            ( member([Name, Arity], Candidates),
              once(( current_predicate(system:Name/Arity) ; is_hook(Name, Arity) ))
            ),
            Reserved).

is_hook(Name, Arity) :-
    current_predicate(user:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(user:Head, multifile).

%!  library_names(+Candidates:list, -Found:list) is det.
%
%   Found are those `[Name, Arity]` that Prolog would load from its library when called.

library_names(Candidates, Found) :-
    findall([Name, Arity],
            ( member([Name, Arity], Candidates),
              functor(Head, Name, Arity),
              once(predicate_property(system:Head, autoload(_)))
            ),
            Found).
