% For `fuzzylp xpath --lattice`: an average that no strength can rescue from a weakness.
% Whatever this file does not define comes from the unit lattice.

agr_aver(X, Y, Z) :- Z is sqrt(X * Y).
