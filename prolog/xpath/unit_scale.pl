% What the rules of fuzzyXPath add to the lattice that gives the query's connectives.
% The names are their own, so that no user's lattice changes how steps multiply.

and_times(X, Y, Z) :- Z is X * Y.
agr_complement(X, Z) :- D is 1 - X, ( D > 1.0e-12 -> Z = D ; Z = 0.0 ).

% lattice_scale.pl has the same for any other lattice.

meets(Degree, Least) :- Degree >= Least.
needed(Least, Sofar, Need) :- Need is Least / Sofar.
as_number(Degree, Degree).
taken_in(Degree, Degree).

connective(Name, Degrees, Degree) :-
    lists:append([Name|Degrees], [Degree], Parts),
    Goal =.. Parts,
    (   catch(Goal, error(evaluation_error(_), _), fail), number(Degree), 0 =< Degree, Degree =< 1
    ->  true
    ;   bridge:fail_with("the lattice's ~w gives no degree for ~w", [Name, Degrees])
    ).
