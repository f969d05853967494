:- module(malp_defuzzification,
          [ defuzzified/6               % +Method, -X, +Range, +Height, +Site, -Value
          ]).

/** <module> One number for a curve of degrees

The curve is a list of `X-Y`, joined by straight lines. It is sampled on a grid and at the corners
of the fuzzy sets that X meets, and then wherever it bends.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [last/2, member/2, nextto/3, sum_list/2]).
:- use_module(fuzzylp(bridge/bridge), [fail_at/3]).

%!  defuzzified(+Method, -X, +Range, +Height, +Site, -Value:float) is semidet.
%
%   `call(Height, Y)` gives the curve's Y, once X has a value. Fails if the curve is flat at 0.

defuzzified(Method, X, Range, Height, Site-_, Value) :-
    (   atom(Method), memberchk(Method, [centroid, bisector, mean_of_maxima]),
        var(X),
        Range = From-To, Low is float(From), High is float(To), Low < High
    ->  curve(at(X, Height), Low, High, Curve)
    ;   fail_at(Site, "defuzzify takes centroid, bisector or mean_of_maxima, a variable with no \c
                       value yet, and Low-High with Low below High, not ~q, ~q and ~q",
                [Method, X, Range])
    ),
    findall(A-Y-B-Z, ( nextto(A-Y, B-Z, Curve), Y + Z > 0 ), Slices),
    Slices = [First-_-_-_|_],
    last(Slices, _-_-Last-_),
    call(Method, Slices, Exact),
    Scale is 10.0 ** (6 - floor(log10(Last - First))),
    Value is round(Exact * Scale) / Scale.

curve(At, Low, High, [First|Curve]) :-
    Width is High - Low,
    findall(X,
            (   between(0, 100, Step), X is Low + Width * Step / 100
            ;   corner(At, Low, Width, Corner),
                member(Side, [-1.0e-9, 0, 1.0e-9]),
                X is Corner + Side * Width,
                X > Low, X < High
            ),
            Places),
    sort(Places, Sorted),
    maplist(point(At), Sorted, [First|Points]),
    sort(2, @>=, [First|Points], [_-Peak|_]),
    Finest is Width * 2.0e-9,
    foldl(followed(refined(At, Peak, Finest)), Points, First-Curve, _-[]).

point(at(X, Height), Place, Place-Y) :-
    findall(Found, ( X = Place, call(Height, Found) ), [Y]).

% The probe is at a place of its own each time, since a call that has a table would meet no set.
corner(At, Low, Width, Corner) :-
    nb_getval(malp_tables, tables(_, Count, _)),
    Probe is Low + Width * (0.5 + (Count + 1) * 1.0e-11),
    trie_new(Shapes),
    b_setval(malp_probe, Probe-Shapes),
    point(At, Probe, _),
    b_setval(malp_probe, none),
    trie_gen(Shapes, Shape),
    (   Shape = gauss(Centre, Sigma)
    ->  between(-3, 3, Step), Corner is Centre + 2 * Step * Sigma
    ;   arg(_, Shape, Corner), abs(Corner) < inf
    ).

followed(Refine, Right, Left-Curve, Right-Rest) :-
    call(Refine, Left, Right, Curve, Rest).

% Near its peak, the curve is followed more closely.
refined(At, Peak, Finest, A-Y, B-Z) -->
    (   { Middle is (A + B) / 2, B - A > Finest, A < Middle, Middle < B,
          point(At, Middle, Point),
          Point = _-Height,
          ( max(Y, Z) > 0.999 * Peak -> Tolerance = 1.0e-7 ; Tolerance = 1.0e-4 ),
          abs(Height - (Y + Z) / 2) > Tolerance * max(Peak, Height)
        }
    ->  refined(At, Peak, Finest, A-Y, Point),
        refined(At, Peak, Finest, Point, B-Z)
    ;   [B-Z]
    ).

centroid(Slices, Centroid) :-
    foldl(area, Slices, 0, Area),
    foldl(moment, Slices, 0, Moment),
    Centroid is Moment / Area.

area(A-Y-B-Z, Sum0, Sum) :-
    Sum is Sum0 + (B - A) * (Y + Z) / 2.

moment(A-Y-B-Z, Sum0, Sum) :-
    Sum is Sum0 + (B - A) * (A * (2 * Y + Z) + B * (Y + 2 * Z)) / 6.

% Where a gap parts two equal areas, its middle is taken.
bisector(Slices, Bisector) :-
    foldl(area, Slices, 0, Area),
    reached(Slices, Area * 0.49999999, Left),
    reached(Slices, Area * 0.50000001, Right),
    Bisector is (Left + Right) / 2.

reached([A-Y-B-Z|Slices], Wanted, X) :-
    area(A-Y-B-Z, 0, Area),
    (   Area < Wanted
    ->  Rest is Wanted - Area,
        reached(Slices, Rest, X)
    ;   Share is Wanted / Area,
        Start is Y / (Y + Z),
        X is A + (B - A) * Share / (Start + sqrt(Start ** 2 + Share * (1 - 2 * Start)))
    ).

% Plateaus count by their length. Only where there is none do single peaks count.
mean_of_maxima(Slices, Mean) :-
    findall(Y-X, ( member(A-U-B-V, Slices), member(X-Y, [A-U, B-V]) ), Points),
    sort(0, @>, Points, [Peak-_|_]),
    Level is Peak * (1 - 1.0e-12),
    findall(A-1-B-1, ( member(A-Y-B-Z, Slices), min(Y, Z) >= Level ), Plateaus),
    (   Plateaus == []
    ->  setof(X, Y^( member(Y-X, Points), Y >= Level ), Peaks),
        sum_list(Peaks, Sum),
        length(Peaks, Count),
        Mean is Sum / Count
    ;   centroid(Plateaus, Mean)
    ).
