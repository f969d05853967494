:- module(bridge,
          [ callback/3,                 % +Number, +Arguments, -Result
            is_stop/1,                  % @Ball
            fail_with/2,                % +Format, +Arguments
            fail_at/3                   % +Site, +Format, +Arguments
          ]).

/** <module> The Prolog half of fuzzylp/bridge/engine.py

Runs goals in engines, turns their outcomes into data, and keeps each program in a module
of its own. Replies are lists: janus never frees the members of a tuple that it returns.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [maplist/3]).
:- reexport(terms).
:- use_module(frames, [error_frames/1, note_site/1]).
:- autoload(library(terms), [term_size/2]).
:- set_prolog_flag(py_backtrace, false).

:- dynamic engine/2, busy/2, loaded_text/2.
:- thread_local load_message/1.

:- multifile user:file_search_path/2.
:- dynamic user:file_search_path/2.

:- prolog_load_context(directory, Here),
   file_directory_name(Here, Folder),
   asserta(user:file_search_path(fuzzylp, Folder)).

use_runtime(Name, done) :-
    load_files(fuzzylp(Name), [if(not_loaded), imports([]), encoding(utf8)]).

% SWI-Prolog then loads the compiled file beside janus.pl, for as long as it is up to date.
precompile_janus(done) :-
    qcompile(library(janus)).

% Engines

open_solutions(Number, StackLimit, Request, done) :-
    engine_create(Reply, solve(StackLimit, Request, Reply), Engine),
    assertz(engine(Number, Engine)).

next_solution(Number, Reply) :-
    engine(Number, Engine),
    (   while_busy(Number, Engine, engine_next(Engine, Next))
    ->  Reply = Next
    ;   Reply = [failed]
    ).

open_lasting_engine(Number, done) :-
    engine_create(_, serve, Engine),
    assertz(engine(Number, Engine)).

work(Number, StackLimit, Request, Reply) :-
    engine(Number, Engine),
    while_busy(Number, Engine, engine_post(Engine, StackLimit-Request, Reply)).

close_engine(Number, done) :-
    forall(retract(engine(Number, Engine)), engine_destroy(Engine)).

% A loop that never backtracks, so that what b_setval/2 holds stays, uncopied.
serve :-
    engine_fetch(StackLimit-Request),
    (   solve(StackLimit, Request, Reply)
    ->  engine_yield(Reply)
    ;   engine_yield([failed])
    ),
    serve.

solve(StackLimit, [Module, Predicate, Arguments], Reply) :-
    catch(( set_prolog_flag(stack_limit, StackLimit),
            set_prolog_flag(table_space, StackLimit),
            arguments(Arguments, Result, Terms),
            Goal =.. [Predicate|Terms],
            nb_delete(fuzzylp_stop),
            b_setval(fuzzylp_solving, true),
            ( call(Module:Goal), unstopped ; unstopped, fail ),
            b_setval(fuzzylp_solving, false),
            Reply = [result, Result]
          ),
          Ball,
          ball_reply(Ball, Reply)).

% A user's catch/3 can swallow the ball of a stop, but not its record.
unstopped :-
    (   nb_current(fuzzylp_stop, _)
    ->  throw(fuzzylp_stop)
    ;   true
    ).

arguments([], Result, [Result]).
arguments([Kind-Data|Arguments], Result, [Term|Terms]) :-
    (   Kind == term
    ->  decoded(Data, Term)
    ;   Term = Data
    ),
    arguments(Arguments, Result, Terms).

% Limits and Ctrl-C
%
% A thread signals the busy engines, which then let Python check its limits and signals.
% The `heartbeat` flag would be simpler, but it never fires in a loop of last calls.

while_busy(Number, Engine, Goal) :-
    setup_call_cleanup(assertz(busy(Number, Engine)),
                       Goal,
                       with_mutex(fuzzylp_busy, retract(busy(Number, _)))).

send_pulses :-
    repeat,
    sleep(0.05),
    with_mutex(fuzzylp_busy,
               forall(busy(Number, Engine),
                      catch(thread_signal(Engine, pulse(Number)), error(_, _), true))),
    fail.

% A pulse that arrives between two goals has nothing to stop, and nobody to catch its ball.
pulse(Number) :-
    (   nb_current(fuzzylp_solving, true)
    ->  python(pulse(Number), _)
    ;   true
    ).

:- initialization(thread_create(send_pulses, _, [detached(true)])).

%!  callback(+Number, +Arguments:list, -Result) is det.
%
%   Call the function of an `engine.Callback`. Arguments and result are data.

callback(Number, Arguments, Result) :-
    python(run_callback(Number, Arguments), Result).

python(Call, Result) :-
    catch(janus:py_call('fuzzylp.bridge.engine':Call, Result), Ball, stop(Ball)).

stop(error(python_error('KeyboardInterrupt', _), _)) => stop_with(interrupt).
stop(error(python_error(_, Exception), _)) => stop_with(Exception).
stop(unwind(keyboard_interrupt)) => stop_with(interrupt).
stop(Ball) => throw(Ball).

% The reason is not in the ball, so that no user's throw/1 can pass for it.
stop_with(Reason) :-
    nb_setval(fuzzylp_stop, Reason),
    throw(fuzzylp_stop).

%!  is_stop(@Ball) is semidet.
%
%   Ball ends the whole run (a limit, Ctrl-C, an error in Python). Whoever catches
%   exceptions on a user's behalf throws it on.

is_stop(Ball) :-
    (   nb_current(fuzzylp_stop, _)
    ;   subsumes_term(error(resource_error(_), _), Ball),
        Ball = error(resource_error(What), _),
        ( atom(What) ; subsumes_term(tripwire(max_integer_size, _), What) )
    ;   subsumes_term(unwind(_), Ball)
    ),
    !.

% Errors

%!  fail_with(+Format, +Arguments)
%
%   End the run with an error that the user reads as it is.

fail_with(Format, Arguments) :-
    format(string(Text), Format, Arguments),
    throw(fuzzylp_error(Text)).

%!  fail_at(+Site, +Format, +Arguments)
%
%   The same, pointing at a place that the compiler has numbered, or at the running rule.

fail_at(Site, Format, Arguments) :-
    note_site(Site),
    fail_with(Format, Arguments).

ball_reply(_, Reply), nb_current(fuzzylp_stop, Reason) =>
    Reply = [raised, Reason].
ball_reply(fuzzylp_error(Text), Reply) =>
    error_frames(Frames),
    Reply = [error, Text, [fuzzylp_error], Frames].
ball_reply(error(resource_error(_), Context), Reply),
        is_dict(Context, stack_overflow), get_dict(stack_limit, Context, Kilobytes) =>
    Reply = [overflow, Kilobytes].
ball_reply(error(resource_error(tripwire(max_integer_size, _)), _), Reply) =>
    Reply = [exhausted, room_for_a_number].
ball_reply(error(resource_error(What), _), Reply), atom(What) =>
    Reply = [exhausted, What].
ball_reply(Ball, Reply) =>
    (   subsumes_term(error(_, _), Ball),
        Ball = error(Formal, Context),
        is_standard(Formal)
    ->  ( subsumes_term(context(_, _), Context) -> Shown = Ball ; Shown = error(Formal, _) ),
        message_text(Shown, Text)
    ;   Formal = Ball,
        format(string(Text), "uncaught exception: ~W", [Ball, [quoted(true), max_depth(10)]])
    ),
    (   term_size(Formal, Size), Size =< 400, acyclic_term(Formal)
    ->  encoded(Formal, Data)
    ;   Data = [unknown]
    ),
    error_frames(Frames),
    Reply = [error, Text, Data, Frames].

% Only these go to the message system, since another error may hold a format that runs goals.
is_standard(Formal) :-
    callable(Formal),
    functor(Formal, Name, _, _),
    memberchk(Name, [instantiation_error, uninstantiation_error, type_error, domain_error,
                     existence_error, permission_error, representation_error, evaluation_error,
                     syntax_error, io_error]).

% The names of private modules mean nothing to the user.
message_text(Message, Text) :-
    without_modules(6, Message, Plain),
    phrase(prolog:translate_message(Plain), Lines),
    with_output_to(string(Full), print_message_lines(current_output, '', Lines)),
    split_string(Full, "", " \n", [Text]).

without_modules(Depth, Term, Plain) :-
    (   ( \+ compound(Term) ; is_dict(Term) ; Depth =:= 0 )
    ->  Plain = Term
    ;   Term = Module:Inner, atom(Module), sub_atom(Module, 0, _, _, fuzzylp_)
    ->  without_modules(Depth, Inner, Plain)
    ;   Below is Depth - 1,
        compound_name_arguments(Term, Name, Arguments),
        maplist(without_modules(Below), Arguments, PlainArguments),
        compound_name_arguments(Plain, Name, PlainArguments)
    ).

% Modules

create_module(Module, done) :-
    set_module(Module:class(temporary)),
    set_module(Module:base(system)).

% These are in_temporary_module/3's own last steps, for which there is no public predicate.
destroy_module(Module, done) :-
    forall(retract(loaded_text(Module, Source)), unload_file(Source)),
    retractall(system:'$load_context_module'(_, Module, _)),
    '$destroy_module'(Module).

% An error in a clause's last goal would find the clause's frame gone, and could not name it.
:- multifile system:term_expansion/2.
system:term_expansion((Head :- Body), (Head :- Body, true)) :-
    nb_current(fuzzylp_keeps_frames, Module),
    prolog_load_context(module, Module).

load_text(Module, Source, Optimise, KeepsFrames, Text, Messages) :-
    ( KeepsFrames == true -> nb_setval(fuzzylp_keeps_frames, Module) ; true ),
    assertz(loaded_text(Module, Source)),
    asserta(user:(thread_message_hook(Message, Kind, _) :- bridge:note(Kind, Message))),
    setup_call_cleanup(
        open_string(Text, Stream),
        load_files(Module:Source, [stream(Stream), optimise(Optimise), silent(true)]),
        close(Stream)),
    (   nb_current(fuzzylp_stopped_load, Stop)
    ->  throw(Stop)
    ;   findall(Noted, retract(load_message(Noted)), Messages)
    ).

% The loader reports what a directive throws and goes on, so a stop is kept for later.
note(_, Message), ( Message = unhandled_exception(Stop) ; Stop = Message ), is_stop(Stop) =>
    nb_setval(fuzzylp_stopped_load, Stop).
note(Kind, Message), ( Kind == error ; Kind == warning ) =>
    message_place(Message, Bare, Line, Column),
    message_text(Bare, Text),
    assertz(load_message([Kind, Text, Line, Column])).
note(_, _) =>
    true.

message_place(error(syntax_error(What), Where), Bare, Line, Column),
        compound(Where), Where =.. [_, _, AtLine, Offset, _] =>
    Bare = error(syntax_error(What), _),
    Line = AtLine,
    Column is Offset + 1.
message_place(Message, Bare, Line, Column) =>
    Bare = Message,
    Column = 0,
    (   source_location(_, Line)
    ->  true
    ;   Line = 0
    ).
