% The derivative of an expression. The operands of each operator are differentiated in parallel.
d(U + V, X, DU + DV) :- !, d(U, X, DU) & d(V, X, DV).
d(U - V, X, DU - DV) :- !, d(U, X, DU) & d(V, X, DV).
d(U * V, X, DU * V + U * DV) :- !, d(U, X, DU) & d(V, X, DV).
d(U / V, X, (DU * V - U * DV) / V ^ 2) :- !, d(U, X, DU) & d(V, X, DV).
d(X, X, 1) :- !.
d(_, _, 0).

% A balanced expression with N leaves.
expression(1, x) :- !.
expression(2, x * 3) :- !.
expression(N, Expression) :-
    Half is N // 2, Rest is N - Half, Index is N mod 4,
    expression(Half, U), expression(Rest, V),
    nth0(Index, [U + V, U * V, U - V, U / V], Expression).
