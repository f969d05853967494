:- module(xpath_trapezoids,
          [ value_set/3,                % +Value, +Labels, -Set
            required_set/3,             % +Value, +Labels, -Set
            compatibility/3,            % +A, +B, -Degree
            precedes/2                  % +A, +B
          ]).

/** <module> The geometry of fuzzy sets

A set is the trapezoid `set(A, B, C, D)`: 0 outside A..D, 1 on B..C, and straight between.
A shoulder has two infinite corners, and a number four equal ones.
*/

:- set_prolog_flag(optimise, true).
:- use_module(fuzzylp(malp/fuzzy_sets), [malp_height/3]).
:- use_module(fuzzylp(xml/tree), [service/2]).
:- use_module(measures, [reading/3]).
:- use_module(scalars, [exact_number/2]).

%!  value_set(+Value, +Labels:list(pair), -Set) is semidet.
%
%   Value is a set, a number, or a text that holds one of them.

value_set(Value, Labels, Set) :-
    (   compound(Value)
    ->  Set = Value
    ;   ( number(Value) -> Number = Value ; exact_number(Value, Number) ),
        Number =:= Number
    ->  Set = set(Number, Number, Number, Number)
    ;   atom(Value),
        sub_atom(Value, _, _, _, '(')
    ->  service([fuzzy_value, Value], Read),
        (   atom(Read)
        ->  memberchk(Read-Set, Labels)
        ;   Read = [A, B, C, D],
            Set = set(A, B, C, D)
        )
    ).

%!  required_set(+Value, +Labels:list(pair), -Set) is semidet.
%
%   As value_set/3, but a text may be any amount, and there is a warning if it fails.

required_set(Value, Labels, Set) :-
    (   value_set(Value, Labels, Found)
    ->  Set = Found
    ;   ( atom(Value) -> Text = Value ; Text = 'NaN' ),
        reading(amount, Text, Number),
        value_set(Number, Labels, Set)
    ).

%!  precedes(+A, +B) is semidet.
%
%   Bodenhofer's order: at every height, A starts and ends no later than B.

precedes(set(A1, B1, C1, D1), set(A2, B2, C2, D2)) :-
    A1 =< A2, B1 =< B2, C1 =< C2, D1 =< D2.

%!  compatibility(+A, +B, -Degree:float) is det.
%
%   The share of A's area that lies in B. Where either is one point, its membership in the other.

compatibility(A, B, Degree) :-
    (   point(A, X)
    ->  malp_height(B, X, Degree)
    ;   point(B, X)
    ->  malp_height(A, X, Degree)
    ;   bounded(A),
        exact_edges(A, A, Left1, Right1),
        exact_edges(B, A, Left2, Right2),
        shared_area(Left1, Right1, Left2, Right2, Shared),
        width(Left1, Right1, Left1, Right1, 1r2, Whole),
        Degree is float(Shared rdiv Whole)
    ).

point(set(X, _, _, D), X) :-
    X =:= D.

bounded(set(A, B, C, D)) :-
    (   A > -inf, D < inf
    ->  true
    ;   service([unbounded_area, [A, B, C, D]], _)
    ).

% An edge is `edge(Foot, Slope)`, at Foot + Slope * Height, in rationals so that nothing rounds.
% A shoulder's missing edge is put at the foot of the bounded set, where it cuts nothing off.
exact_edges(set(A, B, C, D), set(Least, _, _, Most), Left, Right) :-
    ( A > -inf -> edge(A, B, Left) ; edge(Least, Least, Left) ),
    ( D < inf -> edge(D, C, Right) ; edge(Most, Most, Right) ).

edge(Bottom, Top, edge(Foot, Slope)) :-
    Foot is rational(Bottom),
    Slope is rational(Top) - Foot.

% Between the heights at which two edges cross, the overlap's width is linear in the height.
shared_area(Left1, Right1, Left2, Right2, Area) :-
    findall(Height,
            (   crossing(Left1, Left2, Height)
            ;   crossing(Left1, Right2, Height)
            ;   crossing(Right1, Left2, Height)
            ;   crossing(Right1, Right2, Height)
            ),
            Crossings),
    sort([1|Crossings], Heights),
    slices(Heights, 0, width(Left1, Right1, Left2, Right2), Area).

crossing(edge(Foot1, Slope1), edge(Foot2, Slope2), Height) :-
    Slope1 =\= Slope2,
    Height is (Foot2 - Foot1) rdiv (Slope1 - Slope2),
    Height > 0,
    Height < 1.

slices([], _, _, 0).
slices([Top|Heights], Bottom, WidthAt, Area) :-
    Middle is (Bottom + Top) rdiv 2,
    call(WidthAt, Middle, Width),
    slices(Heights, Top, WidthAt, Above),
    Area is Width * (Top - Bottom) + Above.

width(edge(F1, S1), edge(F2, S2), edge(F3, S3), edge(F4, S4), Height, Width) :-
    Start is max(F1 + S1 * Height, F3 + S3 * Height),
    End is min(F2 + S2 * Height, F4 + S4 * Height),
    Width is max(End - Start, 0).
