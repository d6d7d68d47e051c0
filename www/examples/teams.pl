% A search without &, shared out between teams.
code(A, B) :- digit(A), digit(B), opens(A, B).

digit(1).
digit(2).
digit(3).

opens(A, B) :- pause(60), A + B =:= 4.

% ?- code(A, B).
