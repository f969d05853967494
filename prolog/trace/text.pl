:- module(trace_text,
          [ state_text/6,               % +Module, +Formula, +GoalNames, +Names, -Goal, -Bindings
            current_form/3              % +Formula, -Form, -Next
          ]).

/** <module> A state of a derivation, as text
*/

:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2]).
:- autoload(library(terms), [mapsubterms/3]).

%!  state_text(+Module, +Formula, +GoalNames, +Names, -Goal:string, -Bindings:list) is det.
%
%   Bindings has [Name, Text] for each of GoalNames that is bound. A free variable is written
%   by the first of its Names, and operators are those of Module.

state_text(Module, Formula, GoalNames, Names, Goal, Bindings) :-
    once(phrase(formula(Formula), Pieces)),
    copy_term_nat(Pieces-GoalNames-Names, Copy-Shown-AllNames),
    maplist(named, AllNames),
    term_variables(Copy-Shown, Nameless),
    maplist(=('$VAR'('_')), Nameless),
    with_output_to(string(Goal), forall(member(Piece, Copy), write_piece(Piece, Module))),
    findall([Name, Text],
            (   member(Name = Value, Shown),
                Value \== '$VAR'(Name),
                \+ sub_atom(Name, 0, 1, _, '_'),
                with_output_to(string(Text), write_value(Value, 1200, standard, Module))
            ),
            Bindings).

named(Name = Variable) :-
    ignore(( var(Variable), Variable = '$VAR'(Name) )).

%!  current_form(+Formula, -Form, -Next) is det.
%
%   Form is what the steps so far have made of Formula, and Next is still free.

current_form(node(Written, Rewritten), Form, Next) :-
    (   nonvar(Rewritten)
    ->  current_form(Rewritten, Form, Next)
    ;   Written = surviving(Inner)
    ->  current_form(Inner, Form, Next)
    ;   ( Written = attempt(Form) ; Written = firm(Form) ; Written = Form )
    ->  Next = Rewritten
    ).

formula(Formula) -->
    { current_form(Formula, Form, _) },
    form(Form).

% A piece is a string, term(Term, Priority) or degree(Term).
form(degree(Degree)) --> [degree(Degree)].
form(arithmetic(Expression)) --> [degree(Expression)].
form(atom(Atom)) --> [term(Atom, 999)].
form(variable(Variable, _, _)) --> [term(Variable, 999)].
form(compiled(_, _, Pieces, _, _)) --> pieces(Pieces).
form(guarded(before, escape(Pieces, _), Formula)) --> pieces(Pieces), [" "], operand(Formula).
form(guarded(after, escape(Pieces, _), Formula)) --> operand(Formula), [" "], pieces(Pieces).
form(on(Formula, Named)) --> operand(Formula), [" on ", term(Named, 899)].
form(either(First, Second)) --> operand(First), [" ; "], operand(Second).
form(if(Pieces, _, Then, Else)) --> pieces(Pieces), [" -> "], operand(Then), [" ; "], operand(Else).
form(Form) -->
    { infix(Form, Written, Left, Right) },
    !,
    operand(Left),
    [" ", Written, " "],
    (   { current_form(Right, Chained, _), infix(Chained, Written, _, _) }
    ->  formula(Right)
    ;   operand(Right)
    ).
form(connective(Written, _, Operands, _)) --> [Written, "("], arguments(Operands), [")"].

infix(connective(Written, _, [Left, Right], _), Written, Left, Right) :-
    \+ sub_string(Written, 0, 1, _, "@").

arguments([]) -->
    [].
arguments([Operand|Operands]) -->
    operand(Operand),
    ( { Operands == [] } -> [] ; [", "] ),
    arguments(Operands).

operand(Formula) -->
    { current_form(Formula, Form, _) },
    (   { needs_parentheses(Form) }
    ->  ["("], form(Form), [")"]
    ;   form(Form)
    ).

needs_parentheses(Form) :- infix(Form, _, _, _).
needs_parentheses(either(_, _)).
needs_parentheses(if(_, _, _, _)).
needs_parentheses(arithmetic(Expression)) :-
    functor(Expression, Name, 2),
    current_op(_, _, Name).

pieces([]) --> [].
pieces([Piece|Pieces]) --> [Piece], pieces(Pieces).

write_piece(term(Term, Priority), Module) =>
    write_value(Term, Priority, next_argument, Module).
write_piece(degree(Degree), Module) =>
    (   acyclic_term(Degree)
    ->  mapsubterms(six_digits, Degree, Short)
    ;   Short = Degree
    ),
    write_value(Short, 999, standard, Module).
write_piece(Text, _) =>
    write(Text).

six_digits(Float, Short) :-
    float(Float),
    abs(Float) < inf,
    format(atom(Text), "~5e", [Float]),
    atom_number(Text, Short).

write_value(Term, Priority, Spacing, Module) :-
    write_term(Term, [ quoted(true), numbervars(true), cycles(true),
                       priority(Priority), spacing(Spacing), module(Module) ]).
