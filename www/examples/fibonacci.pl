% Divide and conquer: try it with more agents.
fib(N, N) :- N < 2, !, pause(50).
fib(N, F) :-
    A is N - 1, B is N - 2,
    fib(A, FA) & fib(B, FB),
    F is FA + FB.

% ?- fib(6, F).
