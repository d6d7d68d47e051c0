% Two endless generators, which Prolog's own order cannot combine.
nat(0).
nat(N) :- nat(M), N is M + 1.

squares(X, Y) :- nat(X) & nat(Y), X * X + Y * Y =:= 13, !.

% ?- squares(X, Y).
