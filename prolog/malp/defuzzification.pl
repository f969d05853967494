:- module(malp_defuzzification,
          [ defuzzified/6               % +Method, -X, +Range, :Height, +Site, -Value
          ]).

/** <module> One number for a curve of degrees

The curve is sampled on a grid and at the corners of the fuzzy sets that X meets, and then
wherever it bends. It is kept as the straight pieces `piece(A, Y, B, Z)`, from (A, Y) to (B, Z),
that are not flat at 0.
*/

:- set_prolog_flag(optimise, true).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [last/2, member/2, nextto/3]).
:- use_module(fuzzylp(bridge/bridge), [fail_at/3]).

%!  defuzzified(+Method, -X, +Range, :Height, +Site, -Value:float) is semidet.
%
%   `call(Height, Y)` gives the curve's Y, once X has a value. Fails if it is never above 0.

defuzzified(Method, X, Range, Height, Site-_, Value) :-
    (   atom(Method), memberchk(Method, [centroid, bisector, mean_of_maxima]),
        var(X),
        Range = From-To, Low is float(From), High is float(To), Low < High
    ->  findall(Piece, piece(at(X, Height), Low, High, Piece), Pieces)
    ;   fail_at(Site, "defuzzify takes centroid, bisector or mean_of_maxima, a variable with no \c
                       value yet, and Low-High with Low below High, not ~q, ~q and ~q",
                [Method, X, Range])
    ),
    Pieces = [piece(First, _, _, _)|_],
    last(Pieces, piece(_, _, Last, _)),
    Scale is 10.0 ** (5 - floor(log10(Last - First))),
    value(Method, Pieces, Scale, Exact),
    Value is round(Exact * Scale) / Scale.

piece(At, Low, High, Piece) :-
    setof(X, place(At, Low, High, X), Places),
    maplist(point(At), Places, Points),
    sort(2, @>=, Points, [_-Peak|_]),
    nextto(Left, Right, Points),
    refined(At, Peak, (High - Low) * 2.0e-9, Left, Right, Piece).

place(_, Low, High, X) :-
    between(0, 100, Step),
    X is Low + (High - Low) * Step / 100.
% Each probe for corners is at a new place, since a call that has a table would meet no set.
place(At, Low, High, X) :-
    nb_getval(malp_tables, tables(_, Count, _)),
    Probe is (Low + High) / 2 + (Count + 1) * 1.0e-15 * max(abs(Low), abs(High)),
    trie_new(Shapes),
    \+ \+ ( b_setval(malp_probe, Probe-Shapes), point(At, Probe, _) ),
    trie_gen(Shapes, Shape),
    (   Shape = gauss(Centre, Sigma)
    ->  between(-3, 3, Step), Corner is Centre + 2 * Step * Sigma
    ;   arg(_, Shape, Corner), abs(Corner) < inf
    ),
    between(-1, 1, Side),
    X is Corner + Side * (High - Low) * 1.0e-9,
    Low < X, X < High.

point(at(X, Height), Place, Place-Y) :-
    findall(Found, ( X = Place, call(Height, Found) ), [Y]).

% Near its peak, the curve is followed more closely.
refined(At, Peak, Finest, A-Y, B-Z, Piece) :-
    (   Middle is (A + B) / 2, B - A > Finest, A < Middle, Middle < B,
        point(At, Middle, Middle-Height),
        ( max(Y, Z) > 0.999 * Peak -> Tolerance = 1.0e-7 ; Tolerance = 1.0e-4 ),
        abs(Height - (Y + Z) / 2) > Tolerance * max(Peak, Height)
    ->  nextto(Left, Right, [A-Y, Middle-Height, B-Z]),
        refined(At, Peak, Finest, Left, Right, Piece)
    ;   Y + Z > 0,
        Piece = piece(A, Y, B, Z)
    ).

value(centroid, Pieces, _, Centroid) :-
    weighted_mean((B - A) * (Y + Z), A + (B - A) * (Y + 2 * Z) / (3 * (Y + Z)),
                  member(piece(A, Y, B, Z), Pieces), Centroid).
% Where a gap parts two equal areas, its middle is taken.
value(bisector, Pieces, _, Bisector) :-
    aggregate_all(sum((B - A) * (Y + Z) / 2), member(piece(A, Y, B, Z), Pieces), Area),
    weighted_mean(1, X, ( member(Half, [0.49999999, 0.50000001]), reached(Pieces, Half * Area, X) ),
                  Bisector).
% Plateaus count by their length. Only where there is none do single peaks count.
value(mean_of_maxima, Pieces, Scale, Mean) :-
    aggregate_all(max(max(Y, Z)), member(piece(_, Y, _, Z), Pieces), Peak),
    Level is Peak * (1 - 1.0e-12),
    Piece = member(piece(A, Y, B, Z), Pieces),
    (   weighted_mean(B - A, (A + B) / 2, ( Piece, min(Y, Z) >= Level, B - A > 1 / Scale ), Mean)
    ->  true
    ;   findall(At, ( Piece, member(X-H, [A-Y, B-Z]), H >= Level, At is round(X * Scale) ), Found),
        sort(Found, Peaks),
        weighted_mean(1, Place / Scale, member(Place, Peaks), Mean)
    ).

weighted_mean(Weight, X, Goal, Mean) :-
    aggregate_all(sum(Weight)-sum(Weight * X), Goal, Whole-Sum),
    Whole > 0,
    Mean is Sum / Whole.

reached([piece(A, Y, B, Z)|Pieces], Wanted, X) :-
    Area is (B - A) * (Y + Z) / 2,
    (   Area < Wanted
    ->  Rest is Wanted - Area,
        reached(Pieces, Rest, X)
    ;   Share is Wanted / Area,
        Start is Y / (Y + Z),
        X is A + (B - A) * Share / (Start + sqrt(Start ** 2 + Share * (1 - 2 * Start)))
    ).
