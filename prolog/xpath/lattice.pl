% What the rules of fuzzyXPath add to the lattice that gives the query's connectives.
% The names are their own, so that no user's lattice changes how steps multiply.

and_times(X, Y, Z) :- Z is X * Y.
agr_complement(X, Z) :- D is 1 - X, ( D > 1.0e-12 -> Z = D ; Z = 0.0 ).
